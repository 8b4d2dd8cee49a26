"""Telling a distance from the rounding error of a distance that should be zero."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from rpbench.contract import Metric, Prepared
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, PrecisionError, TooLargeError
from rpbench.graph import Graph, edge_count, edges, links, undirected, unweighted, with_links
from rpbench.models.perturbations import add_edges

_SUSPECT = 1e-6  # times the mean weight or its inverse: a smaller distance may be rounding
_ROUNDING = 1e-5  # of what one edge does, below which it is


def without_rounding(distances: Array, metric: Metric, graphs: Iterable[Graph]) -> Array:
    """The distances, with 0 for those that are far less than a change of one edge would give."""
    graph = next(filter(edge_count, graphs), None)
    if graph is None or not distances.any():
        return distances
    weight = graph.adjacency.data.mean()
    if np.abs(distances[distances != 0]).min() > _SUSPECT * max(weight, 1 / weight):
        return distances
    return np.where(np.abs(distances) > _ROUNDING * _one_edge(metric, graph), distances, 0.0)


def _one_edge(metric: Metric, graph: Graph) -> float:
    """The larger distance of two: to the graph with one weight doubled, and with one more edge."""
    u, v, weights = links(graph)
    typical = np.argsort(weights)[len(weights) // 2]
    unit = weights[typical]
    changed = [with_links(graph, u, v, weights + unit * (np.arange(len(u)) == typical))]
    with suppress(InputError):  # a complete graph
        plain = unweighted(undirected(graph))
        i, j, _ = edges(add_edges(plain, 1, seed=0).adjacency - plain.adjacency)
        changed.append(
            with_links(graph, np.append(u, i), np.append(v, j), np.append(weights, unit))
        )
    with suppress(InputError, PrecisionError, TooLargeError):
        return max(abs(metric.between(Prepared(graph), Prepared(other))) for other in changed)
    return 0.0
