"""Time zones. Stamps are read as UTC, and cut into windows by the clocks of their own zone."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import notice
from rpbench.io.options import time_zone
from rpbench.io.time.stamps import INSTANT, with_numeric_zone

_TIME_OF_DAY = r"\d:\d\d(?::\d\d(?:[.,]\d+)?)?"
#: After a time of day: Z, UTC or GMT, or hours and minutes east of them. A year may follow.
_OFFSET = re.compile(
    rf"{_TIME_OF_DAY}(?: ?[AP]M)? ?(?:(Z|UTC|GMT)|([+-])(\d\d?):?(\d\d)?)(?: \d\d\d\d)?$",
    re.I,
)
_LARGEST_DATE = 2200_12_31  # written as one number
_SAMPLED = 2000  # stamps that are looked at before all are
_DAYLIGHT_SAVING = 60  # minutes, by which one place's clocks move at most
_CHANGES_A_YEAR = 2  # of those clocks


@dataclass(frozen=True)
class Zone:
    """A named zone; or just what stamps show: `minutes` east of UTC, which change at `changes`."""

    named: datetime.tzinfo | None = None
    changes: Any = ()
    minutes: Any = (0,)

    def local(self, instants: Array) -> Array:
        """What the clocks show at these times of UTC."""
        if self.named is not None:
            aware = pd.DatetimeIndex(instants).tz_localize("UTC").tz_convert(self.named)
            return aware.tz_localize(None).to_numpy(INSTANT)
        period = np.searchsorted(np.array(self.changes, INSTANT), instants, "right")
        return instants + np.array(self.minutes, "timedelta64[m]")[period]

    def utc(self, clock_times: Array) -> Array:
        """The reverse. Of an hour that the clocks repeat, it takes one."""
        guess = clock_times - (self.local(clock_times) - clock_times)
        return clock_times - (self.local(guess) - guess)

    def fixed_at(self, instant: Any) -> "Zone":
        """The zone whose clocks stay as they are at that time."""
        offset = self.local(np.array([instant], INSTANT))[0] - instant
        return Zone(minutes=(int(offset / np.timedelta64(1, "m")),))


def has_zone(stamp: Any) -> bool:
    return not np.isnan(_offset(stamp))


def is_unix_time(value: Any) -> bool:
    """Whether it is a number too large for a year, a date or a count from the start of a study."""
    try:
        return abs(float(value)) > _LARGEST_DATE
    except (TypeError, ValueError):
        return False


def settle_zone(
    name: str, times: Array, stamps: Sequence[Any] | pd.Series, tz: Any
) -> tuple[Array, Zone | None]:
    """The `times` of these `stamps`, and the zone in which to cut them; None for no zone.

    `tz` is the user's choice. Among stamps with a zone, one without is moved to UTC.
    """
    if times.dtype.kind != "M":
        return times, None
    stamps = stamps if isinstance(stamps, pd.Series) else pd.Series(stamps, dtype=object)
    chosen = None if tz is None else Zone(time_zone(tz))
    if stamps.dtype.kind == "M":
        own = getattr(stamps.dtype, "tz", None) or getattr(stamps.dt, "tz", None)
        return times, None if own is None else chosen or Zone(own)
    sampled = _offsets(stamps.iloc[:: len(stamps) // _SAMPLED + 1])
    if np.isnan(sampled).all():
        return times, None
    if not np.isnan(sampled).any() and (chosen or not sampled.any()):
        return times, chosen
    offsets = _offsets(stamps)
    zoned = ~np.isnan(offsets)
    zone = chosen or _shown_by(name, times[zoned], offsets[zoned])
    if zone is not None and not zoned.all():
        times = np.where(zoned, times, zone.utc(times))
    return times, zone


def _offsets(stamps: pd.Series) -> Array:
    """Each stamp's minutes east of UTC, or NaN. Stamps that end alike share the work."""
    tails = (
        stamps.astype(str).fillna("").str.replace(f"^.*?{_TIME_OF_DAY}", "0:00", n=1, regex=True)
    )
    codes, distinct = pd.factorize(tails)
    return np.array([_offset(each) for each in distinct], dtype=float)[codes]


def _offset(stamp: Any) -> float:
    match = _OFFSET.search(with_numeric_zone(str(stamp).strip()))
    if match is None:
        return np.nan
    if match[1]:
        return 0.0
    return (60 * int(match[3]) + int(match[4] or 0)) * (-1 if match[2] == "-" else 1)


def _shown_by(name: str, times: Array, offsets: Array) -> Zone | None:
    """The one zone that these offsets fit, if there is one."""
    order = np.argsort(times, kind="stable")
    times = times[order]
    offsets = offsets[order]
    changes = np.flatnonzero(np.diff(offsets)) + 1
    years = (times[-1] - times[0]) / np.timedelta64(365, "D")
    if np.ptp(offsets) > _DAYLIGHT_SAVING or len(changes) > _CHANGES_A_YEAR * (years + 1):
        notice(
            f"{name}: the times come from several zones, so the windows are those of UTC. "
            "tz= (--tz) names another zone."
        )
        return None
    return Zone(changes=times[changes], minutes=offsets[np.append(0, changes)].astype(int))
