"""What the contrasts at other places of a series say is usual."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtr, chdtri, ndtri

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.patterns import Pattern

TINY = 1e-300  # stands in for 0 in a divisor
_REACH = 30  # places on each side that a place is judged against
_TRIMMED = 0.15  # the largest share of them, which may be changes themselves
_VARIANCE_LEFT = 0.71  # of a normal variable without its largest tenth


class Usual(NamedTuple):
    """For each place, a χ² distribution that fits the others, and how many those are."""

    mean: Array
    shape: Array  # its degrees of freedom
    others: Array


def nearest_places(count: int, pattern: Pattern) -> Array:
    """A row for each of `count` places."""
    width = min(2 * (_REACH + pattern.length), count)
    return np.clip(np.arange(count) - width // 2, 0, count - width)[:, None] + np.arange(width)


def usual_contrasts(sizes: Array, places: Array, pattern: Pattern, dimension: float) -> Usual:
    """From the nearest places that a change at each would leave alone."""
    others = nearest_places(len(places), pattern)
    offsets = places[others] - places[:, None]
    changed_until = pattern.before + (pattern.width if pattern.after else 0)
    clear = (offsets + pattern.length <= pattern.before) | (offsets >= changed_until)
    ordered = np.sort(np.where(clear, sizes[others], sizes.max()), axis=1)
    count = np.maximum(clear.sum(axis=1), 1)
    kept = np.floor(count * (1 - _TRIMMED) + 0.5).astype(int)
    rows = np.arange(len(sizes))
    trimmed_mean = ordered.cumsum(axis=1)[rows, kept - 1] / kept

    # Cube roots of χ² variables are nearly normal (Wilson & Hilferty 1931).
    ranks = np.array([np.minimum(count // 2, kept - 1), kept - 1])
    middle, top = np.cbrt(ordered[rows, ranks] / (trimmed_mean + TINY))
    normal_middle, normal_top = ndtri((ranks + 0.625) / (count + 0.25))
    shape = _shape(((top - middle) / np.maximum(normal_top - normal_middle, 0.5)) ** 2, dimension)
    share = kept / count
    return Usual(trimmed_mean * share / chdtr(shape + 2, chdtri(shape, 1 - share)), shape, count)


def shape_of_all(sizes: Array, dimension: float) -> float:
    """The degrees of freedom of the χ² distribution that fits all but the largest tenth."""
    kept = np.sort(sizes)[: int(0.9 * len(sizes) + 0.5)]
    roots = np.cbrt(kept / (kept.mean() + TINY))
    return float(_shape(np.asarray(roots.var() / _VARIANCE_LEFT), dimension))


def _shape(variance_of_roots: Array, dimension: float) -> Array:
    return np.clip(2 / (9 * variance_of_roots + TINY), 1, dimension)
