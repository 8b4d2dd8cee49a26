"""Fitting a figure's text into its width. Text is wrapped and the figure grows; nothing shrinks."""

import re
import warnings
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.category import StrCategoryLocator
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from rpbench.foundation.arrays import Array
from rpbench.report.text import split_mathematics
from rpbench.report.theme import StyledFigure, active

POINTS = 72  # in an inch
_ROUNDS = 6  # of laying out and mending, at most; most figures need one or two
_ROW_LABELS = 0.5  # the share of a panel's width that they may take
_LEAST_HEIGHT = 0.55  # inches, of any axes
_LARGEST_MATRIX = 4.6  # inches, to which one grows
_NUMBER = re.compile(r"[-−+\d.,e %]*|\$\\mathdefault.*")


def text_width(text: str, font: FontProperties | float) -> float:
    """In inches, in a font or at a size."""
    font = font if isinstance(font, FontProperties) else FontProperties(size=font)
    settings = (findfont(font), mpl.rcParams["mathtext.default"])
    width = max(_line_width(line, font.copy(), settings) for line in text.split("\n"))
    if not (active().usetex or "pgf" in active().options.formats):
        return width
    # TeX's small sizes of Computer Modern are about as wide as this font, and wider than most.
    wide = FontProperties(
        "DejaVu Sans", size=1.06 * font.get_size_in_points(), weight=font.get_weight()
    )
    return max(width, *(_line_width(line, wide, settings) for line in text.split("\n")))


@lru_cache(4096)
def _line_width(line: str, font: FontProperties, _settings: Any) -> float:
    has_formula = any(is_formula for _, is_formula in split_mathematics(line))
    line = line if has_formula else line.replace(r"\$", "$")
    return text_to_path.get_text_width_height_descent(line, font, has_formula)[0] / POINTS


def wrapped(text: str, room: float, font: FontProperties | float) -> str:
    """In lines of at most `room` inches. It breaks at spaces if it can, and never in a formula."""
    if text_width(text, font) <= room:
        return text
    lines = []
    for paragraph in text.split("\n"):
        lines.append("")
        for piece in _pieces(paragraph, room, font):
            if lines[-1] and text_width((lines[-1] + piece).rstrip(), font) > room:
                lines.append("")
            lines[-1] += piece
    return "\n".join(line.rstrip() for line in lines)


def _pieces(text: str, room: float, font: FontProperties | float) -> list[str]:
    """Its words; of those that are too long, their parts; and of those, their letters."""
    letters = [
        letter
        for part, is_formula in split_mathematics(text)
        for letter in ([part] if is_formula else re.findall(r"\\\$|.", part))
    ]

    def split(letters: list[str], breaks: Sequence[str]) -> list[str]:
        if text_width("".join(letters).rstrip(), font) <= room:
            return ["".join(letters)]
        if not breaks:
            return letters
        ends = [i + 1 for i, letter in enumerate(letters[:-1]) if letter in breaks[0]]
        parts = (letters[a:b] for a, b in pairwise([0, *ends, len(letters)]))
        return [piece for part in parts for piece in split(part, breaks[1:])]

    return split(letters, [" ", "_-–./,:"])


def tick_names(axis: Axis) -> list[Text]:
    """Its tick labels, if they are names and not numbers."""
    if not isinstance(axis.get_major_locator(), ticker.FixedLocator | StrCategoryLocator):
        return []
    if not isinstance(axis.get_major_formatter(), _NAMING):
        return []
    labels = axis.get_majorticklabels()
    return [] if all(_NUMBER.fullmatch(label.get_text()) for label in labels) else labels


_NAMING = (ticker.FixedFormatter, ticker.FuncFormatter, mpl.category.StrCategoryFormatter)


def rename_ticks(axis: Axis, names: Sequence[str]) -> None:
    axis.set_major_locator(ticker.FixedLocator(list(axis.get_majorticklocs())))
    axis.set_major_formatter(ticker.FixedFormatter(list(names)))


def fit(figure: StyledFigure) -> None:
    """Lay it out so that no labels overlap or leave it. One that is laid out by hand stays so."""
    _tidy_log_axes(figure)
    if figure.get_layout_engine() is None:
        return
    for ax in figure.axes:
        _wrap_row_labels(ax, figure.get_figwidth())
    for text in figure.texts:
        _wrap(text, 0.96 * figure.get_figwidth(), {})
    # The layout misjudges axes of a fixed shape. So they are let go, and made as high as wide.
    matrices = [ax for ax in figure.axes if ax.images and ax.get_aspect() == 1]
    for ax in matrices:
        ax.set_aspect("auto")
    _lay_out(figure, matrices)
    for ax in matrices:
        ax.set_aspect(1)


def _lay_out(figure: StyledFigure, matrices: list[Axes]) -> None:
    engine: Any = figure.get_layout_engine()
    originals: dict[Text, str] = {}
    for _ in range(_ROUNDS):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            engine.execute(figure)
        if any("not applied" in str(warning.message) for warning in caught):  # no room for axes
            figure.set_figheight(1.4 * figure.get_figheight())
            continue
        for ax in matrices:
            height = ax.bbox.width * ax.get_data_ratio() / figure.dpi
            figure.least_heights[ax] = 0.98 * min(height, _LARGEST_MATRIX)
        grown = _grow(figure)
        mended = [_mend(ax, originals, heights_known=not grown) for ax in figure.axes]
        if not (grown or any(mended)):
            return
    engine.execute(figure)


def _tidy_log_axes(figure: StyledFigure) -> None:
    """Within two decades Matplotlib labels minor ticks, which then overlap. Label 1, 2 and 5."""
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        low, high = axis.get_view_interval()
        automatic = isinstance(axis.get_major_locator(), ticker.LogLocator)
        if automatic and axis.get_scale() == "log" and 0 < high / low < 100:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high / low < 40 else (1, 3)))
            powers = ticker.LogFormatterSciNotation(minor_thresholds=(np.inf, np.inf))
            is_plain = low > 5e-5 and high < 1e7
            axis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}") if is_plain else powers)
            axis.set_minor_formatter(ticker.NullFormatter())


def _wrap_row_labels(ax: Axes, width: float) -> None:
    place = ax.get_subplotspec()
    if place is None or not (labels := tick_names(ax.yaxis)):
        return
    columns = place.get_gridspec().ncols
    room = _ROW_LABELS * width / columns
    if columns > 1 and len(ax.get_shared_y_axes().get_siblings(ax)) > 1:
        room = 0.8 * _ROW_LABELS * width  # they serve the whole row
    names = [wrapped(label.get_text(), room, label.get_fontproperties()) for label in labels]
    places = ax.get_yticks()
    lines = np.array([name.count("\n") + 1 for name in names])
    if _has_rows(ax) and np.ptp(lines) and (np.diff(places) == 1).all():
        _stretch_rows(ax, places, lines)
    rename_ticks(ax.yaxis, names)


def _has_rows(ax: Axes) -> bool:
    """Whether its height is free, so that it can make room for each label."""
    return ax.get_aspect() == "auto" and not ax.images


def _stretch_rows(ax: Axes, places: Array, lines: Array) -> None:
    """Make each row as high as its label, so that one long label does not heighten all."""
    far = 1000  # rows beyond each end, which keep the usual height
    edges = np.r_[places[0] - far, places - 0.5, places[-1] + 0.5, places[-1] + far]
    heights = np.cumsum([0, far, *lines, far])
    limits = ax.get_ylim()
    there, back = partial(np.interp, xp=edges, fp=heights), partial(np.interp, xp=heights, fp=edges)
    ax.set_yscale("function", functions=(there, back))
    ax.yaxis.set_major_locator(ticker.FixedLocator(list(places)))
    ax.set_ylim(limits)
    for label in ax.get_yticklabels():
        label.set_verticalalignment("center")


def _grow(figure: StyledFigure) -> bool:
    """Heighten each row of panels to what it needs, and the figure with them."""
    grids: dict[Any, dict[int, list[Axes]]] = {}
    for ax in figure.axes:
        if (place := ax.get_subplotspec()) and len(place.rowspan) == 1:
            grids.setdefault(place.get_gridspec(), {}).setdefault(place.rowspan[0], []).append(ax)
    growth = 0.0
    for grid, rows in grids.items():
        height = figure.get_figheight()
        has = {
            row: axes[0].get_position(original=True).height * height for row, axes in rows.items()
        }
        needs = {row: max(_needed_height(figure, ax) for ax in rows[row]) for row in rows}
        if all(needs[row] <= has[row] for row in rows):
            continue
        # The gaps between rows grow with the figure, so a little more is asked for.
        heights = {row: max(has[row], 1.03 * needs[row]) for row in rows}
        if len(rows) == grid.nrows:
            grid.set_height_ratios([heights[row] for row in sorted(rows)])
            growth += sum(heights.values()) - sum(has.values())
        else:
            growth += grid.nrows * max(heights[row] - has[row] for row in rows)
    figure.set_figheight(figure.get_figheight() + growth)
    return growth > 0


def _needed_height(figure: StyledFigure, ax: Axes) -> float:
    needs = [figure.least_heights.get(ax, _LEAST_HEIGHT)]
    if legend := ax.get_legend():
        needs.append(legend.get_window_extent().height / figure.dpi + 0.1)
    if _has_rows(ax) and (labels := tick_names(ax.yaxis)):
        needs.append(_crowding(labels, vertical=True) * ax.bbox.height / figure.dpi)
    return max(needs)


def _crowding(labels: Sequence[Text], vertical: bool) -> float:
    """The factor by which their axis would have to grow for no two labels to touch."""
    if len(labels := [label for label in labels if label.get_text()]) < 2:
        return 0.0
    spans = []
    for label in labels:
        tick = label.get_transform().transform(label.get_unitless_position())[int(vertical)]
        low, high = label.get_window_extent().get_points()[:, int(vertical)]
        spans.append((tick, tick - low, high - tick))
    ticks, before, after = np.array(sorted(spans)).T
    first: Any = labels[0]
    side_by_side = not vertical and first.get_rotation() == 0
    gap = (0.4 if side_by_side else 0.05) * first.get_size() * first.figure.dpi / POINTS
    return float(((after[:-1] + before[1:] + gap) / np.maximum(np.diff(ticks), 1.0)).max())


def _mend(ax: Axes, originals: dict[Text, str], heights_known: bool) -> bool:
    """Wrap its titles, and part its tick labels. Returns whether the layout may have changed."""
    figure: Any = ax.figure
    width, height = ax.bbox.size / figure.dpi
    place = ax.get_subplotspec()
    beside = min(ax.bbox.x0, figure.bbox.x1 - ax.bbox.x1) / figure.dpi - 0.02
    is_alone = place is not None and place.get_gridspec().ncols == 1
    room = width + 2 * (beside if is_alone else min(beside, 0.02))
    changes = [_wrap(ax.title, room, originals), _wrap(ax.xaxis.label, room, originals)]
    for text in legend.get_texts() if (legend := ax.get_legend()) else ():
        changes.append(_wrap(text, max(width - 0.6, 0.5), originals))
    if ax.axison:
        changes += [_part_labels(ax.xaxis), _clear_corner(ax)]
    if ax.axison and heights_known:
        changes += [_wrap(ax.yaxis.label, height + 0.1, originals), _part_labels(ax.yaxis)]
    return any(changes)


def _clear_corner(ax: Axes) -> bool:
    """Lower the labels of the x axis where the first meets the lowest of the y axis."""
    across, up = (
        [x.get_window_extent() for x in _labels_in_view(axis).values()]
        for axis in (ax.xaxis, ax.yaxis)
    )
    met = [x.y1 - y.y0 for x in across[:1] for y in up if x.overlaps(y) and x.y0 < y.y0]
    if met:
        tick: Any = ax.xaxis.get_major_ticks()[0]
        pad = tick.get_pad()
        ax.tick_params(axis="x", pad=pad + 1 + max(met) * POINTS / ax.figure.dpi)
    return bool(met)


def _labels_in_view(axis: Axis) -> dict[float, Text]:
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    labelled = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
    return {at: label for at, label in labelled if low - slack <= at <= high + slack}


def _wrap(text: Text, room: float, originals: dict[Text, str]) -> bool:
    font = text.get_fontproperties()
    before = text.get_text()
    if text_width(before, font) > room:
        text.set_text(wrapped(originals.setdefault(text, before), room, font))
    return text.get_text() != before


def _part_labels(axis: Axis) -> bool:
    """Where they are crowded, stand names on end; failing that, label fewer ticks."""
    labels = _labels_in_view(axis)
    vertical = axis.axis_name == "y"  # type: ignore[attr-defined]
    if _crowding(list(labels.values()), vertical) <= 1:
        return False
    names = tick_names(axis)
    if names and not vertical and names[0].get_rotation() != 90:
        for label in names:
            label.set(rotation=90, ha="center", va="top", rotation_mode="default")
        return True
    kept: list[float] = []
    for at, label in sorted(labels.items()):
        if not kept or _crowding([labels[kept[-1]], label], vertical) <= 0.97:
            kept.append(at)
    if isinstance(axis.get_major_locator(), ticker.FixedLocator | StrCategoryLocator):
        texts = [labels[at].get_text() for at in kept]
        axis.set_major_locator(ticker.FixedLocator(kept))
        axis.set_major_formatter(ticker.FixedFormatter(texts))
    else:  # a scale keeps even steps
        step = int(np.ceil(_crowding(list(labels.values()), vertical)))
        axis.set_major_locator(ticker.FixedLocator(sorted(labels)[::step]))
    return True
