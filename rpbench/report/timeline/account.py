"""The whole answer for one series: its findings, regimes, steps and alarms, and their causes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from rpbench.api.explanations import explain_aligned
from rpbench.batch.accuracy import Accuracy
from rpbench.batch.series import SeriesDistances, build_once, measure_series
from rpbench.contract import Direction, Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.costs import seconds
from rpbench.foundation.errors import PrecisionError, TooLargeError, notice
from rpbench.foundation.progress import progress
from rpbench.graph import align
from rpbench.graph.sequence import GraphSequence, partial_windows
from rpbench.metrics import METRICS
from rpbench.report.timeline.comparisons import STRETCH, Comparisons
from rpbench.report.timeline.contrasts import (
    ANY_GRAPHS,
    BY_EDGES,
    Contrast,
    Stretches,
    any_graphs,
    can_explain,
    contrast,
)
from rpbench.report.timeline.groups import Groups
from rpbench.report.timeline.words import WindowNames
from rpbench.temporal.changes import change_table, lasting_findings
from rpbench.temporal.detection import alarms, partial_steps, untested_steps
from rpbench.temporal.history import SHOCK, TREND
from rpbench.temporal.measuring import history_from, regime_metrics
from rpbench.temporal.regimes import regime_table

TOP = 25  # edges and vertices per alarm or boundary
REGIME_ALPHA = 0.05  # the chance of any boundary in a series without a change

#: Active vertices up to which a step is explained exactly even where distances are estimated.
_QUICK_TO_EXPLAIN = 1000


@dataclass
class Changes:
    """What `rpbench timeline` finds. Tables over time are indexed by the start of a window."""

    metrics: list[str]  # the first one is tested, and fills the matrix
    titles: dict[str, str]  # each metric's name for a reader
    alpha: float
    windows: pd.DataFrame  # volume, active_vertices
    steps: pd.DataFrame
    untested: int  # steps that could raise no alarm
    edges: pd.DataFrame  # the leading ones of each alarm, and of the largest step
    vertices: pd.DataFrame
    matrix: pd.DataFrame
    margins: pd.DataFrame | None  # of the matrix, if it is estimated
    findings: pd.DataFrame  # as from `rp.changes`
    period: int | None  # of the series' rhythm, in windows
    is_ordinary: Array  # marks the windows that stand for their regime
    partial: pd.Index  # the windows that the log covers only in part
    regimes: pd.DataFrame
    regime_titles: list[str]  # of the metrics behind the regimes
    regime_matrix: Array  # by the first of them, on the same windows as `matrix`
    lasting: pd.Series  # `lasting_change` of that matrix
    boundaries: list[Contrast]
    shocks: list[Contrast]  # each against the usual windows, strongest first
    trends: list[Contrast]  # of those that do not run through the whole series
    first_to_last: Contrast | None  # only where the series ends far from where it began
    largest_step: Contrast | None  # only where there is nothing else to show
    notes: list[str]
    groups: Groups | None = None  # by which the report colours and tells

    @cached_property
    def names(self) -> WindowNames:
        return WindowNames(self.windows.index)

    def span(self, contrast: Contrast) -> tuple[Any, Any]:
        """The first and last window of a shock or a trend; of any other change, its time twice."""
        for kind, contrasts in ((SHOCK, self.shocks), (TREND, self.trends)):
            if any(contrast is each for each in contrasts):
                rows = self.findings[self.findings["kind"] == kind]
                return contrast.time, rows.loc[rows["start"] == contrast.time, "end"].iloc[0]
        return contrast.time, contrast.time


def find_changes(
    snapshots: GraphSequence,
    metrics: list[Metric],
    alpha: float,
    accuracy: Accuracy,
    default_regimes: bool,
) -> Changes:
    """Measure a series of two windows or more.

    The regimes come from the default metrics of `regimes`, or else from the first of `metrics`.
    """
    series, windows = build_once(snapshots)
    metrics = _distinctly_named(metrics)
    for_regimes = regime_metrics(None, series) if default_regimes else metrics[:1]
    first = metrics[0].name
    for_matrices = {metric.name: metric for metric in [*for_regimes, metrics[0]]}
    explaining = _seconds_to_explain(int(windows["active_vertices"].max()))
    found = measure_series(series, metrics, list(for_matrices.values()), accuracy, explaining)
    notes = _notes(found, len(series))

    steps = _step_table(series, windows, metrics, found, alpha)
    has_edges = windows["volume"].to_numpy() > 0
    is_plain = has_edges[:-1] & has_edges[1:] & ~partial_steps(series)
    largest = int(np.argmax(found.steps[first] * (is_plain | ~is_plain.any())))
    causes = _Causes(series, windows, accuracy, found.rtol)
    causes.explain(np.union1d(np.flatnonzero(steps["alarm"]), largest).tolist())
    notes += causes.failures

    matrices = [found.matrices[metric.name] for metric in for_regimes]
    history = history_from(found.rows, for_regimes, matrices, REGIME_ALPHA)
    regimes = _to_last_window(regime_table(history, found.rows.times), series, found)
    findings = _to_last_window(
        change_table(lasting_findings(history), found.rows.times), series, found
    )
    by = next(
        (metric for metric in for_regimes if can_explain(metric)),
        METRICS[any_graphs(series.directed)],
    )
    volumes = windows["volume"].to_numpy()
    comparisons = Comparisons(series, volumes, history, findings, regimes, found.merged, by)
    boundaries = comparisons.boundaries()
    shocks = comparisons.shocks()
    trends = comparisons.trends()
    first_to_last = comparisons.first_to_last()
    largest_step = None
    if not (boundaries or shocks or trends or first_to_last) and found.steps[first][largest] > 0:
        sides = Stretches(np.array([largest]), np.array([largest + 1]))
        largest_step = contrast(series, sides, by, p_value=steps["p_value"].iloc[largest])
    first_windows = np.arange(len(found.rows)) * found.merged
    ordinary_rows = np.logical_and.reduceat(comparisons.is_ordinary, first_windows)

    for note in notes:
        notice(note)
    times = found.rows.times
    margins = found.margins.get(first)
    return Changes(
        metrics=[metric.name for metric in metrics],
        titles={metric.name: _title(metric, found) for metric in metrics},
        alpha=alpha,
        windows=windows,
        steps=steps,
        untested=int(untested_steps(series, found.steps[first]).sum()),
        edges=causes.table("edges", ["source", "target", "score", "before", "after"]),
        vertices=causes.table("vertices", ["vertex", "score"]),
        matrix=pd.DataFrame(found.matrices[first], times, times),
        margins=None if margins is None else pd.DataFrame(margins, times, times),
        findings=findings,
        period=comparisons.period,
        is_ordinary=comparisons.is_ordinary,
        partial=series.times[partial_windows(series)],
        regimes=regimes,
        regime_titles=[_title(metric, found) for metric in for_regimes],
        regime_matrix=matrices[0],
        lasting=pd.Series(lasting_change(matrices[0], ordinary_rows), times[1:]),
        boundaries=boundaries,
        shocks=shocks,
        trends=trends,
        first_to_last=first_to_last,
        largest_step=largest_step,
        notes=notes,
    )


def _seconds_to_explain(vertices: int) -> float:
    """For one step that touches them all."""
    attribution = METRICS[ANY_GRAPHS].attribution
    assert attribution is not None
    return seconds(shared=attribution.exact_nanoseconds(vertices, vertices))


def _distinctly_named(metrics: list[Metric]) -> list[Metric]:
    """Two of the user's functions may share a name: the second becomes NAME_2."""
    names = [metric.name for metric in metrics]
    renamed = []
    for i, metric in enumerate(metrics):
        if earlier := names[:i].count(metric.name):
            name = f"{metric.name}_{earlier + 1}"
            metric = replace(metric, name=name, title=name, attribution=None, direction=Direction())
        renamed.append(metric)
    return renamed


def _title(metric: Metric, found: SeriesDistances) -> str:
    estimated = metric.name in found.margins or metric.name in found.step_margins
    return f"{metric.title} (estimate)" if estimated else metric.title


def _notes(found: SeriesDistances, windows: int) -> list[str]:
    notes = []
    if estimated := sorted({*found.margins, *found.step_margins}):
        notes.append(
            f"These distances are estimates, aimed at a relative error of {found.rtol:g}: "
            f"{', '.join(estimated)}."
        )
    if found.merged > 1:
        notes.append(
            f"All pairs of {windows:,} windows are too many, so the heat map and the regimes take "
            f"the mean graph of each {found.merged} windows in a row. A longer --window avoids it."
        )
    return notes


def _step_table(
    series: GraphSequence,
    windows: pd.DataFrame,
    metrics: list[Metric],
    found: SeriesDistances,
    alpha: float,
) -> pd.DataFrame:
    names = [metric.name for metric in metrics]
    steps = pd.DataFrame({name: found.steps[name] for name in names}, windows.index[1:])
    tests = alarms(series, metrics[0], found.steps[names[0]], alpha)
    steps = steps.join(tests[["p_value", "alarm"]]).join(windows)
    for name in filter(found.step_margins.__contains__, names):
        steps[f"{name}_estimate_margin"] = found.step_margins[name]
    return steps


def _to_last_window(
    table: pd.DataFrame, series: GraphSequence, found: SeriesDistances
) -> pd.DataFrame:
    """A row of the matrices may stand for several windows, of which the last is the ``end``."""
    last = series.times.get_indexer(table["end"]) + found.merged - 1
    return table.assign(end=series.times[np.minimum(last, len(series) - 1)])


def lasting_change(distances: Array, is_ordinary: Array) -> Array:
    """For each step, how far the windows before it lie from those after it, less their scatter.

    It estimates the distance between the two stretches' means, which chance alone leaves near 0.
    Only ordinary windows count, since a shock does not last.

    >>> positions = np.array([0.0, 0, 0, 3, 3, 3, 50])
    >>> lasting_change(np.abs(positions[:, None] - positions), positions < 50)[[2, 5]].tolist()
    [3.0, 0.0]
    """
    ordinary = np.flatnonzero(is_ordinary)
    squares = distances[np.ix_(ordinary, ordinary)] ** 2
    sizes = np.zeros(len(distances) - 1)
    for step, at in enumerate(np.searchsorted(ordinary, range(1, len(distances)))):
        if not 0 < at < len(ordinary):
            continue
        before = slice(max(at - STRETCH, 0), at)
        after = slice(at, at + STRETCH)
        blocks = [squares[before, before], squares[after, after]]
        scatter = [block.sum() / (block.size - len(block)) for block in blocks if len(block) > 1]
        sizes[step] = squares[before, after].mean() - np.mean(scatter or [0.0])
    return np.sqrt(np.maximum(sizes, 0.0))


class _Causes:
    """The leading edges and vertices of steps, by renormalized RP-2; of arcs, by `green`."""

    def __init__(
        self, series: GraphSequence, windows: pd.DataFrame, accuracy: Accuracy, rtol: float | None
    ) -> None:
        self.series = series
        self.active = windows["active_vertices"].to_numpy()
        self.accuracy = accuracy
        self.estimating = rtol is not None
        self.parts: dict[str, list[pd.DataFrame]] = {"edges": [], "vertices": []}
        self.failures: list[str] = []

    def explain(self, steps: list[int]) -> None:
        with progress("Explaining the alarms and the largest step", len(steps)) as advance:
            for step in steps:
                try:
                    self._explain(step)
                except (TooLargeError, PrecisionError) as error:
                    time = self.series.times[step + 1]
                    self.failures.append(f"The step to {time} is not explained. {error}")
                advance()

    def _explain(self, step: int) -> None:
        exact = True if self.accuracy.exact else None
        if self.estimating and self.active[step : step + 2].max() > _QUICK_TO_EXPLAIN:
            exact = False
        graphs = align(self.series[step], self.series[step + 1], expect_shared=False)
        name = any_graphs(self.series.directed)
        if self.series.directed and self.active[step : step + 2].max() > _QUICK_TO_EXPLAIN:
            name = BY_EDGES  # arcs have no estimate
        found = explain_aligned(*graphs, name, exact, self.accuracy.seed)
        facts = {"time": self.series.times[step + 1], "estimate": not found.exact}
        self.parts["edges"].append(found.edges.head(TOP).assign(**facts))
        self.parts["vertices"].append(found.vertices.head(TOP).query("score > 0").assign(**facts))

    def table(self, kind: str, columns: list[str]) -> pd.DataFrame:
        """It has the column ``estimate`` if any row is one."""
        table = pd.concat(self.parts[kind] or [pd.DataFrame({"estimate": []})], ignore_index=True)
        marker = ["estimate"] if table["estimate"].any() else []
        return table.reindex(columns=["time", *columns, *marker])
