"""What a single cell looks like."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

from rpbench.graph.attributes import MISSING

Row = Sequence[str]

NUMBER = re.compile(r"[+-]?(\d[\d.,'’ \u00a0\u202f]*|[.,]\d+)([eE][+-]?\d+)?")
DATE_LIKE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d|^\d{4}-(W\d)?\d\d?$|\d\d?[-/.]\d\d?[-/.]\d\d|^\d\d?:\d\d|^\d{8}T\d"
    r"|(\d.*\b|^([a-z]{3,9},? )?(?=.*\d\d))(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)"
    r"(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\b",
    re.I,
)
CLOCK = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?", re.I)

TOTALS = frozenset({"all", "total", "totals", "sum", "grand total"})
TRUTHS = {"true": "1", "yes": "1", "false": "0", "no": "0"}
DASHES = ("-", "–", "—")

_LONGEST_DATE = 80  # characters
# Addresses, paths and codes, which may hold what looks like a date.
_CODE = re.compile(r"^\d+(\.\d+){3,}(:\d+)?$|^(\w\w:){4}|@|://|^[A-Za-z]+[_:/-]?\d{4}[-/.]\d")


def is_date(cell: str) -> bool:
    """Whether the cell is a date or a time of day."""
    return len(cell) < _LONGEST_DATE and bool(DATE_LIKE.search(cell)) and not _CODE.search(cell)


def is_number(cell: str) -> bool:
    """Whether the cell is a number, in any country's spelling."""
    if NUMBER.fullmatch(cell.replace("−", "-")):
        return not DATE_LIKE.search(cell) and not _CODE.search(cell)
    return cell.lower() in ("nan", "inf")


def is_value(cell: str) -> bool:
    """Whether the cell is a number or a date, and so no title of a column."""
    return bool(NUMBER.fullmatch(cell)) or is_date(cell)


def telling(cells: Sequence[str]) -> list[str]:
    """The cells that show what a column holds: neither blank nor NA, unless all are."""
    return [cell for cell in cells if cell not in MISSING] or [cell for cell in cells if cell]


def mostly(cells: Sequence[str], test: Callable[[str], object] = is_value) -> bool:
    """Whether half of the filled cells pass. The others are then bad rows, not another kind."""
    filled = telling(cells)
    return bool(filled) and 2 * sum(bool(test(cell)) for cell in filled) >= len(filled)


def folded(label: object) -> str:
    """A label without its case, its punctuation, and a footnote's mark such as "(2)" or "*"."""
    bare = re.sub(r"(?<=\S)\s*[(\[]\w{1,3}[)\]]$", "", unicodedata.normalize("NFKC", str(label)))
    return re.sub(r"[\W_]+", "", bare).casefold() or bare


def two_spellings(cells: Sequence[Any]) -> str | None:
    """Two categories that differ only in case or by a full stop, unlike short codes such as Aa."""
    distinct = dict.fromkeys(cell for cell in cells if isinstance(cell, str) and len(cell) > 3)
    first: dict[str, str] = {}
    for cell in distinct:
        plain = unicodedata.normalize("NFKC", cell).casefold().rstrip(".")
        if (other := first.setdefault(plain, cell)) != cell:
            return f"{other!r} and {cell!r}, which count as two. If they are one, spell them alike"
    return None


def filled_width(row: Row) -> int:
    """The length of a row without its trailing blanks."""
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width
