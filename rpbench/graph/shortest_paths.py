"""The lengths of the shortest paths between all vertices. Paths follow the arcs."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rpbench.foundation.arrays import Array, Sparse
from rpbench.graph.stacks import is_filled

_ENTRIES_AT_ONCE = 4_000_000
_MOST_PRODUCTS = 8  # a filled graph with longer paths is searched after all


def rows_of_lengths(lengths: Sparse, count_hops: bool = False) -> Iterator[Array]:
    """The matrix of shortest path lengths, a few million entries at a time."""
    n = lengths.shape[0]
    if is_filled(lengths):
        whole = _by_products(lengths) if count_hops else _floyd_warshall(lengths)
        if whole is not None:
            yield whole
            return
    step = max(1, _ENTRIES_AT_ONCE // max(n, 1))
    for start in range(0, n, step):
        sources = np.arange(start, min(start + step, n))
        yield dijkstra(lengths, indices=sources, unweighted=count_hops)


def all_path_lengths(lengths: Sparse) -> Array:
    rows = list(rows_of_lengths(lengths)) or [np.zeros((0, 0))]
    return rows[0] if len(rows) == 1 else np.vstack(rows)


def _floyd_warshall(lengths: Sparse) -> Array:
    """Unlike SciPy's, this lets other threads run meanwhile."""
    paths = lengths.toarray()
    paths[paths == 0] = np.inf
    np.fill_diagonal(paths, 0.0)
    detours = np.empty_like(paths)
    for k in range(len(paths)):
        np.minimum(paths, np.add(paths[:, k, None], paths[k], out=detours), out=paths)
    return paths


def _by_products(lengths: Sparse) -> Array | None:
    arcs = (lengths.toarray() > 0).astype(np.float32)
    hops = np.full(arcs.shape, np.inf)
    newly = np.eye(len(arcs), dtype=bool)
    for count in range(_MOST_PRODUCTS):
        hops[newly] = count
        newly = (newly @ arcs > 0) & np.isinf(hops)
        if not newly.any():
            return hops
    return None
