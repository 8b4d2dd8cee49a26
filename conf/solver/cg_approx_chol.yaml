# Block CG with an approximate Cholesky factor: for any graph.
name: cg_approx_chol
