"""Distances that count or weigh the edges that differ."""

from collections.abc import Sequence

import numpy as np

from rpbench.batch.norms import Keyed
from rpbench.batch.norms.overlaps import Overlaps
from rpbench.contract import Cost, Direction
from rpbench.foundation.arrays import Array, norm
from rpbench.foundation.costs import Work
from rpbench.graph import Graph, entry_rows
from rpbench.metrics.registry import register


def _doubled_edges(graph: Graph) -> Keyed:
    keys, weights = Keyed.of_edges(graph)
    return Keyed(keys, weights if graph.directed else 2 * weights)


@register(
    title="Edit distance",
    ignores_isolated=True,
    norm=1,
    features=_doubled_edges,
    direction=Direction(),
    cost=Cost.of_edges(Work()),
)
def edit(a: Graph, b: Graph) -> float:
    """The total weight that must be added or removed to turn one graph into the other.

    This is Σ |A₁ − A₂| over ordered pairs, so one edge that changes by w counts 2w. All edges count
    alike, be they bridges or well bypassed. It takes any graph, and has no options.

    Notes
    -----
    Vertices are matched by label: there is no search for the best matching.

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing.

    Cost: linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "edit"), 4)
    2.0

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018. arXiv:1605.01091.
    """
    return norm((a.adjacency - b.adjacency).data, 1)


def _entries(graph: Graph) -> Keyed:
    adjacency = graph.adjacency
    keys = entry_rows(adjacency).astype(np.int64) * len(graph) + adjacency.indices
    return Keyed(keys, adjacency.data)


@register(
    title="Frobenius",
    ignores_isolated=True,
    norm=2,
    features=_entries,
    direction=Direction(),
    cost=Cost.of_edges(Work()),
)
def frobenius(a: Graph, b: Graph) -> float:
    """The Euclidean distance between the adjacency matrices.

    This is √Σ (A₁ − A₂)² over ordered pairs. Beside `edit`, it dwells on the few edges whose
    weights changed most. It takes any graph, and has no options.

    Notes
    -----
    netrd's distance of this name ignores weights; ``weight=None`` does the same here.

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing.

    Cost: linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "frobenius"), 4)
    1.4142

    References
    ----------
    S. McCabe et al., "netrd: a library for network reconstruction and graph distances", Journal of
    Open Source Software 6, 2021.
    """
    return norm((a.adjacency - b.adjacency).data, 2)


def hamming_of(overlaps: Overlaps) -> Array:
    n = overlaps.vertices_in_either
    return 2 * overlaps.edges_in_one / np.maximum(n * (n - 1), 1)


def _all_hamming(first: Sequence[Graph], second: Sequence[Graph]) -> Array:
    return hamming_of(Overlaps.of_all(first, second))


@register(
    title="Hamming",
    own_vertices=True,
    all_pairs=_all_hamming,
    direction=Direction(),
    cost=Cost.of_edges(Work()),
)
def hamming(a: Graph, b: Graph) -> float:
    """The share of all pairs of vertices that are an edge in one graph only, from 0 to 1.

    This is |E₁ △ E₂| / (n(n − 1)/2). It ignores weights, takes any graph, and has no options.

    Notes
    -----
    Sizes: n counts the vertices of the two graphs together, isolated ones too.

    Cost: linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "hamming"), 4)
    0.1667

    References
    ----------
    R. W. Hamming, "Error detecting and error correcting codes", Bell System Technical Journal 29,
    1950.
    """
    return float(hamming_of(Overlaps.of_pair(a, b)))


def _jaccard_of(overlaps: Overlaps) -> Array:
    return 2 * overlaps.edges_in_one / np.maximum(overlaps.edges + overlaps.edges_in_one, 1)


def _all_jaccard(first: Sequence[Graph], second: Sequence[Graph]) -> Array:
    return _jaccard_of(Overlaps.of_all(first, second))


@register(
    title="Jaccard",
    own_vertices=True,
    all_pairs=_all_jaccard,
    direction=Direction(),
    cost=Cost.of_edges(Work()),
)
def jaccard(a: Graph, b: Graph) -> float:
    """The share of all edges that lie in one graph only, from 0 to 1.

    This is |E₁ △ E₂| / |E₁ ∪ E₂|, or 0 if there are no edges. It ignores weights, takes any graph,
    and has no options.

    Notes
    -----
    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing.

    Cost: linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "jaccard"), 4)
    0.25

    References
    ----------
    P. Jaccard, "The distribution of the flora in the alpine zone", New Phytologist 11, 1912.
    """
    return float(_jaccard_of(Overlaps.of_pair(a, b)))


def _overlap_of(overlaps: Overlaps) -> Array:
    differing = overlaps.vertices_in_one + overlaps.edges_in_one
    return differing / np.maximum(overlaps.vertices + overlaps.edges, 1)


def _all_overlaps(first: Sequence[Graph], second: Sequence[Graph]) -> Array:
    return _overlap_of(Overlaps.of_all(first, second))


@register(
    title="Vertex and edge overlap",
    own_vertices=True,
    all_pairs=_all_overlaps,
    direction=Direction(),
    cost=Cost.of_edges(Work()),
)
def vertex_edge_overlap(a: Graph, b: Graph) -> float:
    """The share of vertices and edges that the other graph lacks, from 0 to 1.

    This is 1 − 2 (|V₁ ∩ V₂| + |E₁ ∩ E₂|) / (|V₁| + |V₂| + |E₁| + |E₂|). It ignores weights, takes
    any graph, and has no options.

    Notes
    -----
    Sizes: each graph has its own vertices. So an isolated vertex differs from an absent one.

    Cost: linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "vertex_edge_overlap"), 4)
    0.0667

    References
    ----------
    P. Papadimitriou, A. Dasdan and H. Garcia-Molina, "Web graph similarity for anomaly detection",
    Journal of Internet Services and Applications 1, 2010.
    """
    return float(_overlap_of(Overlaps.of_pair(a, b)))
