"""One graph among many: its resistances, guessed for any pairs or solved for a few vertices."""

from functools import cached_property

import numpy as np

from rpbench.foundation.arrays import Array, Sparse
from rpbench.graph import unchecked_graph
from rpbench.linalg import Solver
from rpbench.linalg.base import WIDTH
from rpbench.resistances.estimate.columns import checked_solve
from rpbench.resistances.estimate.diagonals import local_diagonal
from rpbench.resistances.estimate.differences import Norm, inverse_degrees
from rpbench.resistances.estimate.small_components import SmallComponents
from rpbench.resistances.network import Network

_EXPECTED_SOLVES = 128  # for which the solver is chosen


class Window:
    """Methods take positions among the vertices of all the graphs.

    A pair's feature is what the norm compares: R, its amplified form, or 1 / (1 + R). The last is
    zero at a vertex without edges, so such vertices are left out of the work.

    Attributes
    ----------
    vertices : array
        Those at which features can be other than zero.
    """

    def __init__(self, adjacency: Sparse, norm: Norm, regularize: float, solver: str) -> None:
        n = adjacency.shape[0]
        self._norm = norm
        self._sparse = norm.renormalized and not regularize
        self.vertices = np.flatnonzero(np.diff(adjacency.indptr)) if self._sparse else np.arange(n)
        if not len(self.vertices):  # one lone vertex spares every method a case of its own
            self.vertices = np.arange(1)
        self._place = np.full(n, -1, dtype=np.int32)
        self._place[self.vertices] = np.arange(len(self.vertices))
        if len(self.vertices) < n:
            adjacency = adjacency[self.vertices][:, self.vertices]
        graph = unchecked_graph(adjacency, tuple(range(len(self.vertices))))
        self.network = Network(graph, regularize, solver)
        self._small = SmallComponents(self.network.laplacian, 4 * len(self.vertices) + 20_000)

    @cached_property
    def solver(self) -> Solver:
        return self.network.solver(_EXPECTED_SOLVES)

    def holds(self, vertices: Array) -> Array:
        return self._place[vertices] >= 0

    def inexact_vertices(self) -> Array:
        """The vertices at which `guessed` may be wrong."""
        return self.vertices[~self._small.holds] if self._sparse else self.vertices

    def small_pairs(self) -> tuple[Array, Array]:
        """The pairs u < v that share a small component."""
        members = self.network.laplacian.indicators[np.flatnonzero(self._small.holds)]
        u, v = (members @ members.T).nonzero()
        vertices = self.vertices[self._small.holds]
        return vertices[u[u < v]], vertices[v[u < v]]

    def diagonal(self, exact: bool) -> Array:
        """The diagonal of the inverse: a guess, unless `exact` is asked and is cheap."""
        if exact and self.solver.factorized:
            return self.solver.diagonal
        return local_diagonal(self.network.laplacian, self._small)

    def guessed(self, diagonal: Array, u: Array, v: Array) -> Array:
        """The features of pairs that it holds, taking large components' inverses as diagonal."""
        u = self._place[u]
        v = self._place[v]
        resistances = diagonal[u] + diagonal[v]
        component = self.network.laplacian.component
        within = np.flatnonzero(self._small.holds[u])
        within = within[component[u[within]] == component[v[within]]]
        resistances[within] -= 2 * self._small.entries(u[within], v[within])
        return self._features(resistances, u, v)

    def solved(self, vertices: Array, accuracy: float) -> Array:
        """The features between every two of these vertices, which it holds."""
        at = self._place[vertices]
        self.solver.calibrate()
        inverse = np.empty((len(at), len(at)))
        for start in range(0, len(at), 4 * WIDTH):
            block = at[start : start + 4 * WIDTH]
            units = np.zeros((len(self.vertices), len(block)))
            units[block, np.arange(len(block))] = 1.0
            inverse[start : start + len(block)] = checked_solve(self.network, units, accuracy)[at].T
        resistances = inverse.diagonal()[:, None] + inverse.diagonal() - inverse - inverse.T
        features = self._features(resistances, at[:, None], at)
        if self._norm.amplified:
            scale = inverse_degrees(self.network)[at]
            features += (
                2 * self.network.graph.adjacency[at][:, at].toarray() * np.outer(scale, scale)
            )
        return features

    def _features(self, resistances: Array, u: Array, v: Array) -> Array:
        if not self.network.laplacian.connected:
            resistances += self.network.apart(u, v)
        if self._norm.renormalized:
            return 1 / (1 + np.abs(resistances))
        if self._norm.amplified:
            scale = inverse_degrees(self.network)
            resistances += 2 * self.network.regularize * scale[u] * scale[v] - scale[u] - scale[v]
        return resistances
