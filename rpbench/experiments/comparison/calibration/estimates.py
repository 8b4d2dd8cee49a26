"""Estimates against exact values, on graphs just large enough to be sampled."""

from collections.abc import Callable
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
    Power,
    Trial,
    interval_outcome,
    interval_power,
    seed_from,
)
from rpbench.graph import Graph, edges, from_edges, is_connected
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import find_metric
from rpbench.models.perturbations import add_edges, change_edge, isolate_vertices, rewire_edges

_N = 1040  # vertices
_RTOL = 0.02
_RESISTANCE_RTOL = 0.2  # which all edges must meet at once
_PLAINLY_WRONG = 3  # tolerances from the truth
_WRONG_IN_MATRIX = 1.3  # times the truth; a matrix limits its solves, and may miss its tolerance
_LEADERS = 10  # edges of an explanation that a reader looks at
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


def _sharpness(verdict: str, low: Any, high: Any, truth: Any, rtol: float) -> Power:
    """Whether an interval excludes what lies several times the tolerance from the truth."""
    factor = 1 + _PLAINLY_WRONG * rtol
    return interval_power(verdict, low, high, truth / factor, truth * factor)


def _interval(verdict: str, low: Any, high: Any, truth: Any) -> Trial:
    yield interval_outcome(verdict, low, high, truth)
    yield _sharpness(verdict, low, high, truth, _RTOL)


def _tolerance(verdict: str, found: Any, truth: Any, rtol: float) -> Trial:
    """A tolerance is an interval of fixed width, which all the values must meet at once."""
    yield Outcome(verdict, MISS, not np.max(np.abs(found / truth - 1)) <= rtol)
    sharp = _sharpness(verdict, found / (1 + rtol), found / (1 - rtol), truth, rtol)
    yield Power(verdict, np.all(sharp.found))


def _pair_estimates(pair: Pair, rng: np.random.Generator) -> Trial:
    """The steps of ``timeline --rtol`` and ``compare --rtol`` are these estimates too."""
    a, b = pair()
    connected = is_connected(a) and is_connected(b)
    for metric in _ANY_GRAPHS + _CONNECTED_GRAPHS * connected:
        found = estimate(a, b, metric, _RTOL, seed_from(rng))
        verdict = f"Interval of rp.estimate, {metric}"
        yield from _interval(verdict, found.low, found.high, _exact(pair, metric))
    if connected:
        found = estimate_rp2(a, b, _RTOL, seed_from(rng))
        verdict = "Interval of rp.estimate_rp2"
        yield from _interval(verdict, found.low, found.high, _exact(pair, "rp2"))


@cache
def _series(pair: Pair) -> GraphSequence:
    """The awkward step, and an ordinary one after it."""
    a, b = pair()
    series = GraphSequence.of([a, b, add_edges(b, 30, seed=2)], times=range(3))
    return build_once(series)[0]


@cache
def _exact_matrix(pair: Pair, metric: str) -> Any:
    return distance_matrix(_series(pair), find_metric(metric))


def _timeline_estimates(pair: Pair, rng: np.random.Generator) -> Trial:
    metrics = [find_metric(name) for name in _IN_TIMELINES]
    found = measure_series(_series(pair), [], metrics, Accuracy(_RTOL, seed=seed_from(rng)), 0.0)
    above = np.triu_indices(3, 1)
    for name, margins in found.margins.items():
        verdict = f"Margins of a timeline's matrix, {name}"
        low, high = found.matrices[name] - margins, found.matrices[name] + margins
        low, high, truth = low[above], high[above], _exact_matrix(pair, name)[above]
        yield interval_outcome(verdict, low, high, truth)
        yield interval_power(verdict, low, high, truth / _WRONG_IN_MATRIX, truth * _WRONG_IN_MATRIX)


@lru_cache(1)
def _exact_analyses(pair: Pair) -> tuple[Any, float, Any]:
    a, b = pair()
    index = kirchhoff_index(b) if is_connected(b) else np.inf
    return resistance(b), index, explain(a, b, "rp2_renormalized", exact=True).edges


def _other_estimates(pair: Pair, rng: np.random.Generator) -> Trial:
    a, b = pair()
    resistances, index, scores = _exact_analyses(pair)
    found = resistance(b, rtol=_RESISTANCE_RTOL, seed=seed_from(rng))
    yield from _tolerance("Tolerance of rp.resistance", found, resistances, _RESISTANCE_RTOL)
    if is_connected(b):
        total = kirchhoff_index(b, rtol=_RTOL, seed=seed_from(rng))
        yield from _tolerance("Tolerance of rp.kirchhoff_index", total, index, _RTOL)

    # An explanation states no error. Its leader must be one that nearly leads in truth.
    verdict = "Leading edge of an estimated rp.explain"
    estimated = explain(a, b, "rp2_renormalized", exact=False, seed=seed_from(rng)).edges
    leaders = estimated.set_index(["source", "target"]).index[:_LEADERS]
    true_scores = scores.set_index(["source", "target"])["score"]
    yield Outcome(verdict, MISS, true_scores.get(leaders[0], 0.0) < 0.75 * true_scores.max())
    yield Power(verdict, true_scores.idxmax() in leaders)


_PAIRS = {
    pair.__name__: pair
    for pair in (
        rewired_grid,
        cut_path,
        bridged_halves,
        joined_pieces,
        dense,
        lost_vertex,
        wide_weights,
    )
}
BATTERIES = [
    Battery("pair_estimates", _PAIRS, _pair_estimates),
    Battery("timeline_estimates", _PAIRS, _timeline_estimates),
    Battery("other_estimates", _PAIRS, _other_estimates),
]
