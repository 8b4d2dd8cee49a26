"""Sparse Cholesky that never subtracts, so weights of any span keep their digits."""

from functools import cached_property

import numpy as np

from rpbench.arrays import EPS, Array, reciprocal
from rpbench.errors import TooLargeError
from rpbench.linalg.base import WIDTH, Solver
from rpbench.linalg.kernels import cholesky, ordering, sweeps
from rpbench.linalg.kernels.lanes import block, each_block, unsigned
from rpbench.linalg.laplacian import Laplacian
from rpbench.resources import require_memory

#: Multiplications beyond which no factorization is tried: some minutes.
MAX_WORK = 3e11


class DirectSolver(Solver):
    """Orders by minimum degree, then factorizes as (I − F) D (I − F)ᵀ with F ≥ 0.

    The ordering predicts the factorization's multiplications as it goes. It raises
    `TooLargeError`, before any fill is stored, once they pass `max_work` or its own steps pass
    `max_steps`.
    """

    name = "direct"

    def __init__(
        self, laplacian: Laplacian, max_work: float = MAX_WORK, max_steps: float = np.inf
    ) -> None:
        super().__init__(laplacian)
        adjacency, n = laplacian.adjacency, laplacian.n
        starts, neighbours = unsigned(adjacency.indptr), unsigned(adjacency.indices)
        order, fill = ordering.minimum_degree(starts, neighbours, float(max_work), float(max_steps))
        if len(order) < n:
            raise TooLargeError(
                f"A sparse factorization on these {n:,} vertices would fill in too much. "
                "Use solver='auto' or 'cg_approx_chol'."
            )
        require_memory(24 * fill, "The sparse factorization", "Use solver='cg_approx_chol'.")
        self._order = order
        self._place = np.empty(n, dtype=np.uint32)
        self._place[order] = np.arange(n)
        graph = (starts, neighbours, order, self._place)
        self._starts, self._rows = cholesky.pattern(*graph)
        self._values, pivots = cholesky.factorize(
            *graph, adjacency.data, laplacian.shift, self._starts, self._rows
        )
        # The last vertex of a component has the pivot shift · size, or about. Far below rounding,
        # it would only amplify noise, so it is grounded as if there were no shift.
        self._roots = np.diff(self._starts) == 0
        pivots[self._roots & (pivots < 1e-20 * laplacian.degrees[order])] = 0.0
        self._inverse_pivots = reciprocal(pivots)
        self._component = unsigned(laplacian.component[order])

    def _sweep(self, x: Array, inverse_pivots: Array) -> None:
        sweeps.substitute(self._starts, self._rows, self._values, inverse_pivots, x)

    def _solve_block(self, x: Array) -> None:
        sweeps.center(x, self._component, self.laplacian.sizes)
        self._sweep(x, self._inverse_pivots)
        sweeps.center(x, self._component, self.laplacian.sizes)

    def solve(self, rhs: Array, tol: float = 1e-8) -> Array:
        def solve_block(x: Array) -> Array:
            self._solve_block(x)
            return x

        return each_block(solve_block, rhs, self._order)

    def solve_within(self, rhs: Array, accuracy: float) -> tuple[Array, Array]:
        # Each sweep is accurate relative to what it would give for |b|.
        spread = self.laplacian.sizes.max() ** 0.5
        return self.solve(rhs), self.entry_error / 4 * spread * np.abs(rhs).sum(axis=0)

    def between(self, u: Array, v: Array) -> tuple[Array, Array]:
        return super().between(u, v)[0], np.full(len(u), 4 * self.entry_error)

    def entries(self, rows: Array, columns: Array) -> Array:
        if len(columns) > WIDTH:
            return super().entries(rows, columns)
        x = block(self.laplacian.n)
        x[self._place[columns], np.arange(len(columns))] = 1.0
        self._solve_block(x)
        return x.take(self._place[rows], axis=0)[:, : len(columns)]

    @cached_property
    def _grounded(self) -> Array:
        return np.where(self._roots, 0.0, self._inverse_pivots)

    @cached_property
    def entry_error(self) -> float:
        largest = cholesky.diagonal_bound(self._starts, self._rows, self._values, self._grounded)
        return 8 * EPS * largest

    @cached_property
    def diagonal(self) -> Array:
        # With G the inverse grounded at the roots and t = (I − F)⁻ᵀ applied to the roots,
        # M = (I − P)(G + t tᵀ / root's pivot)(I − P).
        laplacian = self.laplacian
        grounded = cholesky.selected_inverse(self._starts, self._rows, self._values, self._grounded)
        means, t = block(laplacian.n), block(laplacian.n)
        means[:, 0] = 1 / laplacian.sizes[self._component]
        self._sweep(means, self._grounded)
        mean = means[self._place, 0]
        t[:, 0] = self._roots
        self._sweep(t, np.sqrt(self._inverse_pivots - self._grounded))
        rest = laplacian.center(t[self._place, 0]) ** 2
        return grounded[self._place] - 2 * mean + laplacian.average(mean) + rest
