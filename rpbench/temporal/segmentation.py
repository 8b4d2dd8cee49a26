"""From the shifts and silences of a series to its regimes."""

from typing import NamedTuple

import numpy as np

from rpbench.temporal.history import History
from rpbench.temporal.search.silences import Boundaries
from rpbench.temporal.search.states import group_regimes

_SILENCE = -1  # stands for the state of regimes that have only empty windows


class Segmentation(NamedTuple):
    """For each regime: the position of its first window, its state, and that start's p-value."""

    starts: list[int]
    states: list[int]
    p_values: list[float]


def segment(history: History, count: int | None = None) -> Segmentation:
    """The regimes between the significant shifts; or `count` regimes."""
    shifts, silences = history.shifts(), history.silences
    if count is not None:
        shifts, silences = _limited(history, count - 1)
    boundaries = dict(shifts)
    for silence in silences:
        for start, p_value in silence.items():
            boundaries[start] = min(p_value, boundaries.get(start, 1.0))
    starts = [0, *sorted(boundaries)]
    p_values = [boundaries.get(start, np.nan) for start in starts]
    return Segmentation(starts, _states(history, shifts, starts), p_values)


def _limited(history: History, wanted: int) -> tuple[Boundaries, list[Boundaries]]:
    """Shifts and silences that make exactly `wanted` boundaries, the significant ones first."""
    shifts = dict(list(history.shifts().items())[:wanted])
    if wanted == 1 and shifts:
        shifts = dict(history.best_division())
    starts = set(shifts)
    kept = []
    for silence in history.silences:
        if len(starts | set(silence)) <= wanted:
            starts |= set(silence)
            kept.append(silence)
    further = history.best_division() if wanted == 1 else history.further_shifts()
    anywhere = ((start, 1.0) for start in range(1, history.length))
    for candidates in (further, anywhere):
        while len(starts) < wanted and (candidate := next(candidates, None)):
            start, p_value = candidate
            if start and start not in starts:
                starts.add(start)
                shifts[start] = p_value
    return shifts, kept


def _states(history: History, shifts: Boundaries, starts: list[int]) -> list[int]:
    """The state of each regime, numbered in order of first appearance."""
    tested = history.tested
    halfway = np.array(list(shifts), dtype=int) - history.overlap // 2
    cuts = sorted(set(np.searchsorted(tested, halfway).tolist()) - {0, len(tested)})
    shown_by = {each.view.name for each in history.found if each.stop is None}
    views = [
        view
        for view in history.search.views
        if view.what in ("structure", "direction")
        or (view.name in shown_by and not history.has_turns)
    ]
    sharp = [] if history.has_turns else [each.start for each in history.found if not each.stop]
    groups = group_regimes(views, cuts, sharp, history.has_turns)
    active = np.diff(np.searchsorted(history.compared, [*starts, history.length])) > 0
    first_tested = np.searchsorted(tested, np.subtract(starts, history.overlap // 2))
    stretches = np.searchsorted(cuts, first_tested, side="right")
    found = np.where(active, np.take(groups, stretches), _SILENCE).tolist()
    numbers = {group: number for number, group in enumerate(dict.fromkeys(found))}
    return [numbers[group] for group in found]
