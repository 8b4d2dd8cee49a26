"""Times as people write them. All become UTC, to the microsecond."""

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.io.tables.cells import CLOCK, DATE_LIKE, mostly
from rpbench.io.tables.numeric import numbers
from rpbench.io.tables.table import Table, arrow_text, as_text

INSTANT = "datetime64[us]"
_NUMERIC_DATE = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?!\d),?(.*)")
_MONTH_AND_YEAR = re.compile(r"([A-Za-z]{3,9})\.?(?:[-/]?| ?['’]| (?=[4-9]))(\d\d)")
_NUMBERED_MONTH = re.compile(r"(\d\d?)[-/](\d{4})|(\d{4})[Mm](\d\d?)")  # 01/1984, 1984M01
_PLAIN_NUMBER = re.compile(r"[+-]?\d+([.,]\d*)?([eE][+-]?\d+)?")
_SERIAL_DAYS = (10_000, 80_000)  # a spreadsheet's numbers for 1927 and 2119
_SERIAL_EPOCH = np.datetime64("1899-12-30", "us")
_ZONES = {
    "EST": -5,
    "EDT": -4,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
    "CET": 1,
    "CEST": 2,
}


def read_times(
    table: Table, column: int, dayfirst: bool | None, decimal: str | None = None
) -> Array:
    """A column as instants or, if it holds plain numbers, as those."""
    cells = table.columns[column]
    if cells.dtype.kind == "M":
        times = pd.to_datetime(cells, utc=True).dt.tz_localize(None).to_numpy(INSTANT)
    elif cells.dtype.kind == "m":
        times = cells.dt.total_seconds().to_numpy(float, na_value=np.nan)
    elif mostly(table.sample(column)[::10], _PLAIN_NUMBER.fullmatch):
        times = numbers(table, column, "time", decimal)
    else:
        times = _spelt_times(table, column, dayfirst)
    if not np.isfinite(times).all():
        raise table.error(np.argmin(np.isfinite(times)), "the time is missing.")
    return times


def _spelt_times(table: Table, column: int, dayfirst: bool | None) -> Array:
    cells = table.columns[column]
    if (text := arrow_text(cells)) is not None:
        for zone in (None, "UTC"):
            with suppress(pa.ArrowInvalid):
                return pc.cast(text, pa.timestamp("us", zone)).to_numpy()
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)

    def error(i: int, cause: str) -> InputError:
        return table.error(np.argmax(codes == i), cause)

    return parse_dates([word.strip() for word in as_text(distinct.array)], dayfirst, error)[codes]


def parse_dates(
    words: list[str], dayfirst: bool | None, error: Callable[[int, str], InputError]
) -> Array:
    """Dates in any common spelling. `error` makes the exception for a word's index and a cause."""
    words = _with_whole_years(words)
    matches = enumerate(map(_NUMERIC_DATE.fullmatch, words))
    dated = {i: match for i, match in matches if match}
    if dated and dayfirst is None:
        dayfirst = _day_comes_first(dated, error)
    standard = [_standard(word, dated.get(i), dayfirst) for i, word in enumerate(words)]
    times = _convert(standard, "ISO8601")
    # What is left must hold a year, or the parser would supply today's.
    left = [i for i in np.flatnonzero(np.isnat(times)) if _is_whole_date(standard[i])]
    times[left] = _convert([standard[i] for i in left], "mixed")
    if np.isnat(times).any():
        i = int(np.isnat(times).argmax())
        cause = f"the time {words[i]!r} is not a date." if words[i] else "the time is missing."
        if words[i].startswith(("[", "<[")):
            cause += " Gephi's intervals are not supported in a table: export the graph as GEXF."
        raise error(i, cause)
    return times


def _with_whole_years(words: list[str]) -> list[str]:
    """A spreadsheet's months, such as Jan-84, whose years run from 1930 to 2029.

    Jan-01, Jan-02 and Jan-03 may be days, and are left as they are.
    """
    if not any(map(_MONTH_AND_YEAR.fullmatch, words[:10])):
        return words
    matches = {word: match for word in words if (match := _MONTH_AND_YEAR.fullmatch(word))}
    months = {match[1] for match in matches.values()}
    years = {int(match[2]) for match in matches.values()}
    if max(years) <= 31 and len(years) > len(months):
        return words
    spelt = {w: f"1 {m[1]} {19 if m[2] >= '30' else 20}{m[2]}" for w, m in matches.items()}
    return [spelt.get(word, word) for word in words]


def _day_comes_first(
    dated: dict[int, re.Match[str]], error: Callable[[int, str], InputError]
) -> bool:
    days = [i for i, match in dated.items() if int(match[1]) > 12]
    months = [i for i, match in dated.items() if int(match[3]) > 12]
    if days and months:
        odd, usual = sorted([months, days], key=len)
        raise error(
            odd[0],
            f"{dated[odd[0]][0]!r} has day and month in another order than {dated[usual[0]][0]!r}.",
        )
    unsettled = [i for i, match in dated.items() if int(match[1]) != int(match[3])]
    if unsettled and not days and not months:
        raise error(
            unsettled[0],
            f"the date {dated[unsettled[0]][0]!r} is ambiguous: no row shows whether the day or "
            "the month comes first. Pass dayfirst=True or False (--dayfirst, --monthfirst).",
        )
    return bool(days)


def _standard(word: str, dated: re.Match[str] | None, dayfirst: bool | None) -> str:
    """Rewrite a date so that its order and its zone are beyond doubt."""
    if dated:
        day, month = (dated[1], dated[3]) if dayfirst else (dated[3], dated[1])
        year = int(dated[4])
        if len(dated[4]) == 2:
            year += 1900 if year > 68 else 2000
        word = f"{year:04}-{month:0>2}-{day:0>2}{dated[5]}"
        return _standard(word, None, None) if int(month) <= 12 else ""
    if parts := _NUMBERED_MONTH.fullmatch(word):
        return f"{parts[2] or parts[3]}-{parts[1] or parts[4]:0>2}-01"
    if CLOCK.fullmatch(word):
        return f"1970-01-01 {word}"
    if not word[:1].isdecimal() and not DATE_LIKE.search(word):
        return ""  # such as "now"
    return with_numeric_zone(word)


def with_numeric_zone(word: str) -> str:
    """A stamp whose zone, if it has one, is spelt as its offset from UTC."""
    word = re.sub(r" ?\([^)]*\)$", "", word)
    word = re.sub(r"(GMT|UTC)(?=[+-]\d)", "", word)  # which some parsers take with the other sign
    return re.sub("|".join(rf"\b{z}\b" for z in _ZONES), lambda z: f"{_ZONES[z[0]]:+03}:00", word)


def _is_whole_date(word: str) -> bool:
    date = re.sub(r"\d\d?:\d\d.*?(?= \d{4}$|$)", "", word)
    return bool(DATE_LIKE.search(date) and re.search(r"\d{4}|\d\D+\d", date))


def _convert(words: list[str], form: str) -> Array:
    with warnings.catch_warnings():
        warnings.filterwarnings("error", message=".*un-recognized timezone")
        times = pd.to_datetime(
            pd.Series(words, dtype=object), format=form, utc=True, errors="coerce"
        )
    return times.dt.tz_localize(None).to_numpy(INSTANT, copy=True)


def numbers_as_instants(values: Array, yearly: bool = False) -> Array:
    """Numbers as Unix times in the unit that their size implies, as YYYYMMDD, years or YYYYMM."""
    low = values.min()
    high = values.max()
    if yearly and 1000 <= low <= high <= 3000 and not (values % 1).any():
        return (values - 1970).astype(np.int64).astype("datetime64[Y]").astype(INSTANT)
    if yearly and are_month_numbers(values):
        months = 12 * (values // 100 - 1970) + values % 100 - 1
        return months.astype(np.int64).astype("datetime64[M]").astype(INSTANT)
    if 1800_01_01 <= low <= high <= 2200_12_31 and not (values % 1).any():
        distinct, codes = np.unique(values, return_inverse=True)
        dates = _convert([f"{value:.0f}" for value in distinct], "%Y%m%d")
        if not np.isnat(dates).any():
            return dates[codes]
    scale = _microseconds_per_unit(abs(np.median(values[:: len(values) // 1000 + 1])))
    if max(-low, high) * scale > 2.5e17:
        raise InputError(f"The time {max(low, high, key=abs):g} is out of range. Are units mixed?")
    return np.rint(values * scale).astype(np.int64).view(INSTANT)


def are_month_numbers(values: Array) -> bool:
    """Whether numbers are months as YYYYMM."""
    if not 1800_01 <= values.min() <= values.max() <= 2200_12:
        return False
    return bool(np.isin(values % 100, range(1, 13)).all())


def _microseconds_per_unit(size: float) -> float:
    """Unix times of this size are in seconds, milliseconds, microseconds or nanoseconds."""
    for limit, scale in ((1e11, 1e6), (1e14, 1e3), (1e17, 1.0)):
        if size < limit:
            return scale
    return 1e-3


def are_serial_days(times: Array, title: str) -> bool:
    """Whether numbers are a spreadsheet's dates. Seconds are as large, so the title counts."""
    if (
        times.dtype.kind == "M"
        or not _SERIAL_DAYS[0] <= times.min() <= times.max() <= _SERIAL_DAYS[1]
    ):
        return False
    if re.search(r"date|day|week|month|sent|created|when", title, re.I):
        return True
    recent = 36_000 <= times.min() <= times.max() <= 50_000
    return recent and title.lower() == "timestamp" and bool((times % 1).any())


def serial_as_instants(values: Array) -> Array:
    """A spreadsheet's numbers of days as instants, to the second. 45292 is 2024-01-01."""
    known = np.abs(values) < 3e6  # NaN, and what lies past the year 9999, become NaT
    seconds = np.rint(np.where(known, values, 0) * 86_400).astype("timedelta64[s]")
    return np.where(known, _SERIAL_EPOCH + seconds, np.datetime64("NaT", "us"))


def one_instant(name: str, value: Any, dayfirst: bool | None = None, yearly: bool = False) -> Any:
    """A time that the user typed."""
    if isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d*)?", value):
        value = float(value)
    if isinstance(value, int | float | np.number):
        return numbers_as_instants(np.array([float(value)]), yearly)[0]
    return parse_dates([str(value)], dayfirst, lambda _, cause: InputError(f"{name}: {cause}"))[0]
