"""A table of subjects beside their graphs' files: finding it, and matching its rows to them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from rpbench.foundation.errors import InputError, check_choice, notice
from rpbench.io.sources import SUBJECTS_NAME, Source, as_text
from rpbench.io.tables.table import file_labels

Words = tuple[str, ...]

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_CLASS_NAMES = ("class", "label", "group", "diagnosis", "condition")
_ENDS = {"source", "target", "from", "to"}
_MISSING = ("", "n/a", "nan")
_IDENTIFIER = re.compile(r"id\b|file|name|subj|partic", re.I)
_SUBJECT_TITLE = re.compile(r"(sub|subj|subject|participant|patient|animal|mouse)[-_ ]?(id)?", re.I)
_SUBJECT_IN_NAME = re.compile(
    r"(?<![a-z])(?:sub-|(?:sub|subj|subject|participant|patient)[-_ ]?(?=[a-z]{0,4}\d))[a-z\d]+",
    re.I,
)
_MOST_CANDIDATES = 5  # files that are tried as the table of subjects
_KEY_COLUMNS = 12  # the column that names the files is among the first
_SPARE_LINES = 5000  # for subjects that have no file


@dataclass
class Subjects:
    """A table with a row per graph."""

    source: Source
    header: list[str]
    rows: list[list[str]]
    key: int  # the column that names the files

    def classes(self, names: Sequence[str], column: str | None) -> list[Hashable] | None:
        """The class of each file, from the named column or else from the obvious one, if any."""
        chosen = self._obvious_column() if column is None else column
        if chosen is None:
            others = ", ".join(self._other_columns())
            notice(f"{self.source.name} lists the subjects; classes= (--classes) picks: {others}.")
            return None
        position = self._position(chosen)
        self._check_one_class_each(position)
        rows = matching_rows([row[self.key] for row in self.rows], names)
        cells = ["" if row is None else self.rows[row][position] for row in rows]
        lacking = [n for n, cell in zip(names, cells, strict=True) if cell.lower() in _MISSING]
        if not lacking:
            notice(f"{self.source.name}: the classes are the column {self.header[position]!r}.")
            return file_labels(cells)
        cause = (
            f"{self.source.name} gives no {chosen!r} for {len(lacking):,} of the {len(names):,} "
            f"graphs, such as {lacking[0]}."
        )
        if column is not None:
            raise InputError(f"{cause} Complete the table, or move those files away.")
        notice(f"{cause} So the graphs have no classes.")
        return None

    def columns(self, names: Sequence[str]) -> dict[str, list[str | None]]:
        """By title, each column's cell for each file; None where there is none."""
        rows = matching_rows([row[self.key] for row in self.rows], names)
        cells = [[""] * len(self.header) if row is None else self.rows[row] for row in rows]
        return {
            title: [None if row[i].lower() in _MISSING else row[i] for row in cells]
            for i, title in enumerate(self.header)
        }

    def subject_column(self) -> str:
        """The column that says whose graph a file is. By default it is the one that names it."""
        titled = (title for title in self.header if _SUBJECT_TITLE.fullmatch(title))
        return next(titled, self.header[self.key])

    def _check_one_class_each(self, position: int) -> None:
        first: dict[str, str] = {}
        for row in self.rows:
            if row[self.key] and first.setdefault(row[self.key], row[position]) != row[position]:
                raise InputError(
                    f"{self.source.name} has several rows for {row[self.key]!r}, which differ in "
                    f"{self.header[position]!r}. Add a column with the name of each row's file."
                )

    def _other_columns(self) -> list[str]:
        return [name for i, name in enumerate(self.header) if i != self.key and name]

    def _obvious_column(self) -> str | None:
        others = self._other_columns()
        fitting = others if len(others) == 1 else [n for n in others if n.lower() in _CLASS_NAMES]
        return fitting[0] if len(fitting) == 1 else None

    def _position(self, column: str) -> int:
        lowered = [name.lower() for name in self.header]
        if column not in self.header and column.lower() in lowered:
            return lowered.index(column.lower())
        check_choice(f"column of {self.source.name}:", column, self.header)
        return self.header.index(column)


def subjects_in_names(names: Sequence[Any]) -> list[str] | None:
    """Whose each graph is, if all the names say so.

    >>> subjects_in_names(["sub-07_ses-1", "sub-07_ses-2", "sub-08_ses-1"])
    ['sub-07', 'sub-07', 'sub-08']
    """
    found = [_SUBJECT_IN_NAME.search(str(name)) for name in names]
    return [match[0] for match in found if match] if all(found) else None


def find_subjects(sources: Sequence[Source], names: Sequence[str]) -> Subjects | None:
    """The file, if any, with a column that names the other files.

    An edge list can do that by chance, so the table must also stand out by its own name.
    """
    shapes = Counter(map(_shape, sources))
    first_lines = Counter(map(_first_line, sources))
    most_lines = _SPARE_LINES + 20 * len(sources)
    tables = [s for s in sources if s.suffix in _TABLES and s.data.count(b"\n") <= most_lines]
    named = [s for s in tables if SUBJECTS_NAME.search(s.filename) and shapes[_shape(s)] == 1]
    unlike = [s for s in tables if shapes[_shape(s)] == 1 and first_lines[_first_line(s)] == 1]
    for candidates in (named, unlike):  # the table has about a line per file
        candidates.sort(key=lambda source: abs(source.data.count(b"\n") - len(sources)))
    for source in named + unlike[:_MOST_CANDIDATES]:
        others = [name for name, s in zip(names, sources, strict=True) if s is not source]
        subjects = _as_subjects(source, others, well_named=source in named)
        if subjects:
            return subjects
    return None


def _shape(source: Source) -> str:
    return re.sub(r"\d+", "#", source.filename)


def _first_line(source: Source) -> bytes:
    return source.data[:200].partition(b"\n")[0]


def _as_subjects(source: Source, names: Sequence[str], well_named: bool) -> Subjects | None:
    rows = _cells(source)
    if not rows or not names:
        return None
    columns = list(zip(*rows, strict=True))[: None if well_named else _KEY_COLUMNS]
    matches = [matching_rows(column, names) for column in columns]
    merits = list(map(_merit_as_key, columns, matches))
    key = merits.index(max(merits))
    count = merits[key][0]
    header_is_row = 0 in matches[key]
    if well_named:
        fits = count > 0
    else:
        matched = sum(row is not None for row in matches[key])
        names_most = count > 1 and 2 * matched > len(names)
        fits = names_most and not header_is_row and not _holds_vertices(rows, key)
    if not fits or len(_ENDS & {cell.lower() for cell in rows[0]}) > 1:
        return None
    if header_is_row:
        return Subjects(source, [str(i) for i in range(len(rows[0]))], rows, key)
    return Subjects(source, rows[0], rows[1:], key)


def _merit_as_key(column: Sequence[str], matches: list[int | None]) -> tuple[int, int, bool, bool]:
    """How many rows name a file, and how fully. Row numbers may match too, but have no title."""
    rows = {row for row in matches if row is not None}
    words = sum(len(_words(column[row])) for row in rows)
    return len(rows), words, bool(_IDENTIFIER.search(column[0])), bool(column[0])


def _holds_vertices(rows: list[list[str]], key: int) -> bool:
    """Whether the rows are edges after all: the keys repeat, or the first row is no header."""
    keys = [row[key] for row in rows]
    below = {cell for row in rows[1:] for cell in row if cell}
    return len(set(keys)) < len(keys) or keys[0].isdecimal() or not below.isdisjoint(rows[0])


def _cells(source: Source) -> list[list[str]]:
    """The rows of the table, without titles above it. Empty if the file is no table."""
    try:
        rows = _text_rows(source) if source.suffix in _TABLES[:3] else _sheet_rows(source)
    except (InputError, csv.Error):
        return []
    rows = [[cell.strip() for cell in row] for row in rows]
    rows = [row for row in rows if sum(map(bool, row)) > 1 and not row[0].startswith("# ")]
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows]


def _text_rows(source: Source) -> list[list[str]]:
    text = as_text(source)
    lines = text.split("\n", 50)[:50]
    lines_with = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    delimiter = max(lines_with, key=lines_with.__getitem__)
    if not lines_with[delimiter]:
        return [line.split() for line in text.split("\n")]
    return list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))


def _sheet_rows(source: Source) -> list[list[str]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        rows = book.get_sheet_by_index(0).to_python()
    except CalamineError:
        return []
    return [[str(cell).removesuffix(".0") for cell in row] for row in rows]


def _words(text: str) -> Words:
    """Runs of letters and of digits, so that sub-007 and Sub_7 are the same."""
    return tuple(word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", text.lower()))


def matching_rows(keys: Sequence[str], names: Sequence[str]) -> list[int | None]:
    """For each file, the row whose key is the longest part of its name, or a path to it."""
    row_of = {_words(key): row for row, key in enumerate(keys)}
    for row, key in enumerate(keys):
        row_of.setdefault(_words(PurePosixPath(key.replace("\\", "/")).name), row)
    words = [_words(name) for name in names]
    # A place at which all names agree, such as the 1 of ses-1, names no subject.
    places = zip(*words, strict=False)
    fixed = {i for i, place in enumerate(places) if len(set(place)) == 1 and len(names) > 1}
    return [_longest_match(each, fixed, row_of) for each in words]


def _longest_match(words: Words, fixed: set[int], row_of: dict[Words, int]) -> int | None:
    for length in range(len(words), 0, -1):
        for start in range(len(words) - length + 1):
            part = words[start : start + length]
            if part in row_of and not fixed.issuperset(range(start, start + length)):
                return row_of[part]
    return None
