"""The static figures, for papers."""

import textwrap
from collections.abc import Iterator
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rpbench.foundation.arrays import Array
from rpbench.report import style
from rpbench.report.series import label_events
from rpbench.report.text import plain
from rpbench.report.timeline import palette, story, words
from rpbench.report.timeline.account import Changes
from rpbench.report.timeline.contrasts import Contrast
from rpbench.report.timeline.differences import sides
from rpbench.report.timeline.drawing import (
    LABEL_LENGTH,
    Drawing,
    groups_in,
    matrix_ticks,
    named,
    names_in,
)
from rpbench.report.timeline.lettering import Lettering
from rpbench.report.timeline.words import WindowNames

_GROUPS_PER_LINE = 8  # of the key
_KEY_LINE = 0.17  # inches
#: More events than this are drawn without their labels.
LABELLED_EVENTS = 40


def regime_spans(changes: Changes) -> Iterator[tuple[Any, Any, str, str]]:
    """Where each regime starts and stops on the axis of time, and its state's name and colour."""
    times = changes.windows.index
    starts = changes.regimes["start"].tolist()
    stops = [*starts[1:], times[-1] + (times[-1] - times[-2])]
    states = changes.regimes["state"].tolist()
    colours = palette.state_colours(states, story.silent_states(changes))
    for start, stop, state in zip(starts, stops, states, strict=True):
        yield start, stop, words.state_name(state), colours[state]


def timeline_curves(changes: Changes) -> dict[str, pd.Series]:
    """Each panel's values by its title. The second is the one that is tested for alarms."""
    return {
        "Lasting change": changes.lasting,
        **{changes.titles[name]: changes.steps[name] for name in changes.metrics},
        "Total weight": changes.windows["volume"],
    }


def timeline_figure(changes: Changes, events: pd.Series, lettering: Lettering) -> Figure:
    """The steps and the volume over time, shaded by state."""
    curves = timeline_curves(changes)
    labelled = 0 < len(events) <= LABELLED_EVENTS
    labels = events.map(lambda label: lettering.text(str(label), 36)) if labelled else events[:0]
    above = 0.3 + 0.058 * max(map(len, labels), default=0)
    height = above + 1.3 * len(curves) + 0.6
    figure = _canvas(9.6, height)
    margins = {"left": 0.11, "right": 0.98, "bottom": 0.6 / height, "top": 1 - above / height}
    axes = figure.subplots(len(curves), sharex=True, gridspec_kw=margins | {"hspace": 0.12})
    spans = list(regime_spans(changes))
    for ax, (title, values) in zip(axes, curves.items(), strict=True):
        marker = "." if len(values) < 60 else ""
        ax.plot(values.index, values, marker=marker, color=palette.INK, linewidth=1.1)
        for start, stop, _, colour in spans:
            ax.axvspan(start, stop, color=colour, alpha=0.3, linewidth=0)
        along = ax.get_xaxis_transform()
        ax.vlines(events.index, 0, 1, style.GREY, "dotted", linewidth=0.7, transform=along)
        ax.set_ylabel(plain(textwrap.fill(title, 16)))
        ax.locator_params("y", nbins=4)
        ax.set_ylim(min(0, values.min()), 1.18 * values.max() or 1)
    top = axes[0]
    top.set_xlim(spans[0][0], spans[-1][1])
    for start, stop, name, _ in spans if 1 < len(spans) <= 40 else []:
        middle = start + (stop - start) / 2
        top.text(middle, 0.98, name, ha="center", va="top", transform=top.get_xaxis_transform())
    alarms = changes.steps[changes.metrics[0]][changes.steps["alarm"]]
    if len(alarms):
        axes[1].scatter(alarms.index, alarms, 70, "none", edgecolors=palette.LOST, label="alarm")
    if shocks := [each.time for each in changes.shocks]:
        axes[-1].plot(
            shocks, changes.windows["volume"].loc[shocks], "v", color=palette.MARKED, label="shock"
        )
    if trends := [changes.span(each) for each in changes.trends]:
        bar = {"color": palette.MARKED, "linewidth": 4, "clip_on": False, "label": "trend"}
        starts, ends = zip(*trends, strict=True)
        top.hlines([1] * len(trends), starts, ends, transform=top.get_xaxis_transform(), **bar)
    if len(alarms) or shocks or trends:
        figure.legend(loc="lower left", ncols=3)
    axes[-1].set_xlabel("Start of the window")
    if labelled:
        label_events(top, labels)
    return figure


def lowest_colour(distances: Array) -> float:
    """The heat map's scale starts at the least distance off the diagonal."""
    least = float(distances[np.triu_indices(len(distances), 1)].min())
    return least if least < distances.max() else 0.0


def heat_map_figure(changes: Changes) -> Figure:
    """The distances between all windows, with a square around each regime."""
    times = changes.matrix.index
    figure = _canvas(7.2, 5.8)
    ax = figure.add_axes((0.19, 0.2, 0.63, 0.77))
    distances = changes.matrix.to_numpy()
    image = ax.imshow(distances, cmap="viridis", vmin=lowest_colour(distances))
    scale = figure.add_axes((0.85, 0.2, 0.025, 0.77))
    figure.colorbar(image, scale, label=plain(changes.titles[changes.metrics[0]]))
    borders = np.append(times.searchsorted(changes.regimes["start"]), len(times)) - 0.5
    for low, high in pairwise(borders) if len(borders) > 2 else []:
        ax.plot([low, high, high, low, low], [low, low, high, high, low], "white", linewidth=0.8)
    ticks = np.unique(np.linspace(0, len(times) - 1, 7).round().astype(int))
    names = [plain(changes.names.of(time)) for time in times[ticks].tolist()]
    ax.set_xticks(ticks, names, rotation=40, ha="right", rotation_mode="anchor")
    ax.set_yticks(ticks, names)
    ax.set(xlabel="Window", ylabel="Window")
    return figure


def contrast_figure(
    contrast: Contrast, drawing: Drawing, names: WindowNames, lettering: Lettering
) -> Figure:
    """The network before and after, in one layout and on one scale."""
    if drawing.matrices is not None:
        return _matrix_figure(contrast, drawing, names, lettering)
    groups = groups_in(drawing)
    key_lines = ceil(len(groups) / _GROUPS_PER_LINE)
    height = 5.0 + _KEY_LINE * key_lines
    figure = _canvas(9.6, height)
    bottom = (0.45 + _KEY_LINE * key_lines) / height
    if groups:
        colours = palette.group_colours(len(drawing.groups))
        dots = [
            Line2D(
                [], [], color=colours[k], marker="o", linestyle="", label=lettering.text(name, 14)
            )
            for k, name in groups.items()
        ]
        figure.legend(
            handles=dots,
            loc="lower center",
            bbox_to_anchor=(0.5, 0.35 / height),
            ncols=ceil(len(dots) / key_lines),
            columnspacing=0.8,
            handletextpad=0.1,
            fontsize=7.5,
        )
    for left, (side, title) in zip((0.01, 0.51), _titles(contrast, names).items(), strict=True):
        ax = figure.add_axes(
            (left, bottom, 0.48, 1 - 0.35 / height - bottom), xlim=(-0.1, 1.1), ylim=(-0.04, 1.07)
        )
        ax.set_axis_off()
        ax.set_title(title, size=8.5)
        _draw_edges(ax, drawing, side)
        _draw_vertices(ax, drawing, side, lettering)
    key = [
        Line2D([], [], color=palette.GAINED, linewidth=2, label="edge that appeared or grew"),
        Line2D([], [], color=palette.LOST, linewidth=2, label="edge that vanished or weakened"),
        Line2D([], [], color=style.GREY, linestyle="dotted", label="absent on this side"),
        Line2D([], [], color=palette.MARKED, marker="o", linestyle="", label="most involved"),
    ]
    figure.legend(handles=key, loc="lower center", ncols=4, bbox_to_anchor=(0.5, 0.125 / height))
    figure.text(0.5, 0.06 / height, drawing.caption, ha="center", size=7, color=style.GREY)
    return figure


def _matrix_figure(
    contrast: Contrast, drawing: Drawing, names: WindowNames, lettering: Lettering
) -> Figure:
    assert drawing.matrices is not None
    _, matrices, heaviest = drawing.matrices
    figure = _canvas(9.6, 4.4)
    ticks = list(matrix_ticks(drawing))
    labels = [lettering.text(x, LABEL_LENGTH) for x in names_in(drawing)]
    for left, (side, title) in zip((0.13, 0.53), _titles(contrast, names).items(), strict=True):
        ax = figure.add_axes((left, 0.07, 0.38, 0.85), xticks=[], yticks=[])
        image = ax.imshow(
            matrices[side], cmap="Blues", vmin=0, vmax=heaviest, interpolation="nearest"
        )
        ax.set_title(title, size=8.5)
    figure.axes[0].set_yticks(ticks, labels, size=6.5)
    figure.colorbar(image, figure.add_axes((0.92, 0.1, 0.012, 0.79)), label="Weight per window")
    figure.text(0.5, 0.012, drawing.caption, ha="center", size=7, color=style.GREY)
    return figure


def _titles(contrast: Contrast, names: WindowNames) -> dict[str, str]:
    before, after = map("{}: {}".format, contrast.stretches.titles, sides(contrast, names))
    return {"before": plain(textwrap.fill(before, 76)), "after": plain(textwrap.fill(after, 76))}


def _canvas(width: float, height: float) -> Figure:
    """Its axes are placed by hand, since an automatic layout takes as long as the drawing."""
    figure = style.canvas(width, height)
    figure.set_layout_engine(None)
    return figure


def _draw_edges(ax: Axes, drawing: Drawing, side: str) -> None:
    points = drawing.vertices[["x", "y"]].to_numpy()
    for pairs, (colour, width) in zip(drawing.faint_edges[side], palette.EDGES, strict=True):
        # One broken line draws far faster than many short ones.
        broken = np.pad(points[pairs], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        ax.plot(*broken.reshape(-1, 2).T, color=colour, linewidth=0.7 * width, zorder=1)
        if drawing.directed:
            tails, heads = points[pairs[:, 0]], points[pairs[:, 1]]
            _draw_heads(ax, tails, tails + 0.7 * (heads - tails), [colour], 0.003)
    marked = drawing.marked_edges
    present = marked[side].to_numpy() > 0
    ends = marked[["x0", "y0", "x1", "y1"]].to_numpy().reshape(-1, 2, 2)
    colours = np.where(marked["after"] > marked["before"], palette.GAINED, palette.LOST).tolist()
    if drawing.directed:
        _draw_heads(ax, ends[:, 0], ends[:, 1], colours, 0.006)
    lines = LineCollection(
        list(ends),
        colors=colours,
        linewidths=(1 + 2 * present * np.sqrt(marked[side] / drawing.heaviest_marked)).tolist(),
        linestyles=np.where(present, "solid", "dotted").tolist() or "solid",
        zorder=3,
    )
    ax.add_collection(lines)


def _draw_heads(ax: Axes, tails: Array, tips: Array, colours: list[str], width: float) -> None:
    """Arrowheads without shafts."""
    along = (tips - tails) / np.maximum(np.hypot(*(tips - tails).T), 1e-9)[:, None]
    aside = 1.7 * width * along[:, ::-1] * (1, -1)
    base = tips - 5 * width * along
    corners = np.stack([tips, base + aside, base - aside], axis=1)
    ax.add_collection(PolyCollection(list(corners), facecolors=colours, zorder=2))


def _draw_vertices(ax: Axes, drawing: Drawing, side: str, lettering: Lettering) -> None:
    vertices = drawing.vertices[::-1]  # the leading ones on top
    colours = np.where(vertices["marked"], palette.MARKED, palette.VERTEX)
    fills = colours
    if drawing.groups:
        fills = np.take(palette.group_colours(len(drawing.groups)), vertices["group"])
        colours = np.where(vertices["marked"], palette.MARKED, fills)
    ax.scatter(
        vertices["x"],
        vertices["y"],
        s=np.where(vertices["marked"], 42, 14 if drawing.groups else 9),
        facecolors=np.where(vertices[side] > 0, fills, "white"),
        edgecolors=colours.tolist(),
        linewidths=np.where(vertices["marked"], 1.5, 0.6).tolist(),
        zorder=4,
    )
    labels = named(drawing)
    pointers = labels[["x", "y", "label_x", "label_y"]].to_numpy().reshape(-1, 2, 2)
    ax.add_collection(LineCollection(list(pointers), colors=palette.INK, linewidths=0.3, zorder=3))
    for vertex in labels.itertuples():
        ax.text(
            vertex.label_x,
            vertex.label_y,
            lettering.text(vertex.label, LABEL_LENGTH),
            size=7,
            ha="center",
            va="center",
            color="black" if vertex.marked else style.GREY,
            bbox={"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 0.5},
            zorder=5,
        )
