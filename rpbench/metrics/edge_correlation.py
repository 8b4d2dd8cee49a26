"""The distance that follows from Pearson's correlation between two graphs' weights."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rpbench.batch.norms import Keyed
from rpbench.batch.norms.keyed import inner_products, numbered
from rpbench.batch.norms.overlaps import PlacedEdges
from rpbench.contract import Cost, Direction
from rpbench.foundation.arrays import Array, norm
from rpbench.foundation.costs import Work
from rpbench.graph import Graph, align
from rpbench.metrics.registry import register

_CONSTANT = 1e-12  # weights that vary by less than this share of the largest are all equal
_CANCELLED = 1e-5  # a result below this share of the terms that cancelled in it has lost 5 digits


def _pairs_among(n: Any, directed: bool) -> Any:
    return n * (n - 1) / (1 if directed else 2)


def _scaled(edges: Keyed) -> Keyed:
    """With a largest weight of 1, no square overflows."""
    return Keyed(edges.keys, edges.values / edges.values.max(initial=0.0))


def _standardized(weights: Array, others: float) -> Array:
    """These weights and so many other zeros, centred and at norm 1.

    A last entry stands for all the other zeros, and has their norm.
    """
    mean = weights.sum() / max(len(weights) + others, 1)
    centred = np.append(weights - mean, -mean * others**0.5)
    if np.abs(centred).max() <= _CONSTANT:
        return np.zeros_like(centred)
    return centred / norm(centred, 2)


def _all_edge_correlations(first: Sequence[Graph], second: Sequence[Graph]) -> Array:
    """From sums over the edges alone. A pair in which they cancel is left as NaN."""
    rows, columns = len(first), len(second)
    placed = PlacedEdges.of(first, second)
    if placed is None:
        return np.full((rows, columns), np.nan)
    edges = list(map(_scaled, placed.edges))
    pairs = _pairs_among((placed.vertices + placed.vertices_in_one) / 2, first[0].directed)
    moments = np.array([(each.values.sum(), norm(each.values, 2) ** 2) for each in edges]).T
    sum_x, squares_x = moments[:, :rows, None]
    sum_y, squares_y = moments[:, None, -columns:]
    with np.errstate(all="ignore"):
        # r = (Σxy − ΣxΣy / N) / √((Σx² − (Σx)² / N) (Σy² − (Σy)² / N)), over N pairs of vertices.
        spread_x = squares_x - sum_x**2 / pairs
        spread_y = squares_y - sum_y**2 / pairs
        covariance = inner_products(edges, rows, columns) - sum_x * sum_y / pairs
        squared = 2 - 2 * covariance / np.sqrt(spread_x * spread_y)
        varies_x = spread_x > _CANCELLED * squares_x
        varies_y = spread_y > _CANCELLED * squares_y
        cancelled = squares_x / spread_x + squares_y / spread_y
        is_sound = varies_x & varies_y & (squared > _CANCELLED * cancelled)
    squared[~is_sound] = np.nan
    squared[(sum_x == 0) & varies_y | varies_x & (sum_y == 0)] = 1.0
    squared[(sum_x == 0) & (sum_y == 0)] = 0.0
    return np.sqrt(squared)


@register(
    title="Edge correlation",
    own_vertices=True,
    all_pairs=_all_edge_correlations,
    direction=Direction(),
    cost=Cost(Work(), Work(calls=1, sparse_passes=2), Work(calls=0.001, sparse_passes=0.02)),
)
def edge_correlation(a: Graph, b: Graph) -> float:
    """√(2 − 2r), for Pearson's correlation r between the graphs' weights: from 0 to 2.

    List each graph's weights on all pairs of vertices, with 0 where there is no edge. Centre each
    list and scale it to norm 1. This is the Euclidean distance between the two, which orders pairs
    of graphs as 1 − r does. It is the usual way to compare brain networks. It takes any graph, and
    has no options.

    Notes
    -----
    Multiplying all of a graph's weights by one number changes nothing.

    If all pairs have one weight, as in a graph without edges, r is undefined and the centred list
    is 0. Such a graph is at distance 0 from another of its kind, and at 1 from any other.

    Direction: the lists run over the ordered pairs.

    Sizes: the pairs are those among the vertices of the two graphs together, isolated ones too.

    Cost: linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "edge_correlation"), 4)
    0.7654

    References
    ----------
    E. S. Finn et al., "Functional connectome fingerprinting: identifying individuals using patterns
    of brain connectivity", Nature Neuroscience 18, 2015.
    """
    a, b = align(a, b, expect_shared=False)
    x, y = _scaled(Keyed.of_edges(a)), _scaled(Keyed.of_edges(b))
    places, in_either = numbered(np.append(x.keys, y.keys))
    in_neither = _pairs_among(len(a), a.directed) - in_either
    first = _standardized(np.bincount(places[: len(x.keys)], x.values, in_either), in_neither)
    second = _standardized(np.bincount(places[len(x.keys) :], y.values, in_either), in_neither)
    return norm(first - second, 2)
