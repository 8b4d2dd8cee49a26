"""Delimited text as a table: CSV, TSV, and the space-separated lists of SNAP and KONECT."""

import re
from functools import partial
from itertools import islice

from rpbench.io.tables import names
from rpbench.io.tables.arrow import split_with_arrow
from rpbench.io.tables.cells import filled_width, is_value, mostly
from rpbench.io.tables.dialect import DELIMITERS, Dialect, lines, sniff, with_marked_labels
from rpbench.io.tables.extent import HEAD_ROWS, Extent, Numbered, collect, find_extent
from rpbench.io.tables.table import Table, counted, text_column

ARROW_FROM = 100_000  # bytes
_NETWORKX_START = re.compile(rb"(#.*+|\s)*+.*[ ,;\t]\{('.*)?\}\r?(\n|$)")
_NETWORKX_DATA = re.compile(
    rb"(?<=[ ,;\t])\{(?:.*'weight': (?:np\.\w+\()?([^,})]*))?.*\}(?=\r?$)", re.M
)
_DOUBLE_COLONS = re.compile(rb"(\w+::){2,}\w+\r?\n")
_CLOSING_MARKS = re.compile(rb";+[ \t]*(?=\r|$)", re.M)
_DIRECTED = re.compile(rb"^(% *asym|# *Directed)", re.M)
_UNDIRECTED = re.compile(rb"^[#%].*\bundirected\b", re.M | re.I)


def read_delimited(name: str, data: bytes) -> Table:
    """Split UTF-8 text into cells, and find its header."""
    data = _as_plain_cells(data)
    dialect = sniff(name, data)
    if _ends_rows_only(name, data, dialect):
        data = _CLOSING_MARKS.sub(b"", data)
        dialect = sniff(name, data)
    dialect = with_marked_labels(name, data, dialect)
    head = _with_header_split(list(islice(dialect.rows(name, data), HEAD_ROWS)))
    extent = find_extent(name, head)
    if extent.header is None:
        extent = extent._replace(header=_commented_header(data, dialect, head, extent.width))
    table = _below_size_line(name, data, dialect, head) or _split(name, data, dialect, extent, head)
    table.format = f"text, delimited by {DELIMITERS[dialect.delimiter]}"
    table.directed = bool(_DIRECTED.search(data[:2000]))
    table.undirected = not table.directed and bool(_UNDIRECTED.search(data[:2000]))
    table.quotes_text = data.startswith(b'"') and b'"NA"' not in data
    table.decimal = "," if dialect.delimiter == ";" else None
    if comments := _comment_count(data, dialect):
        table.skipped.append(counted(comments, "comment line"))
    return table


def _as_plain_cells(data: bytes) -> bytes:
    """Rewrite networkx's dicts of attributes as weights, and MovieLens's "::" as tabs."""
    if b"{" in data[:10_000] and _NETWORKX_START.match(data[:10_000]):
        return _NETWORKX_DATA.sub(lambda match: match[1] or b"1", data)
    return data.replace(b"::", b"\t") if _DOUBLE_COLONS.match(data[:1000]) else data


def _ends_rows_only(name: str, data: bytes, dialect: Dialect) -> bool:
    """Whether semicolons close the rows, and part no cells."""
    if not _CLOSING_MARKS.search(data[:10_000]):
        return False
    head = [row for _, row in islice(dialect.rows(name, data, strict=False), HEAD_ROWS)]
    if dialect.delimiter == ";":
        return 2 * sum(filled_width(row) == 1 for row in head) > len(head)
    return 10 * sum(row[-1].endswith(";") for row in head) >= 9 * len(head)


def _with_header_split(head: list[Numbered]) -> list[Numbered]:
    """A header may be typed with another delimiter than its rows have."""
    if len(head) > 1 and len(head[0][1]) == 1 and not re.search("[\r\n]", head[0][1][0]):
        line, (text,) = head[0]
        for titles in (Dialect(mark).split(text) for mark in DELIMITERS):
            if len(titles) == len(head[1][1]) and (
                names.named_ends(titles) or mostly(titles, names.is_known)
            ):
                return [(line, titles), *head[1:]]
    return head


def _split(name: str, data: bytes, dialect: Dialect, extent: Extent, head: list[Numbered]) -> Table:
    if len(data) > ARROW_FROM and len(head) > extent.first:
        cells = split_with_arrow(data, dialect, extent.width, head[extent.first][0])
        if cells is not None:
            columns = [text_column(column) for column in cells.columns]
            place = partial(_line_of, name, data, dialect, extent.first)
            table = Table(name, columns, extent.header, place, skipped=list(extent.skipped))
            if (
                not len(table) or filled_width(table.row(len(table) - 1)) > 1
            ):  # else notes may end it
                return table
    return collect(name, dialect.rows(name, data), extent)


def _below_size_line(
    name: str, data: bytes, dialect: Dialect, head: list[Numbered]
) -> Table | None:
    """The table, if its first line counts its vertices and its rows: "34 78" or "34 34 78"."""
    (line, first), *below = head
    ends = [cell for _, row in below for cell in row[:2]]
    if not ends or not all(cell.isdecimal() and len(cell) < 19 for cell in first + ends):
        return None
    *sizes, row_count = map(int, first)
    width = len(below[0][1])
    # It is no edge if it has another width, or if its last number is too large for a vertex.
    if len(sizes) == 1 and width == 2 and row_count <= sizes[0]:
        return None
    if not 1 <= len(sizes) <= 2 or (len(first) == width == 3) or max(map(int, ends)) > max(sizes):
        return None
    if not 0 <= data.count(b"\n") - line - row_count + 1 < HEAD_ROWS:
        return None
    extent = Extent(
        None, 1, width, [f"the title on line {line}, which counts vertices and edges"], True
    )
    table = _split(name, data, dialect, extent, head)
    return table if len(table) == row_count and not table.misfit else None


def _line_of(name: str, data: bytes, dialect: Dialect, first: int, row: int) -> str:
    """Arrow keeps no line numbers, so an error finds its line by reading again."""
    found = next(islice(dialect.rows(name, data), first + row, None), None)
    return f"line {found[0]}" if found else f"row {row + 1}"


def _commented_header(
    data: bytes, dialect: Dialect, head: list[Numbered], width: int
) -> list[str] | None:
    """The titles of the columns, from one of the last comments above the rows."""
    above = [line.strip() for line in islice(lines(data), head[0][0] - 1) if line.strip()]
    for line in reversed(above[-3:]):
        text = re.sub(r"^[#%]+ *((columns|fields|format): *)?", "", line[:100_000], flags=re.I)
        row = dialect.split(text or "?")
        if len(row) != width or any(map(is_value, row)):
            continue
        if names.named_ends(row) or (width > 2 and mostly(row, names.is_known)):
            return row
        # Prose may have as many words as there are columns, but hardly as many tabs.
        if width > 2 and dialect.delimiter != " " and ", " not in text:
            return row
    return None


def _comment_count(data: bytes, dialect: Dialect) -> int:
    if b"#" not in data and b"%" not in data:
        return 0
    starts = re.findall(rb"\n *([#%][^\n]*)", b"\n" + data)
    return sum(dialect.is_comment(start.decode(errors="replace")) for start in starts)
