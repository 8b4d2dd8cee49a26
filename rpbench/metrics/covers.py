"""Spectra for directed graphs: those of their double covers, as netrd takes them."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import scipy.sparse as sp

from rpbench.graph import Graph, unchecked_graph, unweighted


class Covered:
    """What `prepare` makes of a directed graph's double cover; and of the graph, if symmetric.

    The cover has each vertex twice, as a sender and as a receiver, and an edge for each arc.
    """

    def __init__(self, graph: Graph, prepare: Callable[[Graph], Any]) -> None:
        self.graph = graph
        self._prepare = prepare
        self._arcs = unweighted(graph).adjacency
        self.is_symmetric = not (self._arcs != self._arcs.T).nnz

    @cached_property
    def plain(self) -> Any:
        return self._prepare(unchecked_graph(self._arcs, self.graph.labels))

    @cached_property
    def cover(self) -> Any:
        n = len(self.graph)
        blocks = [[None, self._arcs.T], [self._arcs, None]]
        matrix = sp.block_array(blocks, format="csr") if n else self._arcs
        return self._prepare(unchecked_graph(matrix, tuple(range(2 * n))))
