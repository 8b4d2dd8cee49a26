"""Series of graphs that follow a model from step to step."""

from collections.abc import Callable, Iterator

import numpy as np

from rpbench.foundation.arrays import Seed
from rpbench.foundation.errors import check_number
from rpbench.graph import Graph, edges, from_edges
from rpbench.models.sampling import pair_keys


def evolve(
    make: Callable[[int, np.random.Generator], Graph], steps: int, renewal: float, seed: Seed
) -> Iterator[Graph]:
    """At each step, every pair takes its state from a fresh draw with probability `renewal`.

    `make` draws the model of a step. With `renewal` 1 the graphs are independent. A model whose
    pairs are independent stays stationary under any `renewal`.
    """
    check_number("renewal", renewal, 0, 1)
    rng = np.random.default_rng(seed)
    graph = make(0, rng)
    if steps > 0:
        yield graph
    for step in range(1, steps):
        fresh = make(step, rng)
        u, v, weights = map(np.append, edges(graph.adjacency), edges(fresh.adjacency))
        pairs, pair = np.unique(pair_keys(len(graph), u, v), return_inverse=True)
        is_fresh = np.arange(len(u)) >= graph.adjacency.nnz // 2
        renewed = rng.random(len(pairs)) < renewal
        graph = from_edges(graph.labels, u, v, weights * (renewed[pair] == is_fresh))
        yield graph
