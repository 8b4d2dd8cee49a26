"""A way to read a table, the evidence for it, and the choice among several."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rpbench.foundation.errors import InputError
from rpbench.io.tables.table import Table

MARGIN = 2.0  # points by which a reading must lead every other that gives another graph
ROLES = ("source", "target", "weight", "time", "end")
LAYOUT_NAMES = {
    "edges": "an edge list",
    "events": "an event log",
    "spells": "a list of spells",
    "matrix": "a square matrix",
    "two-mode": "a two-mode matrix",
    "adjacency": "an adjacency list",
}
_SHOWN_ROWS = 4
_SHOWN_COLUMNS = 8


class Evidence(NamedTuple):
    """A fact that speaks for a reading or, with negative points, against it."""

    points: float
    fact: str
    role: str = ""  # the role that it bears on; none for the table as a whole


@dataclass
class Reading:
    """One way to understand a table."""

    layout: str
    evidence: list[Evidence]
    # For a list, the columns of each role. A time may take several, and so may a mail's targets.
    roles: dict[str, tuple[int, ...]] = field(default_factory=dict)
    two_mode: bool = False  # no source is a target, even with the same label
    doubt: str | None = None  # a reason to ask even if this reading wins

    @property
    def score(self) -> float:
        return sum(each.points for each in self.evidence)

    def outcome(self, need_time: bool) -> Hashable:
        """Equal for two readings that give the same graph, or the same series."""
        if not self.roles:
            return self.layout
        deciding = ROLES if need_time else ROLES[:3]
        return self.two_mode, *(self.roles.get(role) for role in deciding)

    def titles(self, table: Table) -> dict[str, str]:
        """The columns of each role, as messages call them."""
        return {
            role: " + ".join(map(table.title, self.roles[role]))
            for role in ROLES
            if role in self.roles
        }

    def describe(self, table: Table) -> str:
        kind = LAYOUT_NAMES[self.layout]
        if not self.roles:
            return kind
        roles = ", ".join(f"{role} = {title}" for role, title in self.titles(table).items())
        sides = " between two kinds of vertices" if self.two_mode else ""
        return f"{kind}{sides} ({roles})"


def choose(table: Table, readings: Sequence[Reading], need_time: bool) -> Reading:
    """The reading that clearly wins. If none does, an error that lists those that remain."""
    distinct: dict[Hashable, Reading] = {}
    for reading in sorted(readings, key=lambda reading: -reading.score):
        distinct.setdefault(reading.outcome(need_time), reading)
    best, *others = distinct.values()
    if best.score < 0:
        doubts = [each.fact for each in best.evidence if each.points < 0]
        raise ask(table, f"does not look like a network: {doubts[0]}", [best, *others[:2]])
    close = [reading for reading in others if best.score - reading.score < MARGIN - 1e-9]
    if close:
        raise ask(table, "can be read in more than one way", [best, *close])
    if best.doubt:
        raise ask(table, best.doubt, [best])
    return best


def ask(table: Table, trouble: str, readings: Sequence[Reading]) -> InputError:
    """An error that shows the first rows, and the options that pick each reading."""
    lines = [f"{table.name} {trouble}. It begins:", *_first_rows(table), "Say which is meant:"]
    with_sides = any(reading.two_mode for reading in readings)
    for reading in readings[:5]:
        lines.append(f"  {reading.describe(table)}:")
        lines.append(f"      {advice(table, reading, with_sides)}")
    return InputError("\n".join(lines))


def advice(table: Table, reading: Reading, with_sides: bool = False) -> str:
    """The options that pick a reading, in Python and on the command line."""
    options = {}
    if not reading.roles or with_sides:
        options["layout"] = "two-mode" if reading.two_mode else reading.layout
    if reading.roles:
        options["columns"] = _columns_option(table, reading)
    python = ", ".join(f'{name}="{value}"' for name, value in options.items())
    flags = " ".join(f'--{name} "{value}"' for name, value in options.items())
    return f"{python}  ({flags})"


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
