"""The network in two stretches of a series, and what made the difference."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rpbench.api.explanations import Explanation, explain_aligned
from rpbench.contract import Metric
from rpbench.graph import Graph, align, degrees, edge_count, mean_graph
from rpbench.graph.sequence import GraphSequence

#: A side of a contrast takes the nearest windows of its stretch, up to about this many edges.
_MOST_EDGES = 500_000
_FEWEST_WINDOWS = 3  # that a side takes all the same

#: Above this number of vertices a contrast is explained by `BY_EDGES`, which inverts nothing.
_MOST_VERTICES = 1000
BY_EDGES = "hellinger"
#: What explains a change where the user's metric cannot.
ANY_GRAPHS = "rp2_renormalized"


def any_graphs(directed: bool) -> str:
    return "green" if directed else ANY_GRAPHS


def can_explain(metric: Metric) -> bool:
    return bool(
        metric.direction.shares if metric.directed and metric.direction else metric.attribution
    )


@dataclass(frozen=True)
class Contrast:
    """Two stretches of windows, each as its mean graph on the same labels."""

    time: Any  # the start of the first window after
    p_value: float  # NaN if it is no finding
    windows_before: range
    windows_after: range
    before: Graph
    after: Graph
    explanation: Explanation


def contrast(
    series: GraphSequence, before: range, after: range, p_value: float, metric: Metric
) -> Contrast:
    """Compare two stretches, by `metric` if that can be shared out in a moment."""
    earlier = _nearest(series, before[::-1])
    later = _nearest(series, after)
    first, second = align(mean_graph(earlier), mean_graph(later), expect_shared=False)
    active = np.count_nonzero(degrees(first) + degrees(second))
    name = metric.name
    if active > _MOST_VERTICES:
        name = BY_EDGES
    elif metric.connected:  # the series may owe its connectivity to `regularize`
        name = ANY_GRAPHS
    return Contrast(
        time=series.times[after.start],
        p_value=p_value,
        windows_before=before[-len(earlier) :],
        windows_after=after[: len(later)],
        before=first,
        after=second,
        explanation=explain_aligned(first, second, name),
    )


def _nearest(series: GraphSequence, positions: range) -> list[Graph]:
    graphs: list[Graph] = []
    edges = 0
    for position in positions:
        if edges > _MOST_EDGES and len(graphs) >= _FEWEST_WINDOWS:
            break
        graphs.append(series[position])
        edges += edge_count(graphs[-1])
    return graphs
