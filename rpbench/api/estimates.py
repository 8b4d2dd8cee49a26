"""Distances with an error bar, for graphs that are too large for an exact one."""

from typing import Any

from rpbench.batch.estimate.pairs import estimate_pair
from rpbench.contract import Metric
from rpbench.foundation.errors import InputError, NotApplicableError
from rpbench.graph import align
from rpbench.io.arguments import as_graphs
from rpbench.metrics import METRICS, find_metric
from rpbench.resistances.estimate.intervals import (
    Estimate,
)
from rpbench.resistances.estimate.rp2_estimator import estimate_or_warn
from rpbench.resistances.network import network


def estimate(
    a: Any,
    b: Any,
    metric: str = "rp2_renormalized",
    rtol: float = 0.02,
    seed: int | None = 0,
    *,
    max_solves: int | None = None,
    weight: str | None = "weight",
    **options: Any,
) -> Estimate:
    """Estimate the distance between two large graphs, with a 95 % interval.

    The exact distances visit every pair of vertices. This solves for a sample of the vertices
    alone, and enlarges the sample until the interval is within `rtol` of the value.

    Parameters
    ----------
    a, b : graph
        A `Graph`, a networkx graph, an adjacency matrix, an edge table or a path. Vertices are
        matched by label.
    metric : str, default "rp2_renormalized"
        ``rp1_renormalized``, ``rp2_renormalized``, ``forest``, ``green`` and ``hellinger`` take
        any graphs. ``rp1``, ``rp2``, ``rp``, ``rp2_amplified`` and ``cad`` need connected ones, or
        ``regularize=``.
    rtol : float, default 0.02
        How far the interval may reach from the value, as a share of it. Halving it takes about
        four times the solves.
    seed : int or None, default 0
        The same seed gives the same result. None takes a fresh one.
    max_solves : int, optional
        The budget of linear solves over both graphs. The default is 4,096; for ``rp2`` it is that
        of `estimate_rp2`.
    weight : str or None, default "weight"
        The edge attribute of a networkx graph that holds its weights. None ignores weights.
    **options
        The metric's own: ``p`` (finite) for ``rp``; ``regularize`` and ``solver`` for the RP
        distances and ``cad``.

    Returns
    -------
    Estimate
        With ``value``, ``low``, ``high``, ``solves``, ``converged``, ``exact`` and ``solver``.
        ``exact`` is true where the exact value was as cheap, as on small graphs.

    Raises
    ------
    InputError
        If the metric has no estimator, if it needs connected graphs and these are not, or if the
        work would not fit in memory.

    Warns
    -----
    RPBenchWarning
        If the budget ran out first. The interval is then wider than `rtol`.

    See Also
    --------
    distance : The exact value.

    Notes
    -----
    Cost: some hundreds of solves, each nearly linear in the edges. Memory is linear in the edges.

    References
    ----------
    N. Duffield, C. Lund and M. Thorup, "Priority sampling for estimation of arbitrary subset
    sums", Journal of the ACM 54, 2007.

    Examples
    --------
    >>> import networkx as nx
    >>> a, b = (nx.gnm_random_graph(1200, 2400, seed=seed) for seed in (1, 2))
    >>> result = estimate(a, b, "rp2_renormalized", rtol=0.05)
    >>> result.converged, result.exact, result.low < result.value < result.high
    (True, False, True)
    """
    chosen = find_metric(metric, **options)
    first, second = align(*as_graphs([a, b], weight))
    _require_estimator(chosen)
    return estimate_pair(first, second, [chosen], rtol, seed, max_solves)[0]


def estimate_rp2(
    a: Any,
    b: Any,
    rtol: float = 0.02,
    seed: int | None = 0,
    solver: str = "auto",
    *,
    regularize: float | None = None,
    max_solves: int | None = None,
    weight: str | None = "weight",
) -> Estimate:
    """Estimate RP-2, the Frobenius norm of R₁ − R₂, with a 95 % interval.

    It sends random currents through the edges that changed, so its error is a share of the
    distance, however small that is. With few changed edges the result is exact.

    Parameters
    ----------
    a, b : graph
        A `Graph`, a networkx graph, an adjacency matrix, an edge table or a path. Vertices are
        matched by label.
    rtol : float, default 0.02
        How far the interval may reach from the value, as a share of it.
    seed : int or None, default 0
        The same seed gives the same result. None takes a fresh one.
    solver : str, default "auto"
        The Laplacian solver, from ``rpbench list solvers``.
    regularize : float, optional
        A weight to add to every pair, so that disconnected graphs can be compared.
    max_solves : int, optional
        The budget of linear solves over both graphs. By default sampling stops at 2,048, or
        sooner if what it stores would pass 1.6 GB.
    weight : str or None, default "weight"
        The edge attribute of a networkx graph that holds its weights. None ignores weights.

    Returns
    -------
    Estimate
        With ``value``, ``low``, ``high``, ``solves``, ``converged``, ``exact`` and ``solver``.

    Raises
    ------
    InputError
        If a graph is disconnected and `regularize` is not given, or if the work would not fit in
        memory.

    Warns
    -----
    RPBenchWarning
        If the budget ran out first. The interval is then wider than `rtol`.

    See Also
    --------
    estimate : Other metrics, among them those for disconnected graphs.

    Notes
    -----
    Cost: typically 64 to 256 solves. Time and memory are nearly linear in the edges.

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018.

    Examples
    --------
    >>> import networkx as nx
    >>> result = estimate_rp2(nx.path_graph(4), nx.cycle_graph(4))
    >>> round(result.value, 6), result.exact
    (3.807887, True)
    """
    graphs = align(*as_graphs([a, b], weight))
    first, second = (network(graph, regularize=regularize, solver=solver) for graph in graphs)
    return estimate_or_warn(first, second, rtol, seed, max_solves)


def _require_estimator(metric: Metric) -> None:
    estimator = metric.get_estimator()
    if estimator is None:
        others = sorted(name for name, each in METRICS.items() if each.estimator)
        raise NotApplicableError(
            f"There is no estimator for {metric.name}. Use rp.distance, or one of these metrics: "
            f"{', '.join(others)}."
        )
    if estimator.obstacle:
        raise InputError(estimator.obstacle)
