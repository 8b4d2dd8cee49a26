"""From the cells of a matrix to arcs."""

from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs, two_sides
from rpbench.io.tables import names
from rpbench.io.tables.grids import GridReading


def matrix_arcs(reading: GridReading) -> Arcs:
    """An arc for each cell that is not zero. Whatever stands on the diagonal is ignored."""
    grid = reading.grid
    for side in (reading.rows, reading.columns):
        _require_distinct(grid.table.name, side)
    if reading.layout == "two-mode":
        sides = (names.noun(grid.axes[0]) or "row", names.noun(grid.axes[1]) or "column")
        labels = two_sides(tuple(reading.rows), tuple(reading.columns), sides)
        of_column = len(reading.rows) + np.arange(len(reading.columns))
    else:
        labels = tuple(dict.fromkeys([*reading.rows, *reading.columns]))
        position = {label: i for i, label in enumerate(labels)}
        of_column = np.array([position[label] for label in reading.columns], dtype=int)
    off_diagonal = np.arange(grid.height)[:, None] != of_column
    values = grid.values
    grid.require_numbers(off_diagonal)
    present = off_diagonal & (values != 0)
    dropped = {}
    if absent := _absent_cells(values, off_diagonal):
        present &= ~np.isnan(values)
        dropped["cells that are NaN, taken as no edge"] = absent
    u, v = np.nonzero(present)
    arcs = Arcs(grid.table.name, labels, u, of_column[v], values[u, v], dropped=dropped)
    arcs.place = lambda i: grid.place(int(u[i]), int(v[i]))
    # A crosstab counts the rows of a list, and is read by the list's rule.
    arcs.directed = len(labels) == grid.height == len(grid.body) and not all(grid.axes)
    return arcs


def _require_distinct(name: str, labels: Sequence[Hashable]) -> None:
    if "" in labels:
        raise InputError(f"{name}: a row or a column of the matrix has no label.")
    for label, count in Counter(labels).most_common(1):
        if count > 1:
            raise InputError(f"{name} gives two vertices the same label, {label!r}.")


def _absent_cells(values: Array, off_diagonal: Array) -> int:
    """The number of NaN cells, if NaN is this table's way to write no edge. Else 0."""
    missing = np.isnan(values) & off_diagonal
    count = int(np.count_nonzero(missing))
    if not count:
        return 0
    # In a pivot table NaN stands where others have 0, the diagonal among those places.
    diagonal = values[~off_diagonal]
    in_place_of_zero = not (values == 0).any() and 2 * np.isnan(diagonal).sum() >= len(diagonal)
    above = np.triu(np.ones_like(missing), 1)
    one_triangle = count > 1 and any(np.array_equal(missing, half) for half in (above, above.T))
    return count if in_place_of_zero or one_triangle else 0
