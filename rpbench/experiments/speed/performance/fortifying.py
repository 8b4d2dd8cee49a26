"""`best_edges` against exhaustive search, and its memory on a road network."""

from functools import partial

import numpy as np

from rpbench.experiments.base import Row
from rpbench.experiments.support.specs import GraphSpec
from rpbench.experiments.support.timing import faster, peak_gigabytes, side_by_side, smaller
from rpbench.foundation.arrays import Array
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph
from rpbench.linalg import Laplacian
from rpbench.robustness.fortify import best_edges


def _pair_forms(matrix: Array) -> Array:
    return matrix.diagonal()[:, None] + matrix.diagonal() - 2 * matrix


def _dense_greedy(graph: Graph, k: int) -> float:
    """Exhaustive greedy search in plain NumPy, with rank-one updates. Returns its total gain."""
    n = len(graph)
    require_memory(64 * n**2, f"Exhaustive search on {n:,} vertices", "Name a smaller graph.")
    taken = graph.adjacency.toarray() > 0
    inverse = np.linalg.inv(Laplacian(graph.adjacency).matrix().toarray() + 1 / n) - 1 / n
    square = inverse @ inverse
    total = 0.0
    for _ in range(k):
        resistance = _pair_forms(inverse)
        gains = np.where(taken, 0.0, _pair_forms(square) / (1 + resistance))
        u, v = divmod(int(gains.argmax()), n)
        total += 2 * n * gains[u, v]
        taken[u, v] = taken[v, u] = True
        c = (inverse[u] - inverse[v]) / (1 + resistance[u, v]) ** 0.5
        image = inverse @ c - (c @ c) / 2 * c
        square -= np.column_stack([image, c]) @ np.vstack([c, image])
        inverse -= np.outer(c, c)
    return total


def fortify(seed: int, graph: GraphSpec, size: float, rounds: int) -> Row:
    drawn = graph.draw(seed)
    contenders = {
        "ours": partial(best_edges, drawn, 10),
        "theirs": partial(_dense_greedy, drawn, 10),
    }
    ours, theirs = side_by_side(contenders, rounds).values()
    work = f"best_edges, {graph.name}, k = 10"
    row = faster(work, ours.seconds, theirs.seconds, "dense exhaustive greedy", 10)
    return row | {"share": ours.result["gain"].sum() / theirs.result}


def _fortify_once(seed: int, graph: GraphSpec) -> None:
    best_edges(graph.draw(seed), 10)


def fortify_memory(seed: int, graph: GraphSpec, size: float, rounds: int) -> Row:
    graph.draw(seed)  # a missing data set is then a skip
    peak = peak_gigabytes(_fortify_once, seed, graph)
    return smaller(f"best_edges, {graph.name}, k = 10", peak, 2)
