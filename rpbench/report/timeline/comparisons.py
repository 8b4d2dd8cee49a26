"""Which stretches of a series a report compares, to show what each finding consists of."""

from itertools import pairwise

import numpy as np
import pandas as pd

from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import METRICS
from rpbench.report.timeline.contrasts import BY_EDGES, Contrast, contrast
from rpbench.temporal.history import SHOCK, TREND, History
from rpbench.temporal.views import View
from rpbench.temporal.views.geometry import gap

STRETCH = 4  # windows on each side of a step that measure a lasting change
_FAR = 2.25  # times the usual squared change between neighbouring stretches


class Comparisons:
    """The contrasts of a series' findings. A window of `history` stands for `merged` of its own."""

    def __init__(
        self,
        series: GraphSequence,
        history: History,
        findings: pd.DataFrame,
        merged: int,
        metric: Metric,
    ) -> None:
        self._series = series
        self._history = history
        self._findings = findings
        self._merged = merged
        self._metric = metric
        self._side = history.search.period or STRETCH
        self._near = self._side * merged * (history.overlap + 1)

    def boundaries(self, regimes: pd.DataFrame) -> list[Contrast]:
        """Whole regimes are compared; but of one that drifts, only the windows at the boundary."""
        starts = self._series.times.get_indexer(regimes["start"]).tolist()
        stretches = [range(*ends) for ends in pairwise([*starts, len(self._series)])]
        boundaries = []
        with progress("Explaining the boundaries", len(starts) - 1) as advance:
            for (before, after), p in zip(pairwise(stretches), regimes["p_value"][1:], strict=True):
                before = before[-self._near :] if self.drifts(before) else before
                after = after[: self._near] if self.drifts(after) else after
                boundaries.append(self._contrast(before, after, p))
                advance()
        return boundaries

    def shocks(self) -> list[Contrast]:
        """Each against the windows before it, strongest first."""
        shocks = []
        for shock in self._findings[self._findings["kind"] == SHOCK].itertuples():
            first, last = self._series.times.get_indexer([shock.start, shock.end])
            later = range(last + 1, len(self._series))
            usual = range(first)[-self._near :] or later[: self._near]
            shocks.append(self._contrast(usual, range(first, last + 1), shock.p_value))
        return shocks

    def first_to_last(self, boundaries: list[Contrast]) -> Contrast | None:
        """The two ends, if they lie far apart and no single boundary says why."""
        whole = range(len(self._series))
        halves = [whole]
        if len(boundaries) == 1:
            at = boundaries[0].windows_after.start
            halves = [whole[:at], whole[at:]]
        if not self.drifts(whole) or not any(map(self.drifts, halves)):
            return None
        first, last = self._history.compared[[0, -1]] * self._merged
        covered = whole[first : last + self._merged]
        side = min(self._near, len(covered) // 4)
        return contrast(self._series, covered[:side], covered[-side:], np.nan, self._metric)

    def drifts(self, stretch: range) -> bool:
        """Whether its two ends differ far more than neighbouring stretches within it do."""
        positions = self._history.tested * self._merged
        windows = np.flatnonzero((stretch.start <= positions) & (positions < stretch.stop))
        side = min(self._side, len(windows) // 4)
        views = [view for view in self._history.views if view.fewest == 1]
        return side > 0 and any(_ends_far_apart(view, windows, side) for view in views)

    def _contrast(self, before: range, after: range, p_value: float) -> Contrast:
        """A few vertices are lost in a metric of the whole structure, and show by their edges."""
        placed = self._findings[self._findings["kind"] != TREND]
        what = placed.loc[placed["start"] == self._series.times[after.start], "what"].tolist()
        metric = METRICS[BY_EDGES] if {"vertices", "direction"} & set(what) else self._metric
        return contrast(self._series, before, after, p_value, metric)


def _ends_far_apart(view: View, windows: Array, side: int) -> bool:
    stretches = windows[: len(windows) - len(windows) % side].reshape(-1, side)
    usual = np.median([gap(view.squares, *pair) for pair in pairwise(stretches)])
    times_usual = _FAR if view.is_smooth else _FAR**3  # a single number strays more by chance
    apart = gap(view.squares, windows[:side], windows[-side:])
    return bool(apart > max(times_usual * usual, _FAR * view.least))
