"""Resistances within one graph, each checked against its estimated error."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import PrecisionError, TooLargeError
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.resistances.exact import decimal_arithmetic
from rpbench.resistances.exact.distance import unresolved
from rpbench.resistances.exact.light_cuts import light_cut
from rpbench.resistances.network import TOLERANCE, Network

_MOST_ITERATED = 10_000  # pairs, where a factorization was not accurate enough


def all_resistances(network: Network) -> Array:
    """The matrix of all resistances."""
    n = network.laplacian.n
    require_memory(
        (17 if network.small else 9) * n**2,
        f"The resistance matrix of {n:,} vertices",
        "rp.resistance gives chosen pairs, and rp.distance and rp.estimate do without it.",
    )
    network.require_connected()
    return _checked(network, _whole_matrix, lambda matrix: matrix)


def _whole_matrix(network: Network) -> tuple[Array, bool]:
    n = network.laplacian.n
    solver = network.solver()
    vertices = np.arange(n)
    matrix = np.zeros((n, n))
    smallest = np.inf
    with progress("Computing all resistances", n) as advance:
        for start in range(0, n, solver.block_width):
            stop = start + solver.block_width
            rows = vertices[:stop]
            columns = vertices[start:stop]
            block = solver.resistances(rows, columns)
            if not network.laplacian.connected:
                block += network.apart(rows[:, None], columns)
            smallest = np.min(block, where=rows[:, None] < columns, initial=smallest)
            corner = np.triu(block[start:], 1)
            block[start:] = corner + corner.T
            matrix[:stop, start:stop] = block
            matrix[start:stop, :stop] = block.T
            advance(len(columns))
    return matrix, bool(4 * solver.entry_error <= TOLERANCE * smallest)


def some_resistances(network: Network, u: Array, v: Array, solves: int | None = None) -> Array:
    """The finite resistance of each pair u < v.

    The solver is chosen for so many `solves`: by default one per pair, or the whole inverse.
    """
    is_large = network.laplacian.n > decimal_arithmetic.MAX_VERTICES
    if is_large and (cut := light_cut(network, TOLERANCE / 10)):
        return cut.resistances(partial(some_resistances, solves=solves), u, v)
    if solves is None and not network.small and len(u) <= network.laplacian.n / 2:
        solves = len(u)

    def compute(network: Network) -> tuple[Array, bool]:
        values, errors = network.solver(solves, for_pairs=True).between(u, v)
        values += network.apart(u, v)
        return values, bool((errors <= TOLERANCE * values).all())

    # A factorization bounds all its errors by the largest entry of the inverse, which a light
    # bridge makes huge. An iteration bounds that of each pair by itself.
    last = [] if len(u) > _MOST_ITERATED else ["cg_approx_chol"]
    return _checked(network, compute, lambda matrix: matrix[u, v], last)


def total_resistance(network: Network, solves: int | None = None) -> float:
    """The Kirchhoff index, 2n times the trace of the inverse.

    `solves` keeps a factorization that was chosen for so many.
    """
    network.require_connected()
    laplacian = network.laplacian
    n = laplacian.n
    if n < 2:
        return 0.0

    def compute(network: Network) -> tuple[Array, bool]:
        solver = network.solver(solves)
        trace = solver.diagonal.sum()
        if not laplacian.connected:
            trace += (len(laplacian.sizes) - 1) / laplacian.shift
        return 2 * n * trace, bool(n * solver.entry_error <= TOLERANCE * trace)

    return float(_checked(network, compute, np.sum))


def _checked(
    network: Network,
    compute: Callable[[Network], tuple[Array, bool]],
    from_matrix: Callable[[Array], Any],
    last_solvers: Sequence[str] = (),
) -> Array:
    """The first result that `compute` calls accurate, in ever more careful arithmetic."""
    for attempt in network.attempts(last_solvers):
        if attempt is not network and network.laplacian.n <= decimal_arithmetic.MAX_VERTICES:
            result = from_matrix(decimal_arithmetic.resistances(network))
            if np.isfinite(np.sum(result)):
                return result
            break
        with suppress(*_excused(network, attempt)), np.errstate(all="ignore"):
            result, accurate = compute(attempt)
            if accurate and np.isfinite(np.sum(result)):
                return result
    raise unresolved(network)


def _excused(network: Network, attempt: Network) -> list[type[Exception]]:
    """The failures after which the search goes on. A solver that the user chose has no excuse."""
    if network.solver_name != "auto":
        return []
    return [PrecisionError] if attempt is network else [PrecisionError, TooLargeError]
