"""The reading in which each row is a vertex and its neighbours: an adjacency list."""

import re

import numpy as np

from rpbench.io.arcs import Arcs
from rpbench.io.tables import names
from rpbench.io.tables.cells import filled_width
from rpbench.io.tables.profile import Profile
from rpbench.io.tables.reading import Evidence, Reading
from rpbench.io.tables.table import Table, as_text, file_labels

_COLUMNS_JUDGED = 12  # to tell whether rows are lists of neighbours


def adjacency_readings(profile: Profile, layout: str | None) -> list[Reading]:
    """The table as an adjacency list, if it could be one."""
    if layout == "adjacency":
        return [Reading("adjacency", [Evidence(0, "layout= says so")])]
    if layout is not None or not _could_be_one(profile):
        return []
    rows = _rows(profile.table)
    neighbours = {row[0]: set(row[1:]) for row in rows}
    listed = [name for row in rows for name in row[1:]]
    distinct = sum(len(set(row)) == len(row) for row in rows)
    if len(neighbours) < len(rows) or not listed or distinct < 0.8 * len(rows):
        return []
    evidence = [Evidence(1, "each row starts with another vertex")]
    if fact := _proof(profile, rows, neighbours):
        evidence.append(Evidence(18, fact))
    elif not profile.table.misfit:
        return []
    return [Reading("adjacency", evidence)]


def _proof(profile: Profile, rows: list[list[str]], neighbours: dict[str, set[str]]) -> str | None:
    """What shows that the later cells of a row are vertices, and no weights or damage."""
    lengths = set(map(len, rows))
    if max(lengths) < 3:
        return None
    by_chance = profile[0].numeric and len(lengths) == 1 and len(rows) < 5
    if not by_chance and all(
        row[0] in neighbours.get(name, ()) for row in rows for name in row[1:]
    ):
        return "each neighbour names the vertex in return"
    if all(cell.endswith(":") or ": " in cell for cell in profile[0].cells):
        return "a colon follows each vertex"
    known = np.mean([name in neighbours for row in rows for name in row[1:]])
    if len(lengths) > 2 and known >= 0.5 and profile.table.misfit:
        return "the rows differ in length, and name the same vertices"
    if known < 1 or len(rows) < 3 or any(row[0] in row[1:] for row in rows):
        return None
    # Small numbers are all among the numbers of the rows, so they prove less than names do.
    spread = all(
        len(c.distinct) > 0.4 * len(c.cells) > 4 for c in profile.columns[:_COLUMNS_JUDGED]
    )
    ragged = min(lengths) == 1 or len(lengths) > 2
    if not profile[0].numeric or ragged or (spread and max(lengths) > 3):
        return "every cell names a vertex that has a row"
    return None


def _could_be_one(profile: Profile) -> bool:
    """The checks that a sample settles."""
    table = profile.table
    columns = profile.columns[:_COLUMNS_JUDGED]
    if not len(table) or not profile[0].unique or (table.width < 3 and not table.misfit):
        return False
    if any(column.fractional or column.dates or column.unix for column in columns[1:]):
        return False
    if any(names.is_weight_or_time(column.title or "") for column in columns):
        return False
    if table.misfit:
        return True
    header = table.header
    stems = {re.sub(r"\d+", "", title) for title in (header or [])[1:] if title}
    if header and (not header[0] or len(stems) > 1):  # the titles are not those of friend 1, 2, …
        return False
    third = profile[2]
    if len(table) > len(third.cells):  # spare a long list the full look
        return third.numeric == profile[0].numeric and len(third.distinct) > len(third.cells) / 10
    return True


def _rows(table: Table) -> list[list[str]]:
    """The filled cells of each row. A colon or an arrow after the vertex is no part of it."""
    rows = []
    for i, cells in enumerate(zip(*(as_text(c.array) for c in table.columns), strict=True)):
        row = [*cells, *table.overflow.get(i, ())]
        vertex, *others = row[: filled_width(row)] or [""]
        if table.from_file and ": " in vertex:
            vertex, first = vertex.split(": ", 1)
            others.insert(0, first.strip())
        neighbours = [cell for cell in others if cell not in ("", ":", "->")]
        rows.append([vertex.removesuffix(":"), *neighbours])
    return rows


def adjacency_arcs(table: Table) -> Arcs:
    """An arc from the first cell of each row to each of the others."""
    rows = _rows(table)
    for i, row in enumerate(rows):
        if not row[0]:
            raise table.error(i, "the vertex is missing.")
    cells = list(
        dict.fromkeys([row[0] for row in rows] + [name for row in rows for name in row[1:]])
    )
    # Text made from a frame's floats is "2.0" in one column and "2" in the next.
    label_of = {cell: file_labels([cell])[0] for cell in cells}
    position = {label: i for i, label in enumerate(dict.fromkeys(label_of.values()))}
    row_of = np.repeat(np.arange(len(rows)), [len(row) - 1 for row in rows])
    u = np.array([position[label_of[row[0]]] for row in rows], dtype=int)[row_of]
    v = np.array([position[label_of[name]] for row in rows for name in row[1:]], dtype=int)
    return Arcs(table.name, tuple(position), u, v, place=lambda i: table.place(int(row_of[i])))
