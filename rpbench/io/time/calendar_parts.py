"""A date that is split over columns, such as a year, a month and a day."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.io.tables.cells import is_date, mostly
from rpbench.io.tables.numeric import numbers
from rpbench.io.tables.table import Table, as_text, text_column
from rpbench.io.time.stamps import INSTANT, read_times

_TITLES = {
    "year": "year|yr|yyyy",
    "month": "month|mon|mo",
    "day": "day|dayofmonth|dom|dd",
    "hour": "hour|hr|hh",
    "minute": "minute|min",
    "second": "second|sec",
    "yday": "dayofyear|doy|yday",
    "week": "week|wk|isoweek|weekofyear",
    "quarter": "quarter|qtr",
}
_RANGES = {
    "year": (1, 9999),
    "month": (1, 12),
    "day": (1, 31),
    "hour": (0, 24),
    "minute": (0, 59),
    "second": (0, 60),
    "yday": (1, 366),
    "week": (1, 53),
    "quarter": (1, 4),
}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY = np.timedelta64(1, "D")
_MONTH = np.timedelta64(1, "M")
_SECONDS = {"hour": 3600, "minute": 60, "second": 1}


def calendar_part(title: str) -> str | None:
    """The part of a date that a column's title names, if any."""
    letters = re.sub("[^a-z]", "", title.lower())
    return next((part for part, words in _TITLES.items() if re.fullmatch(words, letters)), None)


def join_parts(table: Table, columns: Sequence[int], dayfirst: bool | None) -> Array:
    """The instants in several columns: a date and a time of day, or a year and finer parts.

    The titles say which part is which. Without them the order is year, month, day, hour, minute
    and second.
    """
    if len(columns) == 2 and mostly(table.sample(columns[0])[:100], is_date):
        date, clock = (as_text(table.columns[column].array) for column in columns)
        joined = text_column(
            [f"{day} {time}".strip() for day, time in zip(date, clock, strict=True)]
        )
        return read_times(Table(table.name, [joined], None, table.place), 0, dayfirst)
    titled = [calendar_part(table.header[column]) if table.header else None for column in columns]
    order = titled if all(titled) else list(_TITLES)
    parts = {str(part): _part(table, c, str(part)) for part, c in zip(order, columns, strict=False)}
    if "year" not in parts:
        raise InputError(f"{table.name}: a date in several columns needs a year among them.")
    seconds = sum(parts[part] * size for part, size in _SECONDS.items() if part in parts)
    elapsed = np.rint(np.asarray(seconds) * 1e6).astype("timedelta64[us]")
    return _days(table, parts).astype(INSTANT) + elapsed


def _part(table: Table, column: int, part: str) -> Array:
    cells = table.columns[column]
    if part in ("month", "quarter"):  # these may be spelt "March" and "Q1"
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        words = [word.lower().removeprefix("q") for word in as_text(distinct.array)]
        words = [
            str(_MONTHS.index(word[:3]) + 1) if word[:3] in _MONTHS else word for word in words
        ]
        cells = text_column(words).iloc[codes]
    values = numbers(Table(table.name, [cells], None, table.place), 0, part)
    low, high = _RANGES[part]
    bad = ~((values >= low) & (values <= high))
    if bad.any():
        raise table.error(bad.argmax(), f"the {part} {values[bad.argmax()]:g} is out of range.")
    return values if part in _SECONDS else values.astype(np.int64)


def _days(table: Table, parts: dict[str, Array]) -> Array:
    year = parts["year"]
    year = year + np.select([year < 69, year < 100], [2000, 1900], 0)
    january = (year - 1970).astype("datetime64[Y]").astype("datetime64[M]")
    if "month" in parts:
        month = january + _MONTH * (parts["month"] - 1)
        days = month.astype("datetime64[D]") + _DAY * (parts.get("day", 1) - 1)
        if (beyond := days.astype("datetime64[M]") != month).any():
            row = beyond.argmax()
            raise table.error(row, f"{month[row]} has no day {parts['day'][row]}.")
        return days
    if "week" in parts:  # ISO weeks: the first is that of 4 January
        fourth = january.astype("datetime64[D]") + 3 * _DAY
        monday = fourth - (fourth.astype(np.int64) + 3) % 7 * _DAY
        return monday + 7 * _DAY * (parts["week"] - 1)
    month = january + 3 * _MONTH * (parts.get("quarter", 1) - 1)
    return month.astype("datetime64[D]") + _DAY * (parts.get("yday", 1) - 1)
