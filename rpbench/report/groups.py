"""The report of `rpbench groups`."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from rpbench.foundation.files import write_atomically
from rpbench.foundation.permutations import p_phrase
from rpbench.groups.comparison import Findings
from rpbench.groups.design import ALPHA
from rpbench.groups.variables import Study
from rpbench.metrics import metric_title
from rpbench.report import style
from rpbench.report.effects import MOST_DRAWN, MOST_ROWS, effect_matrix, effect_network
from rpbench.report.latex import to_latex
from rpbench.report.maps import class_map, classical_scaling, number_map, short
from rpbench.report.options import USUAL, FigureOptions, figure_files
from rpbench.report.page import Section, write_page
from rpbench.report.saving import Table, save_figure
from rpbench.report.text import shown, to_csv

_MOST_NAMED = 6  # classes in the answer
_ROWS = (5, 25)  # of a table on the page and in LaTeX, at least and at most
_EDGE_STATISTICS = (
    " Beside the metrics stand statistics of the edges: all_edges adds up their squared "
    "effects, edge_pattern looks for a joint pattern in the weights, and the others take one "
    "edge or vertex. For those, luck inflates r2."
)


def planned_files(formats: Iterable[str]) -> list[str]:
    """All that the report may write."""
    tables = (
        f"{name}.{end}" for name in ("metrics", "edges", "vertices") for end in ("csv", "tex")
    )
    figures = figure_files(["map", "matrix", "network"], formats)
    return ["report.html", "embedding.csv", *tables, *figures]


def answer(findings: Findings) -> str:
    """The result in a sentence or two."""
    result, study = findings.result, findings.study
    chance = p_phrase(result.p_value)
    if study.levels is None:
        holds = f"The graphs vary with the measurement ({chance})."
        fails = f"The graphs are not shown to vary with the measurement ({chance})."
    else:
        holds = f"{_classes(study)} differ ({chance})."
        fails = f"{_classes(study)} are not shown to differ ({chance})."
    edges, vertices = (len(_differing(each)) for each in (result.edges, result.vertices))
    local = f"{_counted(edges, 'edge', 'edges')} and {_counted(vertices, 'vertex', 'vertices')}"
    if result.p_value > ALPHA:
        apart = f" Tested apart from the metrics, {local} stand out." if edges or vertices else ""
        return f"{fails} A difference may still be too small for this many graphs.{apart}"
    if not len(result.edges):
        return f"{holds} It is clearest by {findings.clearest}."
    if edges or vertices:
        return f"{holds} That can be traced to {local}."
    return f"{holds} It cannot be traced to any single edge or vertex."


def _classes(study: Study) -> str:
    assert study.levels is not None
    if len(study.levels) > _MOST_NAMED:
        return f"The {len(study.levels)} classes"
    *others, last = map(shown, study.levels)
    return f"The classes {', '.join(others)} and {last}"


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}" if count else f"no {one}"


def _differing(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["p_value"] <= ALPHA]


def leading(table: pd.DataFrame) -> pd.DataFrame:
    """The first rows of the edges or vertices."""
    return table.head(int(np.clip(len(_differing(table)), *_ROWS)))


def write_groups(
    findings: Findings, name: str, folder: Path, warnings: list[str], options: FigureOptions = USUAL
) -> Path:
    """Write those of the `planned_files` that apply, and return the page."""
    result = findings.result
    tables = {"metrics": result.metrics, "edges": result.edges, "vertices": result.vertices}
    for title, table in tables.items():
        write_atomically(folder / f"{title}.csv", to_csv(table))
        printed = table if title == "metrics" else leading(table)
        write_atomically(folder / f"{title}.tex", to_latex(printed))
    with style.theme(options):
        sections = [_map(findings, folder)]
        sections += [_edges(findings, folder)] if len(result.edges) else []
    sections[0].problems = warnings
    sections.append(_tests(findings))
    return write_page(folder, f"Do the groups of {name} differ?", answer(findings), sections)


def _map(findings: Findings, folder: Path) -> Section:
    study = findings.study
    points, shares = classical_scaling(findings.distances)
    embedding = pd.DataFrame(points, study.labels.index.rename("graph"), ["x", "y"])
    embedding["class"] = study.labels.to_numpy()
    write_atomically(folder / "embedding.csv", to_csv(embedding.reset_index()))
    order = np.argsort(study.values, kind="stable")
    draw = number_map if study.levels is None else class_map
    caption = (
        f"The graphs in the plane, by classical scaling of their distances under "
        f"{metric_title(findings.clearest)}. Each axis gives its share of the spread."
    )
    if study.covariates or study.strata.any():
        caption += " The strata and covariates are not taken out here."
    figure = draw(points[order], shares, study.labels.iloc[order])
    return Section("map", "The graphs", pictures=[save_figure(figure, folder, "map", caption)])


def _edges(findings: Findings, folder: Path) -> Section:
    result, levels = findings.result, findings.study.levels
    signed = levels is None or len(levels) == 2
    if levels is None:
        label = "Correlation with the measurement"
    else:
        label = f"Effect: {short(levels[1])} against {short(levels[0])}" if signed else "Effect"
    look = (label, signed, findings.study.graphs.directed)
    differing = _differing(result.edges)
    text = (
        f"Of {len(result.edges):,} edges that vary, {len(differing):,} differ at a family-wise "
        f"{ALPHA}. An edge's effect is the correlation of its weight with the classes, and a "
        "vertex's is the mean of its edges'. The CSV files list them all."
    )
    section = Section("edges", "Where they differ", text)
    caption = "Each edge's effect. Those that are not shown to differ are faint."
    if len(result.vertices) > MOST_ROWS:
        caption += f" It has the {MOST_ROWS} vertices with the strongest edges."
    section.pictures = [save_figure(effect_matrix(result.edges, *look), folder, "matrix", caption)]
    if len(differing):
        caption = f"The {MOST_DRAWN} strongest of the" if len(differing) > MOST_DRAWN else "The"
        caption += " edges that differ. The vertices that differ are black."
        figure = effect_network(differing, result.vertices, *look)
        section.pictures.append(save_figure(figure, folder, "network", caption))
    section.tables = [
        Table("edges", "The strongest edges.", leading(result.edges)),
        Table("vertices", "The strongest vertices.", leading(result.vertices)),
    ]
    return section


def _tests(findings: Findings) -> Section:
    study, metrics = findings.study, findings.result.metrics
    cases = study.cases.max() + 1
    sentences = [
        f"The classes of {len(study.cases):,} graphs were permuted {findings.permutations:,} times."
    ]
    if cases < len(study.cases):
        sentences.append(f"The graphs of each of {cases:,} subjects stayed together.")
    if study.strata.any():
        sentences.append(
            f"They were exchanged only within each of {study.strata.max() + 1} strata."
        )
    if study.covariates:
        sentences.append(f"These covariates were taken out: {', '.join(study.covariates)}.")
    sentences.append(
        "Each p-value below is corrected for all the rows, and r2 is the share of variation that "
        "the classes explain."
    )
    text = " ".join(sentences) + _EDGE_STATISTICS * ("all_edges" in set(metrics["metric"]))
    return Section(
        "tests", "The tests", text, tables=[Table("metrics", "The statistics.", metrics)]
    )
