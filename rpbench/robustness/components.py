"""A graph's connected components, each of which has a Kirchhoff index of its own."""

import numpy as np

from rpbench import graph as graphs
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import PrecisionError, notice
from rpbench.graph import Graph, subgraph, unchecked_graph
from rpbench.linalg import Laplacian
from rpbench.resistances.exact.one_graph import total_resistance
from rpbench.resistances.network import Network


class Components:
    """`of` gives each vertex's component, and `place` its position there. Order is kept."""

    def __init__(self, graph: Graph) -> None:
        laplacian = Laplacian(graph.adjacency)
        self.of = laplacian.component
        self.sizes = laplacian.sizes
        self._order = np.argsort(self.of, kind="stable")
        self._starts = np.append(0, np.cumsum(self.sizes))
        self.place = np.empty(len(graph), np.int64)
        self.place[self._order] = np.arange(len(graph)) - np.repeat(self._starts[:-1], self.sizes)
        self._sorted = graph if laplacian.connected else subgraph(graph, self._order)

    def __len__(self) -> int:
        return len(self.sizes)

    def vertices(self, component: int) -> Array:
        """The component's positions in the whole graph."""
        return self._order[self._span(component)]

    def graph(self, component: int) -> Graph:
        """The component as a graph of its own."""
        if len(self) == 1:
            return self._sorted
        span = self._span(component)
        return unchecked_graph(self._sorted.adjacency[span, span], self._sorted.labels[span])

    def _span(self, component: int) -> slice:
        return slice(self._starts[component], self._starts[component + 1])

    def summary(self) -> str:
        """The start of a notice about them."""
        return (
            f"The graph has {len(self):,} components; the largest has {self.sizes.max():,} of "
            f"{len(self.of):,} vertices."
        )

    def small_indices(self, up_to: int) -> Array:
        """The Kirchhoff index of each component of at most `up_to` vertices; 0 for the others."""
        small = (self.sizes > 1) & (self.sizes <= up_to)
        if not small.any():
            return np.zeros(len(self))
        positions = np.flatnonzero(np.repeat(small, self.sizes))
        traces: Array
        try:
            solver = Network(subgraph(self._sorted, positions)).solver()
            traces = np.bincount(self.of[self._order[positions]], solver.diagonal, len(self))
            doubtful = small & ~(self.sizes * solver.entry_error <= 1e-9 * traces)
        except PrecisionError:
            traces = np.zeros(len(self))
            doubtful = small
        indices = 2 * self.sizes * traces
        for component in np.flatnonzero(doubtful).tolist():
            indices[component] = total_resistance(Network(self.graph(component)))
        return indices


def largest_only(graph: Graph) -> Graph:
    """The largest component, with a notice if that leaves anything out."""
    part = graphs.largest_component(graph)
    if len(part) < len(graph):
        notice(f"Using the largest component: {len(part):,} of {len(graph):,} vertices.")
    return part
