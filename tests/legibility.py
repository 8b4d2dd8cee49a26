"""What makes a figure unfit for print, measured on its drawn artists."""

from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_hex
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

import rpbench as rp
from rpbench.metrics import METRICS
from rpbench.report.options import FigureOptions
from rpbench.runner.exhibits import Exhibits

LONG_LABEL = r"Our long name for a distance, weighted and normalized, $d_\mathrm{ours}$"
SLACK = 0.5  # points, by which the boxes around two texts may touch
IDENTIFIERS = [*(name for name in METRICS if not name.isalpha()), "p_out", "p_in"]


class _Unpainted(RendererAgg):
    def draw_text(self, *_, **__):
        """Painting the letters takes most of the time, and moves nothing."""


def drawn_texts(figure):
    """Each text that a draw puts on the page, with the corners of its box in points."""
    found = {}
    draw = Text.draw

    def noted(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            found[text] = _corners(text, renderer) * 72 / figure.dpi

    Text.draw = noted
    try:
        figure.draw(_Unpainted(*figure.bbox.size, figure.dpi))
    finally:
        Text.draw = draw
    return found


def _corners(text, renderer):
    box = Text.get_window_extent(text, renderer)  # an annotation's own would take in its arrow
    if (angle := text.get_rotation()) % 90 == 0:
        return box.corners()[[0, 1, 3, 2]]
    text.set_rotation(0)
    level = Text.get_window_extent(text, renderer)
    text.set_rotation(angle)
    around = level.corners()[[0, 1, 3, 2]] - level.corners().mean(axis=0)
    return Affine2D().rotate_deg(angle).transform(around) + box.corners().mean(axis=0)


def _shrunk(corners):
    sides = corners[[1, 2, 3, 0]] - corners, corners[[3, 0, 1, 2]] - corners
    return corners + SLACK * sum(side / np.linalg.norm(side, axis=1)[:, None] for side in sides)


def faults(figure):
    """A line for each text that is too small, cut off, an identifier, or on another."""
    texts = drawn_texts(figure)
    page = 72 * figure.get_size_inches()
    found = []
    for text, corners in texts.items():
        if text.get_fontsize() < 6:
            found.append(f"{text.get_fontsize():.1f} pt: {text.get_text()!r}")
        if (corners < -SLACK).any() or (corners > page + SLACK).any():
            found.append(f"cut off: {text.get_text()!r}")
        if set(text.get_text().replace(",", " ").split()) & set(IDENTIFIERS):
            found.append(f"identifier: {text.get_text()!r}")
    names = [text.get_text() for text in texts]
    boxes = np.reshape([_shrunk(corners) for corners in texts.values()], (-1, 4, 2))
    low, high = boxes.min(axis=1), boxes.max(axis=1)
    near = np.triu(((low[:, None] < high) & (high[:, None] > low)).all(axis=2), 1)
    for i, j in zip(*np.nonzero(near), strict=True):
        if _outline(boxes[i]).intersects_path(_outline(boxes[j])):
            found.append(f"overlap: {names[i]!r} and {names[j]!r}")
    return found + _faults_of_panels(figure, texts) + _faults_of_legends(figure)


def _outline(corners):
    return Path([*corners, corners[0]], closed=True)


def _faults_of_panels(figure, texts):
    found = []
    for ax in figure.axes:
        if ax.get_label() != "<colorbar>" and ax.bbox.width < 0.6 * figure.dpi:
            found.append(f"a panel is {ax.bbox.width / figure.dpi:.2f} inches wide")
        own = set(ax.findobj(Text))
        panel = _outline(ax.bbox.corners()[[0, 1, 3, 2]] * 72 / figure.dpi)
        for text in texts.keys() - own:
            if panel.intersects_path(_outline(_shrunk(texts[text]))):
                found.append(f"on another panel: {text.get_text()!r}")
    return found


def _faults_of_legends(figure):
    """Any two curves differ in colour, and also in marker or dash."""
    found = []
    drawn = {line.get_label() for ax in figure.axes for line in ax.lines if line.get_ls() != "None"}
    for legend in filter(None, [*figure.legends, *(ax.get_legend() for ax in figure.axes)]):
        curves = [line for line in legend.get_lines() if line.get_label() in drawn]
        for first, second in combinations(curves, 2):
            shapes = {
                (line.get_marker(), str(line._unscaled_dash_pattern)) for line in (first, second)
            }
            if len(shapes) == 1 or to_hex(first.get_color()) == to_hex(second.get_color()):
                found.append(f"alike: {first.get_label()!r} and {second.get_label()!r}")
    return found


def check_run(folder):
    """Every figure of a run fits one column, also with a long label, and can show one metric."""
    run = rp.load_run(folder)
    metrics = list(run.results.query("status == 'ok'").get("metric", pd.Series()).dropna().unique())
    labels = dict.fromkeys(metrics[:1], LONG_LABEL)
    found = {}
    for name in run.figures:
        figure = run.figure(name, labels=labels, width=3.4)
        assert figure.get_figwidth() == 3.4
        found[name] = faults(figure)
    assert found and not any(found.values()), found
    for metric in metrics[-1:]:
        alone = Exhibits(run._run, FigureOptions.of(metric))
        assert set(alone.figure_names()) <= set(run.figures)  # each is drawn, or has no data
