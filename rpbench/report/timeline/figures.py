"""The static figures, for papers."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rpbench.foundation.arrays import Array
from rpbench.report import style
from rpbench.report.fitting import text_width, wrapped
from rpbench.report.maps import long_matrix
from rpbench.report.series import MOST_EVENTS, label_events, time_axis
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

_PANEL = 4.8  # inches, the width of one side of a contrast
_SPOT = 0.09  # inches, the width of a marked vertex
_LIMITS = {"xlim": (-0.1, 1.1), "ylim": (-0.04, 1.07)}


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
    figure = style.canvas(9.6, 1.3 * len(curves) + 0.6)
    axes = figure.subplots(len(curves), sharex=True)
    spans = list(regime_spans(changes))
    for ax, (title, values) in zip(axes, curves.items(), strict=True):
        ax.plot(values.index, values, marker="." if len(values) < 60 else "", color=style.ink())
        for start, stop, _, colour in spans:
            ax.axvspan(start, stop, color=colour, alpha=0.3, linewidth=0)
        along = ax.get_xaxis_transform()
        ax.vlines(events.index, 0, 1, style.GREY, "dotted", linewidth=0.7, transform=along)
        ax.set_ylabel(
            wrapped(plain(title), 1.05 * style.scale(), ax.yaxis.label.get_fontproperties())
        )
        ax.locator_params("y", nbins=4)
        ax.set_ylim(min(0, values.min()), 1.18 * values.max() or 1)
        table = {"curve": title, "time": values.index, "value": values.to_numpy()}
        style.record(ax, pd.DataFrame(table))
    axes[0].set_xlim(spans[0][0], spans[-1][1])
    _name_states(axes[0], spans if len(spans) > 1 else [], figure.get_figwidth())
    _mark_findings(axes, changes)
    time_axis(axes[-1], "Start of the window")
    key = ""
    if 0 < len(events) <= MOST_EVENTS:
        key = label_events(axes[0], events.map(lambda label: lettering.text(str(label), 36)))
    style.legend(figure, note=key)
    return figure


def _name_states(ax: Axes, spans: list[tuple[Any, Any, str, str]], width: float) -> None:
    """Each that is wide enough for its name."""
    for start, stop, name, _ in spans:
        share = (stop - start) / (spans[-1][1] - spans[0][0])
        if text_width(name, style.small()) <= share * (width - 1.2 * style.scale()):
            along: Any = {"ha": "center", "va": "top", "transform": ax.get_xaxis_transform()}
            ax.text(start + (stop - start) / 2, 0.98, name, size=style.small(), **along)


def _mark_findings(axes: Any, changes: Changes) -> None:
    alarms = changes.steps[changes.metrics[0]][changes.steps["alarm"]]
    if len(alarms):
        size = 70 * style.scale() ** 2
        axes[1].scatter(alarms.index, alarms, size, "none", edgecolors=palette.LOST, label="alarm")
    if shocks := [each.time for each in changes.shocks]:
        volumes = changes.windows["volume"].loc[shocks]
        axes[-1].plot(shocks, volumes, "v", color=palette.MARKED, label="shock")
    if trends := [changes.span(each) for each in changes.trends]:
        bar = {"color": palette.MARKED, "linewidth": 4, "clip_on": False, "label": "trend"}
        starts, ends = zip(*trends, strict=True)
        along = axes[0].get_xaxis_transform()
        axes[0].hlines([1] * len(trends), starts, ends, transform=along, **bar)


def lowest_colour(distances: Array) -> float:
    """The heat map's scale starts at the least distance off the diagonal."""
    least = float(distances[np.triu_indices(len(distances), 1)].min())
    return least if least < distances.max() else 0.0


def heat_map_figure(changes: Changes) -> Figure:
    """The distances between all windows, with a square around each regime."""
    times = changes.matrix.index
    figure = style.canvas(6.0, 3.0)
    ax = figure.add_subplot()
    distances = changes.matrix.to_numpy()
    image = ax.imshow(distances, cmap="viridis", vmin=lowest_colour(distances))
    style.colour_bar(figure, image, ax, plain(changes.titles[changes.metrics[0]]))
    style.record(ax, long_matrix(distances, times))
    borders = np.append(times.searchsorted(changes.regimes["start"]), len(times)) - 0.5
    for low, high in pairwise(borders) if len(borders) > 2 else []:
        ax.plot([low, high, high, low, low], [low, low, high, high, low], "white", linewidth=0.8)
    ticks = np.unique(np.linspace(0, len(times) - 1, 7).round().astype(int))
    names = [plain(changes.names.of(time)) for time in times[ticks].tolist()]
    ax.set_xticks(ticks, names, rotation=90, size=style.small())
    ax.set_yticks(ticks, names, size=style.small())
    ax.set(xlabel="Window", ylabel="Window")
    return figure


def contrast_figure(
    contrast: Contrast, drawing: Drawing, names: WindowNames, lettering: Lettering
) -> Figure:
    """The network before and after, in one layout and on one scale."""
    columns = style.columns_for(2, 2, 0.8 * _PANEL)
    width = style.figure_width(2 * _PANEL) / columns - 0.15  # of a side
    height = min(0.9 * width, 4.4)
    figure = style.canvas(2 * _PANEL, 1)
    figure.set_figheight((height + 0.5 * style.scale()) * 2 / columns)
    axes = dict(zip(("before", "after"), figure.subplots(2 // columns, columns), strict=True))
    titles = map("{}: {}".format, contrast.stretches.titles, sides(contrast, names))
    for ax, title in zip(axes.values(), titles, strict=True):
        ax.set_title(plain(title), size=1.1 * style.small())
    if drawing.matrices is not None:
        _draw_matrices(figure, axes, drawing, lettering)
        style.legend(figure, note=plain(drawing.caption))
        return figure
    labels = _placed_labels(drawing, lettering, width, height)
    for side, ax in axes.items():
        ax.set(**_LIMITS)
        ax.set_axis_off()
        style.needs_height(ax, height)
        _draw_edges(ax, drawing, side)
        _draw_vertices(ax, drawing, side, labels, min(width / _PANEL, 1))
        style.record(ax, _shown(drawing, side))
    style.legend(figure, _key(drawing, lettering), plain(drawing.caption))
    return figure


def _placed_labels(
    drawing: Drawing, lettering: Lettering, width: float, height: float
) -> pd.DataFrame:
    """The `named` vertices with their ``text``, for axes of this size in inches."""

    def text(label: str) -> str:
        return lettering.text(label, LABEL_LENGTH)

    across, up = (high - low for low, high in _LIMITS.values())
    labels = named(
        drawing,
        lambda label: (text_width(text(label), style.small()) + 0.05) * across / width,
        style.line_height(style.small()) * up / height,
        _SPOT * up / height,
    )
    return labels.assign(text=labels["label"].map(text))


def _key(drawing: Drawing, lettering: Lettering) -> list[Line2D]:
    dot: Any = {"marker": "o", "linestyle": ""}
    key = [
        Line2D([], [], color=palette.GAINED, linewidth=2, label="appeared or grew"),
        Line2D([], [], color=palette.LOST, linewidth=2, label="vanished or weakened"),
        Line2D([], [], color=style.GREY, linestyle="dotted", label="absent on this side"),
        Line2D([], [], color=palette.MARKED, label="most involved", **dot),
    ]
    colours = palette.group_colours(len(drawing.groups)) if drawing.groups else []
    for number, name in groups_in(drawing).items():
        key.append(Line2D([], [], color=colours[number], label=lettering.text(name), **dot))
    return key


def _shown(drawing: Drawing, side: str) -> pd.DataFrame:
    """The vertices of one side with their places and strengths, and then its edges."""
    vertices = drawing.vertices
    labels = vertices["label"].to_numpy()
    points = vertices[["label", "x", "y", "marked"]].rename(columns={"label": "source"})
    marked = drawing.marked_edges
    faint = np.vstack(drawing.faint_edges[side])
    parts = {
        "vertex": points.assign(weight=vertices[side]),
        "marked edge": {
            "source": labels[marked["u"]],
            "target": labels[marked["v"]],
            "weight": marked[side].to_numpy(),
        },
        "edge": {"source": labels[faint[:, 0]], "target": labels[faint[:, 1]]},
    }
    table = pd.concat(pd.DataFrame(part).assign(kind=kind) for kind, part in parts.items())
    return table[["kind", "source", "target", "weight", "x", "y", "marked"]]


def _draw_matrices(
    figure: Figure, axes: dict[str, Axes], drawing: Drawing, lettering: Lettering
) -> None:
    assert drawing.matrices is not None
    order, matrices, heaviest = drawing.matrices
    vertices = drawing.vertices["label"].to_numpy()[order]
    labels = [lettering.text(name, LABEL_LENGTH) for name in names_in(drawing)]
    for side, ax in axes.items():
        weights = matrices[side]
        image = ax.imshow(weights, cmap="Blues", vmin=0, vmax=heaviest, interpolation="nearest")
        ax.set(xticks=[], yticks=[])
        if ax.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            ax.set_yticks(list(matrix_ticks(drawing)), labels, size=style.small())
        rows, columns = np.nonzero(weights)
        edges = {"source": vertices[rows], "target": vertices[columns]}
        style.record(ax, pd.DataFrame(edges).assign(weight=weights[rows, columns]))
    style.colour_bar(figure, image, list(axes.values()), "Weight per window")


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


def _draw_vertices(
    ax: Axes, drawing: Drawing, side: str, labels: pd.DataFrame, zoom: float
) -> None:
    vertices = drawing.vertices[::-1]  # the leading ones on top
    colours = np.where(vertices["marked"], palette.MARKED, palette.VERTEX)
    fills = colours
    if drawing.groups:
        fills = np.take(palette.group_colours(len(drawing.groups)), vertices["group"])
        colours = np.where(vertices["marked"], palette.MARKED, fills)
    ax.scatter(
        vertices["x"],
        vertices["y"],
        s=zoom * np.where(vertices["marked"], 42, 14 if drawing.groups else 9),
        facecolors=np.where(vertices[side] > 0, fills, "white"),
        edgecolors=colours.tolist(),
        linewidths=np.where(vertices["marked"], 1.5, 0.6).tolist(),
        zorder=4,
    )
    pointers = labels[["x", "y", "label_x", "label_y"]].to_numpy().reshape(-1, 2, 2)
    ax.add_collection(LineCollection(list(pointers), colors=palette.INK, linewidths=0.3, zorder=3))
    for vertex in labels.itertuples():
        ax.text(
            vertex.label_x,
            vertex.label_y,
            vertex.text,
            size=style.small(),
            in_layout=False,
            ha="center",
            va="center",
            color="black" if vertex.marked else style.GREY,
            bbox={"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 0.5},
            zorder=5,
        )
