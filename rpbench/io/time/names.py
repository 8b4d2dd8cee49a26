"""The times in the names of a series' files."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, TypeVar

import pandas as pd

from rpbench.foundation.errors import InputError

T = TypeVar("T")

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_GAP = r"[-_., ]*"
_MARK = r"[-_. ]"
_CLOCK = r"(?:[-_ T]+(?P<hour>\d\d)(?:[-_.:h]?(?P<minute>\d\d)(?:[-_.:]?(?P<second>\d\d))?)?)?"
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH_NAME = (
    r"(?<![a-z])(?P<name>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?"
    r"|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z])"
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_ISO_DATE = re.compile(rf"(?<!\d){_YEAR}(?:[-_.]?(\d\d)[-_.]?(\d\d)|-(\d\d))(?!\d)")
#: Spellings that leave no doubt, the fullest first.
_PLAIN_DATES = (
    rf"{_DAY}{_GAP}{_MONTH_NAME}{_GAP}{_YEAR}{_CLOCK}",
    rf"{_MONTH_NAME}{_GAP}{_DAY}{_MARK}{_GAP}{_YEAR}{_CLOCK}",
    rf"{_YEAR}{_GAP}{_MONTH_NAME}{_GAP}{_DAY}{_CLOCK}",
    rf"{_MONTH_NAME}{_GAP}{_YEAR}",
    rf"{_YEAR}{_GAP}{_MONTH_NAME}",
    rf"{_DAY}{_GAP}{_MONTH_NAME}{_GAP}(?P<year>\d\d){_CLOCK}",
    rf"(?<![a-z])q(?:uarter)?{_GAP}(?P<quarter>[1-4]){_MARK}{_GAP}{_YEAR}",
    rf"(?<![a-z])(?:w|wk|week|cw|kw){_GAP}(?P<week>\d\d?){_MARK}{_GAP}{_YEAR}",
)
#: Three numbers, with the year last. The day may come before the month, or after it.
_DAY_AND_MONTH = (
    rf"(?P<first>\d\d?){_MARK}(?P<other>\d\d?){_MARK}{_YEAR}{_CLOCK}",
    rf"(?P<first>\d\d)(?P<other>\d\d){_YEAR}{_CLOCK}",
    rf"(?P<first>\d\d?){_MARK}(?P<other>\d\d?){_MARK}(?P<year>\d\d){_CLOCK}",
)
_YEAR_FIRST = rf"(?P<year>\d\d){_MARK}(?P<month>\d\d?){_MARK}(?P<day>\d\d?){_CLOCK}"
_MONTH_AND_YEAR = rf"(?P<month>\d\d?){_MARK}?{_YEAR}"
_DECIMAL = re.compile(r"(?:(?:^|(?<=[_=]))-)?\d+(?:\.\d+)?(?:e[-+]\d+)?")
_WEEKDAY = re.compile(r"(?<![a-z])(mon|tue|wed|thu|fri|sat|sun)(?:[a-z]{0,3}day|s|r|rs)?(?![a-z])")
_SEASON = re.compile(r"(?<![a-z])(spring|summer|autumn|fall|winter)(?![a-z])")
_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
#: A reading of short years is ruled out if it spreads the files over this many times as long.
_SPREAD = 8
_WAY_OUT = (
    "Start each name with its date, as 2023-01-21, or pass rp.read_snapshots a dict from each time "
    "to its file."
)


def times_in_names(names: Sequence[str], dayfirst: bool | None = None) -> pd.Index | None:
    """The date or the number by which the names differ, if each has its own.

    None leaves the names in their natural order. Where that would be a guess at the order of
    dates, this raises `InputError`.

    >>> times_in_names(["21-01-2023", "03-02-2023"]).strftime("%d %b").tolist()
    ['21 Jan', '03 Feb']
    >>> times_in_names(["t_0.25", "t_0.5", "t_1"]).tolist()
    [0.25, 0.5, 1.0]
    """
    names = [name.lower() for name in names]
    readers: list[Callable[[Sequence[str]], Any]] = [
        _iso_dates,
        _plain_dates,
        lambda names: _numeric_dates(names, dayfirst),
        _months_of_years,
        _calendar_words,
        _decimals,
        _integers,
    ]
    for read in readers:
        if (times := read(names)) is not None:
            return pd.Index(times, name="time")
    _refuse_unordered_dates(names)
    return None


def _iso_dates(names: Sequence[str]) -> Any:
    dates = [_ISO_DATE.search(name) for name in names]
    if not all(dates):
        return None
    texts = ["-".join(filter(None, date.groups())) for date in dates if date]
    times = pd.to_datetime(texts, format="ISO8601", errors="coerce")
    return times if times.is_unique and not times.hasnans else None


def _dates(names: Sequence[str], pattern: str, dayfirst: bool = True) -> list[datetime] | None:
    """Each name's date by the pattern; None unless each has a valid one of its own."""
    matches = [re.search(rf"(?<!\d){pattern}(?!\d)", name, re.I) for name in names]
    with suppress(ValueError):
        dates = [_date(match.groupdict(), dayfirst) for match in matches if match]
        if len(set(dates)) == len(names):
            return dates
    return None


def _date(fields: dict[str, str | None], dayfirst: bool) -> datetime:
    name = fields.pop("name", None)
    part = {key: int(value) for key, value in fields.items() if value}
    year = part["year"]
    if year < 100:
        year += 1900 if year > 68 else 2000
    if "week" in part:
        return datetime.fromisocalendar(year, part["week"], 1)
    if "first" in part:
        roles = ("day", "month") if dayfirst else ("month", "day")
        part |= dict(zip(roles, (part["first"], part["other"]), strict=True))
    if name:
        part["month"] = _MONTHS.index(name[:3]) + 1
    if "quarter" in part:
        part["month"] = 3 * part["quarter"] - 2
    clock = (part.get(key, 0) for key in ("hour", "minute", "second"))
    return datetime(year, part["month"], part.get("day", 1), *clock)  # type: ignore[arg-type]


def _plain_dates(names: Sequence[str]) -> list[datetime] | None:
    return next(filter(None, (_dates(names, pattern) for pattern in _PLAIN_DATES)), None)


def _numeric_dates(names: Sequence[str], dayfirst: bool | None) -> list[datetime] | None:
    orders = (True, False) if dayfirst is None else (dayfirst,)
    for pattern in _DAY_AND_MONTH:
        readings = [dates for order in orders if (dates := _dates(names, pattern, order))]
        if pattern is _DAY_AND_MONTH[-1] and dayfirst is None:
            readings = _with_short_years(readings, _dates(names, _YEAR_FIRST))
        if len({tuple(dates) for dates in readings}) == 1:
            return readings[0]
        if len(set(map(_order, readings))) > 1:
            raise InputError(
                f"The date in {names[0]!r} can be read in several ways, which put the graphs in "
                "different orders. Pass dayfirst=True or False (--dayfirst, --monthfirst)."
            )
        if readings and _order(readings[0]) != _order(list(map(_numbers, names))):
            return readings[0]
        if readings:
            return None
    return None


def _with_short_years(
    year_last: list[list[datetime]], year_first: list[datetime] | None
) -> list[list[datetime]]:
    """Taking the day for the year scatters a run of days over decades."""
    if not year_first or not year_last:
        return [year_first] if year_first else year_last
    span = max(year_first) - min(year_first)
    rival = min(max(dates) - min(dates) for dates in year_last)
    if rival > _SPREAD * span:
        return [year_first]
    return year_last if span > _SPREAD * rival else [year_first, *year_last]


def _months_of_years(names: Sequence[str]) -> list[datetime] | None:
    """Within one year the other number orders the names by itself, and need be no month."""
    dates = _dates(names, _MONTH_AND_YEAR)
    return dates if dates and len({date.year for date in dates}) > 1 else None


def _calendar_words(names: Sequence[str]) -> list[int] | None:
    """Months or weekdays with no year: their numbers, unless the run may pass the end of one."""
    for pattern, words in ((re.compile(_MONTH_NAME), _MONTHS), (_WEEKDAY, _WEEKDAYS)):
        found = [pattern.search(name) for name in names]
        numbers = [words.index(match[1][:3]) + 1 for match in found if match]
        alone = len({pattern.sub("", name) for name in names}) == 1
        wraps = 1 in numbers and len(words) in numbers and len(numbers) < len(words)
        if alone and len(set(numbers)) == len(names) and not wraps:
            return numbers
    return None


def _decimals(names: Sequence[str]) -> list[float] | None:
    texts = _varying([_DECIMAL.findall(name) for name in names])
    if texts is None or all(text.isdecimal() for text in texts):
        return None
    fractions = [text.partition(".")[2] for text in texts]
    counts_on = len(set(map(len, fractions)) - {0}) > 1 and any(
        len(each) > 1 and each.endswith("0") for each in fractions
    )  # as 1.9, 1.10 and 1.11 do
    numbers = list(map(float, texts))
    return None if counts_on or len(set(numbers)) < len(names) else numbers


def _integers(names: Sequence[str]) -> list[int] | None:
    return _varying(list(map(_numbers, names)))


def _numbers(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d{1,18}", name)]


def _varying(rows: list[list[T]]) -> list[T] | None:
    """The one column in which the rows differ, if it tells them all apart."""
    if len(set(map(len, rows))) != 1:
        return None
    columns = [column for column in zip(*rows, strict=True) if len(set(column)) > 1]
    return list(columns[0]) if len(columns) == 1 and len(set(columns[0])) == len(rows) else None


def _order(keys: Sequence[Any]) -> tuple[int, ...]:
    return tuple(sorted(range(len(keys)), key=keys.__getitem__))


def _refuse_unordered_dates(names: Sequence[str]) -> None:
    """The names are about to keep their natural order, which words and late years would spoil."""
    for pattern in (re.compile(_MONTH_NAME), _WEEKDAY, _SEASON):
        found = [pattern.search(name) for name in names]
        words = {match[1] for match in found if match}
        # A number before the word, as in 01_Jan, may order the names by itself.
        leads = {
            tuple(_numbers(name[: match.start()]))
            for name, match in zip(names, found, strict=True)
            if match
        }
        if all(found) and len(words) > 1 and len(leads) < len(names):
            raise InputError(f"The names {names[0]!r} to {names[-1]!r} give no order. {_WAY_OUT}")
    years = [re.search(rf"(?<!\d){_YEAR}(?!\d)", name) for name in names]
    in_order = [years[k] for k in _order(list(map(_numbers, names)))]
    if all(years) and (found_years := [match[1] for match in in_order if match]) != sorted(
        found_years
    ):
        raise InputError(
            f"In names such as {names[0]!r} the year comes last, and the number before it is no "
            f"month, week or quarter that rpbench knows. {_WAY_OUT}"
        )
