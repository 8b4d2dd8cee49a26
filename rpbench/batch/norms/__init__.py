"""Norms of the differences between graphs' features: for one pair, or for all pairs in one pass.

A metric's features are of one of three kinds:

- a one-dimensional array, of which a shorter one is continued with zeros;
- `Keyed`, a sparse vector whose places are integers, such as hashes;
- `VertexMatrix`, a symmetric matrix on the vertices that is zero between groups of them.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rpbench.batch.norms import keyed, matrices, vectors
from rpbench.batch.norms.keyed import Keyed
from rpbench.batch.norms.matrices import VertexMatrix
from rpbench.batch.norms.sums import PowerSums
from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import in_threads
from rpbench.resistances.network import TOLERANCE

__all__ = [
    "Keyed",
    "VertexMatrix",
    "feature_distance",
    "feature_distances",
    "mirrored",
    "pairs_in_threads",
    "without_inaccurate",
]

_MIRRORED = 64  # rows at a time, which stay in the cache


def feature_distance(a: Any, b: Any, p: int = 2) -> float:
    """The p-norm of the difference between two graphs' features, by plain subtraction.

    >>> feature_distance(np.array([1.0, 3.0]), np.array([1.0, 0.0, 4.0]))
    5.0
    """
    return _kind(a).distance(a, b, p)


def feature_distances(first: Sequence[Any], second: Sequence[Any], p: int = 2) -> Array:
    """The `feature_distance` from each of `first` to each of `second`, for p = 1 or 2.

    Pass one list twice for a symmetric matrix, at half the cost.
    """
    square = first is second
    sums = PowerSums(len(first), None if square else len(second), p)
    if len(first) and len(second):
        with np.errstate(all="ignore"):  # what overflows is found below
            _kind(first[0]).add_all(sums, list(first) if square else [*first, *second])
    values, doubtful = sums.distances()
    pairs = np.column_stack(np.divmod(np.flatnonzero(doubtful), max(len(second), 1)))
    if square:
        np.fill_diagonal(values, 0.0)
        pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    with progress("Comparing near-equal graphs", len(pairs)) as advance:
        for i, j in pairs.tolist():
            values[i, j] = feature_distance(first[i], second[j], p)
            advance()
    return mirrored(values) if square else values


def pairs_in_threads(
    compare: Callable[..., float], first: Sequence[Any], second: Sequence[Any], **options: Any
) -> Array:
    """Any comparison of each of `first` with each of `second`; of one list, the upper triangle."""
    values = np.zeros((len(first), len(second)))

    def fill_row(i: int) -> None:
        for j in range(i + 1 if first is second else 0, len(second)):
            values[i, j] = compare(first[i], second[j], **options)
            advance()

    pairs = (values.size - len(first)) / 2 if first is second else values.size
    with progress("Comparing all pairs", pairs) as advance:
        in_threads(fill_row, range(len(first)))
    return values


def mirrored(square: Array) -> Array:
    """Copy the upper triangle of a matrix onto the lower, in place."""
    for start in range(0, len(square), _MIRRORED):
        band = slice(start, start + _MIRRORED)
        corner = square[band, band]
        corner[:] = np.triu(corner) + np.triu(corner, 1).T
        square[band.stop :, band] = square[band, band.stop :].T
    return square


def without_inaccurate(
    values: Array, first: Sequence[VertexMatrix], second: Sequence[VertexMatrix], p: float
) -> Array:
    """The distances, with NaN where the errors in the matrices could exceed the tolerance."""
    rows = np.array([matrix.error_in_norm(p) for matrix in first])
    columns = np.array([matrix.error_in_norm(p) for matrix in second])
    if first is second:
        np.fill_diagonal(values, np.inf)  # its caller sets it
    if rows.max() + columns.max() <= TOLERANCE * values.min():
        return values
    return np.where(rows[:, None] + columns > TOLERANCE * values, np.nan, values)


def _kind(features: Any) -> Any:
    """The module that handles such features."""
    if isinstance(features, VertexMatrix):
        return matrices
    return keyed if isinstance(features, Keyed) else vectors
