"""Stretches of a series in which the network stays alike."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rpbench.foundation.errors import InputError, check_count
from rpbench.io.arguments import as_sequence
from rpbench.metrics import MetricLike
from rpbench.temporal.history import SHIFT, History
from rpbench.temporal.measuring import measured_history, times_of
from rpbench.temporal.search.silences import Boundaries
from rpbench.temporal.search.states import group_regimes

_SILENCE = -1  # stands for the state of regimes that have only empty windows


def regimes(
    snapshots: Iterable[Any],
    metric: MetricLike | Sequence[MetricLike] | None = None,
    alpha: float = 0.05,
    count: int | None = None,
    *,
    weight: str | None = "weight",
    directed: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Split a series into regimes: the stretches between the shifts that `changes` finds.

    A series that only fluctuates, drifts, grows steadily or follows a rhythm is one regime. So is
    one with nothing but brief shocks.

    Parameters
    ----------
    snapshots
        The result of `read_snapshots`, a list of graphs, or a dict from times to graphs.
    metric : str, callable or list of them, optional
        As for `changes`.
    alpha : float
        The chance of any boundary in a series without a change.
    count : int, optional
        Return this many regimes, by the strongest boundaries, significant or not. With 2, the
        boundary is the one that best divides before from after, whatever rhythm both share.
    weight : str or None
        The edge attribute of networkx graphs that holds the weights. None ignores all weights.
    directed : bool, optional
        True keeps the direction of the edges, which only some metrics take. A `Graph` that has
        direction keeps it anyway.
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
    changes : The shifts, with what changed; and shocks and trends too.
    explain : What differs between two regimes.

    Notes
    -----
    Where empty windows come in runs, as at night, each run is a regime, and all have one state.

    Cost: that of `changes`.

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
    series = as_sequence(snapshots, weight, directed)
    if count is not None and check_count("count", count) > len(series) > 0:
        raise InputError(f"{len(series)} snapshots cannot make {count} regimes. Lower count.")
    history = measured_history(series, metric, alpha, options, directed)
    return regime_table(history, times_of(series), count)


def regime_table(history: History, times: pd.Index, count: int | None = None) -> pd.DataFrame:
    """What `regimes` returns."""
    found = segment(history, count)
    ends = [start - 1 for start in [*found.starts[1:], len(times)]]
    return pd.DataFrame(
        {
            "start": times[found.starts],
            "end": times[ends],
            "state": found.states,
            "p_value": found.p_values,
        }
    )


class Segmentation(NamedTuple):
    """For each regime: the position of its first window, its state, and that start's p-value."""

    starts: list[int]
    states: list[int]
    p_values: list[float]


def segment(history: History, count: int | None = None) -> Segmentation:
    """The regimes between the significant shifts; or `count` regimes."""
    shifts, silences = history.shifts(), history.silences
    if count is not None:
        shifts, silences = _limited(history, count - 1)
    boundaries = dict(shifts)
    for silence in silences:
        for start, p_value in silence.items():
            boundaries[start] = min(p_value, boundaries.get(start, 1.0))
    starts = [0, *sorted(boundaries)]
    p_values = [boundaries.get(start, np.nan) for start in starts]
    return Segmentation(starts, _states(history, shifts, starts), p_values)


def _limited(history: History, wanted: int) -> tuple[Boundaries, list[Boundaries]]:
    """Shifts and silences that make exactly `wanted` boundaries, the significant ones first."""
    shifts = dict(list(history.shifts().items())[:wanted])
    if wanted == 1 and shifts:
        shifts = dict(history.best_division())
    starts = set(shifts)
    kept = []
    for silence in history.silences:
        if len(starts | set(silence)) <= wanted:
            starts |= set(silence)
            kept.append(silence)
    further = history.best_division() if wanted == 1 else history.further_shifts(wanted)
    anywhere = ((start, 1.0) for start in range(1, history.length))
    for candidates in (further, anywhere):
        while len(starts) < wanted and (candidate := next(candidates, None)):
            start, p_value = candidate
            if start and start not in starts:
                starts.add(start)
                shifts[start] = p_value
    return shifts, kept


def _states(history: History, shifts: Boundaries, starts: list[int]) -> list[int]:
    """The state of each regime, numbered in order of first appearance."""
    tested = history.tested
    halfway = np.array(list(shifts), dtype=int) - history.overlap // 2
    cuts = sorted(set(np.searchsorted(tested, halfway).tolist()) - {0, len(tested)})
    shown_by = {each.view.name for each in history.found if each.kind == SHIFT}
    views = [
        view
        for view in history.search.views
        if view.what in ("structure", "direction")
        or (view.name in shown_by and not history.is_restless)
    ]
    sharp = (
        [] if history.is_restless else [each.start for each in history.found if each.kind == SHIFT]
    )
    groups = group_regimes(views, cuts, sharp, history.is_restless)
    active = np.diff(np.searchsorted(history.compared, [*starts, history.length])) > 0
    first_tested = np.searchsorted(tested, np.subtract(starts, history.overlap // 2))
    stretches = np.searchsorted(cuts, first_tested, side="right")
    found = np.where(active, np.take(groups, stretches), _SILENCE).tolist()
    numbers = {group: number for number, group in enumerate(dict.fromkeys(found))}
    return [numbers[group] for group in found]
