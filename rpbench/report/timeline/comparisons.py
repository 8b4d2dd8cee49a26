"""Which stretches of a series a report compares, to show what each finding consists of."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress
from rpbench.graph.sequence import GraphSequence, partial_windows
from rpbench.report.timeline.contrasts import Contrast, Stretches, contrast
from rpbench.temporal.history import SHIFT, SHOCK, TREND, History
from rpbench.temporal.views import View
from rpbench.temporal.views.geometry import gap

STRETCH = 4  # windows on each side of a step that measure a lasting change
_FAR = 2.25  # times the usual squared change between neighbouring stretches
_NIGHTS = 3  # silences, from which they are a rhythm
_SPIKE = 4  # times the weight that nine in ten windows of its regime stay below


class Comparisons:
    """The contrasts of a series' findings. A window of `history` stands for `merged` of its own.

    Attributes
    ----------
    is_ordinary
        Marks the windows that may stand for their regime. One flood would outweigh all the others
        in a mean, so shocks and spikes do not. Nor do windows that the log covers only in part.
    period
        That of the series' rhythm, in its own windows.
    """

    def __init__(
        self,
        series: GraphSequence,
        volumes: Array,
        history: History,
        findings: pd.DataFrame,
        regimes: pd.DataFrame,
        merged: int,
        metric: Metric,
    ) -> None:
        self._series = series
        self._volumes = volumes
        self._history = history
        self._findings = findings
        self._merged = merged
        self._metric = metric
        self._p_values = regimes["p_value"].tolist()[1:]
        starts = series.times.get_indexer(regimes["start"]).tolist()
        self._regimes = [np.arange(*ends) for ends in pairwise([*starts, len(series)])]
        self._side = history.search.period or STRETCH
        self._near = self._side * merged * (history.overlap + 1)
        self.period = self._near if history.search.period else None
        self.is_ordinary = ~partial_windows(series)
        for first, last, _ in self._placed(SHOCK):
            self.is_ordinary[max(first - series.overlap, 0) : last + series.overlap + 1] = False
        self.is_ordinary &= ~self._spikes()

    def boundaries(self) -> list[Contrast]:
        """Whole regimes are compared; but of one that drifts, only the windows at the boundary."""
        shifts = self._findings[self._findings["kind"] == SHIFT]
        subjects = dict(zip(shifts["start"], shifts["what"], strict=True))
        boundaries = []
        with progress("Explaining the boundaries", len(self._p_values)) as advance:
            for (earlier, later), p in zip(pairwise(self._regimes), self._p_values, strict=True):
                before, after = self._ordinary(earlier), self._ordinary(later)
                before = before[-self._near :] if self._drifts(earlier) else before
                after = after[: self._near] if self._drifts(later) else after
                time = self._series.times[later[0]]
                stretches = Stretches(before, after, within=self._near)
                what = subjects.get(time, "")
                boundaries.append(contrast(self._series, stretches, self._metric, time, p, what))
                advance()
        return boundaries

    def shocks(self) -> list[Contrast]:
        """Each against what is usual at its time, strongest first."""
        contrasts = []
        for first, last, shock in self._placed(SHOCK):
            stretches = self._around_shock(np.arange(first, last + 1))
            facts = (shock.start, shock.p_value, shock.what)
            contrasts.append(contrast(self._series, stretches, self._metric, *facts))
        return contrasts

    def trends(self) -> list[Contrast]:
        """Of each that passes, the windows just before and just after it.

        Where its regimes have too few of those, its own first or last windows fill in.
        """
        contrasts = []
        for first, last, trend in self._passing_trends():
            earlier = self._ordinary(self._regime_of(first), stop=last)
            before = _latest_before(earlier, first, self._near)
            later = self._ordinary(self._regime_of(last), start=before[-1] + 1)
            after = -_latest_before(-later[::-1], -last, self._near)[::-1]
            facts = (trend.start, trend.p_value, trend.what)
            contrasts.append(contrast(self._series, Stretches(before, after), self._metric, *facts))
        return contrasts

    def first_to_last(self) -> Contrast | None:
        """The two ends, if they lie far apart and no single boundary or trend says why."""
        silences = sum(not self._volumes[regime].any() for regime in self._regimes)
        if silences >= _NIGHTS:  # the ends would be a morning and an evening
            return None
        whole = np.arange(len(self._series))
        spans = [(regime[0], regime[0]) for regime in self._regimes[1:]]
        spans += [(first, last) for first, last, _ in self._passing_trends()]
        halves = [whole[: spans[0][0]], whole[spans[0][1] :]] if len(spans) == 1 else [whole]
        if not self._drifts(whole) or not any(map(self._drifts, halves)):
            return None
        first, last = self._history.compared[[0, -1]] * self._merged
        covered = self._ordinary(whole[first : last + self._merged])
        side = min(self._near, len(covered) // 4)
        return contrast(self._series, Stretches(covered[:side], covered[-side:]), self._metric)

    def _placed(self, kind: str) -> list[tuple[int, int, Any]]:
        """The positions of each such finding's first and last window, and its row."""
        rows = self._findings[self._findings["kind"] == kind]
        firsts, lasts = (self._series.times.get_indexer(rows[end]) for end in ("start", "end"))
        return list(zip(firsts, lasts, rows.itertuples(), strict=True))

    def _passing_trends(self) -> list[tuple[int, int, Any]]:
        """Those that do not run through the whole series."""
        start, end = self._history.compared[[0, -1]] * self._merged
        return [each for each in self._placed(TREND) if each[0] > start or each[1] < end]

    def _spikes(self) -> Array:
        """Marks the windows that dwarf their regime, though they are no shocks."""
        volumes = self._volumes
        is_spike = np.zeros(len(volumes), dtype=bool)
        for regime in self._regimes:
            busy = regime[(volumes[regime] > 0) & self.is_ordinary[regime]]
            disjoint = busy[:: self._series.overlap + 1]
            if len(disjoint) >= STRETCH:
                high = np.quantile(volumes[disjoint], 0.9, method="lower")
                is_spike[busy] = volumes[busy] > _SPIKE * high
        if self.period:  # a peak that comes back is a part of the rhythm
            comes_back = is_spike[self.period :] & is_spike[: -self.period]
            is_spike[self.period :] &= ~comes_back
            is_spike[: -self.period] &= ~comes_back
        return is_spike

    def _regime_of(self, window: int) -> Array:
        return next(each for each in self._regimes if window <= each[-1])

    def _ordinary(self, windows: Array, start: int = 0, stop: float = np.inf) -> Array:
        """Of those from `start` and before `stop`, the ordinary ones; or all, if none is."""
        windows = windows[(start <= windows) & (windows < stop)]
        return windows[self.is_ordinary[windows]] if self.is_ordinary[windows].any() else windows

    def _around_shock(self, shock: Array) -> Stretches:
        """The nearest ordinary windows of its regime: earlier ones, and later if those are too few.

        With a rhythm, they are those at the same point of other cycles.
        """
        others = np.setdiff1d(np.arange(len(self._series)), shock)
        ordinary = self._ordinary(others)
        usual = np.intersect1d(ordinary, self._regime_of(shock[0]))
        in_phase = usual[np.isin(usual % self._near, shock % self._near)]
        is_in_phase = bool(self.period and len(in_phase))
        if is_in_phase:
            usual, count = in_phase, STRETCH * len(shock)
        else:
            usual, count = usual if len(usual) else ordinary, self._near
        nearest = _latest_before(usual, shock[0], count)
        return Stretches(nearest, shock, is_shock=True, is_in_phase=is_in_phase)

    def _drifts(self, stretch: Array) -> bool:
        """Whether its two ends differ far more than neighbouring stretches within it do."""
        ordinary = stretch[self.is_ordinary[stretch]]
        rows = self._history.tested * self._merged
        windows = np.flatnonzero(np.isin(rows[:, None] + range(self._merged), ordinary).all(axis=1))
        side = min(self._side, len(windows) // 4)
        views = [view for view in self._history.views if view.fewest == 1]
        return side > 0 and any(_ends_far_apart(view, windows, side) for view in views)


def _latest_before(windows: Array, position: int, count: int) -> Array:
    """So many of the sorted windows. Later ones fill in where too few lie before the position."""
    first = max(int(np.searchsorted(windows, position)) - count, 0)
    return windows[first : first + count]


def _ends_far_apart(view: View, windows: Array, side: int) -> bool:
    stretches = windows[: len(windows) - len(windows) % side].reshape(-1, side)
    usual = np.median([gap(view.squares, *pair) for pair in pairwise(stretches)])
    times_usual = _FAR if view.is_smooth else _FAR**3  # a single number strays more by chance
    apart = gap(view.squares, windows[:side], windows[-side:])
    return bool(apart > max(times_usual * usual, _FAR * view.least))
