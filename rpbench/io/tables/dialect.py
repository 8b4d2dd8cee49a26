"""How a text is split into rows and cells, and how that is found out."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from rpbench.foundation.errors import InputError, warn
from rpbench.io.tables.cells import NUMBER, Row, is_value, mostly
from rpbench.io.tables.extent import HEAD_ROWS, Numbered
from rpbench.io.tables.names import named_ends

DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_TOKEN = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_QUOTED_WORD = re.compile(rb'(?<!\S)"[^"\r\n]*"(?!\S)')
_MARKED_LINE = re.compile(rb"[\r\n] *([#%][^\r\n]*)")
_HEAD_BYTES = 100_000
_REMARK = re.compile(r"\s+#(\s.*)?$")


@dataclass(frozen=True)
class Dialect:
    """The delimiter of a text, and what counts as a comment in it."""

    delimiter: str  # a space stands for any run of white space
    hashtags: bool = False  # "#word" starts a label, not a comment
    labels: frozenset[str] = frozenset()  # and so do these, such as "% fat"

    def is_comment(self, line: str) -> bool:
        line = line.lstrip()
        if not line.startswith(("#", "%", "// ")) or (self.hashtags and line[1:2].isalnum()):
            return False
        return line.partition(self.delimiter)[0].rstrip() not in self.labels

    def split(self, line: str) -> list[str]:
        if self.delimiter != " ":
            return [cell.strip() for cell in next(csv.reader([line], delimiter=self.delimiter))]
        if '"' not in line and "#" not in line:
            return line.split()
        tokens = _TOKEN.findall(line if '"' in line else _REMARK.sub("", line))
        return [bare or quoted.replace('""', '"').strip() for quoted, bare in tokens]

    def rows(self, name: str, data: bytes, strict: bool = True) -> Iterator[Numbered]:
        """The rows that are neither blank nor comments. This defines what a file means."""
        if self.delimiter == " ":
            return self._spaced_rows(data)
        return self._quoted_rows(name, data, strict)

    def _spaced_rows(self, data: bytes) -> Iterator[Numbered]:
        for number, line in enumerate(lines(data), 1):
            if not self.is_comment(line) and (row := self.split(line.strip(" \t\n\x1a"))):
                yield number, row

    def _quoted_rows(self, name: str, data: bytes, strict: bool) -> Iterator[Numbered]:
        start = 0  # the line on which the current row starts, or 0 between rows

        def feed() -> Iterator[str]:
            nonlocal start
            for number, line in enumerate(lines(data), 1):
                if start or not self.is_comment(line):
                    start = start or number
                    yield line
            if start and strict:
                raise InputError(f"{name}, line {start}: a quote is opened and never closed.")

        try:
            for cells in csv.reader(feed(), delimiter=self.delimiter, skipinitialspace=True):
                row = [cell.strip().strip("\x1a") for cell in cells]
                if any(row):
                    yield start, row
                start = 0
        except csv.Error as error:
            if strict:
                raise InputError(f"{name}, line {start}: {error}; is a quote left open?") from None


def lines(data: bytes) -> Iterator[str]:
    """The lines of UTF-8 text, whatever ends them."""
    return io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline=None)


def sniff(name: str, data: bytes) -> Dialect:
    """The delimiter that splits the first rows most evenly; of equals, the least common in text."""
    samples = {}
    unquoted = _QUOTED_WORD.sub(b"", data[:_HEAD_BYTES])
    for delimiter in DELIMITERS:
        rows = Dialect(delimiter, hashtags=True).rows(name, data, strict=False)
        samples[delimiter] = [row for _, row in islice(rows, HEAD_ROWS)]
    only_quoted = {
        mark
        for mark in "\t;|,"
        if mark.encode() in data[:_HEAD_BYTES] and mark.encode() not in unquoted
    }
    possible = [each for each in samples if each not in only_quoted]
    delimiter = max(possible, key=lambda each: _evenness(each, samples[each]))
    rows_below = samples[delimiter][1:] or samples[delimiter]
    if _spaces_delimit(delimiter, rows_below, samples[" "][1:] or samples[" "]):
        delimiter = " "
    return Dialect(delimiter, _has_hashtags(delimiter, samples[delimiter]))


def with_marked_labels(name: str, data: bytes, dialect: Dialect) -> Dialect:
    """The dialect with the labels, such as "% fat" and "# visits", that start like a comment.

    Their lines are shaped as the rows are. So is a row that was commented out, but its first cell
    stands nowhere else, and starts with "#".
    """
    if dialect.delimiter == " " or (b"#" not in data and b"%" not in data):
        return dialect
    head = list(islice(dialect.rows(name, data, strict=False), HEAD_ROWS))
    rows = [row for _, row in head]
    if not rows or mostly([row[0] for row in rows]):
        return dialect
    marked = _marked_rows(data, dialect, len(rows[-1]))
    if not marked:
        return dialect
    mark = re.escape(dialect.delimiter.encode())
    later_cells = re.findall(mark + rb' *"?([#%][^"\r\n' + mark + rb"]*)", data)
    labels = {row[0] for row in marked} & {cell.decode().rstrip() for cell in later_cells}
    shapes = {tuple(map(is_value, row)) for row in rows}
    known = {cell for row in rows for cell in row}
    for cell, *rest in _marked_rows(data, dialect, len(rows[-1]), after=head[0][0]):
        bare = cell.lstrip("#% ")
        is_new_name = bare not in known and 0 < len(bare.split()) <= 3 and not is_value(bare)
        if not is_new_name or (False, *map(is_value, rest)) not in shapes:
            continue
        if labels or (cell[0] == "%" and _names_ends(rows[0])):
            labels.add(cell)
        elif _names_ends(rows[0]):
            warn(
                f"{name}: the line that starts with {cell!r:.40} is skipped as a comment, though "
                "it is shaped like a row. If that is a label, put it in quotes."
            )
            break
    return replace(dialect, labels=frozenset(labels))


def _marked_rows(data: bytes, dialect: Dialect, width: int, after: int = 0) -> list[list[str]]:
    """The comments past a line that have as many cells as a row."""
    below = b"\n" + data.split(b"\n", after)[-1]
    comments = filter(dialect.is_comment, map(bytes.decode, _MARKED_LINE.findall(below)))
    return [row for row in map(dialect.split, comments) if len(row) == width]


def _names_ends(row: Row) -> bool:
    return any(ends.explicit for ends in named_ends(row))


def _evenness(delimiter: str, rows: Sequence[Row]) -> float:
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width, count = widths.most_common(1)[0] if widths else (0, 0)
    evenness = count / max(len(rows), 1)
    if any(len(row) == width and _names_ends(row) for row in rows[:12]):
        evenness += 0.5
    # Spaces also occur within cells, so they must do clearly better than a mark.
    return 0.45 * evenness if delimiter == " " else evenness


def _spaces_delimit(delimiter: str, rows: Sequence[Row], spaced: Sequence[Row]) -> bool:
    """Whether spaces are the delimiter, though another mark splits the rows evenly."""
    if delimiter == "\t":  # KONECT mixes spaces and tabs
        return mostly([row[0] for row in rows], re.compile(r"\d+ +\d+").fullmatch)
    if delimiter != "," or any(len(row) > 2 for row in rows):
        return False
    # The commas may be decimal.
    return all(
        len(row) > 2 and "," not in row[0] + row[1] and NUMBER.fullmatch(row[-1]) for row in spaced
    )


def _has_hashtags(delimiter: str, rows: Sequence[Row]) -> bool:
    """Whether a line such as "#python,ann" is a row."""
    plain = [row for row in rows if not row[0].startswith(("#", "%"))]
    if any(re.match(r"#\w|%[^\W\d]", cell) for row in rows for cell in row[1:3]):
        return True
    has_header = bool(plain) and rows[0] is plain[0] and _names_ends(rows[0])
    return delimiter != " " and has_header and not mostly([row[0] for row in plain[1:]])
