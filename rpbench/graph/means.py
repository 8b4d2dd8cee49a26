"""The mean of several graphs."""

from collections.abc import Sequence

from rpbench.foundation.arrays import Sparse
from rpbench.foundation.errors import InputError
from rpbench.graph.alignment import Alignment
from rpbench.graph.core import Graph, derived


def mean_graph(graphs: Sequence[Graph]) -> Graph:
    """The graph on all their labels in which each edge has its mean weight."""
    if not len(graphs):
        raise InputError("A list of graphs is empty. Pass at least one before and one after.")
    if len(graphs) == 1:
        return graphs[0]
    union = Alignment([graph.labels for graph in graphs])
    matrices = [union.place(graph).adjacency for graph in graphs]
    # Departures from the first graph are averaged, so that a constant weight is not rounded.
    mean = matrices[0] + _departures(matrices, matrices[0]) / len(matrices)
    return derived(graphs[0], mean, union.labels)


def _departures(matrices: list[Sparse], origin: Sparse) -> Sparse:
    """Their sum, by halves, so that a growing total is not copied once per matrix."""
    if len(matrices) == 1:
        return matrices[0] - origin
    half = len(matrices) // 2
    return _departures(matrices[:half], origin) + _departures(matrices[half:], origin)
