"""The numba kernels behind the sparse solvers. They release the GIL, and are cached on disk."""
