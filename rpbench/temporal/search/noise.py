"""The kinds of noise that a series without a change may consist of.

The noise is an AR(1) process with the memory φ, seen through white noise. That covers independent
windows (φ = 0), persistent edges, and a random walk (φ → 1). All directions share one kind. So the
covariance in time is one matrix, and the directions enter a test only by their effective number.
"""

from collections.abc import Collection
from functools import lru_cache

import numpy as np
from scipy.linalg import toeplitz

from rpbench.foundation.arrays import Array

_WALK = 0.999  # a memory that no series of this length tells from 1

#: φ, and the share of a squared step that the AR(1) process makes. The rest is white noise.
KINDS = (
    *((memory, 1.0) for memory in (0.0, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, _WALK)),
    *((0.8, share) for share in (0.05, 0.15, 0.35)),
    *((0.93, share) for share in (0.02, 0.07)),
    *((_WALK, share) for share in (0.002, 0.006, 0.02, 0.05, 0.13, 0.33, 0.6)),
)


@lru_cache(32)
def whitening(length: int) -> Array:
    """For each kind, the matrix that turns a series into its standardized errors of prediction.

    It is L⁻¹, where LLᵀ is the covariance of noise whose errors of prediction have the variance 1.
    """
    covariances = [
        share * toeplitz(memory ** np.arange(length)) / (1 - memory) + (1 - share) * np.eye(length)
        for memory, share in KINDS
    ]
    factors = np.linalg.cholesky(np.array(covariances))
    return np.linalg.inv(factors / factors[:, -1:, -1:])


def effective_dimension(products: Array, correlations: Array | float = 0.0) -> float:
    """The number of equal directions that would give some vectors their angles.

    With the covariance Σ that is (tr Σ)² / tr Σ² (Box 1954). Its inverse is estimated by the mean
    squared cosine of two vectors, less the `correlations` that they are known to have. `products`
    has the vectors' inner products.

    >>> effective_dimension(np.array([[1.0, 0.5], [0.5, 1.0]]))
    4.0
    """
    squares = np.diagonal(products)
    moved = squares > 1e-12 * squares.max(initial=0.0)
    pairs = np.triu(np.outer(moved, moved), 1)
    if not pairs.any():
        return 1.0
    norms = np.sqrt(np.where(moved, squares, 1.0))
    cosines = (products / norms / norms[:, None] - correlations)[pairs]
    return float(1 / np.clip(np.mean(cosines**2), 1e-3, 1.0))


def step_dimension(squares: Array, cuts: Collection[int] = ()) -> float:
    """The effective dimension of the steps that share no window, and cross none of the `cuts`."""
    ends = np.setdiff1d(np.arange(1, len(squares), 2), list(cuts))
    from_each = squares[ends - 1] - squares[ends]
    return effective_dimension((from_each[:, ends] - from_each[:, ends - 1]) / 2)
