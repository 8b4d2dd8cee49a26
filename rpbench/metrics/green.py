"""The distance between the Green's functions of damped random walks."""

from functools import partial

import numpy as np

from rpbench.attribution import arcs
from rpbench.attribution.methods import ByKernels
from rpbench.batch.norms import VertexMatrix, feature_distance
from rpbench.contract import Cost, Direction
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import Array, norm
from rpbench.graph import Graph
from rpbench.graph.blocks import Block, Blocks
from rpbench.graph.stacks import diagonals, row_sums
from rpbench.linalg.lapack import invert_each
from rpbench.metrics.grounded import (
    DIRECTED_COST,
    WAY_OUT,
    directed_inverses,
    mean_row_sum,
    mean_row_sums,
    mean_sent,
)
from rpbench.metrics.registry import register
from rpbench.resistances.estimate.estimators import ProbedInverses
from rpbench.resistances.estimate.grounded import GroundedInverse

#: What `green` adds to each row sum, as a share of their mean.
GREEN_LEAK = 0.25

_GREEN_ESTIMATOR = ProbedInverses(GroundedInverse.green, GREEN_LEAK)


def _green_inverses(roots: Array, mean: float | None = None) -> Array:
    """In place, from the roots of the weights, with the `mean` row sum of their whole graph."""
    sums = row_sums(roots)
    scale = (sums + GREEN_LEAK * (mean or mean_row_sums(sums))) ** -0.5
    roots *= -scale[:, None]
    roots *= scale[:, :, None]
    diagonals(roots)[:] = 1.0
    diagonals(invert_each(roots))[:] = 0.0
    return roots


def _at_norm_one(matrix: VertexMatrix) -> VertexMatrix:
    np.divide(matrix.values, 2**0.5 * norm(matrix.values, 2) or 1.0, out=matrix.values)
    return matrix


def green_matrix(graph: Graph) -> VertexMatrix:
    """The Green's function of a damped random walk, off the diagonal and of norm 1."""
    blocks = Blocks(graph.adjacency)
    blocks.require_memory("The Green distance", WAY_OUT)
    mean = mean_row_sum(blocks, np.sqrt(graph.adjacency.data))
    inverses = ((each.vertices, _green_inverses(each.stack(np.sqrt), mean)[0]) for each in blocks)
    return _at_norm_one(VertexMatrix.of(inverses))


def green_matrices(stack: Array) -> list[VertexMatrix]:
    return list(map(_at_norm_one, VertexMatrix.of_stack(_green_inverses(np.sqrt(stack)))))


def _green_system(block: Block, mean: float) -> Array:
    roots = np.sqrt(block.weights)
    sent, received = (
        (np.bincount(end, roots, len(block.vertices)) + GREEN_LEAK * mean) ** -0.5
        for end in (block.rows, block.columns)
    )
    return block.matrix(-roots * sent[block.rows] * received[block.columns], 1.0)


def directed_green_matrix(graph: Graph) -> VertexMatrix:
    inverses = directed_inverses(graph, _green_system, mean_sent(graph, 0.5))
    matrix = VertexMatrix.of_asymmetric(inverses, len(graph))
    matrix.values[matrix.starts] = 0.0
    return _at_norm_one(matrix)


def _whole_green_system(graph: Graph) -> Array:
    return _green_system(Block.whole(graph.adjacency), mean_sent(graph, 0.5))


@register(
    green_matrix,
    direction=Direction(
        {"prepare": directed_green_matrix, "cost": DIRECTED_COST},
        partial(arcs.by_inverses, _whole_green_system, True),
    ),
    title="Green distance",
    stacked=green_matrices,
    ignores_isolated=True,
    norm=2,
    estimator=_GREEN_ESTIMATOR,
    attribution=ByKernels(_GREEN_ESTIMATOR),
    by_resistance=True,
    cost=Cost.of_matrices(INVERSE),
)
def green(a: VertexMatrix, b: VertexMatrix) -> float:
    """The distance between the Green's functions of damped random walks, from 0 to √2.

    An entry of the Green's function sums the walks between two vertices, the short ones counting
    most. So it tells who is near whom, whatever the volume of traffic. Let B = √A entrywise, and e
    its row sums plus a quarter of their mean over the vertices that have an edge. Take

        G = (I − Bᵢⱼ / √(eᵢeⱼ))⁻¹,

    set its diagonal to zero, and scale it to norm 1. This is the Frobenius norm of G₁ − G₂. It
    takes any graph, and has no options.

    Raises
    ------
    TooLargeError
        If the inverse of a component does not fit in memory.

    Notes
    -----
    Multiplying all of a graph's weights by one number changes nothing. A graph without edges has
    G = 0, and so is at distance 1 from any graph with some.

    Direction: eᵢ is from the row sums of B, and eⱼ from its column sums.

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing.

    Cost: O(s³) time and O(s²) memory for each component of s vertices.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "green"), 4)
    0.3098

    References
    ----------
    F. Chung and S.-T. Yau, "Discrete Green's functions", Journal of Combinatorial Theory A 91,
    2000. The roots, the damping and the scaling are rpbench's own.
    """
    return feature_distance(a, b)
