"""Estimates of the terms in `resistance`, in memory that follows the size of the graph.

An edge's term is 2 δw (Σᵢ rᵢ xᵢ yᵢ − xᵀ ω y), where r holds the row sums of ω.

1. The diagonals of the inverses are read from a factorization, or else probed. With them, a few
   solves give a whole column of ω.
2. A weighted sample of columns gives every row's sum and squared norm, and xᵀ ω y for every edge.
3. Probes give Σᵢ rᵢ xᵢ yᵢ for every edge.

After steps 2 and 3 the leading vertices and edges get solves of their own, because a ranking needs
more digits at its top than sampling gives.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from rpbench.attribution import Shares, sketches
from rpbench.foundation.arrays import Array, row_dots
from rpbench.foundation.progress import progress
from rpbench.linalg.base import WIDTH
from rpbench.linalg.laplacian import incidence
from rpbench.resistances.change import Change


class Effort(NamedTuple):
    """Numbers of columns, each a multiple of `WIDTH`."""

    probes: int
    sampled: int
    leading: int


def effort_for(n: int) -> Effort:
    """Solves on a larger graph cost more, and its sums over vertices average better."""
    if n <= 30_000:
        return Effort(probes=128, sampled=128, leading=192)
    if n <= 300_000:
        return Effort(probes=64, sampled=64, leading=128)
    return Effort(probes=32, sampled=32, leading=64)


def estimated_shares(change: Change, renormalize: bool, seed: int, effort: Effort) -> Shares:
    """The terms of squared RP-2, or of its renormalized form."""
    total = 2 * (effort.probes + effort.leading) + effort.sampled
    with progress("Estimating where the change lies", total) as advance:
        estimate = _Estimate(change, renormalize, np.random.default_rng(seed), effort, advance)
        estimate.find_diagonals()
        estimate.sample_columns()
        estimate.settle_leading_vertices()
        return Shares(estimate.edge_terms(), estimate.rows)


class _Estimate:
    """The steps, and what they hand to each other.

    Each of the `forms` pairs the operators that give x and y: for the pairs of vertices that are
    joined in both graphs, then in the second only, then in the first only.
    """

    def __init__(
        self,
        change: Change,
        renormalize: bool,
        rng: np.random.Generator,
        effort: Effort,
        advance: Callable[[float], None],
    ) -> None:
        self.change = change
        self.renormalize = renormalize
        self.rng = rng
        self.effort = effort
        self.advance = advance
        self.count = 3 * sum(effort)
        self.first = sketches.inverse(change.a, self.count)
        self.second = sketches.inverse(change.b, self.count)
        self.forms = [(self.first, self.second)]
        if change.regrouped:
            self.forms.append((sketches.averaging(change.a), self.second))
            self.forms.append((self.first, sketches.averaging(change.b)))
        u, v, self.delta = change.edges
        self.incidence = incidence(change.n, u, v)
        self.identity = sp.eye_array(change.n, format="csc")
        self.rows = np.zeros(change.n)
        self.row_sums = np.zeros((len(self.forms), change.n))
        self.crossing = np.zeros(change.size)  # xᵀ ω y

    def find_diagonals(self) -> None:
        """Those of both inverses, and the `shift`: that of L₁⁺ (L₂ − L₁) L₂⁺."""
        networks = [self.change.a, self.change.b]
        solvers = [network.solver(self.count) for network in networks]
        probes = self.effort.probes
        self.factorized = all(solver.factorized for solver in solvers)
        if self.factorized:
            self.diagonals = [solver.diagonal.copy() for solver in solvers]
            self.shift = self.diagonals[0] - self.diagonals[1]
            rounding = max(solver.entry_error for solver in solvers)
            self.factorized = np.abs(self.shift).max() > 1e4 * rounding
        if not self.factorized:
            self.shift = sketches.product_diagonal(
                self.forms[0], self.incidence, self.delta, self.identity, probes, self.rng
            )
            self.diagonals = [np.zeros(self.change.n), np.zeros(self.change.n)]
        if self.renormalize and not self.factorized:
            self.diagonals = [
                sketches.inverse_diagonal(network, operator, probes, self.rng)
                for network, operator in zip(networks, self.forms[0], strict=True)
            ]
        self.advance(probes)

    def sample_columns(self) -> None:
        """Sum over a sample of columns, each weighted by the inverse of its chance."""
        sample, weights = self._draw_sample()
        sampled_x_omega = np.zeros(self.change.size)
        for start in range(0, len(sample), WIDTH):
            vertices = sample[start : start + WIDTH]
            weight = weights[start : start + WIDTH]
            y, squares, omegas = self._columns(vertices)
            self.rows += squares @ weight
            self.row_sums += omegas @ weight
            for (left, right), omega in zip(self.forms, omegas, strict=True):
                if not omega.any():
                    continue
                columns = y if right is self.second else right.apply(self._units(vertices))
                x_omega = self.incidence.T @ left.apply(omega) * weight
                self.crossing += row_dots(x_omega, self.incidence.T @ columns)
                if (left, right) == self.forms[0]:
                    sampled_x_omega += x_omega.sum(axis=1)
            del y, squares, omegas
            self.advance(WIDTH)
        # y adds up to 0 over all vertices, so its mean over the sample is noise.
        spread = np.bincount(sample, weights, self.change.n)[:, None] / weights.sum()
        self.crossing -= sampled_x_omega * (self.incidence.T @ self.second.apply(spread))[:, 0]

    def settle_leading_vertices(self) -> None:
        """Replace the largest rows' estimates by sums over their own columns."""
        # A sample may have missed the few vertices that a change cut off, or joined on.
        guesses = self.rows.copy()
        touched = self.change.touched
        outside = touched[~self._main_group()[0][touched]]
        guesses[outside[: self.effort.leading // 4]] = np.inf
        for vertices in self._leading(guesses):
            _, squares, omegas = self._columns(vertices)
            self.rows[vertices] = squares.sum(axis=0)
            self.row_sums[:, vertices] = omegas.sum(axis=1)
            del _, squares, omegas

    def edge_terms(self) -> Array:
        """Probe Σᵢ rᵢ xᵢ yᵢ for all edges, then solve for the leading ones."""
        along = np.zeros(self.change.size)
        for operators, row_sums in zip(self.forms, self.row_sums, strict=True):
            along += sketches.product_diagonal(
                operators, self.identity, row_sums, self.incidence, self.effort.probes, self.rng
            )
        self.advance(self.effort.probes)
        for chosen in self._leading(self.delta * (along - self.crossing)):
            currents = self.incidence[:, chosen].toarray(order="C")
            x = self.first.apply(currents)
            y = self.second.apply(currents)
            along[chosen] = self.row_sums[0] @ (x * y)
            if self.change.regrouped:
                along[chosen] += self.row_sums[1] @ (self.change.a.laplacian.average(currents) * y)
                along[chosen] += self.row_sums[2] @ (x * self.change.b.laplacian.average(currents))
        return 2 * self.delta * (along - self.crossing)

    def _leading(self, values: Array) -> Iterator[Array]:
        """Blocks of the positions of the largest values."""
        order = np.argsort(-np.abs(values), kind="stable")[: self.effort.leading]
        for start in range(0, len(order), WIDTH):
            yield order[start : start + WIDTH]
            self.advance(WIDTH)

    def _draw_sample(self) -> tuple[Array, Array]:
        """Vertices and weights, drawn at even steps along the vertices sorted by their shift.

        Chances are partly equal, partly follow the shift, and partly favour the vertices outside
        the largest group that both graphs join.
        """
        inside, group = self._main_group()
        parts = [(2, np.ones(len(group))), (2, np.abs(self.shift) * inside), (1, ~inside)]
        chances = sum(share * part / part.sum() for share, part in parts if part.any())
        chances = chances / np.sum(chances)
        order = np.lexsort((self.shift, group))
        marks = (np.arange(self.effort.sampled) + self.rng.random()) / self.effort.sampled
        hit = np.searchsorted(np.cumsum(chances[order])[:-1], marks)
        sample, times = np.unique(order[hit], return_counts=True)
        return sample, times / (self.effort.sampled * chances[sample])

    def _main_group(self) -> tuple[Array, Array]:
        """Whether each vertex is in the largest group that both graphs join; and its group."""
        first = self.change.a.laplacian
        second = self.change.b.laplacian
        group = first.component.astype(np.int64) * len(second.sizes) + second.component
        _, group, sizes = np.unique(group, return_inverse=True, return_counts=True)
        return group == sizes.argmax(), group

    def _units(self, vertices: Array) -> Array:
        return self.identity[:, vertices].toarray(order="C")

    def _columns(self, vertices: Array) -> tuple[Array, Array, Array]:
        """These vertices' columns of L₂⁺, of the squared differences, and of each form's ω."""
        x = self.first.apply(self._units(vertices))
        y = self.second.apply(self._units(vertices))
        own = (vertices, np.arange(len(vertices)))
        if self.factorized:
            mutual = 2 * (x - y)
        else:
            mutual = self.first.apply(self.change.laplacian @ y)
            mutual += self.second.apply(self.change.laplacian @ x)
            self.shift[vertices] = mutual[own] / 2
            self.diagonals[0][vertices] = x[own]
            self.diagonals[1][vertices] = y[own]
        squares = np.empty(x.shape, order="F")
        omegas = np.zeros((len(self.forms), len(vertices), len(x))).transpose(0, 2, 1)
        for k, vertex in enumerate(vertices):
            difference = self.shift + self.shift[vertex] - mutual[:, k]
            if not self.renormalize:
                squares[:, k] = difference**2
                omegas[0, :, k] = difference
                continue
            first, first_sizes = self._closeness(0, vertex, x[:, k])
            second, second_sizes = self._closeness(1, vertex, y[:, k])
            # Probed values must not leave the range that a difference of closeness has.
            most = np.maximum(first, second)
            difference = np.clip(difference * first * second, -most, most)
            gained = second**2 * (first == 0)
            lost = first**2 * (second == 0)
            squares[:, k] = difference**2 + gained + lost
            omegas[0, :, k] = difference * first * second
            if self.change.regrouped:
                omegas[1, :, k] = gained / first_sizes
                omegas[2, :, k] = -lost / second_sizes
        return y, squares, omegas

    def _closeness(self, side: int, vertex: int, column: Array) -> tuple[Array, Array]:
        """1 / (1 + R) to each vertex, and the sum of the inverse sizes of their components."""
        laplacian = (self.change.a, self.change.b)[side].laplacian
        diagonal = self.diagonals[side]
        resistance = np.maximum(diagonal + diagonal[vertex] - 2 * column, 0.0)
        joined = laplacian.component == laplacian.component[vertex]
        inverse_sizes = (1 / laplacian.sizes)[laplacian.component]
        return joined / (1 + resistance), inverse_sizes + inverse_sizes[vertex]
