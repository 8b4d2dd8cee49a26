"""Cutting time into windows."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, TooLargeError, check_number, notice, warn
from rpbench.io.options import MAX_WINDOWS
from rpbench.io.time.stamps import INSTANT, numbers_as_instants, one_instant, serial_as_instants
from rpbench.io.time.zones import Zone, has_zone, is_unix_time

#: A number this close below a window's start, as a share of its size, is within it: 0.1 + 0.2.
SLACK = 1e-9
_DAY = 86_400_000_000  # in microseconds
_MONTH = 30.436875 * _DAY  # on average
_MICROSECONDS = {
    "ms": 1000,
    "s|sec|second": 1_000_000,
    "min|minute": 60_000_000,
    "h|hr|hour": 3_600_000_000,
    "d|day": _DAY,
    "w|week|w-mon": 7 * _DAY,
}
_MONTHS = {"mo|month": 1, "q|quarter": 3, "y|year": 12}


@dataclass(frozen=True)
class Window:
    """A length of time: the size of a window, or the step from one to the next."""

    size: float
    unit: str  # "number", "microsecond" or "month"
    in_weeks: bool = field(default=False, compare=False)  # it was written so, as 1W and not 7D

    @classmethod
    def parse(cls, window: Any, role: str = "window") -> "Window":
        """Read a length such as "10min", 5 or a timedelta."""
        if hasattr(window, "total_seconds"):
            window = f"{window.total_seconds():f}s"
        elif isinstance(window, float) and 0 < window < np.inf:
            return cls(window, "number")
        match = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)?\s*([A-Za-z-]*)\s*", str(window))
        if match and (match[1] or match[2]):
            count = check_number(role, float(match[1] or 1), strict=True)
            found = cls._with_unit(count, match[2]) if match[2] else cls(count, "number")
            if found:
                return found
        raise InputError(
            f"Cannot read the {role} {window!r}. Write 30s, 10min, 6h, 1D, 1W, 1M (a month), 1Q or "
            "1Y; or a plain number, for times that are numbers."
        )

    @classmethod
    def _with_unit(cls, count: float, written: str) -> "Window | None":
        unit = "month" if written in ("M", "MS", "ME") else written.lower()
        for kind, units in (("microsecond", _MICROSECONDS), ("month", _MONTHS)):
            for names, size in units.items():
                whole = kind == "microsecond" or (count * size).is_integer()
                if re.fullmatch(f"({names})s?", unit) and 1 <= count * size < 1e17 and whole:
                    return cls(round(count * size), kind, in_weeks=size == 7 * _DAY)
        return None

    def times(self, name: str, values: Array, serial: bool = False) -> Array:
        """The times in the kind that this window cuts: numbers or instants. NaN becomes NaT."""
        dated = values.dtype.kind == "M"
        if self.unit == "number" and dated:
            raise InputError(f"{name} holds dates, so the window needs a unit, as in 1D or 1W.")
        if self.unit == "number" or dated:
            return values
        if (missing := np.isnan(values)).any():
            instants = np.full(len(values), np.datetime64("NaT", "us"), dtype=INSTANT)
            instants[~missing] = self.times(name, values[~missing], serial)
            return instants
        if serial:
            return serial_as_instants(values)
        instants = numbers_as_instants(values, yearly=self.unit == "month")
        span = np.ptp(instants.view(np.int64))
        if np.abs(values).max() < 1e7 and span < (_DAY if self.unit == "month" else self.size):
            if self.usual_size >= _DAY and are_day_numbers(values):
                notice(f"{name}: the times are read as a spreadsheet's day numbers.")
                return serial_as_instants(values)
            raise InputError(
                f"{name}: the times run from {values.min():g} to {values.max():g}, which as "
                "seconds is less than one window. For years or step numbers give a numeric "
                "window, such as 1."
            )
        return instants

    def bound(
        self, name: str, value: Any, dayfirst: bool | None = None, zone: Zone | None = None
    ) -> Any:
        """A start or an end, in the same kind, and by the clocks of the zone."""
        if self.unit != "number":
            yearly = isinstance(value, str) or self.unit == "month"
            instant = one_instant(name, value, dayfirst, yearly)
            if zone is not None and (has_zone(value) or is_unix_time(value)):
                return zone.local(np.array([instant]))[0]
            return instant
        try:
            return check_number(name, float(value), -1e300)
        except (TypeError, ValueError):
            raise InputError(
                f"With a numeric window, {name} must be a number, not {value!r}."
            ) from None

    def cut(self, name: str, times: Array, start: Any = None) -> tuple[Array, pd.Index]:
        """The window of each time; and where each window starts, with one more for the end."""
        first = times.min()
        if self.unit == "number":
            origin = np.floor(first / self.size) * self.size if start is None else start
            index = np.floor((times - origin) / self.size + SLACK)
        else:
            kind = "datetime64[M]" if self.unit == "month" else INSTANT
            anchor = first if start is None else start
            origin = self._origin(int(anchor.astype(kind).astype(np.int64)), start)
            index = (times.astype(kind, copy=False).view(np.int64) - origin) // int(self.size)
        low, high = int(index.min()), int(index.max())
        check_window_count(name, high - low + 1, first, times.max(), "Widen the window")
        starts = origin + np.arange(low, high + 2) * self.size
        if self.unit != "number":
            starts = starts.astype(kind).astype(INSTANT)
        return (index - low).astype(np.int32), as_index(starts)

    def after(self, times: Array, count: Any = 1) -> Array:
        """The times `count` lengths later."""
        if self.unit == "number":
            return times + count * self.size
        if self.unit == "microsecond":
            return times + count * np.timedelta64(int(self.size), "us")
        month = times.astype("datetime64[M]")
        later = month + count * np.timedelta64(int(self.size), "M")
        # A month from 31 January ends with February.
        return np.minimum(later + (times - month), (later + np.timedelta64(1, "M")).astype(INSTANT))

    def just_before(self, times: Array) -> Array:
        """Times so little earlier that only one on a window's start changes its window."""
        if self.unit != "number":
            return times - np.timedelta64(1, "us")
        return np.minimum(times - 4 * SLACK * self.size, np.nextafter(times, -np.inf))

    @property
    def usual_size(self) -> float:
        """The size as a plain number or in microseconds, with months of average length."""
        return self.size * _MONTH if self.unit == "month" else self.size

    def _origin(self, first: int, start: Any) -> int:
        """Weeks start on a Monday, and so do 7D without a start. Months follow the calendar."""
        if self.unit == "month":
            period = next(months for months in (12, 3, 1) if self.size % months == 0)
            return first - first % period
        if self.size % (7 * _DAY) == 0 and (self.in_weeks or start is None):
            return first - (first + 3 * _DAY) % (7 * _DAY)  # 1970 began on a Thursday
        return first if start is not None else first - first % _DAY


def are_day_numbers(values: Array) -> bool:
    """Whether these are days from 1998 to 2036 as a spreadsheet counts them, within ten years."""
    low, high = np.nanmin(values), np.nanmax(values)
    return bool(low >= 36_000 and high <= 50_000 and high - low < 3600)


def sliding_starts(name: str, first: Any, last: Any, step: Window) -> Array:
    """Times a step apart, from `first` until one is at or after `last`."""
    span = last - first if step.unit == "number" else (last - first) / np.timedelta64(1, "us")
    count = math.ceil(span / step.usual_size) + 1
    check_window_count(name, count, first, last, "Lengthen the step")
    starts = step.after(np.array([first]), np.arange(count + 1))
    reached = last - SLACK * step.size if step.unit == "number" else last
    return starts[: np.searchsorted(starts, reached) + 1]


def as_index(times: Array) -> pd.Index:
    """Window starts for the user: whole numbers become integers."""
    if times.dtype.kind == "f" and np.abs(times).max() < 2**62 and not (times % 1).any():
        times = times.astype(np.int64)
    return pd.Index(times, name="time")


def check_window_count(name: str, count: int, first: Any, last: Any, way_out: str) -> None:
    if count > MAX_WINDOWS:
        raise TooLargeError(
            f"{name} runs from {shown(first)} to {shown(last)}: {count:,} windows, where the "
            f"limit is {MAX_WINDOWS:,}. {way_out}, or leave out stray times with start= and end= "
            "(--start, --end)."
        )


def point_out_strays(name: str, times: Array, index: Array, starts: pd.Index) -> None:
    """Warn of a few rows that lie far before or after all the others."""
    counts = np.bincount(index)
    filled = np.flatnonzero(counts)
    rows_up_to = np.cumsum(counts)
    total = rows_up_to[-1]
    for i in np.flatnonzero(np.diff(filled) > 20):
        left, right = filled[i], filled[i + 1]
        early = rows_up_to[left] <= total / 2
        strays = rows_up_to[left] if early else total - rows_up_to[left]
        other_windows = len(counts) - right if early else left + 1
        if strays > max(0.05, 1 / max(total, 5)) * total or right - left <= other_windows / 2:
            continue
        side = "before" if early else "after"
        option = "start" if early else "end"
        bound = starts[right] if early else starts[left + 1]
        example = times[np.argmax(index == (left if early else right))]
        warn(
            f"{name}: {strays:,} stray rows, such as {shown(example)}, lie {right - left - 1:,} "
            f"empty windows {side} the rest. To leave them out, pass {option}='{shown(bound)}' "
            f"(--{option})."
        )


def shown(time: Any) -> str:
    """A time as messages show it."""
    text = str(pd.Timestamp(time) if isinstance(time, np.datetime64) else time)
    return text.removesuffix(" 00:00:00")
