"""The totals that offices put around a matrix."""

from collections.abc import Hashable, Sequence

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.io.tables.cells import TOTALS, folded
from rpbench.io.tables.grid import Grid

_TOTALS = frozenset(map(folded, TOTALS))
_MOST_MARGINS = 4  # a total, and what is derived from it, such as a balance or a share
_FEWEST_SUMS = 3  # that must come out right, to show a total by its numbers alone
_RIGHT = 0.75  # the share that must; printed tables have slips
_ROUNDING = 0.01
_LONGEST = 5000  # rows; a longer table is a list


def drop_margins(grid: Grid) -> None:
    """Leave out a column and a row that sum the others, and any that follow them."""
    if grid.columns and (span := _inner_span(grid, grid.columns, axis=1)):
        grid.keep_columns(*span)
    if grid.rows and (span := _inner_span(grid, grid.rows, axis=0)):
        grid.keep_rows(*span)


def _inner_span(grid: Grid, labels: Sequence[Hashable], axis: int) -> tuple[int, int] | None:
    """Where the labels of vertices start and stop, if any total stands beside them."""
    count = len(labels)
    places = [0, *range(max(count - _MOST_MARGINS, 1), count)]
    named = [at for at in places if folded(labels[at]) in _TOTALS]
    if not named and (not (grid.rows and grid.columns) or grid.height > _LONGEST):
        return None
    lines = np.nan_to_num(np.moveaxis(grid.values, axis, 0), posinf=0, neginf=0)
    for at in places:
        start, stop = (0, at) if at else (1, count)
        is_total = _is_named_sum if at in named else _is_sum
        with np.errstate(all="ignore"):
            if stop > start and is_total(lines[at], lines[start:stop]):
                return start, stop
    return None


def _is_named_sum(total: Array, parts: Array) -> bool:
    """It may also count others that are not listed."""
    sums = parts.sum(axis=0)
    covers = len(parts) >= _FEWEST_SUMS and bool(np.all(total >= sums * (1 - _ROUNDING)))
    return covers or np.allclose(sums, total, rtol=_ROUNDING) or _is_sum(total, parts)


def _is_sum(total: Array, parts: Array) -> bool:
    """It may leave out the diagonal, as a sum of those who moved does."""
    telling = np.count_nonzero(parts, axis=0) > 1
    if len(parts) < _FEWEST_SUMS or np.count_nonzero(telling) < _FEWEST_SUMS:
        return False
    sums = parts.sum(axis=0)
    moved = sums.copy()
    moved[: len(np.diagonal(parts))] -= np.diagonal(parts)
    shares = (np.mean(np.isclose(each, total, rtol=_ROUNDING)[telling]) for each in (sums, moved))
    return any(share >= _RIGHT and share * telling.sum() >= _FEWEST_SUMS for share in shares)
