"""The cases of `large_graphs` that ask little of one large graph. This module is no experiment."""

import time
from functools import partial

import numpy as np
import scipy.sparse as sp

from rpbench import models
from rpbench.api.estimates import estimate
from rpbench.api.resistances import resistance
from rpbench.experiments.base import Row
from rpbench.experiments.support.timing import faster, in_new_process, side_by_side, smaller
from rpbench.foundation.errors import UnavailableError
from rpbench.graph import Graph, degrees, edge_count, edges, from_edges
from rpbench.models.perturbations import rewire_edges
from rpbench.robustness.fortify import best_edges


def _cube(seed: int, n: int) -> Graph:
    path = models.draw("path", n=round(n ** (1 / 3))).adjacency
    return Graph(sp.kronsum(sp.kronsum(path, path), path))


def _wide_weights(seed: int, n: int) -> Graph:
    u, v, _ = edges(models.draw("barabasi_albert", seed, n=n, m=5).adjacency)
    return from_edges(n, u, v, 10 ** np.random.default_rng(seed).uniform(-2, 2, len(u)))


_SHAPES = {
    "a grid": lambda seed, n: models.draw("grid", n=n),
    "a cube": _cube,
    "heavy tails, weights over four orders": _wide_weights,
}


def one_pair(seed: int, size: float, rounds: int) -> list[Row]:
    try:
        import apxchol
    except ImportError:
        raise UnavailableError("apxchol is not installed: pip install apxchol.") from None

    def theirs(graph: Graph, u: int, v: int) -> float:
        current = np.zeros(len(graph))
        current[[u, v]] = 1, -1
        laplacian = sp.csc_matrix(sp.diags_array(degrees(graph)) - graph.adjacency)
        return float(current @ apxchol.factorize(laplacian).solve(current, rtol=1e-8).x)

    rows = []
    for shape, draw in _SHAPES.items():
        graph = draw(seed, int(250_000 * size))
        pair = np.random.default_rng(seed).choice(len(graph), 2, replace=False).tolist()
        ours, peer = side_by_side(
            {"ours": partial(resistance, graph, [pair]), "peer": partial(theirs, graph, *pair)},
            rounds,
        ).values()
        row = faster(
            f"resistance of one pair, {shape}, n = {len(graph):,}",
            ours.seconds,
            peer.seconds,
            "apxchol",
            1,
        )
        rows.append(row | {"difference": abs(ours.result[0] / peer.result - 1), "tolerance": 1e-6})
    return rows


def _fortify_and_estimate(seed: int, n: int) -> list[float]:
    """The seconds of each, after a warm-up."""
    for count in (min(n, 20_000), n):
        graph = models.draw("barabasi_albert", seed, n=count, m=5)
        start = time.perf_counter()
        best_edges(graph, 10)
        seconds = [time.perf_counter() - start]
        other = rewire_edges(graph, edge_count(graph) // 100, seed=seed + 1)
        start = time.perf_counter()
        estimate(graph, other)
        seconds.append(time.perf_counter() - start)
    return seconds


def fortify_million(seed: int, size: float, rounds: int) -> list[Row]:
    n = int(1_000_000 * size)
    (ours, yardstick), peak = in_new_process(_fortify_and_estimate, seed, n)
    work = f"best_edges, k = 10, Barabási–Albert, n = {n:,}"
    return [
        faster(f"{work}: time", ours, yardstick, "rp.estimate", 1 / 5),
        smaller(f"{work}: memory", peak, 4),
    ]
