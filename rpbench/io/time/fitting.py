"""Picking a window that fits the times in the data."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs
from rpbench.io.options import MAX_WINDOWS
from rpbench.io.time.cutting import check_has_times
from rpbench.io.time.stamps import are_month_numbers
from rpbench.io.time.windows import Window, are_day_numbers

USUAL_WINDOW = "1W"

_SHORT = ("1ms", "10ms", "100ms", "1s", "10s", "1min", "5min", "10min", "30min", "1h", "3h", "6h")
_LONG = ("1D", "1W", "1M", "1Q", "1Y", "5Y", "10Y", "50Y")
_CADENCES = ("10Y", "5Y", "4Y", "2Y", "1Y", "6M", "1Q", "1M", "2W", "1W")
_MOST_BATCHES = 2000  # windows that a cadence may give
_FEWEST_BATCHES = 3  # that show one
_PAUSE = 0.75  # of a window without any row, which parts two batches
_IRREGULAR = 0.1  # the share of the windows that may hold more or less than one batch
_FEWEST_PRESENT = 0.6  # the share of the windows whose batch is not missing
_MOST_FILLED = 120  # windows that hold rows
_MOST_WINDOWS = 600  # empty ones included, that a fitting window may give
_FEWEST_FILLED = 4  # windows that make a series
_ENOUGH_ROWS = 20  # in the middle one of the windows that hold any
_MANY_ROWS = 5000  # enough to fill windows shorter than a week
_MOST_STEPS = 500  # distinct numbers that may each be a step of their own
_SAMPLE = 200_000  # times that a window is tried on


class _Fill(NamedTuple):
    """How the bulk of the rows spreads over the windows of one size."""

    window: Any
    windows: int
    filled: int
    rows: float  # the median over the filled windows

    @property
    def is_mostly_empty(self) -> bool:
        return self.filled < 0.25 * self.windows


def fitting_window(arcs: Arcs, start: Any = None, end: Any = None, dayfirst: Any = None) -> Any:
    """The shortest round window that gives up to about a hundred graphs, each with enough rows.

    Data that comes once a week, a month, a quarter or a year gets a graph each time.
    Returns text such as "10min"; or a number, where the times are years or steps.
    """
    times = _Times(arcs, start, end, dayfirst)
    return times.cadence() or _fitting(times).window


def default_window(arcs: Arcs, start: Any = None, end: Any = None, dayfirst: Any = None) -> Any:
    """The data's own cadence; or a week where that gives a usable series; or the fitting window."""
    times = _Times(arcs, start, end, dayfirst)
    if cadence := times.cadence():
        return cadence
    fitting = _fitting(times)
    if not times.are_instants:
        return fitting.window
    weekly = times.fill(USUAL_WINDOW)
    if weekly is None or weekly.windows < 2 or weekly.windows > MAX_WINDOWS:
        return fitting.window
    too_few = weekly.windows < _FEWEST_FILLED and len(arcs.u) >= _MANY_ROWS
    too_empty = weekly.is_mostly_empty and fitting.filled >= _FEWEST_FILLED
    return fitting.window if too_few or too_empty else USUAL_WINDOW


class _Times:
    """A sample of the times between start and end."""

    def __init__(self, arcs: Arcs, start: Any, end: Any, dayfirst: bool | None) -> None:
        times = check_has_times(arcs)
        times = times[~np.isnan(times)]
        self._arcs = arcs
        self._start = start
        self._end = end
        self._dayfirst = dayfirst
        self._every = len(times) // _SAMPLE + 1
        self.values = np.sort(times[:: self._every])
        dated = times.dtype.kind == "M"
        self.are_days = not dated and (arcs.serial or are_day_numbers(times))
        self.are_months = not dated and are_month_numbers(times)
        self.are_instants = (
            dated or self.are_days or self.are_months or _are_clock_times(self.values)
        )

    def ladder(self) -> Sequence[Any]:
        """The windows to try, shortest first."""
        if not self.are_instants:
            return _numeric_ladder(self.values)
        if self.are_months:
            return _LONG[_LONG.index("1M") :]
        if self.are_days and not self._arcs.serial:  # a shorter window takes them as seconds
            return _LONG
        return _SHORT + _LONG

    def cadence(self) -> str | None:
        """The window of data that comes in one batch per window, such as monthly figures."""
        if not self.are_instants or self._arcs.ends is not None:
            return None
        for window in _CADENCES:
            fill = self.fill(window)
            if fill is None or fill.filled < _FEWEST_BATCHES or fill.windows > _MOST_BATCHES:
                continue
            size = Window.parse(window)
            gaps = np.diff(_without_strays(self._within_limits(size))) / np.timedelta64(1, "us")
            batches = 1 + np.count_nonzero(gaps > _PAUSE * size.usual_size)
            is_one_each = abs(batches - fill.filled) <= _IRREGULAR * fill.filled
            if is_one_each and fill.filled >= _FEWEST_PRESENT * fill.windows:
                return window
        return None

    def fill(self, window: Any) -> _Fill | None:
        """None if the window cannot cut these times."""
        size = Window.parse(window)
        try:
            times = self._within_limits(size)
            index, _ = size.cut("", _without_strays(times))
        except InputError:
            return None
        counts = np.bincount(index)
        filled = counts[counts > 0]
        if self._arcs.ends is not None:  # spells fill the windows between their two times too
            return _Fill(window, len(counts), len(counts), self._spells_per_window(len(counts)))
        return _Fill(window, len(counts), len(filled), float(np.median(filled)) * self._every)

    def _spells_per_window(self, windows: int) -> float:
        arcs = self._arcs
        assert arcs.times is not None and arcs.ends is not None
        span = self.values[-1] - self.values[0]
        shares = (arcs.ends - arcs.times) / span if span else np.ones(len(arcs.u))
        return float(np.clip(np.nan_to_num(shares, nan=0.5) + 1 / windows, 0, 1).sum())

    def _within_limits(self, size: Window) -> Array:
        times = size.times("", self.values, self.are_days)
        clipped = times
        if self._start is not None:
            clipped = np.maximum(clipped, size.bound("start", self._start, self._dayfirst))
        if self._end is not None:
            end = size.bound("end", self._end, self._dayfirst)
            clipped = np.minimum(clipped, size.just_before(np.array([end])))
        if self._arcs.ends is not None:  # a spell may reach in from outside
            return clipped
        inside = clipped == times
        return times[inside] if inside.any() else times


def _are_clock_times(numbers: Array) -> bool:
    """Whether numbers are Unix times, dates as YYYYMMDD, or seconds; and not years or steps."""
    if np.abs(numbers).max() >= 1e7:
        return True
    span = np.ptp(numbers)
    distinct = len(np.unique(numbers))
    return bool(
        span >= 7 * 86_400 or (span >= 3600 and distinct > _MOST_STEPS and distinct < span / 2)
    )


def _without_strays(times: Array) -> Array:
    """Sorted times, less the few that lie further from the bulk than it is long."""
    low, high = times[len(times) // 20], times[-1 - len(times) // 20]
    span = high - low
    return times[(times >= low - span) & (times <= high + span)] if span else times


def _fitting(times: _Times) -> _Fill:
    fills = [fill for fill in map(times.fill, times.ladder()) if fill and fill.filled > 1]
    if not fills:
        return _Fill(USUAL_WINDOW if times.are_instants else 1, 1, 1, 0)
    if not times.are_instants and fills[0].windows <= _MOST_STEPS and not fills[0].is_mostly_empty:
        return fills[0]  # a graph per step or year
    # Of windows that tell the same rows apart, the longest leaves the fewest empty.
    fills = list({fill.filled: fill for fill in fills}.values())
    modest = [f for f in fills if f.filled <= _MOST_FILLED and f.windows <= _MOST_WINDOWS]
    several = [fill for fill in modest if fill.filled >= _FEWEST_FILLED]
    for fill in several:
        if fill.rows >= _ENOUGH_ROWS:
            return fill
    if several:
        return several[-1]
    return modest[0] if modest else fills[-1]


def _numeric_ladder(numbers: Array) -> list[float]:
    """The spacing of the numbers, and round multiples of it."""
    distinct = np.unique(numbers)
    if len(distinct) == 1:
        return [1]
    gaps = np.diff(distinct)
    span = float(distinct[-1] - distinct[0])
    if not (distinct % 1).any():
        spacing: float = int(np.gcd.reduce(gaps.astype(np.int64)))
    else:
        spacing = float(f"{max(gaps.min(), span * 1e-9):.6g}")
    lowest = int(np.floor(np.log10(spacing)))
    rounds = [float(f"{m}e{e}") for e in range(lowest, lowest + 11) for m in (1, 2, 5)]
    longer = [int(size) if size >= 1 else size for size in rounds if spacing < size <= span]
    return [spacing, *longer]
