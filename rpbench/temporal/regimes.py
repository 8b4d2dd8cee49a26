"""Stretches of a series in which the network stays alike."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from rpbench.foundation.errors import InputError, check_count
from rpbench.io.arguments import as_sequence
from rpbench.metrics import MetricLike
from rpbench.temporal.history import History
from rpbench.temporal.measuring import measured_history, times_of
from rpbench.temporal.segmentation import segment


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
