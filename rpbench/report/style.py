"""The few kinds of plot that figures are made of, at any width and in any style.

Sizes are given in inches as they suit a screen. The active `theme` rearranges the panels for the
user's width, and `finishing` then wraps the text and heightens the figure until everything fits.
"""

from collections.abc import Iterable, Sequence
from math import ceil
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from rpbench.report.fitting import POINTS, text_width, wrapped
from rpbench.report.looks import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY
from rpbench.report.text import plain
from rpbench.report.theme import SMALLEST, StyledFigure, active, theme
from rpbench.report.titles import Title

__all__ = ["BLUE", "GREEN", "GREY", "ORANGE", "PINK", "RED", "SKY", "Title", "theme"]

_USUAL_SIZE = 9.6  # points, of the text for which figures give their sizes
_MOST_MARKERS = 16  # on one curve
_WIDEST_GRID = 12.0  # inches, where no width is asked for


class NothingChosen(Exception):
    """None of the metrics that the user chose is in this figure."""


def title(name: Any) -> str:
    """What to print for a metric, a parameter or a data set: its title, or the user's label."""
    return active().titles.of(name)


def phrase(text: str) -> Title:
    """A description such as "rp2, block_model, n = 400", with a title for each name in it."""
    return active().titles.phrase(text)


def chosen(table: pd.DataFrame, column: str | None = "metric") -> pd.DataFrame:
    """The rows of the metrics that the user chose, in their order. None stands for the index."""
    names = table.index if column is None else table[column]
    if active().options.metrics is None:
        return table
    places = pd.Index(active().titles.chosen(names)).get_indexer(names)
    return table.iloc[np.argsort(places, kind="stable")[(places < 0).sum() :]]


def chosen_names(names: Iterable[str]) -> list[str]:
    """Of these metrics, those that the user chose, in their order."""
    return active().titles.chosen(names)


def has_choice() -> bool:
    """Whether the user chose the metrics, so that a figure need not pick the leading ones."""
    return active().options.metrics is not None


def has_label(name: str) -> bool:
    """Whether the user gave it a label, which then comes before any title."""
    return name in active().options.labels


def colour(metric: str) -> str:
    """A metric's colour, the same in every figure."""
    return active().looks.of_metric(metric).color


def curve(metric: str, points: int = 0) -> dict[str, Any]:
    """Keywords of ``plot`` for a metric's curve of so many points: its look and its title."""
    look = active().looks.of_metric(metric)._asdict()
    markers = {"markevery": ceil(points / _MOST_MARKERS) or 1, "markeredgewidth": 0}
    return look | markers | {"label": title(metric)}


def look(number: int) -> tuple[str, str]:
    """A colour and a marker for a group."""
    return active().looks.of_number(number)[:2]


def numbered_curve(number: int) -> dict[str, Any]:
    """Keywords of ``plot`` for one of several curves that are not metrics."""
    return active().looks.of_number(number)._asdict()


def ink() -> Any:
    """The colour of text."""
    return mpl.rcParams["text.color"]


def scale() -> float:
    """The size of the text, over that for which figures give their sizes."""
    return float(mpl.rcParams["font.size"]) / _USUAL_SIZE


def small() -> float:
    """The size in points of notes and of crowded labels."""
    return max(0.8 * mpl.rcParams["font.size"], SMALLEST)


def line_height(size: float) -> float:
    """In inches, for text of a size in points."""
    return 1.3 * size / POINTS


def figure_width(width: float) -> float:
    """The width of a figure that would like to have this one."""
    return active().width or width * scale()


def columns_for(count: int, columns: int, width: float) -> int:
    """How many of `count` panels, each of about this width, stand side by side."""
    columns = min(columns, count)
    if (available := active().width) is not None:
        least = (0.75 if count <= 4 else 0.62) * width * scale()
        columns = int(np.clip(available // least, 1, columns))
    return ceil(count / ceil(count / columns))


def canvas(width: float, height: float, keep_shape: bool = False) -> Figure:
    """An empty figure. Its height follows the text's size, and with `keep_shape` its width."""
    actual = figure_width(width)
    size = (actual, height * (min(actual / width, scale()) if keep_shape else scale()))
    figure = StyledFigure.adopt(Figure(size, layout="constrained"))
    FigureCanvasAgg(figure)
    return figure


def panels(
    titles: Iterable[Any], columns: int = 3, height: float = 2.7, width: float = 3.2
) -> tuple[Figure, list[Axes]]:
    """A titled panel for each title, in as many of the `columns` as there is room for."""
    titles = list(titles)
    columns = columns_for(len(titles), columns, width)
    down = ceil(len(titles) / columns)
    if active().width and down > 2:
        height *= 0.75  # so that it stays within a page
    figure = canvas(max(width * columns, 5.5), height * down)
    places = figure.add_gridspec(down, columns)
    axes = [figure.add_subplot(places[i], title=title(each)) for i, each in enumerate(titles)]
    return figure, axes


def panel_width(ax: Axes) -> float:
    """In inches, with its labels."""
    place: Any = ax.get_subplotspec()
    return float(_figure_of(ax).get_figwidth() / place.get_gridspec().ncols)


def record(ax: Axes, table: pd.DataFrame) -> None:
    """Say what the axes show, for the figure's CSV. Else it is read off what is drawn."""
    _figure_of(ax).records[ax] = table


def needs_height(ax: Axes, inches: float) -> None:
    _figure_of(ax).least_heights[ax] = inches


def _figure_of(ax: Axes) -> StyledFigure:
    assert isinstance(ax.figure, StyledFigure)
    return ax.figure


def lines(
    ax: Axes, data: pd.DataFrame, x: str, y: str, hue: str, band: Any = "sd", **options: Any
) -> None:
    """A line through the means for each level of `hue`, with a band around it."""
    import seaborn as sns

    data = chosen(data) if hue == "metric" else data
    for number, (level, part) in enumerate(data.groupby(hue, sort=False)):
        if hue == "metric":
            style = curve(str(level), part[x].nunique())
        else:
            style = numbered_curve(number) | {"label": title(level)}
        style |= {"markeredgewidth": 0, "err_kws": {"linewidth": 0}}
        sns.lineplot(part, x=x, y=y, errorbar=band, ax=ax, legend=False, **style | options)


def legend(figure: Figure, handles: Sequence[Any] = (), note: str = "") -> None:
    """One legend below all panels, of their labelled artists and further `handles`.

    The figure grows by its height. A `note` stands above the entries.
    """
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        entries.update(
            (label, handle) for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
        )
    entries.update((handle.get_label(), handle) for handle in handles)
    if not entries and not note:
        return
    titles = active().titles
    order = [titles.of(name) for name in titles.options.metrics or ()]
    labels = sorted(entries, key=lambda each: order.index(each) if each in order else len(order))
    font = FontProperties(size=mpl.rcParams["legend.fontsize"])
    em = font.get_size_in_points() / POINTS
    handle = em * (mpl.rcParams["legend.handlelength"] + mpl.rcParams["legend.handletextpad"])
    gap = em * mpl.rcParams["legend.columnspacing"]
    room = 0.97 * figure.get_figwidth() - 2 * em * mpl.rcParams["legend.borderpad"]
    texts = [wrapped(label, room - handle, font) for label in labels]
    widths = np.array([handle + text_width(text, font) for text in texts])

    def fits(columns: int) -> bool:
        return sum(part.max() + gap for part in np.array_split(widths, columns)) - gap <= room

    most = max(filter(fits, range(1, len(texts) + 1)), default=1)
    place: Any = "outside lower center"
    box = figure.legend(
        [entries[label] for label in labels],
        texts,
        loc=place,
        ncols=_evenly(len(texts), most, fits),
        title=wrapped(note, room, small()) or None,
        title_fontsize=small(),
        borderaxespad=0.2,
    )
    figure.set_figheight(figure.get_figheight() + box.get_window_extent().height / figure.dpi)


def legend_within(ax: Axes) -> None:
    """A panel's own legend, in room that is made for it above the curves."""
    entries = len(ax.legend(loc="upper left", borderaxespad=0.2, labelspacing=0.3).get_texts())
    inches = (
        1.15
        * entries
        * line_height(FontProperties(size=mpl.rcParams["legend.fontsize"]).get_size_in_points())
    )
    curves = 1.3 * scale()
    needs_height(ax, curves + inches)
    to_axis = ax.yaxis.get_transform()
    low, high = to_axis.transform(ax.get_ylim())
    ax.set_ylim(*to_axis.inverted().transform([low, high + (high - low) * inches / curves]))


def _evenly(count: int, most: int, fits: Any) -> int:
    """The fewest columns that need no more rows than the most do."""
    fewest = ceil(count / ceil(count / most)) if count else 1
    return fewest if not count or fits(fewest) else most


def grid(
    values: pd.DataFrame,
    notes: pd.DataFrame | None = None,
    highlight: Sequence[str] = (),
    *,
    cmap: Any = "viridis",
    vmin: float | None = None,
    vmax: float | None = None,
    norm: Normalize | None = None,
    cbar: bool = True,
    cbar_kws: dict[str, Any] | None = None,
) -> Figure:
    """A table as a heat map, with `notes` in its cells. The rows in `highlight` are marked.

    Columns for which there is no room go on in a further block below. Of `cbar_kws`, the ``label``
    is used.
    """
    if notes is not None:
        notes = notes.set_axis(values.index).set_axis(values.columns, axis=1)
    values = chosen(chosen(values, None).T, None).T.astype(float)
    if values.empty:
        raise NothingChosen
    notes = None if notes is None else notes.loc[values.index, values.columns].where(values.notna())
    norm = norm or Normalize(vmin, vmax)
    norm.autoscale_None(np.ma.masked_invalid(values.to_numpy()))
    colours = mpl.cm.ScalarMappable(norm, mpl.colormaps.get_cmap(cmap).with_extremes(bad="#eeeeee"))

    size = small()
    line = line_height(size)
    widest = active().width or _WIDEST_GRID * scale()
    bold = FontProperties(size=size, weight="bold")
    rows = [
        wrapped(title(name), 0.45 * widest, bold if name in highlight else size)
        for name in values.index
    ]
    margin = max(text_width(row, bold if highlight else size) for row in rows) + 0.2
    texts = [] if notes is None else pd.Series(notes.to_numpy().ravel()).dropna().unique()
    cell = max([line, *(text_width(plain(text), size) + 0.6 * line for text in texts)])
    blocks = ceil(values.shape[1] / max((widest - margin) // cell, 1))
    across = ceil(values.shape[1] / blocks)
    width = active().width or min(max(margin + 1.4 * cell * across, 4.5), widest)
    headers, upright = _headers(values.columns, (width - margin) / across, size)
    below = max(text_width(each, size) for each in headers) if upright else 2 * line
    parts = [slice(start, start + across) for start in range(0, values.shape[1], across)]
    shown = [_rows_of_block(values.iloc[:, part], len(parts)) for part in parts]
    heights = [1.15 * line * len(each) for each in shown]
    figure = canvas(width / scale(), 1)
    figure.set_figheight(sum(heights) + len(parts) * (below + 0.15) + 4 * line * cbar)
    axes = figure.subplots(len(parts), squeeze=False, height_ratios=heights)[:, 0]
    for ax, part, kept, height in zip(axes, parts, shown, heights, strict=True):
        block = values.iloc[kept, part]
        draw_cells(ax, block, None if notes is None else notes.iloc[kept, part], colours)
        ax.set_xticks(np.arange(block.shape[1]), headers[part], rotation=90 * upright)
        ax.set_yticks(np.arange(len(block)), [rows[i] for i in kept])
        ax.set(xlim=(-0.5, across - 0.5), ylim=(len(block) - 0.5, -0.5))
        ax.tick_params(length=0, labelsize=size, top=False, right=False)
        ax.minorticks_off()
        needs_height(ax, height)
        for label, name in zip(ax.get_yticklabels(), block.index, strict=True):
            if name in highlight:
                label.set(color=RED, weight="bold")
    if cbar:
        colour_bar(figure, colours, list(axes), (cbar_kws or {}).get("label", ""))
    return figure


def _rows_of_block(block: pd.DataFrame, blocks: int) -> list[int]:
    """One of several blocks leaves out the rows that are empty in it."""
    filled = np.flatnonzero(block.notna().any(axis=1)).tolist()
    return filled if filled and blocks > 1 else list(range(len(block)))


def _headers(columns: pd.Index, room: float, size: float) -> tuple[list[str], bool]:
    """The columns' titles, and whether they must stand on end."""
    titles = list(map(title, columns))
    if all(text_width(word, size) <= 0.88 * room for each in titles for word in each.split()):
        level = [wrapped(each, 0.88 * room, size) for each in titles]
        if max(each.count("\n") for each in level) < 3:
            return level, False
    most_lines = max(room // line_height(size), 1)
    for length in np.arange(1.0, 10.0, 0.25) * scale():
        upright = [wrapped(each, length, size) for each in titles]
        if max(each.count("\n") for each in upright) < most_lines:
            break
    return upright, True


def draw_cells(ax: Axes, values: pd.DataFrame, notes: pd.DataFrame | None, colours: Any) -> None:
    numbers = np.ma.masked_invalid(values.to_numpy())
    y, x = (np.arange(count + 1) - 0.5 for count in values.shape)
    gaps: Any = {"edgecolors": mpl.rcParams["figure.facecolor"], "linewidth": 0.5}
    ax.grid(False)
    ax.pcolormesh(x, y, numbers, cmap=colours.cmap, norm=colours.norm, **gaps)
    ax.set_frame_on(False)
    rows, columns = np.nonzero(values.notna().to_numpy())
    is_metrics = any(map(active().titles.is_metric, values.index))
    cells = {
        "metric" if is_metrics else "row": values.index[rows],
        "column": values.columns[columns],
        "value": values.to_numpy()[rows, columns],
    }
    if notes is not None:
        cells["text"] = notes.to_numpy()[rows, columns]
        is_dark = colours.to_rgba(cells["value"])[:, :3] @ [0.3, 0.59, 0.11] < 0.5
        centred: Any = {
            "ha": "center",
            "va": "center_baseline",
            "size": small(),
            "in_layout": False,
        }
        for row, column, text, dark in zip(rows, columns, cells["text"], is_dark, strict=True):
            if not pd.isna(text):
                ax.text(
                    int(column), int(row), plain(text), color="white" if dark else ".15", **centred
                )
    record(ax, pd.DataFrame(cells))


def colour_bar(figure: Figure, colours: Any, axes: Any, label: str, **options: Any) -> Any:
    """A thin scale of colours below the axes, where it takes none of their width."""
    length = min(0.55 * figure.get_figwidth(), 3 * scale())
    bar = figure.colorbar(
        colours,
        ax=axes,
        location="bottom",
        label=label,
        shrink=min(length / (0.6 * figure.get_figwidth()), 0.9),
        aspect=length / (0.08 * scale()),
        pad=0.08 / figure.get_figheight(),
        **options,
    )
    bar.outline.set_visible(False)  # type: ignore[operator]
    bar.solids.set_rasterized(False)  # type: ignore[union-attr]
    bar.solids.set_edgecolor("face")  # type: ignore[union-attr]
    return bar
