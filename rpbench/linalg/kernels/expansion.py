"""A quick look at whether a graph is an expander, which no order can factorize sparsely."""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.kernels.compiling import kernel

_FREE = 0  # marks a vertex that is in no region yet
_CLOSED = -1  # marks one that no region may take


@kernel
def border_size(starts: Array, neighbours: Array, seeds: Array, left_out: Array) -> int:
    """Grow a region around each seed, and count disjoint edges that join different regions.

    A mesh or a tree has few such edges. In an expander they touch a large share of the vertices.
    """
    region = np.zeros(len(starts) - 1, np.int8)
    queue = np.empty(len(region), np.uint32)
    for v in left_out:
        region[v] = _CLOSED
    for k in range(len(seeds)):
        region[seeds[k]] = k + 1
        queue[k] = seeds[k]
    queued = len(seeds)
    turn = 0
    while turn < queued:
        v = queue[turn]
        turn += 1
        for k in range(starts[v], starts[v + 1]):
            if region[neighbours[k]] == _FREE:
                region[neighbours[k]] = region[v]
                queue[queued] = neighbours[k]
                queued += 1
    count = 0
    for u in range(len(region)):
        for k in range(starts[u], starts[u + 1]):
            other = region[neighbours[k]]
            if region[u] > 0 and other > 0 and other != region[u]:
                region[u] = _CLOSED
                region[neighbours[k]] = _CLOSED
                count += 1
    return count
