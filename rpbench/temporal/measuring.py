"""From a series to its `History`: the default metrics, and their distances."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from rpbench.batch.comparisons import distance_matrices
from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, check_number, notice
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, edge_count
from rpbench.graph.sequence import GraphSequence, partial_windows
from rpbench.metrics import MetricLike
from rpbench.temporal.history import History
from rpbench.temporal.timelines import with_shared_options
from rpbench.temporal.views import are_defaults, is_rescaling
from rpbench.temporal.views.activity import Activity
from rpbench.temporal.views.rounding import without_rounding
from rpbench.temporal.views.summaries import COHESION, NEIGHBOUR_DEGREE, NET_FLOW

DEFAULT_METRICS = ("green", COHESION, NEIGHBOUR_DEGREE)
#: The default where a component has more than `LARGEST_INVERTED` vertices. It needs no inverse.
LARGE_METRICS = ("hellinger", COHESION, NEIGHBOUR_DEGREE)
LARGEST_INVERTED = 2000  # vertices of a component; an inverse per window takes too long beyond

_FEWEST_TESTABLE = 8  # windows; fewer cannot show what is usual
_MATRICES = (5, 20)  # that are held at once: for each metric, and beside those


def measured_history(
    series: GraphSequence,
    metric: MetricLike | Sequence[MetricLike] | None,
    alpha: float,
    options: dict[str, Any],
    directed: bool | None = None,
) -> History:
    """The arguments are those of `changes`."""
    check_number("alpha", alpha, 0, 1, strict=True)
    if not len(series):
        raise InputError("There is no snapshot to look for changes in.")
    metrics = regime_metrics(metric, series, options, directed)
    activity = Activity.of(series)
    active = np.flatnonzero(activity.edges)
    require_memory(
        8 * (_MATRICES[0] * len(metrics) + _MATRICES[1]) * len(active) ** 2,
        f"Comparing {len(active):,} windows",
        "Choose a longer window.",
    )
    builders = [partial(series.__getitem__, position) for position in active.tolist()]
    with_edges = GraphSequence(builders, times=times_of(series)[active])
    return _history(series, activity, metrics, distance_matrices(with_edges, metrics), alpha)


def history_from(
    series: GraphSequence, metrics: Sequence[Metric], matrices: Sequence[Array], alpha: float
) -> History:
    """The same, from a ready matrix of distances between all windows for each metric."""
    activity = Activity.of(series)
    with_edges = np.ix_(activity.edges > 0, activity.edges > 0)
    return _history(series, activity, metrics, [each[with_edges] for each in matrices], alpha)


def times_of(series: GraphSequence) -> pd.Index:
    return pd.RangeIndex(len(series)) if series.times is None else pd.Index(series.times)


def regime_metrics(
    metric: MetricLike | Sequence[MetricLike] | None,
    graphs: Sequence[Graph],
    options: dict[str, Any] | None = None,
    asked: bool | None = None,
    usual: Sequence[MetricLike] = DEFAULT_METRICS,
) -> list[Metric]:
    """The metrics that the arguments of `changes` stand for, on these graphs."""
    directed = graphs[0].directed
    if metric is None:
        metric = [*(LARGE_METRICS if too_large_to_invert(graphs) else usual)]
        metric += [NET_FLOW] if directed else []
    return with_shared_options(metric, options or {}, directed, asked)


def too_large_to_invert(graphs: Iterable[Graph]) -> bool:
    """Whether the default metrics must do without inverses. If so, the user is told."""
    for graph in graphs:
        if len(graph) > LARGEST_INVERTED and edge_count(graph) >= LARGEST_INVERTED:
            largest = np.bincount(connected_components(graph.adjacency, directed=False)[1]).max()
            if largest > LARGEST_INVERTED:
                notice(f"A component has {largest:,} vertices, so hellinger stands in for green.")
                return True
    return False


def _history(
    series: GraphSequence,
    activity: Activity,
    metrics: Sequence[Metric],
    matrices: Sequence[Array],
    alpha: float,
) -> History:
    matrices = [without_rounding(x, by, series) for x, by in zip(matrices, metrics, strict=True)]
    volumes = activity.volumes[activity.edges > 0]
    if are_defaults(metrics) and is_rescaling(np.diagonal(matrices[0], 1), volumes):
        notice(
            "One graph repeats, with all its weights scaled alike. That is taken for a new unit."
        )
    if count := np.count_nonzero(partial_windows(series)):
        notice(
            f"Windows at the ends that the log covers only in part, and are not judged: {count}."
        )
    with progress("Looking for changes"):
        history = History(series, activity, metrics, matrices, alpha)
    if len(history.tested) < _FEWEST_TESTABLE:
        notice(
            f"Only {len(history.tested)} windows hold edges and share no events; a change needs "
            f"about {_FEWEST_TESTABLE} to be significant. Choose a shorter window."
        )
    return history
