"""RP-2 on meshes and roads, where a sparse factor gives the diagonal of the inverse exactly.

With Δ the difference of the inverses and d its diagonal, RP-2² = 2 (Σd)² + 2n ‖d‖² + 4 ‖Δ‖²_F.
A mesh's inverse has slow modes that reach across the whole graph, and they make any sampled
diagonal noisy. So the diagonal of each graph that has a factor comes from selected inversion, and
random signs z sample only the rest: ‖Δz‖² estimates ‖Δ‖²_F, and z · Mz, entry by entry, the
diagonal of a graph that has no factor. Such a graph has long edges, and so lacks the slow modes.
"""

from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array, column_norms
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import fits, in_threads
from rpbench.linalg.kernels import WIDTH
from rpbench.resistances.change import Change, rp2_square
from rpbench.resistances.estimate.intervals import margin
from rpbench.resistances.estimate.sampling import random_signs
from rpbench.resistances.network import solvers

_BATCH = 2 * WIDTH  # probes that are solved together
_MOST_SOLVES = 8 * _BATCH  # per graph; if that is too few, probes of the edges do better
_BYTES_PER_VERTEX = 8 * 4 * _BATCH + 4 * _MOST_SOLVES  # for four blocks, and the stored probes


class Attempt(NamedTuple):
    """The solves spent per graph, and the value and its 95 % interval if that met the tolerance."""

    solves: int
    interval: tuple[float, float, float] | None


def attempt(change: Change, rtol: float, rng: np.random.Generator, budget: int) -> Attempt:
    """Estimate RP-2 within `budget` solves per graph. Give up once that looks unlikely.

    Enough of the budget is always left for another method to start.
    """
    budget = min(budget - _BATCH, _MOST_SOLVES)
    if change.a.small or budget < _BATCH or not fits(_BYTES_PER_VERTEX * change.n):
        return Attempt(0, None)
    if not any(solver.name == "direct" for solver in solvers(change.a, change.b, 4 * _BATCH)):
        return Attempt(0, None)
    with progress("Estimating RP-2"), np.errstate(all="ignore"):
        probes = DiagonalProbes(change, rng, accuracy=min(rtol / 100, 1e-3))
        while probes.spent + _BATCH <= budget:
            images = probes.add(_BATCH)
            value, low, high = probes.interval()
            width = max(high - value, value - low)
            if 0 < value < np.inf and width <= rtol * value:
                return Attempt(probes.spent, (value, low, high))
            if not probes.bias < rtol * value / 2:
                break
            needed = probes.count * (width / (rtol * value)) ** 2
            if not probes.deflated and needed > 3 * _BATCH and probes.spent + 2 * _BATCH <= budget:
                probes.deflate(images)
            elif needed > 2 * (budget - probes.spent + probes.count):
                break
    return Attempt(probes.spent, None)


class DiagonalProbes:
    """Samples of what the factors leave unknown of RP-2². All sums are in the unit `_unit`."""

    def __init__(self, change: Change, rng: np.random.Generator, accuracy: float) -> None:
        self.change = change
        self.spent = 0  # right-hand sides per graph
        self.deflated = False
        self._rng = rng
        self._accuracy = accuracy
        self._solvers = solvers(change.a, change.b, 4 * _BATCH)
        self._known = [solver.factorized for solver in self._solvers]
        first, second = in_threads(self._known_diagonal, range(2))
        gap_diagonal, gap_square = change.gap_moments if change.regrouped else (0.0, 0.0)
        self._unit = float(max(np.max(first), np.max(second)))
        self._diagonal = (first - second + gap_diagonal) / self._unit
        self._square = gap_square / self._unit / self._unit  # the known part of ‖Δ‖²_F
        self._solver_error = 0.0  # the largest so far, in the norm of a probe's solutions
        self._basis = self._image = np.empty((change.n, 0), np.float32)
        self._forget()

    @property
    def count(self) -> int:
        return len(self._squares)

    @property
    def bias(self) -> float:
        """The most that rounding and the solvers' errors can move RP-2."""
        n = self.change.n
        rounding = sum(solver.entry_error for solver in self._solvers if solver.factorized)
        return 2 * n * rounding + 2 * (n + 1) ** 0.5 * self._solver_error

    def _known_diagonal(self, side: int) -> Array:
        return self._solvers[side].diagonal if self._known[side] else np.zeros(self.change.n)

    def _forget(self) -> None:
        self._squares = np.empty(0)  # each probe's estimate of the rest of ‖Δ‖²_F
        self._diagonals: list[Array] = []  # batches of their estimates of the rest of d

    def _solve(self, side: int, rhs: Array) -> Array:
        x, errors = self._solvers[side].solve_within(rhs, self._accuracy)
        if not self._known[side]:
            self._solver_error = max(self._solver_error, float(errors.mean()))
        x /= self._unit
        return x

    def add(self, count: int) -> Array:
        """Draw `count` more probes, and return their images under M₁ − M₂."""
        signs = random_signs(self.change.n, count, self._rng, np.int8)
        first = self._solve(0, signs)
        second = self._solve(1, signs)
        if not self._known[0]:
            self._diagonals.append(np.multiply(first, signs, dtype=np.float32))
        if not self._known[1]:
            self._diagonals.append(np.multiply(second, -signs, dtype=np.float32))
        images = np.subtract(first, second, out=first)
        squares = np.zeros(count)
        if self.change.regrouped:
            squares += 2 * np.einsum("ij,ij->j", self.change.gap(signs), images) / self._unit
        if self.deflated:
            images -= self._image @ (self._basis.T @ signs)
        self._squares = np.append(self._squares, squares + column_norms(images) ** 2)
        self.spent += count
        return images

    def deflate(self, images: Array) -> None:
        """Take ‖M₁ − M₂‖ exactly on the span of `images`. The probes are then used up."""
        values, vectors = np.linalg.eigh(images.T @ images)
        keep = values > 1e-8 * values[-1]
        self._basis = (images @ (vectors[:, keep] / np.sqrt(values[keep]))).astype(np.float32)
        image = self._solve(0, self._basis)
        image -= self._solve(1, self._basis)
        self._square += float(np.sum(column_norms(image) ** 2))
        self._image = image.astype(np.float32)
        self.spent += self._basis.shape[1]
        self.deflated = True
        self._forget()

    def _pair_terms(self) -> Array:
        """For each two different probes, an unbiased estimate of the unknown part of RP-2²."""
        n = self.change.n
        single = 2 * self._squares
        pairs = np.zeros((self.count, self.count))
        if batches := self._diagonals:
            traces = np.concatenate([batch.sum(axis=0, dtype=np.float64) for batch in batches])
            overlaps = [np.einsum("i,ij->j", self._diagonal, batch) for batch in batches]
            single += 2 * self._diagonal.sum() * traces + 2 * n * np.concatenate(overlaps)
            pairs += 2 * np.outer(traces, traces) + 2 * n * _gram(batches)
        pairs += single[:, None] + single
        np.fill_diagonal(pairs, 0.0)  # a probe times itself is biased
        return pairs

    def interval(self) -> tuple[float, float, float]:
        """RP-2 and its 95 % interval, from a jackknife over the probes."""
        count = self.count
        rows = self._pair_terms().sum(axis=1)
        square = rp2_square(self._diagonal, self._square) + rows.sum() / (count * (count - 1))
        left_out = (rows.sum() - 2 * rows) / ((count - 1) * (count - 2))
        half_width = margin(np.sqrt((count - 1) * left_out.var()), count - 1)
        squares = np.maximum([square, square - half_width, square + half_width], 0.0)
        value, low, high = (self._unit * np.sqrt(squares)).tolist()
        bias = float(self.bias) + 1e-6 * value  # the products are rounded to float32
        return value, max(low - bias, 0.0), high + bias


def _gram(batches: list[Array]) -> Array:
    """The inner products of all columns, summed in float64 a slab of rows at a time."""
    total: Array = np.zeros(())
    for start in range(0, len(batches[0]), 8192):
        slab = np.hstack([batch[start : start + 8192] for batch in batches], dtype=np.float64)
        total = total + slab.T @ slab
    return total
