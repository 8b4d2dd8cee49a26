"""The forest distance: resistance with a leak to the ground."""

from functools import partial

import numpy as np

from rpbench.attribution import arcs
from rpbench.attribution.methods import ByKernels
from rpbench.batch.norms import VertexMatrix, feature_distance
from rpbench.contract import Cost, Direction
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import Array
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

#: The conductance from each vertex to the ground in `forest`, as a share of the mean degree.
FOREST_LEAK = 0.01

_FOREST_ESTIMATOR = ProbedInverses(GroundedInverse.forest, FOREST_LEAK)


def _forest_inverses(stack: Array, mean: float | None = None) -> Array:
    """In place. The `mean` degree is given where the matrix is only a part of its graph."""
    strengths = row_sums(stack)
    np.negative(stack, out=stack)
    diagonals(stack)[:] = strengths + FOREST_LEAK * (mean or mean_row_sums(strengths))
    diagonals(invert_each(stack))[strengths == 0] = 0.0
    return stack


def forest_matrix(graph: Graph) -> VertexMatrix:
    """(L + cI)⁻¹ on the vertices that have an edge."""
    blocks = Blocks(graph.adjacency)
    blocks.require_memory("The forest distance", WAY_OUT)
    mean = mean_row_sum(blocks, graph.adjacency.data)
    return VertexMatrix.of(
        (each.vertices, _forest_inverses(each.stack(), mean)[0]) for each in blocks
    )


def forest_matrices(stack: Array) -> list[VertexMatrix]:
    return VertexMatrix.of_stack(_forest_inverses(stack))


def _forest_system(block: Block, mean: float) -> Array:
    """L + cI, where L has the weight of each vertex's outgoing arcs on its diagonal."""
    return block.matrix(-block.weights, block.degrees + FOREST_LEAK * mean)


def directed_forest_matrix(graph: Graph) -> VertexMatrix:
    inverses = directed_inverses(graph, _forest_system, mean_sent(graph, 1))
    return VertexMatrix.of_asymmetric(inverses, len(graph))


def _whole_forest_system(graph: Graph) -> Array:
    return _forest_system(Block.whole(graph.adjacency), mean_sent(graph, 1))


@register(
    forest_matrix,
    direction=Direction(
        {"prepare": directed_forest_matrix, "cost": DIRECTED_COST},
        partial(arcs.by_inverses, _whole_forest_system, False),
    ),
    title="Forest distance",
    stacked=forest_matrices,
    ignores_isolated=True,
    norm=2,
    estimator=_FOREST_ESTIMATOR,
    attribution=ByKernels(_FOREST_ESTIMATOR),
    by_resistance=True,
    cost=Cost.of_matrices(INVERSE),
)
def forest(a: VertexMatrix, b: VertexMatrix) -> float:
    """The distance between the graphs' forest matrices: resistance with a leak to the ground.

    Each vertex is joined to the ground by a small conductance c, so that every graph has finite
    voltages. This is the Frobenius norm of F₁ − F₂, where

        F = (L + cI)⁻¹,    c = mean degree / 100,

    and L is the Laplacian. Both F and the mean are taken on the vertices that have an edge; F is
    zero on the others. It takes any graph, and has no options.

    Raises
    ------
    TooLargeError
        If the inverse of a component does not fit in memory.

    Notes
    -----
    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing. A component of s vertices adds 1/(cs) to its entries, so that pieces which split off
    or join weigh heavily.

    Direction: L = D − A, with D the weight of each vertex's outgoing arcs. A vertex that only
    receives keeps what reaches it, and so weighs heavily too.

    Cost: O(s³) time and O(s²) memory for each component of s vertices.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "forest"), 4)
    16.7107

    References
    ----------
    P. Chebotarev and E. Shamis, "The matrix-forest theorem and measuring relations in small social
    groups", Automation and Remote Control 58, 1997.
    """
    return feature_distance(a, b)
