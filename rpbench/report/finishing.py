"""The last step in making a figure, whether it is one of rpbench's or a user's."""

from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from matplotlib.text import Text

from rpbench.report.fitting import fit, rename_ticks, tick_names
from rpbench.report.theme import StyledFigure, active

#: It comes with Matplotlib, and has many letters that other fonts lack.
FALLBACK_FONT = "DejaVu Sans"


def finish(figure: Figure) -> StyledFigure:
    """Give any figure, also a user's, the theme's width and titles, and make its text fit."""
    is_foreign = not isinstance(figure, StyledFigure)
    styled = StyledFigure.adopt(figure)
    if is_foreign:
        FigureCanvasAgg(styled)
        _resize(styled)
    else:
        _label_outer_panels(styled)
    _retitle(styled)
    for text in styled.findobj(Text):
        if not is_foreign:
            text.set_linespacing(1.15)  # some fonts ask for much more
        if not text.get_text().isascii() and FALLBACK_FONT not in text.get_fontfamily():
            text.set_fontfamily([*text.get_fontfamily(), FALLBACK_FONT])
    fit(styled)
    if active().usetex:
        styled.use_tex()
    return styled


def _label_outer_panels(figure: Figure) -> None:
    """A label that all panels share stands only below each column, or beside each row."""
    places = {ax: place for ax in figure.axes if (place := ax.get_subplotspec())}
    lowest = {place.colspan[0]: ax for ax, place in places.items()}.values()
    first = [ax for ax, place in places.items() if place.is_first_col()]
    for axes, outer in (
        ([ax.xaxis for ax in places], lowest),
        ([ax.yaxis for ax in places], first),
    ):
        if len({axis.get_label_text() for axis in axes}) == 1:
            for axis in axes:
                axis.label.set_visible(axis.axes in outer)


def _resize(figure: Figure) -> None:
    engine = figure.get_layout_engine()
    if width := active().width:
        height = figure.get_figheight()
        figure.set_size_inches(width, max(height * width / figure.get_figwidth(), min(height, 2.2)))
        if engine is None or isinstance(engine, PlaceHolderLayoutEngine):
            figure.set_layout_engine("tight")  # the other refuses axes that have a colour bar
    elif isinstance(engine, PlaceHolderLayoutEngine):
        figure.set_layout_engine(None)


def _retitle(figure: Figure) -> None:
    """Where a metric's bare name stands, or one that has a label, put its title."""
    titles = active().titles

    def titled(text: str) -> str:
        is_name = titles.is_metric(text) or text in titles.options.labels
        return titles.of(text) if is_name and text not in titles.given else text

    ticks: set[Any] = set()
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        if labels := tick_names(axis):
            ticks.update(labels)
            rename_ticks(axis, [titled(label.get_text()) for label in labels])
    for text in set(figure.findobj(Text)) - ticks:
        text.set_text(titled(text.get_text()))
