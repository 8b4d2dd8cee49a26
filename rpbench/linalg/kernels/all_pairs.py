"""Resistances between all pairs, a block at a time, and the sums over their differences."""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.kernels import WIDTH
from rpbench.linalg.kernels.compiling import kernel, summing_kernel
from rpbench.linalg.kernels.lanes import like, load, store


@kernel
def resistances(
    starts: Array,
    rows: Array,
    values: Array,
    inverse_pivots: Array,
    diagonal: Array,
    sources: Array,
    targets: Array,
    x: Array,
    out: Array,
) -> None:
    """Put the resistances from each target to up to WIDTH sources into a row of `out`.

    The first five arguments are a factor and the diagonal of its inverse. The block x is
    overwritten. Only the sources' ancestors in the elimination tree take part in the forward sweep.
    """
    n = len(x)
    reached = np.zeros(n, np.bool_)
    own = np.zeros(WIDTH)
    for lane in range(len(sources)):
        own[lane] = diagonal[sources[lane]]
        j = sources[lane]
        while not reached[j]:
            reached[j] = True
            store(x, j, 0.0)
            if starts[j] < starts[j + 1]:
                j = rows[starts[j]]
        x[sources[lane], lane] = 1.0
    for i in range(n):
        if reached[i]:
            pushed = load(x, i)
            for k in range(starts[i], starts[i + 1]):
                store(x, rows[k], load(x, rows[k]) + values[k] * pushed)
    for i in range(n - 1, -1, -1):
        total = inverse_pivots[i] * load(x, i) if reached[i] else like(x, 0.0)
        for k in range(starts[i], starts[i + 1]):
            total += values[k] * load(x, rows[k])
        store(x, i, total)
    for i in range(len(targets)):
        store(out, i, load(own, 0) + diagonal[targets[i]] - 2.0 * load(x, targets[i]))


@summing_kernel
def difference_sums(first: Array, second: Array) -> tuple[float, float, float, float]:
    """Σ|δ| and Σδ² for δ = R₁ − R₂, then the same for δ = R₁/(1 + R₁) − R₂/(1 + R₂)."""
    absolute = 0.0
    square = 0.0
    renormalized_absolute = 0.0
    renormalized_square = 0.0
    for k in range(len(first)):
        difference = first[k] - second[k]
        absolute += abs(difference)
        square += difference * difference
        one = 1.0 + abs(first[k])
        two = 1.0 + abs(second[k])
        # If a resistance is infinite, only the other one's 1/(1 + R) is left of the difference.
        finite = one < np.inf and two < np.inf
        renormalized = (difference if finite else 1.0) / (one * two if finite else min(one, two))
        renormalized_absolute += abs(renormalized)
        renormalized_square += renormalized * renormalized
    return absolute, square, renormalized_absolute, renormalized_square
