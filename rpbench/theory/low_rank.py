"""Bounds on the single-edge theorem from the lowest eigenpairs of the Laplacian."""

from dataclasses import dataclass

import numpy as np

from rpbench.foundation.arrays import Array, row_dots
from rpbench.theory.closed_forms import rp1_single_edge


def squared_distances(points: Array, u: Array, v: Array) -> Array:
    """‖points[u] − points[v]‖²: pair by pair, or for all pairs if u is a column."""
    if u.ndim == 1:
        difference = points[u] - points[v]
        return row_dots(difference, difference)
    first = points[u[:, 0]]
    second = points if len(v) == len(points) else points[v]
    result = (-2 * first) @ second.T
    result += row_dots(first, first)[:, None]
    result += row_dots(second, second)
    return result


@dataclass(frozen=True)
class PartialSpectrum:
    """The eigenvalues λ₂ ≤ … ≤ λ_p, their vectors, and the largest eigenvalue λₙ."""

    values: Array
    vectors: Array
    largest: float

    def sums(self, u: Array, v: Array, power: int) -> tuple[Array, Array]:
        """Lower and upper bounds on Σₖ (φₖ(u) − φₖ(v))² / λₖ^power.

        The squares add up to 2 over all k, so the unknown eigenvalues, which lie between λ_p and
        λₙ, share what the known ones leave.
        """

        def with_bulk_at(bulk: float) -> Array:
            excess = np.sqrt(np.maximum(self.values**-power - bulk**-power, 0.0))
            return 2 * bulk**-power + squared_distances(self.vectors * excess, u, v)

        return with_bulk_at(self.largest), with_bulk_at(self.values[-1])

    def rp1(self, u: Array, v: Array, delta: float, bound: str) -> Array:
        """The "lower" or "upper" bound on RP-1 for one changed edge, or the "average" estimate."""
        n = len(self.vectors)
        resistance = self.sums(u, v, 1)
        spread = self.sums(u, v, 2)
        if bound == "average":
            return rp1_single_edge(n, delta, np.add(*resistance) / 2, np.add(*spread) / 2)
        upper = bound == "upper"
        # More resistance damps an added weight, and amplifies a removed one.
        worst = resistance[upper == (delta < 0)]
        with np.errstate(divide="ignore"):
            value = rp1_single_edge(n, delta, worst, spread[upper])
        return np.where(1 + delta * worst > 0, value, np.inf)
