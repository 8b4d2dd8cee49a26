"""The interactive page: one file, with its data and its plotting library inside."""

import base64
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.foundation.permutations import p_phrase, shown_p
from rpbench.graph import degrees
from rpbench.metrics import METRICS
from rpbench.report.saving import Picture
from rpbench.report.series import MOST_EVENTS
from rpbench.report.text import cells, shown
from rpbench.report.timeline import palette, story, words
from rpbench.report.timeline.account import REGIME_ALPHA, Changes
from rpbench.report.timeline.comparisons import STRETCH
from rpbench.report.timeline.contrasts import Contrast
from rpbench.report.timeline.differences import (
    details,
    joined,
    leading_edges,
    leading_groups,
    leading_vertices,
    sides,
)
from rpbench.report.timeline.drawing import (
    LABEL_LENGTH,
    MARKED_EDGES,
    MARKED_VERTICES,
    Drawing,
    groups_in,
    matrix_ticks,
    named,
)
from rpbench.report.timeline.figures import (
    lowest_colour,
    regime_spans,
    timeline_curves,
)

_MOST_CELLS = 400  # along a side of the heat map; beyond that a cell is the mean of several
_ENDS = ["source", "target"]
_MOST_ROWS = 300  # of a table; its CSV has all


@dataclass(frozen=True)
class Scene:
    """A contrast as the report shows it. `name` is its anchor, and its figure's name."""

    name: str
    heading: str
    contrast: Contrast
    drawing: Drawing
    opened: bool


def render_page(
    title: str,
    changes: Changes,
    events: pd.Series,
    scenes: list[Scene],
    pictures: dict[str, Picture],
    notes: list[str],
) -> str:
    """The HTML. Users' text reaches it only escaped, or as JSON that the script escapes."""
    from plotly.offline import get_plotlyjs

    here = files("rpbench.report.timeline")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(here.joinpath("page.html.jinja").read_text("utf-8"))
    data = {
        "colours": _colours(),
        "edgeStyles": palette.EDGES,
        "timeline": _timeline_data(changes, events),
        "heatMap": _heat_map_data(changes),
        "networks": {scene.name: _network_data(scene.drawing) for scene in scenes},
    }
    return template.render(
        title=title,
        summary=story.summary(changes, events),
        alarms=story.alarm_sentence(changes),
        notes=notes,
        changes=changes,
        stretch=STRETCH,
        regime_alpha=REGIME_ALPHA,
        regimes=_regime_rows(changes),
        scenes=[_scene_text(scene, changes, events) for scene in scenes],
        tables=_tables(changes, events),
        stills={name: base64.b64encode(each.png).decode() for name, each in pictures.items()},
        colours=data["colours"],
        data=data,
        style=here.joinpath("page.css").read_text("utf-8"),
        script=here.joinpath("page.js").read_text("utf-8"),
        library=get_plotlyjs(),
    )


def _colours() -> dict[str, str]:
    names = ("INK", "VERTEX", "MARKED", "GAINED", "LOST")
    return {name.lower(): getattr(palette, name) for name in names}


def _on_axis(times: Any) -> list[Any]:
    """Times as the plotting library takes them: dates as text, and numbers as they are."""
    return [str(t) if isinstance(t, pd.Timestamp) else t for t in pd.Index(times).tolist()]


def _rounded(values: Any, digits: int = 5) -> list[float]:
    return [value and float(f"{value:.{digits}g}") for value in np.asarray(values, float).tolist()]


def _timeline_data(changes: Changes, events: pd.Series) -> dict[str, Any]:
    steps = changes.steps
    curves = timeline_curves(changes)
    curves["Active vertices"] = changes.windows["active_vertices"]
    alarms = steps[steps["alarm"]]
    shocks = [each.time for each in changes.shocks]
    return {
        "dated": changes.windows.index.dtype.kind == "M",
        "curves": [
            {"title": title, "x": _on_axis(values.index), "y": _rounded(values)}
            for title, values in curves.items()
        ],
        "alarms": {
            "x": _on_axis(alarms.index),
            "y": _rounded(alarms[changes.metrics[0]]),
            "p": list(map(p_phrase, alarms["p_value"])),
        },
        "shocks": {
            "x": _on_axis(shocks),
            "y": _rounded(changes.windows["volume"].loc[shocks]),
            "p": list(map(_p, changes.shocks)),
        },
        "trends": [_on_axis(changes.span(each)) for each in changes.trends],
        "regimes": [
            {"span": _on_axis([start, stop]), "state": state, "colour": colour}
            for start, stop, state, colour in regime_spans(changes)
        ],
        "boundaries": [
            {"x": _on_axis([each.time])[0], "when": changes.names.of(each.time), "p": _p(each)}
            for each in changes.boundaries
        ],
        "events": [
            {
                "x": x,
                "label": words.shortened(label, 120),
                "short": words.shortened(label, 28) if len(events) <= MOST_EVENTS else "",
            }
            for x, label in zip(_on_axis(events.index), events, strict=True)
        ],
    }


def _heat_map_data(changes: Changes) -> dict[str, Any]:
    times = changes.matrix.index
    starts = np.arange(0, len(times), -(-len(times) // _MOST_CELLS))
    matrices = {
        changes.regime_titles[0]: changes.regime_matrix,
        changes.titles[changes.metrics[0]]: changes.matrix.to_numpy(),
    }
    last = times[-1] + (times[-1] - times[-2])
    return {
        "borders": _on_axis([*times[starts], last]),
        "names": [changes.names.of(time) for time in times[starts].tolist()],
        "layers": [_heat_layer(title, matrix, starts) for title, matrix in matrices.items()],
    }


def _heat_layer(title: str, distances: Array, starts: Array) -> dict[str, Any]:
    means = _block_means(_block_means(distances, starts).T, starts)
    return {
        "title": title,
        "scale": [lowest_colour(means), float(means.max()) or 1.0],
        "values": [_rounded(row) for row in means],
    }


def _block_means(matrix: Array, starts: Array) -> Array:
    return np.add.reduceat(matrix, starts) / np.diff(starts, append=len(matrix))[:, None]


def _network_data(drawing: Drawing) -> dict[str, Any]:
    vertices = drawing.vertices
    if drawing.matrices is not None:
        order, matrices, heaviest = drawing.matrices
        return {
            "labels": [words.shortened(label, 40) for label in vertices["label"].iloc[order]],
            "ticks": [[at, words.shortened(x, 40)] for at, x in matrix_ticks(drawing).items()],
            "directed": drawing.directed,
            "matrices": {
                side: [_rounded(row, 3) for row in rows] for side, rows in matrices.items()
            },
            "heaviest": float(heaviest),
        }
    labels = named(drawing)
    numbers = ("x", "y", "score", "before", "after")
    return {
        "vertices": {name: _rounded(vertices[name]) for name in numbers},
        "labels": [words.shortened(label, 120) for label in vertices["label"]],
        "marked": vertices["marked"].tolist(),
        "directed": drawing.directed,
        "groups": [_group(drawing, number) for number in vertices.get("group", [])],
        "names": [
            {
                "vertex": row.Index,
                "x": row.label_x,
                "y": row.label_y,
                "text": words.shortened(row.label, LABEL_LENGTH),
            }
            for row in labels.itertuples()
        ],
        "faint": {
            side: [pairs.tolist() for pairs in by_weight]
            for side, by_weight in drawing.faint_edges.items()
        },
        "edges": drawing.marked_edges.to_dict("records"),
        "heaviest": drawing.heaviest_marked,
    }


def _group(drawing: Drawing, number: int) -> dict[str, str]:
    colour = palette.group_colours(len(drawing.groups))[number]
    return {"name": words.shortened(drawing.groups[number], 40), "colour": colour}


def _p(contrast: Contrast) -> str:
    return p_phrase(contrast.p_value)


def _regime_rows(changes: Changes) -> list[dict[str, Any]]:
    rows = []
    spans = regime_spans(changes)
    for regime, (*_, state, colour) in zip(changes.regimes.itertuples(), spans, strict=True):
        within = changes.windows.index.slice_indexer(regime.start, regime.end)
        windows = changes.windows.iloc[within]
        usual = (
            windows[changes.is_ordinary[within]] if changes.is_ordinary[within].any() else windows
        )
        rows.append(
            {
                "state": state,
                "colour": colour,
                "start": changes.names.of(regime.start),
                "end": changes.names.of(regime.end),
                "windows": f"{len(windows):,}",
                "volume": shown(float(usual["volume"].mean())),
                "active": f"{usual['active_vertices'].mean():,.0f}",
                "p": "" if pd.isna(regime.p_value) else shown_p(regime.p_value),
            }
        )
    return rows


def _scene_text(scene: Scene, changes: Changes, events: pd.Series) -> dict[str, Any]:
    contrast = scene.contrast
    explanation = contrast.explanation
    position = {label: i for i, label in enumerate(contrast.before.labels)}
    vertices = leading_vertices(contrast, MARKED_VERTICES)
    rows = [position[label] for label in vertices["vertex"]]
    vertices = vertices.assign(
        before=degrees(contrast.before)[rows], after=degrees(contrast.after)[rows]
    )
    first, last = changes.span(contrast)
    when = f"{'at' if first == last else 'from'} {changes.names.between(first, last)}"
    is_near = story.nearby_events(changes, events, first, last)
    is_placed = contrast is not changes.first_to_last
    return {
        "name": scene.name,
        "heading": scene.heading,
        "opened": scene.opened,
        "when": when if is_placed else "",
        "p": "" if pd.isna(contrast.p_value) else _p(contrast),
        "events": [words.shortened(label, 60) for label in events[is_near.to_numpy() & is_placed]],
        "details": details(contrast, changes.groups),
        "is_matrix": scene.drawing.matrices is not None,
        "titles": contrast.stretches.titles,
        "has_gaps": contrast.stretches.has_gaps,
        "sides": sides(contrast, changes.names),
        "caption": scene.drawing.caption,
        "metric": METRICS[explanation.metric].title,
        "exact": explanation.exact,
        "vertices": _score_rows(contrast, vertices, ["vertex"]),
        "edges": _score_rows(contrast, leading_edges(contrast, MARKED_EDGES), _ENDS),
        "directed": scene.drawing.directed,
        "group_key": [_group(scene.drawing, number) for number in groups_in(scene.drawing)],
        "groups": changes.groups
        and _score_rows(contrast, leading_groups(contrast, changes.groups, MARKED_EDGES), _ENDS),
    }


def _score_rows(contrast: Contrast, table: pd.DataFrame, ends: list[str]) -> list[dict[str, Any]]:
    return [
        {
            "name": joined(contrast, *(words.shortened(row[end]) for end in ends)),
            "whole": joined(contrast, *(str(row[end]) for end in ends)),
            "share": words.percent(row["score"]),
            "bar": round(100 * row["score"] / table["score"].max()),
            "before": shown(float(row["before"])),
            "after": shown(float(row["after"])),
        }
        for row in table.to_dict("records")
    ]


def _tables(changes: Changes, events: pd.Series) -> list[dict[str, Any]]:
    tables = {
        "Every finding": changes.findings,
        "Every step": changes.steps.reset_index(),
        "Leading edges of each alarm and of the largest step": changes.edges,
        "Leading vertices of each alarm and of the largest step": changes.vertices,
        "Known events": pd.DataFrame({"time": events.index, "event": events.to_numpy()}),
    }
    return [
        {"caption": caption, "rows": cells(table.head(_MOST_ROWS)), "total": len(table)}
        for caption, table in tables.items()
        if len(table)
    ]
