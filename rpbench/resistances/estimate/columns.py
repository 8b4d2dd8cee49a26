"""Columns of two graphs' inverses."""

import numpy as np

from rpbench.foundation.arrays import Array, column_norms
from rpbench.foundation.resources import in_threads
from rpbench.resistances.change import Change
from rpbench.resistances.estimate.differences import Entries
from rpbench.resistances.exact.distance import unresolved
from rpbench.resistances.network import Network, solvers

_EXPECTED_SOLVES = 256  # for which the solvers are chosen


class Columns:
    """Solves in both graphs, to a relative error of `accuracy`, and counts them in `solves`."""

    def __init__(self, change: Change, accuracy: float) -> None:
        self.change = change
        self.accuracy = accuracy
        self.solves = 0
        self.networks = [change.a, change.b]
        self.solvers = solvers(change.a, change.b, _EXPECTED_SOLVES)

    def factorize_for(self, count: int) -> bool:
        """Move on to factorizations, if `count` more solves would repay them in both graphs."""
        if self.change.a.solver_name != "auto" or all(each.factorized for each in self.solvers):
            return False

        def reconsidered(old: Network) -> Network:
            new = old if old.solver(count).factorized else Network(old.graph, old.regularize)
            new.solver(2 * count)  # a factor also spares solves, since it gives the diagonal
            return new

        networks = in_threads(reconsidered, self.networks)
        if not all(each.solver(count).factorized for each in networks):
            return False
        self.networks = networks
        self.solvers = [each.solver(count) for each in networks]
        return True

    def at(self, vertices: Array) -> Entries:
        """These columns of M₁ and of M₁ − M₂.

        The difference is solved for, as in `Change`, so a small one keeps its digits.
        """
        units = np.zeros((self.change.n, len(vertices)))
        units[vertices, np.arange(len(vertices))] = 1.0
        first = self.solve(0, units)
        del units
        sources = self.change.laplacian @ first
        if not self.change.regrouped:
            return Entries(first, self.solve(1, sources))
        only_first, only_second = self.change.components
        sources -= only_first @ only_first.tocsr()[vertices].T.toarray()
        difference = self.solve(1, sources)
        del sources
        difference += only_second @ (only_second.T @ first)
        return Entries(first, difference)

    def solve(self, graph: int, rhs: Array) -> Array:
        """Solve in graph 0 or 1."""
        self.solves += rhs.shape[1]
        return checked_solve(self.networks[graph], rhs, self.accuracy)


def checked_solve(network: Network, rhs: Array, accuracy: float) -> Array:
    """M times `rhs`. Raises `PrecisionError` if the relative error may be above `accuracy`."""
    x, errors = network.solver(rhs.shape[1]).solve_within(rhs, accuracy)
    size = np.linalg.norm(column_norms(x))
    if size != 0 and not np.linalg.norm(errors) <= 1.01 * accuracy * size:
        raise unresolved(network)
    return x
