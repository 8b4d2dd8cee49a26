"""The exact resistance perturbation distances (Monnig & Meyer, 2018)."""

from collections.abc import Sequence

import numpy as np

from rpbench.attribution.methods import ByResistances
from rpbench.batch.norms import VertexMatrix, feature_distances, without_inaccurate
from rpbench.foundation.arrays import EPS, Array
from rpbench.graph import Graph, unchecked_graph
from rpbench.metrics.registry import register
from rpbench.metrics.resistance_features import (
    closeness,
    renormalized_distance,
    resistance_cost,
    resistances,
    stacked_closeness,
    stacked_resistances,
)
from rpbench.resistances.estimate.differences import Norm
from rpbench.resistances.estimate.estimators import SampledRows
from rpbench.resistances.exact.distance import checked_p, exact_distance
from rpbench.resistances.network import Network, network, require_connected


@register(
    network,
    title="RP-1",
    connected=True,
    norm=1,
    features=resistances,
    stacked=stacked_resistances,
    estimator=SampledRows(Norm(1)),
    by_resistance=True,
    cost=resistance_cost(1),
)
def rp1(a: Network, b: Network) -> float:
    """The total change in effective resistance, over all pairs of vertices.

    Take each edge as a conductor whose conductance is its weight. The effective resistance Rᵢⱼ is
    low if many short paths join i and j. RP-1 is Σ |R₁ − R₂| over ordered pairs. If weights only
    grow, or only shrink, it is the change in the Kirchhoff index.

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
    Sizes: a vertex that one graph lacks is isolated in it, so both need the same vertices.

    Cost: one inverse per graph, which is O(n³) time at worst and far less on roads and meshes. If
    k edges change, all in one direction, it takes 2k solves at any size.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "rp1"), 4)
    10.0

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018. arXiv:1605.01091.
    """
    return exact_distance(a, b, 1)


@register(
    network,
    title="RP-2",
    connected=True,
    norm=2,
    features=resistances,
    stacked=stacked_resistances,
    estimator=SampledRows(Norm(2)),
    estimate_name="rp2_randomized",
    attribution=ByResistances(renormalize=False),
    by_resistance=True,
    cost=resistance_cost(2),
)
def rp2(a: Network, b: Network) -> float:
    """The Euclidean distance between the graphs' matrices of effective resistances.

    Take each edge as a conductor whose conductance is its weight. The effective resistance Rᵢⱼ is
    low if many short paths join i and j. RP-2 is √Σ (R₁ − R₂)² over ordered pairs. It is large
    when a bottleneck changes, and small when a well-bypassed edge does.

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
    In a large, well-connected graph Rᵢⱼ is nearly 1/dᵢ + 1/dⱼ, so that RP-2 mostly compares the
    degrees d. `rp2_amplified` takes that part out.

    Sizes: a vertex that one graph lacks is isolated in it, so both need the same vertices.

    Cost: one inverse per graph, which is O(n³) time at worst and far less on roads and meshes. If
    k edges change, it takes 2k solves at any size. Beyond that, use `rp.estimate`.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "rp2"), 4)
    3.8079

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018. arXiv:1605.01091.
    """
    return exact_distance(a, b, 2)


def _all_norms(
    first: Sequence[VertexMatrix], second: Sequence[VertexMatrix], *, p: float = 2.0
) -> Array:
    """The p-norms between matrices of resistances, which have one layout and a zero diagonal."""
    from scipy.spatial.distance import cdist, pdist, squareform  # slow to import

    p = checked_p(p)
    if p in (1, 2):
        return without_inaccurate(feature_distances(first, second, int(p)), first, second, p)
    rows = np.array([matrix.values for matrix in first])
    if first is second:
        values = squareform(pdist(rows, "minkowski", p=p))
    else:
        values = cdist(rows, np.array([matrix.values for matrix in second]), "minkowski", p=p)
    if p < np.inf:
        values[values < 1e-250 ** (1 / p)] = np.nan  # its terms may have underflowed
    return without_inaccurate(2 ** (1 / p) * values, first, second, p)


def _estimator_for_p(*, p: float = 2.0) -> SampledRows:
    return SampledRows(Norm(checked_p(p)))


@register(
    network,
    title="RP-p",
    connected=True,
    features=resistances,
    stacked=stacked_resistances,
    all_pairs=_all_norms,
    estimator=_estimator_for_p,
    template=True,
    cost=resistance_cost(None),
)
def rp(a: Network, b: Network, *, p: float = 2.0) -> float:
    """The p-norm of the change in effective resistances, for any p from 1 to infinity.

    This is (Σ |R₁ − R₂|ᵖ)^(1/p) over ordered pairs, with R as in `rp2`. A larger p dwells more on
    the pairs that changed most.

    Parameters
    ----------
    p : float, default 2
        At least 1. Infinity, or "inf", gives the largest change in any one resistance.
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
    Sizes: a vertex that one graph lacks is isolated in it, so both need the same vertices.

    Cost: as for `rp1` and `rp2`. Any other p visits all n² pairs, however few edges change.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "rp", p="inf"), 4)
    2.25

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018. arXiv:1605.01091.
    """
    return exact_distance(a, b, p)


@register(
    network,
    title="Renormalized RP-1",
    ignores_isolated=True,
    norm=1,
    features=closeness,
    stacked=stacked_closeness,
    estimator=SampledRows(Norm(1, renormalized=True)),
    by_resistance=True,
    cost=resistance_cost(1, renormalize=True),
)
def rp1_renormalized(a: Network, b: Network) -> float:
    """RP-1 for graphs that may be disconnected: R / (1 + R) stands in for the resistance R.

    This is Σ |R₁/(1 + R₁) − R₂/(1 + R₂)| over ordered pairs. The quotient is 1 between components,
    where R is infinite, so each pair adds at most 1. It takes any graph.

    Parameters
    ----------
    regularize : float, optional
        Add this weight to every pair of vertices, which connects any graph.
    solver : str, default "auto"
        The Laplacian solver, from ``rpbench list solvers``.

    Raises
    ------
    TooLargeError
        If there are too many pairs for the time and the memory. Use `rp.estimate`.
    PrecisionError
        If the weights span so much that a relative error below 1e-6 is out of reach.

    Notes
    -----
    The unit of weight matters: resistances far above 1 all look alike.

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing, unless `regularize` joins it to the rest.

    Cost: one inverse for each component of s vertices, which is O(s³) time at worst, and a visit
    to each of its s² pairs.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "rp1_renormalized"), 4)
    1.7381

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018. arXiv:1605.01091.
    """
    return renormalized_distance(a, b, 1)


@register(
    network,
    title="Renormalized RP-2",
    ignores_isolated=True,
    norm=2,
    features=closeness,
    stacked=stacked_closeness,
    estimator=SampledRows(Norm(2, renormalized=True)),
    attribution=ByResistances(renormalize=True),
    by_resistance=True,
    cost=resistance_cost(2, renormalize=True),
)
def rp2_renormalized(a: Network, b: Network) -> float:
    """RP-2 for graphs that may be disconnected: R / (1 + R) stands in for the resistance R.

    This is √Σ (R₁/(1 + R₁) − R₂/(1 + R₂))² over ordered pairs. The quotient is 1 between
    components, where R is infinite, so each pair adds at most 1. It takes any graph.

    Parameters
    ----------
    regularize : float, optional
        Add this weight to every pair of vertices, which connects any graph.
    solver : str, default "auto"
        The Laplacian solver, from ``rpbench list solvers``.

    Raises
    ------
    TooLargeError
        If there are too many pairs for the time and the memory. Use `rp.estimate`.
    PrecisionError
        If the weights span so much that a relative error below 1e-6 is out of reach.

    Notes
    -----
    The unit of weight matters: resistances far above 1 all look alike.

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing, unless `regularize` joins it to the rest.

    Cost: one inverse for each component of s vertices, which is O(s³) time at worst, and a visit
    to each of its s² pairs.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "rp2_renormalized"), 4)
    0.5902

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018. arXiv:1605.01091.
    """
    return renormalized_distance(a, b, 2)


def _with_unit_volume(graph: Graph) -> Graph:
    return unchecked_graph(graph.adjacency / (graph.adjacency.data.sum() or 1.0), graph.labels)


def unit_volume(graph: Graph, *, regularize: float | None = None, solver: str = "auto") -> Network:
    return network(_with_unit_volume(graph), regularize=regularize, solver=solver)


def commute_times(
    graph: Graph, *, regularize: float | None = None, solver: str = "auto"
) -> VertexMatrix | None:
    return resistances(_with_unit_volume(graph), regularize=regularize, solver=solver)


@register(
    unit_volume,
    title="Volume-normalized RP",
    connected=True,
    features=commute_times,
    all_pairs=_all_norms,
    by_resistance=True,
    cost=resistance_cost(None),
)
def rp_volume_normalized(a: Network, b: Network, *, p: float = 2.0) -> float:
    """RP-p on commute times, which do not change when all of a graph's weights are scaled.

    The commute time vol·Rᵢⱼ, with vol = ΣA, is the mean number of steps that a random walk takes
    from i to j and back. This is (Σ |vol₁R₁ − vol₂R₂|ᵖ)^(1/p) over ordered pairs.

    Parameters
    ----------
    p : float, default 2
        From 1 to infinity.
    regularize : float, optional
        Add this weight to every pair, after each graph's weights are divided by their sum.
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
    Sizes: a vertex that one graph lacks is isolated in it, so both need the same vertices.

    Cost: one inverse per graph, which is O(n³) time at worst.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "rp_volume_normalized"), 4)
    18.7617

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018. arXiv:1605.01091.
    """
    checked_p(p)
    require_connected(a, b)
    first = a.graph.adjacency
    second = b.graph.adjacency
    equal = not (abs(first - second) > 64 * EPS * first).nnz  # up to the rounding of the scaling
    return 0.0 if equal else exact_distance(a, b, p)
