"""A table of subjects beside their graphs' files: finding it, and matching its rows to them."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import dropwhile
from typing import Any

from rpbench.foundation.errors import InputError, check_choice, notice, warn
from rpbench.graph.attributes import missing_words
from rpbench.io.matching import SUBJECT, VISIT, Matches, Rows, matching_rows, words
from rpbench.io.sources import SUBJECTS_NAME, Source, as_text
from rpbench.io.tables.cells import is_value, mostly, two_spellings
from rpbench.io.tables.numeric import plainly_spelt
from rpbench.io.tables.table import file_labels

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_CLASS_NAMES = ("class", "label", "group", "diagnosis", "condition")
_ENDS = {"source", "target", "from", "to"}
_IDENTIFIER = re.compile(r"id\b|file|name|subj|partic", re.I)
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
        """The class of each file, from the named column or else from the obvious one, if any.

        A file whose row leaves it open has the class None.
        """
        chosen = self._obvious_column() if column is None else column
        if chosen is None:
            others = ", ".join(self._other_columns())
            notice(f"{self.source.name} lists the subjects; classes= (--classes) picks: {others}.")
            return None
        position = self._position(chosen)
        rows = self._matches(names).rows
        if lacking := [name for name, own in zip(names, rows, strict=True) if not own]:
            cause = (
                f"{self.source.name} has no row for {len(lacking):,} of the {len(names):,} "
                f"graphs, such as {lacking[0]}."
            )
            if column is not None:
                raise InputError(f"{cause} Complete the table, or move those files away.")
            notice(f"{cause} So the graphs have no classes.")
            return None
        self._check_one_class_each(rows, position)
        cells = self._cells(rows, position)
        notice(f"{self.source.name}: the classes are the column {self.header[position]!r}.")
        if spellings := two_spellings(cells):
            warn(f"{self.source.name}: the classes have both {spellings}.")
        labels = iter(file_labels([cell for cell in cells if cell is not None]))
        return [None if cell is None else next(labels) for cell in cells]

    def columns(self, names: Sequence[str]) -> dict[str, list[str | None]]:
        """By title, each column's cell for each file; None where there is none."""
        rows, doubt = self._matches(names)
        if doubt:
            warn(f"{self.source.name}: {doubt}.")
        return {title: self._cells(rows, i) for i, title in enumerate(self.header)}

    def subject_column(self) -> str:
        """The column that says whose graph a file is. By default it is the one that names it."""
        return next(filter(SUBJECT.fullmatch, self.header), self.header[self.key])

    def _column(self, position: int) -> list[str]:
        return [row[position] for row in self.rows]

    def _matches(self, names: Sequence[str]) -> Matches:
        """Where a subject has a row for each visit, other columns tell which is a file's."""
        found = matching_rows(self._column(self.key), names, self.header[self.key])
        for position, title in enumerate(self.header[:_KEY_COLUMNS]):
            if all(len(rows) < 2 for rows in found.rows):
                break
            column = self._column(position)
            if VISIT.fullmatch(title) or _IDENTIFIER.search(title) or not mostly(column):
                pairs = zip(found.rows, matching_rows(column, names, title).rows, strict=True)
                both = found._replace(rows=[tuple(sorted({*a} & {*b})) for a, b in pairs])
                if both.keys_found > found.keys_found or both.keys_found == len(names):
                    found = both
        return found

    def _cells(self, rows: Sequence[Rows], position: int) -> list[str | None]:
        """Each file's cell, on which all its rows agree."""
        column = plainly_spelt(self._column(position), None)
        missing = missing_words(set(column))
        cells = [{column[row] for row in own} - missing for own in rows]
        return [each.pop() if len(each) == 1 else None for each in cells]

    def _check_one_class_each(self, rows: Sequence[Rows], position: int) -> None:
        for own in rows:
            if len({self.rows[row][position] for row in own}) > 1:
                raise InputError(
                    f"{self.source.name} has several rows for {self.rows[own[0]][self.key]!r}, "
                    f"which differ in {self.header[position]!r}. Add a column with the name of "
                    "each row's file."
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
    shapes = Counter(source.shape for source in sources)
    first_lines = Counter(map(_first_line, sources))
    most_lines = _SPARE_LINES + 20 * len(sources)
    tables = [s for s in sources if s.suffix in _TABLES and s.data.count(b"\n") <= most_lines]
    named = [s for s in tables if SUBJECTS_NAME.search(s.filename) and shapes[s.shape] == 1]
    unlike = [s for s in tables if shapes[s.shape] == 1 and first_lines[_first_line(s)] == 1]
    for candidates in (named, unlike):  # the table has about a line per file
        candidates.sort(key=lambda source: abs(source.data.count(b"\n") - len(sources)))
    for source in named + unlike[:_MOST_CANDIDATES]:
        others = [name for name, s in zip(names, sources, strict=True) if s is not source]
        subjects = _as_subjects(source, others, well_named=source in named)
        if subjects:
            return subjects
    return None


def _first_line(source: Source) -> bytes:
    return source.data[:200].partition(b"\n")[0]


def _as_subjects(source: Source, names: Sequence[str], well_named: bool) -> Subjects | None:
    rows = _cells(source)
    if not rows or not names:
        return None
    columns = list(zip(*rows, strict=True))[: None if well_named else _KEY_COLUMNS]
    matches = [matching_rows(column, names, column[0]) for column in columns]
    merits = list(map(_merit_as_key, columns, matches))
    key = merits.index(max(merits))
    found = matches[key]
    header_is_row = any(0 in rows for rows in found.rows)
    if well_named:
        fits = found.keys_found > 0
    else:
        names_most = found.keys_found > 1 and 2 * found.names_found > len(names)
        fits = names_most and not header_is_row and not _holds_vertices(rows, key)
    if not fits or len(_ENDS & {cell.lower() for cell in rows[0]}) > 1:
        return None
    if header_is_row:
        return Subjects(source, [str(i) for i in range(len(rows[0]))], rows, key)
    return Subjects(source, rows[0], rows[1:], key)


def _merit_as_key(column: Sequence[str], found: Matches) -> tuple[int, int, bool]:
    """How many keys name a file, and how fully.

    Row numbers and ages match by chance, even more often than ids of which one is lacking. So
    numbers count in full only under the title of a subject.
    """
    title, *cells = column
    is_telling = bool(SUBJECT.match(title)) or not mostly(cells)
    trust = 3 if is_telling else 2 if _IDENTIFIER.search(title) else 1
    length = sum(len(words(column[rows[0]])) for rows in set(found.rows) if rows)
    return trust * found.keys_found, length, bool(title)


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
    rows = [[unicodedata.normalize("NFC", cell).strip() for cell in row] for row in rows]
    rows = [row for row in rows if any(row) and not row[0].startswith("# ")]
    rows = list(dropwhile(lambda row: sum(map(bool, row)) < 2, rows))
    if rows[2:] and not all(rows[0][1:]) and all(rows[1]) and not any(map(is_value, rows[1])):
        is_above_titles = any(map(mostly, zip(*rows[2:], strict=False)))
        rows = rows[1:] if is_above_titles else rows  # it groups the columns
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
