"""Cheap guesses at the diagonal of a Laplacian's inverse M.

The resistance between distant vertices i and j is near M[i, i] + M[j, j]. The estimators use a
guess to choose where to sample and to cancel noise, so a poor one costs solves but adds no bias.
"""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from rpbench.foundation.arrays import Array, Sparse, reciprocal
from rpbench.graph import edges
from rpbench.linalg import Laplacian
from rpbench.resistances.estimate.small_components import SmallComponents

_TREE_DEPTH = 4  # hops around a vertex that are treated as a tree
_FRINGE_DEGREES = (6, 12, 24)  # the fringe is the vertices with at most so many neighbours
_LARGEST_CLUSTER = 64  # vertices of a dense cluster that is solved exactly
_LOOKED_AT = 2000  # vertices, to tell whether the fringe has triangles
_CLUSTERED = 0.02  # the share of them in a triangle beyond which clusters are worth their cost


def local_diagonal(laplacian: Laplacian, small: SmallComponents) -> Array:
    """Exact in the small components, and elsewhere from what lies near each vertex."""
    trees = _Trees(laplacian)
    diagonal = trees.diagonal()
    neighbours = np.diff(laplacian.adjacency.indptr)
    # Every guess here understates the truth, so the largest is the best.
    for links in _cluster_links(trees, np.where(small.holds, np.inf, neighbours)):
        vertices, values = _cluster_diagonal(trees, links)
        diagonal[vertices] = np.maximum(diagonal[vertices], values)
    if not laplacian.shift:
        leaves = np.flatnonzero(neighbours == 1)
        stems = laplacian.adjacency.indices[laplacian.adjacency.indptr[leaves]]
        diagonal[leaves] = diagonal[stems] + 1 / laplacian.degrees[leaves]
    vertices = np.flatnonzero(small.holds)
    diagonal[vertices] = small.entries(vertices, vertices)
    return diagonal


class _Trees:
    """The conductance from each vertex to all that lies a few steps away, if there were no cycles.

    Each round sets an edge in series with what lies beyond its far end. This is Gaussian belief
    propagation (Weiss & Freeman 2001).
    """

    def __init__(self, laplacian: Laplacian) -> None:
        self._laplacian = laplacian
        self.n = laplacian.n
        self.u, self.v, weights = edges(laplacian.adjacency)
        self.weights = weights
        self._from_u = self._from_v = weights  # through each edge, as seen from that end
        for _ in range(_TREE_DEPTH):
            total = self.conductances()
            beyond_u = np.maximum(total[self.u] - self._from_u, 0.0)
            beyond_v = np.maximum(total[self.v] - self._from_v, 0.0)
            self._from_u = weights * (beyond_v / (weights + beyond_v))
            self._from_v = weights * (beyond_u / (weights + beyond_u))

    def conductances(self, through: Array | slice = slice(None)) -> Array:
        """Each vertex's conductance to the ground, through these edges."""
        at_u = np.bincount(self.u[through], self._from_u[through], self.n)
        at_v = np.bincount(self.v[through], self._from_v[through], self.n)
        return at_u + at_v + self._laplacian.shift

    def diagonal(self) -> Array:
        total = self.conductances()
        # The centre of a star reaches no ground at all.
        return reciprocal(np.where(total > 0, total, self._laplacian.degrees))


def _cluster_links(trees: _Trees, neighbours: Array) -> Iterator[Array]:
    """Several sets of edges that may fall apart into small clusters, as masks."""
    larger = np.maximum(neighbours[trees.u], neighbours[trees.v])
    fringe = larger <= _FRINGE_DEGREES[-1]
    pattern = _matrix(trees.n, trees.u[fringe], trees.v[fringe], np.ones(fringe.sum(), np.float32))
    some = pattern[:: max(trees.n // _LOOKED_AT, 1)]
    if np.mean((some @ pattern).multiply(some).sum(axis=1) > 0) < _CLUSTERED:
        return
    closed = sp.vstack([(part @ pattern).multiply(part) for part in _slabs(pattern)], format="csr")
    in_triangle = fringe.copy()
    in_triangle[fringe] = closed[trees.u[fringe], trees.v[fringe]] > 0
    for most in _FRINGE_DEGREES:
        yield larger <= most
        yield (larger <= most) & in_triangle


def _slabs(matrix: Sparse) -> Iterator[Sparse]:
    return (matrix[start : start + 20_000] for start in range(0, matrix.shape[0], 20_000))


def _matrix(n: int, u: Array, v: Array, weights: Array) -> Sparse:
    half = sp.csr_array((weights, (u, v)), shape=(n, n))
    return half + half.T


def _cluster_diagonal(trees: _Trees, links: Array) -> tuple[Array, Array]:
    """The vertices of the small clusters with cycles that these edges form, and their diagonal.

    Trees take a clique that hangs by one edge for well connected. So each such cluster is inverted,
    and the trees stand only for what lies outside it.
    """
    u, v = trees.u[links], trees.v[links]
    joined = sp.coo_array((np.ones(len(u)), (u, v)), shape=(trees.n, trees.n))
    count, cluster = connected_components(joined, directed=False)
    sizes = np.bincount(cluster)
    has_cycle = np.bincount(cluster[u], minlength=count) >= sizes
    chosen = (has_cycle & (sizes <= _LARGEST_CLUSTER))[cluster]
    vertices = np.flatnonzero(chosen)
    if not len(vertices):
        return vertices, np.empty(0)
    inner = chosen[trees.u] & (cluster[trees.u] == cluster[trees.v])
    leaks = trees.conductances(~inner)[vertices]
    place = np.cumsum(chosen) - 1
    ends = place[trees.u[inner]], place[trees.v[inner]]
    clusters = Laplacian(_matrix(len(vertices), *ends, trees.weights[inner]))
    everyone = np.arange(len(vertices))
    values = SmallComponents(clusters, np.inf, leaks).entries(everyone, everyone)
    grounded = (np.bincount(clusters.component, leaks) > 0)[clusters.component]
    return vertices[grounded], values[grounded]
