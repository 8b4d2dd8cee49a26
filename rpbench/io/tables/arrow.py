"""Splitting a large text with Arrow, where that gives the cells that `Dialect.rows` would."""

import re

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from rpbench.io.tables.dialect import Dialect


def split_with_arrow(data: bytes, dialect: Dialect, width: int, first_line: int) -> pa.Table | None:
    """The cells from `first_line` on, as text. None if the text needs the plain way."""
    above = re.match(rb"(?>[^\r\n]*+(?:\r\n|\r|\n)){%d}" % (first_line - 1), data)
    text = _Text(data, above.end() if above else 0)
    quoted = text.holds(b'"')
    if not _remove_comments(text, dialect, quoted) or text.holds(b"\x1a"):
        return None
    if quoted and (dialect.delimiter == " " or text.holds(b' "') or text.count(b'"') % 2):
        return None
    try:
        if dialect.delimiter == " ":
            return _split_at_spaces(text, width)
        return _split_at_mark(text, width, dialect.delimiter, quoted)
    except pa.ArrowInvalid:  # the plain way then accepts the file, or names the line
        return None


class _Text:
    """The bytes from a start on, without a copy."""

    def __init__(self, data: bytes, start: int = 0) -> None:
        self.data = data
        self.start = start

    def holds(self, part: bytes) -> bool:
        # A single byte is found many times faster than several.
        return all(self.data.find(each, self.start) >= 0 for each in (part[-1:], part))

    def count(self, part: bytes) -> int:
        return self.data.count(part, self.start)

    def copy(self) -> bytes:
        return self.data[self.start :]

    def parse(self, width: int, delimiter: str, quoted: bool = False) -> pa.Table:
        titles = [str(i) for i in range(width)]
        return pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(self.data)[self.start :]),
            pyarrow.csv.ReadOptions(column_names=titles),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, quote_char='"' if quoted else False, newlines_in_values=quoted
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(titles, pa.string()), check_utf8=False
            ),
        )


def _remove_comments(text: _Text, dialect: Dialect, quoted: bool) -> bool:
    """Take the comment lines out, and say whether that was safe."""
    if not any(text.holds(mark) for mark in (b"#", b"%", b"// ")):
        return True
    if dialect.labels:
        return False
    no_tag = rb"(?!\w)" if dialect.hashtags else b""
    text.data, count = re.subn(rb"\n[ \t]*(?:[#%]|// )" + no_tag + rb"[^\n]*", b"", text.copy())
    text.start = 0
    has_remarks = dialect.delimiter == " " and b"#" in text.data
    return not (count and quoted) and not has_remarks


def _has_blanks(column: pa.ChunkedArray) -> bool:
    return not pc.min(pc.binary_length(column)).as_py()


def _split_at_spaces(text: _Text, width: int) -> pa.Table | None:
    if text.holds(b"\t"):
        text = _Text(text.copy().replace(b"\t", b" "))
    try:
        cells = text.parse(width, " ")
    except pa.ArrowInvalid:
        single_spaced = b"\n".join(b" ".join(line.split()) for line in text.copy().splitlines())
        cells = _Text(single_spaced).parse(width, " ")
    return None if any(map(_has_blanks, cells.columns)) else cells


def _split_at_mark(text: _Text, width: int, delimiter: str, quoted: bool) -> pa.Table:
    cells = text.parse(width, delimiter, quoted)
    if text.holds(b" ") or not text.data.isascii() or (delimiter != "\t" and text.holds(b"\t")):
        trimmed = [pc.utf8_trim_whitespace(column) for column in cells.columns]
        cells = pa.table(trimmed, cells.column_names)
    if _has_blanks(cells.column(0)):  # there may be rows of delimiters alone
        cells = cells.filter(pc.not_equal(pc.binary_join_element_wise(*cells.columns, ""), ""))
    return cells
