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
from rpbench.report.fitting import wrapped

_BASELINE = "#B36B00"  # an orange that is dark enough for text
_COLUMNS = ["metric", "score", "low", "high", "rank", "baseline"]
#: Of a baseline, a user's metric, one in first place, and any other.
_MARKERS = {_BASELINE: "s", style.PINK: "D", style.BLUE: "^", style.GREY: "o"}
_MOST_UNTIMED = 3  # leaders that are drawn


def shown_ranks(ranks: pd.Series) -> list[str]:
    """Ranks as they are printed: "1=" is a shared first place, and "–" is none."""
    shared = ranks.duplicated(keep=False)
    return [
        "–" if pd.isna(rank) else f"{rank:.0f}{'=' * tie}"
        for rank, tie in zip(ranks, shared, strict=True)
    ]


def standing_figure(table: pd.DataFrame, score: str, seconds: str, own: Sequence[str]) -> Figure:
    """Scores with their intervals, beside the score against the time."""
    figure, (left, right) = style.panels(["", ""], height=2.6, width=5.0)
    draw_intervals(left, table, own)
    left.set_xlabel(score)
    draw_tradeoff(right, table, own)
    right.set(xlabel=seconds, ylabel=score)
    return figure


def draw_intervals(ax: Axes, table: pd.DataFrame, own: Sequence[str] = ()) -> None:
    """A row per metric, and its rank. A part of a standing brings its ``shown_rank``."""
    colours = _colours(table, own)
    rows = np.arange(len(table))
    ax.hlines(rows, table["low"], table["high"], colors=colours, linewidth=1)
    _draw_points(ax, table["score"], rows, table, own)
    size = style.small()
    tuned = table.get("tuned", [False] * len(table))
    names = [
        style.title(name) + "\u00a0†" * mark
        for name, mark in zip(table["metric"], tuned, strict=True)
    ]
    ax.set_yticks(rows, names, size=size)
    ax.set_ylim(len(table) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.locator_params(axis="x", nbins=5)
    ranks = table.get("shown_rank", shown_ranks(table["rank"]))
    for row, label, rank, colour in zip(rows, ax.get_yticklabels(), ranks, colours, strict=True):
        label.set_color(colour)
        _write_beside(ax, rank, (1, int(row)), ax.get_yaxis_transform(), colour)
    _mark_best_baseline(ax.axvline, table)
    style.needs_height(ax, 1.1 * len(table) * style.line_height(size))
    style.record(ax, table[_COLUMNS])


def draw_tradeoff(ax: Axes, table: pd.DataFrame, own: Sequence[str] = ()) -> None:
    """Score against seconds. Those that nothing quicker matches are joined and named.

    A leader that was not timed, such as a combination of metrics, is a line across all times.
    """
    metrics = table[~table["baseline"]]
    timed = metrics[metrics["seconds"] > 0].sort_values("seconds")
    untimed = metrics.drop(timed.index)
    leads = _is_first(untimed) | ~(untimed["score"] < timed["score"].max())
    untimed = untimed if style.has_choice() else untimed[leads].nlargest(_MOST_UNTIMED, "score")
    ax.set_xscale("log")
    _mark_best_baseline(ax.axhline, table)
    for score, colour in zip(untimed["score"], _colours(untimed, own), strict=True):
        ax.axhline(score, color=colour, linestyle="--", linewidth=0.8)
    unmatched = timed["score"] > timed["score"].cummax().shift(fill_value=-np.inf)
    ax.step(*timed.loc[unmatched, ["seconds", "score"]].to_numpy().T, where="post", c="#cccccc")
    _draw_points(ax, timed["seconds"], timed["score"], timed, own)
    ax.margins(0.08)
    named = timed[unmatched | timed["metric"].isin(own) | style.has_choice()]
    if len(named := pd.concat([named, untimed])):
        _name_in_margin(ax, named, own)
    shown = pd.concat([timed, untimed, table[table["baseline"]].nlargest(1, "score")])
    style.record(ax, shown[[*_COLUMNS, "seconds"]])


def _draw_points(ax: Axes, x: Any, y: Any, table: pd.DataFrame, own: Sequence[str]) -> None:
    for colour, marker in _MARKERS.items():
        has = np.array(_colours(table, own)) == colour
        ax.plot(np.asarray(x)[has], np.asarray(y)[has], marker, color=colour, zorder=3)


def _name_in_margin(ax: Axes, table: pd.DataFrame, own: Sequence[str]) -> None:
    """Names stand in a column to the right, where they cannot overlap."""
    table = table.sort_values("score")
    is_timed = (table["seconds"] > 0).to_numpy()
    size = style.small()
    room = 0.36 * style.panel_width(ax)
    names = [
        wrapped(style.title(name) + ("" if timed else " (not\u00a0timed)"), room, size)
        for name, timed in zip(table["metric"], is_timed, strict=True)
    ]
    inches = style.line_height(size) * np.array([name.count("\n") + 1.1 for name in names])
    height = max(inches.sum(), 1.5 * style.scale())
    style.needs_height(ax, height)
    bottom, top = ax.get_ylim()
    places = _spread((table["score"].to_numpy() - bottom) / (top - bottom), inches / height)
    seconds = table["seconds"].where(is_timed, ax.get_xlim()[1])
    leader = {"arrowstyle": "-", "color": "#bbbbbb", "linewidth": 0.5, "shrinkA": 0}
    points = zip(seconds, table["score"], strict=True)
    for name, point, place, colour in zip(names, points, places, _colours(table, own), strict=True):
        ax.annotate(
            "",
            point,
            (1.04, place),
            textcoords=ax.transAxes,
            arrowprops=leader,
            annotation_clip=False,
        )
        _write_beside(ax, name, (1.04, place), ax.transAxes, colour)


def _write_beside(ax: Axes, text: str, point: tuple[float, float], frame: Any, colour: str) -> None:
    options: Any = {"textcoords": "offset points", "va": "center", "annotation_clip": False}
    ax.annotate(text, point, (2, 0), frame, size=style.small(), color=colour, **options)


def _spread(wanted: Array, sizes: Array) -> Array:
    """Rising places between 0 and 1, moved apart so that things of these sizes do not touch."""
    offsets = np.cumsum(sizes) - sizes / 2
    return np.clip(np.maximum.accumulate(wanted - offsets), 0, max(1 - sizes.sum(), 0)) + offsets


def _mark_best_baseline(draw_line: Any, table: pd.DataFrame) -> None:
    if table["baseline"].any():
        best = table.loc[table["baseline"], "score"].max()
        draw_line(best, color=_BASELINE, linestyle=":", linewidth=1)


def _is_first(table: pd.DataFrame) -> pd.Series:
    return table["rank"].eq(1).fillna(False).astype(bool)


def _colours(table: pd.DataFrame, own: Sequence[str]) -> list[str]:
    kinds = [table["baseline"], table["metric"].isin(own), _is_first(table)]
    return np.select(kinds, [_BASELINE, style.PINK, style.BLUE], style.GREY).tolist()
