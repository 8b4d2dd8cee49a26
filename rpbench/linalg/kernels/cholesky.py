"""Sparse Cholesky of a Laplacian in a given order, and the diagonal of its inverse.

The factorization is (I − F) D (I − F)ᵀ. F is stored by columns, as `columns` (their starts), `rows`
and `values`. All indices are positions in the elimination order.

Both computations take a *panel* of WIDTH consecutive columns at a time, one in each lane of a
block. Consecutive columns of a separator have the same rows, so one pass over another column
serves all of them, as in a supernodal method. `slot` maps a row of F to a row of that block, and
slot 0 stands for every row that the panel lacks.
"""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.kernels import WIDTH
from rpbench.linalg.kernels.compiling import kernel, step
from rpbench.linalg.kernels.lanes import like, load, store


@step
def _open_panel(
    columns: Array, rows: Array, first: int, end: int, slot: Array, members: Array
) -> int:
    """Give slots to the panel's own rows, then to those below it. Return the first unused slot."""
    count = 1
    for j in range(first, end):
        slot[j] = count
        members[count] = j
        count += 1
    for k in range(columns[first], columns[end]):
        if slot[rows[k]] == 0:
            slot[rows[k]] = count
            members[count] = rows[k]
            count += 1
    return count


@kernel
def factorize(
    starts: Array,
    neighbours: Array,
    order: Array,
    place: Array,
    weights: Array,
    shift: float,
    columns: Array,
    rows: Array,
    panel: Array,
) -> tuple[Array, Array]:
    """The values of F and the pivots. `panel` is a block of zeros to work in.

    A pivot is the sum of the conductances that remain at its vertex, rather than a degree less
    its updates (the trick of Grassmann, Taksar and Heyman). So every operation adds positive
    numbers, and every entry is accurate however far the weights are apart.
    """
    n = len(order)
    values = np.empty(len(rows))
    pivots = np.empty(n)
    leak = np.full(n, shift)  # the conductance to the ground
    slot = np.zeros(n, np.uint32)
    members = np.empty(n + 1, np.uint32)
    conductances = np.zeros(WIDTH)
    # Each finished column waits in the list of the panel that holds its next row, at `cursor`.
    waiting = np.full(n // WIDTH + 1, -1, np.int32)
    following = np.empty(n, np.int32)
    cursor = np.empty(n, np.uint64)

    for first in range(0, n, WIDTH):
        end = min(first + WIDTH, n)
        count = _open_panel(columns, rows, first, end, slot, members)
        for j in range(first, end):
            for k in range(starts[order[j]], starts[order[j] + 1]):
                panel[slot[place[neighbours[k]]], j - first] = weights[k]

        unfinished = first
        while waiting[first // WIDTH] >= 0 or unfinished < end:
            # Take a column of an earlier panel. Once none is left, finish one of this panel.
            j = waiting[first // WIDTH]
            if j >= 0:
                waiting[first // WIDTH] = following[j]
            else:
                j = unfinished
                unfinished += 1
                pivots[j] = leak[j]
                for k in range(columns[j], columns[j + 1]):
                    pivots[j] += panel[slot[rows[k]], j - first]
                for k in range(columns[j], columns[j + 1]):
                    values[k] = panel[slot[rows[k]], j - first] / pivots[j]
                cursor[j] = columns[j]

            # Eliminating j joins its neighbours in the panel to all its later neighbours.
            begin = cursor[j]
            store(conductances, 0, 0.0)
            while cursor[j] < columns[j + 1] and rows[cursor[j]] < end:
                row = rows[cursor[j]]
                conductances[row - first] = values[cursor[j]] * pivots[j]
                leak[row] += values[cursor[j]] * leak[j]
                cursor[j] += np.uint64(1)
            if cursor[j] > begin:
                lanes = load(conductances, 0)
                for k in range(begin, columns[j + 1]):
                    target = slot[rows[k]]
                    store(panel, target, load(panel, target) + values[k] * lanes)
            if cursor[j] < columns[j + 1]:
                later = rows[cursor[j]] // WIDTH
                following[j] = waiting[later]
                waiting[later] = j

        for used in range(1, count):
            slot[members[used]] = 0
            store(panel, used, 0.0)
    return values, pivots


@kernel
def diagonal_bound(columns: Array, rows: Array, values: Array, inverse_pivots: Array) -> float:
    """An upper bound on the largest entry of the inverse, in one pass."""
    bound = np.empty(len(inverse_pivots))
    largest = 0.0
    for j in range(len(bound) - 1, -1, -1):
        total = inverse_pivots[j]
        for k in range(columns[j], columns[j + 1]):
            total += values[k] * bound[rows[k]]
        bound[j] = total
        largest = max(largest, total)
    return largest


@kernel
def selected_inverse(
    columns: Array, rows: Array, values: Array, inverse_pivots: Array, shares: Array, sums: Array
) -> tuple[Array, Array]:
    """The diagonal of the inverse Z, and its entries on the pattern of F (Takahashi).

    Below the diagonal, a column of Z is Z times that column of F. `shares` and `sums` are blocks of
    zeros, in which the panel's columns of F and of Z are held.
    """
    n = len(inverse_pivots)
    inverse = np.empty(len(rows))
    diagonal = np.empty(n)
    slot = np.zeros(n, np.uint32)
    members = np.empty(n + 1, np.uint32)

    for first in range((n - 1) // WIDTH * WIDTH, -1, -WIDTH):
        end = min(first + WIDTH, n)
        count = _open_panel(columns, rows, first, end, slot, members)
        last_row = np.uint32(0)
        for j in range(first, end):
            for k in range(columns[j], columns[j + 1]):
                shares[slot[rows[k]], j - first] = values[k]
                last_row = max(last_row, rows[k])

        # The rows below the panel come first, then its own from the last to the first.
        for used in range(count - 1, 0, -1):
            i = np.int64(members[used])
            if i < end:
                diagonal[i] = inverse_pivots[i]
                for k in range(columns[i], columns[i + 1]):
                    inverse[k] = sums[slot[rows[k]], i - first]
                    diagonal[i] += values[k] * inverse[k]
            share = load(shares, used)
            total = like(sums, diagonal[i]) * share
            for k in range(columns[i], columns[i + 1]):
                if rows[k] > last_row:
                    break
                target = slot[rows[k]]
                if target:
                    store(sums, target, load(sums, target) + inverse[k] * share)
                    total += inverse[k] * load(shares, target)
            store(sums, used, load(sums, used) + total)

        for used in range(1, count):
            slot[members[used]] = 0
            store(shares, used, 0.0)
            store(sums, used, 0.0)
    return diagonal, inverse


@kernel
def find_entries(columns: Array, rows: Array, first: Array, second: Array) -> Array:
    """Where F stores the entry of each pair of positions, or −1 if it has none."""
    found = np.full(len(first), -1, np.int64)
    for pair in range(len(first)):
        column = min(first[pair], second[pair])
        row = max(first[pair], second[pair])
        low = np.int64(columns[column])
        high = np.int64(columns[column + 1])
        while low < high:
            middle = (low + high) // 2
            if rows[middle] == row:
                found[pair] = middle
            if rows[middle] < row:
                low = middle + 1
            else:
                high = middle
    return found
