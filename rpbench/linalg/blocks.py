"""Norms of symmetric matrices that are only ever held a block at a time."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from rpbench.foundation.arrays import Array, norm
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import in_threads

T = TypeVar("T")

#: Gives the entries at (rows, columns) in a new array. Those with row > column are ignored.
Blocks = Callable[[Array, Array], Array]

_WORTH_THREADS = 2500  # rows


def over_upper_triangle(
    visit: Callable[[Array, Array], T], indices: Array, width: int = 64
) -> list[T]:
    """Call `visit(rows, columns)` on `width` columns at a time, with the rows up to their last."""
    starts = range(0, len(indices), width)
    # A block costs a solve, which is the same for each, and a pass over its rows.
    with progress("Visiting all pairs", sum(len(indices) + start for start in starts)) as advance:

        def part(start: int) -> T:
            result = visit(indices[: start + width], indices[start : start + width])
            advance(len(indices) + start)
            return result

        if len(indices) > _WORTH_THREADS:
            return in_threads(part, starts)
        return [part(start) for start in starts]


def above_diagonal(block: Array) -> Array:
    """Zero, in place, what a block of `over_upper_triangle` holds on and below the diagonal."""
    corner = block[-block.shape[1] :]
    corner[:] = np.triu(corner, 1)
    return block


def off_diagonal_norm(blocks: Blocks, indices: Array, p: float, width: int = 64) -> float:
    """The p-norm of the entries off the diagonal, among the given rows and columns."""

    def part(rows: Array, columns: Array) -> float:
        return norm(above_diagonal(blocks(rows, columns)), p)

    return 2 ** (1 / p) * norm(np.array(over_upper_triangle(part, indices, width)), p)
