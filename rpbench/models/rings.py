"""Two communities, each on a ring: a model with hubs, triangles, geometry, bridges and weights.

Vertex i has a side, an angle φᵢ and a propensity θᵢ. Two vertices on one side are joined with a
chance in proportion to θᵢθⱼ·exp(2 cos(φᵢ − φⱼ)), and two on opposite sides in proportion to θᵢθⱼ.
The chances are scaled to the expected numbers of inner edges and of bridges. This is a
degree-corrected block model (Karrer & Newman 2011) with a latent circle in each block.

The model gives each pair its chance, so time and memory are quadratic in the vertices.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Seed
from rpbench.foundation.errors import InputError, check_count, check_number
from rpbench.graph import Graph, Labels, unchecked_graph

_CONCENTRATION = 2.0  # of the inner edges on near angles


@dataclass(frozen=True)
class TwoRings:
    """The latent values of each vertex, and the expected numbers of edges.

    Weights are drawn from `weights`; without them, from the geometric distribution with mean 2.
    Graphs are dense symmetric matrices here.
    """

    sides: Array
    angles: Array
    propensities: Array
    inner_edges: float
    bridges: float
    weights: Array | None = None

    @classmethod
    def random(
        cls,
        rng: np.random.Generator,
        n: int = 120,
        inner_edges: float = 570,
        bridges: float = 30,
        spread: float = 0.4,
    ) -> "TwoRings":
        """Equal sides, uniform angles, and lognormal propensities whose logarithm has `spread`."""
        sides = np.arange(check_count("n", n, 4)) < n // 2
        across = (n // 2) * (n - n // 2)
        return cls(
            sides,
            rng.uniform(0, 2 * np.pi, n),
            rng.lognormal(0, check_number("spread", spread), n),
            check_number("inner_edges", inner_edges, 0, n * (n - 1) // 2 - across),
            check_number("bridges", bridges, 0, across),
        )

    @classmethod
    def fitted(cls, graph: Array) -> "TwoRings":
        """The sides come from spectral bisection, and the angles from each side's spectral layout.

        The propensities are the degrees, and the weights are those of the graph.
        """
        joined = graph > 0
        if not joined.any():
            raise InputError("The graph has no edges.")
        sides = _spectral_layout(joined)[:, 0] > 0
        angles = np.zeros(len(graph))
        for side in (sides, ~sides):
            angles[side] = np.arctan2(*_spectral_layout(joined[np.ix_(side, side)]).T)
        bridges = joined[np.ix_(sides, ~sides)].sum()
        weights = graph[np.triu(joined)]
        return cls(sides, angles, joined.sum(axis=1), len(weights) - bridges, bridges, weights)

    @cached_property
    def inner(self) -> Array:
        """Whether each pair lies within a side."""
        return (self.sides[:, None] == self.sides) & ~np.eye(len(self.sides), dtype=bool)

    @cached_property
    def across(self) -> Array:
        return self.sides[:, None] != self.sides

    @cached_property
    def chances(self) -> Array:
        products = np.outer(self.propensities, self.propensities).astype(float)
        points = np.column_stack([np.cos(self.angles), np.sin(self.angles)])
        nearness = np.exp(_CONCENTRATION * points @ points.T)
        chances = np.zeros_like(products)
        chances[self.inner] = _scaled((products * nearness)[self.inner], 2 * self.inner_edges)
        chances[self.across] = _scaled(products[self.across], 2 * self.bridges)
        return chances

    def draw(self, rng: np.random.Generator) -> Array:
        return self.redraw(np.zeros_like(self.chances), 1.0, rng)

    def redraw(self, graph: Array, share: float, rng: np.random.Generator) -> Array:
        """A copy in which each pair is drawn anew with the chance `share`."""
        u, v = np.nonzero(np.triu(rng.random(graph.shape) < share, 1))
        joined = rng.random(len(u)) < self.chances[u, v]
        copy = graph.copy()
        copy[u, v] = copy[v, u] = joined * self.draw_weights(len(u), rng)
        return copy

    def draw_weights(self, count: int, rng: np.random.Generator) -> Array:
        if self.weights is None:
            return rng.geometric(0.5, count)
        return rng.choice(self.weights, count)


def two_rings(
    n: int = 120,
    inner_edges: float = 570,
    bridges: float = 30,
    spread: float = 0.4,
    *,
    seed: Seed = None,
) -> Graph:
    """Two weighted rings with uneven degrees, and bridges between them. It takes n² time."""
    rng = np.random.default_rng(seed)
    model = TwoRings.random(rng, n, inner_edges, bridges, spread)
    return from_matrix(model.draw(rng), tuple(range(n)))


def from_matrix(graph: Array, labels: Labels) -> Graph:
    """For a dense matrix that is valid by construction."""
    n = len(graph)
    places = np.flatnonzero(graph)
    starts = np.searchsorted(places, n * np.arange(n + 1)).astype(np.int32)
    entries = graph.ravel()[places], (places % n).astype(np.int32), starts
    return unchecked_graph(sp.csr_array(entries, shape=(n, n)), labels)


def _scaled(values: Array, total: float) -> Array:
    """min(1, c × values), with c such that the sum is `total`, as far as that can be reached."""
    capped = np.zeros(len(values), dtype=bool)
    while rest := values[~capped].sum():
        scaled = np.where(capped, 1.0, values * (total - capped.sum()) / rest)
        if scaled.max() <= 1:
            return scaled
        capped |= scaled > 1
    return capped.astype(float)


def _spectral_layout(joined: Array) -> Array:
    """Two coordinates for each vertex: the second and third eigenvectors of the adjacency matrix.

    A weak edge between every pair keeps small components and dangling trees from taking them
    (Amini et al. 2013).
    """
    n = len(joined)
    if n < 3 or not joined.any():
        return np.zeros((n, 2))
    regularized = joined + 0.25 * joined.mean()
    roots = np.sqrt(regularized.sum(axis=1))
    vectors = np.linalg.eigh(regularized / np.outer(roots, roots)).eigenvectors[:, [-2, -3]]
    signs = np.where(np.sqrt(np.arange(n)) @ vectors < 0, -1, 1)  # LAPACK's are arbitrary
    return np.round(vectors * signs, 10) + 0.0
