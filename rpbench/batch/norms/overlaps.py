"""How many vertices and edges two graphs share: for one pair, or for all pairs at once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rpbench.batch.norms.keyed import Keyed, KeyTable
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
        graphs = first if first is second else [*first, *second]
        union = Alignment([graph.labels for graph in graphs])
        n = len(union.labels)
        if len(set(map(plain_label, union.labels))) < n:
            return cls(*np.full((4, len(first), len(second)), np.nan))
        edge_keys = [Keyed.of_edges(union.place(graph)).keys for graph in graphs]
        vertex_counts: tuple[Any, Any] = (2 * n, 0)
        if any(len(graph) < n for graph in graphs):
            vertex_keys = [union.positions(graph.labels) for graph in graphs]
            vertex_counts = _counts(vertex_keys, len(first), len(second))
        edges, edges_in_one = _counts(edge_keys, len(first), len(second))
        share = 0.5 if graphs[0].directed else 1
        return cls(*vertex_counts, share * edges, share * edges_in_one)


def _counts(sets: Sequence[Array], rows: int, columns: int) -> tuple[Array, Array]:
    """|X| + |Y| and |X △ Y|, from each of the first `rows` sets to each of the last `columns`."""
    table = KeyTable([Keyed(keys, np.ones(len(keys))) for keys in sets], 2)
    first = slice(rows)
    second = slice(len(sets) - columns, None)
    shared = (table.rare[:, first].T @ table.rare[:, second]).toarray()
    for tile in map(table.common_tile, table.tile_starts):
        shared += tile[first] @ tile[second].T
    sizes = np.array([len(keys) for keys in sets])
    total = sizes[first, None] + sizes[second]
    return total, total - 2 * shared
