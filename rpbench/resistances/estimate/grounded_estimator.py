"""The forest and Green distances with an error bar.

Random probes give the norm at once if the change is spread out. If it is not, they show which
columns hold it, and a sample of those columns gives the norm.
"""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress
from rpbench.linalg.base import WIDTH
from rpbench.resistances.estimate.grounded import GroundedInverse, without_diagonal
from rpbench.resistances.estimate.intervals import (
    Estimate,
    exactly,
    margin,
    sampled,
    solve_accuracy,
)
from rpbench.resistances.estimate.row_estimator import MAX_SOLVES, require_room
from rpbench.resistances.estimate.sampling import Draw, grow_until_narrow, random_signs

_BLOCK = 2 * WIDTH  # columns that are solved together
_ROUNDING = 1e-12  # of a distance between matrices of norm 1


def estimate_grounded(
    a: GroundedInverse, b: GroundedInverse, rtol: float, seed: int | None, max_solves: int | None
) -> Estimate:
    """The Frobenius distance between the matrices of two graphs that differ."""
    if a.normalized and not (a.has_edge.any() and b.has_edge.any()):
        return exactly(1.0)
    require_room(a.laplacian, b.laplacian)
    budget = (MAX_SOLVES if max_solves is None else max_solves) // 2
    rng = np.random.default_rng(seed)
    pair = _Pair(a, b, rtol)
    probes = budget if budget < 2 * _BLOCK else _BLOCK
    with progress("Probing the change"):
        result, guides = pair.probe(probes, rng)
    if result.converged or probes == budget:
        return result
    draw = Draw(guides, rng)
    products = np.empty((3, 0))

    def measure(count: int) -> list[Estimate]:
        nonlocal products
        products = np.hstack([products, pair.columns(draw.order[products.shape[1] : count])])
        sample = draw.first(count)
        square, influence = pair.square(products, sample.weights)
        return [pair.result(square, sample.margin(influence, square), whole=sample.whole)]

    return grow_until_narrow(measure, rtol, min(budget - probes, len(draw)))[0]


class _Pair:
    """Two matrices G₁ and G₂. Of y = G₁z and d = (G₁ − G₂)z it keeps the products yy, yd, dd."""

    def __init__(self, a: GroundedInverse, b: GroundedInverse, rtol: float) -> None:
        self._a = a
        self._b = b
        self._rtol = rtol
        self._accuracy = solve_accuracy(rtol)
        self._difference = b.matrix() - a.matrix()
        self._solves = 0

    def _images(self, z: Array) -> tuple[Array, Array]:
        """y and d. The difference is solved for, so that a small one keeps its digits."""
        first = self._a.apply(z, self._accuracy)
        sources = self._difference @ first
        sources[~self._a.has_edge] -= z[~self._a.has_edge]
        change = self._b.apply(sources, self._accuracy)
        change[~self._b.has_edge] = first[~self._b.has_edge]
        self._solves += 2 * z.shape[1]
        return first, change

    def probe(self, count: int, rng: np.random.Generator) -> tuple[Estimate, list[Array]]:
        """An estimate from random signs, and guesses at what each column holds."""
        signs = random_signs(self._a.laplacian.n, count, rng)
        first, change = self._images(signs)
        if self._a.normalized:
            first, change = (without_diagonal(image, signs) for image in (first, change))
        square, influence = self.square(_products(first, change, "j"), np.full(count, 1 / count))
        half_width = margin(influence.std(ddof=1) / count**0.5, count - 1)
        by_column = _products(first, change, "i")
        guides = [(self._a.has_edge | self._b.has_edge) * 1.0, by_column[2]]
        if self._a.normalized:
            guides += [by_column[0], np.abs(_normalized_terms(by_column, by_column.sum(axis=1)))]
        return self.result(square, half_width), guides

    def columns(self, vertices: Array) -> Array:
        """The products for these columns."""
        products = np.empty((3, len(vertices)))
        with progress(f"Sampling {len(vertices):,} vertices", len(vertices)) as advance:
            for start in range(0, len(vertices), _BLOCK):
                block = vertices[start : start + _BLOCK]
                diagonal = block, np.arange(len(block))
                units = np.zeros((self._a.laplacian.n, len(block)))
                units[diagonal] = 1.0
                first, change = self._images(units)
                if self._a.normalized:
                    first[diagonal] = change[diagonal] = 0.0
                products[:, start : start + _BLOCK] = _products(first, change, "j")
                advance(len(block))
        return products

    def square(self, products: Array, weights: Array) -> tuple[float, Array]:
        """The squared distance, and its derivative by each weight."""
        if not self._a.normalized:
            return float(weights @ products[2]), products[2]
        totals = products @ weights
        terms = _normalized_terms(products, totals)
        square = float(weights @ terms)
        shares = products[0] / totals[0] + _second(products) / _second(totals)
        return square, terms - square / 2 * shares

    def result(self, square: float, half_width: float, whole: bool = False) -> Estimate:
        used = [each.solver.name for each in (self._a, self._b) if each.has_edge.any()]
        solver = "+".join(dict.fromkeys(used))
        if self._a.normalized and square + half_width < _ROUNDING**2:
            return Estimate(0.0, 0.0, _ROUNDING, self._solves, True, False, solver)
        return sampled(square, half_width, 2, self._rtol, self._solves, solver, whole=whole)


def _products(first: Array, change: Array, keep: str) -> Array:
    pairs = (first, first), (first, change), (change, change)
    return np.array([np.einsum(f"ij,ij->{keep}", x, y) for x, y in pairs])


def _second(products: Array) -> Array:
    """‖y − d‖², which belongs to the second graph."""
    return products[0] - 2 * products[1] + products[2]


def _normalized_terms(products: Array, totals: Array) -> Array:
    """‖y/n₁ − (y − d)/n₂‖², with the norms n from `totals`, and no difference of like terms."""
    first = totals[0] ** 0.5
    second = _second(totals) ** 0.5
    gap = (totals[2] - 2 * totals[1]) / (first * second * (first + second))  # 1/n₁ − 1/n₂
    return gap**2 * products[0] + 2 * gap / second * products[1] + products[2] / second**2
