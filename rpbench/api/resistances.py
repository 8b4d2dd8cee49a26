"""Resistances within one graph."""

import os
from collections.abc import Hashable, Iterable
from functools import cache
from typing import Any

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, TooLargeError, quietly, warn
from rpbench.graph import Graph, edges, plain_label
from rpbench.io.arguments import as_graph, graph_or_rows
from rpbench.io.options import Options
from rpbench.resistances.estimate.intervals import check_request
from rpbench.resistances.estimate.pair_estimator import estimate_resistances
from rpbench.resistances.estimate.trace_estimator import estimate_total_resistance
from rpbench.resistances.exact.one_graph import all_resistances, some_resistances, total_resistance
from rpbench.resistances.network import network


def resistance(
    g: Any,
    pairs: Any = None,
    rtol: float | None = None,
    *,
    seed: int | None = 0,
    regularize: float | None = None,
    solver: str = "auto",
    weight: str | None = "weight",
) -> Array:
    """The effective resistance between chosen pairs of vertices, or across every edge.

    With weights as conductances, it is the voltage that a unit current from u to v takes:
    L⁺ᵤᵤ + L⁺ᵥᵥ − 2L⁺ᵤᵥ, for L⁺ the pseudoinverse of the Laplacian. It is infinite between
    components, and zero from a vertex to itself.

    Parameters
    ----------
    g : graph
        A `Graph`, a networkx graph, an adjacency matrix, an edge table or a path.
    pairs : iterable of two labels each, or "rows", optional
        An array or DataFrame of two columns will do. "rows" takes each row of a table or a file,
        or each edge of a library's graph, in its own order. The default is every edge: in the
        order of ``g.edges`` for a networkx graph, and else of
        ``rp.read_graph(g).to_networkx().edges``. That is the order of the adjacency matrix's upper
        triangle, and not of a table's rows, so a table gets a warning.
    rtol : float, optional
        Allow estimates. With 95 % confidence, all of them are within this share of their true
        values. Halving it takes four times as long; 0.1 suits a ranking of edges. By default the
        values are exact.
    seed : int or None, default 0
        The seed of the estimates. None takes a fresh one.
    regularize : float, optional
        A weight to add to every pair, which makes all resistances finite.
    solver : str, default "auto"
        The Laplacian solver, from ``rpbench list solvers``.
    weight : str or None, default "weight"
        The edge attribute of a networkx graph that holds its weights. None ignores weights.

    Returns
    -------
    numpy.ndarray
        One value per pair.

    Raises
    ------
    InputError
        If a label is not in the graph, or if exact values for so many pairs are out of reach.

    Notes
    -----
    Cost: one linear solve per pair, nearly linear in the edges, at any size. All edges together
    take one factorization, which is quick on roads and meshes. With `rtol` they take some
    hundreds of solves on any graph.

    References
    ----------
    D. A. Spielman and N. Srivastava, "Graph sparsification by effective resistances", SIAM Journal
    on Computing 40, 2011.

    Examples
    --------
    >>> import networkx as nx
    >>> g = nx.Graph([("a", "b"), ("b", "c"), ("x", "y")])
    >>> resistance(g, [("a", "c"), ("a", "x")]).round(9).tolist()
    [2.0, inf]
    >>> resistance(nx.cycle_graph(4)).round(9).tolist()
    [0.75, 0.75, 0.75, 0.75]
    >>> import pandas as pd
    >>> table = pd.DataFrame({"source": ["a", "c", "b", "a"], "target": ["b", "d", "c", "c"]})
    >>> resistance(table, "rows").round(2).tolist()
    [0.67, 1.0, 0.67, 0.67]
    """
    if rtol is not None:
        check_request(rtol, seed)
    graph = as_graph(g, weight)
    u, v = _wanted_pairs(g, graph, pairs, weight)
    prepared = network(graph, regularize=regularize, solver=solver)
    values = np.where(np.isinf(prepared.apart(u, v)), np.inf, 0.0)
    wanted = (u != v) & (values == 0)
    if not wanted.any():
        return values
    keys = np.minimum(u, v).astype(np.int64) * len(graph) + np.maximum(u, v)
    distinct, copies = np.unique(keys[wanted], return_inverse=True)
    u, v = np.divmod(distinct, len(graph))
    if rtol is not None:
        values[wanted] = estimate_resistances(prepared, u, v, rtol, seed)[copies]
        return values
    try:
        values[wanted] = some_resistances(prepared, u, v)[copies]
    except TooLargeError as error:
        raise _out_of_reach(
            f"The exact resistances of {len(u):,} pairs",
            "Pass rtol=0.1 for estimates within 10 %, or give fewer pairs.",
            solver,
            error,
        ) from None
    return values


def _wanted_pairs(g: Any, graph: Graph, pairs: Any, weight: str | None) -> tuple[Array, Array]:
    by_rows = isinstance(pairs, str) and pairs == "rows"
    if pairs is not None and not by_rows:
        return _positions(graph, pairs)
    if hasattr(g, "is_multigraph"):
        return _positions(graph, g.edges())
    u, v, _ = edges(graph.adjacency)
    if isinstance(g, str | os.PathLike) and not by_rows:
        return u, v
    with quietly():
        rows = graph_or_rows(g, Options(weight=weight))
    if isinstance(rows, Graph):
        return u, v
    if by_rows:
        return rows.u, rows.v
    own_order = np.minimum(rows.u, rows.v), np.maximum(rows.u, rows.v)
    if not all(map(np.array_equal, own_order, (u, v))):
        warn(
            "The resistances are in the order of rp.read_graph(g).to_networkx().edges, which is "
            "not that of your rows or edges. rp.resistance(g, 'rows') gives one value for each."
        )
    return u, v


def _positions(graph: Graph, pairs: Any) -> tuple[Array, Array]:
    position = dict(zip(graph.labels, range(len(graph)), strict=True))

    @cache
    def by_plain_label() -> dict[Hashable, int]:
        return {plain_label(label): i for label, i in reversed(position.items())} | position

    def find(label: Hashable) -> int:
        try:
            return position[label] if label in position else by_plain_label()[plain_label(label)]
        except (KeyError, TypeError):
            known = ", ".join(map(repr, graph.labels[:3]))
            raise InputError(
                f"The graph has no vertex {label!r}. Pairs are given by labels, such as {known}."
            ) from None

    found = np.array([(find(u), find(v)) for u, v in _rows(pairs)], dtype=np.int64).reshape(-1, 2)
    return found[:, 0], found[:, 1]


def _rows(pairs: Any) -> Iterable[tuple[Any, ...]]:
    if hasattr(pairs, "itertuples"):
        pairs = pairs.itertuples(index=False, name=None)
    elif isinstance(pairs, np.ndarray):
        pairs = pairs.tolist()
    for pair in pairs if isinstance(pairs, Iterable) else [pairs]:
        ends = tuple(pair) if isinstance(pair, Iterable) and not isinstance(pair, str) else ()
        if len(ends) != 2:
            raise InputError(
                f"Each of the pairs must hold two labels, and {pair!r} does not. Pass a list such "
                "as [(u, v)], even for one pair."
            )
        yield ends


def _out_of_reach(job: str, way_out: str, solver: str, cause: TooLargeError) -> TooLargeError:
    if solver != "auto":
        return TooLargeError(f"{cause} {way_out}")
    return TooLargeError(
        f"{job} would take a factorization of this graph, which is too large for the time and "
        f"memory. {way_out}"
    )


def resistance_matrix(
    g: Any, *, regularize: float | None = None, solver: str = "auto", weight: str | None = "weight"
) -> Array:
    """The effective resistance between every two vertices.

    With weights as conductances, Rᵢⱼ = L⁺ᵢᵢ + L⁺ⱼⱼ − 2L⁺ᵢⱼ, for L⁺ the pseudoinverse of the
    Laplacian.

    Parameters
    ----------
    g : graph
        A `Graph`, a networkx graph, an adjacency matrix, an edge table or a path.
    regularize : float, optional
        A weight to add to every pair, which connects any graph.
    solver : str, default "auto"
        The Laplacian solver, from ``rpbench list solvers``.
    weight : str or None, default "weight"
        The edge attribute of a networkx graph that holds its weights. None ignores weights.

    Returns
    -------
    numpy.ndarray
        A symmetric matrix, in the order of the graph's vertices.

    Raises
    ------
    InputError
        If the graph is disconnected and not regularized, or if the matrix does not fit in memory.

    See Also
    --------
    resistance : Chosen pairs, in graphs of any size, connected or not.

    Notes
    -----
    Cost: O(n²) memory, and O(n³) time at worst.

    References
    ----------
    D. J. Klein and M. Randić, "Resistance distance", Journal of Mathematical Chemistry 12, 1993.

    Examples
    --------
    >>> resistance_matrix([[0, 2], [2, 0]]).round(9).tolist()
    [[0.0, 0.5], [0.5, 0.0]]
    """
    return all_resistances(network(as_graph(g, weight), regularize=regularize, solver=solver))


def kirchhoff_index(
    g: Any,
    *,
    regularize: float | None = None,
    solver: str = "auto",
    weight: str | None = "weight",
    rtol: float | None = None,
    seed: int | None = 0,
) -> float:
    """The sum of the effective resistances over all ordered pairs. Lower is better connected.

    It equals 2n times the trace of the Laplacian's pseudoinverse. That is twice networkx's
    ``effective_graph_resistance``, which counts each pair once.

    Parameters
    ----------
    g : graph
        A `Graph`, a networkx graph, an adjacency matrix, an edge table or a path.
    rtol : float, optional
        Allow an estimate that is within this share of the true value, with 95 % confidence. By
        default the value is exact.
    seed : int or None, default 0
        The seed of the estimate. None takes a fresh one.
    regularize : float, optional
        A weight to add to every pair, which connects any graph.
    solver : str, default "auto"
        The Laplacian solver, from ``rpbench list solvers``.
    weight : str or None, default "weight"
        The edge attribute of a networkx graph that holds its weights. None ignores weights.

    Returns
    -------
    float

    Raises
    ------
    InputError
        If the graph is disconnected and not regularized, or if the exact value is out of reach.

    Warns
    -----
    RPBenchWarning
        If 2,048 solves do not bring the estimate within `rtol`.

    Notes
    -----
    Cost: the exact value takes a factorization. That is quick on roads and meshes, and out of
    reach on social networks of some 100,000 vertices. An estimate takes a few dozen solves, each
    nearly linear in the edges.

    References
    ----------
    D. J. Klein and M. Randić, "Resistance distance", Journal of Mathematical Chemistry 12, 1993.

    Examples
    --------
    >>> import networkx as nx
    >>> round(kirchhoff_index(nx.complete_graph(5)), 9)
    8.0
    """
    prepared = network(as_graph(g, weight), regularize=regularize, solver=solver)
    if rtol is None:
        try:
            return total_resistance(prepared)
        except TooLargeError as error:
            way_out = "Pass rtol=0.01 for an estimate within 1 %."
            raise _out_of_reach("The exact Kirchhoff index", way_out, solver, error) from None
    check_request(rtol, seed)
    result = estimate_total_resistance(prepared, rtol, seed)
    if not result.converged:
        warn(
            f"After {result.solves:,} solves the Kirchhoff index is known to lie between "
            f"{result.low:.6g} and {result.high:.6g}, which is wider than rtol={rtol:g}."
        )
    return result.value
