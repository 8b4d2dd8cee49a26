"""Times, labels and counts as a reader wants them."""

from collections.abc import Iterable
from string import ascii_uppercase
from typing import Any

import pandas as pd


def state_name(state: int) -> str:
    """A letter, as the regimes' numbers would be taken for their order.

    >>> [state_name(state) for state in (0, 25, 26)]
    ['A', 'Z', 'A2']
    """
    lap, letter = divmod(state, len(ascii_uppercase))
    return ascii_uppercase[letter] + (str(lap + 1) if lap else "")


class WindowNames:
    """The windows of a series by their starts, which all have the same precision.

    >>> names = WindowNames(pd.date_range("2024-03-09", periods=30, freq="h"))
    >>> names.between(*names.times[[0, 2]])
    '2024-03-09 00:00 to 02:00'
    >>> names.of_windows([0, 1, 3, 24])
    '4 of the 25 windows from 2024-03-09 00:00 to 2024-03-10 00:00'
    """

    def __init__(self, times: pd.Index) -> None:
        self.times = times
        self._precision = None  # of the time of day, if any window starts within a day
        if isinstance(times, pd.DatetimeIndex) and not times.is_normalized:
            units = {"minutes": "min", "seconds": "s", "milliseconds": "ms", "microseconds": "us"}
            whole = (x for x in units if times.floor(units[x]).equals(times))
            self._precision = next(whole, "nanoseconds")

    def of(self, time: Any) -> str:
        if not isinstance(time, pd.Timestamp):
            return f"{time:.12g}" if isinstance(time, float) else str(time)
        return time.isoformat(" ", self._precision) if self._precision else str(time.date())

    def in_order(self, times: Iterable[Any]) -> list[str]:
        """A date that the time before had is left out."""
        texts = [self.of(time).rpartition(" ") for time in sorted(times)]
        dates = [None, *(date for date, _, _ in texts)]
        return [
            rest if date == previous else date + space + rest
            for (date, space, rest), previous in zip(texts, dates, strict=False)
        ]

    def between(self, first: Any, last: Any) -> str:
        return " to ".join(self.in_order({first, last}))

    def of_windows(self, positions: Any) -> str:
        """A stretch, of which some windows may be left out."""
        first, last = self.times[[positions[0], positions[-1]]].tolist()
        if len(positions) == 1:
            return f"the window of {self.of(first)}"
        length = positions[-1] - positions[0] + 1
        some = f"{len(positions):,} of " if len(positions) < length else ""
        return f"{some}the {length:,} windows from {self.between(first, last)}"


def shortened(label: Any, most: int = 24) -> str:
    """A label on one line, cut in the middle: both its ends may tell it from others.

    >>> shortened("department-of-redundancy-17@example.org", 20)
    'department-of…le.org'
    """
    text = " ".join(str(label).split())
    tail = most // 3
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"


def vertex_count(count: int) -> str:
    return "1 vertex" if count == 1 else f"{count:,} vertices"


def percent(share: float) -> str:
    """Only the whole is 100%, and only nothing is 0%.

    >>> [percent(share) for share in (0, 1e-7, 0.004, 0.5, 0.9971, 0.99999, 1)]
    ['0%', 'under 0.1%', '0.4%', '50%', '99.7%', 'over 99.9%', '100%']
    """
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.995 <= share < 1 - 1e-9:
        return f"{share:.1%}" if share < 0.9995 else "over 99.9%"
    return f"{share:.0%}" if share >= 0.095 else f"{100 * share:.2g}%"
