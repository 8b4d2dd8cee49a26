"""The existing edges whose loss raises the Kirchhoff index the most."""

from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array, row_dots
from rpbench.foundation.errors import check_count, notice
from rpbench.foundation.progress import progress
from rpbench.graph import Graph, edges
from rpbench.linalg.costs import DENSE_FOR_ALL_PAIRS
from rpbench.models.perturbations import change_edge
from rpbench.resistances.exact.distance import exact_distance
from rpbench.resistances.network import Network
from rpbench.robustness.bridges import bridge_sides
from rpbench.robustness.components import Components, largest_only
from rpbench.robustness.inverse import Inverse, dense_inverse
from rpbench.robustness.parallel_edges import Multigraph, as_multigraph

_UNSCORED = -1.0  # marks an edge whose harm is not computed yet
_SCREEN_FROM = 2e8  # vertices times edges


def critical_edges(
    g: Any,
    k: int | None = None,
    *,
    largest_component: bool = False,
    weight: str | None = "weight",
) -> pd.DataFrame:
    """Rank the edges by the harm of losing each one alone.

    The harm is the rise of the Kirchhoff index, the sum of the effective resistances over the
    ordered pairs of the edge's component [1]_. For an edge of weight w with incidence vector b, in
    a component of n vertices, it is 2n·w·‖L⁺b‖² / (1 − w·bᵀL⁺b).

    Parameters
    ----------
    g : graph
        A `Graph`, a networkx graph, an adjacency matrix, an edge table or a path. If it is
        disconnected, the edges of all components are ranked together, with a notice.
    k : int, optional
        How many edges to return. By default, all.
    largest_component : bool, default False
        Rank only the edges of the largest component.
    weight : str or None, default "weight"
        The edge attribute or column that holds the conductances. None ignores weights.

    Returns
    -------
    pandas.DataFrame
        A row per joined pair, most harmful first: ``source``, ``target``, ``harm``, whether the
        edge is a ``bridge``, and the number of vertices that its loss would ``cut_off``. Bridges
        have infinite harm and come first, by ``cut_off``.

    Raises
    ------
    InputError
        For bad weights, a directed graph, or a k that is not a whole number.

    See Also
    --------
    best_edges : the edges to add.

    Notes
    -----
    A pair with parallel edges, in a multigraph or as repeated rows of an edge list, loses only the
    heaviest of them, and so is never a bridge. A `Graph` or a matrix has one edge per pair, and so
    has a log of events.

    Every harm is exact, and costs one Laplacian solve. If k is given and that would take long, the
    edges are first screened by random projections, with a notice.

    Examples
    --------
    >>> import networkx as nx
    >>> critical_edges(nx.barbell_graph(4, 0), 1).values.tolist()
    [[3, 4, inf, True, 4]]
    >>> critical_edges(nx.MultiGraph([(0, 1), (0, 1), (1, 2)])).round(6).values.tolist()
    [[1, 2, inf, True, 1], [0, 1, 2.0, False, 0]]

    References
    ----------
    .. [1] N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the
       analysis of dynamic networks", arXiv:1605.01091.
    """
    return rank_edges(as_multigraph(g, weight), k, largest_component)


def rank_edges(multigraph: Multigraph, k: int | None, largest_component: bool) -> pd.DataFrame:
    """`critical_edges` of a graph that has been read."""
    graph, heaviest = multigraph
    if largest_component:
        position = {label: i for i, label in enumerate(graph.labels)}
        graph = largest_only(graph)
        kept = np.array([position[label] for label in graph.labels], dtype=np.int64)
        heaviest = heaviest[kept][:, kept]
    u, v, weights = edges(graph.adjacency)
    k = len(u) if k is None else check_count("k", k, 0)
    components = Components(graph)
    if len(components) > 1:
        notice(
            f"{components.summary()} The edges of all are ranked, each by the harm to its own "
            "component. largest_component=True (--largest-component) keeps to the largest."
        )

    cut_off = bridge_sides(graph)
    if heaviest.nnz:
        notice(f"Pairs with parallel edges lose only their heaviest; there are {heaviest.nnz:,}.")
        one_of_several = heaviest[u, v]
        weights = np.where(one_of_several > 0, one_of_several, weights)
        cut_off[one_of_several > 0] = 0
    harm = np.full(len(u), np.inf)
    others = np.flatnonzero(cut_off == 0)
    wanted = k - (len(u) - len(others))
    harm[others] = _harms(components, u[others], v[others], weights[others], wanted)

    order = np.lexsort((-cut_off, -harm))[:k]
    return pd.DataFrame(
        {
            "source": [graph.labels[i] for i in u[order]],
            "target": [graph.labels[i] for i in v[order]],
            "harm": harm[order],
            "bridge": cut_off[order] > 0,
            "cut_off": cut_off[order],
        }
    )


def _harms(components: Components, u: Array, v: Array, losses: Array, wanted: int) -> Array:
    """The harm of each of these losses of weight, as far as the `wanted` largest need it."""
    harm = np.full(len(u), _UNSCORED)
    if wanted <= 0 or not len(u):
        return harm
    order = np.argsort(components.of[u], kind="stable")
    numbers, starts = np.unique(components.of[u[order]], return_index=True)
    with progress("Scoring edges", len(u)) as advance:
        for number, at in zip(numbers.tolist(), np.split(order, starts[1:]), strict=True):
            ends = (components.place[u[at]], components.place[v[at]])
            harm[at] = _harms_within(components.graph(number), *ends, losses[at], wanted)
            advance(len(at))
    return harm


def _harms_within(graph: Graph, u: Array, v: Array, losses: Array, wanted: int) -> Array:
    n = len(graph)
    chosen = np.arange(len(u))
    if n <= DENSE_FOR_ALL_PAIRS:
        inverse = dense_inverse(graph)
        resistance = _pair_forms(inverse, u, v)
        spread = _pair_forms(inverse @ inverse.T, u, v)
        cancelled = spread < 1e-9 * row_dots(inverse, inverse)[u]
    else:
        solves = Inverse(graph, np.random.default_rng(0))
        if n * len(u) > _SCREEN_FROM:
            chosen = _screened(solves, u, v, losses, 512 + 8 * wanted)
        resistance, spread = solves.moments(u[chosen], v[chosen])
        cancelled = np.zeros(len(chosen), dtype=bool)
    slack = 1 - losses[chosen] * resistance
    harm = np.full(len(u), _UNSCORED)
    harm[chosen] = 2 * n * losses[chosen] * np.maximum(spread, 0) / np.maximum(slack, 1e-300)
    nearly_bridges = chosen[(slack < 1e-7) | (cancelled & (slack < 1e-3))]
    for i in nearly_bridges:  # the formula has lost its digits
        without = change_edge(graph, u[i], v[i], -losses[i])
        harm[i] = exact_distance(Network(graph), Network(without), 1)
    return harm


def _pair_forms(matrix: Array, u: Array, v: Array) -> Array:
    """bᵀ·matrix·b for each pair's incidence vector b."""
    return matrix[u, u] + matrix[v, v] - 2 * matrix[u, v]


def _screened(inverse: Inverse, u: Array, v: Array, losses: Array, count: int) -> Array:
    """The `count` edges that random projections rank highest."""
    if len(u) <= count:
        return np.arange(len(u))
    notice(f"Of {len(u):,} edges, the {count:,} that a sketch ranks highest are scored.")
    resistance, spread = inverse.sketched_moments(u, v)
    # The sketch cannot tell a detour of 10 from one of 1,000, so doubt favours the edge.
    rough_harm = losses * spread / np.maximum(1 - 1.3 * losses * resistance, 0.02)
    return np.argsort(-rough_harm)[:count]
