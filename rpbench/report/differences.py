"""Panels that compare metrics: paired differences, mean ranks, and a score against an option."""

from collections.abc import Collection, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from rpbench.evaluation.paired import ALPHA
from rpbench.report import style
from rpbench.report.fitting import wrapped
from rpbench.report.text import plain


def draw_differences(ax: Axes, table: pd.DataFrame) -> None:
    """A row for each ``case``, with a mark for each ``pair``, which is a categorical title."""
    cases = pd.Index(table["case"].unique())
    pairs = list(table.groupby("pair", observed=True))
    for number, (pair, part) in enumerate(pairs):
        colour, marker = style.look(int(part["pair"].cat.codes.iloc[0]))
        rows = cases.get_indexer(part["case"]) + 0.7 * ((number + 0.5) / len(pairs) - 0.5)
        is_open = (part["low"] <= -1) & (part["high"] >= 1)  # too few cases for an interval
        ax.hlines(rows[~is_open], part["low"][~is_open], part["high"][~is_open], colour, lw=1)
        faces = np.where(part["p_value"] <= ALPHA, colour, "white")
        ax.scatter(
            part["difference"], rows, None, faces, marker=marker, edgecolors=colour, zorder=3
        )
        ax.plot([], [], marker=marker, color=colour, label=pair, linestyle="")
    ax.axvline(0, color=style.GREY, linewidth=0.7)
    ax.set_yticks(range(len(cases)), list(map(style.title, cases)), size=style.small())
    ax.set(ylim=(len(cases) - 0.4, -0.6), xlabel="Difference in score")
    ax.tick_params(axis="y", length=0)
    ax.locator_params(axis="x", nbins=5)
    row = style.line_height(style.small()) * max(1.2, 0.7 * len(pairs))
    style.needs_height(ax, row * (len(cases) + 0.5))
    style.record(ax, table.drop(columns=["pair", "job"]))


def draw_critical_difference(
    ax: Axes, ranks: pd.Series, parted: Collection[frozenset[str]], marked: Sequence[str]
) -> None:
    """Demšar's diagram (2006): mean ranks on an axis, and bars that join those not `parted`."""
    ranks = ranks.sort_values(kind="stable")
    count = len(ranks)
    bars = joined_runs(ranks.index.tolist(), parted)
    for level, (first, last) in enumerate(bars, 1):
        ends = ranks.iloc[first] - 0.06, ranks.iloc[last] + 0.06
        ax.plot(ends, [0.35 * level] * 2, color=style.ink(), linewidth=2.5, zorder=3, clip_on=False)
    top = 0.35 * len(bars) + 0.4
    size = style.small()
    room = 0.33 * style.panel_width(ax)
    names = [
        wrapped(f"{style.title(name)} ({rank:.1f})", room, size) for name, rank in ranks.items()
    ]
    # In lines of text: each row has the names at one place from either end.
    heights = np.array([1 + name.count("\n") for name in names])
    heights = np.maximum(heights, heights[::-1])[: (count + 1) // 2]
    depths = top + np.cumsum(heights) - heights / 2
    for place, (name, rank) in enumerate(ranks.items()):
        on_left = place < count / 2
        depth = depths[min(place, count - 1 - place)]
        side = 0.8 if on_left else count + 0.2
        colour = style.PINK if name in marked else style.GREY
        ax.plot([rank, rank, side], [0, depth, depth], color=colour, linewidth=0.9, clip_on=False)
        ax.annotate(
            names[place],
            (side, depth),
            (-3 if on_left else 3, 0),
            textcoords="offset points",
            ha="right" if on_left else "left",
            va="center",
            size=size,
            color=colour,
            annotation_clip=False,
        )
    lines = top + heights.sum()
    ax.set(xlim=(0.8, count + 0.2), ylim=(lines, 0), yticks=[])
    style.needs_height(ax, 1.1 * lines * style.line_height(size))
    joined = [
        " ".join(str(n) for n, (a, b) in enumerate(bars, 1) if a <= i <= b) for i in range(count)
    ]
    style.record(
        ax, pd.DataFrame({"metric": ranks.index, "mean_rank": ranks.to_numpy(), "bars": joined})
    )
    ax.set_xticks(range(1, count + 1))
    ax.xaxis.tick_top()
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.spines["top"].set_visible(True)


def joined_runs(names: Sequence[str], parted: Collection[frozenset[str]]) -> list[tuple[int, int]]:
    """The first and last place of each longest run of names in which no two are parted.

    >>> joined_runs("abcd", [frozenset("ac"), frozenset("ad"), frozenset("bd"), frozenset("cd")])
    [(0, 1), (1, 2)]
    """
    runs: list[tuple[int, int]] = []
    for first in range(len(names)):
        last = first
        while last + 1 < len(names) and not any(
            frozenset(pair) in parted for pair in combinations(names[first : last + 2], 2)
        ):
            last += 1
        if last > first and (not runs or last > runs[-1][1]):
            runs.append((first, last))
    return runs


def draw_grid(ax: Axes, curves: pd.DataFrame, tuned: pd.Series, best_other: float) -> None:
    """Each ``curve`` of ``score``, with ``low`` and ``high``, over the ``value`` of an ``option``.

    Numbers that span a factor of 20 get a logarithmic axis, and other values are spaced evenly.
    """
    values = pd.Index(curves["value"].unique())
    numbers = pd.to_numeric(values, errors="coerce").to_numpy(float)
    places = numbers if np.isfinite(numbers).all() else np.arange(len(values), dtype=float)
    if places.min() > 0 and places.max() >= 20 * places.min():
        ax.set_xscale("log")
        ax.minorticks_off()
    curves = curves.assign(place=places[values.get_indexer(curves["value"])]).sort_values("place")
    for name, part in curves.groupby("curve"):
        ax.plot(part["place"], part["score"], **style.curve(str(name)))
        colour = style.colour(str(name))
        ax.fill_between(part["place"], part["low"], part["high"], color=colour, alpha=0.15, lw=0)
    for name, score in tuned.items():
        ax.axhline(score, **style.curve(str(name))).set(marker="", linewidth=1)
    if np.isfinite(best_other):
        ax.axhline(best_other, color=style.GREY, linestyle=":", label="best other metric")
    ax.set_xticks(places, list(map(plain, values)))
    ax.set_xlabel(", ".join(map(style.title, curves["option"].unique())))
    levels = (
        pd.concat([tuned, pd.Series({"best other metric": best_other})])
        .rename("score")
        .rename_axis("curve")
    )
    style.record(
        ax,
        pd.concat(
            [curves[["curve", "option", "value", "score", "low", "high"]], levels.reset_index()]
        ),
    )
