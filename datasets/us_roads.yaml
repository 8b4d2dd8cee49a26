title: Roads of the contiguous United States
file: usroads-48.mat
url: https://raw.githubusercontent.com/Cirdans-Home/Kemeny-and-Conquer/826bf783fd44b477f39407fc4784eddba26ccdf7/matrix/usroads-48.mat
sha256: 6232a173a099ea682bb17b4e4fc63dc7389e70f8475120017e2ae38b8af00a57
citation: Davis & Hu (2011), the SuiteSparse Matrix Collection
terms: CC BY 4.0
