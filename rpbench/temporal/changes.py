"""What happened in a series: its shifts, shocks and trends."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from rpbench.foundation.errors import check_count
from rpbench.io.arguments import as_sequence
from rpbench.metrics import MetricLike
from rpbench.temporal.history import SHIFT, Finding, History
from rpbench.temporal.measuring import measured_history, times_of


def changes(
    snapshots: Iterable[Any],
    metric: MetricLike | Sequence[MetricLike] | None = None,
    alpha: float = 0.05,
    count: int | None = None,
    *,
    weight: str | None = "weight",
    directed: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """List what happened in a series, strongest first.

    A *shift* lasts, a *shock* is over after one to three windows, and a *trend* moves one way
    for six windows or more. Each is judged against the series' own noise, drift and rhythm.

    Parameters
    ----------
    snapshots
        The result of `read_snapshots`, a list of graphs, or a dict from times to graphs.
    metric : str, callable or list of them, optional
        As for `distance`. Then only what these see counts as a change. By default, the structure
        is watched by ``green`` and two summaries of shape, beside the volume, the vertices' shares
        of it, their number, and the size of the steps; and with direction, each vertex's net flow.
    alpha : float
        The chance of any shift or shock in a series without one; and likewise of a trend.
    count : int, optional
        Return this many of the strongest findings, significant or not. A short series may have
        room for fewer.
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
        A row per finding; none if nothing happened. ``start`` and ``end`` are the times or
        positions of its first and last window, where a shift lasts until the next. ``kind`` is
        "shift", "shock" or "trend". ``what`` is "structure", "volume", "vertices" (a few of them,
        or their number), "direction" or "variability". ``size`` counts usual steps between
        neighbouring windows, up to 100. ``p_value`` is corrected for the search.

    Raises
    ------
    InputError
        If there is no snapshot, or the metric does not apply.

    See Also
    --------
    regimes : The stretches between the shifts.
    Monitor : The same question, one graph at a time.
    explain : Who and what made a change.

    Notes
    -----
    A first or last window that a log covers only in part is not judged. `read_snapshots` knows
    those, and the overlap of sliding windows; a list made from its result has lost both. A test
    takes about eight windows. docs/how-changes.md describes the method.

    Cost: that of `pairwise`, and O(T²) memory for T windows.

    Examples
    --------
    >>> import networkx as nx
    >>> densities = [0.3] * 10 + [0.05] + [0.3] * 9 + [0.6] * 10
    >>> graphs = [nx.gnp_random_graph(50, p, seed=t) for t, p in enumerate(densities)]
    >>> changes(graphs).sort_values("start")[["start", "end", "kind", "what"]].values.tolist()
    [[10, 10, 'shock', 'volume'], [20, 29, 'shift', 'volume']]
    """
    if count is not None:
        check_count("count", count)
    series = as_sequence(snapshots, weight, directed)
    history = measured_history(series, metric, alpha, options, directed)
    return change_table(lasting_findings(history, count), times_of(series))


def lasting_findings(history: History, count: int | None = None) -> list[Finding]:
    """The findings, where each shift ends before the next."""
    findings = history.findings(count)
    stops = [history.length, *(each.start for each in findings if each.kind == SHIFT)]
    return [
        each._replace(end=min(stop for stop in stops if stop > each.start) - 1)
        if each.kind == SHIFT
        else each
        for each in findings
    ]


def change_table(findings: list[Finding], times: pd.Index) -> pd.DataFrame:
    """What `changes` returns."""
    types = {"start": int, "end": int, "kind": str, "what": str, "size": float, "p_value": float}
    table = pd.DataFrame(findings, columns=list(types)).astype(types)
    return table.assign(start=times[table["start"]], end=times[table["end"]])
