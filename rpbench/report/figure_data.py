"""The numbers behind a figure, as one table.

Axes for which a table was recorded give that. Any others, such as those of a user's figure, are
read off what is drawn in them.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection, PathCollection, PolyCollection, QuadMesh
from matplotlib.colors import to_hex
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rpbench.report.fitting import tick_names
from rpbench.report.theme import active

_COLUMNS = ["series", "metric", "kind", "x", "y", "low", "high", "value", "x_title", "y_title"]


def figure_data(figure: Figure) -> pd.DataFrame:
    """A row for each point, interval, bar or cell, with the title of its ``panel``."""
    records = getattr(figure, "records", {})
    parts = []
    for ax in figure.axes:
        if ax.get_label() != "<colorbar>":
            table = records[ax] if ax in records else _read(ax)
            parts.append(table.assign(panel=_unescaped(ax.get_title()) or None))
    if not (parts := [part.dropna(axis=1, how="all") for part in parts if len(part)]):
        return pd.DataFrame(columns=["panel", "x", "y"])
    table = pd.concat(parts, ignore_index=True)
    return table[sorted(table, key=lambda column: column != "panel")]


def _unescaped(text: str) -> str:
    return text.replace(r"\$", "$").replace("\u200b", "").replace("\n", " ")


def _read(ax: Axes) -> pd.DataFrame:
    # Bands, and seaborn's lines, have no label. They belong to the entry that has their colour.
    handles, labels = ax.get_legend_handles_labels()
    by_colour = {_colour(handle): label for handle, label in zip(handles, labels, strict=True)}
    by_colour.pop(None, None)
    parts = []
    for artist, kind, columns in _marks(ax):
        label = str(artist.get_label())
        label = by_colour.get(_colour(artist), "") if label.startswith("_") else label
        titles = active().titles
        metric = label if titles.is_metric(label) else titles.given.get(label)
        part = pd.DataFrame(columns).dropna(how="all")
        parts.append(part.assign(series=_unescaped(label) or None, metric=metric, kind=kind))
    if not (parts := [part.dropna(axis=1, how="all") for part in parts if len(part)]):
        return pd.DataFrame()
    table = pd.concat(parts, ignore_index=True).reindex(columns=_COLUMNS)
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        table[name] = _as_shown(axis, table[name].astype(float))
        table[f"{name}_title"] = _unescaped(axis.get_label_text()) or None
    return table


def _colour(artist: Any) -> str | None:
    if isinstance(artist, Line2D):
        return to_hex(artist.get_color())
    if isinstance(artist, LineCollection | PolyCollection | PathCollection):
        is_line = isinstance(artist, LineCollection)
        colours: Any = artist.get_edgecolor() if is_line else artist.get_facecolor()
        return to_hex(colours[0]) if len(colours) == 1 else None
    return None


def _marks(ax: Axes) -> Iterator[tuple[Any, str, dict[str, Any]]]:
    """Each artist that shows data, with its kind and its columns."""
    for line in ax.lines:
        x, y = np.asarray(line.get_xydata(), float).T
        if _is_in_data(line, ax):
            yield line, "point", {"x": x, "y": y}
        elif line.get_transform() is ax.get_yaxis_transform():
            yield line, "level", {"y": y[:1]}
        elif line.get_transform() is ax.get_xaxis_transform():
            yield line, "level", {"x": x[:1]}
    for marks in ax.collections:
        if isinstance(marks, PathCollection):
            x, y = np.ma.filled(marks.get_offsets(), np.nan).T
            yield marks, "point", {"x": x, "y": y, "value": marks.get_array()}
        elif isinstance(marks, QuadMesh):
            corners = np.asarray(marks.get_coordinates())
            x, y = ((corners[1:, 1:] + corners[:-1, :-1]) / 2).reshape(-1, 2).T
            yield from _cells(marks, x, y)
        elif isinstance(marks, LineCollection) and _is_in_data(marks, ax):
            yield from (
                (marks, *_segment(points)) for points in marks.get_segments() if len(points)
            )
        elif isinstance(marks, PolyCollection) and _is_in_data(marks, ax):
            for path in marks.get_paths():
                outline = pd.DataFrame(path.vertices, columns=["x", "y"]).groupby("x")["y"]
                yield marks, "band", dict(outline.agg(low="min", high="max").reset_index())
    for bars in (each for each in ax.containers if isinstance(each, BarContainer)):
        x, y = np.reshape([bar.get_center() for bar in bars], (-1, 2)).T
        is_upright = bars.orientation != "horizontal"
        sizes = bars.datavalues
        yield bars, "bar", {"x": x, "y": sizes} if is_upright else {"x": sizes, "y": y}
    for image in ax.images:
        rows, columns = np.shape(image.get_array())[:2]  # type: ignore[arg-type]
        left, right, bottom, top = image.get_extent()
        first, last = (top, bottom) if image.origin == "upper" else (bottom, top)
        across = np.linspace(left, right, 2 * columns + 1)[1::2]
        x, y = np.meshgrid(across, np.linspace(first, last, 2 * rows + 1)[1::2])
        yield from _cells(image, x.ravel(), y.ravel())


def _is_in_data(artist: Artist, ax: Axes) -> bool:
    return artist.get_transform() is ax.transData


def _cells(artist: Any, x: Any, y: Any) -> Iterator[tuple[Any, str, dict[str, Any]]]:
    values = np.ma.filled(np.ma.ravel(artist.get_array()).astype(float), np.nan)
    if len(values) == len(x):  # else they are colours
        yield artist, "cell", {"x": x, "y": y, "value": values}


def _segment(points: Any) -> tuple[str, dict[str, Any]]:
    x, y = points.T
    if np.ptp(y) == 0:
        return "interval", {"y": y[:1], "low": x.min(), "high": x.max()}
    if np.ptp(x) == 0:
        return "interval", {"x": x[:1], "low": y.min(), "high": y.max()}
    return "point", {"x": x, "y": y}


def _as_shown(axis: Axis, places: pd.Series) -> pd.Series:
    """Dates on an axis of time, and the nearest name on an axis that names every place."""
    if isinstance(axis.get_major_locator(), dates.DateLocator):
        return places.map(lambda place: dates.num2date(place).isoformat(), na_action="ignore")
    ticks = np.asarray(axis.get_majorticklocs())
    # Panels that share an axis show its names once.
    names = axis.get_major_formatter().format_ticks(list(ticks))
    shared = getattr(axis.axes, f"get_shared_{axis.axis_name}_axes")().get_siblings(axis.axes)  # type: ignore[attr-defined]
    if not any(tick_names(getattr(ax, f"{axis.axis_name}axis")) for ax in shared):  # type: ignore[attr-defined]
        return places
    gaps = np.abs(places.dropna().to_numpy()[:, None] - ticks)
    if not len(gaps) or gaps.min(axis=1).max() > 0.5:
        return places
    nearest = [_unescaped(names[i]) for i in gaps.argmin(axis=1)]
    return pd.Series(nearest, places.dropna().index).reindex(places.index)
