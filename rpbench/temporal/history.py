"""What happened in a series, with its empty, partial and overlapping windows allowed for."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.graph.sequence import GraphSequence, partial_windows
from rpbench.temporal.search.change_type import nature_of, size_of
from rpbench.temporal.search.findings import Found, Search
from rpbench.temporal.search.gradual_shifts import with_turns
from rpbench.temporal.search.silences import find_silences, moved_into, outages
from rpbench.temporal.search.strongest import strongest_cut
from rpbench.temporal.search.trends import strongest_trend
from rpbench.temporal.views import View, edge_view, views_of
from rpbench.temporal.views.activity import Activity
from rpbench.temporal.views.geometry import gap, scaled_squares, scatter_beside

SHIFT, SHOCK, TREND = "shift", "shock", "trend"
_RECURRING = 3  # silences, from which they are the series' rhythm and no events
_SIDE = 4  # windows on each side that measure a finding


class Finding(NamedTuple):
    """`start` and `end` are positions in the whole series. A shift ends where it starts."""

    start: int
    end: int
    kind: str
    what: str
    size: float
    p_value: float


class History:
    """The findings in one series.

    Of sliding windows, only a set that shares no events is tested. The others serve to place the
    shifts.

    Parameters
    ----------
    series, activity
        The windows, and how busy they are.
    metrics, matrices
        For each metric, the distances between the windows that have edges.

    Attributes
    ----------
    silences
        The ends of each run of empty windows, with their p-values.
    tested
        The positions of the windows that are searched.
    found
        The significant shifts and shocks among those.
    """

    def __init__(
        self,
        series: GraphSequence,
        activity: Activity,
        metrics: Sequence[Metric],
        matrices: Sequence[Array],
        alpha: float,
    ) -> None:
        self.alpha = alpha
        self.length = len(series)
        self.overlap = series.overlap
        self._edges = activity.edges
        self._volumes = activity.volumes
        self._partial = partial_windows(series)
        empty = activity.edges == 0
        self.silences, self._silent = find_silences(empty, self.overlap, alpha)
        self.compared = np.flatnonzero(~self._silent & ~self._partial)
        self.tested = self.compared[self.compared % (self.overlap + 1) == 0]

        def among(windows: Array) -> list[Array]:
            rows = (np.cumsum(~empty) - 1)[windows]
            return [each[np.ix_(rows, rows)] for each in matrices]

        self._matrices = among(self.tested)
        self._activity = activity.take(self.tested)
        self.views = views_of(metrics, self._matrices, self._activity)
        self.search = Search(self.views, self.tested // (self.overlap + 1))
        self._sliding_views = []
        if self.overlap:
            self._sliding_views = views_of(
                metrics, among(self.compared), activity.take(self.compared)
            )

        sharp = [each for each in self.search.significant(alpha) if not self._is_late_start(each)]
        self._significant = self.search.candidates(alpha)
        smooth = [view for view in self.views if view.is_smooth]
        may_turn = smooth and not self.search.period
        self.found = with_turns(sharp, smooth[0], alpha) if may_turn else sharp
        self.has_turns = self.found != sharp

    def findings(self, count: int | None = None) -> list[Finding]:
        """The significant ones, strongest first; or `count` of them, if there are as many."""
        findings = [*self._changes(), *self._of_empty_windows()]
        trends = self._trends()
        findings += [trend for trend in trends if count is not None or trend.p_value <= self.alpha]
        if count is not None:
            more = islice(self.search.findings(1.0, self.found), count)
            findings += [self._finding(each) for each in more if not self._is_late_start(each)]
        distinct: dict[tuple[int, str], Finding] = {}
        for each in _by_strength(findings):
            distinct.setdefault((each.start, each.kind), each)
        return list(distinct.values())[:count]

    def shifts(self) -> dict[int, float]:
        """The significant ones between windows with edges, strongest first, with their p-values."""
        changes = _by_strength(self._changes())
        return {each.start: each.p_value for each in changes if each.kind == SHIFT}

    def further_shifts(self) -> Iterator[tuple[int, float]]:
        """Those that are not significant, strongest first."""
        for each in self.search.findings(1.0, self.found):
            if each.stop is None:
                yield self._position(each), each.p_value

    def best_division(self) -> Iterator[tuple[int, float]]:
        """The one place that best divides before from after, if anything differs."""
        if len(self.tested) < 2 or not self.views:
            return
        squares = scaled_squares(self._matrices)
        cut = strongest_cut(squares) if len(squares) else len(self.tested) // 2
        shifts = [each for each in self.found if each.stop is None]
        if shifts and all(abs(each.start - cut) > 1 for each in shifts):
            view = shifts[0].view
            if not view.is_smooth:  # it saw what the metrics do not
                cut = strongest_cut(np.array([*squares, view.squares / view.squares.mean()]))
        candidates = self.search.candidates(1.0)
        for strongest in candidates[:1]:
            if strongest.is_placed and strongest.view.what == "direction":  # which the rest drown
                cut = strongest.start
        here = [each for each in candidates if each.start == cut]
        near = [each.p_value for each in here if not each.pattern.after]
        near += [each.p_value for each in shifts if abs(each.start - cut) <= 1]
        best = Found(cut, None, min(near, default=1.0), self.views[0])
        yield self._position(best), best.p_value

    def _is_late_start(self, found: Found) -> bool:
        """A first window with less in it than the next was most likely recorded only in part."""
        volumes = self._activity.volumes
        return (found.start, found.stop) == (0, 1) and bool(volumes[0] < 0.9 * volumes[1])

    def _changes(self) -> list[Finding]:
        findings = list(map(self._finding, self.found))
        for k, each in enumerate(findings):
            if each.kind == SHIFT:
                start = moved_into(self.silences, each.start, self._volumes)
                findings[k] = each._replace(start=start, end=start)
        return findings

    def _finding(self, found: Found) -> Finding:
        before = np.arange(max(found.start - _SIDE, 0), found.start)
        inside = np.arange(found.start, found.stop or min(found.start + _SIDE, len(self.tested)))
        if found.stop is not None:
            after = np.arange(found.stop, min(found.stop + _SIDE, len(self.tested)))
            before = np.append(before, after)
        what = nature_of(found, self._significant, self._activity, before, inside)
        size = size_of(found.view, gap(found.view.squares, before, inside))
        if found.stop is None:
            start = self._position(found)
            return Finding(start, start, SHIFT, what, size, found.p_value)
        start, end = self.tested[[found.start, found.stop - 1]].tolist()
        return Finding(start, end, SHOCK, what, size, found.p_value)

    def _of_empty_windows(self) -> Iterator[Finding]:
        if self._edges.all() or not len(self.tested):
            return
        view = edge_view(self._edges[self.tested])
        size = size_of(view, np.log(2 * np.median(self._edges[self.tested]) + 1) ** 2)
        ends = {end: p_value for silence in self.silences for end, p_value in silence.items()}
        if len(self.silences) < _RECURRING:
            for end, p_value in ends.items():
                yield Finding(end, end, SHIFT, "volume", size, p_value)
        if not self.silences and not self.overlap:
            for start, stop, p_value in outages(self._edges):
                if p_value <= self.alpha:
                    yield Finding(start, stop - 1, SHOCK, "volume", size, p_value)

    def _trends(self) -> list[Finding]:
        trend = strongest_trend(self.search.views)
        if trend is None:
            return []
        p_value, view = trend
        windows = np.arange(len(self.tested))
        size = size_of(view, gap(view.squares, windows[:_SIDE], windows[-_SIDE:]))
        first, last = self.compared[[0, -1]].tolist()
        return [Finding(first, last, TREND, view.what, size, p_value)]

    def _position(self, found: Found) -> int:
        """Where the regime starts that follows a cut between two tested windows."""
        if not self.overlap:
            return int(self.tested[found.start])
        by_name: dict[str, View] = {view.name: view for view in self._sliding_views}
        squares = by_name.get(found.view.name, self._sliding_views[0]).squares
        earlier, later = np.searchsorted(
            self.compared, self.tested[found.start - 1 : found.start + 1]
        )
        reach = 2 * (self.overlap + 1)
        near = np.arange(max(earlier - reach, 0), min(later + reach, len(self.compared)))
        cuts = range(earlier + 1, later + 1)
        halfway = min(cuts, key=lambda cut: scatter_beside(squares, near, cut))
        # That window is half new, so the change came half a window after its start.
        return int(self.compared[min(halfway + self.overlap // 2, len(self.compared) - 1)])


def _by_strength(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda each: (each.p_value, -each.size))
