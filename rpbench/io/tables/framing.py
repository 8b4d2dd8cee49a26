"""Which part of a table may be a block of numbers, and which its labels."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from rpbench.graph.attributes import is_missing_number
from rpbench.io.tables import names
from rpbench.io.tables.cells import is_number, mostly
from rpbench.io.tables.grid import MARKS, Grid
from rpbench.io.tables.margins import drop_margins
from rpbench.io.tables.profile import Column, Profile
from rpbench.io.tables.table import Table

COLUMNS_JUDGED = 30  # a wide table is judged by its first columns


def starts_with_numbers_as_labels(profile: Profile) -> bool:
    """Whether the first row may label the columns of a square matrix, though it holds numbers."""
    table = profile.table
    if table.header is not None or not table.from_file or table.width < 3:
        return False
    if len(table) not in (table.width, table.width + 1):
        return False
    first = table.row(0)
    if len(table) > table.width:
        if not all(cell.isdecimal() and len(cell) < 19 for cell in first):
            return False
        labels = [int(cell) for cell in first]
        return counts_up(labels) or (table.width > 4 and labels == sorted(set(labels)))
    inner = {cell for column in profile.columns[1:COLUMNS_JUDGED] for cell in column.cells[1:]}
    mirrored = table.width > 3 and first[1:] == profile[0].cells[1:]
    return mirrored and inner <= {"0", "1"} and not set(first) <= {"0", "1"}


def with_text_first(profile: Profile) -> Profile | None:
    """The table with its columns of text in front, unless they are already.

    Numbers of the rows that stand before their names are left out.
    """
    table = profile.table
    if not table.header or table.column_labels is not None or table.width < 4:
        return None
    outer = profile.columns[:3] + profile.columns[3:][-3:]
    text = sorted((c for c in outer if not _holds_numbers(c)), key=lambda c: not c.unique)
    front = [column.position for column in text]
    if not text or not text[0].unique or table.width < len(text) + 3:
        return None
    are_labels = not text[0].distinct.isdisjoint(table.header)
    if (front if are_labels else sorted(front)) == list(range(len(front))):
        return None
    order = front + [column for column in range(table.width) if column not in front]
    is_numbered = profile[0].counts_rows or names.is_row_number(table.header[0])
    if front[0] == 1 and 0 not in front and is_numbered:
        order.remove(0)
    columns = [table.columns[column] for column in order]
    return Profile(replace(table, columns=columns, header=[table.header[c] for c in order]))


def vector_columns(table: Table) -> list[int]:
    """Where each row is a whole graph: the columns of its entries, without names and remarks."""
    columns = Profile(table).columns
    if table.header and names.is_identifier(table.header[0]) and not columns[0].fractional:
        columns = columns[1:]
    if columns and columns[-1].empty and not (table.header or [""])[-1]:
        columns.pop()  # a delimiter ends each row
    ends = columns[:COLUMNS_JUDGED] + columns[-COLUMNS_JUDGED:]
    text = {column.position for column in ends if not _holds_numbers(column)}
    return [column.position for column in columns if column.position not in text]


def counts_up(labels: Sequence[Hashable]) -> bool:
    """Whether the labels run 0, 1, 2, … or 1, 2, 3, …"""
    return any(all(label == i for i, label in enumerate(labels, first)) for first in (0, 1))


def framings(profile: Profile, decimal: str | None) -> Iterator[Grid]:
    """The table with its first column as the labels of the rows, and without."""
    table = profile.table
    if not len(table):
        return
    width = table.width
    if width > 2 and profile[width - 1].empty and not (table.header or [""])[-1]:
        width -= 1  # a delimiter ends each row
    holds_numbers = [_holds_numbers(column) for column in profile.columns[:COLUMNS_JUDGED]]
    if table.row_labels is not None:
        if all(holds_numbers) and (len(table) == width or may_be_matrix(profile, 0)):
            yield _framed(table, range(width), table.row_labels.tolist(), "", decimal)
        return
    if profile[0].empty and len(table) == width - 1 > 1 and all(holds_numbers):
        yield _framed(table, range(1, width), None, "", decimal)  # the labels were left blank
        return
    square = len(table) == width and holds_numbers[0] and mostly(table.row(0), is_number)
    if (all(holds_numbers) or square) and not _has_corner(table):
        yield _framed(table, range(width), None, "", decimal)
    if start := _start_of_body(profile, width, holds_numbers):
        side = table.header[0] if table.header else ""
        yield _framed(table, range(start, width), table.columns[0].tolist(), side, decimal)


def _has_corner(table: Table) -> bool:
    """Whether the header leaves the first column to the labels of the rows."""
    was_index = table.column_labels is not None and len(table.column_labels) < table.width
    return was_index or (table.header is not None and not table.header[0])


def _start_of_body(profile: Profile, width: int, holds_numbers: Sequence[bool]) -> int | None:
    """The first column of numbers after the labels of the rows. None if there are no labels."""
    table = profile.table
    first = profile[0]
    start = next((i for i in range(1, len(holds_numbers)) if all(holds_numbers[i:])), None)
    titles = (table.header or [])[1:]
    if len(table) == width - 1 and not first.distinct.isdisjoint(titles):
        return 1  # even if damaged, so that the error names the damage
    narrowest = 1 if _column_axis(table) else 2
    if start is None or width - start < narrowest or not first.unique:
        return None
    return start if len(table) == width - start or may_be_matrix(profile, start) else None


def _framed(
    table: Table, body: range, rows: list[Any] | None, side: str, decimal: str | None
) -> Grid:
    labels = None if rows is None else table.labels(rows)
    axes = (side, _column_axis(table))
    grid = Grid(table, list(body), labels, _column_labels(table, body), decimal, axes)
    drop_margins(grid)
    return grid


def _column_axis(table: Table) -> str:
    """What the columns of a frame list, as in a crosstab."""
    if table.column_labels is None or table.column_labels.name is None:
        return ""
    return str(table.column_labels.name)


def may_be_matrix(profile: Profile, start: int) -> bool:
    """Whether an oblong table is worth a look: none is whose titles are those of a list."""
    if _column_axis(profile.table):
        return True
    titles = [column.title or "" for column in profile.columns[start:COLUMNS_JUDGED]]
    roles = [title for title in titles if len(title) > 1 and names.is_weight_or_time(title)]
    plain_ends = any(ends.certainty >= names.PLAIN for ends in profile.named_ends)
    return not plain_ends and 10 * len(roles) <= len(titles)


def _holds_numbers(column: Column) -> bool:
    if column.numeric or column.empty:
        return True
    return mostly(
        column.cells[:100],
        lambda c: c.lower() in MARKS or is_missing_number(c) or is_number(c),
    )


def _column_labels(table: Table, body: range) -> list[Hashable] | None:
    if table.column_labels is not None and len(table.column_labels) >= len(body):
        if table.header is None and table.row_labels is None:
            return None
        return table.labels(table.column_labels.tolist()[-len(body) :])
    return table.labels(table.header[body.start : body.stop]) if table.header else None
