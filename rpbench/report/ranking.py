"""The report of `rpbench rank`."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from rpbench.batch.comparisons import distance_matrix
from rpbench.evaluation.ranking import COLUMNS, Ranking, skip_lines
from rpbench.evaluation.ranking_tasks import (
    Classification,
    PlantedChanges,
    RankingTask,
    evenly_spaced,
)
from rpbench.evaluation.retrieval import BLOCK, Retrieval
from rpbench.foundation.arrays import Array
from rpbench.foundation.files import write_atomically
from rpbench.graph.sequence import GraphSequence
from rpbench.report import style
from rpbench.report.maps import (
    class_map,
    classical_scaling,
    matrix_figure,
    series_map,
)
from rpbench.report.options import USUAL, FigureOptions, figure_files
from rpbench.report.page import Section, write_page
from rpbench.report.saving import Table, save_figure
from rpbench.report.standings import shown_ranks, standing_figure
from rpbench.report.text import shown, to_csv

_MOST_WINDOWS = 130  # in the pictures of a series
_STANDING = (
    "Each score with its 95 % interval and any rank, where = marks a tie. Then the score against "
    "the time; up and left is better. A blue triangle is first place, an orange square a baseline, "
    "and a pink diamond a metric of your own."
)
_MATRIX = "The distances between the graphs. Dark blocks on the diagonal are groups of like graphs."
_EMBEDDING = (
    "The graphs in the plane, by classical scaling of those distances. Each axis gives its share "
    "of the spread."
)


def planned_files(formats: Iterable[str]) -> list[str]:
    """All that the report writes."""
    tables = ["ranking.csv", "skipped.csv", "distances.csv", "embedding.csv"]
    return ["report.html", *tables, *figure_files(["ranking", "matrix", "embedding"], formats)]


def write_ranking(
    ranking: Ranking, name: str, folder: Path, options: FigureOptions = USUAL
) -> Path:
    """Write the `planned_files`, and return the page."""
    own = [each for each, metric in ranking.metrics.items() if metric.external]
    write_atomically(folder / "ranking.csv", to_csv(ranking.table[[*COLUMNS, "rank"]]))
    skipped = pd.DataFrame(ranking.skipped.items(), columns=["metric", "reason"])
    write_atomically(folder / "skipped.csv", to_csv(skipped))
    titles = {each: ranking.metrics[each].title for each in own}
    with style.theme(options, own=own, own_titles=titles):
        sections = [_standing(ranking, own, folder), _distances(ranking, folder)]
    return write_page(
        folder, f"Which metric suits {name}?", ranking.verdict.sentence, sections, own
    )


def printed_table(ranking: Ranking) -> pd.DataFrame:
    table = ranking.table[COLUMNS]
    return table.assign(rank=shown_ranks(ranking.table["rank"])) if ranking.has_ranks else table


def _standing(ranking: Ranking, own: list[str], folder: Path) -> Section:
    task = ranking.task
    section = Section("ranking", "The ranking", _method(task), problems=skip_lines(ranking.skipped))
    score = task.measure.capitalize()
    table = ranking.table if ranking.has_ranks else ranking.table.assign(shown_rank="")
    figure = standing_figure(table, score, "Seconds for all distances", own)
    section.pictures.append(save_figure(figure, folder, "ranking", _STANDING))
    section.tables.append(Table("ranking", "The scores.", printed_table(ranking)))
    if isinstance(task, PlantedChanges):
        hits = pd.DataFrame(
            {name: ranking.results[name].credits for name in ranking.table["metric"]}
        )
        by_kind = hits.groupby(np.array(task.kinds), sort=False).mean().T
        caption = "The share found, by kind of change."
        section.tables.append(Table("kinds", caption, by_kind.reset_index(names="metric"), True))
    if isinstance(task, Retrieval):
        shares = {name: task.nearest_is_match(result) for name, result in ranking.results.items()}
        nearest = ranking.table[["metric"]].assign(nearest=ranking.table["metric"].map(shares))
        caption = "The share of the graphs whose nearest neighbour is their match."
        section.tables.append(Table("nearest", caption, nearest.dropna(), True))
    return section


def _method(task: RankingTask) -> str:
    if isinstance(task, Retrieval):
        matches = (
            f"Each of {task.size // 2:,} windows has two halves, which are each other's match. "
            f"About {BLOCK} windows in a row count as one case."
            if task.in_time
            else f"There are {task.size:,} graphs of {task.subjects.max() + 1:,} subjects. A "
            "graph's matches are the others of its subject, which counts as one case."
        )
        return (
            f"{matches} The score is the chance that another graph lies further than the match, so "
            "0.5 is chance."
        )
    if isinstance(task, Classification):
        cases = task.size if task.cases is None else task.cases.max() + 1
        together = (
            f" The graphs of one subject, and equal graphs, stay together: {cases:,} cases in all."
        )
        return (
            f"There are {task.size:,} graphs in {task.classes.max() + 1} classes. Each is "
            "given the class of its nearest neighbour, under repeated stratified cross-validation."
            f"{together if cases < task.size else ''} The score is the share that is right"
            f"{', averaged over the classes' if task.balanced else ''}."
        )
    assert isinstance(task, PlantedChanges)
    return (
        f"{task.size} changes were planted, each in a random stretch of {task.length} of the "
        f"{len(task.windows):,} usable windows. The score is the share of them that a metric's "
        "strongest boundary places within one window."
    )


def _distances(ranking: Ranking, folder: Path) -> Section:
    task, best = ranking.task, ranking.best
    is_series = isinstance(task, PlantedChanges)
    by_class = not is_series and not (isinstance(task, Retrieval) and task.in_time)
    matrix, labels = _shown_distances(ranking, best)
    points, shares = classical_scaling(matrix)
    names = pd.Index(labels if is_series else labels.index, name="graph")
    distances = pd.DataFrame(matrix, names, [f"to {name}" for name in _distinct(names)])
    embedding = pd.DataFrame(points, names, ["x", "y"])
    if by_class:
        embedding["subject" if isinstance(task, Retrieval) else "class"] = labels.to_numpy()
    write_atomically(folder / "distances.csv", to_csv(distances.reset_index()))
    write_atomically(folder / "embedding.csv", to_csv(embedding.reset_index()))
    remarks = []
    if ranking.verdict.winner is None:
        remarks.append("This metric has the highest score, but is not shown to beat the baselines.")
    if len(labels) < len(ranking.labels):
        remarks.append(f"{len(labels)} of the {len(ranking.labels):,} graphs are drawn.")
    section = Section("distances", f"The graphs as {best} sees them", " ".join(remarks))
    section.pictures = [
        save_figure(matrix_figure(matrix, labels, by_class), folder, "matrix", _MATRIX),
        save_figure(
            (class_map if by_class else series_map)(points, shares, labels),
            folder,
            "embedding",
            _EMBEDDING,
        ),
    ]
    return section


def _distinct(names: pd.Index) -> list[str]:
    if names.is_unique:
        return list(map(shown, names))
    return [f"{shown(name)} ({i})" for i, name in enumerate(names)]


def _shown_distances(ranking: Ranking, name: str) -> tuple[Array, pd.Series]:
    task = ranking.task
    if isinstance(task, Classification | Retrieval):
        return np.asarray(ranking.results[name].matrix), ranking.labels.iloc[task.shown]
    positions = evenly_spaced(len(task.graphs), _MOST_WINDOWS)
    windows = GraphSequence.of(task.graphs[i] for i in positions)
    return distance_matrix(windows, ranking.metrics[name]), ranking.labels.iloc[positions]
