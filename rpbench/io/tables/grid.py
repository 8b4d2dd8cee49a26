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
from rpbench.io.tables.cells import NOT_A_NUMBER, TOTALS
from rpbench.io.tables.numeric import parse_numbers
from rpbench.io.tables.table import Table, arrow_text, as_text, text_column

MARKS = dict.fromkeys(("", "-", "–", "—", ".", "no", "false"), "0")
MARKS |= dict.fromkeys(("x", "✓", "✔", "yes", "true"), "1")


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

    @property
    def square(self) -> bool:
        return self.height == len(self.body)

    @property
    def values(self) -> Array:
        """The numbers. A blank is 0, and what cannot be read is NaN."""
        return self._all_values[: self.height, : len(self.body)]

    @cached_property
    def _all_values(self) -> Array:
        cells = [self.table.columns[column] for column in self.body]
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
        words = ["nan" if word.lower() in NOT_A_NUMBER else word for word in words]
        values, self._faults = parse_numbers(words, self.decimal, self.table.decimal)
        self._codes = codes.reshape(shape).T
        return values[self._codes]

    def require_numbers(self, needed: Array) -> None:
        """Raise the error of the first needed cell that is no number."""
        if self._faults:
            codes = self._codes[: self.height, : len(self.body)]
            for row, column in np.argwhere(np.isin(codes, list(self._faults)) & needed)[:1]:
                raise self.table.error(row, f"the weight {self._faults[codes[row, column]]}.")

    def drop_totals(self) -> None:
        """Leave out a last row and a last column that sum the others."""
        if self.rows and self._is_total(self.rows[-1], axis=0):
            self.left_out.append(f"the row {self.rows.pop()!r}")
            self.height -= 1
        if self.columns and self._is_total(self.columns[-1], axis=1):
            self.left_out.append(f"the column {self.columns.pop()!r}")
            self.body = self.body[:-1]

    def _is_total(self, label: Hashable, axis: int) -> bool:
        if str(label).lower() not in TOTALS:
            return False
        values = np.nan_to_num(np.moveaxis(self.values, axis, 0), posinf=0, neginf=0)
        return len(values) > 1 and np.allclose(values[:-1].sum(axis=0), values[-1], rtol=0.01)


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
