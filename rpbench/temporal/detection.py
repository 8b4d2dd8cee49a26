"""When a network changed: a test of each step against the steps before it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr

from rpbench.batch.comparisons import step_distances
from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import check_count, check_number, notice
from rpbench.graph.sequence import GraphSequence, partial_windows
from rpbench.io.arguments import as_sequence
from rpbench.metrics import MetricLike, find_metric_for
from rpbench.temporal.timelines import step_index, step_metric
from rpbench.temporal.views.rounding import without_rounding

HISTORY = 30  # earlier steps that a step is tested against
WARM_UP = 5  # steps that only teach the test what is usual
_MAX_FREEDOM = 4  # distances have heavier tails than a log-normal, so Student's stay heavy too


class _Unchosen(str):
    """A default that can be told from the same name, given on purpose."""


_DEFAULT = _Unchosen("rp2_renormalized")


def detect(
    snapshots: Iterable[Any],
    metric: MetricLike = _DEFAULT,
    alpha: float = 0.01,
    *,
    history: int = HISTORY,
    weight: str | None = "weight",
    directed: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Test whether each step is larger than the series' recent steps make likely.

    This finds sudden, large steps. For a lasting change in a noisy series, see `changes` and
    `Monitor`.

    Parameters
    ----------
    snapshots
        The result of `read_snapshots`, a list of graphs, or a dict from times to graphs.
    metric : str or callable, optional
        As for `distance`. The default is ``rp2_renormalized``, or with direction ``green``.
    alpha : float
        The chance of an alarm at each step without a change.
    history : int
        How many earlier steps show what is usual; at least 5.
    weight : str or None
        The edge attribute of networkx graphs that holds the weights. None ignores all weights.
    directed : bool, optional
        True keeps the direction of the edges, which only some metrics take. A `Graph` that has
        direction keeps it anyway.
    **options
        The options of the metric.

    Returns
    -------
    pandas.DataFrame
        ``distance``, ``p_value`` and ``alarm`` (p_value < alpha), indexed like `timeline`. The
        first five steps of positive size cannot be tested, and have the p-value 1.
        So have the steps of a first or last window that a log covers only in part.

    Raises
    ------
    InputError
        If the metric does not apply to a pair of snapshots.

    Notes
    -----
    The logarithm of the distance is regressed on time and on the earlier graph's volume, over the
    last `history` steps less their outliers. The p-value is the upper tail of the prediction's
    Student distribution. Only the past is used. docs/changes.md has the details and the limits.

    Cost: that of `timeline`.

    Examples
    --------
    >>> import networkx as nx
    >>> graphs = [nx.gnp_random_graph(60, 0.5 if t < 15 else 0.2, seed=t) for t in range(17)]
    >>> int(detect(graphs).query("alarm").index[0])
    15
    """
    check_number("alpha", alpha, 0, 1, strict=True)
    check_count("history", history, WARM_UP)
    series = as_sequence(snapshots, weight, directed)
    metric = step_metric(series.directed) if metric is _DEFAULT else metric
    chosen = find_metric_for(metric, series.directed, directed, options)
    return alarms(series, chosen, step_distances(series, [chosen])[:, 0], alpha, history)


def alarms(
    series: GraphSequence, metric: Metric, distances: Array, alpha: float, history: int = HISTORY
) -> pd.DataFrame:
    """What `detect` returns, from the ready distances of the steps."""
    if len(distances) <= WARM_UP:
        notice(f"No step can be tested: that takes at least {WARM_UP + 2} snapshots.")
    judged = np.where(partial_steps(series), np.nan, without_rounding(distances, metric, series))
    p = p_values(judged, _earlier_volumes(series), history)
    columns = {"distance": distances, "p_value": p, "alarm": p < alpha}
    return pd.DataFrame(columns, step_index(series))


def untested_steps(series: GraphSequence, distances: Array) -> Array:
    """Marks the steps that moved before enough others had, so that `detect` cannot judge them."""
    is_partial = partial_steps(series)
    first_moves = np.flatnonzero((distances > 0) & ~is_partial)[:WARM_UP]
    untested = (np.arange(len(distances)) < WARM_UP) | is_partial
    volumes = _earlier_volumes(series[: max(first_moves, default=0) + 1])
    for rank, step in enumerate(first_moves.tolist()):
        untested[step] = not _breaks_a_standstill(
            int(step - is_partial[:step].sum()), rank, volumes
        )
    return untested


def partial_steps(series: GraphSequence) -> Array:
    """Marks the steps from or to a window that the log covers only in part."""
    is_partial = partial_windows(series)
    return is_partial[:-1] | is_partial[1:]


def p_values(distances: Array, volumes: Array, history: int = HISTORY) -> Array:
    """`volumes` holds the total weight of each step's earlier graph. A step of NaN is skipped."""
    result = np.ones(len(distances))
    skipped = np.cumsum(np.isnan(distances))
    floor = np.fmin.accumulate(np.where(volumes > 0, volumes, np.nan))  # the least seen so far
    log_volumes = np.log(np.nan_to_num(np.maximum(volumes, floor / 2), nan=1.0))
    moved = np.flatnonzero(distances > 0)
    for rank, step in enumerate(moved):
        if rank >= WARM_UP:
            recent = moved[max(rank - history, 0) : rank + 1]
            result[step] = _tail(np.log(distances[recent]), recent, log_volumes[recent])
        elif _breaks_a_standstill(int(step - skipped[step]), rank, volumes):
            result[step] = 0.0
    return result


def _earlier_volumes(series: GraphSequence) -> Array:
    return np.array([graph.adjacency.sum() for graph in series[:-1]])


def _breaks_a_standstill(step: int, earlier_moves: int, volumes: Array) -> bool:
    """Whether the network had edges, and stood still, for nine tenths of its past."""
    return bool(step >= WARM_UP and earlier_moves <= step / 10 and volumes[:step].all())


def _tail(sizes: Array, time: Array, log_volume: Array) -> float:
    """The p-value of the last of the steps' logarithmic `sizes`, given the others.

    Null hypothesis: it follows the same regression on time and volume as they do.
    Statistic: the error of its prediction, over that error's standard deviation.
    Reference: Student's distribution, with four degrees of freedom at most.
    """
    usual = _usual(sizes[:-1], time[:-1])
    regressors = [time, log_volume] if usual.sum() >= 10 else [time]
    varying = [x - x[:-1][usual].mean() for x in regressors if np.ptp(x[:-1][usual]) > 1e-9]
    design = np.column_stack([np.ones(len(sizes)), *varying])
    fit = np.linalg.pinv(design[:-1][usual], rcond=1e-9)
    residuals = sizes - design @ (fit @ sizes[:-1][usual])
    freedom = usual.sum() - design.shape[1]
    spread = np.sqrt(np.sum(residuals[:-1][usual] ** 2) / freedom)
    spread = max(spread, 1e-6) * np.sqrt(1 + np.sum((design[-1] @ fit) ** 2))
    # If the last two steps were both high, the series has moved to a new level.
    excess = residuals[-1] - max(residuals[-3:-1].min(), 0.0)
    return float(stdtr(min(freedom, _MAX_FREEDOM), -excess / spread))


def _usual(sizes: Array, time: Array) -> Array:
    """All but the gross outliers from a robust line, so that one alarm does not hide the next."""
    i, j = np.triu_indices(len(sizes), 1)
    level = sizes - np.median((sizes[j] - sizes[i]) / (time[j] - time[i])) * time
    deviation = np.abs(level - np.median(level))
    most = np.sort(deviation)[-1 - len(sizes) // 4]  # at most a quarter is left out
    return deviation <= max(9 * np.median(deviation), np.log(1.25), most)
