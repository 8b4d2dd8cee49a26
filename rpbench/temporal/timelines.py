"""The distance from each snapshot to the next."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from rpbench.batch.comparisons import step_distances
from rpbench.contract import Metric
from rpbench.foundation.errors import InputError, check_choice
from rpbench.graph.sequence import GraphSequence
from rpbench.io.arguments import as_sequence
from rpbench.metrics import MetricLike, find_metric, find_metric_for, for_graphs

_DEFAULT = ("rp2_renormalized",)


def timeline(
    snapshots: Iterable[Any],
    metrics: MetricLike | Sequence[MetricLike] = _DEFAULT,
    *,
    weight: str | None = "weight",
    directed: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The distance from each snapshot of a series to the next.

    Every value is what `distance` gives for its two snapshots, whatever the others are.

    Parameters
    ----------
    snapshots : iterable of graphs
        The result of `read_snapshots`, a list of graphs, or a dict from times to graphs.
    metrics : str, callable or a list of them, default ["rp2_renormalized"]
        Names or functions, as for `distance`. The default takes disconnected and empty snapshots.
        With direction it is ``green``.
    weight : str or None, default "weight"
        The edge attribute or column that holds the conductances. None ignores weights.
    directed : bool, optional
        True keeps the direction of the edges, which only some metrics take. A `Graph` that has
        direction keeps it anyway.
    **options
        Each goes to those of the metrics that take it.

    Returns
    -------
    pandas.DataFrame
        A row per step, indexed by the later window's start, or by its position in a list. A column
        per metric; a name that repeats gets the suffix ``_2``, ``_3`` and so on.

    Raises
    ------
    InputError
        As `distance` does, naming the step; or for an option that none of the metrics takes.

    See Also
    --------
    detect : which steps are larger than chance.
    regimes : the stretches in which the network stays alike.

    Notes
    -----
    Each snapshot is prepared once, for example inverted, and metrics that need the same preparation
    share it. Only two prepared snapshots are in memory at a time.

    Examples
    --------
    >>> import networkx as nx
    >>> graphs = [nx.path_graph(4), nx.cycle_graph(4), nx.cycle_graph(4)]
    >>> timeline(graphs, ["edit"])["edit"].tolist()
    [2.0, 0.0]
    """
    series = as_sequence(snapshots, weight, directed)
    metrics = [step_metric(series.directed)] if metrics is _DEFAULT else metrics
    chosen = with_shared_options(metrics, options, series.directed, directed)
    return pd.DataFrame(step_distances(series, chosen), step_index(series), column_names(chosen))


def step_metric(directed: bool) -> str:
    """The default for single steps, which takes any graphs of that kind."""
    return "green" if directed else _DEFAULT[0]


def column_names(metrics: Sequence[Metric]) -> list[str]:
    """The metrics' names, of which one that repeats is numbered."""
    seen: Counter[str] = Counter()
    names = []
    for metric in metrics:
        seen[metric.name] += 1
        count = seen[metric.name]
        names.append(metric.name if count == 1 else f"{metric.name}_{count}")
    return names


def step_index(series: GraphSequence) -> pd.Index:
    """The time, or else the position, of each step's later snapshot."""
    times = range(len(series)) if series.times is None else series.times
    return pd.Index(times, name="time")[1:]


def with_shared_options(
    metrics: MetricLike | Sequence[MetricLike],
    options: dict[str, Any],
    directed: bool = False,
    asked: bool | None = None,
) -> list[Metric]:
    """The metrics, each with those of the options that it takes. None may be left over.

    The last two arguments are those of `find_metric_for`.
    """
    wanted = [metrics] if isinstance(metrics, str) or callable(metrics) else list(metrics)
    if not wanted:
        raise InputError("Name at least one metric.")
    if len(wanted) == 1:
        return [find_metric_for(wanted[0], directed, asked, options)]
    found = [for_graphs(find_metric(metric), directed) for metric in wanted]
    known = {option for metric in found for option in metric.options}
    for option in options:
        check_choice("option of these metrics:", option, known)
    return [_with_those_it_takes(metric, options) for metric in found]


def _with_those_it_takes(metric: Metric, options: dict[str, Any]) -> Metric:
    taken = {name: value for name, value in options.items() if name in metric.options}
    return metric.with_options(**taken)
