"""Amplified RP-2: the resistances without what the degrees explain."""

from dataclasses import replace

import numpy as np

from rpbench.attribution.methods import ByAmplifiedResistances
from rpbench.batch.norms import VertexMatrix
from rpbench.foundation.arrays import Array, norm
from rpbench.foundation.costs import DENSE_ENTRY, Work, seconds
from rpbench.graph import Graph
from rpbench.graph.blocks import Block
from rpbench.metrics.registry import register
from rpbench.metrics.resistance_features import resistance_cost, resistance_features
from rpbench.resistances.estimate.differences import Norm
from rpbench.resistances.estimate.estimators import SampledRows
from rpbench.resistances.exact.one_graph import all_resistances
from rpbench.resistances.network import Network, network, require_connected
from rpbench.resistances.work import exact_seconds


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
