"""The TU format: all the graphs of a data set in one edge list, and a file that tells them apart.

NAME_A.txt lists the edges. Line i of NAME_graph_indicator.txt is the graph of vertex i, and line i
of NAME_graph_labels.txt the class of graph i. NAME_node_labels.txt and NAME_node_attributes.txt
have a line for each vertex. See Morris et al. 2020, arXiv:2007.08663.
"""

import io
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs
from rpbench.io.formats.parts import Member
from rpbench.io.sources import Source, as_text
from rpbench.io.tables.table import file_labels

_EDGES = "_A.txt"
_INDICATOR = "_graph_indicator.txt"
_CLASSES = "_graph_labels.txt"
_VERTEX_FILES = {"label": "_node_labels.txt", "attribute": "_node_attributes.txt"}


def companions(path: Path) -> list[Path]:
    """The files that belong with the edge list of a data set. Empty if this is no such list."""
    if not path.name.endswith(_EDGES):
        return []
    stem = path.name.removesuffix(_EDGES)
    indicator = path.with_name(stem + _INDICATOR)
    others = [path.with_name(stem + ending) for ending in (_CLASSES, *_VERTEX_FILES.values())]
    return [indicator, *filter(Path.is_file, others)] if indicator.is_file() else []


def data_sets(sources: Sequence[Source]) -> list[str]:
    """What the files' names start with, for each data set among them."""
    names = {source.name for source in sources}
    stems = [s.name.removesuffix(_INDICATOR) for s in sources if s.name.endswith(_INDICATOR)]
    return [stem for stem in stems if stem + _EDGES in names]


def read_tu(stem: str, sources: Sequence[Source]) -> list[Member]:
    """The graphs of one data set, named by their numbers, each on the vertices 0..n−1."""
    files = {source.name: source for source in sources}
    graph_of_vertex = _integers(files[stem + _INDICATOR], 1)[:, 0]
    numbers, owner = np.unique(graph_of_vertex, return_inverse=True)
    ends = _checked_edges(files[stem + _EDGES], owner)
    classes = _classes(files.get(stem + _CLASSES), len(numbers))
    sizes = np.bincount(owner)
    position = np.empty(len(owner), dtype=np.int32)  # of each vertex within its graph
    position[np.argsort(owner, kind="stable")] = np.concatenate([np.arange(n) for n in sizes])
    ends = ends[np.argsort(owner[ends[:, 0]], kind="stable")]
    bounds = np.searchsorted(owner[ends[:, 0]], np.arange(1, len(numbers)))
    columns = _vertex_columns(stem, files, np.argsort(owner, kind="stable"))
    firsts = np.cumsum(sizes) - sizes
    members = []
    for i, rows in enumerate(np.split(position[ends], bounds)):
        own = {name: x[firsts[i] : firsts[i] + sizes[i]] for name, x in columns.items()}
        read = partial(_arcs, f"{stem}, graph {numbers[i]}", int(sizes[i]), rows, own)
        members.append(Member(str(numbers[i]), read, classes[i], shared_labels=False))
    return members


def _vertex_columns(stem: str, files: dict[str, Source], order: Array) -> dict[str, Array]:
    """The attributes "label", and "attribute_1", "attribute_2" and so on."""
    columns = {}
    for name, ending in _VERTEX_FILES.items():
        if (source := files.get(stem + ending)) is None:
            continue
        try:
            table = pd.read_csv(io.StringIO(as_text(source)), header=None, skipinitialspace=True)
        except ValueError as error:
            raise InputError(f"{source.name} must hold a line for each vertex: {error}") from None
        if len(table) != len(order):
            raise InputError(f"{source.name} has {len(table):,} lines for {len(order):,} vertices.")
        for k, cells in enumerate(table.to_numpy()[order].T):
            is_the_label = name == "label" and not k
            columns[name if is_the_label else f"{name}_{k + 1}"] = cells
    return columns


def _arcs(name: str, n: int, rows: Array, attributes: dict[str, Any]) -> Arcs:
    """Each edge once, however often it is listed."""
    pairs = np.unique(rows.min(axis=1).astype(np.int64) * n + rows.max(axis=1))
    arcs = Arcs(name, tuple(range(n)), pairs // n, pairs % n, parallel=True, format="TU")
    arcs.two_way = True
    arcs.attributes = attributes
    return arcs


def _integers(source: Source, width: int) -> Array:
    text = io.StringIO(as_text(source).replace(",", " "))
    try:
        values = pd.read_csv(text, sep=r"\s+", header=None, dtype=np.int64).to_numpy()
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"{source.name} must hold whole numbers, {width} a line: {error}"
        ) from None
    if values.shape[1] != width:
        raise InputError(f"{source.name} has {values.shape[1]} numbers a line, not {width}.")
    return values


def _checked_edges(source: Source, owner: Array) -> Array:
    """The positions of each edge's ends among all the vertices."""
    ends = _integers(source, 2) - 1
    outside = ((ends < 0) | (ends >= len(owner))).any(axis=1)
    if outside.any():
        raise InputError(
            f"{source.name}, row {outside.argmax() + 1}: the edge leaves the vertices 1 to "
            f"{len(owner):,} of the graph indicator. Is that file cut short?"
        )
    crossing = owner[ends[:, 0]] != owner[ends[:, 1]]
    if crossing.any():
        raise InputError(f"{source.name}, row {crossing.argmax() + 1}: the edge joins two graphs.")
    return ends


def _classes(source: Source | None, count: int) -> list[Any]:
    if source is None:
        return [None] * count
    classes = file_labels(as_text(source).split())
    if len(classes) != count:
        raise InputError(f"{source.name} gives {len(classes):,} classes for {count:,} graphs.")
    return classes
