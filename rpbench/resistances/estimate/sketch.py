"""The paper's randomized RP-2: embed each graph apart (Algorithm 1), then compare (Algorithm 2)."""

import zlib
from math import ceil, log
from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, check_count, check_number
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, edges
from rpbench.linalg.laplacian import incidence
from rpbench.resistances.estimate.columns import checked_solve
from rpbench.resistances.estimate.probes import times_signs
from rpbench.resistances.network import Network, network

_BLOCK = 64  # projections that are solved together
_ACCURACY = 1e-3  # of a solve; that of the sketch is far lower


class Embedding(NamedTuple):
    network: Network
    points: Array  # a row per vertex; squared distances approximate resistances


def projections_for(epsilon: float, n: int) -> int:
    """The number that keeps every resistance within 1 ± ε, with probability 1 − 1/n."""
    return ceil(24 * log(max(n, 2)) / check_number("epsilon", epsilon, 0, 1, strict=True) ** 2)


def embedding(
    graph: Graph,
    *,
    epsilon: float | None = None,
    projections: int | None = None,
    seed: int | None = 0,
    regularize: float | None = None,
    solver: str = "auto",
) -> Embedding:
    if epsilon is not None and projections is not None:
        raise InputError("Give rp2_sketch either epsilon or projections, not both.")
    n = len(graph)
    prepared = network(graph, regularize=regularize, solver=solver)
    if projections is None:
        projections = projections_for(0.5 if epsilon is None else epsilon, n)
    require_memory(
        8 * check_count("projections", projections) * (2 * n + projections),
        f"A sketch with {projections:,} projections",
        "Raise epsilon, give projections=, or use rp.estimate_rp2.",
    )
    if n < 2 or not (prepared.laplacian.connected or prepared.laplacian.shift):
        return Embedding(prepared, np.zeros((n, 0)))
    return Embedding(prepared, _points(prepared, projections, seed))


def _points(prepared: Network, projections: int, seed: int | None) -> Array:
    """The potentials that random currents on the edges set up."""
    laplacian = prepared.laplacian
    u, v, weights = edges(laplacian.adjacency)
    # Different graphs get independent signs, as in the paper; equal graphs get equal ones.
    content = zlib.crc32(np.concatenate([u, v, weights]).data)
    rng = np.random.default_rng(None if seed is None else [check_count("seed", seed, 0), content])
    currents = incidence(laplacian.n, u, v, np.sqrt(weights))
    points = np.empty((laplacian.n, projections))
    prepared.solver(projections)
    with progress("Sketching a graph", projections) as advance:
        for start in range(0, projections, _BLOCK):
            count = min(_BLOCK, projections - start)
            (sources,) = times_signs([currents], count, rng)
            if laplacian.shift:  # the regularizing edges, which act as one to the ground per vertex
                leaks = rng.choice([-1.0, 1.0], sources.shape) * laplacian.shift**0.5
                sources += leaks - leaks.mean(axis=0)
            x = checked_solve(prepared, sources, _ACCURACY)
            if not laplacian.connected:
                x += laplacian.average(sources) / laplacian.shift
            points[:, start : start + count] = x
            advance(count)
    points /= projections**0.5
    return points
