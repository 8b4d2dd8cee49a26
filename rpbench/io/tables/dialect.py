"""How a text is split into rows and cells, and how that is found out."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from rpbench.foundation.errors import InputError
from rpbench.io.tables.cells import NUMBER, Row, mostly
from rpbench.io.tables.extent import HEAD_ROWS, Numbered
from rpbench.io.tables.names import named_ends

DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_TOKEN = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_REMARK = re.compile(r"\s+#(\s.*)?$")


@dataclass(frozen=True)
class Dialect:
    """The delimiter of a text, and what counts as a comment in it."""

    delimiter: str  # a space stands for any run of white space
    hashtags: bool = False  # "#word" starts a label, not a comment

    def is_comment(self, line: str) -> bool:
        line = line.lstrip()
        return line.startswith(("#", "%", "// ")) and not (self.hashtags and line[1:2].isalnum())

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
    for delimiter in DELIMITERS:
        rows = Dialect(delimiter, hashtags=True).rows(name, data, strict=False)
        samples[delimiter] = [row for _, row in islice(rows, HEAD_ROWS)]
    delimiter = max(samples, key=lambda each: _evenness(each, samples[each]))
    rows_below = samples[delimiter][1:] or samples[delimiter]
    if _spaces_delimit(delimiter, rows_below, samples[" "][1:] or samples[" "]):
        delimiter = " "
    return Dialect(delimiter, _has_hashtags(delimiter, samples[delimiter]))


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
    if any(re.match(r"#\w", cell) for row in rows for cell in row[1:3]):
        return True
    has_header = bool(plain) and rows[0] is plain[0] and _names_ends(rows[0])
    return delimiter != " " and has_header and not mostly([row[0] for row in plain[1:]])
