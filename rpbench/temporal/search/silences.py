"""Runs of empty windows, such as nights."""

from collections.abc import Iterator
from math import comb

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.findings import SHORTEST
from rpbench.temporal.search.patterns import STEP
from rpbench.temporal.search.scan import Scan
from rpbench.temporal.views import edge_view

Boundaries = dict[int, float]  # from the position of a regime's first window to its p-value

_SIDE = 4  # windows on each side that tell whether one is thin
_RARE = 0.1  # the share of empty windows up to which each may be an event
_FEW = 0.25  # of the windows with edges; if more stand alone, that is the way of the series


def find_silences(empty: Array, overlap: int, alpha: float) -> tuple[list[Boundaries], Array]:
    """The ends of each silence, longest first; and the windows to be left out of the comparison.

    There is no silence if the runs of empty windows may be chance. A stray window with edges
    does not interrupt one, and is left out too.
    """
    p_value = 2 * runs_p_value(empty[:: overlap + 1])  # the changes have a claim on alpha too
    if p_value > alpha:
        return [], empty
    padded = np.pad(empty, 1, constant_values=True)
    stray = ~empty & padded[:-2] & padded[2:]
    silent = empty | stray if stray.sum() <= _FEW * np.sum(~empty) else empty
    runs = _runs(silent)
    runs.sort(key=lambda run: run[0] - run[1])
    silences = [
        {end: p_value for end in (first, last) if 0 < end < len(empty)}
        for first, last in runs
        if last - first >= SHORTEST
    ]
    return silences, silent


def moved_into(silences: list[Boundaries], start: int, volumes: Array) -> int:
    """A shift that only a window of dusk or dawn parts from a silence is dated to its end."""
    for first, last in (silence for silence in silences if len(silence) == 2):
        if start in (first - 1, last + 1) and _is_thin(volumes, min(start, last)):
            return last
    return start


def _is_thin(volumes: Array, window: int) -> bool:
    """Whether it holds less than the nearest windows with edges do, on both sides."""
    before, after = volumes[:window], volumes[window + 1 :]
    sides = before[before > 0][-_SIDE:], after[after > 0][:_SIDE]
    return all(volumes[window] < np.median(side) for side in sides if len(side))


def outages(edges: Array) -> Iterator[tuple[int, int, float]]:
    """Rare empty windows amid busy ones: where each run starts and stops, and its p-value."""
    runs = _runs(edges == 0)
    if np.mean(edges == 0) > _RARE or len(runs) > 2 + _RARE**2 * len(edges):
        return
    for start, stop in runs:
        if start and stop < len(edges):  # an empty end is no part of the record
            others = edges[(edges > 0) | (np.arange(len(edges)) == start)]
            scores = Scan(edge_view(others)).scores(STEP)
            place = np.count_nonzero(edges[:start]) - 1
            if place >= 0:
                yield start, stop, min(float(scores.p_values[place]) * len(edges), 1.0)


def _runs(marked: Array) -> list[list[int]]:
    return np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2).tolist()


def runs_p_value(marked: Array) -> float:
    """The chance that a shuffle switches as seldom between marked windows and others.

    This is the exact test of Wald & Wolfowitz (1940).
    """
    count = int(np.count_nonzero(marked))
    others = len(marked) - count
    if not count or not others:
        return 1.0
    orders = 0
    for switches in range(1, np.count_nonzero(np.diff(marked)) + 1):
        # The kind that comes first is cut into runs at `more` places, the other at `fewer`.
        more = switches // 2
        fewer = (switches - 1) // 2
        orders += comb(count - 1, more) * comb(others - 1, fewer)
        orders += comb(others - 1, more) * comb(count - 1, fewer)
    return orders / comb(len(marked), count)
