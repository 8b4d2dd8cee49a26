"""Which pairs are joined by several edges. A `Graph` holds only the sum of their weights."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse
from rpbench.graph import Graph
from rpbench.io.arcs import Arcs
from rpbench.io.arguments import graph_or_rows
from rpbench.io.directions import graph_of
from rpbench.io.objects import is_a
from rpbench.io.options import Options


class Multigraph(NamedTuple):
    """A graph, and at [u, v] with u < v the heaviest of each pair's edges, if it has several."""

    graph: Graph
    heaviest: Sparse


def as_multigraph(g: Any, weight: str | None) -> Multigraph:
    """Any graph argument, with the parallel edges that it shows."""
    found = graph_or_rows(g, Options(weight=weight))
    if isinstance(found, Arcs):
        return from_rows(found, Options(weight=weight))
    if not (is_a(g, "networkx", "Graph") and g.is_multigraph()):
        return Multigraph(found, sp.csr_array(found.adjacency.shape))
    position = {label: i for i, label in enumerate(g)}
    rows = [(position[u], position[v], data.get(weight, 1.0)) for u, v, data in g.edges(data=True)]
    u, v, weights = np.array(rows, dtype=np.float64).reshape(-1, 3).T
    return _with_repeats(found, np.minimum(u, v), np.maximum(u, v), weights)


def from_rows(rows: Arcs, options: Options) -> Multigraph:
    """Repeated rows are parallel edges. Repeated events and opposite directions are not."""
    graph = graph_of(rows, options)
    if rows.log and not rows.parallel:
        return Multigraph(graph, sp.csr_array(graph.adjacency.shape))
    u, v = rows.u, rows.v
    if rows.parallel:
        u, v = np.minimum(u, v), np.maximum(u, v)
    return _with_repeats(graph, u, v, rows.conductances(options))


def _with_repeats(graph: Graph, u: Array, v: Array, weights: Array) -> Multigraph:
    n = len(graph)
    is_edge = (u != v) & (weights > 0)
    keys = u[is_edge].astype(np.int64) * n + v[is_edge].astype(np.int64)
    pairs, pair_of_row, counts = np.unique(keys, return_inverse=True, return_counts=True)
    largest = np.zeros(len(pairs))
    np.maximum.at(largest, pair_of_row, weights[is_edge])
    repeated = counts > 1
    heaviest = sp.csr_array((largest[repeated], np.divmod(pairs[repeated], n)), shape=(n, n))
    heaviest = sp.triu(heaviest.maximum(heaviest.T), format="csr")
    # Where the reader counted the rows once, the pair weighs no more than one of them.
    return Multigraph(graph, heaviest.multiply(graph.adjacency > heaviest).tocsr())
