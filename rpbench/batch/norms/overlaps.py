"""How many vertices and edges two graphs share: for one pair, or for all pairs at once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rpbench.batch.norms.keyed import Keyed, inner_products
from rpbench.foundation.arrays import Array
from rpbench.graph import Alignment, Graph, align, plain_label, unweighted


class Overlaps(NamedTuple):
    """Counts for a pair of graphs, as numbers; or for many pairs, as matrices.

    An arc counts as half an edge.
    """

    vertices: Any  # of the first graph, plus those of the second
    vertices_in_one: Any
    edges: Any
    edges_in_one: Any

    @property
    def vertices_in_either(self) -> Any:
        return (self.vertices + self.vertices_in_one) / 2

    @classmethod
    def of_pair(cls, a: Graph, b: Graph) -> "Overlaps":
        first, second = align(a, b, expect_shared=False)
        differing = unweighted(first).adjacency - unweighted(second).adjacency
        vertices = len(a) + len(b)
        entries = a.adjacency.nnz + b.adjacency.nnz
        return cls(vertices, 2 * len(first) - vertices, entries / 2, differing.nnz / 2)

    @classmethod
    def of_all(cls, first: Sequence[Graph], second: Sequence[Graph]) -> "Overlaps":
        """All NaN if a graph holds both 7 and "7": then only a pair can tell which labels match."""
        shape = len(first), len(second)
        placed = PlacedEdges.of(first, second)
        if placed is None:
            return cls(*np.full((4, *shape), np.nan))
        edges, edges_in_one = _counts([each.keys for each in placed.edges], *shape)
        share = 0.5 if first[0].directed else 1
        return cls(placed.vertices, placed.vertices_in_one, share * edges, share * edges_in_one)


class PlacedEdges(NamedTuple):
    """Each graph's edges, keyed alike in all; and for each pair the vertex counts of `Overlaps`."""

    edges: list[Keyed]  # of the first list, and then of the second if that is another
    vertices: Any
    vertices_in_one: Any

    @classmethod
    def of(cls, first: Sequence[Graph], second: Sequence[Graph]) -> "PlacedEdges | None":
        """None if the labels of all do not settle which match."""
        graphs = first if first is second else [*first, *second]
        union = Alignment([graph.labels for graph in graphs])
        n = len(union.labels)
        if len(set(map(plain_label, union.labels))) < n:
            return None
        edges = [Keyed.of_edges(union.place(graph)) for graph in graphs]
        if all(len(graph) == n for graph in graphs):
            return cls(edges, 2 * n, 0)
        vertex_keys = [union.positions(graph.labels) for graph in graphs]
        return cls(edges, *_counts(vertex_keys, len(first), len(second)))


def _counts(sets: Sequence[Array], rows: int, columns: int) -> tuple[Array, Array]:
    """|X| + |Y| and |X △ Y|, from each of the first `rows` sets to each of the last `columns`."""
    shared = inner_products([Keyed(keys, np.ones(len(keys))) for keys in sets], rows, columns)
    sizes = np.array([len(keys) for keys in sets])
    total = sizes[:rows, None] + sizes[len(sets) - columns :]
    return total, total - 2 * shared
