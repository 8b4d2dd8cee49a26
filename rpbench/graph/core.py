"""The `Graph` type, and its simplest properties."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.errors import InputError, check_choice
from rpbench.graph.attributes import Columns, VertexAttributes, attributes_of
from rpbench.graph.checks import (
    checked_weights,
    entry_rows,
    labelled_matrix,
    square_matrix,
    symmetric,
)
from rpbench.graph.labels import Labels, checked_labels


class Graph:
    """A graph whose weights are conductances. It is undirected unless you say otherwise.

    Parameters
    ----------
    adjacency : array_like, sparse matrix or pandas.DataFrame
        A square, symmetric matrix of finite weights, none negative. Zero is no edge, and the
        diagonal is dropped. The matrix is copied. A table's columns are matched to its rows by
        label.
    labels : iterable, optional
        One distinct label per row. The default is a table's own labels, and else 0..n−1.
    directed : bool, default False
        Take entry i, j as the weight of the arc from i to j. The matrix may then be asymmetric.

    Attributes
    ----------
    labels : tuple
        The vertices, in the order of the rows.
    adjacency : scipy.sparse.csr_array
        The weights. Treat it as read-only.
    directed : bool
        Whether its edges are arcs.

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

    __slots__ = ("_attributes", "adjacency", "directed", "labels")

    def __init__(
        self, adjacency: Any, labels: Iterable[Hashable] | None = None, *, directed: bool = False
    ) -> None:
        if hasattr(adjacency, "iloc") and hasattr(adjacency, "columns"):
            if labels is None:
                adjacency, labels = labelled_matrix(adjacency)
            elif set(adjacency.index) == set(adjacency.columns):
                adjacency, _ = labelled_matrix(adjacency)
        matrix = square_matrix(adjacency)
        self.labels: Labels = checked_labels(labels, matrix.shape[0])
        matrix = checked_weights(matrix, self.labels)
        self.adjacency: Sparse = matrix if directed else symmetric(matrix, self.labels)
        self.directed = bool(directed)
        self._attributes: VertexAttributes | None = None

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        released = {"directed": False, "_attributes": None}  # which earlier pickles lack
        for name, value in (released | state[1]).items():
            setattr(self, name, value)

    @property
    def attributes(self) -> Any:
        """A pandas table of the vertices' attributes, indexed by label; or None.

        Examples
        --------
        >>> import networkx as nx, rpbench as rp
        >>> rp.read_graph(nx.karate_club_graph()).attributes.loc[33, "club"]
        'Officer'
        """
        return self._attributes and self._attributes.frame(self.labels)

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        kind = "arcs" if self.directed else "edges"
        return f"<Graph: {len(self)} vertices, {edge_count(self)} {kind}>"

    def to_networkx(self) -> Any:
        """The same graph for networkx.

        Returns
        -------
        networkx.Graph or networkx.DiGraph
            With the labels as its nodes, their attributes, and a ``weight`` on every edge.

        Examples
        --------
        >>> Graph([[0, 2], [2, 0]]).to_networkx().edges[0, 1]
        {'weight': 2.0}
        """
        import networkx as nx

        labels = self.labels
        records: list[dict[Any, Any]] = [{} for _ in labels]
        for name in attribute_names(self):
            for record, value in zip(records, attribute_values(self, name), strict=True):
                if value is not None:
                    record[name] = value
        outward: list[dict[Hashable, Any]] = [{} for _ in labels]
        inward = [{} for _ in labels] if self.directed else outward
        for u, v, weight in zip(*(part.tolist() for part in links(self)), strict=True):
            outward[u][labels[v]] = inward[v][labels[u]] = {"weight": weight}
        # Filling networkx's own dicts takes half the time of its add_ methods, or less.
        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph._node.update(zip(labels, records, strict=True))
        graph._adj.update(zip(labels, outward, strict=True))
        if self.directed:
            graph._pred.update(zip(labels, inward, strict=True))
        return graph


def unchecked_graph(
    adjacency: Sparse,
    labels: Labels,
    directed: bool = False,
    attributes: VertexAttributes | None = None,
) -> Graph:
    """Wrap a CSR matrix that is valid by construction."""
    graph = object.__new__(Graph)
    graph.adjacency = adjacency
    graph.labels = labels
    graph.directed = directed
    graph._attributes = attributes
    return graph


def derived(graph: Graph, adjacency: Sparse, labels: Labels | None = None) -> Graph:
    """Another matrix, with the graph's direction and attributes, and by default its labels."""
    labels = graph.labels if labels is None else labels
    return unchecked_graph(adjacency, labels, graph.directed, graph._attributes)


def as_directed(graph: Graph) -> Graph:
    """An edge of an undirected graph becomes an arc each way."""
    return (
        graph
        if graph.directed
        else unchecked_graph(graph.adjacency, graph.labels, True, graph._attributes)
    )


def undirected(graph: Graph) -> Graph:
    """A directed graph with both directions of each pair added up."""
    if not graph.directed:
        return graph
    matrix = graph.adjacency + graph.adjacency.T
    return unchecked_graph(matrix, graph.labels, False, graph._attributes)


def attribute_names(graph: Graph) -> list[Any]:
    return list(graph._attributes.columns) if graph._attributes else []


def attribute_values(graph: Graph, name: Any) -> Sequence[Any]:
    """One for each vertex; None where it has none."""
    if not graph._attributes:
        raise InputError(
            f"A graph has no vertex attributes, so none called {name!r}. Give a table of them with "
            "vertices= (--vertices)."
        )
    columns = graph._attributes.columns
    if name not in columns:
        check_choice("vertex attribute", name, map(str, columns))
        name = next(each for each in columns if str(each) == name)
    return graph._attributes.values(name, graph.labels)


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


def links(graph: Graph) -> tuple[Array, Array, Array]:
    """Each edge once, or each arc: the positions of its ends, and its weight."""
    matrix = graph.adjacency
    return (entry_rows(matrix), matrix.indices, matrix.data) if graph.directed else edges(matrix)


def with_links(graph: Graph, u: Array, v: Array, weights: Array) -> Graph:
    """The graph with these `links` in place of its own. Repeated ones add up."""
    if not graph.directed:
        return derived(graph, from_edges(graph.labels, u, v, weights).adjacency)
    return derived(graph, one_way(len(graph), u, v, weights))


def one_way(n: int, u: Array, v: Array, weights: Array) -> Sparse:
    """The directed matrix, with repeats added up and loops dropped."""
    ends = u.astype(np.int32, copy=False), v.astype(np.int32, copy=False)
    matrix = sp.csr_array((np.where(u == v, 0.0, weights), ends), shape=(n, n))
    matrix.eliminate_zeros()
    return matrix


def edge_count(graph: Graph) -> int:
    """The number of pairs that have an edge, or of arcs."""
    return int(graph.adjacency.nnz) // (1 if graph.directed else 2)


def total_weight(graph: Graph) -> float:
    """Each edge or arc counts once."""
    return float(graph.adjacency.data.sum()) / (1 if graph.directed else 2)


def degrees(graph: Graph) -> Array:
    """The total weight at each vertex: of its edges, or of the arcs from and to it."""
    matrix = graph.adjacency
    outward = matrix @ np.ones(len(graph))
    return (
        outward + np.bincount(matrix.indices, matrix.data, len(graph))
        if graph.directed
        else outward
    )


def edges_at(graph: Graph) -> Array:
    """The number of edges at each vertex, or of the arcs from and to it."""
    matrix = graph.adjacency
    outward = matrix.indptr[1:] - matrix.indptr[:-1]
    return (
        outward + np.bincount(matrix.indices, minlength=len(graph)) if graph.directed else outward
    )


def unweighted(graph: Graph) -> Graph:
    """The same edges, each of weight 1."""
    a = graph.adjacency
    return derived(graph, sp.csr_array((np.ones(a.nnz), a.indices, a.indptr), shape=a.shape))


def subgraph(graph: Graph, positions: Array) -> Graph:
    """The subgraph on the given positions, in that order."""
    matrix = graph.adjacency[positions][:, positions]
    matrix.sort_indices()
    return derived(graph, matrix, tuple(graph.labels[i] for i in positions.tolist()))


def numbered(graph: Graph, size: int) -> Graph:
    """The graph on the labels 0, 1, ..., with isolated vertices added if it has under `size`."""
    labels = tuple(range(max(len(graph), size)))
    matrix = graph.adjacency.copy()
    matrix.resize(len(labels), len(labels))
    padding = [None] * (len(labels) - len(graph))
    columns: Columns = {
        name: [*attribute_values(graph, name), *padding] for name in attribute_names(graph)
    }
    return unchecked_graph(matrix, labels, graph.directed, attributes_of(labels, columns))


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
