"""Summaries of a graph, whose changes complete the default view of a series.

Two numbers sum up its shape. Both ignore weights, direction, labels and isolated vertices, and are
0 for a graph without edges. A directed graph also has the net flow at each vertex.
"""

from functools import partial

import numpy as np
import scipy.sparse as sp

from rpbench.batch.norms import feature_distance
from rpbench.contract import Cost, Direction, Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.costs import Work
from rpbench.graph import Graph, edges, edges_at, undirected

_DIGITS = 10  # so that the order of a sum does not pass for a change


def cohesion(graph: Graph) -> Array:
    """The mean over edges uv of (1 + their common neighbours) / √(kᵤkᵥ), with k the degrees.

    It is 1 for a graph made of cliques, and falls as edges leave their groups.
    """
    graph = undirected(graph)
    u, v, _ = edges(graph.adjacency)
    if not len(u):
        return np.zeros(1)
    degree = np.diff(graph.adjacency.indptr)
    scale = 1 / np.sqrt(np.maximum(degree, 1))

    # With each edge pointing to its end of higher degree, a triangle is one path of two edges
    # beside a direct one, and no hub makes the paths many.
    upward = degree[u] <= degree[v]
    ends = (np.where(upward, u, v), np.where(upward, v, u))
    arcs = sp.csr_array((np.ones(len(u)), ends), shape=graph.adjacency.shape)
    triangles = arcs.multiply(arcs @ arcs)
    middles = arcs.multiply(arcs @ sp.diags_array(scale) @ arcs)
    common = scale @ (triangles @ scale) + np.sum((middles + middles.T) @ scale)
    return np.round([(common + scale[u] @ scale[v]) / len(u)], _DIGITS)


def neighbour_degree(graph: Graph) -> Array:
    """The logarithm of the mean degree at the end of an edge, Σk² / Σk."""
    degree = edges_at(undirected(graph)).astype(float)
    if not degree.any():
        return np.zeros(1)
    return np.round([np.log(degree @ degree / degree.sum())], _DIGITS)


def net_flow(graph: Graph) -> Array:
    """(√out − √in) / √total for each vertex, in which counts have an even noise."""
    matrix = graph.adjacency
    flows = np.sqrt(matrix.sum(axis=1)) - np.sqrt(matrix.sum(axis=0))
    return np.round(flows / np.sqrt(matrix.data.sum() or 1.0), _DIGITS)


def _difference(a: Array, b: Array) -> float:
    return float(abs(a[0] - b[0]))


_summary = partial(Metric, compare=_difference, labelled=False, norm=2, direction=Direction())
COHESION = _summary("cohesion", cohesion, title="Cohesion")
NEIGHBOUR_DEGREE = _summary("neighbour_degree", neighbour_degree, title="Neighbour degree")
NET_FLOW = Metric(
    "net_flow",
    net_flow,
    feature_distance,
    title="Net flow",
    ignores_isolated=True,
    norm=2,
    cost=Cost.of_vectors(Work(calls=1, sparse_passes=2)),
    direction=Direction(),
)
