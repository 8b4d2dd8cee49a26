"""Figures of a network over time."""

from collections.abc import Mapping
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rpbench.foundation.arrays import Array
from rpbench.report import style
from rpbench.report.fitting import text_width
from rpbench.report.text import plain

MOST_EVENTS = 40  # that a figure can name legibly


def series_figure(panels: Mapping[str, pd.DataFrame], events: pd.Series) -> Figure:
    """A panel for each table of series, with events as lines."""
    figure = style.canvas(9.6, 0.7 + 1.4 * len(panels))
    axes = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for ax, (label, table) in zip(axes, panels.items(), strict=True):
        for name, values in table.items():
            ax.plot(values.index, values, **style.curve(str(name), len(table)))
        for time in events.index:
            ax.axvline(time, color="#cccccc", linewidth=0.7, zorder=0)
        ax.set_ylabel(plain(label))
        ax.set_ylim(bottom=min(0, table.min().min()))
        style.needs_height(ax, 1.1 * style.scale())
        by_metric = table.rename_axis(index="time", columns="metric").melt(ignore_index=False)
        style.record(ax, by_metric.reset_index())
    time_axis(axes[-1], "Start of the later window")
    is_labelled = 0 < len(events) <= MOST_EVENTS
    key = label_events(axes[0], events.map(_short)) if is_labelled else ""
    style.legend(figure, note=key)
    return figure


def time_axis(ax: Axes, label: str) -> None:
    """Label it, and leave room for the year that Matplotlib may write at its end."""
    is_narrow = ax.get_figure().get_figwidth() < 6 * style.scale()  # type: ignore[union-attr]
    ax.set_xlabel(label, loc="left" if is_narrow else None)


def _short(label: str) -> str:
    return plain(label if len(label) <= 36 else label[:35] + "…")


def label_events(ax: Any, events: pd.Series) -> str:
    """Write labels that `plain` has passed above the axes, pushed apart where they overlap.

    Where they do not fit side by side they are numbered, and their key is returned.
    """
    events = events.sort_index(kind="stable")
    low, high = ax.get_xlim()
    wanted = (np.asarray(ax.convert_xunits(events.index.to_numpy()), float) - low) / (high - low)
    size = style.small()
    line = style.line_height(size)
    width = ax.figure.get_figwidth() - 1.2 * style.scale()  # of the axes, at least
    if len(events) * line <= width:
        texts, levels, step, turn, key = list(events), 1, line, 90, ""
    else:
        texts = [str(number) for number in range(1, len(events) + 1)]
        levels = ceil(len(events) * 1.3 * line / width)
        step, turn = 1.3 * line / levels, 0
        key = "; ".join(f"{n}\u00a0{text}" for n, text in zip(texts, events, strict=True))
    above: Any = {"xycoords": ax.transAxes, "textcoords": ("axes fraction", "offset points")}
    leader = {"arrowstyle": "-", "color": "#cccccc", "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
    for i, (x, place) in enumerate(zip(wanted, _apart(wanted, step / width), strict=True)):
        lift = size * (1.2 + 1.3 * (i % levels))
        ax.annotate("", (x, 1), (place, size), arrowprops=leader, annotation_clip=False, **above)
        words = {"rotation": turn, "size": size, "ha": "center", "va": "bottom"}
        ax.annotate(texts[i], (place, 1), (place, lift), annotation_clip=False, **words, **above)
    tallest = max(text_width(text, size) for text in texts) if turn else levels * line
    ax.figure.set_figheight(ax.figure.get_figheight() + tallest + line)
    return key


def _apart(wanted: Array, step: float) -> Array:
    """Rising places between 0 and 1, at least a step from each other."""
    offsets = step * np.arange(len(wanted))
    rightwards = np.maximum.accumulate(wanted - offsets)
    leftwards = np.minimum.accumulate((wanted - offsets)[::-1])[::-1]
    return np.clip((rightwards + leftwards) / 2, 0, 1 - offsets[-1]) + offsets
