"""The graph arguments of the public functions, as a `Graph` or a `GraphSequence`.

`directed` is the user's argument: True takes direction, False refuses it, and None takes it just
where a `Graph` has it already.
"""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from rpbench.foundation.errors import InputError, warn
from rpbench.graph import Graph, as_directed, from_networkx, unweighted
from rpbench.graph.sequence import GraphSequence
from rpbench.graph.stacks import checked_matrices
from rpbench.io import objects
from rpbench.io.arcs import Arcs
from rpbench.io.directions import graphs_of
from rpbench.io.options import Options, Request

_DIRECTED = (
    "The graph is directed. Symmetrise it first: rp.read_graph(graph, symmetrize='sum') adds up "
    "both directions. Or pass directed=True, with a metric that takes direction."
)


def as_graph(graph: Any, weight: str | None = "weight", directed: bool | None = False) -> Graph:
    return as_graphs([graph], weight, directed)[0]


def as_graphs(
    graphs: Iterable[Any], weight: str | None = "weight", directed: bool | None = False
) -> list[Graph]:
    """Graph arguments that are to be compared. Files and tables share one rule for directions."""
    graphs = list(graphs)
    if directed is None:
        directed = any(isinstance(each, Graph) and each.directed for each in graphs)
    options = Options(weight=weight, directed=directed)
    found = [graph_or_rows(graph, options) for graph in graphs]
    rows = [each for each in found if isinstance(each, Arcs)]
    read = iter(graphs_of(rows, options) if rows else ())
    return [next(read) if isinstance(each, Arcs) else each for each in found]


def as_sequence(
    graphs: Any,
    weight: str | None = "weight",
    directed: bool | None = False,
    *,
    keep_order: bool = False,
) -> GraphSequence:
    """Any argument that holds several graphs as a `GraphSequence`.

    A dict whose keys are times is put in their order, unless `keep_order` is set.
    """
    if isinstance(graphs, GraphSequence):
        graphs = _with_direction(graphs, directed)
        return graphs.mapped(unweighted) if weight is None else graphs
    is_path = isinstance(graphs, str | os.PathLike)
    if is_path or objects.is_one_graph(graphs) or not isinstance(graphs, Iterable):
        from rpbench.io.formats.vectors import advice

        raise InputError(
            "Pass a list of graphs, or the result of rp.read_snapshots(path) or "
            f"rp.read_graphs(path).{advice(getattr(graphs, 'shape', ()))}"
        )
    times = getattr(graphs, "times", None)
    if isinstance(graphs, Mapping):
        times = list(graphs) if keep_order else _in_time_order(list(graphs))
        graphs = [graphs[time] for time in times]
    graphs = list(objects.each_graph(graphs))
    if weight is not None and not directed and (matrices := checked_matrices(graphs)):
        return GraphSequence(matrices, times=times)
    return GraphSequence.of(as_graphs(graphs, weight, directed), times=times)


def _in_time_order(keys: list[Any]) -> list[Any]:
    from rpbench.io.time.values import times_of_keys

    times = times_of_keys(keys)
    return keys if times is None else [keys[i] for i in times.argsort()]


def _with_direction(graphs: GraphSequence, directed: bool | None) -> GraphSequence:
    if directed is None or not len(graphs) or graphs.directed == bool(directed):
        return graphs
    if not directed:
        raise InputError(_DIRECTED)
    warn(
        "These graphs were read without their direction, so each edge stands for an arc each way. "
        "Pass directed=True to the reader too."
    )
    return graphs.mapped(as_directed)


def graph_or_rows(thing: Any, options: Options) -> Graph | Arcs:
    """The graph; or its rows, where their directions are still to be judged."""
    directed = bool(options.directed)
    if isinstance(thing, Graph):
        if thing.directed and not directed:
            raise InputError(_DIRECTED)
        thing = as_directed(thing) if directed else thing
        return unweighted(thing) if options.weight is None else thing
    if objects.is_a(thing, "networkx", "Graph"):
        return from_networkx(thing, options.weight, directed)
    if objects.is_library_graph(thing):
        arcs = objects.object_arcs(thing, Request(options))
        if arcs.directed and not directed:
            raise InputError(_DIRECTED)
        return arcs
    if isinstance(thing, str | os.PathLike) or _is_table_of_rows(thing):
        from rpbench.io.members import input_arcs

        return input_arcs(thing, options)
    objects.check_matrix_like(thing)
    return graph_or_rows(Graph(thing, directed=directed), options)


def _is_table_of_rows(thing: Any) -> bool:
    if not objects.is_a(thing, "pandas", "DataFrame"):
        return objects.is_frame(thing)
    from rpbench.io.tables.frames import is_adjacency

    return not is_adjacency(thing)
