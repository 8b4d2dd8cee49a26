"""Distances between graphs in any accepted form."""

from collections.abc import Iterable
from typing import Any

from rpbench.batch.comparisons import distance_matrix
from rpbench.foundation.arrays import Array
from rpbench.graph import as_directed
from rpbench.io.arguments import as_graphs, as_sequence
from rpbench.metrics import MetricLike, find_metric_for


def distance(
    a: Any,
    b: Any,
    metric: MetricLike = "rp2",
    *,
    weight: str | None = "weight",
    directed: bool | None = None,
    **options: Any,
) -> float:
    """The distance between two graphs.

    The default, RP-2, is √Σᵢⱼ (R₁ − R₂)² over ordered pairs of vertices, where R is the effective
    resistance [1]_. ``rpbench list metrics NAME`` describes each metric: its formula, its options,
    its cost, and how it treats graphs of different sizes.

    Parameters
    ----------
    a, b : graph
        Each a `Graph`, a networkx graph, an adjacency matrix, a pandas edge table or a path.
    metric : str or callable, default "rp2"
        A name from ``rpbench list metrics``, the result of `make_metric`, a function of two
        networkx graphs, or the import path of either or of a netrd class. A function gets both
        graphs on the same vertices in the same order; if it has the attribute ``labelled = False``,
        each graph with its own.
    weight : str or None, default "weight"
        The edge attribute or column that holds the conductances. None ignores weights.
    directed : bool, optional
        True keeps the direction of the edges, which only some metrics take. A `Graph` that has
        direction keeps it anyway.
    **options
        The metric's own, such as ``p=``, ``regularize=``, ``solver=`` or ``k=``.

    Returns
    -------
    float

    Raises
    ------
    InputError
        For bad weights, an unknown metric or option, a directed or disconnected graph under a
        metric that takes none, or a job beyond the memory or floating point.

    Warns
    -----
    RPBenchWarning
        If the metric matches vertices, and the graphs share under half of the smaller one's labels.

    See Also
    --------
    pairwise : all distances among many graphs.
    timeline : the distance from each graph of a series to the next.

    Notes
    -----
    Vertices are matched by label, and a vertex that one graph lacks is isolated in it. A metric
    that ignores labels, such as a spectral one, sees each graph with its own vertices. Self-loops
    are dropped, and parallel edges add up. An exact name never returns an estimate.

    Examples
    --------
    >>> import networkx as nx
    >>> round(distance(nx.path_graph(4), nx.cycle_graph(4), "rp1"), 9)
    10.0
    >>> distance(nx.path_graph(4), nx.cycle_graph(4), lambda a, b: abs(a.size() - b.size()))
    1.0

    References
    ----------
    .. [1] N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the
       analysis of dynamic networks", arXiv:1605.01091.
    """
    first, second = as_graphs([a, b], weight, directed)
    return find_metric_for(metric, first.directed, directed, options)(first, second)


def pairwise(
    graphs: Iterable[Any],
    metric: MetricLike = "rp2",
    *,
    weight: str | None = "weight",
    against: Iterable[Any] | None = None,
    directed: bool | None = None,
    **options: Any,
) -> Array:
    """The distances between all pairs of graphs, or from each graph to each of some references.

    Every entry is what `distance` gives for its two graphs, whatever the others are. The result
    suits scikit-learn's ``metric="precomputed"``: fit on ``pairwise(train)``, and predict from
    ``pairwise(test, against=train)``.

    Parameters
    ----------
    graphs : iterable of graphs
        A list or a dict of graphs in any form that `distance` takes, or the result of
        `read_snapshots` or `read_graphs`.
    metric : str or callable, default "rp2"
        As for `distance`.
    against : iterable of graphs, optional
        The references, in the same forms as `graphs`.
    weight : str or None, default "weight"
        The edge attribute or column that holds the conductances. None ignores weights.
    directed : bool, optional
        True keeps the direction of the edges, which only some metrics take. A `Graph` that has
        direction keeps it anyway.
    **options
        The metric's own.

    Returns
    -------
    numpy.ndarray
        A row for each graph, in the given order, and a column for each reference. Without
        references it is square and symmetric, with a zero diagonal.

    Raises
    ------
    InputError
        As `distance` does. The message names the graphs concerned.

    Notes
    -----
    Each graph is prepared once, for example inverted. For most metrics all pairs then follow from
    a few matrix products, and pairs so alike that those would lose digits are computed again
    directly. Preparations beyond 1 GB wait in a temporary file.

    Examples
    --------
    >>> import networkx as nx
    >>> graphs = [nx.path_graph(3), nx.cycle_graph(3)]
    >>> pairwise(graphs, "edit").tolist()
    [[0.0, 2.0], [2.0, 0.0]]
    >>> pairwise(graphs, "edit", against=[nx.empty_graph(3)]).tolist()
    [[4.0], [6.0]]
    """
    rows = as_sequence(graphs, weight, directed, keep_order=True)
    columns = None
    if against is not None:
        columns = as_sequence(against, weight, rows.directed or directed, keep_order=True)
        rows = rows.mapped(as_directed) if columns.directed else rows
    is_directed = rows.directed or bool(columns and columns.directed)
    chosen = find_metric_for(metric, is_directed, directed, options)
    return distance_matrix(rows, chosen, columns)
