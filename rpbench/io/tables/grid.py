"""A table seen as a block of numbers, with labels above it and beside it."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rpbench.foundation.arrays import Array
from rpbench.graph.attributes import is_missing_number
from rpbench.io.tables.cells import DASHES, TRUTHS
from rpbench.io.tables.numeric import parse_numbers
from rpbench.io.tables.table import Table, arrow_text, as_text, text_column

MARKS = TRUTHS | dict.fromkeys(("", ".", "..", "...", "…", *DASHES), "0")
MARKS |= dict.fromkeys(("x", "✓", "✔"), "1")


@dataclass
class Grid:
    """The cells in some columns of a table. A side without labels has None."""

    table: Table
    body: list[int]  # the columns that hold the numbers
    rows: list[Hashable] | None
    columns: list[Hashable] | None
    decimal: str | None
    axes: tuple[str, str] = ("", "")  # what the rows and the columns list, if the table says
    height: int = 0
    left_out: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.height = len(self.table)
        self._faults: dict[int, str] = {}
        self._codes = np.empty((0, 0), dtype=int)
        self._first_row = self._first_column = 0  # past any totals that stand first
        self._all_columns = list(self.body)

    @property
    def _kept(self) -> tuple[slice, slice]:
        rows = slice(self._first_row, self._first_row + self.height)
        return rows, slice(self._first_column, self._first_column + len(self.body))

    def place(self, row: int, column: int) -> str:
        """That of a cell; with its text, if that is no number."""
        place = self.table.place(self._first_row + row)
        cell = self.table.row(self._first_row + row)[self.body[column]]
        return f"{place} ({cell!r})" if cell and np.isnan(self.values[row, column]) else place

    def keep_rows(self, start: int, stop: int) -> None:
        labels = self.rows or []
        self.left_out += [f"the row {label!r}" for label in labels[:start] + labels[stop:]]
        self.rows = labels[start:stop]
        self._first_row += start
        self.height = stop - start

    def keep_columns(self, start: int, stop: int) -> None:
        labels = self.columns or []
        self.left_out += [f"the column {label!r}" for label in labels[:start] + labels[stop:]]
        self.columns = labels[start:stop]
        self._first_column += start
        self.body = self.body[start:stop]

    @property
    def square(self) -> bool:
        return self.height == len(self.body)

    @property
    def values(self) -> Array:
        """The numbers. A blank is 0, and what cannot be read is NaN."""
        return self._all_values[self._kept]

    @cached_property
    def _all_values(self) -> Array:
        cells = [self.table.columns[column] for column in self._all_columns]
        shape = (len(cells), len(self.table))
        if all(column.dtype.kind in "biuf" for column in cells):
            return np.array([column.to_numpy(float, na_value=np.nan) for column in cells]).T
        texts = [c if arrow_text(c) is not None else text_column(as_text(c.array)) for c in cells]
        chunks = [chunk for column in texts for chunk in arrow_text(column).chunks]
        text = pa.chunked_array(chunks, pa.string())
        if self.decimal != ",":
            with suppress(pa.ArrowInvalid):
                return pc.cast(text, pa.float64()).to_numpy().reshape(shape).T
        codes, distinct = pd.factorize(text_column(text))
        words = [MARKS.get(word.lower(), word) for word in distinct.tolist()]
        words = ["nan" if is_missing_number(word) else word for word in words]
        values, self._faults = parse_numbers(
            words, self.decimal, self.table.decimal or self._grouping(words)
        )
        self._codes = codes.reshape(shape).T
        return values[self._codes]

    def _grouping(self, words: list[str]) -> str | None:
        """Where commas part the cells, those within many cells part thousands."""
        is_comma_text = self.table.format.endswith("commas")
        return "." if is_comma_text and sum("," in word for word in words) > 2 else None

    def require_numbers(self, needed: Array) -> None:
        """Raise the error of the first needed cell that is no number."""
        if self._faults:
            codes = self._codes[self._kept]
            for row, column in np.argwhere(np.isin(codes, list(self._faults)) & needed)[:1]:
                fault = self._faults[codes[row, column]]
                title = self.table.title(self.body[column])
                raise self.table.error(self._first_row + row, f"under {title}, the weight {fault}.")


def is_symmetric(values: Array) -> bool:
    """Whether a square block equals its transpose, up to rounding, and holds an edge."""
    block = np.nan_to_num(values, posinf=0, neginf=0)
    np.fill_diagonal(block, 0)
    with np.errstate(over="ignore"):
        return bool(block.any() and np.allclose(block, block.T, rtol=1e-3, atol=0))


def has_empty_diagonal(values: Array) -> bool:
    """Whether the diagonal holds nothing but zeros, or nothing that is a finite number."""
    diagonal = np.diagonal(values)
    return not diagonal.any() or not np.isfinite(diagonal).any()


def has_even_diagonal(values: Array) -> bool:
    """Whether the diagonal is empty, or holds one value, as that of correlations does."""
    diagonal = np.diagonal(values)
    return has_empty_diagonal(values) or np.allclose(diagonal, diagonal[0])
