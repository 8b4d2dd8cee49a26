"""Runs of empty windows, such as nights."""

from collections.abc import Iterator

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.findings import SIDE
from rpbench.temporal.search.interventions import Effect, Regression, Shape
from rpbench.temporal.search.stepwise import SHORTEST
from rpbench.temporal.views import edge_view
from rpbench.temporal.views.runs import runs, runs_p_value

Boundaries = dict[int, float]  # from the position of a regime's first window to its p-value

_AROUND = 30  # windows on each side that an empty one is judged against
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
    longest_first = sorted(runs(silent), key=lambda run: run[0] - run[1])
    silences = [
        {end: p_value for end in (first, last) if 0 < end < len(empty)}
        for first, last in longest_first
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
    sides = before[before > 0][-SIDE:], after[after > 0][:SIDE]
    return all(volumes[window] < np.median(side) for side in sides if len(side))


def outages(edges: Array) -> Iterator[tuple[int, int, float]]:
    """Rare empty windows amid busy ones: where each run starts and stops, and its p-value."""
    gaps = runs(edges == 0)
    if np.mean(edges == 0) > _RARE or len(gaps) > 2 + _RARE**2 * len(edges):
        return
    for start, stop in gaps:
        if start and stop < len(edges):  # an empty end is no part of the record
            before, after = (side[side > 0] for side in (edges[:start], edges[stop:]))
            p_value = empty_window_p_value(before[-_AROUND:], after[:_AROUND])
            yield start, stop, min(p_value * len(edges), 1.0)


def empty_window_p_value(before: Array, after: Array) -> float:
    """That of a pulse at a window without edges, between windows with these numbers of edges."""
    view = edge_view(np.concatenate([before, [0], after]))
    pulse = Effect(Shape.PULSE, len(before), len(before) + 1)
    return Regression(view, (pulse,)).test(0).p_value
