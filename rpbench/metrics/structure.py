"""Distances that see structure where plain resistance sees little but degrees."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import scipy.sparse as sp

from rpbench.attribution import arcs
from rpbench.attribution.methods import ByAmplifiedResistances, ByEntries, ByKernels
from rpbench.batch.norms import Keyed, VertexMatrix, feature_distance
from rpbench.contract import Cost, Direction
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import Array, Sparse, norm
from rpbench.foundation.costs import DENSE_ENTRY, Work, seconds
from rpbench.graph import Graph, edges_at
from rpbench.graph.blocks import Block, Blocks
from rpbench.graph.stacks import diagonals, row_sums
from rpbench.linalg.lapack import invert_asymmetric, invert_each
from rpbench.metrics.registry import register
from rpbench.metrics.resistance_features import resistance_cost, resistance_features
from rpbench.resistances.estimate.differences import Norm
from rpbench.resistances.estimate.estimators import AlwaysExact, ProbedInverses, SampledRows
from rpbench.resistances.estimate.grounded import GroundedInverse
from rpbench.resistances.exact.one_graph import all_resistances
from rpbench.resistances.network import Network, network, require_connected
from rpbench.resistances.work import exact_seconds

#: The conductance from each vertex to the ground in `forest`, as a share of the mean degree.
FOREST_LEAK = 0.01
#: What `green` adds to each row sum, as a share of their mean.
GREEN_LEAK = 0.25

_FOREST_ESTIMATOR = ProbedInverses(GroundedInverse.forest, FOREST_LEAK)
_GREEN_ESTIMATOR = ProbedInverses(GroundedInverse.green, GREEN_LEAK)
_System = Callable[[Block, float], Array]  # the matrix to invert, given the mean row sum
_DIRECTED_COST = Cost.of_matrices(replace(INVERSE, dense_passes=12, inverses=2))
_WAY_OUT = "Use rp.estimate, or the metric hellinger."


def _amplify(matrix: Array, block: Block, regularize: float) -> None:
    """Take from the resistances what the degrees and the direct edges explain."""
    inverse = 1 / (block.degrees + regularize * (len(matrix) - 1))
    matrix -= inverse[:, None]
    matrix -= inverse
    direct = 2 * block.weights * inverse[block.rows] * inverse[block.columns]
    matrix[block.rows, block.columns] += direct
    if regularize:
        matrix += np.outer(2 * regularize * inverse, inverse)
    np.fill_diagonal(matrix, 0.0)


def amplified_resistances(
    graph: Graph, *, regularize: float | None = None, solver: str = "auto"
) -> VertexMatrix | None:
    return resistance_features(graph, regularize, solver, _amplify, connected=True)


def _checked_amplified(network: Network) -> Array:
    matrix = all_resistances(network)
    _amplify(matrix, Block.whole(network.graph.adjacency), network.regularize)
    return matrix


def _amplified_seconds(a: Graph, b: Graph) -> float | None:
    """It visits every pair, as a renormalized distance does, and holds both whole matrices."""
    inverses = exact_seconds(a, b, renormalize=True)
    return inverses and inverses + seconds(10 * DENSE_ENTRY * len(a) ** 2)


_AMPLIFIED_COST = replace(
    resistance_cost(2), pair=Work(calls=5, dense_passes=5), between=_amplified_seconds
)


@register(
    network,
    title="Amplified RP-2",
    connected=True,
    norm=2,
    features=amplified_resistances,
    estimator=SampledRows(Norm(2, amplified=True)),
    attribution=ByAmplifiedResistances(),
    by_resistance=True,
    cost=_AMPLIFIED_COST,
)
def rp2_amplified(a: Network, b: Network) -> float:
    """RP-2 on what is left of the resistances when the degrees are taken out.

    In a large graph the effective resistance Rᵢⱼ is nearly 1/dᵢ + 1/dⱼ, where d is the weighted
    degree, so plain RP-2 mostly compares degrees. The remainder shows communities and bottlenecks.
    This is the Frobenius norm of S₁ − S₂, where

        Sᵢⱼ = Rᵢⱼ − 1/dᵢ − 1/dⱼ + 2Aᵢⱼ / (dᵢdⱼ),    Sᵢᵢ = 0.

    Parameters
    ----------
    regularize : float, optional
        Add this weight to every pair of vertices, which connects any graph. A and d include it.
    solver : str, default "auto"
        The Laplacian solver, from ``rpbench list solvers``.

    Raises
    ------
    DisconnectedError
        If either graph is disconnected, and `regularize` is not given. `green` and `forest` take
        such graphs as they are.

    Notes
    -----
    Sizes: a vertex that one graph lacks is isolated in it, so both need the same vertices.

    Cost: one inverse per graph, which is O(n³) time at worst, and O(n²) memory.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "rp2_amplified"), 4)
    1.5811

    References
    ----------
    U. von Luxburg, A. Radl and M. Hein, "Getting lost in space: large sample analysis of the
    resistance distance", NeurIPS 2010. Their amplified commute distance has two more terms.
    """
    require_connected(a, b)
    if not (a.graph.adjacency - b.graph.adjacency).nnz:
        return 0.0
    difference = _checked_amplified(a)
    difference -= _checked_amplified(b)
    return norm(difference, 2)


def _mean_row_sum(blocks: Blocks, weights: Array) -> float:
    """The mean over the vertices that have an edge."""
    return float(weights.sum()) / max(int(blocks.sizes.sum()), 1)


def _means(sums: Array) -> Array:
    """Of each graph's row sums, over the vertices that have an edge; 1 if none has."""
    counts = np.count_nonzero(sums, axis=1, keepdims=True)
    return sums.sum(axis=1, keepdims=True) / np.maximum(counts, 1) + (counts == 0)


def _forest_inverses(stack: Array, mean: float | None = None) -> Array:
    """In place. The `mean` degree is given where the matrix is only a part of its graph."""
    strengths = row_sums(stack)
    np.negative(stack, out=stack)
    diagonals(stack)[:] = strengths + FOREST_LEAK * (mean or _means(strengths))
    diagonals(invert_each(stack))[strengths == 0] = 0.0
    return stack


def forest_matrix(graph: Graph) -> VertexMatrix:
    """(L + cI)⁻¹ on the vertices that have an edge."""
    blocks = Blocks(graph.adjacency)
    blocks.require_memory("The forest distance", _WAY_OUT)
    mean = _mean_row_sum(blocks, graph.adjacency.data)
    return VertexMatrix.of(
        (each.vertices, _forest_inverses(each.stack(), mean)[0]) for each in blocks
    )


def forest_matrices(stack: Array) -> list[VertexMatrix]:
    return VertexMatrix.of_stack(_forest_inverses(stack))


def _forest_system(block: Block, mean: float) -> Array:
    """L + cI, where L has the weight of each vertex's outgoing arcs on its diagonal."""
    return block.matrix(-block.weights, block.degrees + FOREST_LEAK * mean)


def _directed_inverses(graph: Graph, system: _System, mean: float) -> Iterator[tuple[Array, Array]]:
    blocks = Blocks(graph.adjacency, directed=True)
    blocks.require_memory("A distance with direction", "Use the metric hellinger.", copies=2)
    return ((block.vertices, invert_asymmetric(system(block, mean))) for block in blocks)


def _mean_sent(graph: Graph, power: float) -> float:
    """The mean row sum of the weights' powers, over the vertices that have an arc."""
    total = np.sum(graph.adjacency.data**power)
    return float(total / np.count_nonzero(edges_at(graph))) if total else 1.0


def directed_forest_matrix(graph: Graph) -> VertexMatrix:
    inverses = _directed_inverses(graph, _forest_system, _mean_sent(graph, 1))
    return VertexMatrix.of_asymmetric(inverses, len(graph))


def _whole_forest_system(graph: Graph) -> Array:
    return _forest_system(Block.whole(graph.adjacency), _mean_sent(graph, 1))


@register(
    forest_matrix,
    direction=Direction(
        {"prepare": directed_forest_matrix, "cost": _DIRECTED_COST},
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


def _green_inverses(roots: Array, mean: float | None = None) -> Array:
    """In place, from the roots of the weights, and as `_forest_inverses`."""
    sums = row_sums(roots)
    scale = (sums + GREEN_LEAK * (mean or _means(sums))) ** -0.5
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
    blocks.require_memory("The Green distance", _WAY_OUT)
    mean = _mean_row_sum(blocks, np.sqrt(graph.adjacency.data))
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
    inverses = _directed_inverses(graph, _green_system, _mean_sent(graph, 0.5))
    matrix = VertexMatrix.of_asymmetric(inverses, len(graph))
    matrix.values[matrix.starts] = 0.0
    return _at_norm_one(matrix)


def _whole_green_system(graph: Graph) -> Array:
    return _green_system(Block.whole(graph.adjacency), _mean_sent(graph, 0.5))


@register(
    green_matrix,
    direction=Direction(
        {"prepare": directed_green_matrix, "cost": _DIRECTED_COST},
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


def root_shares(graph: Graph) -> Sparse:
    """√(A / ΣA), entrywise."""
    adjacency = graph.adjacency
    roots = np.sqrt(adjacency.data / adjacency.data.sum())
    return sp.csr_array((roots, adjacency.indices, adjacency.indptr), shape=adjacency.shape)


def root_shares_by_edge(graph: Graph) -> Keyed:
    keys, weights = Keyed.of_edges(graph)
    return Keyed(keys, np.sqrt(weights / weights.sum()))


@register(
    root_shares,
    direction=Direction(shares=partial(arcs.by_entries, root_shares)),
    title="Hellinger distance",
    ignores_isolated=True,
    norm=2,
    features=root_shares_by_edge,
    estimator=AlwaysExact(),
    attribution=ByEntries(root_shares),
    cost=Cost.of_edges(Work(calls=0.4, sparse_passes=0.3)),
)
def hellinger(a: Sparse, b: Sparse) -> float:
    """The distance between the ways in which the graphs share out their weight, from 0 to √2.

    This is the Frobenius norm of H₁ − H₂, where H = √(A / ΣA) entrywise. The root keeps a few
    heavy edges from drowning the rest. It compares edges alone, and so is a cheap rival to the
    resistance metrics. It takes any graph, and has no options.

    Notes
    -----
    It is √2 times the Hellinger distance of statistics. Multiplying all of a graph's weights by
    one number changes nothing. A graph without edges is at distance 1 from any graph with some.

    Sizes: a vertex without edges changes nothing.

    Cost: linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "hellinger"), 4)
    0.5176

    References
    ----------
    E. Hellinger, "Neue Begründung der Theorie quadratischer Formen von unendlichvielen
    Veränderlichen", Journal für die reine und angewandte Mathematik 136, 1909.
    """
    return norm((a - b).data, 2)
