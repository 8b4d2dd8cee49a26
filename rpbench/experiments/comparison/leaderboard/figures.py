"""The leaderboard's figures of all metrics."""

from typing import Any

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

_LEADERS = 15  # that are shown in each job, unless the user chose the metrics


def _standings(results: pd.DataFrame) -> list[tuple[ScoredJob, pd.DataFrame]]:
    """Each job that ranks a chosen metric, with their rows. The ranks are those among all."""
    found = []
    for scored in scored_jobs(results):
        table = scored.standing.assign(shown_rank=shown_ranks(scored.standing["rank"]))
        if scored.metrics and len(table := style.chosen(table)):
            found.append((scored, table))
    if not found:
        raise NoData("no job of the leaderboard ranks these metrics")
    return found


def leaders(results: pd.DataFrame) -> Figure:
    """The leaders of each job, with the baselines: scores, 95 % intervals and ranks. A blue
    triangle is first place, an orange square a baseline, and a pink diamond your own metric.
    † marks a method that was tuned on some of the job's cases."""
    jobs = _standings(results)
    own = marked(results)
    named = [*own, *comparisons.opponents(results)]
    figure, axes = style.panels([each.title for each, _ in jobs], columns=2, height=1.4, width=5.0)
    for ax, (scored, table) in zip(axes, jobs, strict=True):
        shown = (table.index < _LEADERS) | table["baseline"] | table["metric"].isin(named)
        draw_intervals(ax, table[shown | style.has_choice()], own)
        ax.set_xlabel(scored.job.score)
    return figure


def cost(results: pd.DataFrame) -> Figure:
    """Quality against time in each job; up and left is better. The named metrics are those that
    nothing quicker matches. A dashed line is a leader that was not timed, and the dotted line is
    the best baseline."""
    jobs = [(each, table) for each, table in _standings(results) if (table["seconds"] > 0).any()]
    if not jobs:
        raise NoData("no metric was timed")
    figure, axes = style.panels([each.title for each, _ in jobs], columns=2, height=2.8, width=5.0)
    for ax, (scored, table) in zip(axes, jobs, strict=True):
        draw_tradeoff(ax, table, marked(results))
        ax.set(xlabel=scored.timed, ylabel=scored.job.score)
    return figure


def properties(results: pd.DataFrame) -> Figure:
    """Metric × property. Grey cells do not apply."""
    table = property_matrix(results)
    marks = table.map(lambda value: "yes" if value == 1 else "no")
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
    """Metric × contrast: the median of (D₁ − mean D₀) / sd D₀, with the one-sided AUC in
    brackets. Red means that the alternative comes out nearer."""
    score = contrast_matrix(results, "score")
    notes = score.map(lambda x: f"{x:.1f}" if abs(x) < 10 else f"{x:,.0f}")
    notes += contrast_matrix(results, "auc").map(" ({:.2f})".format)
    colours: dict[str, Any] = {
        "cmap": "RdBu",
        "norm": SymLogNorm(2, vmin=-300, vmax=300),
        "cbar": False,
    }
    return style.grid(score, notes, marked(results), **colours)


def correlation(results: pd.DataFrame) -> Figure:
    """How alike the metrics rank the pairs of graphs within each contrast (Spearman)."""
    colours: dict[str, Any] = {"cmap": "RdBu", "cbar_kws": {"label": "Rank correlation"}}
    return style.grid(
        correlation_matrix(results), None, marked(results), vmin=-1, vmax=1, **colours
    )
