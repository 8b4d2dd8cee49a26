"""From a user's graphs and classes to a contest, with a label for each graph that takes part."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rpbench.evaluation.contests import Classification, PlantedChanges
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, notice
from rpbench.graph import edge_count
from rpbench.graph.sequence import GraphSequence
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
    is_keyed = (
        isinstance(classes, pd.Series) and names is not None and index.isin(classes.index).all()
    )
    if isinstance(classes, Mapping) or is_keyed:
        classes = [classes.get(name) for name in index]
    if getattr(classes, "ndim", 1) != 1 or not hasattr(classes, "__iter__"):
        raise InputError("classes must be a list with one class for each graph.")
    values = list(classes)
    if len(values) != count:
        raise InputError(f"There are {count:,} graphs, but {len(values):,} classes. Give one each.")
    return pd.Series(values, index, dtype=object)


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
    graphs: GraphSequence, classes: pd.Series, seed: int
) -> tuple[Classification, pd.Series]:
    known = classes.notna().to_numpy()
    if not known.all():
        notice(f"Graphs that have no class, and are left out: {np.sum(~known):,}.")
    labels = classes[known]
    kept = [graphs[i] for i in np.flatnonzero(known)]
    return Classification(kept, class_numbers(labels), seed), labels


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
