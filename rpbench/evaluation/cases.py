"""From a user's graphs and classes to a task, with a label for each graph that takes part."""

import os
from collections.abc import Mapping, Sequence
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rpbench.batch.own_steps import checked_distances
from rpbench.evaluation.neighbours import are_unbalanced, cases_per_class
from rpbench.evaluation.ranking_tasks import Classification, PlantedChanges
from rpbench.evaluation.subjects import case_numbers, copy_numbers, subject_of_each
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, notice, quietly, warn
from rpbench.graph import edge_count
from rpbench.graph.attributes import typed_cells
from rpbench.graph.sequence import GraphSequence
from rpbench.io.arguments import as_sequence
from rpbench.io.by_graph import column_of, value_of_each
from rpbench.io.collections import read_graphs
from rpbench.io.members import open_input
from rpbench.io.options import Options, Request
from rpbench.io.read import read_snapshots
from rpbench.models.plantings import FEWEST_EDGES

FEWEST_WINDOWS = 12  # in which a change can be planted


class Collection(NamedTuple):
    """A user's graphs. The `classes` are indexed by the graphs' names, or by their positions."""

    graphs: GraphSequence
    names: Sequence[Any] | None
    classes: pd.Series | None
    subjects: list[Any] | None

    @classmethod
    def of(
        cls, graphs: Any, classes: Any, subjects: Any, weight: str | None, directed: bool | None
    ) -> "Collection":
        """From the arguments of `rank_metrics` or `compare_groups`."""
        if isinstance(graphs, str | os.PathLike):
            column = classes if isinstance(classes, str) else None
            graphs = read_graphs(graphs, column, weight=weight, directed=directed)
            classes = None if column else classes
        if classes is None:
            classes = getattr(graphs, "classes", None)
        names = list(graphs) if isinstance(graphs, Mapping) else getattr(graphs, "names", None)
        sequence = as_sequence(graphs, weight, directed, keep_order=classes is not None)
        if classes is None:
            return cls(sequence, names, None, None)
        index = pd.Index(range(len(sequence)) if names is None else names, tupleize_cols=False)
        labels = pd.Series(_values(classes, "classes", sequence, names), index, dtype=object)
        return cls(sequence, names, labels, subject_of_each(subjects, sequence, names, labels))

    def values(self, given: Any, role: str) -> list[Any]:
        """Each graph's: from a column that is named, by position, or by the graphs' names."""
        return _values(given, role, self.graphs, self.names)


def collection_or_series(
    path: Path,
    classes: str | None,
    window: Any,
    limits: Mapping[str, Any] | None = None,
    reading: Mapping[str, Any] | None = None,
) -> GraphSequence:
    """A collection if it has classes and no `window` is given; else a series."""
    reading = dict(reading or {})
    if not window:
        graphs = read_graphs(path, classes, **reading)
        if graphs.classes is not None:
            return graphs
        if len(graphs) > 1 and _lists_subjects(path, reading):
            raise InputError(
                f"{path} has a table of subjects, so it looks like no series. Name the column of "
                "their classes with --classes, or pass --window auto for a series."
            )
    return read_snapshots(path, window or "auto", **limits or {}, **reading)


def _lists_subjects(path: Path, reading: dict[str, Any]) -> bool:
    with quietly():
        return open_input(path, Request(Options.of(reading))).subjects is not None


def _values(given: Any, role: str, graphs: GraphSequence, names: Sequence[Any] | None) -> list[Any]:
    if isinstance(given, str):
        return typed_cells(column_of(graphs, given, role))
    return value_of_each(given, names, len(graphs), role)


def with_a_class(classes: pd.Series) -> Array:
    """Marks the graphs that take part."""
    known = classes.notna().to_numpy()
    if not known.all():
        notice(f"Graphs that have no class, and are left out: {np.sum(~known):,}.")
    return known


def given_distances(name: str, matrix: Any, classes: pd.Series) -> Array:
    """A user's distances among all the graphs, less the graphs that have no class.

    A table is matched to the graphs by its labels, unless those are just row numbers.
    """
    if isinstance(matrix, pd.DataFrame):
        for axis in (0, 1):
            matrix = matrix.take(_positions(name, matrix.axes[axis], classes.index), axis)
    distances = checked_distances(matrix, len(classes), f"The matrix {name} has")
    known = classes.notna().to_numpy()
    return distances[np.ix_(known, known)]


def _positions(name: str, labels: pd.Index, graphs: pd.Index) -> Array:
    """Where each graph stands among the labels of a table."""
    spelt = pd.Index(list(map(str, labels)))
    positions = spelt.get_indexer(list(map(str, graphs))) if spelt.is_unique else np.array([-1])
    if (positions >= 0).all():
        return positions
    if spelt.equals(pd.RangeIndex(len(labels)).astype(str)):
        return np.arange(len(labels))
    raise InputError(
        f"The labels of the matrix {name}, such as {labels[0]!r}, do not name each graph once, "
        f"such as {graphs[np.argmin(positions)]!r}. To go by position, pass its .to_numpy()."
    )


def class_numbers(labels: Sequence[Any]) -> Array:
    try:
        numbers = pd.factorize(pd.Series(list(labels), dtype=object))[0]
    except TypeError:
        raise InputError("Each class must be a name or a number.") from None
    if np.count_nonzero(np.bincount(numbers) > 1) < 2:
        raise InputError(
            "Ranking by classes takes two classes or more, with at least two graphs each. If the "
            "classes are measurements, group them first."
        )
    return numbers


def collection_task(
    graphs: GraphSequence, classes: pd.Series, subjects: list[Any] | None, seed: int
) -> tuple[Classification, pd.Series]:
    known = with_a_class(classes)
    labels = classes[known]
    kept = [graphs[i] for i in np.flatnonzero(known)]
    numbers = class_numbers(labels)
    cases = case_numbers(copy_numbers(kept), subjects and list(compress(subjects, known)))
    if not cases.any():
        raise InputError("All these graphs are equal, or of one subject. A ranking needs several.")
    if np.count_nonzero(cases_per_class(numbers, cases) > 1) < 2:
        warn(
            "Fewer than two classes have more than one subject or distinct graph, so no metric can "
            "be shown to tell them apart."
        )
    balanced = are_unbalanced(numbers, cases)
    return Classification(kept, numbers, seed, cases=cases, balanced=balanced), labels


def series_task(graphs: GraphSequence, seed: int) -> tuple[PlantedChanges, pd.Series]:
    if not graphs.shared_labels:
        raise InputError("These graphs have no classes, and are no series. Give their classes.")
    times = range(len(graphs)) if graphs.times is None else graphs.times
    usable = [(t, g) for t, g in zip(times, graphs, strict=True) if edge_count(g) >= FEWEST_EDGES]
    if len(usable) < FEWEST_WINDOWS:
        raise InputError(
            f"Without classes the graphs are a series, and planting changes takes {FEWEST_WINDOWS} "
            f"windows with at least {FEWEST_EDGES} edges each. There are {len(usable)}. Choose "
            "another window, or give classes."
        )
    notice(f"No classes, so the graphs are a series: planting changes in {len(usable):,} windows.")
    labels = pd.Series([time for time, _ in usable])
    return PlantedChanges([graph for _, graph in usable], seed), labels
