"""The leaderboard's figures of all metrics."""

import pandas as pd
from matplotlib.colors import ListedColormap, SymLogNorm
from matplotlib.figure import Figure

from rpbench.experiments.base import NoData
from rpbench.experiments.comparison.leaderboard import comparisons
from rpbench.experiments.comparison.leaderboard.comparisons import marked
from rpbench.experiments.comparison.leaderboard.scored import (
    ScoredJob,
    scored_jobs,
)
from rpbench.experiments.comparison.leaderboard.tables import (
    contrast_matrix,
    correlation_matrix,
    property_matrix,
)
from rpbench.report import style
from rpbench.report.standings import draw_intervals, draw_tradeoff, shown_ranks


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


def properties(results: pd.DataFrame) -> Figure:
    """Metric × property. Grey cells do not apply."""
    table = property_matrix(results)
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
    score = contrast_matrix(results, "score")
    notes = score.map(lambda x: f"{x:.1f}" if abs(x) < 10 else f"{x:,.0f}")
    notes += contrast_matrix(results, "auc").map(" ({:.2f})".format)
    colours = {"cmap": "RdBu", "norm": SymLogNorm(2, vmin=-300, vmax=300), "cbar": False}
    return style.grid(score.clip(-300, 300), notes, marked(results), **colours)


def correlation(results: pd.DataFrame) -> Figure:
    """How alike the metrics rank the pairs of graphs within each contrast (Spearman)."""
    colours = {"cmap": "RdBu", "cbar_kws": {"label": "Rank correlation", "shrink": 0.6}}
    return style.grid(
        correlation_matrix(results), None, marked(results), vmin=-1, vmax=1, **colours
    )
