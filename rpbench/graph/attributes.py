"""What is known of a graph's vertices, beside their edges."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from rpbench.graph.labels import Labels, plain_label, same_labels

Columns = dict[Any, Sequence[Any]]  # by the attribute's name, a value or None for each vertex

#: How programs write a value that is not known. "Na" is sodium, and "none" may be a treatment.
MISSING = frozenset(["", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NAN", "NULL", "\\N"])
MISSING |= {"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"}  # spreadsheets
_MISSING_NUMBER = {word.lower() for word in MISSING} | {"-nan", "none", "n.a.", ".", "..", "?"}
_REGIONS = frozenset(["EU", "EMEA", "APAC"])
_MANY_CODES = 6
_NUMBER = re.compile(r"[+-]?((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.I)


class VertexAttributes:
    """Values by label. So a graph keeps them as they are when it is put on other vertices."""

    __slots__ = ("columns", "labels")

    def __init__(self, labels: Labels, columns: Columns) -> None:
        self.labels = labels
        self.columns = columns

    def values(self, name: Hashable, labels: Labels) -> Sequence[Any]:
        """One attribute of these vertices; None where one has none."""
        column = self.columns[name]
        column = column.tolist() if isinstance(column, np.ndarray) else column
        if same_labels(labels, self.labels):
            return column
        by_label = dict(zip(map(plain_label, self.labels), column, strict=True))
        by_label.update(zip(self.labels, column, strict=True))
        return [by_label.get(label, by_label.get(plain_label(label))) for label in labels]

    def frame(self, labels: Labels) -> Any:
        import pandas as pd

        index = pd.Index(labels, tupleize_cols=False, name="vertex")
        return pd.DataFrame({name: self.values(name, labels) for name in self.columns}, index)


def attributes_of(labels: Labels, columns: Columns) -> VertexAttributes | None:
    return VertexAttributes(labels, columns) if columns else None


def as_columns(records: Iterable[Mapping[Any, Any]]) -> Columns:
    """From a mapping for each vertex."""
    records = list(records)
    names = dict.fromkeys(name for record in records for name in record)
    return {n: [record.get(n) for record in records] for n in names}


def is_missing_number(cell: str) -> bool:
    """Whether a cell, in a column of numbers, says that its own is not known."""
    return cell.lower() in _MISSING_NUMBER


def missing_words(distinct: Collection[Any]) -> frozenset[str]:
    """The words for a missing value in this column. Among codes of places, NA is one of them."""
    if "NA" not in distinct:
        return MISSING
    codes = [each for each in distinct if isinstance(each, str) and re.fullmatch("[A-Z]{2}", each)]
    are_countries = len(codes) >= max(_MANY_CODES, len(distinct) / 2)
    return MISSING - {"NA"} if are_countries or _REGIONS.intersection(distinct) else MISSING


def typed_cells(cells: Sequence[Any]) -> list[Any]:
    """Text as numbers, if all of it is; and None for a missing value. Codes such as 007 are text.

    >>> typed_cells(["7", "", "2.5"]), typed_cells(["7", "5B", "NA"]), typed_cells(["1.1", "1.10"])
    ([7, None, 2.5], ['7', '5B', None], ['1.1', '1.10'])
    """
    words = {cell: cell.strip() for cell in cells if isinstance(cell, str)}
    known = {c: w for c, w in words.items() if not is_missing_number(w) and w != "-"}
    values: dict[str, Any]
    are_numbers = bool(known) and all(map(_NUMBER.fullmatch, known.values()))
    if are_numbers and not _are_codes(set(known.values()), len(cells)):
        values = {cell: _number(word) for cell, word in known.items()}
    else:
        missing = missing_words(set(words.values()))
        values = {c: unicodedata.normalize("NFC", c) for c, w in words.items() if w not in missing}
    return [values.get(cell) if isinstance(cell, str) else cell for cell in cells]


def _are_codes(words: set[str], count: int) -> bool:
    """Whether the digits after the point count on, as in the versions 1.1, 1.2 and 1.10."""
    padded = {word for word in words if re.fullmatch(r"\d+\.\d*[1-9]0+", word)}
    if any(word.rstrip("0") in words for word in padded):
        return True
    decimals = {len(word.partition(".")[2]) for word in words if "." in word}
    return bool(padded) and len(decimals) > 1 and 2 * len(words) <= count


def _number(word: str) -> float:
    return int(word) if word.lstrip("+-").isdecimal() else float(word)


def category(value: Any) -> Hashable:
    """One spelling for equal values, such as 6, 6.0 and "6"; and None for a missing one."""
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(map(category, value))
    if not isinstance(value, Hashable):
        return repr(value)
    return None if isinstance(value, float) and np.isnan(value) else plain_label(value)
