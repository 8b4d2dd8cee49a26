"""Which graphs belong together, as scans of one subject or as copies, and so count as one case."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, notice
from rpbench.graph import Graph, attribute_names, attribute_values, entry_rows
from rpbench.graph.hashing import hashes_of, label_hashes, scramble
from rpbench.graph.sequence import GraphSequence
from rpbench.io.by_graph import column_of, value_of_each
from rpbench.io.subjects import subjects_in_names

_MOST_REPEATS = 12  # scans of a subject that are looked for among the distances
#: Graphs look like repeats if all others are this many times as far as they are from each other.
#: Matched by label, graphs differ in so many edges that chance leaves no such gap.
_GAP_BY_LABEL = 1.25
_GAP_WITHOUT_LABELS = 4.0


def subject_of_each(
    given: Any, graphs: GraphSequence, names: Sequence[Any] | None, classes: pd.Series
) -> list[Any] | None:
    """What the argument ``subjects`` stands for. None makes each graph a case of its own."""
    if given is False:
        return None
    if isinstance(given, str):
        return column_of(graphs, given, "subjects")
    if given is not None:
        return value_of_each(given, names, len(graphs), "subjects")
    candidates = [subjects_in_names(names) if names is not None else None]
    if graphs._subject_column is not None:
        candidates.append(column_of(graphs, graphs._subject_column, "subjects"))
    return next((each for each in candidates if each and _repeat_within(each, classes)), None)


def _repeat_within(subjects: list[Any], classes: pd.Series) -> bool:
    """Whether a subject has several graphs, and the subjects are not just the classes again."""
    table = pd.DataFrame({"subject": subjects, "class": classes.astype(str).to_numpy()}).dropna()
    pairs = len(table.drop_duplicates())
    are_the_classes = pairs == table["subject"].nunique() == table["class"].nunique()
    return bool(table["subject"].duplicated().any()) and not are_the_classes


def copy_numbers(graphs: Sequence[Graph]) -> Array:
    """A number from 0 for each graph, which equal graphs share."""
    return numbered([_content(graph) for graph in graphs])


def case_numbers(copies_of: Array, subjects: Sequence[Any] | None) -> Array:
    """A number from 0 for each graph, which it shares with its subject's others and its copies."""
    count = len(copies_of)
    keys = [copies_of]
    if copies := count - len(set(keys[0])):
        notice(f"Graphs that equal another, and count as one case with it: {copies:,}.")
    if subjects is not None:
        keys.append(numbered(subjects))
        notice(f"The {count:,} graphs are of {len(set(keys[1])):,} subjects, each one case.")
    firsts = np.concatenate([np.unique(each, return_index=True)[1][each] for each in keys])
    links = (np.tile(np.arange(count), len(keys)), firsts)
    joined = sp.coo_array((np.ones(len(firsts)), links), shape=(count, count))
    return numbered(connected_components(joined, directed=False)[1].tolist())


def numbered(values: Sequence[Hashable]) -> Array:
    """In order of first appearance. Each missing value has a number of its own."""
    try:
        numbers = pd.factorize(pd.Series(list(values), dtype=object))[0]
    except TypeError:
        raise InputError("Each subject, class and stratum must be a name or a number.") from None
    missing = numbers < 0
    numbers[missing] = numbers.max(initial=-1) + 1 + np.arange(missing.sum())
    return numbers


def _content(graph: Graph) -> tuple[int, int]:
    """Equal for equal graphs, in whichever order they hold their vertices."""
    vertices = label_hashes(graph, 0)
    if names := sorted(attribute_names(graph), key=str):
        records = zip(*(attribute_values(graph, name) for name in names), strict=True)
        vertices = scramble(vertices ^ hashes_of(map(repr, records), 0))
    adjacency = graph.adjacency
    ends = scramble(vertices[entry_rows(adjacency)]) ^ vertices[adjacency.indices]
    entries = scramble(scramble(ends) ^ adjacency.data.view(np.uint64))
    return int(vertices.sum()), int(entries.sum())


def look_like_repeats(distances: Array, classes: Array, cases: Array, by_label: bool) -> bool:
    """Whether most graphs have a few far closer ones that are not known to belong with them."""
    others = np.where(cases[:, None] == cases, np.inf, distances)
    nearest = np.sort(others, axis=1)[:, : _MOST_REPEATS + 1]
    gap = _GAP_BY_LABEL if by_label else _GAP_WITHOUT_LABELS
    closer = np.arange(1, nearest.shape[1])
    # A close group that makes up half of a class may just be that class.
    is_few = 2 * (closer + 1) < np.bincount(classes)[classes][:, None]
    has_gap = (nearest[:, 1:] > gap * nearest[:, :-1]) & np.isfinite(nearest[:, 1:]) & is_few
    return bool(has_gap.any(axis=1).mean() > 0.5)
