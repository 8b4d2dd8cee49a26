"""Windows as points in space, which are known only by their distances."""

from collections.abc import Sequence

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


def scatter(squares: Array, windows: Array) -> float:
    """The sum of some windows' squared distances from their mean."""
    return float(squares[np.ix_(windows, windows)].sum() / (2 * max(len(windows), 1)))


def scatter_beside(squares: Array, windows: Array, cut: int) -> float:
    """The `scatter` that is left if the windows before `cut` and the rest each have their mean."""
    return scatter(squares, windows[windows < cut]) + scatter(squares, windows[windows >= cut])


def gap(squares: Array, first: Array, second: Array) -> float:
    """The squared distance between the means of two sets of windows."""
    within = scatter(squares, first) / len(first) + scatter(squares, second) / len(second)
    return max(float(squares[np.ix_(first, second)].mean()) - within, 0.0)


def _is_euclidean(distances: Array) -> bool:
    stride = 1 + len(distances) // _SAMPLE
    variances = np.linalg.eigvalsh(inner_products(distances[::stride, ::stride] ** 2))
    return bool(-variances[variances < 0].sum() <= _SLACK * variances.sum())
