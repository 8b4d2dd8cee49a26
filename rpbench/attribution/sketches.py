"""Random probes for the diagonal of a product of operators that only solves can apply."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse, reciprocal, row_dots
from rpbench.graph import edges
from rpbench.linalg.base import WIDTH
from rpbench.linalg.laplacian import incidence
from rpbench.resistances.estimate.sampling import random_signs
from rpbench.resistances.network import Network

#: The relative error of a solve. That of the sampling is far larger.
ACCURACY = 1e-3


@dataclass(frozen=True)
class Operator:
    """A symmetric matrix, and a diagonal that resembles it in a well-connected graph."""

    apply: Callable[[Array], Array]
    local: Array


def inverse(network: Network, count: int) -> Operator:
    """L⁺, to be applied to about `count` columns."""
    solver = network.solver(count)
    return Operator(
        lambda block: solver.solve_within(block, ACCURACY)[0],
        reciprocal(network.laplacian.degrees + network.laplacian.shift),
    )


def averaging(network: Network) -> Operator:
    """The mean over each component."""
    return Operator(network.laplacian.average, np.zeros(network.laplacian.n))


def product_diagonal(
    operators: tuple[Operator, Operator],
    sources: Sparse,
    weights: Array,
    observers: Sparse,
    probes: int,
    rng: np.random.Generator,
) -> Array:
    """Estimate the diagonal of Oᵀ A S diag(weights) Sᵀ B O, for the operators A and B.

    The same product of the local diagonals is known exactly, and serves as a control variate.
    """
    left, right = operators
    near_left = observers.T @ sp.diags_array(left.local) @ sources
    near_right = observers.T @ sp.diags_array(right.local) @ sources
    roots = np.sqrt(np.abs(weights))[:, None]
    total = np.zeros(observers.shape[1])
    for _ in range(probes // WIDTH):
        probe = roots * random_signs(len(weights), WIDTH, rng)
        signed = np.sign(weights)[:, None] * probe
        x = observers.T @ left.apply(sources @ probe)
        y = observers.T @ right.apply(sources @ signed)
        total += row_dots(x, y)
        total -= row_dots(near_left @ probe, near_right @ signed)
    return total / probes + near_left.multiply(near_right) @ weights


def inverse_diagonal(
    network: Network, operator: Operator, probes: int, rng: np.random.Generator
) -> Array:
    """Estimate the diagonal of L⁺.

    Currents with covariance L give potentials with covariance L⁺. A vertex's own current adds a
    known variance, so only the mean potential of its neighbours is sampled.
    """
    laplacian = network.laplacian
    u, v, weights = edges(laplacian.adjacency)
    currents = incidence(laplacian.n, u, v, np.sqrt(weights))
    total = np.zeros(laplacian.n)
    for _ in range(probes // WIDTH):
        block = np.column_stack(
            [currents @ signs for signs in random_signs(len(u), WIDTH, rng, np.int8).T]
        )
        around = laplacian.adjacency @ operator.apply(block)
        total += row_dots(around, around)
    own = 1 - 2 / laplacian.sizes[laplacian.component]
    return operator.local**2 * total / probes + operator.local * own
