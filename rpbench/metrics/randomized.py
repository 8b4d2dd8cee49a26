"""Estimates of RP-2 by random projections."""

from math import ceil

import numpy as np

from rpbench.contract import Cost
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import row_dots
from rpbench.foundation.costs import DENSE_ENTRY, DENSE_OPERATION, Work, seconds
from rpbench.graph import Graph
from rpbench.metrics.registry import register
from rpbench.resistances.change import rp2_square
from rpbench.resistances.estimate.rp2_estimator import estimate_or_warn
from rpbench.resistances.estimate.sketch import Embedding, embedding, projections_for
from rpbench.resistances.network import Network, network, require_connected
from rpbench.resistances.work import solving_seconds

#: Per graph, at the default tolerance.
_USUAL_PROBES = 256
#: Over the vertices: to draw a probe, to check its solutions, and to set it against the others.
_PASSES_PER_PROBE = 25


def _probing_seconds(a: Graph, b: Graph, *, rtol: float = 0.02) -> float | None:
    probes = ceil(_USUAL_PROBES * max(0.02 / rtol, 1) ** 2)
    solves = solving_seconds(a, b, probes)
    return solves and 2 * solves + seconds(_PASSES_PER_PROBE * DENSE_ENTRY * len(a) * probes)


@register(
    network,
    title="RP-2, randomized",
    connected=True,
    exact=False,
    with_interval=estimate_or_warn,
    cost=Cost(INVERSE, Work(calls=30, dense_passes=20), between=_probing_seconds),
)
def rp2_randomized(
    a: Network,
    b: Network,
    *,
    rtol: float = 0.02,
    seed: int | None = 0,
    max_solves: int | None = None,
) -> float:
    """An estimate of RP-2 to within `rtol`, from random probes of the change.

    RP-2 is the Frobenius norm of R₁ − R₂, where R holds the effective resistances. This is the
    value of `rpbench.estimate_rp2`, which also gives an interval. Its error is a share of the
    distance, however small that is. With few changed edges it is exact.

    Parameters
    ----------
    rtol : float, default 0.02
        How far the 95 % interval may reach from the value, as a share of it.
    seed : int or None, default 0
        The same seed gives the same value. None takes a fresh one.
    max_solves : int, optional
        The budget of linear solves over both graphs; by default 2,048. A warning says when it
        runs out.
    regularize : float, optional
        Add this weight to every pair of vertices, which connects any graph.
    solver : str, default "auto"
        The Laplacian solver, from ``rpbench list solvers``.

    Raises
    ------
    DisconnectedError
        If either graph is disconnected, and `regularize` is not given. `rpbench.estimate` has
        metrics that take such graphs as they are.

    Notes
    -----
    Sizes: a vertex that one graph lacks is isolated in it, so both need the same vertices.

    Cost: typically 64 to 256 solves. Time and memory are nearly linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "rp2_randomized"), 4)
    3.8079

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018. The estimator is rpbench's own.
    """
    return estimate_or_warn(a, b, rtol, seed, max_solves).value


def _sketching_seconds(
    a: Graph, b: Graph, *, epsilon: float | None = None, projections: int | None = None
) -> float | None:
    count = projections or projections_for(epsilon or 0.5, len(a))
    solves = solving_seconds(a, b, count)
    return solves and solves + seconds(shared=6 * DENSE_OPERATION * len(a) * count**2)


@register(
    embedding,
    title="RP-2, sketched",
    connected=True,
    exact=False,
    cost=Cost(
        Work(calls=20, sparse_passes=100, dense_passes=20),
        Work(calls=9, dense_passes=20),
        between=_sketching_seconds,
    ),
)
def rp2_sketch(a: Embedding, b: Embedding) -> float:
    """Monnig and Meyer's estimate of RP-2, from a random embedding of each graph.

    Random currents place the vertices so that squared distances approximate the effective
    resistances R, and this is the Frobenius norm of the difference of those. Its error is at most
    ε‖R₁ + R₂‖ with high probability, which buries a small distance. Prefer `rp2_randomized`,
    unless the aim is to reproduce the paper.

    Parameters
    ----------
    epsilon : float, default 0.5
        The ε of that bound. It takes 24 ln n / ε² projections.
    projections : int, optional
        The dimension of the embedding, in place of `epsilon`.
    seed : int or None, default 0
        The same seed gives the same value. None takes a fresh one.
    regularize : float, optional
        Add this weight to every pair of vertices, which connects any graph.
    solver : str, default "auto"
        The Laplacian solver, from ``rpbench list solvers``.

    Raises
    ------
    DisconnectedError
        If either graph is disconnected, and `regularize` is not given.

    Notes
    -----
    Sizes: a vertex that one graph lacks is isolated in it, so both need the same vertices.

    Cost: one solve per projection and graph, and memory for n numbers per projection.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "rp2_sketch", projections=2000))
    4

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018, Algorithms 1 and 2.
    """
    require_connected(a.network, b.network)
    x = a.points
    y = b.points
    if np.array_equal(x, y):
        return 0.0
    # The columns sum to zero, so the terms of Algorithm 2 that hold 1ᵀZᵀ vanish.
    square = np.sum((x.T @ x) ** 2) + np.sum((y.T @ y) ** 2) - 2 * np.sum((x.T @ y) ** 2)
    return max(rp2_square(row_dots(x, x) - row_dots(y, y), square), 0.0) ** 0.5
