"""Finding the header among a file's first rows."""

import re
from collections.abc import Sequence
from itertools import compress

from rpbench.graph.attributes import is_missing_number
from rpbench.io.tables import names
from rpbench.io.tables.cells import Row, filled_width, folded, is_value, mostly

_MOST_TITLES = 12  # rows that may stand above the header
_NO_DATA = re.compile(r"[-–=]*|\([^,]*\)|\[[^,]*\]")
_WIDE = 5  # columns, from which a row of words above numbers is hardly a sentence


def find_header(rows: Sequence[list[str]], width: int) -> tuple[list[str] | None, int]:
    """The header, if there is one, and the index of the first row of data."""
    for i, row in enumerate(rows[:_MOST_TITLES]):
        below = rows[i + 1 :]
        if below and _heads_a_matrix(row, below):
            return [""] * (len(below[0]) - len(row)) + row, i + 1
        if sum(map(bool, row)) < 2:
            continue
        if len(below) > 1 and _is_doubled(row, below[0], below[1:]):
            return max(row, below[0], key=lambda titles: len(set(titles))), i + 2
        named = bool(names.named_ends(row))
        if (len(row) == width or (named and len(row) > width)) and is_header(row, below):
            again = below and len(below[0]) == width and is_header(below[0], below[1:])
            if below[1:] and _heads_a_matrix(below[0], below[1:]):
                continue
            if named or not again or (below[1:] and is_units(below[0], below[1])):
                return row, i + 1
        elif len(row) < width and _is_short_header(row, below, width):
            return _padded(row, below, width), i + 1
        elif len(row) == width and (any(map(is_value, row)) or not _header_follows(below)):
            return None, i if _are_titles(rows[:i], rows[i:]) else 0
    return None, 0


def _is_doubled(row: Row, second: Row, below: Sequence[Row]) -> bool:
    """Whether the header takes two rows, which start alike."""
    if len(row) != len(second) or not row[0] or row[0] != second[0]:
        return False
    return is_header(row, below) and is_header(second, below) and not any(map(is_value, second))


def is_units(row: Row, following: Row) -> bool:
    """Whether a row under the header holds units or a rule, and no names or numbers."""
    if row[0].lower() in ("unit", "units"):
        row = ["", *row[1:]]
    if (
        any(map(is_value, row))
        or not _NO_DATA.fullmatch(row[0])
        or _NO_DATA.fullmatch(following[0])
    ):
        return False
    pairs = list(zip(row, following, strict=False))
    above_words = [cell for cell, below in pairs if below and not is_value(below)]
    return all(map(_NO_DATA.fullmatch, above_words)) and any(is_value(below) for _, below in pairs)


def names_the_rows(header: Row, row: Row, below: Sequence[Row]) -> bool:
    """Whether a row under a matrix's header has just the title of its labels, as pandas writes."""
    if filled_width(row) != 1 or row[0] in header[1:] or len(below) < 2:
        return False
    return all(other[0] in header[1:] for other in below)


def _are_titles(above: Sequence[Row], below: Sequence[Row]) -> bool:
    """With no header to mark their end, only words above numbers count as titles."""
    if all(row[0].startswith("sep=") for row in above):
        return True
    if len(above) == 1 and len(below) == len(below[0]) - 1 and filled_width(above[0]) == 1:
        return all(_holds_entries(row[1:]) for row in below)  # the corner of a matrix, alone
    return mostly([row[0] for row in below]) and not any(is_value(row[0]) for row in above)


def is_header(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row names the columns of the rows below it."""
    columns = list(zip(*(other for other in below if len(other) == len(row)), strict=True))
    seen = {cell for column in columns for cell in column}
    has_values = any(map(is_value, row))
    for ends in names.named_ends(row)[:1]:
        source, target = row[ends.source], row[ends.target]
        if names.names_exactly(source, "source") and source.lower() not in names.WEAK:
            return not (has_values and {source, target} & seen)
        # Names such as u, v or node1, node2 may be vertices: they are if the like follows.
        alike = _shape(source) in {_shape(cell) for cell in seen if not is_value(cell)}
        telling = ends.explicit or (len(source) > 2 and seen and {source, target}.isdisjoint(seen))
        if not alike and not has_values and telling:
            return True
    if columns and not row[0] and all(row[1:]) and all(columns[0]) and len(set(row)) == len(row):
        return True  # a blank corner
    if has_values:
        return _is_header_of_numbers(row, columns)
    if seen & set(filter(None, row)):
        return _labels_entries(row, columns)
    return any(map(mostly, columns)) or _stands_out(row, columns)


def _labels_entries(row: Row, columns: Sequence[Row]) -> bool:
    """Whether names that recur below are a matrix's labels: only numbers stand under them."""
    numeric = list(map(_holds_entries, columns))
    entries = list(compress(row, numeric))
    if len(entries) < 3 or len(set(row)) < len(row) or any(map(is_missing_number, entries)):
        return False
    others = set(row) - set(entries)
    return all(others.isdisjoint(column) for column in columns)


def _holds_entries(cells: Row) -> bool:
    """Whether these may be a row or a column of a matrix."""
    return mostly(cells) or all(map(is_missing_number, cells))


def _is_header_of_numbers(row: Row, columns: Sequence[Row]) -> bool:
    """Whether numbers title the columns, as those that pandas gives or as years do."""
    if not columns or len(set(row)) < len(row):
        return False
    if list(row) == [str(i) for i in range(len(row))]:
        return any(not any(cell.isdecimal() for cell in column) for column in columns)
    lists_names = names.is_known(row[0]) or (_is_word(row[0]) and mostly(columns[0]))
    return len(row) > 3 and lists_names and row[0] not in columns[0] and all(map(is_value, row[1:]))


def _is_word(corner: str) -> bool:
    """Whether a first cell is a title, and not the first of a diagonal without numbers."""
    return not (
        is_value(corner) or is_missing_number(corner) or corner.lower() in ("inf", "-", "x")
    )


def _stands_out(row: Row, columns: Sequence[Row]) -> bool:
    """Whether words above other words are titles: common ones, or unlike all that follows."""
    if not columns:
        return False
    below = {cell for column in columns[:2] for cell in column}
    if names.is_automatic(row):
        return _shape(row[-1]) not in set(map(_shape, below))
    known = sum(map(names.is_known, row))
    names_an_end = any(title.lower() in ("source", "target") for title in row)
    if known and (2 * known >= len(row) or names_an_end):
        # Where the vertices are such words themselves, the first row is no different.
        return not any(map(names.is_known, below)) or known == len(row)
    return len(columns[0]) >= 5 and any(
        not any(re.search(mark, title) for title in row)
        and all(re.search(mark, cell) for column in columns[:2] for cell in column)
        for mark in (r"\d", "@", "..")
    )


def _shape(name: str) -> str:
    return re.sub(r"\d+|(?<![A-Za-z])[A-Za-z]$|(?<=[a-z])[A-Z]$", "*", name)


def _header_follows(rows: Sequence[Row]) -> bool:
    return any(
        names.named_ends(row) and is_header(row, rows[i + 1 :]) for i, row in enumerate(rows[:3])
    )


def _heads_a_matrix(row: Row, below: Sequence[Row]) -> bool:
    """Whether this row repeats the names in the first column."""
    width = len(below[0]) if row[0] else max(len(below[0]), len(row))  # a triangle starts short
    if width < 3 or len(row) not in (width, width - 1):
        return False
    firsts = [other[0] for other in below]
    titles = row[1 - width :]
    if len(row) < width or not row[0]:  # under a blank corner even a damaged one is known
        alike = {title.lower() for title in titles} & {first.lower() for first in firsts}
        fits = len(row) == width or (len(below) < width and len(set(map(len, below))) == 1)
        return 2 * len(alike) > len(below) and fits
    if not (_is_word(row[0]) and _holds_entries(below[0][1:])):
        return False
    whole = min(width - 1, 150) <= len(below) < width  # only the first rows are at hand
    if whole and len(set(firsts) & set(titles)) == len(firsts):
        return True
    # Totals, notes or a slip may stand beside the labels that agree.
    alike = set(map(folded, titles)) & set(map(folded, firsts)) - {""}
    return len(alike) >= max(3, len(below) / 2) and len(set(firsts)) > 0.9 * len(firsts)


def _is_short_header(row: Row, below: Sequence[Row], width: int) -> bool:
    """Whether this names some of the columns, as opposed to being a title or a short row."""
    if not below or any(len(other) != width for other in below) or any(map(is_value, row)):
        return False
    if len(row) == width - 1 > 2 and _follows_row_numbers(row, below):
        return True
    if is_header(below[0], below[1:]) or any(set(row) & set(other) for other in below):
        return False
    if any(
        ends.certainty > names.MISMATCHED for ends in names.named_ends(row)
    ) or names.is_automatic(row):
        return True
    if 2 * sum(map(names.is_known, row)) > len(row):
        return True
    # R writes a matrix with no title above the names of its rows.
    spelt = not is_value(below[0][0]) or all(re.fullmatch(r"X\d+", title) for title in row)
    spelt = spelt or _are_numbered_rows(row, [other[0] for other in below])
    return len(row) == width - 1 and spelt and all(is_value(c) or c == "NA" for c in below[0][1:])


def _follows_row_numbers(row: Row, below: Sequence[Row]) -> bool:
    """Whether it heads all but the numbers that R gives to the rows, before a column of names."""
    numbers, seconds = ([other[i] for other in below] for i in range(2))
    if not all(map(str.isdecimal, numbers)) or len(set(numbers)) < len(numbers) or mostly(seconds):
        return False
    return is_header(row, [other[1:] for other in below])


def _are_numbered_rows(header: Row, firsts: Row) -> bool:
    """Whether the first column holds the ids of the rows of a wide matrix."""
    is_wide = len(header) >= _WIDE - 1 and len(set(header)) == len(header)
    is_list = names.named_ends(header) or 3 * sum(map(names.is_known, header)) > len(header)
    return is_wide and len(set(firsts)) == len(firsts) > 2 and not is_list


def _padded(header: list[str], below: Sequence[Row], width: int) -> list[str]:
    """A short header at full width. It lacks its last titles, or that of the rows' names."""
    firsts, seconds = ([row[i] for row in below] for i in range(2))
    if len(header) == width - 1 and len(set(firsts)) == len(firsts) and any(r[-1] for r in below):
        made_by_r = names.is_automatic(header) or header[0].startswith("X")
        if (
            made_by_r
            or _are_numbered_rows(header, firsts)
            or _are_row_names(header, firsts, seconds)
        ):
            return ["", *header]
    return header + [""] * (width - len(header))


def _are_row_names(header: Row, firsts: Row, seconds: Row) -> bool:
    """Whether a first column of distinct cells names the rows, and is no source."""
    if not all(map(str.isdecimal, firsts)):
        return mostly(seconds)
    if not mostly(seconds):
        return True
    counts = any(firsts == [str(i + first) for i in range(len(firsts))] for first in (0, 1))
    is_path = firsts[1:] == seconds[:-1]
    return counts and not is_path and bool(names.named_ends(header))
