"""Where a network changed: the squared distance, shared out among edges and vertices."""

import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse as sp

from rpbench.attribution import Shares
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import NotApplicableError, check_choice, check_count, notice
from rpbench.graph import Graph, align, degrees, mean_graph, subgraph
from rpbench.graph.sequence import GraphSequence
from rpbench.io.arguments import as_graphs
from rpbench.io.objects import each_graph
from rpbench.metrics import METRICS
from rpbench.resistances.change import Change
from rpbench.resistances.network import Network, require_connected


@dataclass(frozen=True)
class Explanation:
    """Scores that add up to 1, largest first.

    Attributes
    ----------
    edges : pandas.DataFrame
        Each changed edge: ``source``, ``target``, ``score``, and its weight ``before``, ``after``.
    vertices : pandas.DataFrame
        ``vertex`` and ``score``: the share of the squared distance in the vertex's row.
    metric : str
        The distance that was shared out.
    exact : bool
        False if the scores are estimates.
    """

    edges: pd.DataFrame
    vertices: pd.DataFrame
    metric: str
    exact: bool = True


def explain(
    a: Any,
    b: Any,
    metric: str | None = None,
    *,
    weight: str | None = "weight",
    exact: bool | None = None,
    seed: int = 0,
    directed: bool | None = None,
) -> Explanation:
    """Rank the changed edges and the vertices by their share of the distance.

    Each of these metrics is the Frobenius norm of the difference D of two matrices. A vertex's
    score is Σⱼ Dᵢⱼ² / ‖D‖². ‖D‖² also splits into a term for each changed edge. A change that
    undoes others has a negative term, so an edge's score is the size of its term over the sum of
    all sizes.

    Parameters
    ----------
    a, b : graph, or list of graphs
        The network before and after. A list, or a slice of what `read_snapshots` returns, stands
        for its mean graph: each edge has its mean weight over the list.
    metric : {"rp2", "rp2_renormalized", "rp2_amplified", "green", "forest", "hellinger"}, optional
        By default RP-2 if both graphs are connected, else its renormalized form.
    weight : str or None
        The edge attribute or column of the weights. None gives each edge the weight 1.
    exact : bool, optional
        True insists on exact scores, and False on an estimate. By default they are exact unless
        that takes more than 3 GB or ten minutes. ``hellinger`` and ``rp2_amplified`` are always
        exact.
    seed : int
        Fixes an estimate.
    directed : bool, optional
        True keeps the direction of the edges, so that ``edges`` lists arcs. The metric is then
        ``green`` (the default), ``forest`` or ``hellinger``, and the scores are exact.

    Returns
    -------
    Explanation
        The tables ``edges`` and ``vertices``, the ``metric``, and whether the scores are ``exact``.

    Raises
    ------
    DisconnectedError
        If ``rp2`` or ``rp2_amplified`` meets a disconnected graph.
    TooLargeError
        If exact scores are asked for, and do not fit in memory.

    Notes
    -----
    Exact RP-2 solves once per graph for each vertex that a changed edge touches, and keeps the
    solutions. The renormalized form also visits every pair of vertices. ``rp2_amplified``,
    ``green`` and ``forest`` invert a dense matrix per graph. An estimate takes one or two thousand
    solves and memory in proportion to the graph. Its leading scores are the most accurate ones.

    References
    ----------
    Monnig & Meyer (2018), The resistance perturbation distance, Discrete Applied Mathematics 236.

    Examples
    --------
    >>> import networkx as nx
    >>> before = nx.path_graph(9)
    >>> after = nx.Graph([*before.edges, (0, 8), (3, 5)])
    >>> explain(before, after).edges[["source", "target"]].values.tolist()
    [[0, 8], [3, 5]]
    >>> explain([before, before], [before, after]).edges["after"].tolist()
    [0.5, 0.5]
    """
    if metric is not None:
        explainable = [name for name, each in METRICS.items() if each.attribution]
        check_choice("metric to explain:", metric, explainable)
    check_count("seed", seed, 0)
    first, second = align(*_both_sides(a, b, weight, directed))
    found = explain_aligned(first, second, metric, exact, seed)
    if exact is None and not found.exact:
        notice("Exact scores are out of reach, so these are estimates. exact=True insists.")
    return found


def explain_aligned(
    first: Graph, second: Graph, metric: str | None, exact: bool | None = None, seed: int = 0
) -> Explanation:
    """`explain` for two graphs on the same labels."""
    if first.directed:
        return _explain_arcs(first, second, metric or "green")
    change = Change(Network(first), Network(second))
    if metric is None:
        connected = change.a.laplacian.connected and change.b.laplacian.connected
        metric = "rp2" if connected else "rp2_renormalized"
    attribution = METRICS[metric].attribution
    assert attribution is not None
    if METRICS[metric].connected:
        require_connected(change.a, change.b)

    active = np.flatnonzero(change.a.laplacian.degrees + change.b.laplacian.degrees)
    terms = np.zeros(0)
    rows = np.zeros(change.n)
    if change.size:
        part = change.restricted(active)
        exact = attribution.takes_exact(part, exact)
        if exact:
            terms, rows[active] = attribution.exact_if_it_fits(part, metric)
        else:
            terms, rows[active] = attribution.estimated(part, seed)
    else:
        exact = True
    u, v, _ = change.edges
    return Explanation(*_tables(first, second, u, v, Shares(terms, rows)), metric, exact)


def _explain_arcs(first: Graph, second: Graph, metric: str) -> Explanation:
    ways = {name: each.direction.shares for name, each in METRICS.items() if each.direction}
    if (shares := ways.get(metric)) is None:
        names = ", ".join(name for name, way in ways.items() if way)
        raise NotApplicableError(f"{metric} explains no directed graphs. These do: {names}.")
    active = np.flatnonzero(degrees(first) + degrees(second))
    a, b = subgraph(first, active), subgraph(second, active)
    u, v = (a.adjacency != b.adjacency).nonzero()
    terms = np.zeros(0)
    rows = np.zeros(len(first))
    if len(u):
        terms, rows[active] = shares(a, b, u, v)
    return Explanation(*_tables(first, second, active[u], active[v], Shares(terms, rows)), metric)


def _tables(
    first: Graph, second: Graph, u: Array, v: Array, shares: Shares
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of the changed edges from `u` to `v`, and of the vertices."""
    mixed_types = len(set(map(type, first.labels))) != 1
    labels = pd.Series(first.labels, dtype=object if mixed_types else None)
    edges = pd.DataFrame({"source": labels.array[u], "target": labels.array[v]})
    edges["score"] = _scores(shares.edges)
    edges["before"] = first.adjacency[u, v] if len(u) else np.zeros(0)
    edges["after"] = second.adjacency[u, v] if len(u) else np.zeros(0)
    vertices = pd.DataFrame({"vertex": labels, "score": _scores(shares.vertices)})
    return _largest_first(edges), _largest_first(vertices)


def _both_sides(a: Any, b: Any, weight: str | None, directed: bool | None) -> tuple[Graph, Graph]:
    """All the graphs are converted together, so that one rule reads their directions."""
    before = _members(a)
    graphs = as_graphs([*before, *_members(b)], weight, directed)
    return mean_graph(graphs[: len(before)]), mean_graph(graphs[len(before) :])


def _members(argument: Any) -> list[Any]:
    if not _holds_graphs(argument):
        return [argument]
    if isinstance(argument, Iterator):
        return list(each_graph(argument))
    return list(argument.values() if isinstance(argument, Mapping) else argument)


def _holds_graphs(argument: Any) -> bool:
    """A list of rows of numbers is one adjacency matrix."""
    if isinstance(argument, GraphSequence | Iterator):
        return True
    if isinstance(argument, np.ndarray):
        return argument.ndim == 3
    if isinstance(argument, Mapping) and not sp.issparse(argument):
        return True
    return isinstance(argument, list | tuple) and not any(map(_is_row, argument[:1]))


def _is_row(item: Any) -> bool:
    if isinstance(item, list | tuple):
        return any(isinstance(cell, numbers.Number | np.bool_) for cell in item[:1])
    return getattr(item, "ndim", None) == 1 or isinstance(item, numbers.Number)


def _scores(terms: Array) -> Array:
    sizes = np.abs(terms)
    return sizes / (sizes.sum() or 1.0)


def _largest_first(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values("score", ascending=False, kind="stable", ignore_index=True)
