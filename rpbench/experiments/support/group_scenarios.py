"""Two pools of graphs that differ in a known way, from which trials draw their groups."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.graph import Alignment, Graph, subgraph
from rpbench.graph.labels import numbers_first
from rpbench.graph.sequence import GraphSequence

_N = 60  # vertices of a simulated graph
_POOL = 80  # simulated graphs of each kind
_HALVES = np.arange(_N) < _N // 2
_TOGETHER = _HALVES[:, None] == _HALVES

Draw = Callable[[np.random.Generator, bool], Array]


class Pools(NamedTuple):
    """The `graphs`, and whether each is of the second kind. If `twins`, the second half are
    altered copies of the first, and a trial takes only one of each two."""

    graphs: list[Graph]
    classes: Array
    twins: bool = False

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        """The positions of `size` graphs of the first kind, and then as many of the second."""
        if self.twins:
            half = len(self.graphs) // 2
            return rng.permutation(half)[: 2 * size] + np.repeat([0, half], size)
        kinds = (np.flatnonzero(self.classes == each) for each in (False, True))
        return np.concatenate([rng.choice(each, size, replace=False) for each in kinds])


class Scenario(NamedTuple):
    family: str
    size: int  # of each group
    pools: Callable[..., Pools]  # from the data set, if there is one
    dataset: str | None = None
    held_out: bool = False  # the default of rp.compare_groups was not chosen on it


def _by_class(graphs: GraphSequence) -> Pools:
    return Pools(list(graphs), np.array(graphs.classes) == max(graphs.classes))


def _half_brain(side: int, graphs: GraphSequence) -> Pools:
    regions = np.array_split(np.arange(len(graphs[0])), 2)[side]
    return _by_class(graphs.mapped(lambda graph: subgraph(graph, regions)))


def _planted(factors: Callable[[Array], Array], graphs: GraphSequence) -> Pools:
    """`factors` gives each edge's, from the mean graph."""
    regions = Alignment([tuple(sorted(graph.labels, key=numbers_first)) for graph in graphs])
    matrices = np.array([regions.place(graph).adjacency.toarray() for graph in graphs])
    both = [*matrices, *(matrices * factors(matrices.mean(axis=0)))]
    return Pools(list(map(Graph, both)), np.repeat([False, True], len(graphs)), twins=True)


def _among(vertices: Array, n: int) -> Array:
    chosen = np.isin(np.arange(n), vertices)
    return chosen[:, None] & chosen


def _close_regions(centre: int, count: int, factor: float, mean: Array) -> Array:
    return np.where(_among(np.argsort(-mean[centre])[:count], len(mean)), factor, 1.0)


def _one_region(region: int, factor: float, mean: Array) -> Array:
    chosen = np.arange(len(mean)) == region
    return np.where(chosen[:, None] | chosen, factor, 1.0)


def _hemispheres(factor: float, mean: Array) -> Array:
    left = np.arange(len(mean)) < len(mean) // 2
    return np.where(left[:, None] != left, factor, 1.0)


def _scattered(share: float, factor: float, mean: Array) -> Array:
    chosen = np.triu(np.random.default_rng(0).random(mean.shape) < share)
    return np.where(chosen | chosen.T, factor, 1.0)


def _simulated(draw: Draw) -> Pools:
    rng = np.random.default_rng(0)
    classes = np.repeat([False, True], _POOL)
    halves = [np.triu(draw(rng, altered), 1).astype(float) for altered in classes]
    return Pools([Graph(half + half.T) for half in halves], classes)


def _coins(rng: np.random.Generator, chances: Array | float) -> Array:
    return rng.random((_N, _N)) < chances


def _two_edges(rng: np.random.Generator, altered: bool) -> Array:
    chances = np.full((_N, _N), 0.2)
    chances[[0, 2], [1, 3]] += 0.55 * altered
    return _coins(rng, chances)


def _clique(rng: np.random.Generator, altered: bool) -> Array:
    return _coins(rng, 0.2 + 0.25 * altered * _among(np.arange(8), _N))


def _contrast(rng: np.random.Generator, altered: bool) -> Array:
    return _coins(rng, 0.2 + (0.1 + 0.012 * altered) * np.where(_TOGETHER, 1, -1))


def _one_vertex(rng: np.random.Generator, altered: bool) -> Array:
    chances = np.full((_N, _N), 0.2)
    chances[0] -= 0.07 * altered
    return _coins(rng, chances)


def _hidden_blocks(rng: np.random.Generator, altered: bool) -> Array:
    side = rng.permutation(_HALVES)
    return _coins(rng, 0.2 + 0.075 * altered * np.where(side[:, None] == side, 1, -1))


def _bridges(rng: np.random.Generator, altered: bool) -> Array:
    return _coins(rng, np.where(_TOGETHER, 0.3, 0.007 if altered else 0.01))


def _chain(rng: np.random.Generator, altered: bool) -> Array:
    """Correlations, of which those along a path of ten edges are stronger."""
    steps = np.eye(_N, k=1) * (np.arange(_N) <= 10)
    return np.abs(rng.normal(0.4 + 0.13 * altered * steps, 0.1))


def _everywhere(rng: np.random.Generator, altered: bool) -> Array:
    """Skewed weights, each of which is a little larger or smaller."""
    sizes, shifts = np.random.default_rng(1).normal(size=(2, _N, _N))
    return rng.lognormal(sizes + 0.07 * altered * shifts, 0.5)


def _hubs(rng: np.random.Generator, altered: bool) -> Array:
    activity = rng.lognormal(0, 0.5 if altered else 0.35, _N)
    return _coins(rng, 0.15 * np.outer(activity, activity) / activity.mean() ** 2)


def _ring(rng: np.random.Generator, altered: bool) -> Array:
    steps = np.abs(np.arange(_N) - np.arange(_N)[:, None])
    return _coins(rng, np.where(np.minimum(steps, _N - steps) <= 3, 0.7, 0.01 + 0.005 * altered))


def _in_mice(factors: Callable[..., Array], *settings: float, held_out: bool = False) -> Scenario:
    pools = partial(_planted, partial(factors, *settings))
    return Scenario("planted", 16, pools, "mice", held_out)


def _drawn(draw: Draw, size: int = 20, held_out: bool = False) -> Scenario:
    return Scenario("simulated", size, partial(_simulated, draw), held_out=held_out)


SCENARIOS = {
    "hcp_15": Scenario("real", 15, _by_class, "hcp"),
    "hcp_25": Scenario("real", 25, _by_class, "hcp"),
    "hcp_40": Scenario("real", 40, _by_class, "hcp"),
    "close_regions": _in_mice(_close_regions, 40, 12, 0.7),
    "one_region": _in_mice(_one_region, 100, 0.6),
    "hemispheres": _in_mice(_hemispheres, 0.9),
    "two_edges": _drawn(_two_edges),
    "clique": _drawn(_clique),
    "block_contrast": _drawn(_contrast),
    "one_vertex": _drawn(_one_vertex),
    "hidden_blocks": _drawn(_hidden_blocks),
    "bridges": _drawn(_bridges),
    "hcp_left": Scenario("real", 35, partial(_half_brain, 0), "hcp", held_out=True),
    "hcp_right": Scenario("real", 35, partial(_half_brain, 1), "hcp", held_out=True),
    "six_regions": _in_mice(_close_regions, 290, 6, 1.3),
    "stronger_region": _in_mice(_one_region, 250, 1.4),
    "scattered_edges": _in_mice(_scattered, 0.002, 0.7),
    "twenty_regions": _in_mice(_close_regions, 130, 20, 0.85, held_out=True),
    "weaker_region": _in_mice(_one_region, 60, 0.75, held_out=True),
    "many_edges": _in_mice(_scattered, 0.03, 1.15, held_out=True),
    "chain": _drawn(_chain, held_out=True),
    "everywhere": _drawn(_everywhere, held_out=True),
    "hubs": _drawn(_hubs, held_out=True),
    "ring_shortcuts": _drawn(_ring, held_out=True),
}
