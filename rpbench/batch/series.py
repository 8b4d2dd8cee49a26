"""The distances that a report on a series needs: each step, and all pairs of windows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from rpbench.batch.accuracy import LONGEST_EXACT, Accuracy
from rpbench.batch.comparisons import distance_matrices, step_distances
from rpbench.batch.cost import matrix_seconds, step_seconds
from rpbench.batch.estimate.matrix import estimated_matrix
from rpbench.batch.estimate.pairs import estimate_steps
from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress
from rpbench.graph import Graph, degrees, mean_graph
from rpbench.graph.sequence import GraphSequence, partial_windows, rebuilt
from rpbench.resistances.estimate.intervals import reach

#: The side of the largest matrix. In a longer series, neighbouring windows share a row.
MOST_WINDOWS = 2000
_FEWEST_WINDOWS = 10  # that merging may leave
_KEPT_BYTES = 5e8  # of built windows


@dataclass
class SeriesDistances:
    """Distances by the name of their metric.

    Attributes
    ----------
    steps
        From each window to the next.
    matrices
        Between all of `rows`.
    rows
        The windows; or, if `merged` is above 1, the mean graphs of that many at a time.
    step_margins, margins
        For what is estimated, half the width of each 95 % interval.
    rtol
        The tolerance of estimates; None if exact distances were chosen.
    """

    rows: GraphSequence
    merged: int
    rtol: float | None
    steps: dict[str, Array] = field(default_factory=dict)
    matrices: dict[str, Array] = field(default_factory=dict)
    step_margins: dict[str, Array] = field(default_factory=dict)
    margins: dict[str, Array] = field(default_factory=dict)


def build_once(series: GraphSequence) -> tuple[GraphSequence, pd.DataFrame]:
    """The series with its windows kept, as far as memory allows, and each window's size."""
    builders: list[Callable[[], Graph]] = []
    sizes = []
    kept = 0
    with progress("Building the windows", len(series)) as advance:
        for i, graph in enumerate(series):
            strengths = degrees(graph)
            sizes.append((strengths.sum() / 2, np.count_nonzero(strengths)))
            kept += 4 * len(graph) + 12 * graph.adjacency.nnz
            source, position = ([graph], 0) if kept < _KEPT_BYTES else (series, i)
            builders.append(partial(source.__getitem__, position))
            advance()
    times = pd.Index(series.times, name="time")
    return rebuilt(series, builders, times), pd.DataFrame(
        sizes, times, ["volume", "active_vertices"]
    )


def measure_series(
    series: GraphSequence,
    for_steps: Sequence[Metric],
    for_matrices: Sequence[Metric],
    accuracy: Accuracy,
    further_seconds: float,
) -> SeriesDistances:
    """Choose between exact distances and estimates, and compute them.

    `further_seconds` is the caller's own exact work, which counts towards the expected time.
    """
    slow = [metric for metric in for_matrices if _has_no_quicker_way(metric)]
    slow_seconds = matrix_seconds(series, slow) if slow else 0.0
    merged = _windows_per_row(len(series), slow_seconds, accuracy)
    rows = _merged(series, merged)
    in_matrices = {metric.name for metric in for_matrices} if merged == 1 else set()
    apart = [metric for metric in for_steps if metric.name not in in_matrices]
    seconds = further_seconds + slow_seconds / merged**2
    if accuracy.rtol is None:
        others = [metric for metric in for_matrices if not _has_no_quicker_way(metric)]
        seconds += matrix_seconds(rows, others) + step_seconds(series, apart)
    estimable = any(metric.estimable for metric in [*for_steps, *for_matrices])
    rtol = accuracy.tolerance(seconds, estimable)

    found = SeriesDistances(rows, merged, rtol)
    _fill_matrices(found, for_matrices, accuracy.seed)
    # One sample cannot suit every step, so an estimated matrix leaves them to their own.
    for name in in_matrices - found.margins.keys():
        found.steps[name] = np.diagonal(found.matrices[name], 1)
    left = [metric for metric in for_steps if metric.name not in found.steps]
    _fill_steps(found, series, left, accuracy.seed)
    return found


def _fill_matrices(found: SeriesDistances, metrics: Sequence[Metric], seed: int) -> None:
    exact = []
    for metric in metrics:
        if found.rtol is None or not metric.estimable:
            exact.append(metric)
            continue
        estimate = estimated_matrix(found.rows, metric, found.rtol, seed)
        found.matrices[metric.name] = estimate.values
        if not estimate.exact:
            found.margins[metric.name] = estimate.margins
    if exact:
        names = [metric.name for metric in exact]
        found.matrices.update(zip(names, distance_matrices(found.rows, exact), strict=True))


def _fill_steps(
    found: SeriesDistances, series: GraphSequence, metrics: Sequence[Metric], seed: int
) -> None:
    estimated = [metric for metric in metrics if found.rtol is not None and metric.estimable]
    exact = [metric for metric in metrics if metric not in estimated]
    if estimated and found.rtol is not None:
        by_metric = estimate_steps(series, estimated, found.rtol, seed)
        for metric, steps in zip(estimated, by_metric, strict=True):
            found.steps[metric.name] = np.array([each.value for each in steps])
            if not all(each.exact for each in steps):
                found.step_margins[metric.name] = np.array(list(map(reach, steps)))
    if exact:
        names = [metric.name for metric in exact]
        found.steps.update(zip(names, step_distances(series, exact).T, strict=True))


def _windows_per_row(windows: int, seconds: float, accuracy: Accuracy) -> int:
    """1, unless the series is very long, or its pairs take `seconds` that nothing can shorten."""
    fewest = -(-windows // MOST_WINDOWS)
    if accuracy.exact or seconds == math.inf:  # a mean graph would be refused too
        return fewest
    wanted = math.ceil(math.sqrt(seconds / LONGEST_EXACT))
    return max(fewest, min(wanted, windows // _FEWEST_WINDOWS))


def _has_no_quicker_way(metric: Metric) -> bool:
    """Whether its matrix takes a full comparison for each pair, as a user's own does."""
    return not (metric.norm or metric.all_pairs or metric.estimable)


def _merged(series: GraphSequence, count: int) -> GraphSequence:
    if count == 1:
        return series
    starts = range(0, len(series), count)
    builders = [partial(mean_graph, series[start : start + count]) for start in starts]
    overlap = -(-series.overlap // count)
    merged = GraphSequence(builders, times=series.times[::count], overlap=overlap)
    merged._partial = np.logical_or.reduceat(partial_windows(series), starts)
    return merged
