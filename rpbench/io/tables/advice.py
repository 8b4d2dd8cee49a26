"""Asking how a table is meant. Each option is tried before it is offered."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from rpbench.foundation.errors import InputError, quietly
from rpbench.graph import edge_count
from rpbench.io.arcs import Arcs
from rpbench.io.directions import graphs_of
from rpbench.io.formats import vectors
from rpbench.io.options import Options
from rpbench.io.tables.framing import vector_columns
from rpbench.io.tables.given import HOW
from rpbench.io.tables.profile import Profile
from rpbench.io.tables.reading import ROLES, Reading
from rpbench.io.tables.table import Table, counted
from rpbench.io.tables.trials import UndecidedError

_SHOWN_ROWS = 4
_SHOWN_COLUMNS = 8
_MOST_OFFERS = 5
_SHORTEST_VECTOR = 10  # the triangle of five vertices
_DROPS: tuple[dict[str, Any], ...] = (
    {},
    {"negative": "drop"},
    {"missing": "drop"},
    {"negative": "drop", "missing": "drop"},
)


def ask(
    table: Table, question: UndecidedError, options: Options, read: Callable[[Options], Arcs]
) -> InputError:
    """An error that shows the first rows, and the options that pick each sound reading."""
    offers = _offers(table, question.readings, options, read)
    lines = [f"{question} It begins:", *_first_rows(table)]
    lines += [f"{fact[0].upper()}{fact[1:]}." for fact in question.facts]
    if offers:
        lines += [question.lead_in, *offers]
    elif question.needs_way_out:
        lines.append(HOW)
    return InputError("\n".join(lines) + vector_advice(table, options))


def vector_advice(table: Table, options: Options) -> str:
    """For a wide block of fractions, whose rows may be whole graphs."""
    last = Profile(table).columns[-_SHORTEST_VECTOR:]
    if options.layout or len(last) < _SHORTEST_VECTOR or not all(c.fractional for c in last):
        return ""
    return vectors.advice((len(table), len(vector_columns(table))), of_columns=False)


def _offers(
    table: Table, readings: Sequence[Reading], options: Options, read: Callable[[Options], Arcs]
) -> list[str]:
    with_sides = any(reading.two_mode for reading in readings)
    offers: dict[str, str] = {}
    for reading in readings[:_MOST_OFFERS]:
        picks: dict[str, Any] = _picking(table, reading, with_sides)
        if (
            options.weight not in (None, "weight")
            and reading.roles
            and "weight" not in reading.roles
        ):
            picks = {"weight": None}  # else the user's own weight= would overrule the columns
        for tried in (picks | dropped for dropped in _DROPS):
            if size := _size(replace(options, **tried), read):
                offers.setdefault(_as_typed(tried), f"{reading.describe(table)}, {size}")
                break
    return [f"  {description}:\n      {option}" for option, description in offers.items()]


def _as_typed(options: dict[str, Any]) -> str:
    """The options in Python, and as flags."""
    python = (f'{name}="{value}"' if value else f"{name}=None" for name, value in options.items())
    flags = (f'--{name} "{value}"' if value else "--unweighted" for name, value in options.items())
    return f"{', '.join(python)}  ({' '.join(flags)})"


def _size(options: Options, read: Callable[[Options], Arcs]) -> str | None:
    """That of the graph which these options give. None if they give none, or one without edges."""
    try:
        with quietly():
            (graph,) = graphs_of([read(options)], options)
    except InputError:
        return None
    if not edge_count(graph):
        return None
    return f"with {len(graph):,} vertices and {counted(edge_count(graph), 'edge')}"


def _picking(table: Table, reading: Reading, with_sides: bool) -> dict[str, str]:
    """The options that pick a reading."""
    options = {}
    if not reading.roles or with_sides:
        options["layout"] = "two-mode" if reading.two_mode else reading.layout
    if reading.roles:
        options["columns"] = _columns_option(table, reading)
    return options


def _columns_option(table: Table, reading: Reading) -> str:
    """A value of `columns=` that leaves nothing to be found."""
    if table.header is None:
        role_of = {c: role for role, columns in reading.roles.items() for c in columns}
        if len(role_of) == len(reading.roles):
            return ",".join(role_of.get(c, "skip") for c in range(max(role_of) + 1))
    parts = [
        role + "=" + "+".join(_reference(table, column) for column in reading.roles[role])
        for role in ROLES
        if role in reading.roles
    ]
    ruled_out = [f"{role}=-" for role in ("weight", "time") if role not in reading.roles]
    if reading.layout == "events":
        ruled_out.append("end=-")
    return ",".join(parts + ruled_out)


def _reference(table: Table, column: int) -> str:
    """The column's title if that is safe to type, else its number."""
    header = [title.lower() for title in table.header or []]
    if header:
        title = header[column]
        plain = title[:1].isalpha() and all(char.isalnum() or char in " _." for char in title)
        if plain and header.count(title) == 1 and title not in ("skip", "ignore"):
            return (table.header or [])[column]
    return f"#{column}" if str(column) in header else str(column)


def _first_rows(table: Table) -> list[str]:
    rows = [table.row(row) for row in range(min(len(table), _SHOWN_ROWS))]
    if table.header:
        rows.insert(0, table.header)
    shown = [[_visible(cell) for cell in row[:_SHOWN_COLUMNS]] for row in rows]
    widths = [
        max(len(row[i]) for row in shown if i < len(row)) for i in range(len(max(shown, key=len)))
    ]
    more = "  …" if table.width > _SHOWN_COLUMNS else ""
    return [("    " + "  ".join(map(str.ljust, row, widths)) + more).rstrip() for row in shown]


def _visible(cell: str) -> str:
    text = cell if cell.isprintable() else repr(cell)[1:-1]
    return text if len(text) <= 20 else text[:19] + "…"
