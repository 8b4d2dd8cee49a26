"""Three usual tests of whether two groups of aligned graphs differ, written from their papers."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import pdist, squareform

from rpbench.foundation.arrays import Array
from rpbench.foundation.permutations import p_value, shuffled

THRESHOLD = 2.0  # of |t|, from which an edge joins a component of NBS


class PeerTests:
    """On a stack of `matrices`, with two `classes`. All meet the same permutations."""

    def __init__(self, matrices: Array, classes: Array, permutations: int, seed: int) -> None:
        self._n = matrices.shape[1]
        u, v = np.triu_indices(self._n, 1)
        weights = matrices[:, u, v]
        varies = np.ptp(weights, axis=0) > 0
        self._u, self._v, self._weights = u[varies], v[varies], weights[:, varies]
        centred = (classes - classes.mean()) / np.linalg.norm(classes - classes.mean())
        self._draws = np.vstack(
            [centred, shuffled(centred, np.random.default_rng(seed), permutations)]
        )

    @cached_property
    def _correlations(self) -> Array:
        """By draw and edge, without sign. Student's t rises with them."""
        centred = self._weights - self._weights.mean(axis=0)
        return np.abs(self._draws @ (centred / np.linalg.norm(centred, axis=0)))

    def largest_t(self) -> float:
        """Nichols & Holmes 2002."""
        return _p_value(self._correlations.max(axis=1))

    def nbs(self) -> float:
        """The network-based statistic (Zalesky, Fornito & Bullmore 2010)."""
        return _p_value(self.largest_components())

    def largest_components(self) -> Array:
        """For each draw, the most edges that pass the threshold and hang together."""
        freedom = len(self._weights) - 2
        sizes = []
        for passes in self._correlations > THRESHOLD / np.sqrt(THRESHOLD**2 + freedom):
            u, v = self._u[passes], self._v[passes]
            graph = sp.coo_array((np.ones(len(u)), (u, v)), shape=(self._n, self._n))
            components = connected_components(graph, directed=False)[1]
            sizes.append(np.bincount(components[u]).max(initial=0))
        return np.array(sizes)

    def distance_correlation(self) -> float:
        """Between the vectors of weights and the classes (Székely, Rizzo & Bakirov 2007)."""
        distances = squareform(pdist(self._weights))
        return _p_value(-np.sum(self._draws @ distances * self._draws, axis=1) / distances.max())


def _p_value(draws: Array) -> float:
    return p_value(draws[0], draws[1:])
