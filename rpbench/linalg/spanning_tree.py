"""Spanning forests, and the sure bound that they give on the error of a computed resistance.

If x leaves the residual r = b − Lx, then bᵀL⁺b = xᵀ(b + r) + rᵀL⁺r. The last term is the least
energy of any flow that meets the demands r (Thomson's principle), so a forest's flow bounds it.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from rpbench.foundation.arrays import Array, Sparse
from rpbench.linalg.laplacian import Laplacian

#: Weights within this factor count as equal, so that the forest can be a shallow one.
_SIMILAR = 1000.0


class Forest(NamedTuple):
    """A tree in each component. Every edge is listed before those below it."""

    children: Array
    parents: Array
    conductances: Array


def spanning_forest(laplacian: Laplacian) -> Forest:
    """A shallow forest that takes a far lighter edge only where nothing heavier will do."""
    adjacency = laplacian.adjacency
    weights = adjacency.data
    if not len(weights):
        return Forest(np.zeros(0, np.int32), np.zeros(0, np.int32), weights)
    if laplacian.connected:
        order, parent = laplacian.search
    else:
        order, parent = search_all(adjacency, laplacian.component)
    forest = _forest(adjacency, order, parent)
    if forest.conductances.min() >= weights.mean() / _SIMILAR:
        return forest
    return _forest(adjacency, *search_all(_heaviest_forest(adjacency, order), laplacian.component))


def _forest(adjacency: Sparse, order: Array, parent: Array) -> Forest:
    children = order[parent[order] >= 0]
    parents = parent[children]
    return Forest(children, parents, adjacency[children, parents])


def search_all(adjacency: Sparse, component: Array) -> tuple[Array, Array]:
    """Breadth first in each component: the vertices in order, and each one's parent or −1."""
    n = len(component)
    roots = np.unique(component, return_index=True)[1]
    # The search starts from an extra vertex, which leads into every component.
    neighbours = np.append(adjacency.indices, roots).astype(np.int32)
    starts = np.append(adjacency.indptr, len(neighbours)).astype(np.int32)
    joined = sp.csr_array((np.ones(len(neighbours)), neighbours, starts), shape=(n + 1, n + 1))
    order, parent = breadth_first_order(joined, n)
    parent[roots] = -1
    return order[1:], parent[:n]


def _heaviest_forest(adjacency: Sparse, order: Array) -> Sparse:
    """Kruskal's algorithm. Of similar edges it prefers those that come early in `order`."""
    n = len(order)
    rank = np.empty(n)
    rank[order] = np.arange(1, n + 1)
    costs = sp.triu(adjacency, format="coo")
    logarithms = np.log(costs.data)
    lightness = np.floor((logarithms.max() - logarithms) / np.log(_SIMILAR))
    costs.data = lightness + np.minimum(rank[costs.row], rank[costs.col]) / (n + 1)
    forest = minimum_spanning_tree(costs)
    return sp.csr_array(forest + forest.T)
