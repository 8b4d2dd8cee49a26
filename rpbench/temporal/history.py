"""What happened in a series, with its empty, partial and overlapping windows allowed for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.graph.sequence import GraphSequence, partial_windows
from rpbench.temporal.search.change_type import change_type, size_of
from rpbench.temporal.search.findings import SHIFT, SHOCK, SIDE, TREND, Found, Search, sides
from rpbench.temporal.search.gradual_shifts import with_gradual_shifts
from rpbench.temporal.search.silences import find_silences, moved_into, outages
from rpbench.temporal.search.strongest import strongest_cut
from rpbench.temporal.views import View, edge_view, views_of
from rpbench.temporal.views.activity import Activity
from rpbench.temporal.views.geometry import best_cut, gap, scaled_squares

__all__ = ["SHIFT", "SHOCK", "TREND", "Finding", "History"]

_RECURRING = 3  # silences, from which they are the series' rhythm and no events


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
        The significant shifts, shocks and trends among those.
    is_restless
        Whether it also has gradual shifts, which do not stand out from each other.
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
        self.search = Search(self.views, self.tested // (self.overlap + 1), alpha)
        self._sliding_views = []
        if self.overlap:
            self._sliding_views = views_of(
                metrics, among(self.compared), activity.take(self.compared)
            )

        sharp = [each for each in self.search.found if not self._is_late_start(each)]
        smooth = [view for view in self.views if view.is_smooth]
        may_be_restless = smooth and not self.search.period
        self.found = with_gradual_shifts(sharp, smooth[0], alpha) if may_be_restless else sharp
        self.is_restless = self.found != sharp

    def findings(self, count: int | None = None) -> list[Finding]:
        """The significant ones, strongest first; or `count` of them, if there are as many."""
        findings = _by_strength([*self._changes(), *self._of_empty_windows()])
        if count is not None and count > len(findings):
            more = self.search.further(count, self.found)
            findings += [self._finding(each) for each in more if not self._is_late_start(each)]
        distinct: dict[tuple[int, str], Finding] = {}
        for each in sorted(findings, key=lambda each: each.p_value):
            distinct.setdefault((each.start, each.kind), each)
        return list(distinct.values())[:count]

    def shifts(self) -> dict[int, float]:
        """The significant ones between windows with edges, strongest first, with their p-values."""
        changes = _by_strength(self._changes())
        return {each.start: each.p_value for each in changes if each.kind == SHIFT}

    def further_shifts(self, count: int) -> Iterator[tuple[int, float]]:
        """About so many that are not significant, strongest first."""
        for each in self.search.further(count, self.found, only_shifts=True):
            yield self._position(each.start, each.view), each.p_value

    def best_division(self) -> Iterator[tuple[int, float]]:
        """The one place that best divides before from after, if anything differs."""
        if len(self.tested) < 2 or not self.views:
            return
        squares = scaled_squares(self._matrices)
        cut = strongest_cut(squares) if len(squares) else len(self.tested) // 2
        shifts = [each for each in self.found if each.kind == SHIFT]
        if shifts and all(abs(each.start - cut) > 1 for each in shifts):
            view = shifts[0].view
            if not view.is_smooth:  # it saw what the metrics do not
                cut = strongest_cut(np.array([*squares, view.squares / view.squares.mean()]))
        if any(view.what == "direction" for view in self.views):
            for strongest in (shifts or self.search.further(1, [], only_shifts=True))[:1]:
                if strongest.view.what == "direction":  # which the other views would drown
                    cut = strongest.start
        near = [each.p_value for each in shifts if abs(each.start - cut) <= 1]
        yield self._position(cut, self.views[0]), min(near or [self.search.shift_p_value(cut)])

    def _is_late_start(self, found: Found) -> bool:
        """A first window with less in it than the next was most likely recorded only in part."""
        volumes = self._activity.volumes
        return found[:3] == (SHOCK, 0, 1) and bool(volumes[0] < 0.9 * volumes[1])

    def _changes(self) -> list[Finding]:
        findings = list(map(self._finding, self.found))
        for k, each in enumerate(findings):
            if each.kind == SHIFT:
                start = moved_into(self.silences, each.start, self._volumes)
                findings[k] = each._replace(start=start, end=start)
        return findings

    def _finding(self, found: Found) -> Finding:
        kind, start, stop = found[:3]
        windows = np.arange(len(self.tested))
        is_usual = np.ones(len(windows), dtype=bool)
        for shock in self.found:
            is_usual[shock.start : shock.stop] &= shock.kind != SHOCK
        before, after = sides(is_usual, start, stop)
        inside = windows[start:stop]
        if kind == SHIFT:
            inside = after
            first = last = self._position(start, found.view)
        elif kind == SHOCK:
            before = np.append(before, after)
            first, last = self.tested[[start, stop - 1]].tolist()
        else:
            side = min(SIDE, len(inside) // 2)
            before, inside = inside[:side], inside[-side:]
            first = int(self.tested[start] if start else self.compared[0])
            last = int(self.tested[stop - 1] if stop < len(windows) else self.compared[-1])
        what = change_type(found, self._activity, before, inside)
        size = size_of(found.view, gap(found.view.squares, before, inside))
        return Finding(first, last, kind, what, size, found.p_value)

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

    def _position(self, cut: int, view: View) -> int:
        """Where the regime starts that follows a cut between two tested windows."""
        if not self.overlap:
            return int(self.tested[cut])
        by_name: dict[str, View] = {each.name: each for each in self._sliding_views}
        squares = by_name.get(view.name, self._sliding_views[0]).squares
        earlier, later = np.searchsorted(self.compared, self.tested[cut - 1 : cut + 1])
        reach = 2 * (self.overlap + 1)
        near = np.arange(max(earlier - reach, 0), min(later + reach, len(self.compared)))
        halfway = best_cut(squares, near, range(earlier + 1, later + 1))
        # That window is half new, so the change came half a window after its start.
        return int(self.compared[min(halfway + self.overlap // 2, len(self.compared) - 1)])


def _by_strength(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda each: (each.p_value, -each.size))
