"""The search for shifts and shocks among windows that are neither empty nor overlapping."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.patterns import SHIFTS, SHOCKS, Pattern
from rpbench.temporal.search.scan import Scan, Scores
from rpbench.temporal.search.short_series import best_split
from rpbench.temporal.views import View
from rpbench.temporal.views.geometry import gap, scatter, scatter_beside
from rpbench.temporal.views.rhythm import find_period, without_rhythm

SHORTEST = 2  # windows in a regime
_LONGEST_SHOCK = 3  # windows
_BEYOND_NOISE = 1.15  # times what their own scatter explains, by which the sides of a shift differ
_SIDE = 4  # windows on each side, at least, that tell a shock from a shift


class Candidate(NamedTuple):
    """A place, seen by one pattern in one view. Its p-value allows for all that were tried."""

    p_value: float
    start: int
    pattern: Pattern
    view: View
    is_placed: bool = False  # it is known to be a shift, and to start just there


class Found(NamedTuple):
    """A shift at `start`; or a shock from there up to, but without, `stop`."""

    start: int
    stop: int | None
    p_value: float
    view: View


class Search:
    """Every place of a series, judged in every view.

    Attributes
    ----------
    period
        That of the series' rhythm, or None.
    views
        Those that were given, less the rhythm.
    """

    def __init__(self, views: Sequence[View], positions: Array) -> None:
        self._length = len(positions)
        self.views = list(views)
        self.period = find_period([view.squares for view in views if view.sees_shocks], positions)
        self._phases = None
        if self.period:
            calm = without_rhythm([view.squares for view in views], positions, self.period)
            self.views = [replace(view, squares=x) for view, x in zip(views, calm, strict=True)]
            self._phases = positions % self.period

        self._scores = self._scored(SHIFTS + SHOCKS, [])
        self._tests = sum(len(each.starts) / pattern.memory for _, pattern, each in self._scores)
        self._split = None if self.period else best_split(self.views)

    def significant(self, alpha: float) -> list[Found]:
        """A large shift makes a smaller one look usual, so the regimes get a second look."""
        found = list(self.findings(alpha))
        if cuts := sorted(each.start for each in found if each.stop is None):
            self._scores += self._scored(SHIFTS[1:], cuts)
            found += self.findings(alpha, found)
        return found

    def _scored(
        self, patterns: Sequence[Pattern], cuts: list[int]
    ) -> list[tuple[View, Pattern, Scores]]:
        regimes = np.searchsorted(cuts, np.arange(self._length), "right")
        scans = [(view, Scan(view, regimes, self._phases)) for view in self.views]
        return [
            (view, pattern, scan.scores(pattern))
            for view, scan in scans
            for pattern in patterns
            if pattern.width >= view.fewest and (view.sees_shocks or not pattern.after)
        ]

    def candidates(self, alpha: float) -> list[Candidate]:
        """Those with a p-value up to `alpha`, strongest first."""
        rows: list[tuple[float, float, int, Candidate]] = []
        for view, pattern, (starts, ratios, p_values) in self._scores:
            corrected = p_values * self._tests
            for k in np.flatnonzero(corrected.clip(max=1.0) <= alpha):
                candidate = Candidate(min(float(corrected[k]), 1.0), int(starts[k]), pattern, view)
                rows.append((corrected[k], -ratios[k], len(rows), candidate))
        if self._split:
            start, p_value, view = self._split
            p_value *= 2  # the scan has a claim on alpha too
            if min(p_value, 1.0) <= alpha:
                halves = Pattern(start, self._length - start)
                rows.append(
                    (p_value, 0.0, -1, Candidate(min(p_value, 1.0), start, halves, view, True))
                )
        return [row[-1] for row in sorted(rows)]

    def findings(self, alpha: float, known: Sequence[Found] = ()) -> Iterator[Found]:
        """Strongest first. A candidate that a stronger or a `known` one explains is passed over."""
        found = list(known)
        for p_value, start, pattern, view, is_placed in self.candidates(alpha):
            first = start - pattern.before
            if any(_lies_within(each, first, first + pattern.length) for each in found):
                continue
            cuts = [each.start for each in found if each.stop is None]
            low = max((cut for cut in cuts if cut <= start), default=0)
            high = min((cut for cut in cuts if cut > start), default=self._length)
            extent = (start, None) if is_placed else _extent(view, start, pattern, low, high)
            new = Found(*extent, p_value, view)
            if not any(_adjoin(new, each) for each in found):
                found.append(new)
                yield new


def _lies_within(found: Found, first: int, stop: int) -> bool:
    if found.stop is None:
        return first < found.start < stop
    return first < found.stop and found.start < stop


def _adjoin(first: Found, second: Found) -> bool:
    """Whether they are parts of one event."""
    return first.start <= (second.stop or second.start) and second.start <= (
        first.stop or first.start
    )


def _extent(view: View, at: int, pattern: Pattern, low: int, high: int) -> tuple[int, int | None]:
    """The shift or shock that best explains the windows around a place, from `low` to `high`."""
    squares = view.squares
    side = max(pattern.before, _SIDE)
    end = at + pattern.width if pattern.after else at
    near = np.arange(max(at - side, low), min(end + side, high))
    reach = pattern.width // 2
    unexplained: dict[tuple[int, int | None], float] = {}
    for cut in (at, end) if pattern.after else range(at - reach, at + reach + 1):
        extent: tuple[int, int | None] = (cut, None)
        if cut - low < SHORTEST:
            extent = (low, cut)
        elif high - cut < SHORTEST:
            extent = (cut, high)
        unexplained[extent] = scatter_beside(squares, near, cut)
        for width in range(1, _LONGEST_SHOCK + 1):
            for start in (cut, cut - width):
                if near[0] < start and start + width <= near[-1]:
                    inside = (start <= near) & (near < start + width)
                    parts = scatter(squares, near[inside]) + scatter(squares, near[~inside])
                    unexplained[start, start + width] = parts
    best_first = sorted(unexplained, key=unexplained.__getitem__)
    cut, stop = best_first[0]
    if stop is None and not _lasts(view, cut, low, high):
        return next((extent for extent in best_first if extent[1] is not None), best_first[0])
    return cut, stop


def _lasts(view: View, cut: int, low: int, high: int) -> bool:
    """Whether the two sides still differ further out, and not through a few odd windows alone."""
    before = np.arange(max(cut - 2 * _SIDE, low), cut)
    after = np.arange(cut, min(cut + 2 * _SIDE, high))
    apart = gap(view.squares, before, after)
    noise = sum(
        scatter(view.squares, side) / len(side) / (len(side) - 1) for side in (before, after)
    )
    return apart > max(view.least, _BEYOND_NOISE * noise)
