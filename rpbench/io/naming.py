"""One choice between the vertices' ids and their names, for all files that are read together."""

from collections import Counter
from collections.abc import Hashable, Sequence

from rpbench.foundation.errors import notice, warn
from rpbench.graph import Labels
from rpbench.io.arcs import Arcs

#: The share of ids that must keep their name from file to file, to stand for one vertex in all.
_STABLE = 0.9


def name_alike(inputs: Sequence[Arcs]) -> None:
    """Where some files went by ids and others by names, relabel them all in one way."""
    files = [
        arcs for arcs in inputs if arcs.ids and arcs.names and len(arcs.ids) == len(arcs.labels)
    ]
    by_id = [arcs for arcs in files if arcs.labels == arcs.ids]
    named = [arcs for arcs in files if arcs.labels != arcs.ids]
    if not by_id or not named:
        return
    unclear = [arcs for arcs in by_id if _distinct_names(arcs) != arcs.names]
    if unclear and _ids_are_stable(files):
        notice(f"{unclear[0].name} lacks a distinct name for some vertex, so all files go by ids.")
        for arcs in named:
            arcs.labels = arcs.ids or ()
        return
    for arcs in by_id:
        arcs.labels = _distinct_names(arcs)
    if unclear:
        warn(
            f"{unclear[0].name} lacks a distinct name for some vertex, and the ids differ from "
            "file to file. So vertices are matched by name, and those without one of their own by "
            "their id too, which may not match them rightly. Give each vertex its own name."
        )


def _ids_are_stable(files: Sequence[Arcs]) -> bool:
    first_name: dict[Hashable, Hashable] = {}
    first_id: dict[Hashable, Hashable] = {}
    kept = []
    for arcs in files:
        for vertex, name in zip(arcs.ids or (), arcs.names or (), strict=True):
            if name is not None and (vertex in first_name or name in first_id):
                kept.append(first_name.get(vertex) == name)
            if name is not None:
                first_name.setdefault(vertex, name)
                first_id.setdefault(name, vertex)
    return sum(kept) >= _STABLE * len(kept)


def with_repeats_apart(name: str, labels: Labels) -> Labels:
    """For a format that numbers its vertices from 1, and lets two have the same name."""
    if len(set(labels)) == len(labels):
        return labels
    distinct = _distinct(range(1, len(labels) + 1), labels)
    first = next(new for new, old in zip(distinct, labels, strict=True) if new != old)
    warn(f"{name} gives two vertices the same name. They stay apart, and the later is {first!r}.")
    return distinct


def _distinct_names(arcs: Arcs) -> Labels:
    return _distinct(arcs.ids or (), arcs.names or ())


def _distinct(ids: Sequence[Hashable], names: Labels) -> Labels:
    """The names. A vertex without one has its id, and one that repeats a name has both."""
    seen: Counter[Hashable] = Counter()
    labels: list[Hashable] = []
    for vertex, name in zip(ids, names, strict=True):
        seen[name] += 1
        if name is None:
            labels.append(f"id {vertex}")
        else:
            labels.append(name if seen[name] == 1 else f"{name} (id {vertex})")
    return tuple(labels)
