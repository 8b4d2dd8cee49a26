"""The edges whose addition lowers the Kirchhoff index the most."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, check_choice, check_count, check_number, notice
from rpbench.foundation.progress import progress
from rpbench.graph import Graph, edge_count, plain_label
from rpbench.io.arguments import as_graph
from rpbench.robustness import edge_search as searches
from rpbench.robustness.components import Components, largest_only
from rpbench.robustness.greedy import Greedy, Settings
from rpbench.robustness.shortlist import Shortlist

#: Up to this size the best of all pairs is found sooner than a shortlist.
EXHAUSTIVE_UP_TO = 600


def _by_size(problem: searches.Problem) -> searches.Search:
    small = problem.inverse.n <= EXHAUSTIVE_UP_TO
    return searches.Exhaustive(problem) if small else Shortlist(problem)


METHODS: dict[str, Callable[[searches.Problem], searches.Search]] = {
    "auto": _by_size,
    "shortlist": Shortlist,
    "exhaustive": searches.Exhaustive,
    "low_rank_lower": partial(searches.LowRank, bound="lower"),
    "low_rank_upper": partial(searches.LowRank, bound="upper"),
    "low_rank_average": partial(searches.LowRank, bound="average"),
    "greedy": partial(searches.LowRank, bound="average", search=searches.alternate),
    "largest_resistance": searches.LargestResistance,
    "random": searches.Random,
}


def best_edges(
    g: Any,
    k: int = 1,
    method: str = "auto",
    *,
    edge_weight: float = 1.0,
    allowed: Iterable[Any] | None = None,
    allow_existing: bool = False,
    p: int = 10,
    seed: int | None = 0,
    largest_component: bool = False,
    weight: str | None = "weight",
    connect: bool = False,
) -> pd.DataFrame:
    """Choose k edges to add, one after another, each to lower the Kirchhoff index the most.

    The Kirchhoff index is the sum of the effective resistances over ordered pairs, and is lower in
    a more robust network. An edge of weight w with incidence vector b, in a component of n
    vertices, lowers it by 2n·w·‖L⁺b‖² / (1 + w·bᵀL⁺b) [1]_.

    Parameters
    ----------
    g : graph
        A `Graph`, a networkx graph, an adjacency matrix, an edge table or a path. If it is
        disconnected, the index sums over the pairs that are connected, and each edge goes into the
        component where it gains most, with a notice.
    k : int, default 1
        The number of edges.
    method : str, default "auto"
        How the next edge is found. "exhaustive" scores every pair. "shortlist" scores the pairs
        that a low-rank model favours. "auto" is the first up to 600 vertices, and then the second.
        "low_rank_lower", "low_rank_upper", "low_rank_average" and "greedy" are the paper's
        searches on spectral bounds. "largest_resistance" and "random" are baselines.
    edge_weight : float, default 1
        The weight of each new edge.
    allowed : iterable of pairs, or table, optional
        The pairs of labels to choose from. By default, all.
    allow_existing : bool, default False
        Whether a pair that has an edge may be chosen, which adds to its weight.
    p : int, default 10
        The low-rank methods and "greedy" use the eigenpairs 2 to p.
    seed : int or None, default 0
        Fixes the random choices of a search.
    largest_component : bool, default False
        Work on the largest component alone.
    connect : bool, default False
        Spend the first edges on joining the components, largest first, at their most central
        vertices. Otherwise they are joined only once no pair within one is left.
    weight : str or None, default "weight"
        The edge attribute or column that holds the conductances. None ignores weights.

    Returns
    -------
    pandas.DataFrame
        A row per edge, in order: ``source``, ``target``, the ``kirchhoff`` index after that edge,
        its ``gain``, and whether the index is ``estimated``, as it is for graphs too large to
        factorize. Gains never are. An edge that joins two components has an infinite gain.

    Raises
    ------
    InputError
        For bad weights, a directed graph, an allowed pair that names no vertex, fewer than k pairs
        to choose from, or an exhaustive search that does not fit in memory.

    See Also
    --------
    critical_edges : the edges to keep.

    Notes
    -----
    "exhaustive" takes time n³ and memory n². "shortlist" takes a few hundred Laplacian solves, and
    up to a hundred more per edge. The best edges one by one need not be the best set of k.

    Examples
    --------
    >>> import networkx as nx
    >>> best_edges(nx.path_graph(4)).round(6).values.tolist()
    [[0, 3, 10.0, 10.0, False]]
    >>> two_paths = nx.Graph(["ab", "bc", "xy", "yz"])
    >>> best_edges(two_paths, connect=True)[["source", "target", "gain"]].values.tolist()
    [['b', 'y', inf]]

    References
    ----------
    .. [1] N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the
       analysis of dynamic networks", arXiv:1605.01091.
    """
    check_choice("method", method, METHODS)
    check_count("k", k, 0)
    check_count("p", p, 2)
    check_number("edge_weight", edge_weight, strict=True)
    if not isinstance(weight, str | None):
        raise InputError("weight names an edge attribute. The new edges' weight is edge_weight=.")
    whole = as_graph(g, weight)
    graph = largest_only(whole) if largest_component else whole
    pairs = None if allowed is None else _positions(allowed, graph, whole)
    _require_room(graph, pairs, allow_existing, k)
    rng = np.random.default_rng(None if seed is None else check_count("seed", seed, 0))
    settings = Settings(METHODS[method], edge_weight, pairs, allow_existing, p, rng)
    rows = _add_edges(graph, k, settings, connect) if k else []
    table = pd.DataFrame(rows, columns=["source", "target", "kirchhoff", "gain", "estimated"])
    if k and len(components := Components(graph)) > 1:
        _explain_components(components, k, int((table["gain"] == np.inf).sum()), connect)
    return table


def _add_edges(graph: Graph, k: int, settings: Settings, connect: bool) -> list[tuple[Any, ...]]:
    rows = []
    with progress("Choosing edges", k) as advance:
        greedy = Greedy(graph, settings)
        for _ in range(k):
            if connect:
                edge = greedy.join() or greedy.add_within()
            else:
                edge = greedy.add_within() or greedy.join()
            assert edge is not None, "there was room for k edges"
            ends = (graph.labels[edge.u], graph.labels[edge.v])
            rows.append((*ends, greedy.kirchhoff, edge.gain, greedy.estimated))
            advance()
    return rows


def _explain_components(components: Components, k: int, joins: int, connect: bool) -> None:
    if not joins:
        done = "Each edge goes into the component where it gains most, and none joins two."
    elif connect:
        done = f"Components are joined first, by {joins} of the {k} edges."
    else:
        done = f"Components are joined where none had a pair left, by {joins} of the {k} edges."
    ways = "largest_component=True (--largest-component) keeps to the largest"
    if not connect:
        ways += "; connect=True (--connect) joins them first"
    notice(f"{components.summary()} {done} The index sums over the connected pairs. {ways}.")


def _positions(allowed: Any, graph: Graph, whole: Graph) -> tuple[Array, Array]:
    """The allowed pairs that lie in the graph, each once."""
    if isinstance(allowed, pd.DataFrame):
        named = {"source", "target"} <= set(allowed.columns)
        columns = allowed[["source", "target"]] if named else allowed.iloc[:, :2]
        allowed = columns.itertuples(index=False)
    place = dict.fromkeys(whole.labels, -1) | {label: i for i, label in enumerate(graph.labels)}
    place = {plain_label(label): i for label, i in place.items()} | place
    pairs = set()
    for pair in allowed:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"allowed must hold pairs of labels, not {pair!r}.")
        ends = [place.get(label, place.get(plain_label(label))) for label in pair]
        if None in ends:
            raise InputError(
                f"The allowed pair {tuple(pair)!r} names a vertex that the graph lacks."
            )
        if -1 not in ends and ends[0] != ends[1]:
            pairs.add(tuple(sorted(ends)))  # type: ignore[type-var]
    u, v = np.array(sorted(pairs), dtype=np.int64).reshape(-1, 2).T
    return u, v


def _require_room(graph: Graph, pairs: tuple[Array, Array] | None, existing: bool, k: int) -> None:
    if pairs is None:
        total = len(graph) * (len(graph) - 1) // 2
        taken = edge_count(graph)
    else:
        total = len(pairs[0])
        taken = int(np.count_nonzero(graph.adjacency[pairs])) if total else 0
    if k > total - taken and not (existing and total):
        kind = "pairs" if pairs is None else "allowed pairs"
        raise InputError(
            f"Cannot add {k} edges: only {total - taken} {kind} have none. Lower k, or pass "
            "allow_existing=True (--allow-existing)."
        )
