"""What a user can say about a file, and the limits on what is read."""

import datetime
import difflib
import zoneinfo
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

from rpbench.foundation.errors import InputError, TooLargeError, check_choice

MAX_BYTES = 4_000_000_000  # of a file, packed or unpacked
MAX_RATIO = 200  # unpacked over packed size, once past FREE_BYTES; edge lists reach about 20
FREE_BYTES = 250_000_000  # unpacked, up to which any ratio passes
MAX_VERTICES = 50_000_000  # that a file may declare
MAX_VERTICES_PER_EDGE = 20  # that a file may declare, once past FREE_VERTICES
FREE_VERTICES = 2_000_000  # that a file may declare, however few its edges
MAX_WINDOWS = 100_000  # of a series; more suggest a wrong unit of time

#: Each row is a whole matrix: its triangle, taken row by row, or all of it.
VECTOR_LAYOUTS = (
    "lower-triangle",
    "lower-with-diagonal",
    "upper-triangle",
    "upper-with-diagonal",
    "flattened",
)
LAYOUTS = ("edges", "events", "spells", "matrix", "two-mode", "adjacency", *VECTOR_LAYOUTS)
_CHOICES = {
    "symmetrize": ("sum", "max", "binary"),
    "decimal": (".", ","),
    "negative": ("error", "drop", "abs"),
    "missing": ("error", "drop"),
    "layout": LAYOUTS,
}


@dataclass(frozen=True)
class Options:
    """The keyword arguments of the readers, as `read_graph` describes them."""

    columns: Any = None
    weight: str | None = "weight"
    symmetrize: str | None = None
    lengths: bool | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    member: str | int | None = None
    negative: str = "error"
    layout: str | None = None
    header: bool | None = None
    split: str | bool | None = None
    tz: Any = None
    vertices: Any = None
    directed: bool | None = None
    missing: str = "error"

    @property
    def needs_weights(self) -> bool:
        """Whether the weights are read: as such, or only to tell which rows are dropped."""
        return self.weight is not None or "drop" in (self.negative, self.missing)

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Options":
        """Check a user's keyword arguments."""
        for name in given:
            check_choice("option", name, [field.name for field in fields(cls)])
        for name, choices in _CHOICES.items():
            if given.get(name) is not None:
                check_choice(f"{name}:", given[name], choices)
        if given.get("tz") is not None:
            time_zone(given["tz"])
        if given.get("directed") and given.get("symmetrize"):
            raise InputError("directed=True keeps the directions that symmetrize= joins. Pass one.")
        return cls(**given)

    def for_inputs(self, inputs: Iterable[Any]) -> "Options":
        """A `Graph` that has direction keeps it, unless the options say otherwise."""
        from rpbench.graph import Graph  # not at the top: --help needs no NumPy

        has_direction = any(isinstance(each, Graph) and each.directed for each in inputs)
        is_open = self.directed is None and self.symmetrize is None
        return replace(self, directed=True) if has_direction and is_open else self


def time_zone(tz: Any) -> datetime.tzinfo:
    """The zone that a user names, as "Europe/Oslo" or "+05:30"."""
    if isinstance(tz, datetime.tzinfo):
        return tz
    with suppress(ValueError, TypeError):
        return datetime.datetime.strptime(tz, "%z").tzinfo or datetime.UTC
    with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, TypeError, OSError):
        return zoneinfo.ZoneInfo(tz)
    near = difflib.get_close_matches(str(tz), zoneinfo.available_timezones(), n=1)
    raise InputError(
        f"Unknown time zone {tz!r}. Name one as {near[0] if near else 'Europe/Oslo'!r}, or give "
        "an offset, as '+05:30'."
    )


class Request(NamedTuple):
    """What a format's reader is asked for."""

    options: Options
    need_time: bool = False  # a series is wanted, so the rows' times must be read


def check_vertex_count(
    name: str, count: int, entries: int | None = None, unit: str = "entries"
) -> int:
    """Refuse a declared number of vertices that is too large, or out of step with the entries."""
    if not 0 <= count <= MAX_VERTICES:
        raise TooLargeError(f"{name} declares {count:,} vertices; the limit is {MAX_VERTICES:,}.")
    if entries is not None and count > FREE_VERTICES + MAX_VERTICES_PER_EDGE * entries:
        raise TooLargeError(
            f"{name} declares {count:,} vertices for only {entries:,} {unit}. Nearly all would be "
            f"isolated, and take about {count / 1e7:.1f} GB of memory; the limit is "
            f"{FREE_VERTICES:,} plus {MAX_VERTICES_PER_EDGE} for each. Correct the count, or "
            "save the entries as an edge list, which holds only the vertices that have edges."
        )
    return count
