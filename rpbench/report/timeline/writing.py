"""Writing the tables, the figures and the page."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import matplotlib as mpl
import pandas as pd

from rpbench.foundation.errors import notice
from rpbench.foundation.files import write_atomically
from rpbench.report import style
from rpbench.report.options import USUAL, FigureOptions
from rpbench.report.saving import Picture, save_figure
from rpbench.report.series import MOST_EVENTS
from rpbench.report.text import shown, to_csv
from rpbench.report.timeline import figures, words
from rpbench.report.timeline.account import TOP, Changes
from rpbench.report.timeline.differences import borders_on_silence
from rpbench.report.timeline.drawing import draw, names_in
from rpbench.report.timeline.lettering import Lettering
from rpbench.report.timeline.page import Scene, render_page

_MOST_SHOCKS = 12  # that are drawn
#: Scenes that get a static figure: the strongest ones. The page has all, and saves any as SVG.
_MOST_FIGURES = 3


def write_report(
    changes: Changes, events: pd.Series, name: str, folder: Path, options: FigureOptions = USUAL
) -> Path:
    """Write the tables, the figures and the page. Returns the page's path."""
    for filename, table in _tables(changes):
        write_atomically(folder / filename, to_csv(table))
    scenes = _scenes(changes)
    drawn = sorted(scenes, key=_weakness)[:_MOST_FIGURES]
    labels = [label for scene in drawn for label in names_in(scene.drawing)]
    if len(events) <= MOST_EVENTS:
        labels += map(str, events)
    with style.theme(options):
        lettering = Lettering(labels)
        pictures = _save_figures(changes, events, drawn, lettering, folder)
    notes = list(changes.notes)
    if remark := lettering.remark():
        notice(remark)
        notes.append(remark)
    page = render_page(f"Changes in {name}", changes, events, scenes, pictures, notes)
    write_atomically(folder / "report.html", page)
    return folder / "report.html"


def _tables(changes: Changes) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "timeline.csv", changes.steps.reset_index()
    yield "changes.csv", changes.findings
    yield "regimes.csv", changes.regimes
    yield "edges.csv", changes.edges
    yield "vertices.csv", changes.vertices
    yield "distances.csv", changes.matrix.rename(columns=_column_name).reset_index()
    if changes.margins is not None:
        yield "distances_margin.csv", changes.margins.rename(columns=_column_name).reset_index()
    found = {each.time: each.explanation for each in changes.boundaries}
    if found:
        edges = {time: each.edges.head(TOP) for time, each in found.items()}
        vertices = {time: each.vertices[:TOP].query("score > 0") for time, each in found.items()}
        yield "boundary_edges.csv", pd.concat(edges, names=["time"]).reset_index(level=0)
        yield "boundary_vertices.csv", pd.concat(vertices, names=["time"]).reset_index(level=0)
    if found and changes.groups:
        groups = {x.time: changes.groups.changes(x.before, x.after) for x in changes.boundaries}
        yield "boundary_groups.csv", pd.concat(groups, names=["time"]).reset_index(level=0)


def _column_name(time: object) -> str:
    """Unlike `shown`, it rounds no number, so that no two windows get one name."""
    return f"{time:.12g}" if isinstance(time, float) else shown(time)


def _scenes(changes: Changes) -> list[Scene]:
    """Each boundary, the strongest shocks, the trends and the ends; or else the largest step."""
    states = [words.state_name(state) for state in changes.regimes["state"]]
    shown = {
        f"boundary_{i + 1}": (f"Boundary {i + 1}: {states[i]} → {states[i + 1]}", boundary)
        for i, boundary in enumerate(changes.boundaries)
    }
    for i, shock in enumerate(changes.shocks[:_MOST_SHOCKS]):
        shown[f"shock_{i + 1}"] = (f"Shock {i + 1}", shock)
    for i, trend in enumerate(changes.trends):
        shown[f"trend_{i + 1}"] = (f"Trend {i + 1}", trend)
    if changes.first_to_last:
        shown["first_to_last"] = ("From the first windows to the last", changes.first_to_last)
    if changes.largest_step:
        shown["largest_step"] = ("The largest step", changes.largest_step)
    scenes = [
        Scene(name, *shown[name], draw(shown[name][1], changes.groups), opened=False)
        for name in shown
    ]
    strongest = min(scenes, key=_weakness, default=None)
    return [replace(scene, opened=scene is strongest) for scene in scenes]


def _weakness(scene: Scene) -> tuple[bool, float]:
    """A scene next to a silence shows little, and one that is no finding has no p-value."""
    p_value = scene.contrast.p_value
    return borders_on_silence(scene.contrast), 1.0 if pd.isna(p_value) else p_value


def _save_figures(
    changes: Changes, events: pd.Series, scenes: list[Scene], lettering: Lettering, folder: Path
) -> dict[str, Picture]:
    """Returns the two pictures that the page shows where scripts are turned off."""
    with mpl.rc_context({"font.family": lettering.families}):
        for scene in scenes:
            figure = figures.contrast_figure(
                scene.contrast, scene.drawing, changes.names, lettering
            )
            save_figure(figure, folder, scene.name, "")
        stills = {
            "timeline": figures.timeline_figure(changes, events, lettering),
            "heat_map": figures.heat_map_figure(changes),
        }
        return {name: save_figure(figure, folder, name, "") for name, figure in stills.items()}
