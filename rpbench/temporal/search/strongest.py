"""The one boundary that best divides a series into a before and an after."""

from collections.abc import Sequence

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.stepwise import SHORTEST
from rpbench.temporal.views.geometry import inner_products, scaled_squares

_RIDGE = 0.01  # relative to the mean squared distance between windows
_NEIGHBOURS = (0.8, 1.0, 0.8)  # the worth of a boundary that is one early, right, or one late


def strongest_boundary(matrices: Sequence[Array]) -> int:
    """The position of the first window after the strongest boundary.

    `matrices` holds the distances between all windows, for each metric. The score of a boundary is
    the kernel Fisher discriminant of Harchaoui, Bach & Moulines (2008): the distance between the
    two sides' means, with each direction measured against the spread along it. So a rhythm, which
    swings to and fro on both sides, counts for little.
    """
    return strongest_cut(scaled_squares(matrices))


def strongest_cut(squares: Array) -> int:
    """The same, from `scaled_squares`."""
    length = squares.shape[1]
    if not len(squares):
        return length // 2
    margin = SHORTEST if length >= 2 * SHORTEST else 1
    places = np.arange(margin, length - margin + 1)

    variances, directions = np.linalg.eigh(inner_products(squares.sum(axis=0)))
    directions -= directions.mean(axis=0)
    sides = directions.cumsum(axis=0)[places - 1]  # each boundary's contrast, by direction
    unexplained = sides**2 @ (1 / (variances.clip(0) + _RIDGE))
    unexplained /= places * (length - places) / length

    # Half the Gaussian log-likelihood, because real windows are not independent.
    belief = (unexplained.min() / unexplained) ** (length / 4)
    return int(places[np.convolve(belief, _NEIGHBOURS)[1:-1].argmax()])
