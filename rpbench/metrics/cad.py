"""Commute-time anomaly detection (Sricharan & Das, 2014)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rpbench.batch.norms import Keyed
from rpbench.batch.norms.keyed import by_key
from rpbench.contract import Cost
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import Array
from rpbench.foundation.costs import Work
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import fits
from rpbench.graph import Graph, edges
from rpbench.linalg.auto import DENSE_FOR_ALL_PAIRS
from rpbench.metrics.registry import register
from rpbench.metrics.resistance_features import resistances
from rpbench.resistances.estimate.estimators import SampledEdges
from rpbench.resistances.exact.one_graph import some_resistances
from rpbench.resistances.network import TOLERANCE, Network, network, require_connected
from rpbench.resistances.work import exact_seconds, solving_seconds


class Commutes(NamedTuple):
    """The upper triangle of commute times, row after row, and the edges by their place in it."""

    times: Array
    edges: Keyed


def commutes(
    graph: Graph, *, regularize: float | None = None, solver: str = "auto"
) -> Commutes | None:
    n = len(graph)
    if not 1 < n <= DENSE_FOR_ALL_PAIRS:
        return None
    found = resistances(graph, regularize=regularize, solver=solver)
    if found is None or found.error > TOLERANCE * np.delete(found.values, found.starts).min():
        return None
    u, v, weights = edges(graph.adjacency)
    volume = _volume(graph, regularize or 0.0)
    return Commutes(volume * found.values, Keyed(found.starts[u] + v - u, weights))


def _all_pairs(first: Sequence[Commutes], second: Sequence[Commutes]) -> Array:
    square = first is second
    graphs = first if square else [*first, *second]
    keys = np.unique(np.concatenate([graph.edges.keys for graph in graphs]))
    values = np.full((len(first), len(second)), np.nan)
    if not len(keys) or not fits(32.0 * len(keys) * len(graphs)):
        return values
    weights = by_key([graph.edges for graph in graphs]).T.toarray(order="C")
    times = np.array([graph.times[keys] for graph in graphs])
    offset = len(graphs) - len(second)
    step = max(1, 32_000 // len(keys))  # graphs whose differences stay in the cache
    with progress("Comparing all pairs", len(first)) as advance:
        for i in range(len(first)):
            for start in range(i if square else 0, len(second), step):
                others = slice(offset + start, offset + start + step)
                terms = weights[others] - weights[i]
                terms *= times[others] - times[i]
                values[i, start : start + step] = 2 * np.abs(terms, out=terms).sum(axis=1)
            advance()
    return values


def _seconds(a: Graph, b: Graph) -> float | None:
    """Large graphs take a solve for each changed edge, or an inverse."""
    by_inverses = exact_seconds(a, b, renormalize=True)
    if by_inverses is None:
        return None
    by_solves = solving_seconds(a, b, (a.adjacency != b.adjacency).nnz // 2)
    return 2 * min(by_inverses, by_solves or by_inverses)


@register(
    network,
    title="CAD",
    connected=True,
    features=commutes,
    all_pairs=_all_pairs,
    estimator=SampledEdges(),
    cost=Cost(
        INVERSE,
        Work(calls=3, sparse_passes=10),
        among_many=Work(calls=0.005, sparse_passes=1),
        largest_among_many=DENSE_FOR_ALL_PAIRS,
        between=_seconds,
    ),
)
def cad(a: Network, b: Network) -> float:
    """The changed edges, each weighed by the change in the commute time between its ends.

    The commute time vol·Rᵢⱼ, where vol = ΣA and R is the effective resistance, is the mean number
    of steps that a random walk takes from i to j and back. Commute-time anomaly detection is

        Σ |A₁ − A₂| · |vol₁R₁ − vol₂R₂|

    over ordered pairs. So it looks only at pairs whose weight changed, where RP looks at all.

    Parameters
    ----------
    regularize : float, optional
        Add this weight to every pair of vertices, which connects any graph.
    solver : str, default "auto"
        The Laplacian solver, from ``rpbench list solvers``.

    Raises
    ------
    DisconnectedError
        If either graph is disconnected, and `regularize` is not given. The renormalized metrics
        take such graphs as they are.
    PrecisionError
        If the weights span so much that a relative error below 1e-6 is out of reach.

    Notes
    -----
    It does not obey the triangle inequality.

    Sizes: a vertex that one graph lacks is isolated in it, so both need the same vertices.

    Cost: one solve per graph for each changed edge, or one inverse per graph if that is less.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "cad"), 4)
    24.0

    References
    ----------
    K. Sricharan and K. Das, "Localizing anomalous changes in time-evolving graphs", SIGMOD 2014.
    """
    require_connected(a, b)
    u, v, delta = edges(b.graph.adjacency - a.graph.adjacency)
    if not len(delta):
        return 0.0
    first = _volume(a.graph, a.regularize) * some_resistances(a, u, v)
    second = _volume(b.graph, b.regularize) * some_resistances(b, u, v)
    return 2 * float(np.abs(delta) @ np.abs(first - second))


def _volume(graph: Graph, regularize: float) -> float:
    return float(graph.adjacency.data.sum()) + regularize * len(graph) * (len(graph) - 1)
