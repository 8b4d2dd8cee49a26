"""Estimates against exact values, on graphs just large enough to be sampled."""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench import models
from rpbench.api.distances import distance
from rpbench.api.estimates import estimate, estimate_rp2
from rpbench.api.explanations import explain
from rpbench.api.resistances import kirchhoff_index, resistance
from rpbench.batch.accuracy import Accuracy
from rpbench.batch.comparisons import distance_matrix
from rpbench.batch.series import build_once, measure_series
from rpbench.experiments.comparison.calibration.battery import (
    MISS,
    Battery,
    Outcome,
    interval_outcome,
    seed_from,
)
from rpbench.graph import Graph, edges, from_edges, is_connected
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import find_metric
from rpbench.models.perturbations import add_edges, change_edge, isolate_vertices, rewire_edges

_N = 1040  # vertices
_RTOL = 0.02
_RESISTANCE_RTOL = 0.2  # which all edges must meet at once
_ANY_GRAPHS = ("rp2_renormalized", "rp1_renormalized", "green", "forest")
_CONNECTED_GRAPHS = ("rp1", "rp2_amplified", "cad")
_IN_TIMELINES = ("rp2_renormalized", "green", "forest")

Pair = Callable[[], tuple[Graph, Graph]]


def _side_by_side(*graphs: Graph) -> Graph:
    return Graph(sp.block_diag([graph.adjacency for graph in graphs]))


def _hubs(n: int = _N) -> Graph:
    return models.draw("barabasi_albert", 0, n=n, m=3)


@cache
def cut_path() -> tuple[Graph, Graph]:
    path = models.draw("path", n=_N)
    return path, change_edge(path, 300, 301, -1)


@cache
def bridged_halves() -> tuple[Graph, Graph]:
    ring = models.draw("watts_strogatz", 0, n=_N // 2, degree=4, beta=0.5)
    halves = _side_by_side(_hubs(_N // 2), ring)
    return halves, change_edge(halves, 400, 900, 1)


@cache
def joined_pieces() -> tuple[Graph, Graph]:
    """New edges join two small rings to each other, and a third to the large component."""
    pieces = _side_by_side(_hubs(), *[models.draw("cycle", n=6)] * 30)
    return pieces, change_edge(change_edge(pieces, _N + 3, _N + 100, 1), 500, _N + 50, 1)


@cache
def dense() -> tuple[Graph, Graph]:
    graph = models.draw("erdos_renyi", 0, n=_N, p=45 / _N)
    return graph, rewire_edges(graph, 2000, seed=1)


@cache
def lost_vertex() -> tuple[Graph, Graph]:
    return _hubs(), isolate_vertices(_hubs(), 1, seed=1)


@cache
def wide_weights() -> tuple[Graph, Graph]:
    u, v, _ = edges(_hubs().adjacency)
    graph = from_edges(_N, u, v, 10 ** np.random.default_rng(0).uniform(-2, 2, len(u)))
    return graph, rewire_edges(graph, 60, seed=1)


@cache
def rewired_grid() -> tuple[Graph, Graph]:
    grid = models.draw("grid", n=33**2)
    return grid, rewire_edges(grid, 40, seed=1)


@cache
def _exact(pair: Pair, metric: str) -> float:
    return distance(*pair(), metric)


def _pair_estimates(pair: Pair, rng: np.random.Generator) -> Iterator[Outcome]:
    """The steps of ``timeline --rtol`` and ``compare --rtol`` are these estimates too."""
    a, b = pair()
    connected = is_connected(a) and is_connected(b)
    for metric in _ANY_GRAPHS + _CONNECTED_GRAPHS * connected:
        found = estimate(a, b, metric, _RTOL, seed_from(rng))
        verdict = f"Interval of rp.estimate, {metric}"
        yield interval_outcome(verdict, found.low, found.high, _exact(pair, metric))
    if connected:
        found = estimate_rp2(a, b, _RTOL, seed_from(rng))
        verdict = "Interval of rp.estimate_rp2"
        yield interval_outcome(verdict, found.low, found.high, _exact(pair, "rp2"))


@cache
def _series(pair: Pair) -> GraphSequence:
    """The awkward step, and an ordinary one after it."""
    a, b = pair()
    series = GraphSequence.of([a, b, add_edges(b, 30, seed=2)], times=range(3))
    return build_once(series)[0]


@cache
def _exact_matrix(pair: Pair, metric: str) -> Any:
    return distance_matrix(_series(pair), find_metric(metric))


def _timeline_estimates(pair: Pair, rng: np.random.Generator) -> Iterator[Outcome]:
    metrics = [find_metric(name) for name in _IN_TIMELINES]
    found = measure_series(_series(pair), [], metrics, Accuracy(_RTOL, seed=seed_from(rng)), 0.0)
    above = np.triu_indices(3, 1)
    for name, margins in found.margins.items():
        errors = np.abs(found.matrices[name] - _exact_matrix(pair, name))
        yield Outcome(f"Margins of a timeline's matrix, {name}", MISS, ~(errors <= margins)[above])


@lru_cache(1)
def _exact_analyses(pair: Pair) -> tuple[Any, float, Any]:
    a, b = pair()
    index = kirchhoff_index(b) if is_connected(b) else np.inf
    return resistance(b), index, explain(a, b, "rp2_renormalized", exact=True).edges


def _other_estimates(pair: Pair, rng: np.random.Generator) -> Iterator[Outcome]:
    a, b = pair()
    resistances, index, scores = _exact_analyses(pair)
    found = resistance(b, rtol=_RESISTANCE_RTOL, seed=seed_from(rng))
    within = np.abs(found / resistances - 1).max() <= _RESISTANCE_RTOL
    yield Outcome("Tolerance of rp.resistance", MISS, not within)
    if is_connected(b):
        within = abs(kirchhoff_index(b, rtol=_RTOL, seed=seed_from(rng)) / index - 1) <= _RTOL
        yield Outcome("Tolerance of rp.kirchhoff_index", MISS, not within)

    # An explanation states no error. Its leader must be one that nearly leads in truth.
    leader = explain(a, b, "rp2_renormalized", exact=False, seed=seed_from(rng)).edges.iloc[0]
    is_leader = (scores["source"] == leader["source"]) & (scores["target"] == leader["target"])
    leads = scores.loc[is_leader, "score"].sum() >= 0.75 * scores["score"].max()
    yield Outcome("Leading edge of an estimated rp.explain", MISS, not leads)


_PAIRS = {
    pair.__name__: pair
    for pair in (
        cut_path,
        bridged_halves,
        joined_pieces,
        dense,
        lost_vertex,
        wide_weights,
        rewired_grid,
    )
}
BATTERIES = [
    Battery("pair_estimates", _PAIRS, _pair_estimates),
    Battery("timeline_estimates", _PAIRS, _timeline_estimates),
    Battery("other_estimates", _PAIRS, _other_estimates),
]
