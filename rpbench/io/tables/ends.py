"""From the two columns of ends to vertices."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rpbench.foundation.arrays import Array
from rpbench.foundation.resources import in_threads
from rpbench.graph import Labels
from rpbench.io.tables.several import Splitter, find_splitter
from rpbench.io.tables.table import Table, arrow_text, file_labels


@dataclass
class Vertices:
    """The labels, and the two positions among them for each arc."""

    labels: Labels
    u: Array
    v: Array
    rows: Array | None = None  # the row of each arc, unless each row is one arc
    reasons: list[str] = field(default_factory=list)
    without_source: int = 0  # rows, which are skipped


class _Names(tuple[Any, ...]):
    """A list in a cell of a frame. A plain tuple is one label."""


def vertices(
    table: Table, source: int, targets: Sequence[int], split: str | bool | None = None
) -> Vertices:
    """A row gives an arc for each of its targets. With none, its source is still a vertex."""
    columns = [table.columns[column] for column in (source, *targets)]
    if len(columns) == 2 and len(table):
        first, second = in_threads(_plain_integers, columns)
        if first is not None and second is not None:
            return _numbered(first, second)
    codes, cells = zip(*in_threads(_factorized, columns), strict=True)
    title = table.header[targets[0]] if table.header else ""
    splitter = find_splitter(
        table.name, cells[0], [c for side in cells[1:] for c in side], title, split
    )
    index: dict[Hashable, int] = {}
    ends = [_positions(table, *each, splitter, index) for each in zip(codes, cells, strict=True)]
    counts, u = ends[0]
    if len(ends) == 2 and counts is None and ends[1][0] is None:
        found = Vertices(tuple(index), u, ends[1][1])
    else:
        found = Vertices(tuple(index), *_paired(len(table), ends[0], ends[1:]))
    if counts is not None and not counts.all():
        found = _without_orphans(found, u)
        found.without_source = int(np.count_nonzero(counts == 0))
    found.reasons = [splitter.reason] if splitter else []
    return found


def _without_orphans(found: Vertices, sources: Array) -> Vertices:
    """Leave out the vertices that only rows without a source name."""
    is_kept = np.bincount(np.append(sources, found.v), minlength=len(found.labels)) > 0
    position = np.cumsum(is_kept) - 1
    labels = tuple(compress(found.labels, is_kept))
    return Vertices(labels, position[found.u], position[found.v], found.rows)


def _numbered(first: Array, second: Array) -> Vertices:
    low = int(min(first.min(), second.min()))
    high = int(max(first.max(), second.max()))
    if low >= 0 and high < 8 * len(first) + 1000:  # a look-up table beats hashing
        present = np.zeros(high + 1, dtype=bool)
        present[first] = True
        present[second] = True
        position = np.cumsum(present, dtype=np.int32) - 1
        u, v = in_threads(position.take, [first, second])
        return Vertices(tuple(np.flatnonzero(present).tolist()), u, v)
    codes, distinct = pd.factorize(np.append(first, second), sort=True)
    return Vertices(tuple(distinct.tolist()), codes[: len(first)], codes[len(first) :])


def _plain_integers(column: pd.Series) -> Array | None:
    """The column as integers, if every cell is one and no spelling such as 007 would be lost."""
    if (text := arrow_text(column)) is None:
        return column.to_numpy() if column.dtype in (np.int32, np.int64) else None
    if text.null_count:
        return None
    parts = [np.empty(0, np.int64)]
    for chunk in text.chunks:
        try:
            parts.append(pc.cast(chunk, pa.int64()).to_numpy())
        except pa.ArrowInvalid:
            return None
        if len(chunk) and _has_padded_number(chunk):
            return None
    return np.concatenate(parts)


def _has_padded_number(chunk: pa.StringArray) -> bool:
    """Whether a number of several characters starts with a zero or a sign."""
    _, offsets, characters = chunk.buffers()
    starts = np.frombuffer(offsets, np.int32)[chunk.offset :][: len(chunk) + 1]
    low = np.flatnonzero(np.frombuffer(characters, np.uint8).take(starts[:-1]) <= ord("0"))
    return bool((starts[low + 1] - starts[low] > 1).any())


def _factorized(column: pd.Series) -> tuple[Array, list[Any]]:
    """The code of each cell, and the distinct cells. A missing cell is blank."""
    try:
        codes, distinct = pd.factorize(column)
    except (TypeError, NotImplementedError):
        listed = (
            _Names(c) if isinstance(c, list | set | np.ndarray) else c for c in column.tolist()
        )
        codes, distinct = pd.factorize(np.fromiter(listed, dtype=object))
    cells = distinct.tolist()
    if codes.min(initial=0) < 0:
        return np.where(codes < 0, len(cells), codes), [*cells, ""]
    return codes, cells


def _positions(
    table: Table,
    codes: Array,
    cells: list[Any],
    splitter: Splitter | None,
    index: dict[Hashable, int],
) -> tuple[Array | None, Array]:
    """How many vertices each row names, or None if always one; and those vertices, row by row."""

    def placed(labels: Sequence[Hashable]) -> Array:
        for label in labels:
            index.setdefault(label, len(index))
        return np.fromiter(map(index.__getitem__, labels), np.int32, len(labels))

    if splitter is None and "" not in cells and _Names not in set(map(type, cells)):
        return None, placed(table.labels(cells))[codes]
    groups = [_names_in(cell, splitter) for cell in cells]
    listed = [name for group in groups for name in group]
    flat = placed(file_labels(listed) if splitter else table.labels(listed))
    sizes = np.array([len(group) for group in groups], dtype=np.int64)
    starts = np.cumsum(sizes) - sizes
    return sizes[codes], flat[_runs(starts[codes], sizes[codes])]


def _names_in(cell: Any, splitter: Splitter | None) -> Sequence[Any]:
    if isinstance(cell, _Names):
        return cell
    if isinstance(cell, str) and splitter:
        return splitter.split(cell)
    return [] if cell == "" else [cell]


def _runs(starts: Array, sizes: Array) -> Array:
    """start, start + 1, … for as many as each size says, joined."""
    before = np.cumsum(sizes) - sizes
    return np.repeat(starts - before, sizes) + np.arange(sizes.sum())


def _paired(
    row_count: int,
    source: tuple[Array | None, Array],
    targets: Sequence[tuple[Array | None, Array]],
) -> tuple[Array, Array, Array]:
    """Each source of a row with each of its targets: u, v and the row."""
    ones = np.ones(row_count, dtype=np.int64)
    each_row = np.arange(row_count)
    rows = np.concatenate([np.repeat(each_row, ones if n is None else n) for n, _ in targets])
    order = np.argsort(rows, kind="stable")
    rows = rows[order]
    v = np.concatenate([positions for _, positions in targets])[order]
    counts = ones if source[0] is None else source[0]
    starts = np.cumsum(counts) - counts
    u = source[1][_runs(starts[rows], counts[rows])]
    return u, np.repeat(v, counts[rows]), np.repeat(rows, counts[rows])
