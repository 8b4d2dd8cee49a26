"""The roles that the user gives to columns, with `columns=` and `weight=`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rpbench.foundation.errors import InputError, check_choice
from rpbench.io.options import Options
from rpbench.io.tables import names
from rpbench.io.tables.profile import Profile
from rpbench.io.tables.reading import ROLES
from rpbench.io.tables.table import Table

HOW = (
    "Name them with columns= (--columns), such as 'time,source,target' or 'source=from,target=to'."
)
_SKIP = (None, "", "-", "_", "skip", "ignore")


@dataclass
class Given:
    """What the user has settled. A role that is ruled out has no columns."""

    roles: dict[str, tuple[int, ...]] = field(default_factory=dict)
    says_date: bool = False  # the time was called a date, so its numbers count days
    no_ends: set[int] = field(default_factory=set)  # columns that a trial has ruled out as ends

    @property
    def taken(self) -> set[int]:
        return {column for columns in self.roles.values() for column in columns}


def given_roles(profile: Profile, options: Options) -> Given:
    """Read the options. A list settles every role; a mapping leaves the others to be found."""
    given = Given()
    if options.columns is not None:
        given = _from_columns(profile, _parsed(options.columns))
    if options.weight not in (None, "weight"):
        given.roles["weight"] = (_position(profile.table, options.weight),)
    if len(given.taken) < sum(map(len, given.roles.values())):
        raise InputError("columns= gives one column two roles.")
    for role in ("source", "weight", "end"):
        if len(given.roles.get(role, ())) > 1:
            raise InputError(f"columns= gives the {role} several columns; it takes one.")
    return given


def _parsed(columns: Any) -> Any:
    if not isinstance(columns, str):
        return columns
    parts = [part.strip() for part in re.split("," if "," in columns else " +", columns)]
    if "," not in columns and columns.count("=") == 1:
        parts = [columns]
    if not all("=" in part for part in parts):
        return parts
    pairs = (part.split("=", 1) for part in parts)
    return {role.strip(): column.strip() for role, column in pairs}


def _from_columns(profile: Profile, columns: Any) -> Given:
    table = profile.table
    if isinstance(columns, Mapping):
        for role in columns:
            check_choice("column role", role, [*ROLES, "start", "date"])
        roles = {
            role if role in ROLES else "time": _positions(table, column)
            for role, column in columns.items()
        }
        return Given(roles, "date" in columns)
    columns = list(columns)
    header = [title.lower() for title in table.header or []]
    if all(str(name).lower() in header or str(name).isdecimal() for name in columns):
        roles = _picked(profile, columns)
    else:
        roles = _by_position(table, columns)
    return Given(dict.fromkeys(ROLES, ()) | roles, "date" in columns)


def _picked(profile: Profile, columns: Sequence[Any]) -> dict[str, tuple[int, ...]]:
    """Columns by title or number: the ends, then the rest by what they hold."""
    picked = [_position(profile.table, name) for name in columns]
    if all(name in ROLES for name in columns):
        return {role: (column,) for role, column in zip(columns, picked, strict=True)}
    roles = {role: (c,) for role, c in zip(("source", "target"), picked, strict=False)}
    for column in (profile[position] for position in picked[2:]):
        side = names.spell_side(column.title or "")
        timed = column.dates or column.unix or column.rank("time") is not None or side
        if side == "end" and "time" in roles:
            role = "end"
        else:
            role = "time" if timed or "weight" in roles else "weight"
        roles[role] = (column.position,)
    return dict(roles)


def _by_position(table: Table, columns: Sequence[Any]) -> dict[str, tuple[int, ...]]:
    """A role for each column in turn."""
    # "start" and "end" are the ends of an edge, unless two other columns are.
    others = [name for name in columns if name not in (*_SKIP, "start", "end")]
    has_spells = {"source", "target"} <= set(map(_role, others))
    roles: dict[str, tuple[int, ...]] = {}
    for position, name in enumerate(columns):
        if name in _SKIP:
            continue
        if position >= table.width:
            raise InputError(f"{table.name} has {table.width} columns, fewer than named.")
        if has_spells and name in ("start", "end"):
            role = "time" if name == "start" else "end"
        else:
            role = _role(name)
        roles[role] = (*roles.get(role, ()), position)
    return roles


def _role(name: Any) -> str:
    for role in ("source", "target", "weight", "time"):
        if names.names_exactly(str(name), role):
            return role
    raise InputError(f"{name!r} is neither a column's name nor one of {', '.join(ROLES)}. {HOW}")


def _positions(table: Table, columns: Any) -> tuple[int, ...]:
    """One column, none, or several as in "year+month+day"."""
    if columns in _SKIP:
        return ()
    if isinstance(columns, str) and columns not in (table.header or []):
        columns = [part.strip() for part in columns.split("+")]
    elif not isinstance(columns, list | tuple):
        columns = [columns]
    return tuple(_position(table, column) for column in columns)


def _position(table: Table, column: Any) -> int:
    """A column by its title, else by its number. "#2" is a number even where "2" is a title."""
    header = [title.lower() for title in table.header or []]
    if isinstance(column, str) and column.lower() in header:
        return header.index(column.lower())
    number = str(column).removeprefix("#")
    if not number.isdecimal():
        check_choice(f"column of {table.name}:", column, table.header or [])
    if int(number) >= table.width:
        raise InputError(f"{table.name} has no column {column}; they count from 0 in columns=.")
    return int(number)
