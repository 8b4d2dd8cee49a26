"""The network in two stretches of a series, and what made the difference."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rpbench.api.explanations import Explanation, explain_aligned
from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, degrees, edge_count, mean_graph
from rpbench.graph.alignment import Alignment
from rpbench.graph.sequence import GraphSequence
from rpbench.report.timeline.floods import Flood, find_flood
from rpbench.report.timeline.parts import Junction, find_junctions
from rpbench.report.timeline.turnover import absentees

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


class Stretches(NamedTuple):
    """The positions of the windows on the two sides of a contrast."""

    before: Array  # for a shock the usual ones, of which some may follow it
    after: Array
    is_shock: bool = False
    is_in_phase: bool = False  # the usual windows are at the shock's point of a rhythm
    within: int | None = None  # at a boundary: windows from it, in which a vertex came or went

    @property
    def titles(self) -> tuple[str, str]:
        return ("Usually", "In the shock") if self.is_shock else ("Before", "After")

    @property
    def has_gaps(self) -> bool:
        """Whether unusual windows are left out within a side."""
        return not self.is_in_phase and any(
            np.any(np.diff(side) > 1) for side in (self.before, self.after)
        )


@dataclass(frozen=True)
class Contrast:
    """Two stretches of windows, each as its mean graph on the same labels."""

    time: Any  # the start of the finding, or else of the first window after
    p_value: float  # NaN if it is no finding
    what: str  # as in the findings; empty if it is none
    stretches: Stretches
    before: Graph
    after: Graph
    explanation: Explanation
    flood: Flood | None
    junctions: list[Junction]
    fell_silent: Array  # the positions of these vertices
    became_active: Array


def contrast(
    series: GraphSequence,
    stretches: Stretches,
    metric: Metric,
    time: Any = None,
    p_value: float = np.nan,
    what: str = "",
) -> Contrast:
    """Compare two stretches, by `metric` if that can be shared out in a moment."""
    earlier = _nearest(series, stretches.before[::-1])
    later = _nearest(series, stretches.after)
    union = Alignment([graph.labels for graph in earlier + later])
    earlier, later = ([union.place(graph) for graph in side] for side in (earlier, later))
    before, after = mean_graph(earlier), mean_graph(later)
    flood = find_flood(before, after)

    # A few vertices are lost in a metric of the whole structure, and show by their edges.
    is_local = flood is not None or what in ("vertices", "direction")
    name = metric.name
    if is_local or np.count_nonzero(degrees(before) + degrees(after)) > _MOST_VERTICES:
        name = BY_EDGES
    elif metric.connected:  # the series may owe its connectivity to `regularize`
        name = ANY_GRAPHS
    return Contrast(
        time=series.times[stretches.after[0]] if time is None else time,
        p_value=p_value,
        what=what,
        stretches=stretches._replace(
            before=stretches.before[-len(earlier) :], after=stretches.after[: len(later)]
        ),
        before=before,
        after=after,
        explanation=explain_aligned(before, after, name),
        flood=flood,
        junctions=[] if flood else find_junctions(before, after, earlier, later),
        fell_silent=absentees(earlier, later, stretches.within),
        became_active=absentees(later, earlier, stretches.within),
    )


def _nearest(series: GraphSequence, positions: Array) -> list[Graph]:
    graphs: list[Graph] = []
    edges = 0
    for position in positions.tolist():
        if edges > _MOST_EDGES and len(graphs) >= _FEWEST_WINDOWS:
            break
        graphs.append(series[position])
        edges += edge_count(graphs[-1])
    return graphs
