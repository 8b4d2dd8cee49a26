"""The pseudo-inverse of a connected graph's Laplacian, kept up to date as edges are added."""

from functools import cached_property, partial

import numpy as np

from rpbench.foundation.arrays import Array, column_norms, row_dots
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, edges
from rpbench.linalg.base import batches
from rpbench.linalg.laplacian import incidence
from rpbench.models.perturbations import change_edge
from rpbench.resistances.estimate.probes import times_signs
from rpbench.resistances.exact.distance import unresolved
from rpbench.resistances.exact.one_graph import all_resistances, total_resistance
from rpbench.resistances.network import Network
from rpbench.robustness.sketch import Sketch
from rpbench.theory.closed_forms import rp1_single_edge
from rpbench.theory.low_rank import squared_distances

_ACCURACY = 1e-6  # the relative error of a solve
_ROUGH = 1e-3  # that of a solve for the sketch, whose sampling errs by more
_RANK = 48  # of the sketch's dominant subspace
_RANK_BY_ITERATION = 32  # the same, where solves are dear
_BYTES_PER_VERTEX = 3000  # the columns that a search or a sketch holds at one time


def dense_inverse(graph: Graph) -> Array:
    """L⁺, from resistances that have been checked."""
    matrix = all_resistances(Network(graph))
    matrix -= matrix.mean(axis=0)
    matrix -= matrix.mean(axis=1)[:, None]
    matrix *= -0.5
    return matrix


class Inverse:
    """One solver for the first graph, and a rank-one correction for each edge since.

    `diagonal` is None where the graph is too large to factorize. `kirchhoff` is then an estimate.
    """

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        self.rng = rng
        self.n = len(graph)
        job = f"Scoring the edges of {self.n:,} vertices"
        require_memory(_BYTES_PER_VERTEX * self.n, job, "Take a part of the graph.")
        self.restart(graph)

    def restart(self, graph: Graph) -> None:
        """Set up for this graph, with no corrections."""
        self.graph = graph
        self._network = Network(graph)
        self._corrections = np.empty((self.n, 0))
        self.solver = self._network.solver(None if self.n <= 1000 else 1500)
        self.diagonal: Array | None = None
        vars(self).pop("sketch", None)
        if self.solver.factorized:
            self.diagonal = self.solver.diagonal
            self.kirchhoff = 2 * self.n * float(self.diagonal.sum())
            if self.solver.entry_error > 1e-9 * self.diagonal.mean():
                self.kirchhoff = total_resistance(self._network)
        elif self.n <= 5000:  # solves iterate, but one inversion is still affordable
            whole = Network(graph)
            self.diagonal = whole.solver().diagonal
            self.kirchhoff = total_resistance(whole)
        else:
            self.kirchhoff = 2 * self.n * self.sketch.trace()
        self._first_kirchhoff = self.kirchhoff

    def apply(self, rhs: Array, accuracy: float = _ACCURACY) -> Array:
        """L⁺ of the present graph, times the columns of `rhs`."""
        x, errors = self.solver.solve_within(rhs, accuracy)
        if not np.linalg.norm(errors) <= 100 * accuracy * np.linalg.norm(column_norms(x)):
            if self.solver.name == "direct":
                raise unresolved(self._network)
            self.solver = Network(self._network.graph, solver="direct").solver()
            return self.apply(rhs, accuracy)
        if self._corrections.size:
            x -= self._corrections @ (self._corrections.T @ rhs)
        return x

    def signs(self, count: int) -> Array:
        """Columns of random signs."""
        return self.rng.choice([-1.0, 1.0], (self.n, count))

    @cached_property
    def sketch(self) -> Sketch:
        """Of the graph as it is at first use. Whoever uses it later must keep it up to date."""
        if self.diagonal is None:
            return Sketch(partial(self.apply, accuracy=_ROUGH), self.signs, _RANK_BY_ITERATION)
        return Sketch(self.apply, self.signs, min(_RANK, self.n - 1))

    def moments(self, u: Array, v: Array) -> tuple[Array, Array]:
        """bᵀL⁺b and ‖L⁺b‖² for each pair, by a solve each."""
        resistance = np.empty(len(u))
        spread = np.empty(len(u))
        with progress("Solving for each pair", len(u)) as advance:
            for at in batches(self.n, len(u)):
                currents = incidence(self.n, u[at], v[at]).toarray(order="C")
                x = self.apply(currents)
                resistance[at] = row_dots(x.T, currents.T)
                spread[at] = column_norms(x) ** 2
                advance(x.shape[1])
        return resistance, spread

    def sketched_moments(self, u: Array, v: Array, count: int = 96) -> tuple[Array, Array]:
        """The same to about 15 %, from random projections, for any number of pairs."""
        first, second, weights = edges(self.graph.adjacency)
        weighted = incidence(self.n, first, second, np.sqrt(weights))
        (currents,) = times_signs([weighted], count, self.rng)
        signs = self.signs(count)
        resistance = pair_distances(self.apply(currents), u, v) / count
        spread = pair_distances(self.apply(signs), u, v) / count
        return resistance, spread

    def add(
        self, u: int, v: int, weight: float, voltages: Array | None = None
    ) -> tuple[float, Array | None]:
        """Add an edge. Return its gain, and the c for which the inverse fell by c cᵀ.

        c is None if so little of the inverse is left that it had to be computed afresh.
        """
        x = voltages
        if x is None:
            x = self.apply(incidence(self.n, np.array([u]), np.array([v])).toarray())[:, 0]
        gain = float(rp1_single_edge(self.n, weight, x[u] - x[v], x @ x))
        self.graph = change_edge(self.graph, u, v, weight)
        self.kirchhoff -= gain
        if self.kirchhoff < (0.3 if self.diagonal is None else 1e-3) * self._first_kirchhoff:
            self.restart(self.graph)
            return gain, None
        x *= np.sqrt(weight / (1 + weight * (x[u] - x[v])))
        self._corrections = np.column_stack([self._corrections, x])
        if self.diagonal is not None:
            self.diagonal = self.diagonal - x**2
        return gain, x


def pair_distances(points: Array, u: Array, v: Array) -> Array:
    """`squared_distances` of a long list of pairs, in bounded memory."""
    step = 1 + 2_000_000 // points.shape[1]
    parts = [
        squared_distances(points, u[i : i + step], v[i : i + step]) for i in range(0, len(u), step)
    ]
    return np.concatenate([np.zeros(0), *parts])
