"""Edges that carry named attributes, as in GraphML or networkx: which is the weight, the time."""

import re
import unicodedata
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, check_choice, notice, warn
from rpbench.graph import Labels, unused_weight
from rpbench.graph.attributes import Columns, as_columns, is_missing_number, typed_cells
from rpbench.io.arcs import Arcs
from rpbench.io.formats.lines import cut_short
from rpbench.io.options import Options, Request

Attributes = Mapping[Any, Any]

WEIGHT_KEYS = ("weight", "Weight", "value", "WEIGHT")
_TIMES = ("timestamp", "time", "datetime", "date", "t", "ts", "when", "timestamps", "times")
_PERIODS = ("step", "day", "week", "month", "year", "period", "snapshot")
_SPELLS = (
    ("start", "end"),
    ("starttime", "endtime"),
    ("startdate", "enddate"),
    ("begin", "end"),
    ("onset", "terminus"),
)


class AttributedGraph:
    """The vertices and edges of a file, gathered one by one under the file's own ids."""

    def __init__(self, name: str, directed: bool = False) -> None:
        self.name = name
        self.directed = directed
        self.as_listed = False  # an undirected edge may be listed at both its ends
        self.vertices: dict[Hashable, dict[Any, Any]] = {}
        self.pairs: list[tuple[Hashable, Hashable]] = []
        self.attributes: list[Attributes] = []
        self.two_way: list[bool] = []  # of each edge: the file says that it has no direction
        self.untyped: Container[Any] | None = (
            None  # the attributes whose text may be numbers; or all
        )
        self.usual_weight: float | None = None  # of an edge that has none, if the format says

    def add_vertex(self, vertex: Hashable, attributes: Attributes | None = None) -> None:
        self.vertices.setdefault(vertex, {}).update(attributes or {})

    def add_edge(
        self, source: Hashable, target: Hashable, attributes: Attributes, two_way: bool = False
    ) -> None:
        if source is None or target is None:
            raise InputError(f"{self.name}: edge {len(self.pairs) + 1} lacks a source or a target.")
        self.pairs.append((source, target))
        self.attributes.append(attributes)
        self.two_way.append(two_way)

    def check_counts(self, vertices: str | None, edges: str | None) -> None:
        """Refuse a graph that has fewer vertices or edges than its file declares."""
        if int(vertices or 0) > len(self.vertices):
            raise cut_short(self.name, int(vertices or 0), len(self.vertices), "vertices")
        if int(edges or 0) > len(self.pairs):
            raise cut_short(self.name, int(edges or 0), len(self.pairs), "edges")

    def has_made_up_ids(self) -> bool:
        """Whether the ids are positions that a program gave, such as n0 and n1."""
        return all(re.fullmatch(r"n\d+", str(vertex)) for vertex in self.vertices)

    def arcs(self, request: Request, name_keys: Sequence[str] = ()) -> Arcs:
        """The rows. The first of `name_keys` that tells all vertices apart gives the labels."""
        ends = [end for pair in self.pairs for end in pair]
        for vertex in ends:
            self.vertices.setdefault(vertex, {})
        position = {vertex: i for i, vertex in enumerate(self.vertices)}
        u, v = np.fromiter(map(position.__getitem__, ends), np.int32).reshape(-1, 2).T
        if not self.directed and not self.as_listed:
            u, v = np.minimum(u, v), np.maximum(u, v)
        labels, origin = self._labels(name_keys)
        arcs = Arcs(self.name, labels, u, v, directed=self.directed)
        arcs.two_way = not self.directed and not self.as_listed
        if self.directed and any(self.two_way):
            arcs.two_way = np.array(self.two_way)
        arcs.attributes = self._vertex_attributes(origin)
        arcs.roles["labels"] = origin
        arcs.ids = self._labels(())[0]
        arcs.names = self._names(name_keys or ("name", "label"))
        arcs = with_attributes(arcs, self.attributes, request, WEIGHT_KEYS, self.usual_weight)
        notice(f"{self.name}: labels from {origin}, {self._about_weights(arcs, request)}.")
        return arcs

    def _labels(self, name_keys: Sequence[str]) -> tuple[Labels, str]:
        from rpbench.io.tables.table import file_labels

        for key in name_keys:
            names = [attributes.get(key) for attributes in self.vertices.values()]
            if all(isinstance(name, str | int | float) for name in names):
                labels = tuple(file_labels(names))
                if len(set(labels)) == len(labels):
                    return labels, repr(key)
        labels = tuple(file_labels(list(self.vertices)))
        distinct = len(set(labels)) == len(labels)
        return labels if distinct else tuple(self.vertices), "the ids"

    def _vertex_attributes(self, origin: str) -> Columns:
        """All but the ids, the one that the labels come from, and those that no vertex has."""
        return {
            name: typed_cells(cells)
            if self.untyped is None or name in self.untyped
            else _as_written(cells)
            for name, cells in as_columns(self.vertices.values()).items()
            if name != "id" and repr(name) != origin
            if not all(cell is None or isinstance(cell, dict) for cell in cells)
        }

    def _names(self, name_keys: Sequence[str]) -> Labels:
        """Each vertex's name, or None. Names may repeat."""
        from rpbench.io.tables.table import file_labels

        vertices = list(self.vertices.values())
        key = next((key for key in name_keys if any(key in each for each in vertices)), None)
        names = [each.get(key) for each in vertices]
        given = iter(file_labels([name for name in names if isinstance(name, str | int | float)]))
        return tuple(next(given) if isinstance(name, str | int | float) else None for name in names)

    def _about_weights(self, arcs: Arcs, request: Request) -> str:
        if "weight" in arcs.roles:
            return f"weights from {arcs.roles['weight']}"
        unused = unused_weight(self.attributes) if request.options.weight else None
        return f"no weights (weight={unused!r} would use that one)" if unused else "no weights"


def _as_written(cells: Sequence[Any]) -> list[Any]:
    return [unicodedata.normalize("NFC", c) or None if isinstance(c, str) else c for c in cells]


def with_attributes(
    arcs: Arcs,
    attributes: Sequence[Attributes],
    request: Request,
    weight_keys: Sequence[str],
    usual_weight: float | None,
) -> Arcs:
    """Give the rows the weights, and if asked the times, that their attributes hold.

    An edge without the attribute has the `usual_weight`; or else 1, with a warning.
    """
    keys: set[Any] = set().union(*attributes)
    wanted = request.options.weight
    if wanted not in (None, "weight") and attributes and wanted not in keys:
        others = ", ".join(sorted(map(str, keys))) or "none"
        raise InputError(
            f"{arcs.name}: no edge has the attribute {wanted!r}; they have: {others}. Pass "
            "weight=None (--unweighted) to use none."
        )
    candidates = weight_keys if wanted in (None, "weight") else [wanted]
    key = next((key for key in candidates if key in keys), None)
    arcs.weights = np.ones(len(attributes))
    if key is not None and request.options.needs_weights:
        lacking = _weight_where_lacking(arcs, attributes, key, request.options, usual_weight)
        arcs.weights = _weights(arcs, attributes, key, lacking)
        arcs.roles["weight"] = repr(key)
    time_keys = _time_keys(keys, request.options.columns if request.need_time else None)
    if request.need_time and time_keys:
        _add_times(arcs, attributes, time_keys, request.options)
    elif time_keys:
        arcs.roles["time"] = " to ".join(map(repr, time_keys))
    return arcs


def _weight_where_lacking(
    arcs: Arcs, attributes: Sequence[Attributes], key: Any, options: Options, usual: float | None
) -> float:
    if usual == 1 and key == "weight":
        return 1.0
    if options.missing == "drop" or (usual is not None and np.isnan(usual)):
        return np.nan
    if options.weight and (count := [key in each for each in attributes].count(False)):
        warn(
            f"{arcs.name}: {count:,} of the {len(attributes):,} edges have no {key!r}, and "
            'weigh 1. missing="drop" leaves them out (--missing drop).'
        )
    return 1.0


def _weights(arcs: Arcs, attributes: Sequence[Attributes], key: Any, lacking: float) -> Array:
    weights = np.ones(len(attributes))
    for i, each in enumerate(attributes):
        try:
            weights[i] = float(each.get(key, lacking))
        except (TypeError, ValueError, OverflowError):
            if is_missing_number(str(each[key]).strip()):
                weights[i] = np.nan
                continue
            pair = f"{arcs.labels[arcs.u[i]]!r} and {arcs.labels[arcs.v[i]]!r}"
            raise InputError(
                f"{arcs.name}: the edge attribute {key!r} between {pair} is not a number but "
                f"{each[key]!r:.40}. Name another with weight=, or pass weight=None (--unweighted)."
            ) from None
    return weights


def _time_keys(keys: Iterable[Any], columns: Any) -> tuple[Any, ...]:
    """The attribute of the time, or the two of a spell, or none."""
    known = {re.sub(r"[\W_]", "", str(key).lower()): key for key in sorted(keys, key=str)}
    if isinstance(columns, str):
        columns = dict(re.findall(r"(\w+)\s*=\s*([^,]*[^,\s])", columns))
    if isinstance(columns, Mapping):
        named = tuple(columns[role] for role in ("time", "start", "end") if role in columns)
        for key in named:
            check_choice("edge attribute", key, map(str, known.values()))
        if named:
            return named[-2:]
    if "spells" in known:  # as networkx reads them from GEXF
        return (known["spells"],)
    for start, end in _SPELLS:
        if start in known and end in known:
            return known[start], known[end]
    for name in (*_TIMES, *_PERIODS):
        if name in known:
            return (known[name],)
    for start, end in _SPELLS[:1]:
        if start in known or end in known:  # every spell is open on the other side
            return known.get(start, start), known.get(end, end)
    return ()


def _add_times(
    arcs: Arcs, attributes: Sequence[Attributes], keys: tuple[Any, ...], options: Options
) -> None:
    from rpbench.io.time.values import set_times

    arcs.log = True
    arcs.roles["time"] = " to ".join(map(repr, keys))
    values = [each.get(key) for key in keys for each in attributes]
    if len(keys) == 2:
        set_times(arcs, values, options, with_ends=True)
        return
    if keys == ("spells",):
        _add_spells(arcs, attributes, options)
        return
    # An edge that holds a list of times is an event at each, and they share its weight.
    lists = [list(v) if isinstance(v, list | tuple | set | np.ndarray) else [v] for v in values]
    counts = np.array([len(times) for times in lists], dtype=np.int64)
    if "weight" in arcs.roles and arcs.weights is not None:
        arcs.weights = arcs.weights / np.maximum(counts, 1)
    arcs.repeat_rows(counts)
    set_times(arcs, [time for times in lists for time in times], options)
    assert arcs.times is not None
    if (missing := np.isnan(arcs.times)).any():
        i = int(missing.argmax())
        pair = f"{arcs.labels[arcs.u[i]]!r} and {arcs.labels[arcs.v[i]]!r}"
        raise InputError(f"{arcs.name}: the edge between {pair} has no {keys[0]!r}.")


def _add_spells(arcs: Arcs, attributes: Sequence[Attributes], options: Options) -> None:
    """A row for each pair of a start and an end in the edges' ``spells``."""
    from rpbench.io.time.values import set_times

    by_edge = [each.get("spells") or [(each.get("start"), each.get("end"))] for each in attributes]
    try:
        values = [time for spells in by_edge for start, end in spells for time in (start, end)]
    except (TypeError, ValueError):
        raise InputError(f"{arcs.name}: 'spells' must list pairs of a start and an end.") from None
    arcs.repeat_rows([len(spells) for spells in by_edge])
    set_times(arcs, values[::2] + values[1::2], options, with_ends=True)
