"""The edges in which groups of graphs differ, as a matrix and as a network."""

from collections.abc import Iterable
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
from rpbench.report.maps import short

MOST_DRAWN = 60  # edges in the network
MOST_ROWS = 500  # of the matrix
_MOST_IN_RING = 120  # vertices; of more, only the ends of the edges are drawn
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
    figure = style.canvas(6.4, 5.4)
    ax = figure.add_subplot()
    for rows, columns in [(u, v)] if directed else [(u, v), (v, u)]:
        image[rows, columns] = cells
        if differs.sum() <= _MOST_RINGED:
            ax.plot(columns[differs], rows[differs], "ko", ms=8, mfc="none", mew=0.7, clip_on=False)
    ax.imshow(image, interpolation="nearest")
    ticks = evenly_spaced(len(vertices), _MOST_TICKS)
    texts = list(map(short, vertices[ticks]))
    ax.set_xticks(ticks, texts, rotation=90, size=7)
    ax.set_yticks(ticks, texts, size=7)
    if directed:
        ax.set(xlabel="Target", ylabel="Source")
    figure.colorbar(colours, ax=ax, label=label, shrink=0.8)
    return figure


def effect_network(
    edges: pd.DataFrame, vertices: pd.DataFrame, label: str, signed: bool, directed: bool
) -> Figure:
    """The first `MOST_DRAWN` of these edges, across a circle of the vertices."""
    edges = edges.head(MOST_DRAWN)
    ring = _in_order(vertices["vertex"] if len(vertices) <= _MOST_IN_RING else _ends(edges))
    angles = 90 - 360 * np.arange(len(ring)) / len(ring)
    points = np.column_stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))])
    colours = _colours(edges, signed)
    figure = style.canvas(7.0, 5.8)
    ax = figure.add_subplot(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), aspect=1)
    ax.set_axis_off()

    u, v = _positions(edges, ring)
    line: Any = {"arrowstyle": "-|>" if directed else "-", "mutation_scale": 12, "linewidth": 1.6}
    for tail, head, effect in zip(points[u], points[v], edges["effect"], strict=True):
        curve = Path([tail, (tail + head) / 4, head], [Path.MOVETO, Path.CURVE3, Path.CURVE3])
        ax.add_patch(FancyArrowPatch(path=curve, color=colours.to_rgba(effect), **line))

    differs = ring.isin(vertices.loc[vertices["p_value"] <= ALPHA, "vertex"])
    x, y = points.T
    ax.scatter(x, y, s=20, c=np.where(differs, "black", "white"), edgecolors=style.GREY, zorder=3)
    for vertex, (x, y), angle in zip(ring, 1.04 * points, angles, strict=True):
        turn, side = (angle, "left") if x >= 0 else (angle + 180, "right")
        ax.text(
            x, y, short(vertex), size=7, rotation=turn, rotation_mode="anchor", ha=side, va="center"
        )
    figure.colorbar(colours, ax=ax, label=label, shrink=0.7)
    return figure
