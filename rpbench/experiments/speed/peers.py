"""Against netrd and NetworKit.

Both programs get the same graphs and a warm-up, and compute the same quantity side by side. netrd
spends much of its time on checking its input, so it is timed both with and without that check.
NetworKit gets its own graph objects for free, and only embeds the two graphs, while `rp2_sketch`
also compares them.
"""

import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from math import ceil, log2
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from rpbench import models
from rpbench.api.distances import distance
from rpbench.experiments.base import Check, NoData, Row, Setup, Task, Verdict, checks, select_rows
from rpbench.experiments.support.networkit_sketch import networkit_seconds
from rpbench.experiments.support.pairs import changed
from rpbench.experiments.support.specs import GraphSpec
from rpbench.experiments.support.timing import (
    Timing,
    faster,
    measurements,
    ratios,
    side_by_side,
    target_claims,
)
from rpbench.experiments.support.wording import TARGET, Explained
from rpbench.foundation.errors import UnavailableError
from rpbench.graph import Graph
from rpbench.metrics.lookup import load
from rpbench.metrics.spectral import laplacian_matrix

_TOLERANCE = 0.5  # NetworKit's
_PATIENCE = 30.0  # seconds
_UNCHECKED = "netrd without its check"
_TINY = 40  # vertices, for a warm-up

NETRD = {
    "hamming": "Hamming",
    "jaccard": "JaccardDistance",
    "frobenius": "Frobenius",
    "degree_divergence": "DegreeDivergence",
    "netsimile": "NetSimile",
    "netlsd": "NetLSD",
    "portrait_divergence": "PortraitDivergence",
    "ipsen_mikhailov": "IpsenMikhailov",
    "hamming_ipsen_mikhailov": "HammingIpsenMikhailov",
    "graph_diffusion": "GraphDiffusion",
}
_ALL_OF_NETRD = NETRD | {
    "dk_series": "dkSeries",
    "onion_divergence": "OnionDivergence",
    "communicability_jsd": "CommunicabilityJSD",
    "polynomial_dissimilarity": "PolynomialDissimilarity",
    "quantum_jsd": "QuantumJSD",
    "d_measure": "DMeasure",
    "spectral_density": "LaplacianSpectral",
    "nonbacktracking": "NonBacktrackingSpectral",
    "nonbacktracking_distribution": "DistributionalNBD",
}
#: Vertices, where netrd takes too long on 1,000.
_SMALLER = {
    "graph_diffusion": 300,
    "portrait_divergence": 500,
    "d_measure": 500,
    "nonbacktracking_distribution": 500,
}
#: Most of their time goes into reading the graphs, so they are also timed on edges with weights.
_MOSTLY_READING = ("hamming", "jaccard", "frobenius", "degree_divergence")
#: Where netrd only approximates the definition: how, and the difference that this may make.
_APPROXIMATE = {
    "graph_diffusion": ("searches a grid of times", 1e-3),
    "quantum_jsd": ("drops small eigenvalues", 1e-2),
    "d_measure": ("cuts a series short", 1e-2),
    "spectral_density": ("integrates coarsely", 1e-2),
    "nonbacktracking": ("may split a conjugate pair", 5e-2),
    "nonbacktracking_distribution": ("leaves the eigenvalue 1 to rounding", 5e-2),
}


@dataclass
class Config:
    size: float  # the share of the full number of vertices
    sparse_graph: dict[str, Any]
    sketch_graphs: dict[str, Any]
    rounds: int


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    if missing := [name for name in ("netrd", "networkit") if not find_spec(name)]:
        raise UnavailableError(
            f"The experiment peers needs {' and '.join(missing)}. Install rpbench's `peers` extra, "
            "then run `pip install --no-deps netrd`."
        )
    shared: dict[str, Any] = {"exclusive": True, "size": config.size, "rounds": config.rounds}
    for metric in ("rp1", "rp2", "deltacon0"):
        yield Task(dense, setup.seed_for("dense"), metric=metric, **shared)
    yield Task(
        sparse,
        setup.seed_for("sparse"),
        graph=GraphSpec.parse("sparse", config.sparse_graph),
        **shared,
    )
    for metric in _ALL_OF_NETRD:
        yield Task(others, setup.seed_for("others"), metric=metric, **shared)
    for name, graph in config.sketch_graphs.items():
        yield Task(sketch, setup.seed_for(name), graph=GraphSpec.parse(name, graph), **shared)


def _netrd_calls(name: str, pair: list[Any], **options: Any) -> dict[str, Callable[[], float]]:
    """netrd's distance as users call it, and without the decorators that check its input."""
    instance = load(f"netrd.distance.{name}")()
    checked = type(instance).dist

    def call(dist: Any, graphs: list[Any]) -> float:
        with warnings.catch_warnings(), redirect_stdout(None):
            warnings.simplefilter("ignore")
            return float(dist(instance, *graphs, **options))

    tiny = [models.draw("watts_strogatz", i, n=_TINY, degree=8, beta=0.1) for i in range(2)]
    call(checked, [graph.to_networkx() for graph in tiny])  # a slow call is timed only once
    return {
        "netrd": partial(call, checked, pair),
        _UNCHECKED: partial(call, inspect.unwrap(checked), pair),
    }


def _against_netrd(work: str, found: dict[str, Timing], target: float) -> list[Row]:
    ours = found["ours"]
    difference = abs(ours.result / found["netrd"].result - 1)
    checked = faster(work, ours.seconds, found["netrd"].seconds, "netrd", target)
    unchecked = faster(work, ours.seconds, found[_UNCHECKED].seconds, _UNCHECKED, target)
    return [checked | {"difference": difference}, unchecked]


def _as_networkx(graphs: Iterable[Graph]) -> list[Any]:
    """Without weights, as networkx's own generators give them."""
    pair = [graph.to_networkx() for graph in graphs]
    for graph in pair:
        for *_, attributes in graph.edges(data=True):
            attributes.clear()
    return pair


def dense(seed: int, metric: str, size: float, rounds: int) -> list[Row]:
    n = int(2000 * size)
    graphs = [models.draw("watts_strogatz", seed + i, n=n, degree=40, beta=0.1) for i in range(2)]
    pair = _as_networkx(graphs)
    work = f"{metric}, two small worlds, n = {n:,}"
    ours = {"ours": partial(distance, pair[0], pair[1], metric)}
    if metric == "deltacon0":
        found = side_by_side(ours | _netrd_calls("DeltaCon", pair), rounds)
        return _against_netrd(work, found, 2.5)
    matrices = [np.asfortranarray(laplacian_matrix(graph).toarray() + 1 / n) for graph in graphs]

    def bare() -> None:
        for matrix in matrices:
            factor = lapack.dpotrf(matrix, lower=True, clean=False)[0]
            lapack.dpotri(factor, lower=True, overwrite_c=True)

    theirs = _netrd_calls("ResistancePerturbation", pair, p=int(metric[-1]))
    from_matrices = partial(distance, graphs[0].adjacency, graphs[1].adjacency, metric)
    found = side_by_side({**ours, **theirs, "bare": bare, "matrices": from_matrices}, rounds)
    times = found["matrices"].seconds, found["bare"].seconds
    overhead = faster(f"{work}, from matrices", *times, "two potrf + potri", 1 / 1.3)
    return [*_against_netrd(work, found, 3), overhead]


def sparse(seed: int, graph: GraphSpec, size: float, rounds: int) -> list[Row]:
    pair = _as_networkx(changed(graph, "rewire", 0.1, seed)[:2])
    ours = {"ours": partial(distance, *pair)}
    found = side_by_side(ours | _netrd_calls("ResistancePerturbation", pair), rounds)
    return _against_netrd(f"rp2, {graph.name}, 10 % rewired", found, 100)


def others(seed: int, metric: str, size: float, rounds: int) -> list[Row]:
    n = max(int(_SMALLER.get(metric, 1000) * size), 60)
    random = models.draw("erdos_renyi", seed, n=n, p=20 / n)
    graphs = [random, models.draw("barabasi_albert", seed, n=n, m=10)]
    inputs = {f"{metric}, n = {n:,}": _as_networkx(graphs)}
    if metric in _MOSTLY_READING:
        inputs[f"{metric}, n = {n:,}, weights of 1"] = [graph.to_networkx() for graph in graphs]
    rows = []
    for work, pair in inputs.items():
        ours = {"ours": partial(distance, pair[0], pair[1], metric)}
        found = side_by_side(ours | _netrd_calls(_ALL_OF_NETRD[metric], pair), rounds)
        rows += _against_netrd(work, found, 1)
    return rows


def sketch(seed: int, graph: GraphSpec, size: float, rounds: int) -> Row:
    a, b, _ = changed(graph, "rewire", 0.01, seed)
    projections = int(ceil(log2(len(a))) / _TOLERANCE**2)  # NetworKit's own rule
    ours = partial(distance, a, b, "rp2_sketch", projections=projections)
    seconds = side_by_side({"ours": ours}, rounds)["ours"].seconds
    work = f"rp2_sketch, {graph.name}, n = {len(a):,}, {projections} projections"
    theirs = 0.0
    for each in (a, b):
        own = networkit_seconds(each, _TOLERANCE, _PATIENCE)
        if own is None:
            return faster(work, seconds, theirs + _PATIENCE, "NetworKit", 5, stopped=True)
        theirs += own
    return faster(work, seconds, theirs, "NetworKit", 5)


@checks("Values agree with netrd's, where it follows the definition", "within 1e-6")
def agreement(results: pd.DataFrame) -> Verdict:
    found = select_rows(results, rival="netrd")
    differences = found.loc[~found["metric"].isin(_APPROXIMATE), "difference"]
    if differences.empty:
        raise NoData("no such metric was compared")
    worst = differences.max(skipna=False)
    return f"within {worst:.1e}", worst <= 1e-6


def _near_agreement(metric: str, results: pd.DataFrame) -> Verdict:
    worst = select_rows(results, rival="netrd", metric=metric)["difference"].max()
    return f"within {worst:.1e}", worst <= _APPROXIMATE[metric][1]


@checks("The median of the other metrics", f"5× faster than {_UNCHECKED}", TARGET)
def median(results: pd.DataFrame) -> Verdict:
    found = select_rows(results, task="others", size=1.0, rival=_UNCHECKED)
    middle = found.groupby("metric")["value"].min().median()
    return Explained(f"{middle:.1f}×", f"{middle:.1f}× as fast as {_UNCHECKED}"), middle >= 5


_NEAR_AGREEMENTS = [
    Check(
        f"{name} is near netrd's, which {how}", f"within {limit:g}", partial(_near_agreement, name)
    )
    for name, (how, limit) in _APPROXIMATE.items()
]
CLAIMS = [agreement, *_NEAR_AGREEMENTS, target_claims, median]
FIGURES = [ratios]
TABLES = [measurements]
