"""The edges whose loss splits a component."""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, edges
from rpbench.linalg import Laplacian
from rpbench.linalg.spanning_tree import search_all


def bridge_sides(graph: Graph) -> Array:
    """For each edge, the size of the smaller side if it is a bridge, else 0.

    Every edge off a spanning forest marks its two ends with the same random bits. A forest edge is
    a bridge if the marks below it cancel, which is wrong with probability 2⁻⁶³.
    """
    u, v, _ = edges(graph.adjacency)
    if not len(u):
        return np.zeros(0, np.int64)
    laplacian = Laplacian(graph.adjacency)
    order, parent = search_all(graph.adjacency, laplacian.component)
    in_forest = (parent[u] == v) | (parent[v] == u)
    bits = np.random.default_rng(0).integers(2**63, size=len(u))
    marks = np.zeros(len(parent), np.int64)
    for end in (u, v):
        np.bitwise_xor.at(marks, end[~in_forest], bits[~in_forest])

    marks_below = marks.tolist()
    sizes = [1] * len(parent)
    upwards = order[parent[order] >= 0][::-1]
    for child, above in zip(upwards.tolist(), parent[upwards].tolist(), strict=True):
        marks_below[above] ^= marks_below[child]
        sizes[above] += sizes[child]

    lower = np.where(parent[u] == v, u, v)
    below = np.array(sizes)[lower]
    rest = laplacian.sizes[laplacian.component[u]] - below
    is_bridge = in_forest & (np.array(marks_below)[lower] == 0)
    return np.where(is_bridge, np.minimum(below, rest), 0)
