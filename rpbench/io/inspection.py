"""What was understood of a file, as plain values."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, quietly
from rpbench.graph import Graph, attribute_names, degrees, edge_count, total_weight
from rpbench.io.arcs import Arcs
from rpbench.io.directions import graph_of
from rpbench.io.members import input_arcs, member_names
from rpbench.io.options import Options
from rpbench.io.tables.report import TableArcs
from rpbench.io.time.cutting import zone_of_times
from rpbench.io.time.fitting import fitting_window
from rpbench.io.time.windows import Window

FIRST_EDGES = 5  # that are shown


def inspect(path: Any, **options: Any) -> dict[str, Any]:
    """Read a file as `read_graph` does, and describe the result in values that JSON can hold.

    Of a file with several graphs, the members are listed and the first one is described.
    """
    chosen = Options.of(options)
    members = member_names(path, chosen) if chosen.member is None else []
    if members:
        chosen = replace(chosen, member=members[0])
    arcs = input_arcs(path, chosen)
    graph = graph_of(arcs, chosen)
    return {
        "file": str(path),
        "members": members,
        "member": chosen.member,
        "format": arcs.format,
        "layout": arcs.layout if isinstance(arcs, TableArcs) else None,
        "columns": _columns(arcs),
        "reasons": arcs.reasons,
        **_counts(graph),
        "directed": graph.directed,
        "attributes": list(map(str, attribute_names(graph))),
        "rows": len(arcs.u),
        "dropped": _dropped(arcs),
        "time": _time(path, chosen) if arcs.log or "time" in arcs.roles else None,
        "first_edges": _first_edges(arcs, graph),
    }


def _columns(arcs: Arcs) -> list[dict[str, Any]]:
    """The columns of a table, or the attributes that another format's weights and times are in."""
    if isinstance(arcs, TableArcs):
        return [column._asdict() for column in arcs.columns]
    return [{"name": name, "role": role, "reason": ""} for role, name in arcs.roles.items()]


def _counts(graph: Graph) -> dict[str, Any]:
    count, component = connected_components(graph.adjacency, directed=False)
    return {
        "vertices": len(graph),
        "isolated": int(np.count_nonzero(degrees(graph) == 0)),
        "edges": edge_count(graph),
        "total_weight": total_weight(graph),
        "components": int(count),
        "largest_component": int(np.bincount(component).max(initial=0)),
    }


def _dropped(arcs: Arcs) -> dict[str, int]:
    """The rows that make no edge, by cause."""
    is_loop = arcs.u == arcs.v
    counts = {"self-loops": np.count_nonzero(is_loop)}
    if arcs.weights is not None:
        counts["zero weights"] = np.count_nonzero((arcs.weights == 0) & ~is_loop)
    return {cause: int(count) for cause, count in (counts | arcs.dropped).items() if count}


def _time(path: Any, options: Options) -> dict[str, Any] | None:
    """The span of the times and a window that fits; or why the times cannot be read."""
    try:
        with quietly():
            arcs = input_arcs(path, options, need_time=True)
        if arcs.times is None or not len(arcs.times):
            return None
        window = fitting_window(arcs)
        times = arcs.times if arcs.ends is None else np.append(arcs.times, arcs.ends)
        times = Window.parse(window).times(arcs.name, times[~np.isnan(times)], arcs.serial)
        if times.dtype.kind == "M" and (zone := zone_of_times(arcs, options)):
            times = zone.local(times)
    except InputError as error:
        return {"start": None, "end": None, "window": None, "error": str(error)}
    return {"start": _shown(times.min()), "end": _shown(times.max()), "window": window}


def _shown(time: Any) -> Any:
    if isinstance(time, np.datetime64):
        return str(pd.Timestamp(time)).removesuffix(" 00:00:00")
    return int(time) if float(time).is_integer() else float(time)


def _first_edges(arcs: Arcs, graph: Graph) -> list[dict[str, Any]]:
    """The first pairs of the file that are edges, each with its weight in the graph."""
    found: dict[object, dict[str, Any]] = {}
    for u, v in zip(*_first_rows(arcs), strict=True):
        weight = float(graph.adjacency[u, v])
        if weight:
            edge = {"source": _plain(graph.labels[u]), "target": _plain(graph.labels[v])}
            found.setdefault(
                (u, v) if graph.directed else frozenset([u, v]), edge | {"weight": weight}
            )
        if len(found) == FIRST_EDGES:
            break
    return list(found.values())


def _first_rows(arcs: Arcs) -> tuple[Array, Array]:
    is_edge = arcs.u != arcs.v
    if arcs.weights is not None:
        is_edge &= arcs.weights != 0
    rows = np.flatnonzero(is_edge)[:2000]
    return arcs.u[rows], arcs.v[rows]


def _plain(label: Any) -> Any:
    return label if isinstance(label, str | int) else str(label)
