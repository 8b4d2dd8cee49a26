"""The exact inverse on a graph's small components, where any cheaper guess is far off."""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.graph import entry_rows
from rpbench.linalg import Laplacian


class SmallComponents:
    """M (see `Laplacian`) within the smallest components: as many as fit in `max_entries`.

    With `leaks`, a conductance from each vertex to the ground, it is the plain inverse instead.

    Attributes
    ----------
    holds : array of bool
        Whether each vertex lies in one of them. Vertices without an edge do.
    """

    def __init__(
        self, laplacian: Laplacian, max_entries: float, leaks: Array | None = None
    ) -> None:
        component = laplacian.component
        sizes = laplacian.sizes
        small = sizes <= _largest_size(sizes, max_entries)
        self.holds: Array = small[component]
        # The components' square blocks lie end to end in one array, by rising size.
        chosen = np.flatnonzero(small & (sizes > 1))
        chosen = chosen[np.argsort(sizes[chosen], kind="stable")]
        areas = sizes[chosen] ** 2
        starts = np.zeros(len(sizes), dtype=np.int64)  # entry 0 is the zero of all lone vertices
        starts[chosen] = 1 + np.cumsum(areas) - areas
        self._column = (_rank_in_component(laplacian) * self.holds).astype(np.int32)
        self._row = (starts[component] + self._column * sizes[component]).astype(np.int32)
        self._entries = np.zeros(1 + areas.sum())
        self._fill(laplacian, laplacian.degrees if leaks is None else laplacian.degrees + leaks)
        for size in np.unique(sizes[chosen]):
            alike = chosen[sizes[chosen] == size]
            blocks = self._entries[starts[alike[0]] : starts[alike[-1]] + size**2]
            squares = blocks.reshape(-1, size, size)
            if leaks is None:
                squares[:] = _centred_inverses(squares, laplacian.shift)
            else:
                squares[:] = np.linalg.inv(squares * (1 + 1e-14 * np.eye(size)))

    def _fill(self, laplacian: Laplacian, diagonal: Array) -> None:
        vertices = np.flatnonzero(self.holds)
        rows = laplacian.adjacency[vertices]
        self._entries[
            self._row[vertices[entry_rows(rows)]] + self._column[rows.indices]
        ] = -rows.data
        self._entries[self._row[vertices] + self._column[vertices]] = diagonal[vertices]

    def entries(self, u: Array, v: Array) -> Array:
        """M[u, v], for pairs that lie in one small component."""
        return self._entries[self._row[u] + self._column[v]]


def _largest_size(sizes: Array, max_entries: float) -> int:
    distinct, counts = np.unique(sizes[sizes > 1], return_counts=True)
    affordable = np.cumsum(counts * distinct.astype(np.float64) ** 2) <= max_entries
    return int(distinct[affordable].max(initial=1))


def _rank_in_component(laplacian: Laplacian) -> Array:
    order = np.argsort(laplacian.component, kind="stable")
    starts = np.cumsum(laplacian.sizes) - laplacian.sizes
    rank = np.empty(laplacian.n, dtype=np.int64)
    rank[order] = np.arange(laplacian.n) - starts[laplacian.component[order]]
    return rank


def _centred_inverses(laplacians: Array, shift: float) -> Array:
    size = laplacians.shape[1]
    degree = np.trace(laplacians, axis1=1, axis2=2)[:, None, None] / size
    leak = np.maximum(shift, 1e-14 * degree)  # keeps extreme weights from making a block singular
    inverses = np.linalg.inv(laplacians + degree / size + leak * np.eye(size))
    return inverses - 1 / (size * (degree + leak))
