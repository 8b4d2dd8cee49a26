"""Graphs in memory: networkx, igraph, NetworKit, data frames and matrices.

A library is looked at only if the caller has imported it, so rpbench depends on none of them.
"""

import sys
from collections.abc import Iterable, Mapping, Sequence
from copy import copy, deepcopy
from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.errors import InputError
from rpbench.graph import (
    Graph,
    attribute_names,
    attribute_values,
    check_undirected_view,
    edges,
    warn_of_unused_weight,
)
from rpbench.graph.conversion import node_attributes
from rpbench.graph.core import derived
from rpbench.graph.sequence import GraphSequence
from rpbench.io.arcs import Arcs, from_matrix
from rpbench.io.attributes import Attributes, with_attributes
from rpbench.io.options import Request

_FRAMES = (
    ("pandas", "DataFrame"),
    ("polars", "DataFrame"),
    ("polars", "LazyFrame"),
    ("pyarrow", "Table"),
)
_GRAPH_LIBRARIES = ("networkx", "igraph", "networkit")


def is_a(thing: Any, module: str, name: str) -> bool:
    """`isinstance`, without importing a module that the caller has not."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(thing, kind)


def is_frame(thing: Any) -> bool:
    """Whether this is a table of pandas, polars or Arrow."""
    return any(is_a(thing, *kind) for kind in _FRAMES)


def is_library_graph(thing: Any) -> bool:
    """Whether this is a graph of networkx, igraph or NetworKit."""
    return any(is_a(thing, library, "Graph") for library in _GRAPH_LIBRARIES)


def is_one_graph(thing: Any) -> bool:
    """Whether this is a single graph, table or matrix, and no container of them."""
    if isinstance(thing, Graph) or is_library_graph(thing) or is_frame(thing):
        return True
    return len(getattr(thing, "shape", ())) == 2


def as_pandas(frame: Any) -> Any:
    if is_a(frame, "polars", "LazyFrame"):
        frame = frame.collect()
    return frame if is_a(frame, "pandas", "DataFrame") else frame.to_pandas()


def each_graph(graphs: Iterable[Any]) -> Iterable[Any]:
    """The items of a list, or the matrices of a stack along whichever axis it runs.

    Any other iterable may change one graph and yield it again, as a simulation does. So each of
    its items is copied before the next is asked for.
    """
    if isinstance(graphs, np.ndarray) and graphs.ndim == 3:
        from rpbench.io.formats.matrices import layers

        return layers(graphs, usual_axis=0)
    if isinstance(graphs, list | tuple | np.ndarray | GraphSequence):
        return graphs
    return map(_copied, graphs)


def _copied(graph: Any) -> Any:
    """The graph as it is now. Its labels are not copied, as they may be known by identity."""
    if isinstance(graph, Graph):
        return derived(graph, graph.adjacency.copy())
    if is_a(graph, "networkx", "Graph"):
        return _copied_networkx(graph)
    if is_a(graph, "pandas", "DataFrame") or isinstance(graph, np.ndarray) or sp.issparse(graph):
        return graph.copy()
    if is_library_graph(graph):
        return copy(graph)
    is_matrix = isinstance(graph, list | tuple) or hasattr(graph, "__array__")
    return deepcopy(graph) if is_matrix else graph


def _copied_networkx(graph: Any) -> Any:
    viewed = getattr(graph, "_graph", graph)
    if viewed.is_directed() and not graph.is_directed():  # a plain copy would hide its asymmetry
        return viewed.copy().to_undirected(as_view=True)
    copied = graph.copy()
    for values in copied.nodes.values():
        values.update({k: copy(x) for k, x in values.items() if isinstance(x, list | np.ndarray)})
    return copied


def listed_inputs(thing: Any) -> Iterable[Any]:
    """The items of a list or a dict, without using up an iterator; or else the thing itself."""
    if isinstance(thing, Mapping):
        return thing.values()
    return thing if isinstance(thing, Sequence) and not isinstance(thing, str | bytes) else [thing]


def holds_graphs(thing: Any) -> bool:
    """Whether this is a container of graphs, and no single graph or file."""
    if is_one_graph(thing) or _is_nested_matrix(thing):
        return False
    if isinstance(thing, np.ndarray):
        return thing.ndim == 3 or (thing.ndim == 1 and thing.dtype == object)
    is_file = isinstance(thing, bytes) or hasattr(thing, "read")
    return isinstance(thing, Iterable) and not is_file


def _is_nested_matrix(thing: Any) -> bool:
    if not isinstance(thing, list | tuple) or not thing:
        return False
    row = thing[0]
    is_row = isinstance(row, list | tuple) or getattr(row, "ndim", None) == 1
    return np.isscalar(row[0]) if is_row and len(row) else False


def object_arcs(thing: Any, request: Request) -> Arcs:
    """The rows of one graph in memory."""
    if isinstance(thing, Graph):
        if thing.directed or request.options.symmetrize:
            arcs = from_matrix("The graph", thing.adjacency, thing.labels)
        else:
            rows = edges(thing.adjacency)
            arcs = Arcs("The graph", thing.labels, *rows, parallel=True, two_way=True)
        arcs.attributes = {name: attribute_values(thing, name) for name in attribute_names(thing)}
        return arcs
    if is_frame(thing):
        from rpbench.io.tables.read import frame_arcs

        return frame_arcs(as_pandas(thing), request.options, request.need_time)
    if is_a(thing, "networkx", "Graph"):
        check_undirected_view(thing, request.options.weight)
        return _with_attributes(*_networkx_edges(thing), request)
    if is_a(thing, "igraph", "Graph"):
        return _with_attributes(*_igraph_edges(thing), request)
    if is_a(thing, "networkit", "Graph"):
        return _with_attributes(*_networkit_edges(thing), request)
    from rpbench.io.formats.matrices import matrix_arcs

    check_matrix_like(thing)
    return matrix_arcs("The matrix", thing, request)


def check_matrix_like(thing: Any) -> None:
    """Refuse what is no graph of any known kind, and cannot be a matrix either."""
    if not (sp.issparse(thing) or hasattr(thing, "__array__") or isinstance(thing, list | tuple)):
        raise InputError(
            f"Cannot use a {type(thing).__name__} as a graph. Pass a Graph, a graph of networkx, "
            "igraph or NetworKit, an adjacency matrix, a pandas or polars edge table, or a path."
        )


def _with_attributes(arcs: Arcs, attributes: list[Attributes], request: Request) -> Arcs:
    # By networkx's convention an edge without the attribute weighs 1, unless it is to be dropped.
    is_usual = arcs.format == "networkx" and request.options.missing != "drop"
    arcs = with_attributes(arcs, attributes, request, ["weight"], 1.0 if is_usual else None)
    if request.options.weight == "weight" and "weight" not in arcs.roles and not arcs.log:
        warn_of_unused_weight(attributes)
    return arcs


def _rows(library: str, labels: Iterable[Any], pairs: list[Any], directed: bool) -> Arcs:
    u, v = np.array(pairs, dtype=np.int32).reshape(-1, 2).T
    arcs = Arcs("The graph", tuple(labels), u, v, directed=directed, format=library)
    arcs.parallel = arcs.two_way = not directed
    return arcs


def _networkx_edges(graph: Any) -> tuple[Arcs, list[Attributes]]:
    position = {label: i for i, label in enumerate(graph)}
    triples = list(graph.edges(data=True))
    pairs = [(position[u], position[v]) for u, v, _ in triples]
    attributes = [each for _, _, each in triples]
    arcs = _rows("networkx", position, pairs, graph.is_directed())
    arcs.attributes = node_attributes(graph)
    return arcs, attributes


def _igraph_edges(graph: Any) -> tuple[Arcs, list[Attributes]]:
    labels = list(range(graph.vcount()))
    for key in ("name", "_nx_name"):  # the second is where igraph keeps networkx's labels
        if key in graph.vs.attributes():
            labels = graph.vs[key]
    if len(set(labels)) < len(labels):
        raise InputError("The graph gives two vertices the same name. Rename or delete vs['name'].")
    attributes: list[dict[str, Any]] = [{} for _ in range(graph.ecount())]
    for key in graph.es.attributes():
        for each, value in zip(attributes, graph.es[key], strict=True):
            if value is not None:
                each[key] = value
    arcs = _rows("igraph", labels, graph.get_edgelist(), graph.is_directed())
    own = [key for key in graph.vs.attributes() if key not in ("name", "_nx_name")]
    arcs.attributes = {key: graph.vs[key] for key in own}
    return arcs, list(attributes)


def _networkit_edges(graph: Any) -> tuple[Arcs, list[Attributes]]:
    position = {vertex: i for i, vertex in enumerate(graph.iterNodes())}
    triples = list(graph.iterEdgesWeights())
    pairs = [(position[u], position[v]) for u, v, _ in triples]
    attributes: list[Attributes] = [{"weight": weight} for _, _, weight in triples]
    return _rows("NetworKit", position, pairs, graph.isDirected()), attributes
