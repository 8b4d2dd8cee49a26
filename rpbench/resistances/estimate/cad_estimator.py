"""CAD with an error bar, from a sample of the changed edges."""

import numpy as np

from rpbench.foundation.arrays import Array, reciprocal
from rpbench.foundation.progress import progress
from rpbench.linalg.base import batches
from rpbench.linalg.laplacian import incidence
from rpbench.resistances.change import Change
from rpbench.resistances.estimate.columns import checked_solve
from rpbench.resistances.estimate.intervals import Estimate, exactly, sampled, solver_names
from rpbench.resistances.estimate.probes import shorted_conductance
from rpbench.resistances.estimate.row_estimator import MAX_SOLVES
from rpbench.resistances.estimate.sampling import Draw, grow_until_narrow
from rpbench.resistances.exact.one_graph import some_resistances
from rpbench.resistances.network import Network

_EXPECTED_SOLVES = 256  # for which the solver is chosen
_ACCURACY = 1e-4  # of a solve; that of the sample is far lower
_EXACT_UP_TO = 128  # changed edges, which is also the size of the first sample


def estimate_cad(change: Change, rtol: float, seed: int | None, max_solves: int | None) -> Estimate:
    """Σ |ΔA| · |vol₁R₁ − vol₂R₂| over ordered pairs, for a change that is not empty."""
    budget = (MAX_SOLVES if max_solves is None else max_solves) // 2
    u, v, delta = change.edges
    sizes = 2 * np.abs(delta)
    networks = change.a, change.b
    if change.size <= min(_EXACT_UP_TO, budget):
        first, second = (_volume(each) * some_resistances(each, u, v) for each in networks)
        total = float(sizes @ np.abs(first - second))
        return exactly(total, 2 * change.size, solver_names(*networks))
    first, second = (_volume(each) * _guessed_resistances(each, u, v) for each in networks)
    guides = [sizes, sizes * (first + second), sizes * np.abs(first - second)]
    draw = Draw(guides, np.random.default_rng(seed))
    terms = np.empty(0)

    def measure(count: int) -> list[Estimate]:
        nonlocal terms
        at = draw.order[len(terms) : count]
        first, second = (_volume(each) * _resistances(each, u[at], v[at]) for each in networks)
        terms = np.append(terms, sizes[at] * np.abs(first - second))
        sample = draw.first(count)
        total = sample.weights @ terms
        solver = solver_names(*networks)
        half_width = sample.margin(terms, total)
        return [sampled(total, half_width, 1, rtol, 2 * count, solver, whole=sample.whole)]

    with progress("Sampling the changed edges"):
        return grow_until_narrow(measure, rtol, min(budget, len(draw)), _EXACT_UP_TO)[0]


def _volume(network: Network) -> float:
    laplacian = network.laplacian
    return float(laplacian.degrees.sum() + laplacian.shift * (laplacian.n - 1))


def _guessed_resistances(network: Network, u: Array, v: Array) -> Array:
    return reciprocal(shorted_conductance(network.laplacian, u, v, network.laplacian.shift))


def _resistances(network: Network, u: Array, v: Array) -> Array:
    """Rough potentials x give the resistance, as 2bᵀx − xᵀLx, to the square of their error."""
    if network.solver(_EXPECTED_SOLVES).factorized:
        return some_resistances(network, u, v, _EXPECTED_SOLVES)
    matrix = network.laplacian.matrix()
    values = network.apart(u, v)
    for at in batches(network.laplacian.n, len(u)):
        currents = incidence(network.laplacian.n, u[at], v[at]).toarray(order="C")
        x = checked_solve(network, currents, _ACCURACY)
        values[at] += np.einsum("ij,ij->j", x, 2 * currents - matrix @ x)
    return values
