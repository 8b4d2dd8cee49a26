"""Distances between graphs in any accepted form, and resistances within one."""

from collections.abc import Iterable
from typing import Any

from rpbench.analysis.series import Series
from rpbench.arrays import Array
from rpbench.graph import align
from rpbench.io.read import as_graph
from rpbench.metrics import MetricLike, find_metric
from rpbench.metrics.estimator import Estimate, estimate_or_warn
from rpbench.metrics.network import network
from rpbench.metrics.single import all_resistances, total_resistance


def distance(
    a: Any, b: Any, metric: MetricLike = "rp2", *, weight: str | None = "weight", **options: Any
) -> float:
    """The distance between two graphs, whose vertices are matched by label.

    RP-p is (Σᵢⱼ |R₁ − R₂|ᵖ)^(1/p) over ordered pairs, where R is the effective resistance [1]_.

    Parameters
    ----------
    a, b
        Each a `Graph`, a networkx graph, an adjacency matrix, a pandas edge table or a path.
    metric
        A name from ``rpbench list metrics``, or a function of two networkx graphs.
    weight
        The edge attribute or column that holds the conductances. None ignores weights.
    **options
        The metric's own, such as ``p=``, ``regularize=``, ``solver=`` or ``k=``.

    Raises
    ------
    InputError
        For bad weights, a directed graph, an unknown metric or option, a disconnected graph under
        a metric that needs a connected one, or a job beyond the memory or floating point.

    Notes
    -----
    Self-loops are dropped, and parallel edges add up. A vertex that one graph lacks is isolated
    in it. An exact name never returns an estimate.

    Examples
    --------
    >>> import networkx as nx
    >>> round(distance(nx.path_graph(4), nx.cycle_graph(4), "rp1"), 9)
    10.0

    References
    ----------
    .. [1] N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the
       analysis of dynamic networks", arXiv:1605.01091.
    """
    return find_metric(metric, **options)(as_graph(a, weight), as_graph(b, weight))


def pairwise(
    graphs: Iterable[Any],
    metric: MetricLike = "rp2",
    *,
    weight: str | None = "weight",
    **options: Any,
) -> Array:
    """The symmetric matrix of distances between graphs, on the union of all their labels.

    Each graph is prepared once. Preparations beyond 1 GB wait in a temporary folder. The
    arguments are those of `distance`.

    Examples
    --------
    >>> import networkx as nx
    >>> pairwise([nx.path_graph(3), nx.cycle_graph(3)], "edit").tolist()
    [[0.0, 2.0], [2.0, 0.0]]
    """
    chosen = find_metric(metric, **options)
    return Series(graphs, weight).matrix(chosen)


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
    """Estimate RP-2 in time and memory nearly linear in the edges. See docs/estimator.md.

    Parameters
    ----------
    rtol
        Probes are added until the 95 % interval is within this share of the value.
    regularize
        A weight to add to every pair, so that disconnected graphs can be compared.
    max_solves
        The budget of right-hand sides over both graphs. Hitting it gives a warning. By default
        sampling stops at 2,048, or sooner if the probes would pass 1.6 GB.

    Returns
    -------
    Estimate
        With ``value``, ``low``, ``high``, ``solves``, ``converged``, ``exact`` and ``solver``.

    Examples
    --------
    >>> import networkx as nx
    >>> result = estimate_rp2(nx.path_graph(4), nx.cycle_graph(4))
    >>> round(result.value, 6), result.exact
    (3.807887, True)
    """
    graphs = align(as_graph(a, weight), as_graph(b, weight))
    first, second = (network(graph, regularize=regularize, solver=solver) for graph in graphs)
    return estimate_or_warn(first, second, rtol, seed, max_solves)


def resistance_matrix(
    g: Any, *, regularize: float | None = None, solver: str = "auto", weight: str | None = "weight"
) -> Array:
    """The effective resistances L⁺ᵢᵢ + L⁺ⱼⱼ − 2L⁺ᵢⱼ, in the order of the graph's vertices.

    Raises `InputError` if the graph is disconnected and not regularized.

    Examples
    --------
    >>> resistance_matrix([[0, 2], [2, 0]]).round(9).tolist()
    [[0.0, 0.5], [0.5, 0.0]]
    """
    return all_resistances(network(as_graph(g, weight), regularize=regularize, solver=solver))


def kirchhoff_index(
    g: Any, *, regularize: float | None = None, solver: str = "auto", weight: str | None = "weight"
) -> float:
    """The sum of the resistances over ordered pairs, which is twice networkx's.

    Raises `InputError` if the graph is disconnected and not regularized.

    Examples
    --------
    >>> import networkx as nx
    >>> round(kirchhoff_index(nx.complete_graph(5)), 9)
    8.0
    """
    return total_resistance(network(as_graph(g, weight), regularize=regularize, solver=solver))
