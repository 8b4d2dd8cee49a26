"""Where the entries of a sparse Cholesky factor lie.

In the elimination tree, the parent of a column is the first row in which it has an entry. Row i of
the factor has entries in the columns on the paths from i's earlier neighbours up to i.
`order` lists the vertices as they are eliminated, and `place` is its inverse.
"""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.kernels.compiling import kernel


@kernel
def parents(starts: Array, neighbours: Array, order: Array, place: Array) -> Array:
    """The parent of each position in the order, or −1 for a root."""
    n = len(order)
    parent = np.full(n, -1, np.int32)
    ancestor = np.full(n, -1, np.int32)  # a short cut towards the root
    for i in range(n):
        for k in range(starts[order[i]], starts[order[i] + 1]):
            j = np.int64(place[neighbours[k]])
            while 0 <= j < i:
                above = np.int64(ancestor[j])
                ancestor[j] = i
                if above < 0:
                    parent[j] = i
                j = above
    return parent


@kernel
def postorder(parent: Array) -> Array:
    """New positions that make each subtree contiguous. The fill stays the same."""
    n = len(parent)
    size = np.full(n, 1, np.int32)
    for j in range(n):
        if parent[j] >= 0:
            size[parent[j]] += size[j]
    position = np.empty(n, np.int32)
    last_free = np.empty(n + 1, np.int32)  # below each vertex; entry n serves the roots
    last_free[n] = n - 1
    for j in range(n - 1, -1, -1):
        above = parent[j] if parent[j] >= 0 else n
        position[j] = last_free[above]
        last_free[above] -= size[j]
        last_free[j] = position[j] - 1
    return position


@kernel
def walk_rows(
    starts: Array,
    neighbours: Array,
    order: Array,
    place: Array,
    parent: Array,
    ends: Array,
    rows: Array,
) -> None:
    """Advance each column's end by one for each of its entries. Fill `rows`, unless it is empty."""
    seen = np.full(len(order), -1, np.int32)
    for i in range(len(order)):
        for k in range(starts[order[i]], starts[order[i] + 1]):
            j = np.int64(place[neighbours[k]])
            while j < i and seen[j] != i:
                seen[j] = i
                if len(rows):
                    rows[ends[j]] = i
                ends[j] += 1
                j = np.int64(parent[j])
