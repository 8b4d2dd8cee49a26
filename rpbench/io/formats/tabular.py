"""The formats that hold tables, whose meaning `rpbench.io.tables` works out."""

import re
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from rpbench.foundation.errors import InputError, check_choice, notice, quietly, warn
from rpbench.io.arcs import Arcs
from rpbench.io.formats import vectors
from rpbench.io.formats.parts import Member, titled_members
from rpbench.io.options import Options, Request
from rpbench.io.sources import Source, as_utf8, first_bytes
from rpbench.io.tables.frames import read_sheet
from rpbench.io.tables.framing import vector_columns
from rpbench.io.tables.grid import Grid
from rpbench.io.tables.read import parquet_arcs, sheet_arcs, sheet_names, table_arcs, text_arcs
from rpbench.io.tables.table import Table
from rpbench.io.vertex_tables import lists_vertices

_SNAP_COUNT = re.compile(rb"^# *Nodes: *\d+\s+Edges: *(\d+)", re.M)
_NO_GRAPH = re.compile(r"nodes?|vertices|node ?list|notes?|read ?me|about|codebook|legend", re.I)


def read_text(source: Source, request: Request) -> Arcs:
    """The rows of delimited text."""
    arcs = text_arcs(source.name, as_utf8(source, request.options.encoding), *request)
    count = _SNAP_COUNT.search(first_bytes(source))
    # Only a warning, as the count is a comment, which survives any edit.
    if count and rows_listed(arcs) < int(count[1]):
        warn(
            f"{source.name} may be cut short: it declares {int(count[1]):,} edges, but lists "
            f"{rows_listed(arcs):,}."
        )
    return arcs


def vector_members(table: Table, options: Options) -> list[Member]:
    """A member per row of a table of vectorised matrices, under the row's name if it has one."""
    if options.header is not None:
        table = table.with_header(options.header)
    table.require_even_rows()
    layout = str(options.layout)
    body = vector_columns(table)
    grid = Grid(table, body, None, None, options.decimal)
    values = grid.values
    grid.require_numbers(np.ones(values.shape, dtype=bool))
    rows = vectors.rows_of(values, layout)
    if not rows:
        raise vectors.misfit(table.name, values.shape, layout)
    titles: list[Any] = [None] * len(rows)
    if len(rows[0]) != len(body):  # the vectors are its columns
        titles = [table.header[column] for column in body] if table.header else titles
    elif others := sorted(set(range(table.width)) - set(body)):
        titles = list(table.columns[others[0]])
    elif table.row_labels is not None:
        titles = list(table.row_labels)
    readers = [partial(vectors.vector_arcs, table.name, row, layout) for row in rows]
    return titled_members(titles, readers)


def rows_listed(arcs: Arcs) -> int:
    """The rows of the file, with those that were dropped."""
    return len(arcs.u) + sum(arcs.dropped.values())


def read_parquet(source: Source, request: Request) -> Arcs:
    """The rows of a Parquet file."""
    return parquet_arcs(source, *request)


def read_workbook(source: Source, request: Request) -> list[Member]:
    """A member per sheet that holds a graph."""
    sheets = sheet_names(source)
    if not sheets:
        raise InputError(f"{source.name} is empty: no sheet holds a table.")
    graphs = _named_sheet(source, sheets, request.options.member)
    if not graphs:
        graphs = _graph_sheets(source, sheets, request.options)
        if others := [repr(sheet) for sheet in sheets if sheet not in graphs]:
            notice(f"{source.name}: skipped the sheets {', '.join(others)}; member= names one.")
    if len(graphs) == 1:
        return [Member("", partial(sheet_arcs, source, graphs[0], *request))]
    return [Member(sheet, partial(sheet_arcs, source, sheet, request.options)) for sheet in graphs]


def _named_sheet(source: Source, sheets: list[str], member: str | int | None) -> list[str]:
    if member is None:
        return []
    wanted = str(member).rpartition("/")[2]
    if wanted not in sheets and wanted in source.name:  # it names the workbook, in an archive
        return []
    check_choice("sheet", wanted, sheets)
    return [wanted]


def _graph_sheets(source: Source, sheets: list[str], options: Options) -> list[str]:
    """The first sheet that may hold a graph, and those that are like it."""
    sheets = [sheet for sheet in sheets if not _NO_GRAPH.fullmatch(sheet)] or sheets
    if len(sheets) == 1:
        return sheets
    tables = {sheets[0]: read_sheet(source, sheets[0])}
    for sheet in sheets[1:]:
        with suppress(InputError):  # such as notes
            tables[sheet] = read_sheet(source, sheet)
    tables = {sheet: table for sheet, table in tables.items() if not lists_vertices(table)}
    if len(tables) < 2:
        return list(tables) or sheets[:1]
    first = next(iter(tables.values()))
    known = set().union(*_ends(first, options))
    return [
        sheet
        for sheet, table in tables.items()
        if (table.header, table.width) == (first.header, first.width)
        or all(ends & known for ends in _ends(table, options))
    ]


def _ends(table: Table, options: Options) -> list[set[object]]:
    """The sources and the targets of a table. Both are empty if it is no graph."""
    try:
        with quietly():
            arcs = table_arcs(table, options, need_time=False)
    except InputError:
        return [set(), set()]
    return [{arcs.labels[i] for i in set(ends.tolist())} for ends in (arcs.u, arcs.v)]
