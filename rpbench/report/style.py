"""The look of every figure, and the few kinds of plot that they are made of."""

import warnings
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import ceil
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from rpbench.report.options import USUAL, FigureOptions
from rpbench.report.text import plain

# Okabe & Ito's colours, then Tol's muted ones. Both sets are safe for colour-blind readers.
BLUE = "#0072B2"
SKY = "#56B4E9"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PINK = "#CC79A7"
GREY = "#666666"
_CYCLE = [BLUE, ORANGE, GREEN, RED, PINK, SKY, "#332288", "#999933"]
_OTHERS = ["#332288", "#882255", "#44AA99", "#999933", "#AA4499", "#117733", "#CC6677"]
_METRICS = {
    "rp1": SKY,
    "rp2": BLUE,
    "rp1_renormalized": "#44AA99",
    "rp2_renormalized": "#332288",
    "rp2_randomized": RED,
    "rp2_sketch": PINK,
    "deltacon0": ORANGE,
    "cad": GREEN,
    "edit": "#000000",
    "spectral_adjacency": "#882255",
    "spectral_laplacian": "#999933",
    "spectral_normalized": "#AA4499",
    "volume": "#999999",
    "turnover": "#CC6677",
}
_MARKERS = "os^DvPX*"
_INK = ".15"
#: Plain settings, so that only the figures that seaborn draws pay for importing it.
_SETTINGS: Any = {
    "font.family": "DejaVu Sans",
    "font.size": 9.6,
    "text.color": _INK,
    "axes.axisbelow": True,
    "axes.edgecolor": _INK,
    "axes.labelcolor": _INK,
    "axes.linewidth": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.6,
    "xtick.color": _INK,
    "ytick.color": _INK,
    "xtick.labelsize": 8.8,
    "ytick.labelsize": 8.8,
    "legend.fontsize": 8.8,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4.8,
    "lines.solid_capstyle": "round",
    "patch.edgecolor": "white",
    "patch.force_edgecolor": True,
    "patch.linewidth": 0.8,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "date.converter": "concise",
}


def colour(metric: str) -> str:
    """A metric's colour, the same in every figure."""
    return _METRICS.get(metric) or _OTHERS[zlib.crc32(metric.encode()) % len(_OTHERS)]


def look(number: int) -> tuple[str, str]:
    """A colour and a marker for a group. Together they tell 64 groups apart."""
    rounds, place = divmod(number, len(_CYCLE))
    return _CYCLE[place], _MARKERS[(place + rounds) % len(_MARKERS)]


@contextmanager
def theme(options: FigureOptions = USUAL) -> Iterator[None]:
    with mpl.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def tidy_log_axes(figure: Figure) -> None:
    """Within two decades matplotlib labels minor ticks, which then overlap. Label 1, 2 and 5."""
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        low, high = axis.get_view_interval()
        automatic = isinstance(axis.get_major_locator(), ticker.LogLocator)
        if automatic and axis.get_scale() == "log" and 0 < high / low < 100:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high / low < 40 else (1, 3)))
            axis.set_major_formatter(ticker.FuncFormatter(lambda x, _: f"{x:,.10g}"))
            axis.set_minor_formatter(ticker.NullFormatter())


def canvas(width: float, height: float) -> Figure:
    figure = Figure((width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def panels(
    titles: Iterable[Any], columns: int = 3, height: float = 2.7, width: float = 3.2
) -> tuple[Figure, list[Axes]]:
    """A titled panel for each title."""
    titles = list(titles)
    columns = min(columns, len(titles))
    down = ceil(len(titles) / columns)
    figure = canvas(max(width * columns, 5.5), height * down + 0.3)
    axes = [figure.add_subplot(down, columns, i + 1) for i in range(len(titles))]
    for ax, title in zip(axes, titles, strict=True):
        ax.set_title(plain(title).replace("_", " "))
    return figure, axes


def lines(
    ax: Axes, data: pd.DataFrame, x: str, y: str, hue: str, band: Any = "sd", **options: Any
) -> None:
    """A line through the means for each level of `hue`, with a band around it."""
    import seaborn as sns

    for i, (level, part) in enumerate(data.groupby(hue, sort=False)):
        style = {
            "color": colour(str(level)) if hue == "metric" else _CYCLE[i % len(_CYCLE)],
            "marker": _MARKERS[i % len(_MARKERS)],
            "markersize": 4,
            "markeredgewidth": 0,
            "label": plain(level),
        }
        sns.lineplot(part, x=x, y=y, errorbar=band, ax=ax, legend=False, **style | options)


def legend(figure: Figure) -> None:
    """One legend below all panels."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    widest = max(map(len, entries), default=1)
    columns = max(1, min(len(entries), int(figure.get_figwidth() / (0.6 + 0.07 * widest))))
    place: Any = "outside lower center"
    figure.legend(entries.values(), entries, loc=place, ncols=columns)


def grid(
    values: pd.DataFrame,
    notes: pd.DataFrame | None = None,
    highlight: Sequence[str] = (),
    **options: Any,
) -> Figure:
    """A table as a heat map. The rows in `highlight` are marked."""
    import seaborn as sns

    cell = 0.26 if notes is None else 0.3 + 0.06 * max(len(str(note)) for note in np.ravel(notes))
    figure = canvas(3.4 + cell * values.shape[1], 1.7 + 0.23 * len(values))
    ax = figure.add_subplot()
    marked = [f"▶ {plain(name)}" if name in highlight else plain(name) for name in values.index]
    sns.heatmap(
        values.astype(float),
        annot=None if notes is None else notes.to_numpy(),
        fmt="",
        annot_kws={"size": 7.5},
        linewidths=0.5,
        xticklabels=[plain(name) for name in values.columns],
        yticklabels=marked,
        ax=ax,
        **options,
    )
    ax.set(xlabel="", ylabel="", facecolor="#eeeeee")
    ax.tick_params(length=0)
    for label in ax.get_xticklabels():
        label.set(rotation=40, ha="right", rotation_mode="anchor")
    for label, name in zip(ax.get_yticklabels(), values.index, strict=True):
        label.set(rotation=0)
        if name in highlight:
            label.set(color=RED, weight="bold")
    return figure
