"""Many graphs.

The matrix of all distances, by `pairwise` and by the plain NumPy and SciPy script that a user would
write for the same metric. Both start from the same graphs in memory. For renormalized RP-2 the
script inverts each component and takes one Gram matrix; for a spectrum it calls eigvalsh and then
pdist. A user's own metric, a histogram of resistances, goes through rp.make_metric on one side and
through the user's loop on the other; both start from networkx graphs. All scripts are in
rpbench/experiments/support/plain_scripts.py.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from rpbench import models
from rpbench.api.distances import pairwise
from rpbench.api.own_metrics import make_metric
from rpbench.experiments.base import Row, Setup, Task, Verdict, checks, select_rows
from rpbench.experiments.support import plain_scripts
from rpbench.experiments.support.specs import GraphSpec, available
from rpbench.experiments.support.timing import (
    faster,
    measurements,
    ratios,
    side_by_side,
    target_claims,
)
from rpbench.foundation.errors import check_choice, check_count, check_number, quietly
from rpbench.graph import Graph, from_edges
from rpbench.io.catalogue import dataset
from rpbench.io.collections import read_graphs
from rpbench.io.read import read_snapshots

_SCRIPTS: dict[str, dict[str, Any]] = {
    "series": plain_scripts.FOR_SERIES,
    "collection": plain_scripts.FOR_COLLECTIONS,
    "connected": plain_scripts.FOR_CONNECTED,
    "aligned": plain_scripts.FOR_COLLECTIONS,
    "stack": plain_scripts.FOR_STACKS,
}
_SMALL_GRAPHS = (
    "spectral_laplacian",
    "spectral_normalized",
    "spectral_adjacency",
    "netlsd",
    "forest",
    "green",
)
#: Every other metric is to be no slower than its script.
_TARGETS = {
    ("series", "rp2_renormalized"): 2.0,
    ("stack", "rp2"): 1.5,
    **dict.fromkeys(product(["collection", "aligned"], _SMALL_GRAPHS), 1.3),
}
_FEW_GRAPHS = {"sigma_spectral": 12}  # it solves an eigenvalue problem for each pair
_OTHER_PADDING = "spectral_adjacency"


@dataclass
class Config:
    size: float  # the share of the full number of drawn graphs and their vertices
    series: str | None  # a data set, cut into days; or null for drawn windows
    collection: str | None  # a data set; or null for drawn graphs
    cases: list[str]
    rounds: int
    aligned: str | None = None  # a data set on one set of vertices; or null for drawn graphs


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    size = check_number("size", config.size, strict=True)
    rounds = check_count("rounds", config.rounds)
    datasets = {"series": config.series, "collection": config.collection, "aligned": config.aligned}
    for case in config.cases:
        check_choice("case", case, _SCRIPTS)
        name = datasets.get(case)
        source = GraphSpec.parse(name, {"dataset": name}) if name else None
        for metric in _SCRIPTS[case]:
            yield Task(
                matrix,
                setup.seed_for(case),
                exclusive=True,
                case=case,
                source=source,
                metric=metric,
                size=size,
                rounds=rounds,
            )
        if case == "collection":
            given: Row = {"source": source, "size": size, "rounds": rounds}
            yield Task(own_metric, setup.seed_for(case), exclusive=True, **given)


def matrix(
    seed: int, case: str, source: GraphSpec | None, metric: str, size: float, rounds: int
) -> Row:
    graphs = _read(case, source) if source else _drawn(case, seed, size)
    graphs = graphs[: _FEW_GRAPHS.get(metric)]
    script = partial(_SCRIPTS[case][metric], [graph.adjacency for graph in graphs])
    given: Any = graphs
    if case == "stack":
        given = np.array([graph.adjacency.toarray() for graph in graphs])
        script = partial(plain_scripts.FOR_STACKS[metric], given)
    timings = side_by_side({"ours": partial(pairwise, given, metric), "script": script}, rounds)
    ours, theirs = timings.values()
    work = f"{metric}, {len(graphs):,} {_described(case, source, graphs)}"
    row = faster(
        work, ours.seconds, theirs.seconds, "a plain script", _TARGETS.get((case, metric), 1)
    )
    return row | {"difference": np.abs(ours.result - theirs.result).max() / theirs.result.max()}


def own_metric(seed: int, source: GraphSpec | None, size: float, rounds: int) -> Row:
    graphs = _read("collection", source) if source else _drawn("collection", seed, size)
    given = [graph.to_networkx() for graph in graphs]
    metric = make_metric(plain_scripts.resistance_histogram, "cityblock", labelled=False)
    loop = partial(plain_scripts.histogram_distances, given)
    ours, theirs = side_by_side(
        {"ours": partial(pairwise, given, metric), "loop": loop}, rounds
    ).values()
    work = f"A user's metric, {len(graphs):,} {_described('collection', source, graphs)}"
    row = faster(work, ours.seconds, theirs.seconds, "the user's own loop", 1 / 1.5)
    return row | {"difference": np.abs(ours.result - theirs.result).max() / theirs.result.max()}


def _described(case: str, source: GraphSpec | None, graphs: list[Graph]) -> str:
    if case == "series":
        return f"days of {source.name}" if source else "drawn windows"
    if case == "stack":
        return f"matrices of {len(graphs[0])} vertices in one array"
    if case in ("collection", "aligned"):
        return f"graphs of {source.name}" if source else f"drawn graphs ({case})"
    return f"small worlds, n = {len(graphs[0]):,}"


@lru_cache(1)
def _read(case: str, source: GraphSpec) -> list[Graph]:
    assert source.file is not None
    path = available(source.file).locate()
    with quietly():
        if case == "series":
            return list(read_snapshots(path, **dataset(source.name).read | {"window": "1D"}))
        return list(read_graphs(path))


@lru_cache(1)
def _drawn(case: str, seed: int, size: float) -> list[Graph]:
    rng = np.random.default_rng(seed)
    if case == "series":
        return [_window(rng, max(int(2000 * size), 50)) for _ in range(max(int(200 * size), 3))]
    if case == "collection":
        sizes = rng.integers(10, 80, max(int(1000 * size), 3)).tolist()
        return [models.draw("barabasi_albert", rng, n=n, m=2) for n in sizes]
    if case in ("aligned", "stack"):
        return [
            models.draw("erdos_renyi", rng, n=45, p=0.4) for _ in range(max(int(500 * size), 3))
        ]
    n = max(int(400 * size), 20)
    count = max(int(100 * size), 3)
    return [models.draw("watts_strogatz", rng, n=n, degree=10, beta=0.1) for _ in range(count)]


def _window(rng: np.random.Generator, n: int) -> Graph:
    """Messages among a few busy vertices and many quiet ones."""
    u, v = (n * rng.random((2, n // 8)) ** 3).astype(np.int64)
    return from_edges(n, u, v)


@checks("pairwise and the plain scripts give the same matrices", "within 1e-6 of the largest entry")
def agreement(results: pd.DataFrame) -> Verdict:
    # That script pads every spectrum to the largest graph, and so depends on third graphs.
    comparable = select_rows(results[results["metric"] != _OTHER_PADDING])
    worst = comparable["difference"].to_numpy().max()
    return f"within {worst:.1e}", worst <= 1e-6


CLAIMS = [agreement, target_claims]
FIGURES = [ratios]
TABLES = [measurements]
