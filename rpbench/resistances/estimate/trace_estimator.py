"""The Kirchhoff index with an error bar: the trace of the inverse, from random probes."""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.linalg.base import WIDTH
from rpbench.resistances.estimate.columns import checked_solve
from rpbench.resistances.estimate.intervals import (
    Estimate,
    exactly,
    margin,
    relative_width,
    sampled,
    solve_accuracy,
)
from rpbench.resistances.estimate.sampling import random_signs
from rpbench.resistances.exact.one_graph import total_resistance
from rpbench.resistances.network import Network

_BLOCK = 2 * WIDTH  # probes that are solved together
_MAX_SOLVES = 2048  # after which it stops, with a warning
_DEFLATE_BEYOND = 4 * _BLOCK  # probes that would be needed without


def estimate_total_resistance(network: Network, rtol: float, seed: int | None) -> Estimate:
    """zᵀ M z for random signs z averages to the trace (Hutchinson 1990).

    Where a few slow modes make that noisy, the trace is taken exactly on the span of the first
    solutions, as in Hutch++ (Meyer, Musco, Musco & Woodruff 2021).
    """
    network.require_connected()
    laplacian = network.laplacian
    n = laplacian.n
    require_memory(
        2000 * n + 30 * laplacian.adjacency.nnz,
        f"An estimate on {n:,} vertices",
        "Free some memory, or take a part of the graph.",
    )
    if network.small:
        return exactly(total_resistance(network))
    if network.solver(2 * _BLOCK).factorized:
        return exactly(total_resistance(network, 2 * _BLOCK))
    rng = np.random.default_rng(seed)
    accuracy = solve_accuracy(rtol)
    known = 0.0 if laplacian.connected else (len(laplacian.sizes) - 1) / laplacian.shift
    basis = np.empty((n, 0))
    traces = np.empty(0)
    with progress("Estimating the Kirchhoff index"):
        while True:
            signs = random_signs(n, _BLOCK, rng)
            signs -= basis @ (basis.T @ signs)
            images = checked_solve(network, signs, accuracy)
            traces = np.append(traces, np.einsum("ij,ij->j", signs, images))
            count = len(traces)
            half_width = margin(traces.std(ddof=1) / count**0.5, count - 1)
            work = count + 2 * basis.shape[1], network.solver_in_use
            result = sampled(known + traces.mean(), half_width, 1, rtol, *work, unit=2 * n)
            if result.converged or result.solves >= _MAX_SOLVES:
                return result
            if not basis.size and count * (relative_width(result) / rtol) ** 2 > _DEFLATE_BEYOND:
                basis = _orthonormal(images)
                known += float(np.vdot(basis, checked_solve(network, basis, accuracy)))
                traces = np.empty(0)


def _orthonormal(columns: Array) -> Array:
    values, vectors = np.linalg.eigh(columns.T @ columns)
    keep = values > 1e-10 * values[-1]
    return columns @ (vectors[:, keep] / np.sqrt(values[keep]))
