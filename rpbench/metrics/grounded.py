"""What `forest` and `green` share: both invert a Laplacian with a leak to the ground."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from rpbench.contract import Cost
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, edges_at
from rpbench.graph.blocks import Block, Blocks
from rpbench.linalg.lapack import invert_asymmetric

_System = Callable[[Block, float], Array]  # the matrix to invert, given the mean row sum
DIRECTED_COST = Cost.of_matrices(replace(INVERSE, dense_passes=12, inverses=2))
WAY_OUT = "Use rp.estimate, or the metric hellinger."


def mean_row_sum(blocks: Blocks, weights: Array) -> float:
    """The mean over the vertices that have an edge."""
    return float(weights.sum()) / max(int(blocks.sizes.sum()), 1)


def mean_row_sums(sums: Array) -> Array:
    """Of each graph's row sums, over the vertices that have an edge; 1 if none has."""
    counts = np.count_nonzero(sums, axis=1, keepdims=True)
    return sums.sum(axis=1, keepdims=True) / np.maximum(counts, 1) + (counts == 0)


def directed_inverses(graph: Graph, system: _System, mean: float) -> Iterator[tuple[Array, Array]]:
    blocks = Blocks(graph.adjacency, directed=True)
    blocks.require_memory("A distance with direction", "Use the metric hellinger.", copies=2)
    return ((block.vertices, invert_asymmetric(system(block, mean))) for block in blocks)


def mean_sent(graph: Graph, power: float) -> float:
    """The mean row sum of the weights' powers, over the vertices that have an arc."""
    total = np.sum(graph.adjacency.data**power)
    return float(total / np.count_nonzero(edges_at(graph))) if total else 1.0
