"""Stretches of a series in which the network stays alike."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from rpbench.batch.comparisons import distance_matrices
from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, check_count, check_number, notice
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, edge_count
from rpbench.graph.sequence import GraphSequence
from rpbench.io.read import as_sequence
from rpbench.metrics import MetricLike
from rpbench.temporal.segmentation import segment
from rpbench.temporal.summaries import COHESION, NEIGHBOUR_DEGREE
from rpbench.temporal.timelines import with_shared_options

DEFAULT_METRICS = ("green", COHESION, NEIGHBOUR_DEGREE)
#: The default where a component has more than `LARGEST_INVERTED` vertices. It needs no inverse.
LARGE_METRICS = ("hellinger", COHESION, NEIGHBOUR_DEGREE)
LARGEST_INVERTED = 2000  # vertices of a component; an inverse per window takes too long beyond

_FEWEST_TESTABLE = 8  # fewer windows have too few orders for any of them to be surprising


def regimes(
    snapshots: Iterable[Any],
    metric: MetricLike | Sequence[MetricLike] | None = None,
    alpha: float = 0.05,
    count: int | None = None,
    *,
    weight: str | None = "weight",
    **options: Any,
) -> pd.DataFrame:
    """Split a series into regimes: stretches in which the network stays alike.

    Whole stretches are compared, from the distances between all windows, so a lasting change is
    found even where single windows differ widely. A series that only fluctuates, or drifts
    steadily, is one regime.

    Parameters
    ----------
    snapshots
        The result of `read_snapshots`, a list of graphs, or a dict from times to graphs.
    metric : str, callable or list of them, optional
        As for `distance`; a list is judged jointly. The default is ``green``, which sees who is
        near whom, with two summaries of shape: how far the ends of an edge share their neighbours,
        and their degree. ``hellinger`` replaces ``green`` if a component has over 2,000 vertices.
    alpha : float
        The chance of any boundary in a series without a change.
    count : int, optional
        Return this many regimes, by the strongest boundaries, significant or not. With 2, the
        boundary is the one that best divides before from after, whatever rhythm both share.
    weight : str or None
        The edge attribute of networkx graphs that holds the weights. None ignores all weights.
    **options
        Each goes to the metrics that take it.

    Returns
    -------
    pandas.DataFrame
        A row per regime, in order. ``start`` and ``end`` are the times or positions of its first
        and last window. ``state`` counts from 0, and is shared by regimes that resemble each
        other. ``p_value`` is that of its start, corrected for the search; the first regime starts
        at no boundary, and has NaN.

    Raises
    ------
    InputError
        If there is no snapshot, `count` exceeds their number, or the metric does not apply.

    See Also
    --------
    Monitor : The same question, one graph at a time.
    explain : What differs between two regimes.

    Notes
    -----
    Empty windows are left out of the comparison. Where they come in runs, as at night, each run
    is a regime, and all have one state. Of sliding windows (``step=``), only a set that shares no
    events is tested. A test takes about eight windows. docs/changes.md describes the method.

    Cost: that of `pairwise`, and O(T²) memory and about O(T² log T) time for T windows.

    References
    ----------
    Arlot, Celisse & Harchaoui (2019). A kernel multiple change-point algorithm via model
    selection. Journal of Machine Learning Research 20.

    Examples
    --------
    >>> import networkx as nx
    >>> densities = [0.1] * 8 + [0.3] * 8 + [0.1] * 8
    >>> graphs = [nx.gnp_random_graph(50, p, seed=t) for t, p in enumerate(densities)]
    >>> regimes(graphs)[["start", "end", "state"]]
       start  end  state
    0      0    7      0
    1      8   15      1
    2     16   23      0
    """
    series = as_sequence(snapshots, weight)
    _check(series, alpha, count)
    metrics = regime_metrics(metric, series, **options)
    empty = _empty_windows(series)
    active = np.flatnonzero(~empty)
    require_memory(
        8 * (3 * len(metrics) + 4) * len(active) ** 2,
        f"Comparing {len(active):,} windows",
        "Choose a longer window.",
    )
    builders = [partial(series.__getitem__, position) for position in active.tolist()]
    with_edges = GraphSequence(builders, times=_times(series)[active])
    return _table(series, distance_matrices(with_edges, metrics), empty, alpha, count)


def regime_metrics(
    metric: MetricLike | Sequence[MetricLike] | None = None,
    graphs: Iterable[Graph] = (),
    **options: Any,
) -> list[Metric]:
    """The metrics that the argument `metric` of `regimes` stands for, on these graphs."""
    if metric is None:
        metric = LARGE_METRICS if too_large_to_invert(graphs) else DEFAULT_METRICS
    return with_shared_options(metric, options)


def too_large_to_invert(graphs: Iterable[Graph]) -> bool:
    """Whether the default metrics must do without inverses. If so, the user is told."""
    for graph in graphs:
        if len(graph) > LARGEST_INVERTED and edge_count(graph) >= LARGEST_INVERTED:
            largest = np.bincount(connected_components(graph.adjacency)[1]).max()
            if largest > LARGEST_INVERTED:
                notice(f"A component has {largest:,} vertices, so hellinger stands in for green.")
                return True
    return False


def regime_table(
    series: GraphSequence, matrices: Sequence[Array], alpha: float = 0.05, count: int | None = None
) -> pd.DataFrame:
    """What `regimes` returns, from a ready matrix of distances between all windows per metric."""
    _check(series, alpha, count)
    empty = _empty_windows(series)
    return _table(series, [each[np.ix_(~empty, ~empty)] for each in matrices], empty, alpha, count)


def _check(series: GraphSequence, alpha: float, count: int | None) -> None:
    check_number("alpha", alpha, 0, 1, strict=True)
    if not len(series):
        raise InputError("There is no snapshot to split into regimes.")
    if count is not None and check_count("count", count) > len(series):
        raise InputError(f"{len(series)} snapshots cannot make {count} regimes. Lower count.")


def _empty_windows(series: GraphSequence) -> Array:
    return np.array([edge_count(graph) == 0 for graph in series])


def _times(series: GraphSequence) -> pd.Index:
    return pd.RangeIndex(len(series)) if series.times is None else pd.Index(series.times)


def _table(
    series: GraphSequence, matrices: Sequence[Array], empty: Array, alpha: float, count: int | None
) -> pd.DataFrame:
    testable = np.count_nonzero(~empty[:: series.overlap + 1])
    if testable < _FEWEST_TESTABLE and count is None:
        notice(
            f"Only {testable} windows hold edges and share no events; a change needs about "
            f"{_FEWEST_TESTABLE} to be significant. Choose a shorter window, or fix count."
        )
    with progress("Finding regimes"):
        found = segment(matrices, alpha, count, series.overlap, empty)
    times = _times(series)
    ends = [start - 1 for start in [*found.starts[1:], len(series)]]
    return pd.DataFrame(
        {
            "start": times[found.starts],
            "end": times[ends],
            "state": found.states,
            "p_value": found.p_values,
        }
    )
