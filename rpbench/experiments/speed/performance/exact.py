"""Exact distances: few changed edges in a large graph, and the memory of all pairs."""

from functools import partial

from scipy.sparse.linalg import splu

from rpbench import models
from rpbench.api.distances import distance, pairwise
from rpbench.experiments.base import Row
from rpbench.experiments.support.pairs import changed
from rpbench.experiments.support.specs import GraphSpec
from rpbench.experiments.support.timing import faster, peak_gigabytes, side_by_side, smaller
from rpbench.foundation.errors import TooLargeError
from rpbench.linalg import Laplacian

#: SuperLU predicts no memory, and on a larger graph it can take all that the machine has.
_SUPERLU_ENTRIES = 1e7
_SUPERLU_VERTICES = 300_000  # beyond which SuperLU is not tried


def few_edges(seed: int, graph: GraphSpec, size: float, rounds: int) -> Row:
    from rpbench.linalg.fill import predict

    a, b, _ = changed(graph, "mixed", 10, seed)
    laplacian = Laplacian(a.adjacency)
    if len(a) > _SUPERLU_VERTICES or predict(laplacian, 1e10).fill > _SUPERLU_ENTRIES:
        raise TooLargeError(f"{graph.name} is too large for SuperLU. Name a smaller graph.")
    grounded = laplacian.matrix()[1:, 1:].tocsc()
    superlu = partial(splu, grounded, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    contenders = {"ours": partial(distance, a, b), "theirs": superlu}
    ours, theirs = side_by_side(contenders, rounds).values()
    work = f"Exact rp2, {graph.name}, 10 changed edges"
    return faster(work, ours.seconds, theirs.seconds, "one SuperLU factorization", 1 / 4)


def _compare_grids(seed: int, n: int, metric: str) -> None:
    graph = models.draw("grid", n=n)
    distance(graph, models.perturbations.reweight_edges(graph, n // 10, seed=seed), metric)


def planar_memory(seed: int, size: float, rounds: int) -> list[Row]:
    n = int(30_000 * size)
    rows = []
    for metric in ("rp1", "rp2_renormalized"):
        peak = peak_gigabytes(_compare_grids, seed, n, metric)
        rows.append(smaller(f"Exact {metric}, a grid of {n:,} vertices", peak, 2))
    return rows


def _compare_small_worlds(seed: int, n: int) -> None:
    pairwise([models.draw("watts_strogatz", seed + i, n=n, degree=40, beta=0.1) for i in range(50)])


def pairwise_memory(seed: int, size: float, rounds: int) -> Row:
    n = int(2500 * size)
    work = f"pairwise on 50 graphs, n = {n:,}, whose inverses take {50 * 8 * n * n / 1e9:.2g} GB"
    return smaller(work, peak_gigabytes(_compare_small_worlds, seed, n), 2)
