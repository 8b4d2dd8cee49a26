"""DeltaCon (Koutra et al., 2016): the root Euclidean distance between belief matrices."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import cg

from rpbench.batch.norms import VertexMatrix, feature_distance
from rpbench.contract import Cost
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import Array, norm
from rpbench.foundation.costs import Size, Work
from rpbench.foundation.errors import (
    ConvergenceError,
    InputError,
    PrecisionError,
    check_count,
    check_number,
)
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, degrees
from rpbench.graph.blocks import Block, Blocks
from rpbench.graph.hashing import label_hashes
from rpbench.linalg.dense import cholesky, invert
from rpbench.metrics.registry import register

_DIVERGES = "Beliefs diverge on this graph at epsilon={}. Lower it, or leave it to its default."

#: Up to this size one dense inverse is quicker than an iteration for each group.
_DENSE_GROUPS = 300


def _strength(graph: Graph, epsilon: float | None) -> float:
    """ε: how much of its belief a vertex passes on."""
    if epsilon is None:
        return float(1 / (1 + degrees(graph).max(initial=0.0)))
    return check_number("epsilon", epsilon, strict=True)


def _beliefs(block: Block, strength: float, epsilon: float | None) -> Array:
    """(I + ε²D − εA)⁻¹, in the upper triangle."""
    matrix = block.matrix(-strength * block.weights, 1 + strength**2 * block.degrees)
    try:
        return invert(cholesky(matrix))
    except PrecisionError:
        if epsilon is None:
            raise
        raise InputError(_DIVERGES.format(epsilon)) from None


def root_beliefs(graph: Graph, *, epsilon: float | None = None) -> VertexMatrix:
    """The roots of the beliefs, less the identity, so that isolated vertices have no entry."""
    strength = _strength(graph, epsilon)
    blocks = Blocks(graph.adjacency)
    blocks.require_memory("DeltaCon₀", "Use deltacon_grouped.")
    matrix = VertexMatrix.of((each.vertices, _beliefs(each, strength, epsilon)) for each in blocks)
    np.abs(matrix.values, out=matrix.values)
    np.sqrt(matrix.values, out=matrix.values)
    matrix.values[matrix.starts] -= 1.0
    return matrix


@register(
    root_beliefs,
    title="DeltaCon₀",
    ignores_isolated=True,
    norm=2,
    cost=Cost.of_matrices(INVERSE),
)
def deltacon0(a: VertexMatrix, b: VertexMatrix) -> float:
    """The distance between the graphs' matrices of influence from vertex to vertex.

    In fast belief propagation the influence of i on j is an entry of S = (I + ε²D − εA)⁻¹, where D
    holds the degrees. This is the root Euclidean distance √Σ (√S₁ − √S₂)² over all entries. It
    takes any graph.

    Parameters
    ----------
    epsilon : float, optional
        One ε for both graphs. By default each has its own, 1 / (1 + its largest degree).

    Raises
    ------
    InputError
        If `epsilon` is so large that the beliefs diverge.
    TooLargeError
        If the inverse of a component does not fit in memory. Use `deltacon_grouped`.

    Notes
    -----
    The authors' similarity is 1 / (1 + this distance).

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing.

    Cost: O(s³) time and O(s²) memory for each component of s vertices.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "deltacon0"), 4)
    0.6206

    References
    ----------
    D. Koutra, N. Shah, J. T. Vogelstein, B. Gallagher and C. Faloutsos, "DeltaCon: principled
    massive-graph similarity function with attribution", ACM TKDD 10, 2016.
    """
    return feature_distance(a, b)


def root_group_beliefs(
    graph: Graph, *, groups: int = 16, seed: int = 0, epsilon: float | None = None
) -> Array:
    """The root of each group's influence on each vertex, group after group."""
    n = len(graph)
    strength = _strength(graph, epsilon)
    groups = min(check_count("groups", groups), n)
    require_memory(32 * n * groups, f"DeltaCon with {groups:,} groups", "Use fewer groups.")
    members = np.zeros((groups, n))
    members[np.arange(n) % max(groups, 1), np.argsort(label_hashes(graph, seed))] = 1.0
    if 0 < n <= _DENSE_GROUPS:
        upper = np.triu(_beliefs(Block.whole(graph.adjacency), strength, epsilon))
        beliefs = members @ (upper + np.triu(upper, 1).T)
    else:
        beliefs = _iterated_beliefs(graph, members, strength, epsilon)
    return np.sqrt(np.maximum(beliefs, 0.0)).ravel()


def _iterated_beliefs(
    graph: Graph, members: Array, strength: float, epsilon: float | None
) -> Array:
    diagonal = sp.diags_array(1 + strength**2 * degrees(graph))
    matrix = sp.csr_array(diagonal - strength * graph.adjacency)
    beliefs = np.empty_like(members)
    for group, sources in enumerate(members):
        beliefs[group], unfinished = cg(matrix, sources, rtol=1e-13)
        if epsilon is not None and (unfinished or beliefs[group].min() < -1e-9):
            raise InputError(_DIVERGES.format(epsilon))
        if unfinished:
            raise ConvergenceError("DeltaCon's beliefs did not converge. Use deltacon0.")
    return beliefs


def _grouped_cost(size: Size, *, groups: int = 16) -> Cost:
    if size.vertices <= _DENSE_GROUPS:
        return Cost.of_vectors(INVERSE)
    return Cost.of_edges(Work(calls=5 * groups, sparse_passes=5 * groups))


@register(
    root_group_beliefs,
    title="Grouped DeltaCon",
    exact=False,
    order_matters=False,
    norm=2,
    cost=_grouped_cost,
)
def deltacon_grouped(a: Array, b: Array) -> float:
    """DeltaCon for large graphs: the influence of random groups of vertices, not of each one.

    The vertices are dealt into groups at random, and the columns of S = (I + ε²D − εA)⁻¹ are added
    up within each group. This is √Σ (√S₁ − √S₂)² on those sums. It is at most `deltacon0`, and
    equals it with as many groups as vertices. It takes any graph.

    Parameters
    ----------
    groups : int, default 16
        More groups come closer to `deltacon0`.
    seed : int, default 0
        With the labels, it decides the groups.
    epsilon : float, optional
        One ε for both graphs. By default each has its own, 1 / (1 + its largest degree).

    Raises
    ------
    InputError
        If `epsilon` is so large that the beliefs diverge.

    Notes
    -----
    Sizes: a vertex that one graph lacks is isolated in it. The vertices of the two graphs together
    are dealt into groups of equal size.

    Cost: one iterative solve per group and graph, each about linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "deltacon_grouped", groups=2), 4)
    0.5301

    References
    ----------
    D. Koutra, N. Shah, J. T. Vogelstein, B. Gallagher and C. Faloutsos, "DeltaCon: principled
    massive-graph similarity function with attribution", ACM TKDD 10, 2016.
    """
    return norm(a - b, 2)
