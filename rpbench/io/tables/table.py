"""Rows and columns from any source, with the way back to a row's place in it."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.graph import plain_label

_WHOLE_FLOAT = re.compile(r"-?(0|[1-9]\d*)\.0+|-?\d\.\d{6,}e\+\d\d")
_SAMPLE_BLOCKS = 40  # spread over a long table, to judge its columns by
_BLOCK_ROWS = 100  # in each of those blocks


@dataclass
class Table:
    """Cells in columns of one length: text from a file, or whatever a frame holds."""

    name: str
    columns: list[pd.Series]
    header: list[str] | None
    place: Callable[[int], str]  # of a row, such as "line 12"
    from_file: bool = True
    format: str = "table"
    decimal: str | None = None  # the decimal mark, where the delimiter implies one
    directed: bool = False  # the file says so
    undirected: bool = False  # or that
    quotes_text: bool = False  # as R does, so that a bare NA is no text
    skipped: list[str] = field(default_factory=list)
    # Rows of another length are an error, unless the table is an adjacency list.
    misfit: str | None = None  # the message for the first
    overflow: dict[int, list[str]] = field(default_factory=dict)  # their cells past the width
    # A frame labels its rows and columns apart from its cells.
    row_labels: pd.Index | None = None
    column_labels: pd.Index | None = None

    def __len__(self) -> int:
        return len(self.columns[0])

    @property
    def width(self) -> int:
        return len(self.columns)

    def error(self, row: Any, cause: str) -> InputError:
        return InputError(f"{self.name}, {self.place(int(row))}: {cause}")

    def require_even_rows(self) -> None:
        if self.misfit:
            raise InputError(self.misfit)

    def title(self, column: int) -> str:
        """The column as messages call it."""
        if self.header and self.header[column]:
            return repr(self.header[column])
        return f"column {column + 1}"

    def labels(self, cells: list[Any]) -> list[Hashable]:
        """The vertices that some cells name."""
        return file_labels(cells) if self.from_file else [_whole(cell) for cell in cells]

    def sample(self, column: int) -> list[str]:
        """Up to 4,000 cells as text, in order: runs of rows from all over, alike in each column."""
        cells = self.columns[column].array
        if len(self) <= _SAMPLE_BLOCKS * _BLOCK_ROWS:
            return as_text(cells)
        starts = np.linspace(0, len(self) - _BLOCK_ROWS, _SAMPLE_BLOCKS).astype(int)
        return [cell for start in starts for cell in as_text(cells[start : start + _BLOCK_ROWS])]

    def row(self, row: int) -> list[str]:
        """One row as text."""
        cells = [as_text(column.array[row : row + 1])[0] for column in self.columns]
        return cells + self.overflow.get(row, [])

    def take(self, rows: Array, columns: Iterable[int]) -> "Table":
        """Some of the rows. Only `columns` are cut, so no other may be used afterwards."""
        taken = list(self.columns)
        for column in {0, *columns}:
            taken[column] = taken[column].iloc[rows].reset_index(drop=True)
        return replace(self, columns=taken, place=lambda row: self.place(int(rows[row])))

    def with_header(self, wanted: bool) -> "Table":
        """The table with its first row taken as the header, or with the header as a row."""
        if wanted == (self.header is not None) or (wanted and not len(self)):
            return self
        if self.header is None:
            return replace(
                self,
                columns=[column.iloc[1:].reset_index(drop=True) for column in self.columns],
                header=self.row(0)[: self.width],
                place=lambda row: self.place(row + 1),
                overflow={row - 1: cells for row, cells in self.overflow.items() if row},
                row_labels=None,
                column_labels=None,
            )
        titled = zip(self.header, self.columns, strict=True)
        return replace(
            self,
            columns=[text_column([title, *as_text(column.array)]) for title, column in titled],
            header=None,
            place=lambda row: self.place(row - 1) if row else "the first row",
            from_file=True,
            overflow={row + 1: cells for row, cells in self.overflow.items()},
            row_labels=None,
            column_labels=None,
        )


def as_text(cells: Any) -> list[str]:
    """The cells of a pandas array as text, blank where one is missing."""
    if cells.dtype == pd.ArrowDtype(pa.string()):
        return [cell or "" for cell in cells.__arrow_array__().to_pylist()]
    pairs = zip(cells.tolist(), pd.isna(cells), strict=True)
    return ["" if missing else str(cell) for cell, missing in pairs]


def text_column(cells: Any) -> pd.Series:
    """Strings, from a list or from Arrow, held by Arrow."""
    strings = pa.array(cells, pa.string()) if isinstance(cells, list | tuple) else cells
    return pd.Series(pd.arrays.ArrowExtensionArray(strings))


def arrow_text(column: pd.Series) -> Any:
    """The Arrow strings behind a column made by `text_column`, else None."""
    return column.array.__arrow_array__() if column.dtype == pd.ArrowDtype(pa.string()) else None


def counted(count: int, noun: str) -> str:
    """Such as "1 row" or "2,000 rows"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def file_labels(names: list[Any]) -> list[Hashable]:
    """Labels as a file spells them: "7" is the integer, and so is "7.0" among its like."""
    if names and all(isinstance(n, str) and _WHOLE_FLOAT.fullmatch(n) for n in names):
        return [_whole(float(name)) for name in names]
    return [plain_label(_normal(n)) if isinstance(n, str) else _whole(n) for n in names]


def _normal(name: str) -> str:
    """Names that look the same are the same: composed accents, and plain spaces."""
    return name if name.isascii() else unicodedata.normalize("NFC", name).replace("\xa0", " ")


def _whole(label: Any) -> Hashable:
    return int(label) if isinstance(label, float) and label.is_integer() else label
