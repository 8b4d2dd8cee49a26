"""The edges in which groups of graphs differ, as a matrix and as a network."""

from collections.abc import Iterable
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from rpbench.evaluation.ranking_tasks import evenly_spaced
from rpbench.graph.labels import numbers_first
from rpbench.groups.design import ALPHA
from rpbench.report import style
from rpbench.report.fitting import text_width
from rpbench.report.maps import short

MOST_DRAWN = 60  # edges in the network
MOST_ROWS = 500  # of the matrix
_MOST_IN_RING = 120  # vertices; of more, only the ends of the edges are drawn
_NAMES_FROM = 1.06  # times the ring's radius
_MOST_TICKS = 24
_MOST_RINGED = 150  # edges; more rings would hide the matrix
_FAINT = 0.3  # the opacity of an edge that is not shown to differ


def _colours(edges: pd.DataFrame, signed: bool) -> ScalarMappable:
    largest = edges["effect"].abs().max()
    return ScalarMappable(Normalize(-largest * signed, largest), "RdBu_r" if signed else "Reds")


def _ends(edges: pd.DataFrame) -> pd.Index:
    """The vertices, those of the first edges first."""
    ends = edges[["source", "target"]].to_numpy(object).ravel()
    return pd.Index(dict.fromkeys(ends), dtype=object, tupleize_cols=False)


def _in_order(labels: Iterable[Any]) -> pd.Index:
    return pd.Index(sorted(labels, key=numbers_first), dtype=object, tupleize_cols=False)


def _positions(edges: pd.DataFrame, vertices: pd.Index) -> list[np.ndarray]:
    return [vertices.get_indexer(edges[end]) for end in ("source", "target")]


def effect_matrix(edges: pd.DataFrame, label: str, signed: bool, directed: bool) -> Figure:
    """`edges` come strongest first."""
    vertices = _in_order(_ends(edges)[:MOST_ROWS])
    u, v = _positions(edges, vertices)
    inside = (u >= 0) & (v >= 0)
    u, v, edges = u[inside], v[inside], edges[inside]
    differs = (edges["p_value"] <= ALPHA).to_numpy()

    colours = _colours(edges, signed)
    cells = colours.to_rgba(edges["effect"].to_numpy())
    cells[~differs, 3] = _FAINT
    image = np.zeros((len(vertices), len(vertices), 4))
    figure = style.canvas(5.8, 3.0)
    ax = figure.add_subplot()
    ring: Any = {
        "ms": 8 * style.scale(),
        "mfc": "none",
        "mec": style.ink(),
        "mew": 0.7,
        "clip_on": False,
    }
    for rows, columns in [(u, v)] if directed else [(u, v), (v, u)]:
        image[rows, columns] = cells
        if differs.sum() <= _MOST_RINGED:
            ax.plot(columns[differs], rows[differs], "o", **ring)
    ax.imshow(image, interpolation="nearest")
    ticks = evenly_spaced(len(vertices), _MOST_TICKS)
    texts = list(map(short, vertices[ticks]))
    ax.set_xticks(ticks, texts, rotation=90, size=style.small())
    ax.set_yticks(ticks, texts, size=style.small())
    if directed:
        ax.set(xlabel="Target", ylabel="Source")
    style.colour_bar(figure, colours, ax, label)
    style.record(ax, edges)
    return figure


def effect_network(
    edges: pd.DataFrame, vertices: pd.DataFrame, label: str, signed: bool, directed: bool
) -> Figure:
    """The first `MOST_DRAWN` of these edges, across a circle of the vertices.

    Where not all names fit, those of the vertices that differ and of the first edges are written.
    """
    edges = edges.head(MOST_DRAWN)
    ring = _in_order(vertices["vertex"] if len(vertices) <= _MOST_IN_RING else _ends(edges))
    angles = 90 - 360 * np.arange(len(ring)) / len(ring)
    points = np.column_stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))])
    colours = _colours(edges, signed)
    figure = style.canvas(5.8, 3.0)
    side = min(figure.get_figwidth() - 0.15, 5.4)  # inches
    names = [_within(vertex, 0.22 * side) for vertex in ring]
    radius = (side / 2 - max(text_width(name, style.small()) for name in names)) / _NAMES_FROM
    limits = (-side / 2 / radius, side / 2 / radius)
    ax = figure.add_subplot(xlim=limits, ylim=limits, aspect=1)
    style.needs_height(ax, side)
    ax.set_axis_off()

    u, v = _positions(edges, ring)
    line: Any = {
        "arrowstyle": "-|>" if directed else "-",
        "mutation_scale": 12,
        "linewidth": 1.6 * min(radius / 2, 1) ** 0.5,
    }
    for tail, head, effect in zip(points[u], points[v], edges["effect"], strict=True):
        curve = Path([tail, (tail + head) / 4, head], [Path.MOVETO, Path.CURVE3, Path.CURVE3])
        ax.add_patch(FancyArrowPatch(path=curve, color=colours.to_rgba(effect), **line))

    differs = ring.isin(vertices.loc[vertices["p_value"] <= ALPHA, "vertex"])
    x, y = points.T
    apart = 2 * np.pi * radius / len(ring)  # inches
    size = min(4.5 * style.scale(), 65 * apart) ** 2
    fills = np.where(differs, "black", "white")
    ax.scatter(x, y, s=size, c=fills, edgecolors=style.GREY, linewidths=0.6, zorder=3)
    radial: Any = {
        "size": style.small(),
        "rotation_mode": "anchor",
        "va": "center",
        "in_layout": False,
    }
    by_weight = [*np.flatnonzero(differs), *ring.get_indexer(_ends(edges)), *range(len(ring))]
    step = ceil(style.line_height(style.small()) / (_NAMES_FROM * apart))
    for place in _spaced_out(by_weight, step, len(ring)):
        x, y = _NAMES_FROM * points[place]
        turn, end = (angles[place], "left") if x >= 0 else (angles[place] + 180, "right")
        ax.text(x, y, names[place], rotation=turn, ha=end, **radial)
    style.colour_bar(figure, colours, ax, label)
    style.record(ax, edges)
    return figure


def _within(vertex: Any, room: float) -> str:
    """Its name, cut to so many inches."""
    names = (short(vertex, most) for most in range(24, 2, -1))
    return next((name for name in names if text_width(name, style.small()) <= room), "…")


def _spaced_out(places: list[int], step: int, around: int) -> list[int]:
    """Each place on the ring in turn, unless an earlier one is less than a step away."""
    kept: list[int] = []
    for place in places:
        if all(step <= (place - other) % around <= around - step for other in kept):
            kept.append(place)
    return kept
