title: Bluetooth proximity at MIT
file: download.tsv.mit.tar.bz2
url: https://raw.githubusercontent.com/Dettrax/DG-Mamba/816ebb35238bb29163718e69d747e6c03df86e9e/RealityMining/download.tsv.mit.tar.bz2
sha256: 5c3986275ffa54351a3caf84a122c857f9160114de935a3e81c153ad450547ed
citation: Eagle & Pentland (2006), through KONECT (Kunegis 2013); event dates after Peel & Clauset
terms: CC BY-SA 2.0 DE
read:
  columns: source,target,weight,time
  window: 1W
events:
  2004-09-06: Autumn term begins
  2004-10-18: Sponsors visit
  2004-11-08: Exam week
  2004-11-22: Thanksgiving week
  2004-12-06: Classes end
  2004-12-13: Final exams
  2005-01-03: Independent activities begin
  2005-01-31: Spring term begins
  2005-02-28: Exam week
  2005-03-21: Spring holiday
