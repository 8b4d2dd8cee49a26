"""Times that come one by one: as attributes, or as the keys of a dict."""

import datetime
import numbers
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs
from rpbench.io.options import Options
from rpbench.io.time.names import times_in_names
from rpbench.io.time.stamps import INSTANT, parse_dates
from rpbench.io.time.zones import settle_zone

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_UNBOUNDED = re.compile(r"|[+-]?inf(inity)?|nan|nat|<na>|none", re.I)


def as_times(name: str, values: Sequence[Any], dayfirst: bool | None = None) -> Array:
    """Numbers as floats, and dates as instants. A missing or infinite time is NaN or NaT.

    >>> as_times("x", ["3", None, 4.5]).tolist()
    [3.0, nan, 4.5]
    """
    texts = np.array([str(value).strip() for value in values], dtype=object)
    codes, words = pd.factorize(texts)
    given = np.array([not _UNBOUNDED.fullmatch(word) for word in words], dtype=bool)
    if all(map(_NUMBER.fullmatch, words[given])):
        times = np.full(len(words), np.nan)
        times[given] = words[given].astype(np.float64)
        times[np.isinf(times)] = np.nan
    else:
        times = np.full(len(words), np.datetime64("NaT", "us"), dtype=INSTANT)
        times[given] = parse_dates(
            words[given].tolist(), dayfirst, lambda _, cause: InputError(f"{name}: {cause}")
        )
    return times[codes]


def set_times(arcs: Arcs, values: Sequence[Any], options: Options, with_ends: bool = False) -> None:
    """Give the rows their times and their zone. If `with_ends`, the second half are the ends."""
    times = as_times(arcs.name, values, options.dayfirst)
    times, arcs.zone = settle_zone(arcs.name, times, values, options.tz)
    arcs.times, arcs.ends = np.split(times, 2) if with_ends else (times, None)


def times_of_keys(keys: Sequence[Any]) -> pd.Index | None:
    """The times that the keys of a dict stand for. None if they are mere names."""
    if all(isinstance(key, numbers.Real) for key in keys):
        return pd.Index(keys, name="time")
    keys = [key.start_time if isinstance(key, pd.Period) else key for key in keys]
    if not all(isinstance(key, str | datetime.date | np.datetime64) for key in keys):
        comparable = all(isinstance(key, datetime.timedelta | datetime.time) for key in keys)
        return pd.Index(keys, name="time") if comparable else None
    try:
        times = pd.Index(as_times("", keys), name="time")
    except InputError:
        # Such as "week 9" and "week 10"; but in "run 2" and "control 1" the number is no time.
        alike = len({re.sub(r"\d+", "#", str(key)) for key in keys}) == 1
        with suppress(InputError):  # where the names leave the order open, the dict has its own
            return times_in_names([str(key) for key in keys]) if alike else None
        return None
    return times if times.is_unique and not times.hasnans else None
