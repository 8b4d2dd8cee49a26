"""Array types and the few array idioms that every folder uses."""

from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

Array: TypeAlias = npt.NDArray[Any]
Sparse: TypeAlias = Any  # a scipy.sparse array; SciPy ships no types
Seed: TypeAlias = int | np.random.Generator | None

EPS = float(np.finfo(np.float64).eps)


def row_dots(x: Array, y: Array) -> Array:
    """The diagonal of x yᵀ."""
    return np.einsum("ij,ij->i", x, y)


def column_norms(x: Array) -> Array:
    """The Euclidean norm of each column."""
    return np.sqrt(np.einsum("ij,ij->j", x, x))


def reciprocal(x: Array) -> Array:
    """1 / x where x is positive, else 0."""
    return np.divide(1.0, x, out=np.zeros(np.shape(x)), where=x > 0)


def norm(x: Array, p: float) -> float:
    """The entrywise p-norm, safe from overflow and underflow."""
    x = x.ravel(order="K")
    if p == 1:
        return float(np.abs(x).sum())
    if p == 2 and 1e-250 < (square := float(np.einsum("i,i", x, x))) < 1e250:
        return square**0.5
    top = float(np.abs(x).max(initial=0.0))
    if p == np.inf or not 0 < top < np.inf:
        return top
    return top * float(np.sum((np.abs(x) / top) ** p)) ** (1 / p)
