"""From the distances between all windows to regimes, with empty and overlapping windows."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal import search
from rpbench.temporal.evidence import Evidence
from rpbench.temporal.geometry import scaled_squares
from rpbench.temporal.silences import Boundaries, find_silences, moved_into
from rpbench.temporal.states import group_regimes
from rpbench.temporal.strongest import strongest_cut

_SILENCE = -1  # stands for the state of regimes that have only empty windows


class Segmentation(NamedTuple):
    """For each regime: the position of its first window, its state, and that start's p-value."""

    starts: list[int]
    states: list[int]
    p_values: list[float]


def segment(
    matrices: Sequence[Array],
    alpha: float = 0.05,
    count: int | None = None,
    overlap: int = 0,
    empty: Array | None = None,
) -> Segmentation:
    """Split a series into regimes.

    `empty` marks the windows without an edge. `matrices` holds, for each metric, the distances
    between the others. The remaining arguments are those of `regimes` and `GraphSequence`.
    """
    if empty is None:
        empty = np.zeros(len(matrices[0]), dtype=bool)
    silences, silent = find_silences(empty, overlap, alpha)
    compared = np.ix_(~silent[~empty], ~silent[~empty])
    matrices = [each[compared] for each in matrices]
    activity = _Activity(matrices, np.flatnonzero(~silent), overlap, alpha)
    if count is None:
        changes = moved_into(silences, activity.significant())
    else:
        changes, silences = _limited(activity, silences, count - 1, len(empty))

    boundaries = dict(changes)
    for silence in silences:
        for start, p_value in silence.items():
            boundaries[start] = min(p_value, boundaries.get(start, 1.0))
    starts = [0, *sorted(boundaries)]
    states = activity.states(changes, starts, len(empty))
    return Segmentation(starts, states, [boundaries.get(start, np.nan) for start in starts])


class _Activity:
    """The changes among the windows that have edges, at their positions in the whole series.

    Of sliding windows, only a set that shares no events is tested. The others serve to place the
    boundaries.
    """

    def __init__(
        self, matrices: Sequence[Array], positions: Array, overlap: int, alpha: float
    ) -> None:
        self._positions = positions
        self._overlap = overlap
        self._alpha = alpha
        self._jumps: list[int] = []
        self._tested = np.flatnonzero(positions % (overlap + 1) == 0)
        self._evidence = None
        self._cuts: dict[int, float] = {}
        if len(self._tested) < 2:
            return
        squares = scaled_squares([each[np.ix_(self._tested, self._tested)] for each in matrices])
        if len(squares):
            self._evidence = Evidence(squares)
            self._cuts, self._jumps = search.significant_cuts(self._evidence, alpha)
        if overlap:
            self._scatter = search.Scatter(scaled_squares(matrices).sum(axis=0))

    def significant(self, most: int | None = None) -> Boundaries:
        """The significant changes, or the strongest `most` of them."""
        cuts = self._cuts
        if self._evidence and cuts and most == 1:
            return dict(islice(self.runners_up(alone=True), 1))
        if self._evidence and most is not None and most < len(cuts):
            strongest = search.ranked(self._evidence, list(cuts)).cuts[:most]
            cuts = {cut: cuts[cut] for cut in strongest}
        return {self._position(cut, list(cuts)): p_value for cut, p_value in cuts.items()}

    def runners_up(self, alone: bool) -> Iterator[tuple[int, float]]:
        """Further changes with their p-values, strongest first; or the best one `alone`."""
        evidence = self._evidence
        if evidence is None:
            return
        taken = [] if alone else list(self._cuts)
        if alone:
            candidates = [strongest_cut(evidence.squares)]
        else:
            candidates = search.ranked(evidence, search.fine_cuts(evidence)).cuts
        for cut in candidates:
            if all(abs(cut - other) >= search.SHORTEST for other in taken):
                taken = sorted([*taken, cut])
                p_value = search.corrected(evidence, evidence.p_values(taken))[taken.index(cut)]
                yield self._position(cut, taken), self._cuts.get(cut, self._capped(p_value))

    def states(self, changes: Boundaries, starts: list[int], length: int) -> list[int]:
        """The state of each regime, numbered in order of first appearance."""
        tested = self._positions[self._tested]
        halfway = np.array(list(changes), dtype=int) - self._overlap // 2
        cuts = sorted(set(np.searchsorted(tested, halfway).tolist()) - {0, len(tested)})
        if self._evidence is None:
            groups = [0] * (len(cuts) + 1)
        else:
            restless = len(self._cuts) > len(self._jumps)
            groups = group_regimes(self._evidence, cuts, self._jumps, restless)
        active = np.diff(np.searchsorted(self._positions, [*starts, length])) > 0
        first_tested = np.searchsorted(tested, np.subtract(starts, self._overlap // 2))
        stretches = np.searchsorted(cuts, first_tested, side="right")
        found = np.where(active, np.take(groups, stretches), _SILENCE).tolist()
        numbers = {group: number for number, group in enumerate(dict.fromkeys(found))}
        return [numbers[group] for group in found]

    def _capped(self, p_value: float) -> float:
        """A forced boundary is not significant in a series where the search accepts none."""
        return float(p_value) if self._cuts or p_value > self._alpha else 1.0

    def _position(self, cut: int, cuts: list[int]) -> int:
        """Where the regime starts that follows a cut between two tested windows."""
        if not self._overlap:
            return int(self._positions[cut])
        first = max((self._tested[other] for other in cuts if other < cut), default=0)
        later = [self._tested[other - 1] + 1 for other in cuts if other > cut]
        last = min(later, default=len(self._positions))
        places = np.arange(self._tested[cut - 1], self._tested[cut]) + 1
        halfway = self._scatter.best_cut(first, last, places)
        # That window is half new, so the change came half a window after its start.
        return int(self._positions[min(halfway + self._overlap // 2, len(self._positions) - 1)])


def _limited(
    activity: _Activity, silences: list[Boundaries], wanted: int, length: int
) -> tuple[Boundaries, list[Boundaries]]:
    """Changes and silences that make exactly `wanted` boundaries, the significant ones first."""
    changes = activity.significant(wanted)
    starts = set(changes)
    kept = []
    for silence in silences:
        if len(starts | set(silence)) <= wanted:
            starts |= set(silence)
            kept.append(silence)
    anywhere = ((start, 1.0) for start in range(1, length))
    for candidates in (activity.runners_up(alone=wanted == 1), anywhere):
        while len(starts) < wanted and (candidate := next(candidates, None)):
            start, p_value = candidate
            if start not in starts:
                starts.add(start)
                changes[start] = p_value
    return changes, kept
