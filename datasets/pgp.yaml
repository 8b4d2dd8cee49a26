title: The largest component of the PGP web of trust
file: PGPgiantcompo.mtx
url: https://raw.githubusercontent.com/khaled-rahman/BatchLayout/d2e260d82c0fe8c093232d12b61463d025ddcffb/datasets/input/finput/PGPgiantcompo.mtx
sha256: 0760d5a5370f7b0bce6eed05851c7c85f8f7cd16336b867f70b6e8600f51a859
citation: Davis & Hu (2011), the SuiteSparse Matrix Collection
terms: CC BY 4.0
