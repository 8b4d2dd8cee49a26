"""A table with a row for each vertex. It gives attributes, and the vertices that have no edge."""

import os
from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rpbench.foundation.errors import InputError, notice, warn
from rpbench.graph import plain_label
from rpbench.graph.attributes import MISSING, Columns, typed_cells
from rpbench.io.arcs import Arcs
from rpbench.io.objects import as_pandas, is_frame
from rpbench.io.sources import Source, choose, open_sources
from rpbench.io.tables import frames
from rpbench.io.tables.cells import TOTALS, is_value, two_spellings
from rpbench.io.tables.names import is_known, named_ends
from rpbench.io.tables.numeric import plainly_spelt
from rpbench.io.tables.read import file_table
from rpbench.io.tables.table import Table, as_text, counted, file_labels

_KEY_TITLES = ("id", "name", "label", "node")
_KEY_COLUMNS = 12  # the column that names the vertices is among the first


def vertex_table(thing: Any, encoding: str | None = None) -> Table:
    """The cells of a file or a frame, whose index is a column too."""
    if is_frame(thing):
        frame = as_pandas(thing)
        frame = frame.reset_index(names="" if frame.index.nlevels == 1 else None)
        if not frame.columns[0]:  # it comes last, so that a column of ids is preferred
            frame = frame[[*frame.columns[1:], ""]]
        columns = [column for _, column in frame.items()]
        titles = list(map(str, frame.columns))
        return Table("The table of vertices", columns, titles, "row {}".format, from_file=False)
    if isinstance(thing, str | os.PathLike):
        path = Path(thing).expanduser()
        thing = choose(open_sources(path), None, path)
    if not isinstance(thing, Source):
        raise InputError("vertices= takes a table with a row for each vertex: a path or a frame.")
    if thing.suffix in (".parquet", ".pq"):
        return replace(vertex_table(frames.read_parquet(thing)), name=thing.name)
    table = file_table(thing, encoding)
    table.require_even_rows()
    return table


def lists_vertices(table: Table) -> bool:
    """Whether the table starts with a column of ids, and has neither ends nor a matrix's shape."""
    titles = [title.lower() for title in table.header or [] if title]
    if not titles or titles[0] not in _KEY_TITLES:
        return False
    is_matrix = set(titles[1:]) == {cell.lower() for cell in table.sample(0)}
    return not named_ends(titles) and not is_matrix


def with_vertices(arcs: Arcs, table: Table) -> Arcs:
    """The arcs, with the table's attributes and its further vertices."""
    position = {plain_label(label): i for i, label in enumerate(arcs.labels)}
    key = _key_column(table, position, arcs)
    table = table.with_header(_has_header(table, key, position))
    row_of = _rows_by_label(table, key, position)
    new = [label for label in row_of if label not in position]
    labels = (*arcs.labels, *new)
    rows = [row_of.get(plain_label(label)) for label in labels]
    attributes: Columns = {
        name: [*cells, *[None] * len(new)] for name, cells in arcs.attributes.items()
    }
    for i, title in enumerate(table.header or map(str, range(table.width))):
        if i != key and title:
            cells = _cells(table, i)
            attributes[title] = [None if row is None else cells[row] for row in rows]
            if table.from_file and (spellings := two_spellings(cells)):
                warn(f"{table.name}: the column {title!r} has both {spellings}.")
    facts = [f"{table.title(key)} names the vertices"]
    if new:
        facts.append(
            f"rows that match no vertex, and are added as vertices without edges: {len(new):,}"
        )
    if lacking := rows.count(None):
        facts.append(f"vertices without a row: {lacking:,}")
    notice(f"{table.name}: {counted(len(table), 'row')}; {'; '.join(facts)}.")
    return replace(arcs, labels=labels, attributes=attributes, ids=None, listed=frozenset(row_of))


def _labels(table: Table, column: int) -> list[Hashable]:
    cells = table.columns[column]
    if table.from_file:
        return file_labels(as_text(cells.array))
    filled = cells.astype(object).where(cells.notna(), "").tolist()
    return [
        plain_label(cell) if isinstance(cell, Hashable) else "" for cell in table.labels(filled)
    ]


def _key_column(table: Table, position: dict[Hashable, int], arcs: Arcs) -> int:
    """The first of those that name most vertices."""
    columns = sorted({*range(min(table.width, _KEY_COLUMNS)), table.width - 1})
    matches = [len(position.keys() & _labels(table, column)) for column in columns]
    if position and not max(matches):
        raise InputError(
            f"No column of {table.name} names a vertex of {arcs.name}, such as {arcs.labels[0]!r}."
        )
    return columns[matches.index(max(matches))]


def _has_header(table: Table, key: int, position: dict[Hashable, int]) -> bool:
    if not table.from_file or not len(table):
        return True
    first = table.header or table.row(0)
    if plain_label(first[key]) in position or is_value(first[key]):
        return False
    if table.header or is_known(first[key]):
        return True
    return not any(cell in table.sample(i)[1:] or is_value(cell) for i, cell in enumerate(first))


def _rows_by_label(table: Table, key: int, position: dict[Hashable, int]) -> dict[Hashable, int]:
    """Without a last row of totals, and those whose label is missing.

    NA is a label only if the graph has it.
    """
    row_of: dict[Hashable, int] = {}
    for row, label in enumerate(_labels(table, key)):
        is_total = row == len(table) - 1 and str(label).lower() in TOTALS - {"all"}
        if (label in MISSING or is_total) and label not in position:
            continue
        first = row_of.setdefault(label, row)
        if first != row and table.row(first) != table.row(row):
            raise table.error(row, f"the vertex {label!r} has a row already, with other values.")
    return row_of


def _cells(table: Table, column: int) -> Sequence[Any]:
    cells = table.columns[column]
    if table.from_file:
        return typed_cells(plainly_spelt(as_text(cells.array), table.decimal))
    return list(cells.astype(object).where(cells.notna(), None))
