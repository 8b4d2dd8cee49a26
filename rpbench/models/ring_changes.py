"""Nine kinds of change to a graph of two communities, each at any strength from 0 to 1.

A kind takes a `Scene` and rising strengths, and yields the changed graph for each. The changes are
nested: a stronger one contains the weaker. All but `geometry` keep the number of edges and the
total weight, so that no count can see them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import NotApplicableError
from rpbench.models.rings import TwoRings

#: The counts below are for a graph of this size. On others they are in proportion to the vertices
#: or to the edges, whichever gives fewer.
_VERTICES, _EDGES = 120, 600
_REWIRED = 256
_MERGED = 128
_CLIQUE_EDGES = 96
_SWAPS = 128
_SWAP_CANDIDATES = 50
_JITTER = 1.5  # radians


class Scene(NamedTuple):
    """A graph as a dense matrix, the model behind it, and the source of a change's choices."""

    graph: Array
    model: TwoRings
    rng: np.random.Generator

    def scaled(self, usual: int) -> float:
        edges = self.model.inner_edges + self.model.bridges
        return usual * min(len(self.graph) / _VERTICES, edges / _EDGES)

    def edges(self, among: Array) -> Array:
        """The edges among the marked pairs, in random order. A row is a pair of vertices."""
        return self._shuffled(among & (self.graph > 0))

    def gaps(self, among: Array) -> Array:
        """The same for the pairs that have no edge."""
        return self._shuffled(among & (self.graph == 0))

    def _shuffled(self, marked: Array) -> Array:
        pairs = np.argwhere(np.triu(marked, 1))
        return pairs[self.rng.permutation(len(pairs))]


Strengths = Sequence[float]
Change = Callable[[Scene, Strengths], Iterator[Array]]


def rewire(scene: Scene, strengths: Strengths) -> Iterator[Array]:
    """Edges move at random within the communities."""
    inner = scene.model.inner
    sources = scene.edges(inner)[: round(scene.scaled(_REWIRED))]
    return _moves(scene.graph, sources, scene.gaps(inner), strengths)


def bridges(scene: Scene, strengths: Strengths) -> Iterator[Array]:
    """The edges between the communities move into them."""
    model = scene.model
    if not model.bridges:
        raise NotApplicableError("The graph's two communities have no edge between them.")
    return _moves(scene.graph, scene.edges(model.across), scene.gaps(model.inner), strengths)


def merge(scene: Scene, strengths: Strengths) -> Iterator[Array]:
    """Edges within the communities move between them."""
    sources = scene.edges(scene.model.inner)[: round(scene.scaled(_MERGED))]
    return _moves(scene.graph, sources, scene.gaps(scene.model.across), strengths)


def hub(scene: Scene, strengths: Strengths) -> Iterator[Array]:
    """The edges of the vertex that has most move elsewhere within the communities."""
    is_hub = np.arange(len(scene.graph)) == np.count_nonzero(scene.graph, axis=1).argmax()
    at_hub = is_hub[:, None] | is_hub
    targets = scene.gaps(scene.model.inner & ~at_hub)
    return _moves(scene.graph, scene.edges(at_hub), targets, strengths)


def clique(scene: Scene, strengths: Strengths) -> Iterator[Array]:
    """Edges move among a few vertices of one community, which become a clique one by one."""
    model = scene.model
    larger_side = model.sides == (model.sides.mean() > 0.5)
    members = scene.rng.permutation(np.flatnonzero(larger_side))
    missing = np.tril(scene.graph[np.ix_(members, members)] == 0, -1)
    targets = members[np.argwhere(missing)][: round(scene.scaled(_CLIQUE_EDGES))]
    in_clique = np.isin(np.arange(len(scene.graph)), targets)
    sources = scene.edges(model.inner & ~np.outer(in_clique, in_clique))
    return _moves(scene.graph, sources, targets, strengths)


def triangles(scene: Scene, strengths: Strengths) -> Iterator[Array]:
    """Edges swap their ends so as to close triangles. Every vertex keeps its degree."""

    def common_neighbours(joined: Array, u: Array, v: Array) -> Array:
        return np.count_nonzero(joined[u] & joined[v], axis=-1)

    return _swaps(scene, common_neighbours, strengths)


def assortativity(scene: Scene, strengths: Strengths) -> Iterator[Array]:
    """Edges swap their ends so as to join like degrees. Every vertex keeps its degree."""
    degrees = np.count_nonzero(scene.graph, axis=1)
    return _swaps(scene, lambda _, u, v: degrees[u] * degrees[v], strengths)


def weights(scene: Scene, strengths: Strengths) -> Iterator[Array]:
    """The edges stay, and pass their weights on to each other."""
    if scene.model.weights is not None and np.ptp(scene.model.weights) == 0:
        raise NotApplicableError("The graph's weights are all equal.")
    edges = scene.edges(scene.graph > 0)
    for strength in strengths:
        u, v = edges[: round(strength * len(edges))].T
        changed = scene.graph.copy()
        changed[u, v] = changed[v, u] = np.roll(scene.graph[u, v], 1)
        yield changed


def geometry(scene: Scene, strengths: Strengths) -> Iterator[Array]:
    """The vertices shift along their rings, and as few edges follow as the new chances require."""
    graph, model, rng = scene
    shifts = rng.normal(0, _JITTER, len(graph))
    u, v = np.nonzero(np.triu(model.inner))
    before = model.chances[u, v]
    # A pair is joined if its uniform number is below its chance. Draw numbers that fit the graph.
    joined = graph[u, v] > 0
    numbers = rng.uniform(np.where(joined, 0, before), np.where(joined, before, 1))
    pair_weights = np.where(joined, graph[u, v], model.draw_weights(len(u), rng))
    for strength in strengths:
        after = replace(model, angles=model.angles + strength * shifts).chances[u, v]
        changed = graph.copy()
        changed[u, v] = changed[v, u] = pair_weights * (numbers < after)
        yield changed


CHANGES: dict[str, Change] = {
    change.__name__: change
    for change in (rewire, bridges, merge, hub, clique, triangles, assortativity, weights, geometry)
}


def _moves(graph: Array, sources: Array, targets: Array, strengths: Strengths) -> Iterator[Array]:
    """Edges move with their weights, each to its target. At full strength all that can do so."""
    for strength in strengths:
        count = round(strength * min(len(sources), len(targets)))
        (u, v), (x, y) = sources[:count].T, targets[:count].T
        changed = graph.copy()
        changed[x, y] = changed[y, x] = graph[u, v]
        changed[u, v] = changed[v, u] = 0
        yield changed


def _swaps(
    scene: Scene, worth: Callable[[Array, Array, Array], Array], strengths: Strengths
) -> Iterator[Array]:
    """The edges ab and cd of one community become ad and cb (Maslov & Sneppen 2002).

    Each swap is the candidate that gains most, by the `worth` of the pairs u, v in the graph.
    """
    graph = scene.graph.copy()
    joined = graph > 0
    edges = scene.edges(scene.model.inner)
    total = round(scene.scaled(_SWAPS)) if len(edges) else 0
    chosen = scene.rng.integers(max(len(edges), 1), size=(total, 2, _SWAP_CANDIDATES))
    turned = scene.rng.integers(2, size=(total, _SWAP_CANDIDATES))
    done = 0
    for strength in strengths:
        for step in range(done, done := round(strength * total)):
            first, second = chosen[step]
            a, b = edges[first].T
            c, d = edges[second, turned[step]], edges[second, 1 - turned[step]]
            free = scene.model.inner[a, d] & scene.model.inner[c, b] & ~joined[a, d] & ~joined[c, b]
            if not free.any():
                continue
            ad, cb, ab, cd = worth(joined, np.array([a, c, a, c]), np.array([d, b, b, d]))
            best = np.argmax(np.where(free, ad + cb - ab - cd, -np.inf))
            for number, kept, lost, gained in ((first, a, b, d), (second, c, d, b)):
                u, old, new = kept[best], lost[best], gained[best]
                graph[u, new] = graph[new, u] = graph[u, old]
                graph[u, old] = graph[old, u] = 0
                joined[u, new] = joined[new, u] = True
                joined[u, old] = joined[old, u] = False
                edges[number[best]] = u, new
        yield graph.copy()
