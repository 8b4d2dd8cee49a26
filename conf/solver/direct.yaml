# Sparse Cholesky without subtraction: for small separators or extreme weights.
name: direct
