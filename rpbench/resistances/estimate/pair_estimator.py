"""The resistances of very many pairs, each within a relative tolerance.

Random currents on the edges give potentials whose squared differences average to the resistances
(Spielman & Srivastava 2011). With D the degrees and S = D⁻¹A,

    L⁺ = D⁻¹ + D⁻¹ A D⁻¹ + S L⁺ Sᵀ

between any two vertices of a component. Only the last term is sampled, and it is mostly small.
"""

from functools import partial

import numpy as np
from scipy.special import chdtri

from rpbench.foundation.arrays import Array, reciprocal, row_dots
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import in_threads, require_memory
from rpbench.graph import edges
from rpbench.linalg import Laplacian, costs
from rpbench.linalg.base import WIDTH
from rpbench.linalg.laplacian import incidence
from rpbench.resistances.estimate.columns import checked_solve
from rpbench.resistances.estimate.intervals import solve_accuracy
from rpbench.resistances.estimate.probes import shorted_conductance, times_signs
from rpbench.resistances.estimate.small_components import SmallComponents
from rpbench.resistances.exact.light_cuts import light_cut
from rpbench.resistances.exact.one_graph import some_resistances
from rpbench.resistances.network import Network

_RISK = 0.05  # that any one of the pairs misses the tolerance
_CUT_SHARE = 0.01  # of the tolerance, which splitting the graph at a light cut may take
_BLOCK = 2 * WIDTH  # probes that are solved together
_CHUNK = 4096  # pairs at a time, which stay in the cache
_SMALL_ENTRIES = 2e6  # in all the exact inverses of small components
_INVERSE_UP_TO = 20_000  # vertices; beyond, even predicting the whole inverse's cost takes long


def estimate_resistances(
    network: Network, u: Array, v: Array, rtol: float, seed: int | None
) -> Array:
    """The finite resistance of each pair u < v. It is exact wherever that is cheaper."""
    laplacian = network.laplacian
    usual = int(4 / rtol**2)  # probes, on a typical graph
    if network.small or _inverse_is_cheaper(laplacian, min(usual, len(u))):
        return some_resistances(network, u, v)
    if len(u) <= usual:
        return some_resistances(network, u, v, len(u))
    if cut := light_cut(network, _CUT_SHARE * rtol):
        rest = (1 - 2 * _CUT_SHARE) * rtol
        return cut.resistances(partial(estimate_resistances, rtol=rest, seed=seed), u, v)
    require_memory(
        1500 * laplacian.n + 40 * laplacian.adjacency.nnz + 120 * len(u),
        f"Estimating {len(u):,} resistances",
        "Give fewer pairs.",
    )
    if network.solver(usual).factorized and laplacian.adjacency[u, v].all():
        return some_resistances(network, u, v, usual)
    sketch = _Sketch(network, u, v, rtol, np.random.default_rng(seed))
    open_pairs = np.arange(len(u))
    with progress("Estimating the resistances", usual) as advance:
        # The last few pairs would take more probes than it takes to solve for them.
        while len(open_pairs) > sketch.probes / 2:
            for _ in range(1 + sketch.probes // (8 * _BLOCK)):
                sketch.add(open_pairs)
                advance(_BLOCK)
            open_pairs = sketch.settle(open_pairs)
    if len(open_pairs):
        sketch.values[open_pairs] = some_resistances(network, u[open_pairs], v[open_pairs], usual)
    return sketch.values


def _inverse_is_cheaper(laplacian: Laplacian, probes: int) -> bool:
    if len(laplacian.active) > _INVERSE_UP_TO:
        return False
    iterative = costs.iterative_costs(laplacian, probes)
    return costs.whole_inverse_cost(laplacian) < 2 * min(iterative.jacobi, iterative.approx_chol)


class _Sketch:
    """Sums of squared potential differences, and the `values` that they have settled."""

    def __init__(
        self, network: Network, u: Array, v: Array, rtol: float, rng: np.random.Generator
    ) -> None:
        laplacian = network.laplacian
        self._network = network
        self._ends = u, v
        self._rtol = rtol
        self._rng = rng
        self.probes = 0
        self.values = np.empty(len(u))
        self._squares = np.zeros(len(u))
        self._inverse_degrees = inverse = reciprocal(laplacian.degrees + laplacian.shift)
        direct = laplacian.adjacency[u, v]
        self._known = inverse[u] + inverse[v] - 2 * direct * inverse[u] * inverse[v]
        self._least, self._most = _bounds(laplacian, u, v, direct)
        first, second, weights = edges(laplacian.adjacency)
        self._currents = incidence(laplacian.n, first, second, np.sqrt(weights))

    def add(self, pairs: Array) -> None:
        """Draw a block of probes for these pairs."""
        laplacian = self._network.laplacian
        (sources,) = times_signs([self._currents], _BLOCK, self._rng)
        if laplacian.shift:
            sources += self._rng.choice([-1.0, 1.0], sources.shape) * laplacian.shift**0.5
        x = checked_solve(self._network, sources, solve_accuracy(self._rtol))
        if laplacian.shift:
            x += laplacian.average(sources) / laplacian.shift
        sources *= self._inverse_degrees[:, None]
        x -= sources  # which is S x

        def accumulate(start: int) -> None:
            at = pairs[start : start + _CHUNK]
            drops = x.take(self._ends[0][at], axis=0)
            drops -= x.take(self._ends[1][at], axis=0)
            self._squares[at] += row_dots(drops, drops)

        in_threads(accumulate, range(0, len(pairs), _CHUNK))
        self.probes += _BLOCK

    def settle(self, pairs: Array) -> Array:
        """Record these pairs' values, and return those that are not yet sure enough."""
        risk = _RISK / 2 / len(self.values)
        # The sum of squares over the true value has no longer tails than χ².
        divisors = self.probes, chdtri(self.probes, risk), chdtri(self.probes, 1 - risk)
        known, squares, least, most = (
            each[pairs] for each in (self._known, self._squares, self._least, self._most)
        )
        value, low, high = (np.clip(known + squares / each, least, most) for each in divisors)
        self.values[pairs] = value
        return pairs[(value > (1 + self._rtol) * low) | (value < (1 - self._rtol) * high)]


def _bounds(laplacian: Laplacian, u: Array, v: Array, direct: Array) -> tuple[Array, Array]:
    """Shorting all other vertices lowers a resistance, and cutting all other edges raises it.

    In a small component both bounds are the resistance itself.
    """
    most = np.divide(1.0, direct, out=np.full(len(u), np.inf), where=direct > 0)
    least = np.minimum(reciprocal(shorted_conductance(laplacian, u, v, laplacian.shift)), most)
    small = SmallComponents(laplacian, _SMALL_ENTRIES)
    within = small.holds[u] & (laplacian.component[u] == laplacian.component[v])
    i, j = u[within], v[within]
    exact = small.entries(i, i) + small.entries(j, j) - 2 * small.entries(i, j)
    least[within] = most[within] = np.clip(exact, least[within], most[within])
    return least, most
