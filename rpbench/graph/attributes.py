"""What is known of a graph's vertices, beside their edges."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from rpbench.graph.labels import Labels, plain_label, same_labels

Columns = dict[Any, Sequence[Any]]  # by the attribute's name, a value or None for each vertex

_MISSING = ("", "nan", "n/a", "#n/a")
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


def typed_cells(cells: Sequence[Any], decimal: str | None = None) -> list[Any]:
    """Text as numbers, if all of it is; and None for a blank. 007 is text.

    >>> typed_cells(["7", "", "2.5"]), typed_cells(["7", "5B"])
    ([7, None, 2.5], ['7', '5B'])
    """
    cells = [None if isinstance(c, str) and c.strip().lower() in _MISSING else c for c in cells]
    words = {c: c.strip().replace(decimal or ".", ".") for c in cells if isinstance(c, str)}
    if not all(_NUMBER.fullmatch(word) or word == "NA" for word in words.values()):
        return list(cells)
    numbers = {cell: _number(word) for cell, word in words.items() if word != "NA"}
    return [numbers.get(c) if isinstance(c, str) else c for c in cells] if numbers else list(cells)


def _number(word: str) -> float:
    return int(word) if word.lstrip("+-").isdecimal() else float(word)


def category(value: Any) -> Hashable:
    """One spelling for equal values, such as 6, 6.0 and "6"; and None for a missing one."""
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(map(category, value))
    if not isinstance(value, Hashable):
        return repr(value)
    return None if isinstance(value, float) and np.isnan(value) else plain_label(value)
