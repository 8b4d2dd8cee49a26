# Block CG with the degrees: for expanders.
name: cg_jacobi
