"""Which regimes resemble each other."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform
from scipy.special import chdtri

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.noise import step_dimension
from rpbench.temporal.views import View
from rpbench.temporal.views.geometry import mean_squares

_RESEMBLANCE = 0.5  # of the squared distance across a regime's sharper boundary
_UNLIKE = 1e6  # keeps two regimes from sharing a state


def group_regimes(
    views: Sequence[View], cuts: Sequence[int], jumps: Collection[int], restless: bool
) -> list[int]:
    """A number for each regime, shared by those that all resemble each other.

    Two regimes resemble each other if, in every view, their means are as near as noise would
    leave them, or much nearer than each is to a neighbour. In a `restless` series, where no two
    stretches are quite alike, it is enough that the means are nearer to each other than a window
    is to its own. The regimes on the two sides of one of the `jumps` never resemble each other.
    """
    if not cuts or not views:
        return [0] * (len(cuts) + 1)
    starts = np.array([0, *cuts])
    sizes = np.diff([*starts, len(views[0].squares)])
    pairs = len(starts) * (len(starts) - 1) / 2
    unlikeness = np.zeros((len(starts), len(starts)))
    for view in views:
        squares = view.squares
        dimension = step_dimension(squares, cuts) ** view.tails.skew
        separation, noise = _separations(squares, starts, sizes)
        by_chance = noise * (chdtri(dimension, 0.01 / pairs) / dimension - 1)
        across = np.pad(np.diagonal(separation, 1), 1)
        sharper = np.maximum(across[:-1], across[1:])
        limit = np.maximum(
            by_chance + view.least, _RESEMBLANCE * np.minimum.outer(sharper, sharper)
        )
        if restless:
            limit = np.maximum(limit, np.median(np.diagonal(squares, 1)) / 2)
        unlikeness = np.maximum(unlikeness, separation / (limit + 1e-9))
    for index, cut in enumerate(cuts):
        if cut in jumps:
            unlikeness[index, index + 1] = _UNLIKE
    tree = linkage(squareform(unlikeness, checks=False), "complete")
    return fcluster(tree, 1.0, "distance").tolist()


def _separations(squares: Array, starts: Array, sizes: Array) -> tuple[Array, Array]:
    """The squared distances between the regimes' means, less what noise adds; and that noise."""
    means = mean_squares(squares, starts)
    scatter = np.diagonal(means) * sizes / 2
    pooled = scatter.sum() / max(np.sum(sizes - 1), 1)
    variance = np.where(sizes > 1, scatter / np.maximum(sizes - 1, 1), pooled)
    spread = np.diagonal(means) / 2 + variance / sizes
    error = np.maximum(variance, pooled) / sizes
    return means - np.add.outer(spread, spread), np.add.outer(error, error)
