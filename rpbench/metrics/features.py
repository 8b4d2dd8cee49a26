"""Distances between summaries of the vertices' neighbourhoods."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from rpbench.batch.norms.divergence import all_jensen_shannon, jensen_shannon
from rpbench.contract import Cost, Direction
from rpbench.foundation.arrays import Array, Sparse, reciprocal, row_dots
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import check_count
from rpbench.graph import Graph, degrees, edges_at, entry_rows, unweighted
from rpbench.graph.hashing import label_hashes, scramble
from rpbench.graph.stacks import is_filled
from rpbench.metrics.registry import register

#: Up to this size dense products are quicker than sparse ones.
_DENSE = 200
_DAMPING = 0.85  # of PageRank
# The vote of each byte value on its eight bits.
_BYTE_VOTES = 2.0 * np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1) - 1


def degree_distribution(graph: Graph) -> Array:
    """The share of the vertices that have 0, 1, 2, ... edges."""
    return np.bincount(edges_at(graph), minlength=1) / max(len(graph), 1)


@register(
    degree_distribution,
    title="Degree divergence",
    direction=Direction(),
    labelled=False,
    all_pairs=all_jensen_shannon,
    cost=Cost.of_vectors(Work(calls=0.1, sparse_passes=0.05)),
)
def degree_divergence(a: Array, b: Array) -> float:
    """The Jensen–Shannon divergence between the degree distributions, from 0 to 1.

    With P and Q the shares of vertices of each degree, and M their mean, this is
    (KL(P‖M) + KL(Q‖M)) / 2 in bits. Its root obeys the triangle inequality. It ignores labels and
    weights, takes any graph, and has no options.

    Notes
    -----
    netrd leaves out the degree n − 1, and so differs where a vertex is joined to all others.

    Direction: a degree counts the arcs from and to a vertex, as in netrd. It sees no reversal.

    Sizes: each graph has its own vertices, isolated ones too, and only their shares count.

    Cost: linear in the vertices.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "degree_divergence"), 4)
    0.3113

    References
    ----------
    S. McCabe et al., "netrd: a library for network reconstruction and graph distances", Journal of
    Open Source Software 6, 2021.
    """
    return jensen_shannon(a, b)


def _two_steps(adjacency: Sparse, degree: Array, walks: Array) -> tuple[Array, Array]:
    """For each vertex, its triangles, and the vertices that a walk of one or two steps reaches."""
    n = len(degree)
    if n <= _DENSE or is_filled(adjacency):
        dense = adjacency.toarray()
        squared = dense @ dense
        return row_dots(squared, dense) / 2, np.count_nonzero(squared + dense, axis=1)
    closed = adjacency + sp.eye_array(n, format="csr")
    triangles = np.empty(n)
    reached = np.empty(n)
    # The walks are counted for some rows at a time: near a hub there are very many.
    for rows in np.split(np.arange(n), np.flatnonzero(np.diff(np.cumsum(walks) // 5e6)) + 1):
        counts = adjacency[rows] @ closed
        triangles[rows] = (counts.multiply(adjacency[rows]).sum(axis=1) - degree[rows]) / 2
        reached[rows] = np.diff(counts.indptr)
    return triangles, reached


def _egonet_features(graph: Graph) -> Array:
    """A row for each of NetSimile's seven features, and a column for each vertex."""
    adjacency = unweighted(graph).adjacency
    degree = adjacency @ np.ones(len(graph))
    walks = adjacency @ degree
    triangles, reached = _two_steps(adjacency, degree, walks)
    clustering = 2 * triangles * reciprocal(degree * (degree - 1))
    inside = degree + triangles
    return np.array([
        degree,
        clustering,
        walks * reciprocal(degree),
        adjacency @ clustering * reciprocal(degree),
        inside,
        walks + degree - 2 * inside,
        np.maximum(reached - degree - 1, 0),
    ])  # fmt: skip


def egonet_moments(graph: Graph) -> Array:
    """Mean, median, deviation, skewness and excess kurtosis of seven features of the vertices."""
    if not len(graph):
        return np.zeros(35)
    features = _egonet_features(graph)
    mean = features.mean(axis=1)
    spread = features.std(axis=1)
    spread[spread <= 1e-12 * mean] = 0.0
    scores = (features - mean[:, None]) * reciprocal(spread)[:, None]
    squares = scores * scores
    skewness = row_dots(squares, scores) / len(graph)
    kurtosis = np.where(spread > 0, row_dots(squares, squares) / len(graph) - 3, 0.0)
    shape = np.append(skewness, kurtosis)
    shape[np.abs(shape) < 1e-9] = 0.0  # Canberra would count rounding as a whole difference
    return np.concatenate([mean, np.median(features, axis=1), spread, shape])


def _all_canberra(first: Sequence[Array], second: Sequence[Array]) -> Array:
    from scipy.spatial.distance import cdist, pdist, squareform  # slow to import

    if first is second:
        return squareform(pdist(first, "canberra"))
    return cdist(first, second, "canberra")


@register(
    egonet_moments,
    title="NetSimile",
    labelled=False,
    all_pairs=_all_canberra,
    cost=Cost.of_vectors(Work(calls=3, sparse_passes=25)),
)
def netsimile(a: Array, b: Array) -> float:
    """The distance between statistics of the vertices' neighbourhoods, from 0 to 35.

    A vertex's egonet is it and its neighbours. Each vertex has seven features: its degree and its
    clustering; its neighbours' mean degree and mean clustering; and the edges within its egonet,
    the edges that leave it, and the vertices next to it. A graph has the mean, median, deviation,
    skewness and kurtosis of each. This is the Canberra distance Σ |x − y| / (|x| + |y|) between
    those 35 numbers. It ignores labels and weights, takes any graph, and has no options.

    Notes
    -----
    A feature that is constant has skewness and kurtosis 0 here; in netrd they are undefined.

    Sizes: each graph has its own vertices, and only the statistics are compared. Isolated vertices
    have all features 0, and count.

    Cost: the sum of the squared degrees.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "netsimile"), 4)
    7.3714

    References
    ----------
    M. Berlingerio, D. Koutra, T. Eliassi-Rad and C. Faloutsos, "NetSimile: a scalable approach to
    size-independent network similarity", arXiv:1209.2684.
    """
    return float(np.abs(a - b) @ reciprocal(np.abs(a) + np.abs(b)))


def _pagerank(adjacency: Sparse, inverse_degrees: Array) -> Array:
    """A vertex without edges passes its rank to all, just as a jump does."""
    n = len(inverse_degrees)
    if n <= _DENSE or is_filled(adjacency):
        steps = _DAMPING * adjacency.toarray() * inverse_degrees
        rank = np.linalg.solve(np.eye(n) - steps, np.ones(n))
        return rank / rank.sum()
    rank = np.full(n, 1 / n)
    for _ in range(200):  # 0.85²⁰⁰ is rounding
        rank = _DAMPING * (adjacency @ (rank * inverse_degrees))
        rank += (1 - rank.sum()) / n
    return rank


def simhash(graph: Graph, *, bits: int = 1024, seed: int = 0) -> Array:
    """Vertices weigh their PageRank, and each passes that on to its edges by weight."""
    check_count("bits", bits)
    adjacency = graph.adjacency
    inverse_degrees = reciprocal(degrees(graph))
    rank = _pagerank(adjacency, inverse_degrees)
    vertices = label_hashes(graph, seed)
    rows = entry_rows(adjacency)
    tokens = np.append(vertices, scramble(vertices[rows]) ^ vertices[adjacency.indices])
    weights = np.append(rank, (rank * inverse_degrees)[rows] * adjacency.data)
    weight_by_byte: list[Array] = []
    while 8 * len(weight_by_byte) < bits:
        tokens = scramble(tokens)
        octets = tokens.astype("<u8").view(np.uint8).reshape(-1, 8)
        weight_by_byte += [np.bincount(octet, weights, 256) for octet in octets.T]
    votes = np.array(weight_by_byte) @ _BYTE_VOTES
    return votes.ravel()[:bits] > 1e-12


def _all_differing_bits(first: Sequence[Array], second: Sequence[Array]) -> Array:
    rows = 2.0 * np.array(first) - 1
    columns = rows if first is second else 2.0 * np.array(second) - 1
    bits = rows.shape[1]
    return (bits - rows @ columns.T) / (2 * bits)


@register(
    simhash,
    title="SimHash signature",
    own_vertices=True,
    all_pairs=_all_differing_bits,
    cost=Cost.of_vectors(Work(calls=8, sparse_passes=80)),
)
def signature(a: Array, b: Array) -> float:
    """The share of bits in which the graphs' SimHash signatures differ: near 0.5 if unrelated.

    Each vertex and each edge votes on every bit, for or against by a hash of its labels. A vertex's
    vote weighs its PageRank, which its edges share by their weights. The signature holds the
    outcomes. It takes any graph.

    Parameters
    ----------
    bits : int, default 1024
        The length of a signature. The distance is noisy by about 0.5 / √bits, and a small change
        may flip no bit.
    seed : int, default 0
        It decides the hashes.

    Notes
    -----
    Sizes: each graph has its own vertices. So an isolated vertex differs from an absent one.

    Cost: the edges times the bits for each graph, and just the bits for each pair.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "signature"), 4)
    0.1123

    References
    ----------
    P. Papadimitriou, A. Dasdan and H. Garcia-Molina, "Web graph similarity for anomaly detection",
    Journal of Internet Services and Applications 1, 2010.
    """
    return float(np.mean(a != b))
