"""Passes over a block: centring, triangular solves, and the multigrid cycle."""

from typing import Any

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.kernels import WIDTH
from rpbench.linalg.kernels.compiling import kernel
from rpbench.linalg.kernels.lanes import fetch_ahead, like, load, store


@kernel
def center(x: Array, component: Array, sizes: Array) -> None:
    """Subtract from each column its mean over each component."""
    sums = np.zeros((len(sizes), WIDTH))
    run = like(sums, 0.0)
    for i in range(len(x)):
        run += load(x, i)
        if i + 1 == len(x) or component[i + 1] != component[i]:
            store(sums, component[i], load(sums, component[i]) + run)
            run = like(sums, 0.0)
    for c in range(len(sizes)):
        store(sums, c, load(sums, c) * (1.0 / sizes[c]))
    for i in range(len(x)):
        store(x, i, load(x, i) - load(sums, component[i]))


@kernel
def substitute(
    starts: Array, rows: Array, values: Array, inverse_pivots: Array, x: Array, order: Any = None
) -> None:
    """Overwrite x with (I − F)⁻ᵀ D⁻¹ (I − F)⁻¹ x. Column j of F belongs to row order[j] of x."""
    n = len(x)
    for j in range(n):
        pushed = load(x, j) if order is None else load(x, order[j])
        for k in range(starts[j], starts[j + 1]):
            if order is not None:
                fetch_ahead(x, rows, k)
            store(x, rows[k], load(x, rows[k]) + values[k] * pushed)
    for j in range(n - 1, -1, -1):
        i = j if order is None else np.int64(order[j])
        total = inverse_pivots[j] * load(x, i)
        for k in range(starts[j], starts[j + 1]):
            if order is not None:
                fetch_ahead(x, rows, k, -32)
            total += values[k] * load(x, rows[k])
        store(x, i, total)


@kernel
def _row_product(matrix: tuple[Array, Array, Array], x: Array, i: int) -> Any:
    starts, columns, values = matrix
    total = like(x, 0.0)
    for k in range(starts[i], starts[i + 1]):
        total += values[k] * load(x, columns[k])
    return total


@kernel
def v_cycle(levels: Any, b: Array, x: Array) -> None:
    """One symmetric V-cycle with Gauss–Seidel smoothing. The rows of b and x span all levels."""
    bounds, matrix, transfer, inverse_pivots = levels
    starts, columns, values = transfer
    for i in range(len(x)):
        store(x, i, 0.0)
        if i >= bounds[1]:
            store(b, i, 0.0)
    for level in range(len(bounds) - 1):
        for i in range(bounds[level], bounds[level + 1]):
            store(x, i, inverse_pivots[i] * (load(b, i) - _row_product(matrix, x, i)))
        for i in range(bounds[level], bounds[level + 1]):
            residual = load(b, i) - _row_product(matrix, x, i)
            for k in range(starts[i], starts[i + 1]):
                store(b, columns[k], load(b, columns[k]) + values[k] * residual)
    for level in range(len(bounds) - 2, -1, -1):
        for i in range(bounds[level], bounds[level + 1]):
            store(x, i, load(x, i) + _row_product(transfer, x, i))
        for i in range(bounds[level + 1] - 1, bounds[level] - 1, -1):
            step = inverse_pivots[i] * (load(b, i) - _row_product(matrix, x, i))
            store(x, i, load(x, i) + step)


@kernel
def flow_energy(children: Array, parents: Array, conductances: Array, demands: Array) -> Array:
    """For each column, the energy of the flow in a forest that meets the demands.

    Every edge must be listed before those below it. The demands are overwritten.
    """
    energy = like(demands, 0.0)
    for k in range(len(children) - 1, -1, -1):
        flow = load(demands, children[k])
        store(demands, parents[k], load(demands, parents[k]) + flow)
        energy += (1.0 / conductances[k]) * flow * flow
    energies = np.empty(WIDTH)
    store(energies, 0, energy)
    return energies
