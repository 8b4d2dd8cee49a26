"""Figures of a network over time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.report import style
from rpbench.report.text import plain

_MAX_LABELS = 40  # events that a figure can name legibly


def series_figure(
    panels: Mapping[str, pd.DataFrame], events: pd.Series, alarms: Sequence[Any] = ()
) -> Figure:
    """A panel for each table of series, with events as lines and alarms as rings on the first."""
    labelled = 0 < len(events) <= _MAX_LABELS
    figure = style.canvas(9.6, 0.7 + 1.6 * len(panels) + (1.7 if labelled else 0))
    axes = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for ax, (label, table) in zip(axes, panels.items(), strict=True):
        for name, values in table.items():
            dots = "." if len(table) < 60 else ""
            ax.plot(
                values.index, values, marker=dots, color=style.colour(str(name)), label=plain(name)
            )
        for time in events.index:
            ax.axvline(time, color="#cccccc", linewidth=0.7, zorder=0)
        ax.set_ylabel(plain(label))
        ax.set_ylim(bottom=min(0, table.min().min()))
    if len(alarms):
        first = next(iter(panels.values())).iloc[:, 0]
        ring = {"facecolors": "none", "edgecolors": style.RED, "s": 70, "linewidths": 1.5}
        axes[0].scatter(alarms, first.loc[list(alarms)], label="alarm", clip_on=False, **ring)
    axes[-1].set_xlabel("Start of the later window")
    if labelled:
        label_events(axes[0], events.sort_index().map(_short))
    style.legend(figure)
    return figure


def _short(label: str) -> str:
    return plain(label if len(label) <= 36 else label[:35] + "…")


def label_events(ax: Any, events: pd.Series) -> None:
    """Write labels that `plain` has passed above the axes, pushed apart where they overlap."""
    low, high = ax.get_xlim()
    wanted = (np.asarray(ax.convert_xunits(events.index.to_numpy()), float) - low) / (high - low)
    offsets = 0.015 * np.arange(len(wanted))
    rightwards = np.maximum.accumulate(wanted - offsets)
    leftwards = np.minimum.accumulate((wanted - offsets)[::-1])[::-1]
    places = (rightwards + leftwards) / 2 + offsets
    for x, place, text in zip(wanted, places, events, strict=True):
        ax.plot(
            [x, place], [1, 1.1], color="#cccccc", lw=0.7, transform=ax.transAxes, clip_on=False
        )
        ax.text(place, 1.12, text, rotation=90, size=7, ha="center", transform=ax.transAxes)
