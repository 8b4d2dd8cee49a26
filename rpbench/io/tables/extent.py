"""Where the table lies among a file's rows: titles, the header, the width, notes below."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from rpbench.foundation.errors import InputError
from rpbench.io.tables.cells import Row, filled_width, is_value, mostly
from rpbench.io.tables.header import find_header, is_units, names_the_rows
from rpbench.io.tables.table import Table, counted, text_column

Numbered = tuple[int, list[str]]  # a row's line number and its cells
HEAD_ROWS = 200  # that the dialect and the extent are found from
_NOTE = re.compile(
    r"(sources?|notes?|legend|data|n\.?b\.?) ?:.*|[*†©].*|(\S+ +){4,}.*", re.I | re.S
)


class Extent(NamedTuple):
    """The part of a file that holds the table."""

    header: list[str] | None
    first: int  # the index of the first row of data
    width: int
    skipped: list[str]
    may_be_ragged: bool = False  # it could be an adjacency list, whose rows differ in length
    # A column of numbers or dates after the ends. A row that has one there is in line so far.
    anchor: int | None = None
    has_free_text: bool = False  # words of uneven number end many rows


def find_extent(name: str, head: Sequence[Numbered]) -> Extent:
    """Decide from the first rows, none of them blank."""
    rows = [row for _, row in head]
    if not rows:
        raise InputError(f"{name} is empty: it holds no rows.")
    if has_free_text := _end_in_free_text(rows[1:]):
        width = min(map(len, rows[1:]))
        rows = [rows[0] if not any(map(is_value, rows[0])) else rows[0][:width]] + [
            row[:width] for row in rows[1:]
        ]
    width = Counter(map(len, rows[len(rows) // 4 :])).most_common(1)[0][0]
    header, first = find_header(rows, width)
    titles = [f"the title on line {line}" for line, _ in head[: first - (header is not None)]]
    if header and len(rows) > first + 1 and is_units(rows[first], rows[first + 1]):
        titles.append(f"the units under the titles, on line {head[first][0]}")
        first += 1
    elif header and rows[first:] and names_the_rows(header, rows[first], rows[first + 1 :]):
        titles.append(f"the title on line {head[first][0]}")
        first += 1
    body = rows[first:]
    ragged = len(set(map(len, body))) > 1 or len({row[0] for row in body}) == len(body)
    width = len(header) if header else width
    return Extent(header, first, width, titles, ragged, _anchor(body, width), has_free_text)


def _anchor(rows: Sequence[Row], width: int) -> int | None:
    """The last column of numbers or dates, if it is not the first."""
    columns = list(zip(*rows, strict=False))[:width]
    return next((i for i in range(len(columns) - 1, 0, -1) if mostly(columns[i])), None)


def _end_in_free_text(rows: Sequence[Row]) -> bool:
    """Whether the rows agree up to a column of numbers, and differ in the words that follow."""
    lengths = Counter(map(len, rows))
    if len(lengths) < 2 or 5 * max(lengths.values()) > 4 * len(rows):
        return False
    width = min(lengths)
    anchor = _anchor(rows, width)
    if anchor is None or not all(is_value(row[anchor]) for row in rows):
        return False
    return not mostly([row[width] for row in rows if len(row) > width])


def collect(name: str, rows: Iterable[Numbered], extent: Extent, unit: str = "line") -> Table:
    """Gather the rows of data into a table, padded or cut to its width."""
    width = extent.width
    lines: list[int] = []
    columns: list[list[str]] = [[] for _ in range(width)]
    table = Table(name, [], extent.header, lambda row: f"{unit} {lines[row]}")
    table.skipped = list(extent.skipped)
    # Under a header, cells left off the end are empty, and are reported if they are needed.
    shortest = 2 if extent.header else width
    cut_short = 0
    for line, row in _above_notes(islice(rows, extent.first, None), table):
        if len(row) != width:
            if filled_width(row) > width and _is_in_line(row, extent):
                cut_short += 1
            elif len(row) < shortest or filled_width(row) > width:
                table.misfit = table.misfit or (
                    f"{name}, {unit} {line}: expected {width} fields, found {len(row)} in "
                    f"{' '.join(row)!r:.80}."
                )
                if not extent.may_be_ragged:
                    raise InputError(table.misfit)
                table.overflow[len(lines)] = row[width:]
            row = (row + [""] * width)[:width]
        lines.append(line)
        for column, cell in zip(columns, row, strict=True):
            column.append(cell)
    table.columns = [text_column(column) for column in columns]
    if cut_short:
        table.skipped.append(f"the fields past column {width} in {counted(cut_short, 'row')}")
    return table


def _is_in_line(row: Row, extent: Extent) -> bool:
    """Whether only the end of a row is too much. One more number may be half of a decimal."""
    if extent.anchor is None or not is_value(row[extent.anchor]):
        return False
    return extent.has_free_text or not is_value(row[extent.width])


def is_note(row: Row) -> bool:
    """Whether a row is a remark, such as offices put under a table."""
    is_lone = filled_width(row) == 1 or row[0].endswith(":")
    return is_lone and bool(_NOTE.fullmatch(row[0]))


def _above_notes(rows: Iterable[Numbered], table: Table) -> Iterator[Numbered]:
    """The rows, without the notes that end the table."""
    held: list[Numbered] = []
    for line, row in rows:
        if (held and filled_width(row) == 1) or is_note(row):
            held.append((line, row))
        else:
            yield from held
            held.clear()
            yield line, row
    if held:
        table.skipped.append(f"{counted(len(held), 'note')} under the table")
