"""UCINET's DL: a header of keywords and labels, then matrices or lists of edges."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs, two_sides
from rpbench.io.formats.lines import as_weight, cut_short
from rpbench.io.formats.parts import Member, titled_members
from rpbench.io.naming import with_repeats_apart
from rpbench.io.options import Request, check_vertex_count
from rpbench.io.sources import Source, as_text
from rpbench.io.tables.table import file_labels

Entries = tuple[Array, Array, Array]  # rows, columns and weights

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_LABELS = re.compile(r"\b(?:(row|col|matrix|level)(?:umn)?\s+)?labels\s*(:|=?\s*embedded:?)", re.I)
_SETTING = re.compile(r"\b(n|nr|nc|nm|format|diagonal)\b\s*=?\s*(\w+)", re.I)
_FORMATS = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el": "edgelist1",
    "edgelist": "edgelist1",
    "nodelist": "nodelist1",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
}


@dataclass
class _Side:
    """The vertices of the rows, or of the columns."""

    count: int
    embedded: bool = False  # the data name them
    names: list[str] = field(default_factory=list)
    _positions: dict[str, int] = field(default_factory=dict)

    def position(self, word: str) -> int:
        if not self.embedded:
            if not 1 <= int(word) <= self.count:
                raise ValueError(f"{word} is none of the vertices 1 to {self.count}")
            return int(word) - 1
        if not self._positions:
            self._positions = {name.upper(): i for i, name in enumerate(self.names)}
        if word.upper() in self._positions:  # UCINET ignores case; the first spelling is kept
            return self._positions[word.upper()]
        if len(self.names) >= self.count:
            raise ValueError(f"with {word!r:.40} there are more than {self.count} vertices")
        self._positions[word.upper()] = len(self.names)
        self.names.append(word)
        return len(self.names) - 1

    def labels(self) -> tuple[Hashable, ...]:
        """The names; and, for vertices that have none, their numbers or the next free ones."""
        named = file_labels(self.names)
        taken = set(named)
        numbers = range(len(named) + 1, self.count + len(named) + 1)
        free = [number for number in numbers if number not in taken]
        return (*named, *free[: self.count - len(named)])


@dataclass
class _Header:
    form: str
    rows: _Side
    columns: _Side  # the same object, unless there are two modes
    matrices: int
    has_diagonal: bool
    titles: list[str] = field(default_factory=list)
    row_labels_embedded: bool = False
    column_labels_embedded: bool = False


def read_ucinet(source: Source, request: Request) -> list[Member]:
    """A member per matrix of the file."""
    parts = re.split(r"(?i)\bdata\s*:", as_text(source, request.options.encoding), maxsplit=1)
    if len(parts) < 2:
        raise InputError(f"{source.name} has no 'data:' line. Is it cut short?")
    header = _read_header(parts[0])
    for side in (header.rows, header.columns):
        check_vertex_count(source.name, side.count, len(parts[1]) // 4)
    read = _lists if "list" in header.form else _matrices
    found = list(read(source.name, header, parts[1]))
    if len(found) < header.matrices:
        raise cut_short(source.name, header.matrices, len(found), "matrices")
    labels = _labels(source.name, header)
    titles = header.titles if len(header.titles) == len(found) else [None] * len(found)
    readers = [partial(_arcs, source.name, header, labels, entries) for entries in found]
    return titled_members(list(titles), readers)


def _words(text: str) -> list[str]:
    return [bare or quoted for quoted, bare in _WORD.findall(text)]


def _read_header(text: str) -> _Header:
    """Keywords and lists of labels may come in any order."""
    before, *pieces = _LABELS.split(text)
    lists = {}
    embedded = set()
    for owner, mark, content in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        if mark == ":" and content.strip().lower() != "embedded":
            names, *rest = re.split(r"(?i)\b(?=(?:format|diagonal)\s*=)", content, maxsplit=1)
            lists[(owner or "").lower()] = _words(names)
            before += " " + "".join(rest)
        else:
            embedded.add((owner or "").lower())
            before += " " + content
    settings = {key.lower(): value.lower() for key, value in _SETTING.findall(before)}
    header = _sized_header(settings)
    header.titles = lists.get("matrix", lists.get("level", []))
    header.row_labels_embedded = bool(embedded & {"", "row"})
    header.column_labels_embedded = bool(embedded & {"", "col"})
    _name_sides(header, lists)
    return header


def _sized_header(settings: dict[str, str]) -> _Header:
    form = settings.get("format", "fullmatrix")
    form = _FORMATS.get(form, form)
    if form not in _FORMATS.values():
        raise ValueError(
            f"the format {form} is none of {', '.join(dict.fromkeys(_FORMATS.values()))}"
        )
    if "n" not in settings and not ("nr" in settings and "nc" in settings):
        raise ValueError("it declares neither n, nor nr and nc")
    rows = _Side(int(settings.get("nr") or settings["n"]))
    columns = _Side(int(settings.get("nc") or settings["n"]))
    if form.endswith("1") or ("nr" not in settings and not form.endswith("2")):
        columns = rows
    has_diagonal = not settings.get("diagonal", "present").startswith(("a", "n"))
    return _Header(form, rows, columns, int(settings.get("nm", 1)), has_diagonal)


def _name_sides(header: _Header, lists: dict[str, list[str]]) -> None:
    rows, columns = header.rows, header.columns
    columns.names = lists.get("col", [])
    rows.names = lists.get("row", lists.get("", rows.names))
    columns.embedded |= header.column_labels_embedded
    rows.embedded |= header.row_labels_embedded
    for side in (rows, columns):
        if len(side.names) > side.count:
            raise ValueError(f"it has {len(side.names)} labels for {side.count} vertices")


def _lists(name: str, header: _Header, data: str) -> Iterator[Entries]:
    """The entries of each list of edges or of neighbours. A line with ! ends a list."""
    blocks = re.split(r"(?m)^[ \t]*[!|][ \t]*$", data)
    for block in blocks if blocks[-1].strip() or len(blocks) == 1 else blocks[:-1]:
        entries = []
        for first, *rest in filter(None, map(_words, block.split("\n"))):
            row = header.rows.position(first)
            if header.form.startswith("node"):
                entries += [(row, header.columns.position(word), 1.0) for word in rest]
            elif len(rest) > 2:
                raise ValueError(f"the row of {first!r:.40} has more than two ends and a weight")
            elif rest:
                weight = as_weight(rest[1]) if len(rest) == 2 else 1.0
                entries.append((row, header.columns.position(rest[0]), weight))
        rows, columns, weights = np.array(entries, dtype=np.float64).reshape(-1, 3).T
        yield rows.astype(np.int32), columns.astype(np.int32), weights


def _matrices(name: str, header: _Header, data: str) -> Iterator[Entries]:
    """The entries of each matrix, whose cells may be spread over the lines in any way."""
    words = _words(data)
    per_matrix = _cell_count(header)
    per_matrix += header.rows.count if header.row_labels_embedded else 0
    per_matrix += header.columns.count if header.column_labels_embedded else 0
    declared = per_matrix * header.matrices
    if len(words) < declared:
        raise cut_short(name, declared, len(words), "cells")
    if len(words) > declared or not per_matrix:
        raise InputError(f"{name} declares {declared:,} cells, but lists {len(words):,}.")
    for start in range(0, declared, per_matrix):
        yield _matrix(header, words[start : start + per_matrix])


def _cell_count(header: _Header) -> int:
    n = header.rows.count
    cells = n * header.columns.count if header.form == "fullmatrix" else n * (n + 1) // 2
    return cells if header.has_diagonal else cells - n


def _matrix(header: _Header, words: list[str]) -> Entries:
    remaining = iter(words)
    columns = list(range(header.columns.count))
    if header.column_labels_embedded:
        columns = [header.columns.position(next(remaining)) for _ in columns]
    entries = []
    for i in range(header.rows.count):
        row = header.rows.position(next(remaining)) if header.row_labels_embedded else i
        first = i if header.form == "upperhalf" else 0
        last = i if header.form == "lowerhalf" else len(columns) - 1
        for j in range(first, last + 1):
            if (j != i or header.has_diagonal) and (weight := as_weight(next(remaining))):
                entries.append((row, columns[j], weight))
    rows, targets, weights = np.array(entries, dtype=np.float64).reshape(-1, 3).T
    return rows.astype(np.int32), targets.astype(np.int32), weights


def _is_one_mode(header: _Header) -> bool:
    """UCINET also exports a one-mode matrix with nr, nc and the same labels twice."""
    rows, columns = header.rows, header.columns
    return rows is columns or (bool(rows.names) and _capitals(rows) == _capitals(columns))


def _capitals(side: _Side) -> list[str]:
    return [name.upper() for name in side.names]


def _labels(name: str, header: _Header) -> tuple[Hashable, ...]:
    labels = header.rows.labels()
    if not _is_one_mode(header):
        labels = two_sides(labels, header.columns.labels(), ("row", "column"))
    return with_repeats_apart(name, labels)


def _arcs(name: str, header: _Header, labels: tuple[Hashable, ...], entries: Entries) -> Arcs:
    rows, columns, weights = entries
    if not _is_one_mode(header):
        columns = columns + header.rows.count
    is_half = "half" in header.form
    return Arcs(name, labels, rows, columns, weights, directed=not is_half, two_way=is_half)
