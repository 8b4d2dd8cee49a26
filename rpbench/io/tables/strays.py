"""Rows of a list that are no edges: totals, the header where it stands again, and NA as an end."""

from collections.abc import Iterator

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.graph import Labels
from rpbench.graph.attributes import MISSING, missing_words
from rpbench.io.tables.cells import TOTALS, mostly
from rpbench.io.tables.ends import Vertices
from rpbench.io.tables.numeric import numbers
from rpbench.io.tables.reading import Reading
from rpbench.io.tables.table import Table

_TOTAL_NAMES = {spell(name) for name in (*TOTALS, "world") for spell in (str, str.title, str.upper)}
_NOBODY = MISSING | {"null", "None"}


def word_for_nobody(table: Table, reading: Reading, found: Vertices, told: bool) -> str | None:
    """The vertex, such as R's NA, that the rest of a text shows to be a missing value.

    A program has one such word, so several are names. A frame tells missing values from text.
    """
    words = _NOBODY.intersection(found.labels)
    if len(words) != 1 or table.column_labels is not None:
        return None
    (word,) = words
    if word == "NA" and word not in missing_words(set(found.labels)):
        return None
    ends = [*reading.roles["source"], *reading.roles["target"]]
    counts = sorted(np.count_nonzero(_rows_with(table, end, {word})) for end in ends)
    is_at_one_end = counts[0] == 0 and counts[-1] > 1  # and not just once
    others = [table.sample(column) for column in range(table.width) if column not in ends]
    signs = (
        told or word[0] in "#<\\",
        table.quotes_text and word == "NA",
        is_at_one_end and not all(len(str(label)) == 2 for label in found.labels),
        all(isinstance(label, int) or label == word for label in found.labels),
        any(word in cells and mostly(cells) for cells in others),
    )
    return word if any(signs) else None


def stray_rows(table: Table, reading: Reading, labels: Labels) -> Iterator[tuple[str, Array]]:
    """Each kind that the table has, with its rows. Only the vertices that they made betray them."""
    ends = [reading.roles[end][0] for end in ("source", "target")]
    titles = [table.header[end] for end in ends] if table.header and table.from_file else []
    suspects = {*_TOTAL_NAMES, *titles}.intersection(labels)
    if titles and suspects.issuperset(titles):
        again = _rows_with(table, ends[0], {titles[0]}) & _rows_with(table, ends[1], {titles[1]})
        if again.any():
            yield "rows that repeat the header", np.flatnonzero(again)
    if _ends_with_totals(table):
        yield "rows of totals", np.array([len(table) - 1])
    if suspects & _TOTAL_NAMES and "weight" in reading.roles:
        first, second = (_rows_with(table, end, _TOTAL_NAMES) for end in ends)
        if _are_sums(table, reading.roles["weight"][0], first, second):
            yield "rows of totals", np.flatnonzero(first | second)


def _rows_with(table: Table, column: int, cells: set[str]) -> Array:
    return table.columns[column].astype(object).isin(cells).to_numpy()


def _are_sums(table: Table, column: int, first: Array, second: Array) -> bool:
    """Whether the rows from a total, and those to one, each weigh as much as the plain rows."""
    try:
        weights = numbers(table, column, "total")
    except InputError:
        return False
    plain = ~first & ~second
    sides = [side for side in (first & ~second, second & ~first) if side.any()]
    if not sides or min(map(np.count_nonzero, sides)) < 2 or np.count_nonzero(plain) < 4:
        return False
    with np.errstate(all="ignore"):
        return all(
            np.isclose(weights[side].sum(), weights[plain].sum(), rtol=0.01) for side in sides
        )


def _ends_with_totals(table: Table) -> bool:
    """Whether the last row is called a total, and holds nothing but sums of the others."""
    if len(table) < 3:
        return False
    title, *rest = table.row(len(table) - 1)
    filled = [column for column, cell in enumerate(rest, 1) if cell]
    if title.lower() not in TOTALS or not filled:
        return False
    try:
        columns = [numbers(table, column, "total", may_be_missing=True) for column in filled]
    except InputError:
        return False
    with np.errstate(all="ignore"):
        return all(np.isclose(np.nansum(each[:-1]), each[-1], rtol=0.01) for each in columns)
