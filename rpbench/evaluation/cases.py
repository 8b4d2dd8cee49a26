"""From a user's graphs and classes to a contest, with a label for each graph that takes part."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from rpbench.evaluation.contests import Classification, PlantedChanges
from rpbench.evaluation.neighbours import are_unbalanced, cases_per_class
from rpbench.evaluation.subjects import case_numbers
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, notice, warn
from rpbench.graph import edge_count
from rpbench.graph.sequence import GraphSequence
from rpbench.io.by_graph import value_of_each
from rpbench.models.plantings import FEWEST_EDGES

FEWEST_WINDOWS = 12  # in which a change can be planted


def class_of_each(classes: Any, names: Sequence[Any] | None, count: int) -> pd.Series:
    """Indexed by the graphs' names, or by their positions."""
    if isinstance(classes, str):
        raise InputError(
            f"classes={classes!r} names a column, which takes a path. Give it to rp.read_graphs, "
            "or pass a class for each graph."
        )
    index = pd.Index(range(count) if names is None else names, tupleize_cols=False)
    return pd.Series(value_of_each(classes, names, count, "classes"), index, dtype=object)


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


def collection_contest(
    graphs: GraphSequence, classes: pd.Series, subjects: list[Any] | None, seed: int
) -> tuple[Classification, pd.Series]:
    known = classes.notna().to_numpy()
    if not known.all():
        notice(f"Graphs that have no class, and are left out: {np.sum(~known):,}.")
    labels = classes[known]
    kept = [graphs[i] for i in np.flatnonzero(known)]
    numbers = class_numbers(labels)
    cases = case_numbers(kept, subjects and list(compress(subjects, known)))
    if not cases.any():
        raise InputError("All these graphs are equal, or of one subject. A ranking needs several.")
    if np.count_nonzero(cases_per_class(numbers, cases) > 1) < 2:
        warn(
            "Fewer than two classes have more than one subject or distinct graph, so no metric can "
            "be shown to tell them apart."
        )
    balanced = are_unbalanced(numbers, cases)
    return Classification(kept, numbers, seed, cases=cases, balanced=balanced), labels


def series_contest(graphs: GraphSequence, seed: int) -> tuple[PlantedChanges, pd.Series]:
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
