"""A sure bound on the error of a computed resistance, from a spanning tree.

If x leaves the residual r = b − Lx, then bᵀL⁺b = xᵀ(b + r) + rᵀL⁺r. The last term is the least
energy of any flow that meets the demands r (Thomson's principle), so a tree's flow bounds it.
"""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.kernels import WIDTH, iteration
from rpbench.linalg.kernels.lanes import unsigned
from rpbench.linalg.kernels.sweeps import subtree_sums
from rpbench.linalg.laplacian import Laplacian


class SpanningTree:
    """The tree of a breadth-first search in a connected graph."""

    def __init__(self, laplacian: Laplacian) -> None:
        self._laplacian = laplacian
        self._order, self._parent = laplacian.search
        self._children = np.flatnonzero(self._parent >= 0)
        self._conductances = laplacian.adjacency[self._children, self._parent[self._children]]

    @property
    def usual_energy(self) -> float:
        """That of random demands of norm 1."""
        n = self._laplacian.n
        return float(np.sum(self._flows(np.ones(n)) / self._conductances) / n)

    def resistance(self, b: Array, x: Array) -> tuple[float, float]:
        """bᵀL⁺b from voltages x that nearly solve Lx = b; and at most how much it is too low."""
        adjacency = self._laplacian.adjacency
        graph = unsigned(adjacency.indptr), unsigned(adjacency.indices), adjacency.data
        residual = np.empty(len(b))
        narrow = [np.ascontiguousarray(each)[:, None, None] for each in (b, x, residual)]
        iteration.residual(*graph, 0.0, narrow[0], narrow[1], np.ones(WIDTH), narrow[2])
        energy = np.sum(self._flows(residual) ** 2 / self._conductances)
        return float(x @ (b + residual)), float(energy)

    def _flows(self, demands: Array) -> Array:
        sums = demands.copy()
        subtree_sums(self._order, self._parent, sums)
        return sums[self._children]
