"""Figures of a standing: a table of ``metric``, ``score``, ``low``, ``high``, ``rank``,
``seconds`` and ``baseline``, best first."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rpbench.foundation.arrays import Array
from rpbench.report import style
from rpbench.report.text import plain


def shown_ranks(ranks: pd.Series) -> list[str]:
    """Ranks as they are printed: "1=" is a shared first place."""
    shared = ranks.duplicated(keep=False)
    return [f"{rank}=" if tie else str(rank) for rank, tie in zip(ranks, shared, strict=True)]


def standing_figure(table: pd.DataFrame, score: str, seconds: str, own: Sequence[str]) -> Figure:
    """Scores with their intervals, beside the score against the time."""
    figure = style.canvas(10.0, max(3.2, 0.9 + 0.17 * len(table)))
    left, right = figure.subplots(1, 2)
    draw_intervals(left, table, own)
    left.set_xlabel(score)
    draw_tradeoff(right, table, own)
    right.set(xlabel=seconds, ylabel=score)
    return figure


def draw_intervals(ax: Axes, table: pd.DataFrame, own: Sequence[str] = ()) -> None:
    """A row per metric, with its rank. A part of a standing brings its ``shown_rank``."""
    colours = _colours(table, own)
    rows = np.arange(len(table))
    ax.hlines(rows, table["low"], table["high"], colors=colours, linewidth=1)
    ax.scatter(table["score"], rows, c=colours, s=14, zorder=3)
    ranks = table.get("shown_rank", shown_ranks(table["rank"]))
    labels = [f"{plain(name)}   {rank}" for name, rank in zip(table["metric"], ranks, strict=True)]
    ax.set_yticks(rows, labels, size=8)
    ax.set_ylim(len(table) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.locator_params(axis="x", nbins=6)
    for label, colour in zip(ax.get_yticklabels(), colours, strict=True):
        label.set_color(colour)
    _mark_best_baseline(ax.axvline, table)


def draw_tradeoff(ax: Axes, table: pd.DataFrame, own: Sequence[str] = ()) -> None:
    """Score against seconds. Those that nothing quicker matches are joined and named."""
    timed = table[~table["baseline"] & (table["seconds"] > 0)].sort_values("seconds")
    ax.set_xscale("log")
    _mark_best_baseline(ax.axhline, table)
    if timed.empty:
        return
    unmatched = timed["score"] > timed["score"].cummax().shift(fill_value=-np.inf)
    ax.step(*timed.loc[unmatched, ["seconds", "score"]].to_numpy().T, where="post", c="#cccccc")
    ax.scatter(timed["seconds"], timed["score"], c=_colours(timed, own), s=16, zorder=3)
    ax.margins(0.08)
    _name_in_margin(ax, timed[unmatched | timed["metric"].isin(own)], own)


def _name_in_margin(ax: Axes, table: pd.DataFrame, own: Sequence[str]) -> None:
    """Names stand in a column to the right, where they cannot overlap."""
    table = table.sort_values("score")
    bottom, top = ax.get_ylim()
    heights = _spread((table["score"].to_numpy() - bottom) / (top - bottom))
    leader = {"arrowstyle": "-", "color": "#bbbbbb", "linewidth": 0.5, "relpos": (0, 0.5)}
    for row, height, colour in zip(table.itertuples(), heights, _colours(table, own), strict=True):
        ax.annotate(
            plain(row.metric),
            (row.seconds, row.score),
            (1.03, height),
            textcoords="axes fraction",
            arrowprops=leader,
            va="center",
            size=8,
            color=colour,
        )


def _spread(heights: Array) -> Array:
    """Rising heights between 0 and 1, moved apart by a line of text."""
    steps = min(0.06, 1 / len(heights)) * np.arange(len(heights))
    floors = np.maximum.accumulate(heights - steps)
    return np.minimum(floors, 0.98 - steps[-1]) + steps


def _mark_best_baseline(draw_line: Any, table: pd.DataFrame) -> None:
    if table["baseline"].any():
        best = table.loc[table["baseline"], "score"].max()
        draw_line(best, color=style.ORANGE, linestyle=":", linewidth=1)


def _colours(table: pd.DataFrame, own: Sequence[str]) -> list[str]:
    kinds = [table["baseline"], table["metric"].isin(own), table["rank"] == 1]
    return np.select(kinds, [style.ORANGE, style.PINK, style.BLUE], style.GREY).tolist()
