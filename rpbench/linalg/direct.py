"""Sparse Cholesky that never subtracts, so weights of any span keep their digits."""

from functools import cached_property

import numpy as np

from rpbench.foundation.arrays import EPS, Array, reciprocal
from rpbench.linalg.base import WIDTH, Solver
from rpbench.linalg.costs import MAX_WORK
from rpbench.linalg.fill import predict
from rpbench.linalg.kernels import all_pairs, cholesky, elimination_tree, sweeps
from rpbench.linalg.kernels.lanes import block, each_block, unsigned
from rpbench.linalg.laplacian import Laplacian

#: From this many pairs on, a selected inversion costs less than a solve for each.
_MANY_PAIRS = 256


class DirectSolver(Solver):
    """Orders by minimum degree, then factorizes as (I − F) D (I − F)ᵀ with F ≥ 0.

    The limits are those of `fill.predict`, which refuses before any fill is stored.
    """

    name = "direct"
    factorized = True

    def __init__(
        self,
        laplacian: Laplacian,
        max_work: float = MAX_WORK,
        max_steps: float = np.inf,
        quick: bool = False,
    ) -> None:
        super().__init__(laplacian)
        adjacency = laplacian.adjacency
        graph = (unsigned(adjacency.indptr), unsigned(adjacency.indices))
        plan = predict(laplacian, max_work, max_steps, quick)
        self._order, parent = _postordered(*graph, plan.order)
        self._place = _inverse_permutation(self._order)
        ordered = (*graph, self._order, self._place)
        starts, rows = _pattern(ordered, parent)
        self._panel_rows = min(laplacian.n, WIDTH * (int(np.diff(starts).max(initial=0)) + 1)) + 1
        values, pivots = cholesky.factorize(
            *ordered, adjacency.data, laplacian.shift, starts, rows, block(self._panel_rows)
        )
        self._factor = (starts, rows, values)
        # The last vertex of a component has the pivot shift · size, or about. Far below rounding,
        # it would only amplify noise, so it is grounded as if there were no shift.
        self._roots = parent < 0
        pivots[self._roots & (pivots < 1e-20 * laplacian.degrees[self._order])] = 0.0
        self._inverse_pivots = reciprocal(pivots)
        self._grounded_pivots = np.where(self._roots, 0.0, self._inverse_pivots)
        self._component = unsigned(laplacian.component[self._order])

    def _solve_block(self, x: Array) -> Array:
        sweeps.center(x, self._component, self.laplacian.sizes)
        sweeps.substitute(*self._factor, self._inverse_pivots, x)
        sweeps.center(x, self._component, self.laplacian.sizes)
        return x

    def solve(self, rhs: Array, tol: float = 1e-8) -> Array:
        return each_block(self._solve_block, rhs, self._order)

    def solve_within(self, rhs: Array, accuracy: float) -> tuple[Array, Array]:
        # Each sweep is accurate relative to what it would give for |b|.
        spread = self.laplacian.sizes.max() ** 0.5
        return self.solve(rhs), self.entry_error / 4 * spread * np.abs(rhs).sum(axis=0)

    def between(self, u: Array, v: Array) -> tuple[Array, Array]:
        values = (
            self._between_neighbours(u, v) if len(u) >= _MANY_PAIRS else np.full(len(u), np.nan)
        )
        missing = np.isnan(values)
        values[missing] = super().between(u[missing], v[missing])[0]
        return values, np.full(len(u), 4 * self.entry_error)

    def _between_neighbours(self, u: Array, v: Array) -> Array:
        """`between` for the pairs on the pattern of F, as every edge is. The others get NaN."""
        first, second = self._place[u], self._place[v]
        stored_at = cholesky.find_entries(*self._factor[:2], first, second)
        if np.count_nonzero(stored_at >= 0) < _MANY_PAIRS:
            return np.full(len(u), np.nan)
        diagonal, entries = self._selected_inverse()
        values = diagonal[first] + diagonal[second] - 2 * entries[stored_at]
        values += (self._root_term[u] - self._root_term[v]) ** 2
        return np.where(stored_at >= 0, values, np.nan)

    def entries(self, rows: Array, columns: Array) -> Array:
        if len(columns) > WIDTH:
            return super().entries(rows, columns)
        x = block(self.laplacian.n)
        x[self._place[columns], np.arange(len(columns))] = 1.0
        self._solve_block(x)
        return x.take(self._place[rows], axis=0)[:, : len(columns)]

    def resistances(self, rows: Array, columns: Array) -> Array:
        laplacian = self.laplacian
        if len(columns) > WIDTH or laplacian.shift or not laplacian.connected:
            return super().resistances(rows, columns)
        # Resistances do not depend on the ground, so the solutions need no centring.
        inverse = (*self._factor, self._grounded_pivots, self._grounded_diagonal)
        ends = (self._place[columns], self._place[rows])
        out = np.empty((len(rows), WIDTH))
        all_pairs.resistances(*inverse, *ends, block(laplacian.n, zeroed=False), out)
        return out[:, : len(columns)]

    @cached_property
    def entry_error(self) -> float:
        return 8 * EPS * cholesky.diagonal_bound(*self._factor, self._grounded_pivots)

    def _selected_inverse(self) -> tuple[Array, Array]:
        """The diagonal of G, the inverse grounded at the roots, and G on the pattern of F."""
        work = (block(self._panel_rows), block(self._panel_rows))
        return cholesky.selected_inverse(*self._factor, self._grounded_pivots, *work)

    @cached_property
    def _grounded_diagonal(self) -> Array:
        return self._selected_inverse()[0]

    @cached_property
    def _root_term(self) -> Array:
        """The vector t for which M = (I − P)(G + t tᵀ)(I − P). It is zero without a shift."""
        if not self.laplacian.shift:
            return np.zeros(self.laplacian.n)
        return self._swept(self._roots, np.sqrt(self._inverse_pivots - self._grounded_pivots))

    def _swept(self, column: Array, inverse_pivots: Array) -> Array:
        """Both triangular solves on one column in elimination order, returned by vertex."""
        x = block(self.laplacian.n)
        x[:, 0] = column
        sweeps.substitute(*self._factor, inverse_pivots, x)
        return x[self._place, 0]

    @cached_property
    def diagonal(self) -> Array:
        laplacian = self.laplacian
        means = self._swept(1 / laplacian.sizes[self._component], self._grounded_pivots)
        centred = self._grounded_diagonal[self._place] - 2 * means + laplacian.average(means)
        return centred + laplacian.center(self._root_term) ** 2


def _postordered(starts: Array, neighbours: Array, order: Array) -> tuple[Array, Array]:
    """An order with the same fill that keeps subtrees together, and each position's parent."""
    parent = elimination_tree.parents(starts, neighbours, order, _inverse_permutation(order))
    position = elimination_tree.postorder(parent)
    earlier_position = _inverse_permutation(position)
    moved_parent = np.where(parent < 0, parent, position[parent])
    return order[earlier_position], moved_parent[earlier_position]


def _inverse_permutation(order: Array) -> Array:
    place = np.empty(len(order), np.uint32)
    place[order] = np.arange(len(order))
    return place


def _pattern(
    ordered_graph: tuple[Array, Array, Array, Array], parent: Array
) -> tuple[Array, Array]:
    """The column starts and the sorted rows of F. One walk counts them, and one writes them."""
    counts = np.zeros(len(parent), np.int64)
    elimination_tree.walk_rows(*ordered_graph, parent, counts, np.empty(0, np.uint32))
    starts = np.append(0, np.cumsum(counts))
    rows = np.empty(starts[-1], np.uint32)
    elimination_tree.walk_rows(*ordered_graph, parent, starts[:-1].copy(), rows)
    return starts.astype(np.uint64), rows
