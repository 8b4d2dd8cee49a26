"""Estimates on graphs that are too large for exact values: their time and memory.

Each time stands beside a yardstick measured in the same run, after a warm-up of both on a smaller
graph. Memory is the peak of a new process, graphs and interpreter included.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse as sp
from scipy.sparse.linalg import cg

from rpbench import models
from rpbench.api.distances import distance
from rpbench.api.estimates import estimate, estimate_rp2
from rpbench.api.resistances import kirchhoff_index, resistance
from rpbench.experiments.base import Row, Setup, Task, Verdict, checks, select_rows
from rpbench.experiments.speed.large_one_graph import fortify_million, one_pair
from rpbench.experiments.support.networkit_sketch import networkit_seconds
from rpbench.experiments.support.specs import GraphSpec
from rpbench.experiments.support.timing import (
    Timing,
    faster,
    in_new_process,
    measurements,
    ratios,
    side_by_side,
    smaller,
    target_claims,
)
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import TooLargeError, check_choice
from rpbench.graph import Graph, edge_count, edges, from_edges
from rpbench.linalg import Laplacian
from rpbench.models.perturbations import rewire_edges

_RTOL = 0.02  # that is asked of each estimate
_EDGE_RTOL = 0.3  # NetworKit takes too long at less
_WARM_UP_SIZE = 4000  # vertices: enough to load the kernels that large graphs take


@dataclass
class Config:
    size: float  # the share of the full number of vertices
    social: dict[str, Any]  # a disconnected graph on which the exact distance is still possible
    cases: list[str]
    patience: float  # seconds after which NetworKit is stopped
    rounds: int


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    shared: dict[str, Any] = {"exclusive": True, "size": config.size, "rounds": config.rounds}
    variants: dict[str, list[dict[str, Any]]] = {
        "against_exact": [{"graph": GraphSpec.parse("social", config.social)}],
        "all_edges": [{"model": model, "patience": config.patience} for model in _SHAPES],
    }
    for case in config.cases:
        check_choice("case", case, _CASES)
        for variant in variants.get(case, [{}]):
            yield Task(_CASES[case], setup.seed_for(case), **shared, **variant)


def _barabasi_albert(seed: int, n: int) -> Graph:
    return models.draw("barabasi_albert", seed, n=n, m=5)


def _grid(seed: int, n: int) -> Graph:
    return models.draw("grid", n=n)


_SHAPES = {"Barabási–Albert": _barabasi_albert, "a grid": _grid}


def _rewired(graph: Graph, seed: int) -> tuple[Graph, Graph]:
    return graph, rewire_edges(graph, max(1, round(edge_count(graph) / 100)), seed=seed + 1)


def _once(work: Callable[[], Any]) -> Timing:
    start = time.perf_counter()
    result = work()
    return Timing(time.perf_counter() - start, result)


def against_exact(seed: int, graph: GraphSpec, size: float, rounds: int) -> Row:
    a, b = _rewired(graph.draw(seed), seed)
    distance(*_rewired(_grid(seed, int(_WARM_UP_SIZE * size**0.5)), seed), "rp2_renormalized")
    ours = side_by_side({"ours": partial(estimate, a, b)}, rounds)["ours"]
    exact = _once(partial(distance, a, b, "rp2_renormalized"))
    work = f"estimate, rp2_renormalized, {graph.name}, 1 % rewired"
    error = abs(ours.result.value / exact.result - 1)
    return faster(work, ours.seconds, exact.seconds, "the exact value", 10) | {
        "difference": error,
        "tolerance": _RTOL,
    }


def _both_estimators(seed: int, n: int) -> tuple[Timing, Timing]:
    small = _rewired(_barabasi_albert(seed, min(n, 5 * _WARM_UP_SIZE)), seed)
    estimate(*small)
    estimate_rp2(*small)
    pair = _rewired(_barabasi_albert(seed, n), seed)
    return _once(partial(estimate, *pair)), _once(partial(estimate_rp2, *pair))


def million(seed: int, size: float, rounds: int) -> list[Row]:
    n = int(1_000_000 * size)
    (ours, plain), peak = in_new_process(_both_estimators, seed, n)
    work = f"estimate, rp2_renormalized, Barabási–Albert, n = {n:,}"
    return [
        faster(f"{work}: time", ours.seconds, plain.seconds, "estimate_rp2", 1 / 10),
        smaller(f"{work}: memory", peak, 4),
    ]


def _scipy_solutions(graph: Graph, columns: Array, rtol: float) -> Array:
    """The plain script: SciPy's conjugate gradients, preconditioned by the degrees."""
    matrix = Laplacian(graph.adjacency).matrix()
    jacobi = sp.diags_array(1 / matrix.diagonal())
    return np.array([cg(matrix, each - each.mean(), rtol=rtol, M=jacobi)[0] for each in columns])


def _refusal(graph: Graph) -> None:
    try:
        kirchhoff_index(graph)
    except TooLargeError:
        return


def kirchhoff(seed: int, size: float, rounds: int) -> list[Row]:
    n = int(1_000_000 * size)
    graph = _barabasi_albert(seed, n)
    small = _barabasi_albert(seed, min(n, 5 * _WARM_UP_SIZE))
    kirchhoff_index(small, rtol=0.01)
    signs = np.random.default_rng(seed).choice([-1.0, 1.0], (2, n))
    ours = _once(partial(kirchhoff_index, graph, rtol=0.01))
    script = _once(partial(_scipy_solutions, graph, signs, 1e-4))
    theirs = 2 * n * np.vdot(signs, script.result) / len(signs)
    work = f"kirchhoff_index, Barabási–Albert, n = {n:,}"
    rival = "as many probes with SciPy's CG, scaled from 2"
    refusal = side_by_side({"ours": partial(_refusal, graph)}, 1)["ours"]
    return [
        faster(f"{work}, rtol=0.01", ours.seconds, 16 * script.seconds, rival, 1)
        | {"difference": abs(ours.result / theirs - 1), "tolerance": 0.02},
        smaller(f"{work}: the exact value is refused", refusal.seconds, 1, "s"),
    ]


def chosen_pairs(seed: int, size: float, rounds: int) -> Row:
    n = int(100_000 * size)
    graph = _barabasi_albert(seed, n)
    pairs = np.random.default_rng(seed).choice(n, (32, 2), replace=False)
    currents = np.zeros((len(pairs), n))
    np.put_along_axis(currents, pairs, np.array([1.0, -1.0]), axis=1)

    def script() -> Array:
        return np.einsum("ij,ij->i", currents, _scipy_solutions(graph, currents, 1e-8))

    chosen = partial(resistance, graph, pairs)
    ours, theirs = side_by_side({"ours": chosen, "script": script}, rounds).values()
    work = f"resistance of {len(pairs)} pairs, Barabási–Albert, n = {n:,}"
    return faster(work, ours.seconds, theirs.seconds, "a SciPy CG solve per pair", 1) | {
        "difference": np.abs(ours.result / theirs.result - 1).max(),
        "tolerance": 1e-6,
    }


def all_edges(seed: int, model: str, patience: float, size: float, rounds: int) -> Row:
    graph = _SHAPES[model](seed, int(20_000 * size))
    theirs = networkit_seconds(graph, _EDGE_RTOL, patience)
    ours = side_by_side({"ours": partial(resistance, graph, rtol=_EDGE_RTOL)}, rounds)["ours"]
    some = np.random.default_rng(seed).choice(len(ours.result), 64, replace=False)
    exact = resistance(graph, np.column_stack(edges(graph.adjacency)[:2])[some])
    work = f"resistance of all edges, rtol={_EDGE_RTOL}, {model}, n = {len(graph):,}"
    return faster(work, ours.seconds, theirs or patience, "NetworKit", 1, theirs is None) | {
        "difference": np.abs(ours.result[some] / exact - 1).max(),
        "tolerance": _EDGE_RTOL,
    }


def _equal_degrees(rng: np.random.Generator, n: int) -> Graph:
    """Three random cycles through all the vertices."""
    cycles = np.array([rng.permutation(n) for _ in range(3)])
    return from_edges(n, cycles.ravel(), np.roll(cycles, 1, axis=1).ravel())


def equal_degrees(seed: int, size: float, rounds: int) -> Row:
    n = int(100_000 * size)
    rng = np.random.default_rng(seed)
    timing = _once(partial(estimate_rp2, _equal_degrees(rng, n), _equal_degrees(rng, n)))
    result = timing.result
    width = max(result.high - result.value, result.value - result.low) / result.value
    work = f"estimate_rp2, two expanders of degree 6, n = {n:,}: it converges"
    row = smaller(work, 100 * width, 100 * _RTOL, "% either way")
    return row | {"seconds": timing.seconds, "solves": result.solves}


_CASES: dict[str, Callable[..., Any]] = {
    case.__name__: case
    for case in (
        against_exact,
        million,
        kirchhoff,
        chosen_pairs,
        all_edges,
        equal_degrees,
        one_pair,
        fortify_million,
    )
}


@checks("The timed results agree with their yardsticks", "each within its tolerance")
def agreement(results: pd.DataFrame) -> Verdict:
    found = select_rows(
        results, task=["against_exact", "kirchhoff", "chosen_pairs", "all_edges", "one_pair"]
    )
    share = (found["difference"] / found["tolerance"]).max()
    return f"at most {share:.0%} of it", share <= 1


CLAIMS = [target_claims, agreement]
FIGURES = [ratios]
TABLES = [measurements]
