"""From a networkx graph to a `Graph`. The loops over edges all run inside Python's built-ins."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, repeat
from numbers import Real
from operator import methodcaller
from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.errors import InputError, warn
from rpbench.graph.attributes import Columns, as_columns, attributes_of
from rpbench.graph.checks import checked_weights, first_asymmetry
from rpbench.graph.core import Graph, unchecked_graph
from rpbench.graph.labels import Labels

_NO_WEIGHTS = {"id", "key", "label", "type", "color", "source", "target", "_igraph_index"}
_TIMES = {"time", "timestamp", "t", "date", "year", "step", "start", "end"}
_LIKE_WEIGHTS = {"weight", "weights", "value", "w", "strength", "count"}
_EDGES_SAMPLED = 50  # in the search for an attribute that looks like a weight
_TRANSPOSE_FROM = 1000  # entries; fewer are sorted faster in place


def from_networkx(graph: Any, weight: str | None = "weight", directed: bool = False) -> Graph:
    """Parallel edges add up. A digraph is refused, unless `directed`."""
    if graph.is_directed() and not directed:
        raise InputError(
            "The graph is directed. Symmetrise it first: rp.read_graph(graph, symmetrize='sum') "
            "adds up both directions, and graph.to_undirected() keeps one of them. "
            "Or pass directed=True, with a metric that takes direction."
        )
    labels = tuple(graph)
    matrix, attributes = _adjacency(graph, labels, weight)
    if len(matrix.data) > _TRANSPOSE_FROM and not _is_view(graph) and not graph.is_directed():
        transpose = matrix.tocsc()  # the same matrix, with each row sorted in linear time
        matrix.data, matrix.indices = transpose.data, transpose.indices
    matrix = checked_weights(matrix, labels)
    if _is_view(graph) and not graph.is_directed():
        _check_symmetry(matrix, labels)
        matrix = matrix.maximum(matrix.T)
    if weight == "weight" and attributes and weight not in attributes[0]:
        warn_of_unused_weight(attributes)
    return unchecked_graph(matrix, labels, directed, attributes_of(labels, node_attributes(graph)))


def node_attributes(graph: Any) -> Columns:
    records = getattr(graph, "_node", graph.nodes).values()  # the public view is much slower
    return as_columns(records) if any(records) else {}


def check_undirected_view(graph: Any, weight: str | None) -> None:
    """Refuse an undirected view of a directed graph, if a pair weighs more one way."""
    if _is_view(graph) and not graph.is_directed():
        labels = tuple(graph)
        _check_symmetry(abs(_adjacency(graph, labels, weight)[0]), labels)


def unused_weight(attributes: Sequence[Mapping[Any, Any]]) -> Any:
    """The edge attribute that is likely meant as the weight: the only number, or one so named."""
    numeric = {
        key
        for each in attributes[:: len(attributes) // _EDGES_SAMPLED + 1]
        for key, value in each.items()
        if _is_number(value) and str(key).lower() not in _NO_WEIGHTS | _TIMES
    }
    likely = [key for key in numeric if len(numeric) == 1 or str(key).lower() in _LIKE_WEIGHTS]
    return min(likely, key=str, default=None)


def warn_of_unused_weight(attributes: Sequence[Mapping[Any, Any]]) -> None:
    """Warn if no edge has a ``weight``, while another attribute looks like one."""
    key = unused_weight(attributes)
    if key is not None and not any("weight" in each for each in attributes):
        warn(
            f"The edges have no 'weight', so the graph is taken as unweighted, although they have "
            f"a numeric {key!r}. Pass weight={key!r} to use it, or weight=None to use none."
        )


def _is_number(value: Any) -> bool:
    if isinstance(value, str):  # as the text formats give it
        return value.replace(".", "", 1).isdecimal()
    return isinstance(value, Real) and not isinstance(value, bool)


def _is_view(graph: Any) -> bool:
    return hasattr(graph, "_graph")


def _check_symmetry(matrix: Sparse, labels: Labels) -> None:
    if entry := first_asymmetry(matrix):
        i, j = entry
        raise InputError(
            f"The graph is an undirected view of a directed one, and asymmetric: {labels[i]!r} to "
            f"{labels[j]!r} weighs {matrix[i, j]:g}, the reverse {matrix[j, i]:g}. Symmetrise the "
            "directed graph: rp.read_graph(digraph, symmetrize='sum') or symmetrize='max'."
        )


def _adjacency(graph: Any, labels: Labels, weight: str | None) -> tuple[Sparse, list[Any]]:
    """The unchecked matrix, with an entry per parallel edge; and the attributes, if any."""
    n = len(labels)
    rows = list(map(dict(graph.adjacency()).__getitem__, labels))
    starts = np.zeros(n + 1, dtype=np.int32)
    np.fromiter(map(len, rows), np.int32, n).cumsum(out=starts[1:])
    columns = _positions(labels, chain.from_iterable(rows), int(starts[-1]))
    if graph.is_multigraph():
        parallel = list(_values(rows))
        copies = np.fromiter(map(len, parallel), np.int64, len(parallel))
        columns = columns.repeat(copies)
        starts = np.append(0, copies.cumsum())[starts]
        rows = parallel
    attributes: list[Any] = []
    if weight is not None and (weight != "weight" or any(_values(rows))):
        attributes = list(_values(rows))
        weights = _weights(attributes, weight)
    else:
        weights = np.ones(len(columns))
    return sp.csr_array((weights, columns, starts), shape=(n, n)), attributes


def _positions(labels: Labels, neighbours: Any, count: int) -> Array:
    numbers = tuple(range(len(labels)))
    if labels == numbers:
        return np.fromiter(neighbours, np.int32, count)
    position = dict(zip(labels, numbers, strict=True))
    return np.fromiter(map(position.__getitem__, neighbours), np.int32, count)


def _values(mappings: list[Any]) -> Iterator[Any]:
    are_dicts = not mappings or type(mappings[0]) is dict
    values: Any = dict.values if are_dicts else methodcaller("values")
    return chain.from_iterable(map(values, mappings))


def _weights(attributes: list[Any], weight: str) -> Array:
    if weight != "weight" and attributes and not any(weight in each for each in attributes):
        raise InputError(f"No edge has the attribute {weight!r}. Pass weight=None to use none.")
    if attributes and type(attributes[0]) is dict:
        values = map(dict.get, attributes, repeat(weight), repeat(1.0))
    else:
        values = map(methodcaller("get", weight, 1.0), attributes)
    try:
        return np.fromiter(values, np.float64, len(attributes))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"The edge attribute {weight!r} is not a number ({error}). Name another with "
            "weight=, or pass weight=None."
        ) from None
