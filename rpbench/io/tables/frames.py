"""Tables that come with types: pandas, Parquet and spreadsheets."""

import io
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.errors import InputError, check_choice
from rpbench.foundation.resources import require_memory
from rpbench.io.sources import Source
from rpbench.io.tables.cells import filled_width
from rpbench.io.tables.extent import HEAD_ROWS, Numbered, collect, find_extent
from rpbench.io.tables.table import Table


def from_frame(frame: pd.DataFrame, name: str = "The table", from_file: bool = False) -> Table:
    """A pandas table. An index with a name, or of times, becomes the first columns."""
    index = frame.index
    counts_rows = index.equals(pd.RangeIndex(len(frame)))
    labelled = is_adjacency(frame) or frame.columns.name is not None or not counts_rows
    row_labels = index if labelled else None
    if not is_adjacency(frame) and (any(index.names) or isinstance(index, pd.DatetimeIndex)):
        columns = [pd.Series(index.get_level_values(i)) for i in range(index.nlevels)]
        titles = [str(title or "index") for title in index.names]
        row_labels = None
    else:
        columns = []
        titles = []
    columns += [column.reset_index(drop=True) for _, column in frame.items()]
    if len(columns) < 2 and not (columns and labelled):
        raise InputError(f"{name} needs two columns, a source and a target.")
    numbered = not titles and list(frame.columns) == list(range(frame.shape[1]))
    return Table(
        name,
        columns,
        None if numbered else titles + [str(title) for title in frame.columns],
        lambda row: f"row {row + 1 if from_file else index[row]}",
        from_file,
        format="Parquet" if from_file else "table in memory",
        row_labels=row_labels,
        column_labels=frame.columns,
    )


def is_adjacency(frame: pd.DataFrame) -> bool:
    """Whether rows and columns carry the same labels."""
    if frame.shape[0] != frame.shape[1] or set(frame.index) != set(frame.columns):
        return False
    axes = {frame.index.name, frame.columns.name}
    if None not in axes and len(axes) == 2:  # a crosstab, which counts the rows of a list
        return False
    if list(frame.columns) != list(range(len(frame))) or len(frame) > 4:
        return True
    # Numbered and this small, it may be as many edges as it has columns.
    cells = frame.to_numpy()
    return cells.dtype.kind in "biuf" and not np.diagonal(cells).any()


def read_parquet(source: Source) -> pd.DataFrame:
    """A Parquet file, if it fits in memory."""
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(io.BytesIO(source.data))
    size = 16 * file.metadata.num_rows * file.metadata.num_columns
    require_memory(size, f"Reading {source.name}", "Split it, or leave out columns.")
    return file.read().to_pandas()


def sheet_names(source: Source) -> list[str]:
    """The sheets of a workbook that hold a table."""
    book = _workbook(source)
    return [title for title in book.sheet_names if _sheet_rows(book, title)]


def read_sheet(source: Source, sheet: str | None) -> Table:
    """The named sheet of a workbook, or else the first that holds a table."""
    book = _workbook(source)
    if sheet is not None:
        check_choice("sheet", sheet, book.sheet_names)
    for title in [sheet] if sheet else book.sheet_names:
        if rows := _sheet_rows(book, title):
            table = collect(source.name, rows, find_extent(source.name, rows[:HEAD_ROWS]), "row")
            table.format = "spreadsheet"
            if sheet is None and len(book.sheet_names) > 1:
                table.skipped.append(f"all sheets but {title!r} (member= names another)")
            return table
    raise InputError(f"{source.name} is empty: no sheet holds a table.")


def _workbook(source: Source) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(source.data))


def _sheet_rows(book: Any, title: str) -> list[Numbered]:
    """The filled part of a sheet as text. Nothing, if no row has two cells."""
    cells = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
    rows = [(i, [_text(cell) for cell in row]) for i, row in enumerate(cells, 1)]
    rows = [(i, row) for i, row in rows if any(row) and not row[0].startswith("# ")]
    if not any(sum(map(bool, row)) > 1 for _, row in rows):
        return []
    left = min(len(row) - filled_width(row[::-1]) for _, row in rows)
    right = max(filled_width(row) for _, row in rows)
    return [(i, row[left:right]) for i, row in rows]


def _text(cell: Any) -> str:
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()
