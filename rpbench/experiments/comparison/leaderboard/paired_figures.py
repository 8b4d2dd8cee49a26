"""The leaderboard's figures and tables that compare metrics case by case."""

from math import comb

import pandas as pd
from matplotlib.figure import Figure

from rpbench.evaluation.paired import ALPHA, parted_pairs
from rpbench.evaluation.tuning import grids_among, name_at, point_of, tuned_name
from rpbench.experiments.base import NoData, own_metrics
from rpbench.experiments.comparison.leaderboard import comparisons
from rpbench.experiments.comparison.leaderboard.jobs import DATA_SET
from rpbench.experiments.comparison.leaderboard.scored import ScoredJob, scored_jobs
from rpbench.report import style
from rpbench.report.differences import draw_critical_difference, draw_differences, draw_grid

_MOST_IN_DIAGRAM = 6  # metrics, unless more are named


def differences(results: pd.DataFrame) -> pd.DataFrame:
    """Your metric less each that it is compared with, paired case by case, with 95 % intervals.
    "On these data" takes the data sets as fixed. "On data like these" is Wilcoxon's test over the
    data sets. These p-values are not corrected for their number."""
    parts = [
        comparisons.differences(scored, name, other).assign(metric=name, against=other)
        for scored in scored_jobs(results)
        for name, other in comparisons.detailed_pairs(scored, results)
    ]
    return _joined(parts)[["metric", "against", *comparisons.COLUMNS]]


def rivals(results: pd.DataFrame) -> pd.DataFrame:
    """Your metric less each other one, on these data, with 95 % intervals. The outcome is by the
    p-value after Holm's correction within the job."""
    parts = [
        comparisons.against_all(scored, name).assign(metric=name, job=scored.title)
        for scored in scored_jobs(results)
        for name in comparisons.contenders(scored, comparisons.subjects(results))
        if name in scored.metrics
    ]
    table = _joined(parts)
    return table[["metric", "job", *table.columns.drop(["metric", "job"])]]


def _joined(parts: list[pd.DataFrame]) -> pd.DataFrame:
    if not (parts := [part for part in parts if len(part)]):
        raise NoData("no metric of your own was compared with another")
    return pd.concat(parts, ignore_index=True)


def paired(results: pd.DataFrame) -> Figure:
    """Your metric less each that it is compared with, with 95 % intervals; right of the line, yours
    is better. A filled mark has p ≤ 0.05, with no correction for their number. A mark without a
    line rests on too few cases for an interval."""
    table = _chosen_differences(results)
    pairs = table["metric"].map(style.title) + " − " + table["against"].map(style.title)
    table["pair"] = pd.Categorical(pairs, pairs.unique())
    by_job = dict(list(table.groupby("job", sort=False)))
    figure, axes = style.panels(by_job, columns=2, height=1.4, width=5.0)
    for ax, part in zip(axes, by_job.values(), strict=True):
        draw_differences(ax, part)
    style.legend(figure)
    return figure


def _chosen_differences(results: pd.DataFrame) -> pd.DataFrame:
    """Where the user chose metrics, the first of theirs among them against each of the others."""
    if not style.has_choice():
        return differences(results)
    parts = []
    for scored in scored_jobs(results):
        names = style.chosen_names(scored.scores.table.columns)
        subjects = comparisons.contenders(scored, comparisons.subjects(results))
        for name in [each for each in names if each in subjects][:1]:
            parts += [
                comparisons.differences(scored, name, other).assign(metric=name, against=other)
                for other in names
                if other != name
            ]
    return _joined(parts)[["metric", "against", *comparisons.COLUMNS]]


def critical_difference(results: pd.DataFrame) -> Figure:
    """Mean ranks over each job's data sets, of your metrics and the leading others; left is better.
    A bar joins metrics that are not shown to differ on data like these, by Wilcoxon's test with
    Holm's correction. With under six data sets no two can be."""
    means = {}
    for scored in scored_jobs(results):
        table = comparisons.data_set_means(scored, _in_diagram(scored, results))
        if min(table.shape) > 1:
            means[f"{scored.title}: {len(table)} data sets"] = table
    if not means:
        raise NoData("no job has two metrics on two data sets")
    figure, axes = style.panels(means, columns=2, height=1.1, width=5.0)
    marked = [*comparisons.subjects(results), *map(tuned_name, grids_among(own_metrics(results)))]
    for ax, table in zip(axes, means.values(), strict=True):
        ranks = table.round(9).rank(axis=1, ascending=False).mean()
        draw_critical_difference(ax, ranks, parted_pairs(table), marked)
    return figure


def _in_diagram(scored: ScoredJob, results: pd.DataFrame) -> list[str]:
    """The named metrics, and as many leading others as Holm's correction leaves room for."""
    if style.has_choice():
        return style.chosen_names(scored.standing["metric"])
    named = comparisons.subjects(results) + comparisons.opponents(results)
    chosen = [name for name in comparisons.contenders(scored, named) if name in scored.metrics]
    others = [name for name in scored.metrics if name not in [*named, *chosen, scored.job.default]]
    least_p_value = 2.0 ** (1 - scored.scores.table.index.get_level_values(DATA_SET).nunique())
    counts = range(2, _MOST_IN_DIAGRAM + 1)
    room = max((k for k in counts if comb(k, 2) * least_p_value <= ALPHA), default=_MOST_IN_DIAGRAM)
    return chosen + others[: max(room - len(chosen), 0)]


def grid(results: pd.DataFrame) -> Figure:
    """The score against your metric's option, with 95 % intervals. The level line in colour is the
    score when each data set takes the value that is best on the others, which is the one to report.
    The grey one is the best other metric."""
    grids = grids_among(own_metrics(results))
    points = style.chosen_names(point for each in grids.values() for point in each)
    jobs = [scored for scored in scored_jobs(results) if set(points) & set(scored.metrics)]
    if not jobs:
        raise NoData("no metric was tried at several values of an option")
    figure, axes = style.panels([scored.title for scored in jobs], width=3.6)
    for ax, scored in zip(axes, jobs, strict=True):
        table = scored.standing.set_index("metric")
        tuned = table["score"].filter(style.chosen_names(map(tuned_name, grids)))
        others = table.loc[style.chosen_names(scored.metrics), "score"]
        others = others.drop([*points, *tuned.index, scored.job.default], errors="ignore")
        draw_grid(ax, _curves(table.filter(points, axis=0)), tuned, others.max())
        ax.set_ylabel(scored.job.score)
    style.legend(figure)
    return figure


def _curves(table: pd.DataFrame) -> pd.DataFrame:
    """The first option runs along the axis. Each metric, with its other options, is a curve."""
    rows = []
    for name in table.index:
        metric, options = point_of(name)
        (option, value), *others = options.items()
        rows.append((name_at(metric, dict(others)), option, value))
    return pd.DataFrame(rows, table.index, ["curve", "option", "value"]).join(table)
