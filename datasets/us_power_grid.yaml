title: The power grid of the western United States
file: USpowerGrid.mtx
url: https://raw.githubusercontent.com/khaled-rahman/BatchLayout/d2e260d82c0fe8c093232d12b61463d025ddcffb/datasets/input/finput/USpowerGrid.mtx
sha256: 8fda7edfc1844d73d4f5be7d9a49963104349292aae64e73782c1a55c3b5f05f
citation: Davis & Hu (2011), the SuiteSparse Matrix Collection
terms: CC BY 4.0
