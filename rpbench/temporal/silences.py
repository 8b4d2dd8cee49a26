"""Runs of empty windows, such as nights."""

from math import comb

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.search import SHORTEST

Boundaries = dict[int, float]  # from the position of a regime's first window to its p-value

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
    runs = np.flatnonzero(np.diff(silent, prepend=False, append=False)).reshape(-1, 2).tolist()
    runs.sort(key=lambda run: run[0] - run[1])
    silences = [
        {end: p_value for end in (first, last) if 0 < end < len(empty)}
        for first, last in runs
        if last - first >= SHORTEST
    ]
    return silences, silent


def moved_into(silences: list[Boundaries], changes: Boundaries) -> Boundaries:
    """A change that would leave a single window beside a silence is dated to that silence's end."""
    ends = {}
    for silence in silences:
        if len(silence) == 2:
            first, last = silence
            ends[first - 1] = ends[last + 1] = last
    return {ends.get(start, start): p_value for start, p_value in changes.items()}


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
