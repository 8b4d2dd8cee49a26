"""The `Graph` type, and its simplest properties."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse
from rpbench.graph.checks import (
    checked_weights,
    entry_rows,
    labelled_matrix,
    square_matrix,
    symmetric,
)
from rpbench.graph.labels import Labels, checked_labels


class Graph:
    """An undirected graph whose weights are conductances.

    Parameters
    ----------
    adjacency : array_like, sparse matrix or pandas.DataFrame
        A square, symmetric matrix of finite weights, none negative. Zero is no edge, and the
        diagonal is dropped. The matrix is copied. A table's columns are matched to its rows by
        label.
    labels : iterable, optional
        One distinct label per row. The default is a table's own labels, and else 0..n−1.

    Attributes
    ----------
    labels : tuple
        The vertices, in the order of the rows.
    adjacency : scipy.sparse.csr_array
        The weights. Treat it as read-only.

    Raises
    ------
    InputError
        If the matrix is not square, has a negative, infinite or missing weight, or differs from
        its transpose by more than rounding (1 in 100,000); or if two labels are equal.

    See Also
    --------
    read_graph : a `Graph` from a file, an edge table, or a directed or signed graph.

    Examples
    --------
    >>> Graph([[0, 2], [2, 0]], labels=["ann", "bo"])
    <Graph: 2 vertices, 1 edges>
    """

    __slots__ = ("adjacency", "labels")

    def __init__(self, adjacency: Any, labels: Iterable[Hashable] | None = None) -> None:
        if hasattr(adjacency, "iloc") and hasattr(adjacency, "columns"):
            if labels is None:
                adjacency, labels = labelled_matrix(adjacency)
            elif set(adjacency.index) == set(adjacency.columns):
                adjacency, _ = labelled_matrix(adjacency)
        matrix = square_matrix(adjacency)
        self.labels: Labels = checked_labels(labels, matrix.shape[0])
        self.adjacency: Sparse = symmetric(checked_weights(matrix, self.labels), self.labels)

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        return f"<Graph: {len(self)} vertices, {edge_count(self)} edges>"

    def to_networkx(self) -> Any:
        """The same graph for networkx.

        Returns
        -------
        networkx.Graph
            With the labels as its nodes, and a ``weight`` on every edge.

        Examples
        --------
        >>> Graph([[0, 2], [2, 0]]).to_networkx().edges[0, 1]
        {'weight': 2.0}
        """
        import networkx as nx

        labels = self.labels
        graph = nx.Graph()
        graph.add_nodes_from(labels)
        triples = zip(*(part.tolist() for part in edges(self.adjacency)), strict=True)
        graph.add_weighted_edges_from((labels[u], labels[v], w) for u, v, w in triples)
        return graph


def unchecked_graph(adjacency: Sparse, labels: Labels) -> Graph:
    """Wrap a CSR matrix that is valid by construction."""
    graph = object.__new__(Graph)
    graph.adjacency = adjacency
    graph.labels = labels
    return graph


def from_edges(labels: Labels | int, u: Array, v: Array, weights: Array | float = 1.0) -> Graph:
    """Build a graph from vertex positions and valid weights. Repeated pairs add up."""
    labels = tuple(range(labels)) if isinstance(labels, int) else labels
    n = len(labels)
    u, v = np.asarray(u, dtype=np.int32), np.asarray(v, dtype=np.int32)
    weights = np.where(u == v, 0.0, weights)
    half = sp.csr_array((weights, (u, v)), shape=(n, n))
    return unchecked_graph(half + half.T, labels)


def edges(matrix: Sparse) -> tuple[Array, Array, Array]:
    """Each edge of a symmetric CSR matrix once: positions u < v, and weights."""
    rows = entry_rows(matrix)
    upper = rows < matrix.indices
    return rows[upper], matrix.indices[upper], matrix.data[upper]


def edge_count(graph: Graph) -> int:
    """The number of pairs that have an edge."""
    return int(graph.adjacency.nnz) // 2


def degrees(graph: Graph) -> Array:
    """The total weight at each vertex."""
    return graph.adjacency @ np.ones(len(graph))


def unweighted(graph: Graph) -> Graph:
    """The same edges, each of weight 1."""
    a = graph.adjacency
    return unchecked_graph(
        sp.csr_array((np.ones(a.nnz), a.indices, a.indptr), shape=a.shape), graph.labels
    )


def subgraph(graph: Graph, positions: Array) -> Graph:
    """The subgraph on the given positions, in that order."""
    matrix = graph.adjacency[positions][:, positions]
    matrix.sort_indices()
    return unchecked_graph(matrix, tuple(graph.labels[i] for i in positions.tolist()))


def is_connected(graph: Graph) -> bool:
    """Whether a path joins every two vertices."""
    from scipy.sparse.csgraph import connected_components

    return connected_components(graph.adjacency, connection="strong")[0] <= 1


def largest_component(graph: Graph) -> Graph:
    """The connected component with the most vertices."""
    from scipy.sparse.csgraph import connected_components

    count, component = connected_components(graph.adjacency)
    if count < 2:
        return graph
    return subgraph(graph, np.flatnonzero(component == np.bincount(component).argmax()))
