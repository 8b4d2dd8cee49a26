"""Windows as points in space, which are known only by their distances."""

from collections.abc import Iterable, Sequence

import numpy as np

from rpbench.foundation.arrays import Array

_SAMPLE = 64  # windows that tell whether a metric is Euclidean
_SLACK = 0.003  # of the total variance, that may lie in imaginary directions


def scaled_squares(matrices: Sequence[Array]) -> Array:
    """The squared distances between each metric's points, over their mean.

    A metric that sees no difference is dropped. One whose distances cannot be those of points in
    space is replaced by its square root, which for a sum of absolute differences always can.
    """
    scaled = []
    for matrix in matrices:
        if matrix.any():
            distances = np.abs(matrix) / np.abs(matrix).max()
            squares = distances**2 if _is_euclidean(distances) else distances
            scaled.append((squares + squares.T) / (2 * squares.mean()))
    return np.array(scaled).reshape(len(scaled), *matrices[0].shape)


def inner_products(squares: Array) -> Array:
    """Those of the points, taken from their mean."""
    means = squares.mean(axis=0)
    return (means + means[:, None] - squares - means.mean()) / 2


def coordinates(squares: Array) -> Array:
    """A row for each window, with those distances between them (classical scaling)."""
    variances, directions = np.linalg.eigh(inner_products(squares))
    is_real = variances > 1e-10 * variances[-1]
    return directions[:, is_real] * np.sqrt(variances[is_real])


def scatter(squares: Array, windows: Array) -> float:
    """The sum of some windows' squared distances from their mean."""
    return float(squares[np.ix_(windows, windows)].sum() / (2 * max(len(windows), 1)))


def mean_squares(squares: Array, starts: Array) -> Array:
    """The mean squared distance between the windows of each two stretches with these starts."""
    sizes = np.diff(starts, append=len(squares))
    totals = np.add.reduceat(np.add.reduceat(squares, starts, axis=0), starts, axis=1)
    return totals / np.outer(sizes, sizes)


def best_cut(squares: Array, windows: Array, cuts: Iterable[int]) -> int:
    """The cut that leaves least `scatter`, if the windows on each of its sides have a mean."""

    def left(cut: int) -> float:
        return scatter(squares, windows[windows < cut]) + scatter(squares, windows[windows >= cut])

    return min(cuts, key=left)


def gap(squares: Array, first: Array, second: Array) -> float:
    """The squared distance between the means of two sets of windows."""
    within = scatter(squares, first) / len(first) + scatter(squares, second) / len(second)
    return max(float(squares[np.ix_(first, second)].mean()) - within, 0.0)


def gap_at(squares: Array, cut: int, side: int) -> float:
    """The `gap` between up to `side` windows before a cut, and as many from it on."""
    before, after = range(max(cut - side, 0), cut), range(cut, min(cut + side, len(squares)))
    return gap(squares, np.array(before), np.array(after))


def _is_euclidean(distances: Array) -> bool:
    stride = 1 + len(distances) // _SAMPLE
    variances = np.linalg.eigvalsh(inner_products(distances[::stride, ::stride] ** 2))
    return bool(-variances[variances < 0].sum() <= _SLACK * variances.sum())
