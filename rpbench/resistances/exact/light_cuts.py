"""Resistances in a graph whose parts hang together by edges too light for floating point.

Let the light edges weigh W together, and let no resistance within a part exceed δ. By Rayleigh's
monotonicity, deleting them raises a resistance within a part, and shorting each part lowers a
resistance between two parts. The first is off by a factor of at most 1 + δW, the second by
1 + 2δW. So each resistance comes from a graph that has only one of the two scales.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components, dijkstra

from rpbench.foundation.arrays import Array
from rpbench.graph import edges, from_edges
from rpbench.linalg.spanning_tree import spanning_forest
from rpbench.resistances.network import Network

#: Gives the resistance of each pair u < v in a network.
PairFunction = Callable[[Network, Array, Array], Array]


class LightCut(NamedTuple):
    """Each vertex's part, the graph without the light edges, and the graph of the parts."""

    part: Array
    within: Network
    between: Network

    def resistances(self, compute: PairFunction, u: Array, v: Array) -> Array:
        """The finite resistance of each pair u < v."""
        values = np.empty(len(u))
        across = self.part[u] != self.part[v]
        if not across.all():
            values[~across] = compute(self.within, u[~across], v[~across])
        if across.any():
            ends = np.sort([self.part[u[across]], self.part[v[across]]], axis=0)
            distinct, copies = np.unique(ends, axis=1, return_inverse=True)
            values[across] = compute(self.between, distinct[0], distinct[1])[copies.ravel()]
        return values


def light_cut(network: Network, rtol: float) -> LightCut | None:
    """The cut at the widest gap in the weights, if it moves no resistance by more than `rtol`."""
    laplacian = network.laplacian
    if not _may_have_one(network, rtol):
        return None
    n = laplacian.n
    forest = spanning_forest(laplacian)
    scales = np.unique(forest.conductances)
    gaps = scales[:-1] / scales[1:]
    if not len(gaps) or gaps.min() > rtol:
        return None
    is_heavy = forest.conductances > scales[gaps.argmin()]
    ends = forest.children[is_heavy], forest.parents[is_heavy]
    lengths = sp.csr_array((1 / forest.conductances[is_heavy], ends), shape=(n, n))
    count, part = connected_components(lengths, directed=False)

    # No resistance exceeds that of a path, and all paths in a part may lead through one vertex.
    centres = np.unique(part, return_index=True)[1]
    diameter = 2 * dijkstra(lengths, directed=False, indices=centres, min_only=True).max()
    u, v, weights = edges(laplacian.adjacency)
    crosses = part[u] != part[v]
    if not 2 * diameter * weights[crosses].sum() <= rtol:
        return None
    within = from_edges(network.graph.labels, u[~crosses], v[~crosses], weights[~crosses])
    between = from_edges(int(count), part[u[crosses]], part[v[crosses]], weights[crosses])
    return LightCut(part, Network(within, solver=network.solver_name), Network(between))


def _may_have_one(network: Network, rtol: float) -> bool:
    """A regularized graph has none: the added weight joins all its parts."""
    weights = network.laplacian.adjacency.data
    return bool(not network.regularize and len(weights) and weights.min() <= rtol * weights.max())
