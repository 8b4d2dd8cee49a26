"""Leaderboard.

The metrics by job, from the experiments classification, detection, groups, power and principles.
Metrics share a rank, marked =, where the first of them is not ahead of the last by more than
sampling error at the 95 % level, allowing for their number; in cost, by more than a factor of 1.5.
A metric that did not finish every data set of a job is not ranked in it, and nor are bounds. Your
own are marked.
"""

from contextlib import suppress

import pandas as pd
from matplotlib.colors import ListedColormap, SymLogNorm
from matplotlib.figure import Figure
from scipy.cluster.hierarchy import leaves_list, linkage

from rpbench.evaluation.methods import is_bound
from rpbench.evaluation.principles import PROPERTIES
from rpbench.evaluation.tuning import grids_among, tuned_name
from rpbench.experiments.base import NoData, own_metrics, select_rows
from rpbench.experiments.comparison import power, principles
from rpbench.experiments.comparison.leaderboard import comparisons, paired_figures
from rpbench.experiments.comparison.leaderboard.scored import (
    ScoredJob,
    pair_seconds,
    scored_jobs,
    standings,
)
from rpbench.report import style
from rpbench.report.standings import draw_intervals, draw_tradeoff, shown_ranks


def marked(results: pd.DataFrame) -> list[str]:
    """The metrics that a reader looks for first."""
    own = own_metrics(results)
    return [*own, *comparisons.subjects(results), *map(tuned_name, grids_among(own))]


def by_job(results: pd.DataFrame) -> pd.DataFrame:
    """Each metric's rank in each job; = marks a tie. An empty cell was not measured, or does not
    apply."""
    ranks = {}
    for title, table in standings(results).items():
        names = table["metric"].mask(table["baseline"], "baseline: " + table["metric"])
        ranks[title] = table.assign(shown=shown_ranks(table["rank"])).set_index(names)
    both = pd.concat(ranks, axis=1)
    numbers = both.xs("rank", axis=1, level=1)
    order = numbers.sort_values(list(numbers), kind="stable").index
    return both.xs("shown", axis=1, level=1).loc[order].rename_axis("metric").reset_index()


def scores(results: pd.DataFrame) -> pd.DataFrame:
    """The scores behind those ranks, with 95 % intervals."""
    parts = [table.assign(job=title) for title, table in standings(results).items()]
    columns = ["metric", "job", "rank", "score", "low", "high", "seconds", "baseline"]
    return pd.concat(parts, ignore_index=True)[columns]


def _ranking_jobs(results: pd.DataFrame) -> list[ScoredJob]:
    if not (found := [scored for scored in scored_jobs(results) if scored.metrics]):
        raise NoData
    return found


def leaders(results: pd.DataFrame) -> Figure:
    """The best fifteen in each job, with the baselines: scores, 95 % intervals and ranks. Blue is
    first place, orange a baseline, and pink a metric of your own."""
    jobs = _ranking_jobs(results)
    own = marked(results)
    named = [*own, *comparisons.opponents(results)]
    figure, axes = style.panels([each.title for each in jobs], columns=2, height=3.6, width=5.0)
    for ax, scored in zip(axes, jobs, strict=True):
        table = scored.standing.assign(shown_rank=shown_ranks(scored.standing["rank"]))
        shown = (table.index < 15) | table["baseline"] | table["metric"].isin(named)
        draw_intervals(ax, table[shown], own)
        ax.set_xlabel(scored.job.score)
    return figure


def cost(results: pd.DataFrame) -> Figure:
    """Quality against time in each job; up and left is better. The named metrics are those that
    nothing quicker matches, among those that were timed. The dotted line is the best baseline."""
    jobs = [each for each in _ranking_jobs(results) if each.standing["seconds"].notna().any()]
    if not jobs:
        raise NoData
    figure, axes = style.panels([each.title for each in jobs], columns=2, height=3.2, width=5.0)
    for ax, scored in zip(axes, jobs, strict=True):
        draw_tradeoff(ax, scored.standing, marked(results))
        ax.set(xlabel=scored.timed, ylabel=scored.job.score)
    return figure


def _properties(results: pd.DataFrame) -> pd.DataFrame:
    found = principles.as_itself(select_rows(results, module="principles"))
    found = found[~found["metric"].map(is_bound)].drop_duplicates(["metric", "property"])
    if found.empty:
        raise NoData
    table = found.pivot(index="metric", columns="property", values="value")[list(PROPERTIES)]
    return table.loc[table.sum(axis=1).sort_values(ascending=False, kind="stable").index]


def _power(results: pd.DataFrame, column: str) -> pd.DataFrame:
    """The ``auc`` or the ``score`` by metric and contrast, best mean AUC first."""
    rows = select_rows(results, module="power")
    table = power.table(rows)
    wide = table.pivot(index="metric", columns="contrast", values=column)
    means = table.pivot(index="metric", columns="contrast", values="auc").fillna(0.5).mean(axis=1)
    order = [name for name in means.sort_values(ascending=False).index if not is_bound(name)]
    if not order:
        raise NoData
    return wide.loc[order, table["contrast"].unique()]


def ranking(results: pd.DataFrame) -> pd.DataFrame:
    """Each metric's mean two-sided AUC over the contrasts (0.5 where it does not apply), the
    contrasts on which it reaches 0.95, the properties that it has, and its seconds for one pair."""
    columns = {}
    with suppress(NoData):
        auc = _power(results, "auc")
        columns["mean AUC"] = auc.fillna(0.5).mean(axis=1)
        columns[f"contrasts of {auc.shape[1]}"] = (auc >= 0.95).sum(axis=1).astype("Int64")
    with suppress(NoData):
        held = _properties(results).sum(axis=1)
        columns[f"properties of {len(PROPERTIES)}"] = held.astype("Int64")
    if not columns:
        raise NoData
    table = pd.concat(columns, axis=1)
    if len(seconds := pair_seconds(results)):
        table["seconds"] = seconds
    return table.rename_axis("metric").reset_index()


def by_property(results: pd.DataFrame) -> pd.DataFrame:
    """Whether each metric has each property."""
    return (
        _properties(results)
        .map({1.0: True, 0.0: False}.get)
        .rename_axis(columns=None)
        .reset_index()
    )


def by_contrast(results: pd.DataFrame) -> pd.DataFrame:
    """Each metric's score on each contrast."""
    return _power(results, "score").rename_axis(columns=None).reset_index()


def properties(results: pd.DataFrame) -> Figure:
    """Metric × property. Grey cells do not apply."""
    table = _properties(results)
    marks = table.map(lambda value: "✓" if value == 1 else "✗")
    return style.grid(
        table,
        marks,
        marked(results),
        cmap=ListedColormap(["#F6C9A8", "#9CCBEA"]),
        vmin=0,
        vmax=1,
        cbar=False,
    )


def contrasts(results: pd.DataFrame) -> Figure:
    """Metric × contrast: the median of (D₁ − mean D₀) / sd D₀, with the two-sided AUC in
    brackets. Red means that the alternative comes out nearer."""
    score = _power(results, "score")
    notes = score.map(lambda x: f"{x:.1f}" if abs(x) < 10 else f"{x:,.0f}")
    notes += _power(results, "auc").map(" ({:.2f})".format)
    colours = {"cmap": "RdBu", "norm": SymLogNorm(2, vmin=-300, vmax=300), "cbar": False}
    return style.grid(score.clip(-300, 300), notes, marked(results), **colours)


def _correlations(results: pd.DataFrame) -> pd.DataFrame:
    found = select_rows(results, module="power", task="distances")
    ranks = found.assign(rank=found.groupby(["graph", "metric"])["value"].rank(pct=True))
    table = ranks.pivot_table("rank", ["graph", "draw", "against"], "metric").corr()
    if len(table) < 2:
        raise NoData
    order = leaves_list(linkage(table.fillna(0), "average", optimal_ordering=True))
    return table.iloc[order, order]


def correlation(results: pd.DataFrame) -> Figure:
    """How alike the metrics rank the pairs of graphs within each contrast (Spearman)."""
    colours = {"cmap": "RdBu", "cbar_kws": {"label": "Rank correlation", "shrink": 0.6}}
    return style.grid(_correlations(results), None, marked(results), vmin=-1, vmax=1, **colours)


def by_metric(results: pd.DataFrame) -> pd.DataFrame:
    """The rank correlations between the metrics."""
    return _correlations(results).round(3).rename_axis(columns=None).reset_index()


FIGURES = [
    leaders,
    paired_figures.paired,
    paired_figures.critical_difference,
    paired_figures.grid,
    cost,
    properties,
    contrasts,
    correlation,
]
MAIN_FIGURE = properties  # its file is leaderboard.png
UNPREFIXED = [paired_figures.critical_difference]  # its file is critical_difference.png
TABLES = [
    by_job,
    paired_figures.differences,
    paired_figures.rivals,
    scores,
    ranking,
    by_property,
    by_contrast,
    by_metric,
]
