"""A value for each graph of a collection, such as its class: by position, or by its name."""

from collections.abc import Hashable, Mapping, Sequence
from pathlib import PurePosixPath
from typing import Any

from rpbench.foundation.errors import InputError, check_choice, warn
from rpbench.graph import plain_label
from rpbench.graph.sequence import GraphSequence
from rpbench.io.matching import matching_rows
from rpbench.io.objects import is_a
from rpbench.io.sources import natural_order

_NAMES_SHOWN = 3


def value_of_each(given: Any, names: Sequence[Any] | None, count: int, role: str) -> list[Any]:
    """None for a graph that a dict or a Series leaves out. `role` is the argument's name."""
    if isinstance(given, Mapping) or _is_keyed(given, names):
        return _by_name(list(given.items()), range(count) if names is None else names, role)
    if getattr(given, "ndim", 1) != 1 or not hasattr(given, "__iter__"):
        raise InputError(f"{role} must name a column, or be a list with one value for each graph.")
    values = list(given)
    if len(values) != count:
        raise InputError(f"There are {count:,} graphs, but {len(values):,} {role}. Give one each.")
    if is_a(given, "pandas", "Series") and _is_reordered(given.index):
        warn(
            f"{role}: the index of this Series ({_some(given.index.tolist())}) is out of order. It "
            "is ignored, and the values go to the graphs by position. If the index gives the "
            "graphs' order, pass its .sort_index(); if the rows do, pass its .to_numpy()."
        )
    return values


def column_of(graphs: GraphSequence, title: str, role: str) -> list[Any]:
    """Each graph's cell in a column of the table of subjects."""
    if not graphs._columns:
        raise InputError(
            f"{role}: {title!r} names a column, and these graphs have no table of subjects. Pass "
            "a value for each graph."
        )
    titles = {each.lower(): each for each in graphs._columns}
    if title not in graphs._columns and title.lower() not in titles:
        check_choice("column of the subjects:", title, graphs._columns)
    return graphs._columns[title if title in graphs._columns else titles[title.lower()]]


def _is_keyed(given: Any, names: Sequence[Any] | None) -> bool:
    """An index of row numbers, as a table's column has, names no graphs."""
    if not is_a(given, "pandas", "Series") or names is None:
        return False
    if given.index.dtype.kind not in "iu":
        return True
    named = set(map(plain_label, names))
    if given.index.max() < len(given):
        return named <= set(given.index)
    if 2 * len(named & set(given.index)) > len(named):
        return True
    # The numbers may be those of subjects, as in sub-07; or those of the rows that a filter left.
    found = matching_rows(list(map(str, given.index)), list(map(str, names)))
    is_of_subjects = given.index.name is not None and 2 * found.names_found > len(names)
    return is_of_subjects or (found.names_found == len(names) and found.keys_found == len(given))


def _is_reordered(index: Any) -> bool:
    """Whether the index could say which graph is which, and looks sorted by another column."""
    if not index.is_unique or index.is_monotonic_increasing:
        return False
    keys = list(map(str, index))
    return keys != sorted(keys, key=natural_order)


def _by_name(items: list[tuple[Hashable, Any]], names: Sequence[Any], role: str) -> list[Any]:
    keys = [key for key, _ in items]
    rows = _rows_of(keys, names, role)
    lacking = [name for name, row in zip(names, rows, strict=True) if row is None]
    if len(lacking) == len(names):
        raise InputError(
            f"No key of {role} ({_some(keys)}) names a graph ({_some(names)}). To go by position, "
            "pass a list."
        )
    first: dict[Hashable, Any] = {}
    for key, value in items:
        if str(first.setdefault(key, value)) != str(value):
            raise InputError(f"{role} has two different values for {key!r}.")
    if lacking:
        unused = [keys[row] for row in sorted(set(range(len(keys))) - set(rows))]
        hint = f" These keys name no graph: {_some(unused)}." if unused else ""
        warn(f"{role} has nothing for {len(lacking):,} of the graphs: {_some(lacking)}.{hint}")
    return [None if row is None else items[row][1] for row in rows]


def _rows_of(keys: list[Hashable], names: Sequence[Any], role: str) -> list[int | None]:
    """By the whole name; failing all, by a file's stem or by a part such as the subject's id."""
    for spelt in (plain_label, lambda key: plain_label(PurePosixPath(str(key)).stem)):
        row_of = {spelt(key): row for row, key in enumerate(keys)}
        rows = [row_of.get(plain_label(name)) for name in names]
        if any(row is not None for row in rows):
            return rows
    found = matching_rows(list(map(str, keys)), list(map(str, names)))
    if found.doubt:
        warn(f"{role}: {found.doubt}.")
    for rows_of_one in found.rows:
        if len(alike := list(dict.fromkeys(keys[row] for row in rows_of_one))) > 1:
            raise InputError(f"{role}: the keys {_some(alike)} fit one graph. Give whole names.")
    return [each[0] if each else None for each in found.rows]


def _some(things: Sequence[Any]) -> str:
    more = ", …" if len(things) > _NAMES_SHOWN else ""
    return ", ".join(map(repr, list(things)[:_NAMES_SHOWN])) + more
