"""A large sample of vertex pairs, on which to sum features that cost no solve."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil

import numpy as np

from rpbench.batch.estimate.sums import Powers, Scatter, pair_powers
from rpbench.batch.estimate.window import Window
from rpbench.foundation.arrays import Array

GROUPS = 16  # of pairs, whose scatter gives the variance
_CHUNK = 8192  # pairs at a time, which stay in the cache
_DISTINCT_LAPS = 256 * GROUPS  # each with a random start of its own


class GuessedPairs:
    """The pairs within small components, which chance would miss, and random pairs of each graph.

    Parameters
    ----------
    n
        The number of vertices in all.
    vertices
        Those of each graph.
    small
        The pairs u < v of the small components, as u · n + v.
    count
        About how many random pairs to draw, and the most pairs of `small` to keep.
    """

    def __init__(
        self, n: int, vertices: Sequence[Array], small: Array, count: int, rng: np.random.Generator
    ) -> None:
        kept = rng.permutation(small)[:count]
        self._listed_share = len(kept) / len(small) if len(small) else 1.0
        groups = [np.stack(np.divmod(part, n)) for part in np.array_split(kept, GROUPS)]
        circle = _Circle(n, len(vertices), count, rng)
        self._rates = [circle.rate(len(own)) for own in vertices]
        for parts in zip(*(circle.pairs(k, own) for k, own in enumerate(vertices)), strict=True):
            drawn = np.hstack(parts)
            groups.append(drawn[:, ~_is_among(drawn.min(axis=0) * n + drawn.max(axis=0), small)])
        self._bounds = np.cumsum([0] + [group.shape[1] for group in groups])
        self._u, self._v = np.hstack(groups).astype(np.int32)
        self._expected = np.zeros(len(self._u))  # how often each pair is drawn, in one order
        self._features = np.zeros((len(vertices), len(self._u)))

    def record(self, k: int, window: Window, diagonal: Array) -> None:
        """Keep the guessed features of graph `k`."""
        held = np.flatnonzero(window.holds(self._u) & window.holds(self._v))
        self._expected[held] += self._rates[k]
        self._features[k, held] = window.guessed(diagonal, self._u[held], self._v[held])

    def largest(self) -> float:
        return float(max(self._features.max(initial=0.0), -self._features.min(initial=0.0)))

    def powers(self, p: float, unit: float) -> tuple[Powers, Powers]:
        """The sums over the ordered pairs of the small components, and over all the others."""
        self._expected[: self._bounds[GROUPS]] = self._listed_share / 2
        scale = self._expected ** (-1 / p) / unit
        listed = self._sum(self._bounds[: GROUPS + 1], scale, p)
        drawn = self._sum(self._bounds[GROUPS:], scale, p)
        return Powers(listed.total, (1 - self._listed_share) * listed.variance), drawn

    def _sum(self, bounds: Array, scale: Array, p: float) -> Powers:
        graphs = len(self._features)
        total = np.zeros((graphs, graphs))
        scatter = Scatter(total.shape)
        for low, high in pairwise(bounds):
            group = np.zeros(total.shape)
            for first in range(low, high, _CHUNK):
                at = slice(first, min(first + _CHUNK, high))
                group += pair_powers(self._features[:, at] * scale[at], p)
            total += group
            scatter.add(group, group)
        return Powers(total, scatter.covariance())


class _Circle:
    """Draws uniform pairs of each graph's vertices, such that all vertices occur about as often.

    The vertices stand in one random circle. In a lap, each graph takes its own arc of the circle,
    and pairs every vertex on it with the one that is a random way ahead.
    """

    def __init__(self, n: int, graphs: int, count: int, rng: np.random.Generator) -> None:
        self._graphs = graphs
        self._count = count
        self._rank = rng.permutation(n)
        self._starts = rng.random(_DISTINCT_LAPS)
        self._ahead = rng.random(_DISTINCT_LAPS)

    def _laps(self, size: int) -> tuple[int, float]:
        """How many laps a graph of this size takes part in, and the length of its arc."""
        per_group = self._count / (GROUPS * size)
        return GROUPS * max(int(per_group), 1), min(per_group, 1.0) * size / self._graphs

    def rate(self, size: int) -> float:
        """How often a graph of this size draws each of its ordered pairs."""
        laps, arc = self._laps(size)
        return laps * arc / (size * (size - 1)) if size > 1 else 0.0

    def pairs(self, k: int, vertices: Array) -> list[Array]:
        """The pairs of graph `k` in each group, as two rows."""
        size = len(vertices)
        circle = vertices[np.argsort(self._rank[vertices])].astype(np.int64)
        count, arc = self._laps(size)
        laps = np.arange(count if size > 1 else 0)[:, None] % _DISTINCT_LAPS
        starts = (self._starts[laps] + k / self._graphs) * size
        places = np.ceil(starts).astype(np.int64) + np.arange(ceil(arc))
        on_arc = places < starts + arc
        partners = places + 1 + (self._ahead[laps] * (size - 1)).astype(np.int64)
        drawn = circle[np.stack([places, partners]) % size]
        return [drawn[:, group::GROUPS][:, on_arc[group::GROUPS]] for group in range(GROUPS)]


def _is_among(keys: Array, ordered: Array) -> Array:
    return np.append(ordered, -1)[np.searchsorted(ordered, keys)] == keys
