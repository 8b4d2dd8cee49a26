"""Many small graphs of one size as one array, with a dense matrix for each."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.resources import in_threads
from rpbench.graph.checks import ROUNDING
from rpbench.graph.core import Graph, unchecked_graph
from rpbench.graph.labels import Labels

_STACK_ENTRIES = 80_000  # so that a few copies of a stack stay in the cache
_LARGEST_CHECKED = 1000  # vertices; a larger matrix is checked once it is sparse
_LARGEST_FILLED = 2000  # vertices
_KEPT_ENTRIES = 25_000_000  # of all the matrices, up to which their graphs are kept once built


class CheckedMatrix:
    """A user's matrix that is known to be valid. Calling it gives its `Graph`."""

    __slots__ = ("_graph", "_keeps", "checksum", "is_symmetric", "labels", "matrix")

    def __init__(
        self, matrix: Array, labels: Labels, checksum: float, is_symmetric: bool, keeps: bool
    ) -> None:
        self.matrix = matrix
        self.labels = labels
        self.checksum = checksum  # equal for equal graphs, and seldom for others
        self.is_symmetric = is_symmetric  # exactly, and not just up to rounding
        self._keeps = keeps
        self._graph: Graph | None = None

    def __len__(self) -> int:
        return len(self.labels)

    def __call__(self) -> Graph:
        if self._graph is not None:
            return self._graph
        (matrix,) = stack_of([self])
        places = np.flatnonzero(matrix != 0).astype(np.int32)
        starts = places.searchsorted(np.arange(0, matrix.size + 1, len(matrix))).astype(np.int32)
        parts = (matrix.take(places), places % np.int32(len(matrix)), starts)
        graph = unchecked_graph(sp.csr_array(parts, shape=matrix.shape), self.labels)
        self._graph = graph if self._keeps else None
        return graph


def checked_matrices(things: Sequence[Any]) -> list[CheckedMatrix] | None:
    """None unless all are plain arrays of one size, and valid. `Graph` can tell what is wrong."""
    if not things or not all(type(x) is np.ndarray and x.dtype.kind in "biuf" for x in things):
        return None
    n = len(np.atleast_1d(things[0]))
    if not 0 < n <= _LARGEST_CHECKED or any(each.shape != (n, n) for each in things):
        return None
    labels = tuple(range(n))
    keeps = len(things) * n**2 <= _KEPT_ENTRIES
    mixture = np.random.default_rng(0).uniform(1, 2, (n, n))

    def checked(matrices: Sequence[Array]) -> list[CheckedMatrix]:
        stack = _without_loops(matrices)
        mirrored = stack.transpose(0, 2, 1)
        with np.errstate(all="ignore"):
            checksums = np.einsum("kij,ij->k", stack, mixture)
            if not (stack.min() >= 0 and np.isfinite(checksums).all()):
                return []
        is_symmetric = np.array_equal(stack, mirrored)
        if not (is_symmetric or (stack - mirrored <= ROUNDING * stack).all()):
            return []
        pairs = zip(matrices, checksums.tolist(), strict=True)
        return [CheckedMatrix(x, labels, checksum, is_symmetric, keeps) for x, checksum in pairs]

    found = [each for part in in_threads(checked, in_stacks(things, n)) for each in part]
    return found if len(found) == len(things) else None


def in_stacks(items: Sequence[Any], n: int) -> list[Sequence[Any]]:
    """Runs of as many items as a stack of graphs of n vertices should hold."""
    count = max(_STACK_ENTRIES // n**2, 1)
    return [items[start : start + count] for start in range(0, len(items), count)]


def stack_of(graphs: Sequence[Any]) -> Array:
    """A fresh array with the weights of graphs, or of checked matrices, of one size."""
    if isinstance(graphs[0], CheckedMatrix):
        stack = _without_loops([each.matrix for each in graphs])
        is_symmetric = all(each.is_symmetric for each in graphs)
        return stack if is_symmetric else np.maximum(stack, stack.transpose(0, 2, 1), order="C")
    n = len(graphs[0])
    matrices = [graph.adjacency for graph in graphs]
    counts = np.diff(np.array([matrix.indptr for matrix in matrices])).ravel()
    places = np.repeat(np.arange(0, len(graphs) * n * n, n), counts)
    places += np.concatenate([matrix.indices for matrix in matrices])
    stack = np.zeros((len(graphs), n, n))
    stack.ravel()[places] = np.concatenate([matrix.data for matrix in matrices])
    return stack


def is_filled(adjacency: Sparse) -> bool:
    """Whether it has so many edges that a dense matrix is the quicker form, and is small enough."""
    n = adjacency.shape[0]
    return bool(n <= _LARGEST_FILLED and adjacency.nnz > n**2 / 4)


def diagonals(matrices: Array) -> Array:
    """A view, which can be written to, of the diagonal of a matrix or of each in a stack."""
    return np.einsum("...ii->...i", matrices)


def row_sums(matrices: Array) -> Array:
    """Several times quicker than `sum` on short rows.

    A product with ones would wake NumPy's BLAS, whose threads then spin beside those of SciPy's.
    """
    return np.einsum("...i->...", matrices)


def same_component(stack: Array) -> Array:
    """For each graph and each two vertices, whether a path joins them."""
    joined = (stack > 0).astype(np.float32)
    diagonals(joined)[:] = 1
    before, count = 0, np.count_nonzero(joined > 0)
    while before < count < joined.size:  # each round doubles the length of the paths
        joined = np.minimum(joined @ joined, 1)
        before, count = int(count), np.count_nonzero(joined > 0)
    return joined > 0


def _without_loops(matrices: Sequence[Array]) -> Array:
    stack = np.array(matrices, dtype=np.float64, order="C")
    diagonals(stack)[:] = 0.0
    return stack
