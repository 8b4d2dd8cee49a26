"""A way to read a table, and the evidence for it."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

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
    sure_ends: bool = False  # the user or plain titles name them, or there are no other columns
    warning: str | None = None  # to be given if this reading is taken

    @property
    def score(self) -> float:
        return sum(each.points for each in self.evidence)

    def outcome(self, need_time: bool) -> Hashable:
        """Equal for two readings that give the same graph, or the same series."""
        if not self.roles:
            return self.layout
        deciding = ROLES if need_time else ROLES[:3]
        return self.two_mode, *(self.roles.get(role) for role in deciding)

    def amended(self, fact: str, points: float = 0, **roles: int | None) -> "Reading":
        """This list with another column, or none, as its weight or time, because of `fact`."""
        kept = {role: columns for role, columns in self.roles.items() if role not in roles}
        kept |= {role: (column,) for role, column in roles.items() if column is not None}
        evidence = [each for each in self.evidence if each.role not in roles or each.points < 0]
        points += self.score - sum(each.points for each in evidence)
        evidence.append(Evidence(points, fact, next(reversed(roles), "ends")))
        return replace(self, layout=list_layout(kept), roles=kept, evidence=evidence)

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


def list_layout(roles: dict[str, tuple[int, ...]]) -> str:
    return "spells" if "end" in roles else "events" if "time" in roles else "edges"
