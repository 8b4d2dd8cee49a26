"""What the cells of each column look like, judged on a sample."""

from contextlib import suppress
from functools import cached_property
from math import lgamma, log

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.graph.attributes import MISSING
from rpbench.io.tables import names
from rpbench.io.tables.cells import CLOCK, is_date, is_number, mostly, telling
from rpbench.io.tables.table import Table

MOST_COLUMNS = 200  # that are considered for a role, unless the user names another
_LUCK = log(500)  # an order that is rarer than one in 500 is no accident
_ROWS_FOR_REPEATS = 300_000  # in which repeated pairs are counted


class Column:
    """The facts about one column. Each is worked out when it is first asked for."""

    def __init__(self, table: Table, position: int, title: str | None) -> None:
        self._table = table
        self.position = position
        self.title = title  # None if the table has no titles that mean anything

    def __str__(self) -> str:
        return self._table.title(self.position)

    @property
    def name(self) -> str:
        """The title as it is written, or the column's number."""
        header = self._table.header
        return header[self.position] if header and header[self.position] else str(self)

    def rank(self, role: str) -> int | None:
        """How well the title fits a role; see `names.role_rank`."""
        return names.role_rank(self.title, role) if self.title else None

    @cached_property
    def cells(self) -> list[str]:
        return self._table.sample(self.position)

    @cached_property
    def values(self) -> Array:
        """The cells as numbers, NaN where one is none."""
        with suppress(ValueError):
            return np.array(self.cells, dtype=float)
        if not mostly(self._few, is_number):
            return np.full(len(self.cells), np.nan)
        with_points = pd.Series([cell.replace(",", ".") for cell in self.cells], dtype=object)
        return pd.to_numeric(with_points, errors="coerce").to_numpy(float)

    @cached_property
    def finite(self) -> Array:
        return self.values[np.isfinite(self.values)]

    @cached_property
    def _few(self) -> list[str]:
        filled = telling(self.cells)
        return filled[:: len(filled) // 60 + 1]

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells) - {""}

    @property
    def empty(self) -> bool:
        return not self.distinct

    @property
    def marks(self) -> bool:
        """Signs and arrows, or the "e" that starts each edge in some files."""
        if len(self.distinct) > 4 or self.empty:
            return False
        return self.distinct in ({"e"}, {"edge"}) or not any(
            map(str.isalnum, "".join(self.distinct))
        )

    @cached_property
    def numeric(self) -> bool:
        return mostly(self._few, is_number)

    @cached_property
    def whole(self) -> bool:
        return self.numeric and bool(len(self.finite)) and not (self.finite % 1).any()

    @property
    def fractional(self) -> bool:
        return self.numeric and not self.whole

    @cached_property
    def binary(self) -> bool:
        return self.whole and bool(np.isin(self.finite, (0, 1)).all())

    @cached_property
    def dates(self) -> bool:
        return not self.numeric and mostly(self._few, is_date)

    @cached_property
    def times_of_day(self) -> bool:
        return self.dates and mostly(self._few, CLOCK.fullmatch)

    @cached_property
    def unix(self) -> bool:
        """Unix times from 1973 to 2065, in seconds or a finer unit."""
        fits = np.zeros(len(self.finite), dtype=bool)
        for unit in (1, 1e3, 1e6, 1e9):
            fits |= (self.finite >= 1e8 * unit) & (self.finite < 3e9 * unit)
        return self.numeric and bool(fits.any()) and bool(fits.mean() >= 0.5)

    @property
    def years(self) -> bool:
        return self.between(1800, 2100) and self.whole and len(self.distinct) > 1

    @cached_property
    def compact_dates(self) -> bool:
        """Dates such as 20240131."""
        if not (self.whole and self.between(1800_01_01, 2200_12_31)):
            return False
        month, day = np.divmod(self.finite % 10_000, 100)
        return bool(((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())

    def between(self, low: float, high: float) -> bool:
        values = self.finite
        return self.numeric and bool(len(values)) and low <= values.min() <= values.max() <= high

    @property
    def unique(self) -> bool:
        return len(self.distinct) == len(self.cells)

    @cached_property
    def counts_rows(self) -> bool:
        """Whether it runs 0, 1, 2, … or 1, 2, 3, … to the end of the table."""
        if not (self.whole and self.unique and self.sorted):
            return False
        return self.values[0] in (0, 1) and np.ptp(self.values) == len(self._table) - 1

    @cached_property
    def sorted(self) -> bool:
        """Whether the numbers never fall, and are not all equal."""
        if not self.numeric or len(self.finite) < max(len(self.cells), 2):
            return False
        return bool((np.diff(self.values) >= 0).all() and self.values[-1] > self.values[0])

    @cached_property
    def rising(self) -> bool:
        """Whether the numbers are sorted, or nearly, beyond what chance would do."""
        count = len(self.cells)
        if self.sorted:
            _, ties = np.unique(self.values, return_counts=True)
            return lgamma(count + 1) - sum(lgamma(tie + 1) for tie in ties) >= _LUCK
        if not self.numeric or count < 20 or len(self.finite) < count or len(self.distinct) < 3:
            return False
        ranks = pd.Series(self.values).rank().to_numpy()
        return bool(np.ptp(ranks) and np.corrcoef(ranks, np.arange(count))[0, 1] > 0.98)

    @cached_property
    def ticks(self) -> bool:
        """Rising multiples of a sensor's period."""
        if not (self.whole and self.sorted and self.between(0, 1e17)):
            return False
        return bool(np.gcd.reduce(np.diff(self.values).astype(np.int64)) >= 10)


class Profile:
    """The columns of a table, and the facts about pairs of them."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.titled = table.header is not None and not names.is_automatic(table.header)
        titles = table.header if table.header and self.titled else [None] * table.width
        self.columns = [Column(table, i, title) for i, title in enumerate(titles)]
        self.named_ends = names.named_ends(table.header or []) if self.titled else []

    def __getitem__(self, position: int) -> Column:
        return self.columns[position]

    @property
    def trust(self) -> float:
        """How far patterns in the cells can be relied on: little in a few rows, up to 1."""
        return len(self.table) / (len(self.table) + 5)

    def repeats(self, first: Column, second: Column, thorough: bool = False) -> float:
        """The share of rows whose pair of cells has occurred before."""
        if thorough and len(self.table) > len(first.cells):
            pair = {c.position: self.table.columns[c.position] for c in (first, second)}
            return float(pd.DataFrame(pair).iloc[:_ROWS_FOR_REPEATS].duplicated().mean())
        pairs = set(zip(first.cells, second.cells, strict=True))
        return 1 - len(pairs) / len(first.cells) if pairs else 0.0


def loops(first: Column, second: Column) -> float:
    """The share of rows in which the two cells are equal."""
    pairs = zip(first.cells, second.cells, strict=True)
    equal = sum(a == b and a not in MISSING for a, b in pairs)
    return equal / max(len(first.cells), 1)


def likeness(first: Column, second: Column) -> float:
    """How far two columns draw on the same names, from 0 to 1."""
    if first.numeric != second.numeric or first.empty or second.empty:
        return 0.0
    shared = len((first.distinct & second.distinct) - MISSING) / len(
        first.distinct | second.distinct
    )
    if not first.numeric:  # words, unlike small numbers, do not meet by chance
        return 0.6 + 0.4 * shared if shared > 0.02 else 0.0
    if not (first.whole and second.whole):
        return shared
    # A sample of a large graph shares few vertices, but their range is the same.
    lows = (first.finite.min(), second.finite.min())
    highs = (first.finite.max(), second.finite.max())
    common_range = (min(highs) - max(lows) + 1) / (max(highs) - min(lows) + 1)
    return max(shared, 0.8 * float(common_range))
