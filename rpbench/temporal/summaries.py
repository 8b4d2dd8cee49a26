"""Two numbers that sum up a graph's shape. Their changes complete the default view of a series.

Both ignore weights, labels and isolated vertices, and are 0 for a graph without edges.
"""

import numpy as np
import scipy.sparse as sp

from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, edges

_DIGITS = 10  # so that the order of a sum does not pass for a change


def cohesion(graph: Graph) -> Array:
    """The mean over edges uv of (1 + their common neighbours) / √(kᵤkᵥ), with k the degrees.

    It is 1 for a graph made of cliques, and falls as edges leave their groups.
    """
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
    degree = np.diff(graph.adjacency.indptr).astype(float)
    if not degree.any():
        return np.zeros(1)
    return np.round([np.log(degree @ degree / degree.sum())], _DIGITS)


def _difference(a: Array, b: Array) -> float:
    return float(abs(a[0] - b[0]))


COHESION = Metric("cohesion", cohesion, _difference, title="Cohesion", labelled=False, norm=2)
NEIGHBOUR_DEGREE = Metric(
    "neighbour_degree",
    neighbour_degree,
    _difference,
    title="Neighbour degree",
    labelled=False,
    norm=2,
)
