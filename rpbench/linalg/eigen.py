"""A few eigenpairs of a large symmetric operator."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import ConvergenceError
from rpbench.linalg.base import FULL_ACCURACY, Solver


def operator(apply: Callable[[Array], Array], n: int) -> Any:
    """Wrap a function of n × k arrays for SciPy."""
    return LinearOperator((n, n), matvec=lambda x: apply(x.reshape(n, 1)), dtype=np.float64)


def lanczos(matrix: Any, k: int, seed: int = 0, **options: Any) -> tuple[Array, Array]:
    """SciPy's `eigsh` for the k largest eigenvalues, repeatably."""
    n = matrix.shape[0]
    start = np.random.default_rng(seed).standard_normal(n)
    try:
        return eigsh(matrix, k, which="LA", v0=start, tol=1e-10, ncv=min(n, 2 * k + 30), **options)
    except ArpackError as error:
        raise ConvergenceError(f"The sparse eigensolver did not converge: {error}") from None


def largest_eigenpairs(apply: Callable[[Array], Array], n: int, k: int) -> tuple[Array, Array]:
    """The k largest eigenpairs of a positive semi-definite operator, largest first.

    Lanczos can pass over copies of a repeated eigenvalue. So the search goes on, away from the
    vectors found, until nothing there exceeds the k-th value.
    """
    values, vectors = lanczos(operator(apply, n), k)

    def remainder(x: Array) -> Array:
        y = apply(x - vectors @ (vectors.T @ x))
        return y - vectors @ (vectors.T @ y) - values.max() * 1e-3 * x  # never the zero operator

    for attempt in range(1, k + 1):
        value, vector = lanczos(operator(remainder, n), 1, seed=attempt)
        value += values.max() * 1e-3
        if value[0] <= values.min() + 1e-9 * values.max():
            break
        smallest = values.argmin()
        vectors[:, smallest] = vector[:, 0]
        values[smallest] = value[0]
    order = np.argsort(-values)
    return values[order], vectors[:, order]


def lowest_modes(solver: Solver, k: int) -> tuple[Array, Array]:
    """The k smallest eigenvalues of a Laplacian that are not zero, rising, and their vectors."""
    laplacian = solver.laplacian
    if 4 * k + 40 > laplacian.n:  # Lanczos would span most of the space anyway
        values, vectors = np.linalg.eigh(laplacian.matrix().toarray())
        wanted = slice(len(laplacian.sizes), len(laplacian.sizes) + k)
        return values[wanted], vectors[:, wanted]
    inverses, vectors = largest_eigenpairs(
        lambda x: solver.solve_within(x, FULL_ACCURACY)[0], laplacian.n, k
    )
    return 1 / inverses, vectors
