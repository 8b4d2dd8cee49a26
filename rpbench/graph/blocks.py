"""A graph as dense blocks of whole components, for features that are zero between components."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.resources import require_memory
from rpbench.graph import entry_rows

#: Small components share a block of about this many vertices, for each block costs a few calls.
_SHARED_BLOCK = 48


class Block(NamedTuple):
    """Vertices in increasing order, the component of each, and the edges among them."""

    vertices: Array
    component: Array
    rows: Array
    columns: Array
    weights: Array

    @classmethod
    def whole(cls, adjacency: Sparse) -> "Block":
        """All of a graph, isolated vertices too, as if it were one component."""
        vertices = np.arange(adjacency.shape[0])
        rows = entry_rows(adjacency)
        return cls(vertices, np.zeros_like(vertices), rows, adjacency.indices, adjacency.data)

    @property
    def degrees(self) -> Array:
        return np.bincount(self.rows, self.weights, len(self.vertices))

    def matrix(self, off_diagonal: Array, diagonal: Array | float) -> Array:
        """The dense matrix with these entries at the edges, and this diagonal."""
        matrix = np.zeros((len(self.vertices), len(self.vertices)))
        matrix[self.rows, self.columns] = off_diagonal
        matrix.ravel()[:: len(matrix) + 1] = diagonal
        return matrix

    def stack(self, of_weights: Callable[[Array], Array] = np.asarray) -> Array:
        """Its weights, or a function of each, as a stack of one matrix."""
        return self.matrix(of_weights(self.weights), 0.0)[None]


class Blocks:
    """The vertices that have an edge, in blocks.

    Without `tell_apart`, a graph that fills just one block counts as a single component. The
    components of a `directed` graph are joined by arcs in either direction.
    """

    def __init__(self, adjacency: Sparse, tell_apart: bool = False, directed: bool = False) -> None:
        self._adjacency = adjacency
        n = adjacency.shape[0]
        has_edge = adjacency.indptr[1:] != adjacency.indptr[:-1]
        if directed:
            has_edge[adjacency.indices] = True
        active = has_edge.nonzero()[0]
        self._component = np.zeros(n, dtype=np.int32)
        if tell_apart or len(active) > _SHARED_BLOCK:
            connection = "weak" if directed else "strong"  # which is quicker, and else the same
            self._component = connected_components(adjacency, connection=connection)[1]
        self.connected: bool = not self._component.any() and len(active) == n
        self._vertices = active
        self.sizes: Array = np.array([len(active)] if len(active) else [], dtype=np.int64)
        if len(active) > _SHARED_BLOCK and not self.connected:
            component = self._component[active]
            block = _block_of_components(np.bincount(component))[component]
            self._vertices = active[np.argsort(block, kind="stable")]
            self.sizes = np.bincount(block)

    def __iter__(self) -> Iterator[Block]:
        if self.connected and len(self._vertices):
            return iter([Block.whole(self._adjacency)])
        return self._several_blocks()

    def _several_blocks(self) -> Iterator[Block]:
        adjacency = self._adjacency
        slot = np.empty(adjacency.shape[0], dtype=np.int64)
        slot[self._vertices] = np.arange(len(self._vertices))
        rows = slot[entry_rows(adjacency)]
        columns = slot[adjacency.indices]
        weights = adjacency.data
        if len(self.sizes) > 1:
            order = np.argsort(rows, kind="stable")
            rows, columns, weights = (each[order] for each in (rows, columns, weights))
        for start, stop in pairwise([0, *np.cumsum(self.sizes).tolist()]):
            vertices = self._vertices[start:stop]
            at = slice(*rows.searchsorted((start, stop)))
            component = self._component[vertices]
            yield Block(vertices, component, rows[at] - start, columns[at] - start, weights[at])

    def require_memory(self, job: str, way_out: str, copies: int = 1) -> None:
        largest = self.sizes.max(initial=0)
        require_memory(
            copies * self.bytes_needed, f"{job} on a component of {largest:,} vertices", way_out
        )

    @property
    def bytes_needed(self) -> float:
        """For the features of two such graphs, and the work of comparing them."""
        return float(16 * np.sum(self.sizes.astype(np.float64) ** 2))


def _block_of_components(sizes: Array) -> Array:
    """A large component has a block to itself, and small ones fill blocks in turn."""
    small = sizes <= _SHARED_BLOCK // 2
    filled = np.cumsum(sizes * small)
    block = np.where(small, (filled - 1) // _SHARED_BLOCK, -2 - np.arange(len(sizes)))
    numbers = np.zeros(len(sizes), dtype=np.int64)
    numbers[sizes > 0] = np.unique(block[sizes > 0], return_inverse=True)[1]
    return numbers
