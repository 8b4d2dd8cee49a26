"""Distances between counts of local patterns: pairs of degrees, onion layers and subtrees."""

from typing import Any

import numpy as np

from rpbench.batch.norms import Keyed, feature_distance
from rpbench.batch.norms.keyed_divergence import (
    all_keyed_jensen_shannon,
    keyed_jensen_shannon,
    shares_of,
)
from rpbench.contract import Cost
from rpbench.foundation.arrays import Array, Sparse, norm
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import check_choice, check_count
from rpbench.graph import Graph, attribute_values, edges
from rpbench.graph.attributes import category
from rpbench.graph.hashing import hashes_of, scramble
from rpbench.metrics.registry import register

_ONION_MODELS = ("lccm", "lccm_node", "ccm", "cm")


def _combined(*columns: Array) -> Array:
    """One 64-bit key for each row of integers."""
    keys = np.zeros(len(columns[0]), dtype=np.uint64)
    for column in columns:
        keys = scramble(keys ^ column.astype(np.uint64))
    return keys


def _edge_shares(graph: Graph, kinds: Array) -> Keyed:
    """The share of the edges that join each two kinds of vertex."""
    u, v, _ = edges(graph.adjacency)
    return shares_of(_combined(np.minimum(kinds[u], kinds[v]), np.maximum(kinds[u], kinds[v])))


def joint_degrees(graph: Graph) -> Keyed:
    return _edge_shares(graph, np.diff(graph.adjacency.indptr))


@register(
    joint_degrees,
    title="dK-series",
    labelled=False,
    all_pairs=all_keyed_jensen_shannon,
    cost=Cost(Work(calls=1, sparse_passes=3), Work(calls=2), among_many=Work(calls=0.1)),
)
def dk_series(a: Keyed, b: Keyed) -> float:
    """The Jensen–Shannon divergence between the joint degree distributions, from 0 to 1.

    P(j, k) is the share of the edges that join a vertex of degree j to one of degree k. This is
    the divergence in bits between the two graphs' P. It shows whether hubs link to hubs. It ignores
    labels and weights, takes any graph, and has no options.

    Notes
    -----
    P is the second term of the dK-series. `degree_divergence` compares the first.

    Sizes: only shares count, and isolated vertices do not. A graph without edges is at 1 from any
    graph with one.

    Cost: O(m log m) time for m edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "dk_series"), 4)
    0.4591

    References
    ----------
    C. Orsini et al., "Quantifying randomness in real networks", Nature Communications 6, 2015.
    """
    return keyed_jensen_shannon(a, b)


def onion_layers(adjacency: Sparse) -> tuple[Array, Array]:
    """Each vertex's core number, and the round within its core in which it is peeled off."""
    n = adjacency.shape[0]
    degree = np.diff(adjacency.indptr).astype(np.int64)
    cores = np.zeros(n, dtype=np.int64)
    layers = np.zeros(n, dtype=np.int64)  # 0 until it is peeled off
    while len(left := np.flatnonzero(layers == 0)):
        core = degree[left].min()
        outermost = left[degree[left] == core]
        layer = 1
        while len(outermost):
            cores[outermost] = core
            layers[outermost] = layer
            touched, losses = np.unique(_neighbours(adjacency, outermost), return_counts=True)
            degree[touched] -= losses
            outermost = touched[(degree[touched] <= core) & (layers[touched] == 0)]
            layer += 1
    return cores, layers


def _neighbours(adjacency: Sparse, vertices: Array) -> Array:
    """The neighbours of each vertex, one list after the other."""
    starts = adjacency.indptr[vertices]
    counts = adjacency.indptr[vertices + 1] - starts
    offsets = np.repeat(starts - (np.cumsum(counts) - counts), counts)
    return adjacency.indices[offsets + np.arange(len(offsets))]


def onion_shares(graph: Graph, *, model: str = "lccm") -> Keyed:
    check_choice("model", model, _ONION_MODELS)
    traits = [np.diff(graph.adjacency.indptr)]
    if model.startswith("lccm"):
        traits += onion_layers(graph.adjacency)
    kinds = _combined(*traits)
    return shares_of(kinds) if model in ("cm", "lccm_node") else _edge_shares(graph, kinds)


@register(
    onion_shares,
    title="Onion divergence",
    labelled=False,
    all_pairs=all_keyed_jensen_shannon,
    cost=Cost(
        Work(calls=8, sparse_passes=10),
        Work(calls=2, sparse_passes=1),
        among_many=Work(calls=0.02, sparse_passes=0.5),
    ),
)
def onion_divergence(a: Keyed, b: Keyed) -> float:
    """The Jensen–Shannon divergence between the graphs' onion decompositions, from 0 to 1.

    Remove the vertices of least degree, round after round. That gives each vertex a core number,
    and a layer: the round within its core. With its degree, these are its kind. This is the
    divergence in bits between the shares of the edges that join each two kinds. It ignores labels
    and weights, and takes any graph.

    Parameters
    ----------
    model : {"lccm", "lccm_node", "ccm", "cm"}, default "lccm"
        What is counted: edges by the kinds of their ends, vertices by their kind, edges by the
        degrees of their ends, or vertices by their degree.

    Notes
    -----
    The kinds are many, so two large graphs share few, and the default is then near 1.

    Sizes: only shares count. Isolated vertices count where vertices are counted.

    Cost: O(m log m) time for m edges, and O(n) for each core number.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> path, cycle = nx.path_graph(4), nx.cycle_graph(4)
    >>> round(rp.distance(path, cycle, "onion_divergence"), 4)
    1.0
    >>> round(rp.distance(path, cycle, "onion_divergence", model="cm"), 4)
    0.3113

    References
    ----------
    L. Hébert-Dufresne, J. A. Grochow and A. Allard, "Multi-scale structure and topological anomaly
    detection via a new network statistic: the onion decomposition", Scientific Reports 6, 2016.
    """
    return keyed_jensen_shannon(a, b)


def _first_colours(graph: Graph, attribute: Any) -> Array:
    if attribute is None:
        return np.ones(len(graph), dtype=np.uint64)
    several = isinstance(attribute, list | tuple)
    columns = [attribute_values(graph, name) for name in (attribute if several else [attribute])]
    kinds = [repr(tuple(map(category, row))) for row in zip(*columns, strict=True)]
    distinct = list(dict.fromkeys(kinds))
    colour_of = dict(zip(distinct, hashes_of(distinct, 0).tolist(), strict=True))
    return np.fromiter(map(colour_of.__getitem__, kinds), np.uint64, len(kinds))


def subtree_counts(
    graph: Graph, *, rounds: int = 3, normalize: bool = False, attribute: Any = None
) -> Keyed:
    """How many vertices have each colour, over all rounds. A colour is a 64-bit hash."""
    adjacency = graph.adjacency
    colours = [_first_colours(graph, attribute)]
    for _ in range(check_count("rounds", rounds, 0)):
        # A sum of hashes, which wraps around, does not depend on the neighbours' order.
        running = np.zeros(adjacency.nnz + 1, dtype=np.uint64)
        np.cumsum(scramble(~colours[-1])[adjacency.indices], out=running[1:])
        colours.append(_combined(colours[-1], np.diff(running[adjacency.indptr])))
    keys, counts = np.unique(np.concatenate(colours).view(np.int64), return_counts=True)
    values = counts.astype(np.float64)
    return Keyed(keys, values / norm(values, 2) if normalize and len(keys) else values)


@register(
    subtree_counts,
    title="Weisfeiler–Lehman",
    attributes="categories",
    labelled=False,
    norm=2,
    cost=Cost.of_edges(Work(calls=3, sparse_passes=4)),
)
def weisfeiler_lehman(a: Keyed, b: Keyed) -> float:
    """The distance of the Weisfeiler–Lehman subtree kernel.

    All vertices start with one colour, or with that of their `attribute`. In each round a vertex
    gets a new colour that stands for its own and its neighbours' colours. With φ the number of
    vertices of each colour in each round, the start included, this is ‖φ₁ − φ₂‖₂. It ignores labels
    and weights, and takes any graph.

    Parameters
    ----------
    rounds : int, default 3
        How often the colours are refined, which is how many hops a vertex sees.
    normalize : bool, default False
        Scale each φ to length 1 first, so that the graphs' sizes matter less.
    attribute : str or list, optional
        The vertex attribute, or several, that gives the first colours, such as an atom's element.
        The vertices that lack it share one colour.

    Notes
    -----
    Regular graphs of one size and degree are at distance 0.

    Sizes: each graph has its own vertices, isolated ones too, and the counts grow with them.

    Cost: O(m + n log n) time per round, for m edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "weisfeiler_lehman") ** 2, 4)
    56.0

    References
    ----------
    N. Shervashidze, P. Schweitzer, E. J. van Leeuwen, K. Mehlhorn and K. M. Borgwardt,
    "Weisfeiler-Lehman graph kernels", Journal of Machine Learning Research 12, 2011.
    """
    return feature_distance(a, b, 2)
