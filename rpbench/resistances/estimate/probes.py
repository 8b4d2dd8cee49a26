"""Random probes of the change between two networks, and the estimate of RP-2² that they give.

A probe draws a sign for each term of `Change`, and solves for x and y with E[x yᵀ] = Δ, the
difference of the inverses. Δ is split into a known part, on a deflated subspace, and a rest that
the probes sample. docs/how-estimates.md has the derivation.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from rpbench.foundation.arrays import Array, Sparse, column_norms, reciprocal, row_dots
from rpbench.foundation.errors import PrecisionError
from rpbench.linalg import Laplacian, Solver
from rpbench.linalg.laplacian import incidence
from rpbench.resistances.change import Change, rp2_square
from rpbench.resistances.exact.distance import unresolved
from rpbench.resistances.network import solvers


def times_signs(matrices: list[Sparse], count: int, rng: np.random.Generator) -> list[Array]:
    """Each n × k matrix times the same k × count random signs, drawn about n rows at a time."""
    n, k = matrices[0].shape
    products = [np.zeros((n, count)) for _ in matrices]
    step = max(n // 2, 1024)
    for start in range(0, k, step):
        signs = _signs(min(step, k - start), count, rng)
        for i, matrix in enumerate(matrices):
            product = matrix[:, start : start + step] @ signs
            products[i] = np.add(products[i], product, out=product) if start else product
    return products


def _signs(rows: int, count: int, rng: np.random.Generator) -> Array:
    """Random ±1, from one random bit each."""
    bits = np.unpackbits(np.frombuffer(rng.bytes(rows * count // 8 + 1), np.uint8))
    return (2 * bits[: rows * count].view(np.int8) - 1).astype(np.float64).reshape(rows, count)


class _Batch(NamedTuple):
    """Probes as float32 columns: x, y, and their estimate of the rest's diagonal."""

    x: Array
    y: Array
    diagonal: Array


class Probes:
    """All sums are in the unit `unit`, the product of the sizes of the first x and y."""

    def __init__(self, change: Change, rng: np.random.Generator, accuracy: float) -> None:
        self.change = change
        self.rng = rng
        self.accuracy = accuracy
        self.solvers = solvers(change.a, change.b, 64)
        self.spent = 0  # right-hand sides per graph
        shift = change.a.laplacian.shift
        # Under a small shift, K dwarfs the rest and would drown it in noise: take it exactly.
        # Under a large one, K and the rest cancel: sample the whole inverses' difference.
        self._split = change.regrouped and shift < change.typical_degree
        self._whole = change.regrouped and not self._split
        left, right = edge_terms(change)
        self._terms = change.with_components(left, right) if self._split else None
        self._sources = [terms.sources for terms in self._terms] if self._terms else [left, right]
        self._expected = self._sources[0].multiply(self._sources[1]).sum(axis=1)
        self._scales = [0.0, 0.0]
        self._basis = self._image = np.empty((change.n, 0), np.float32)
        self._forget()

    @property
    def unit(self) -> float:
        return self._scales[0] * self._scales[1]

    @property
    def count(self) -> int:
        return len(self._linear)

    @property
    def rank(self) -> int:
        return self._basis.shape[1]

    def _forget(self) -> None:
        self._batches: list[_Batch] = []
        self._known: tuple[Array, float] | None = None
        self._controlled: bool | None = None
        self._linear = self._traces = np.empty(0)
        # Inner products between probes, of these fields of `_Batch`.
        self._grams = {pair: np.empty((0, 0)) for pair in ((0, 0), (1, 1), (0, 1), (2, 2))}

    def _solve(self, solver: Solver, rhs: Array) -> Array:
        x, errors = solver.solve_within(rhs, self.accuracy)
        if self._whole:
            x += solver.laplacian.average(rhs) / solver.laplacian.shift
        size = np.linalg.norm(column_norms(x))
        if not np.linalg.norm(errors) <= 1.01 * self.accuracy * size:
            raise unresolved(self.change.a, self.change.b)
        return x

    def add(self, count: int) -> None:
        """Draw `count` more probes."""
        plain = [terms.plain for terms in self._terms] if self._terms else []
        drawn = times_signs(self._sources + plain, count, self.rng)
        control = drawn[0] * drawn[1]
        control -= self._expected[:, None]
        x, y = (self._potentials(side, drawn) for side in range(2))
        self.spent += count
        self._record(_Batch(x, y, self._diagonals(x * y, control)))

    def _potentials(self, side: int, drawn: list[Array]) -> Array:
        """One graph's response to its sources in `drawn`, scaled, and off the deflated subspace."""
        z = self._solve(self.solvers[side], drawn[side])
        drawn[side] = np.empty(0)  # frees the memory
        if self._terms:
            z += drawn[2 + side]
        self._scales[side] = self._scales[side] or float(column_norms(z).max()) or 1.0
        if not 1e-150 < self._scales[side] < 1e150:
            raise PrecisionError("The weights are too far from 1 for floating point. Scale them.")
        scaled = np.multiply(z, 1 / self._scales[side], out=np.empty(z.shape, np.float32))
        del z
        if self.rank:
            scaled -= self._basis @ (self._basis.T @ scaled)
        return scaled

    def _diagonals(self, products: Array, control: Array) -> Array:
        """Subtract the noise that x ≈ source / degree predicts, if that calms the products."""
        first, second = (reciprocal(s.laplacian.degrees + s.laplacian.shift) for s in self.solvers)
        if self._split:  # M ignores an isolated vertex
            first *= (self.change.a.laplacian.degrees > 0) & (self.change.b.laplacian.degrees > 0)
        weight = (first / self._scales[0]) * (second / self._scales[1])
        control *= (weight * (1 - row_dots(self._basis, self._basis)) ** 2)[:, None]
        if self._controlled is None:
            overlap = np.einsum("ij,ij->", products, control)
            self._controlled = bool(2 * overlap > np.vdot(control, control))
        if self._controlled:
            products -= control
        return products

    def _record(self, batch: _Batch) -> None:
        diagonal, _ = self._known_part()
        traces = batch.diagonal.sum(axis=0, dtype=np.float64)
        linear = 2 * diagonal.sum() * traces
        linear += 2 * self.change.n * np.einsum("i,ij->j", diagonal, batch.diagonal)
        if self._split:
            linear += 4 * np.einsum("ij,ij->j", batch.x, self.change.gap(batch.y)) / self.unit
        self._batches.append(batch)
        self._linear = np.append(self._linear, linear)
        self._traces = np.append(self._traces, traces)
        self._extend_grams(batch)

    def _extend_grams(self, batch: _Batch) -> None:
        """Add the inner products of the latest batch with all batches."""
        old = self.count - batch.x.shape[1]
        for (i, j), gram in self._grams.items():
            grown = np.empty((self.count, self.count))
            grown[:old, :old] = gram
            grown[:, old:] = np.vstack([other[i].T @ batch[j] for other in self._batches])
            if i == j:
                grown[old:, :old] = grown[:old, old:].T
            elif old:
                grown[old:, :old] = np.hstack([batch[i].T @ b[j] for b in self._batches[:-1]])
            self._grams[i, j] = grown

    def _known_part(self) -> tuple[Array, float]:
        """The diagonal and squared norm of K + W Qᵀ + Q Wᵀ − Q T Qᵀ, for W = ΔQ and T = QᵀW."""
        if self._known is None:
            basis = self._basis
            image = self._image
            core = basis.T @ image
            half = image - basis @ ((core + core.T) / 4)
            diagonal = 2 * row_dots(basis, half).astype(np.float64)
            square = 2 * float(np.einsum("ij,ij->", image, image, dtype=np.float64))
            square -= float(np.vdot(core, core.T))
            if self._split:
                gap_diagonal, gap_square = self.change.gap_moments
                diagonal += gap_diagonal / self.unit
                square += 4 * float(np.vdot(half, self.change.gap(basis))) / self.unit
                square += gap_square / self.unit**2
            self._known = diagonal, square
        return self._known

    def estimate(self) -> tuple[float, float]:
        """The unbiased estimate of RP-2², and its jackknife standard error."""
        s = self.count
        grams = self._grams
        pairs = 2 * np.outer(self._traces, self._traces) + 2 * self.change.n * grams[2, 2]
        pairs += 2 * (grams[0, 0] * grams[1, 1] + grams[0, 1] * grams[0, 1].T)
        pairs += self._linear[:, None] + self._linear
        np.fill_diagonal(pairs, 0.0)  # a probe times itself is biased
        rows = pairs.sum(axis=1)
        left_out = (rows.sum() - 2 * rows) / ((s - 1) * (s - 2))
        square = rp2_square(*self._known_part()) + rows.sum() / (s * (s - 1))
        return square, float(np.sqrt((s - 1) * left_out.var()))

    def _joint_gram(self) -> Array:
        grams = self._grams
        return np.block([[grams[0, 0], grams[0, 1]], [grams[0, 1].T, grams[1, 1]]])

    def share_left(self, rank: int) -> float:
        """The share of a new probe's energy that `deflate(rank)` would leave, cross-validated."""
        gram = self._joint_gram()
        held_out = np.tile(np.arange(self.count) % 4 == 0, 2)
        directions = _leading(gram[np.ix_(~held_out, ~held_out)], rank)
        caught = np.sum((directions.T @ gram[np.ix_(~held_out, held_out)]) ** 2)
        return float(np.clip(1 - caught / (gram.diagonal()[held_out].sum() or 1.0), 0, 1))

    def deflate(self, rank: int) -> None:
        """Take Δ exactly on the probes' leading directions. The probes are then used up."""
        directions = _leading(self._joint_gram(), rank).astype(np.float32)
        new = np.zeros((self.change.n, directions.shape[1]))
        start = 0
        for side in [batch.x for batch in self._batches] + [batch.y for batch in self._batches]:
            new += side @ directions[start : start + side.shape[1]]
            start += side.shape[1]
        self._forget()
        new -= self._basis @ (self._basis.T @ new.astype(np.float32))
        new = new @ solve_triangular(np.linalg.cholesky(new.T @ new).T, np.eye(new.shape[1]))
        images = [self._apply(new[:, i : i + 32]) for i in range(0, new.shape[1], 32)]
        self._basis = np.hstack([self._basis, new.astype(np.float32)])
        self._image = np.hstack([self._image, *images])
        self.spent += new.shape[1]

    def _apply(self, q: Array) -> Array:
        """The sampled part of Δ, times q."""
        first, second = self.change.components
        z = self._solve(self.solvers[1], q)
        sources = self.change.laplacian @ z
        if self._split:
            image = self._solve(self.solvers[0], sources + second @ (second.T @ q))
            image -= first @ (first.T @ z)
        else:
            image = self._solve(self.solvers[0], sources)
        return (image / self.unit).astype(np.float32)


def _leading(gram: Array, rank: int) -> Array:
    """Coefficients that turn vectors with this Gram matrix into their top singular vectors."""
    values, vectors = np.linalg.eigh(gram)
    keep = np.flatnonzero(values > 1e-5 * values[-1])[-rank:]  # the rest is float32 rounding
    return vectors[:, keep] / np.sqrt(values[keep])


def edge_terms(change: Change) -> tuple[Sparse, Sparse]:
    """Factors of L₂ − L₁, with each edge's change shared out so that its x and y are alike in size.

    Otherwise a heavy new edge's x meets a heavy lost edge's y, in noise far above the signal.
    """
    u, v, delta = change.edges
    first, second = (shorted_conductance(each.laplacian, u, v) for each in (change.a, change.b))
    balance = np.sqrt(np.where((first > 0) & (second > 0), first * reciprocal(second), 1.0))
    root = np.sqrt(np.abs(delta))
    return (
        incidence(change.n, u, v, root * balance),
        incidence(change.n, u, v, np.sign(delta) * root / balance),
    )


def shorted_conductance(laplacian: Laplacian, u: Array, v: Array, leak: float = 0.0) -> Array:
    """The conductance between u and v if all other vertices, and the ground, were one."""
    direct = laplacian.adjacency[u, v]
    first, second = (np.maximum(laplacian.degrees[end] - direct, 0) + leak for end in (u, v))
    return direct + first * (second * reciprocal(first + second))
