# Dense Cholesky through LAPACK.
name: dense
