"""The matrix that every solver inverts."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import breadth_first_order, connected_components

from rpbench.foundation.arrays import Array, Sparse


class Laplacian:
    """L + shift·I for a symmetric CSR adjacency matrix, with its connected components.

    With P the matrix that averages over each component, (L + shift·I)⁻¹ = P / shift + M.
    Solvers apply M alone. It stays bounded as the shift vanishes, and is L⁺ when there is none.
    """

    def __init__(self, adjacency: Sparse, shift: float = 0.0) -> None:
        self.adjacency = adjacency
        self.shift = shift
        self.n: int = adjacency.shape[0]
        self.degrees: Array = adjacency @ np.ones(self.n)
        self.active: Array = np.flatnonzero(self.degrees)  # the vertices that have an edge
        self.component: Array = np.zeros(self.n, dtype=np.int32)
        if self.n and len(self.search[0]) < self.n:
            # On a symmetric matrix the strong components are the components, with no transpose.
            self.component = connected_components(adjacency, connection="strong")[1]
        self.sizes: Array = np.bincount(self.component)

    @property
    def connected(self) -> bool:
        return len(self.sizes) <= 1

    @cached_property
    def search(self) -> tuple[Array, Array]:
        """Breadth first from the heaviest vertex: those that are reached, and each one's parent."""
        return breadth_first_order(self.adjacency, int(self.degrees.argmax()))

    @cached_property
    def depth(self) -> int:
        """Hops from the heaviest vertex to the farthest one: half the diameter or more."""
        order, parent = self.search
        vertex = order[-1]
        hops = 0
        while (vertex := parent[vertex]) >= 0:
            hops += 1
        return hops

    def for_locality(self) -> tuple[Array | slice, Sparse]:
        """An order that keeps neighbours close in memory, and the adjacency matrix in that order.

        Breadth-first order helps a large mesh with scattered labels. It does nothing for an
        expander, so the given order stays unless a sample of the edges gets much shorter.
        """
        adjacency = self.adjacency
        reached = self.search[0]
        if self.n > 20_000 and self.depth > 15:
            order = np.append(reached, np.flatnonzero(self.component != self.component[reached[0]]))
            place = np.empty(self.n, dtype=np.int32)
            place[order] = np.arange(self.n)
            sample = np.linspace(0, adjacency.nnz - 1, 2000).astype(np.int64)
            u = np.searchsorted(adjacency.indptr, sample, "right") - 1
            v = adjacency.indices[sample]
            if np.abs(place[u] - place[v]).mean() < 0.25 * np.abs(u - v).mean():
                rows = adjacency[order]
                parts = (rows.data, place[rows.indices], rows.indptr)
                return order, sp.csr_array(parts, shape=adjacency.shape)
        return slice(None), adjacency

    @cached_property
    def indicators(self) -> Sparse:
        """The components as orthonormal columns C, so that P = C Cᵀ."""
        entries = self.sizes[self.component] ** -0.5
        return sp.csr_array((entries, self.component, np.arange(self.n + 1)))

    def average(self, x: Array) -> Array:
        """P x."""
        return self.indicators @ (self.indicators.T @ x)

    def center(self, x: Array) -> Array:
        """x − P x."""
        return x - (x.mean(axis=0) if self.connected else self.average(x))

    def matrix(self) -> Sparse:
        """L + shift·I."""
        return sp.csr_array(sp.diags_array(self.degrees + self.shift) - self.adjacency)


def incidence(n: int, u: Array, v: Array, scale: Array | float = 1.0) -> Sparse:
    """The n × k matrix whose column e is scale[e] · (unit vector u[e] − unit vector v[e])."""
    entries = np.outer(np.broadcast_to(scale, len(u)), [1.0, -1.0]).ravel()
    starts = np.arange(0, 2 * len(u) + 1, 2)
    return sp.csc_array((entries, np.column_stack([u, v]).ravel(), starts), shape=(n, len(u)))
