"""A graph as a resistor network: what every resistance metric prepares."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import DisconnectedError, check_choice, check_number
from rpbench.foundation.resources import in_threads
from rpbench.graph import Graph
from rpbench.linalg import SOLVERS, Laplacian, Solver, make_solver
from rpbench.linalg.auto import AutoSolver
from rpbench.linalg.costs import DENSE_FOR_ALL_PAIRS

#: An exact result is returned only if its estimated relative error is below this.
TOLERANCE = 1e-6


class Network:
    """A Laplacian and its solver, which is set up on first use and kept."""

    def __init__(self, graph: Graph, regularize: float = 0.0, solver: str = "auto") -> None:
        check_choice("solver", solver, SOLVERS)
        self.graph = graph
        self.solver_name = solver
        self.regularize = check_number("regularize", regularize)
        # Adding c to every pair acts as L + cnI away from the constant vector.
        self.laplacian = Laplacian(graph.adjacency, self.regularize * len(graph))
        self._solver: Solver | None = None

    @property
    def small(self) -> bool:
        """Whether a dense inverse is the quickest way to anything."""
        return len(self.laplacian.active) <= DENSE_FOR_ALL_PAIRS

    def solver(self, count: int | None = None, for_pairs: bool = False) -> Solver:
        """The arguments are those of `make_solver`."""
        if self._solver is None or (count is None and isinstance(self._solver, AutoSolver)):
            self._solver = make_solver(self.laplacian, self.solver_name, count, for_pairs)
        return self._solver

    @property
    def solver_in_use(self) -> str:
        """The solver's name, or "extended" if decimal arithmetic did without one."""
        return self._solver.name if self._solver else "extended"

    @cached_property
    def _subtraction_free_twin(self) -> "Network":
        return Network(self.graph, self.regularize, "direct")

    def attempts(self, last_solvers: Sequence[str] = ()) -> Iterator["Network"]:
        """This network; then, if `auto` may choose, its twins: first the subtraction-free one."""
        yield self
        if self.solver_name == "auto":
            yield self._subtraction_free_twin
            yield from (Network(self.graph, self.regularize, name) for name in last_solvers)

    def require_connected(self, which: str = "The graph") -> None:
        """Refuse infinite resistances. `which` names the graph in the message."""
        laplacian = self.laplacian
        if laplacian.connected or laplacian.shift:
            return
        apart = np.flatnonzero(laplacian.component != laplacian.sizes.argmax())[0]
        raise DisconnectedError(
            f"{which} is disconnected ({len(laplacian.sizes):,} components; vertex "
            f"{self.graph.labels[apart]!r} is outside the largest), so some resistances are "
            "infinite. Use a renormalized metric (rp1_renormalized, rp2_renormalized), or "
            "regularize=c, which adds weight c to every pair."
        )

    def apart(self, u: Array, v: Array) -> Array:
        """What lying in different components adds to the resistance between u and v."""
        component = self.laplacian.component
        sizes = self.laplacian.sizes
        first, second = component[u], component[v]
        if not self.laplacian.shift:
            return np.where(first == second, 0.0, np.inf)
        return (first != second) * (1 / sizes[first] + 1 / sizes[second]) / self.laplacian.shift


def network(graph: Graph, *, regularize: float | None = None, solver: str = "auto") -> Network:
    """Prepare a graph for a resistance metric. The keywords are that metric's options."""
    return Network(graph, 0.0 if regularize is None else regularize, solver)


def require_connected(a: Network, b: Network) -> None:
    """Two graphs with no edges at all pass: they are equal, at distance 0."""
    if len(a.laplacian.active) or len(b.laplacian.active):
        a.require_connected("On the vertices of both graphs, the first")
        b.require_connected("On the vertices of both graphs, the second")


def solvers(a: Network, b: Network, count: int | None) -> list[Solver]:
    """Both networks' solvers. Sparse set-ups run side by side; LAPACK has threads of its own."""
    if count is None or a.small or a.solver_name == "dense":
        return [a.solver(count), b.solver(count)]

    def ready(each: Network) -> Solver:
        each.solver(count).calibrate()
        return each.solver(count)

    return in_threads(ready, [a, b])


def inverted(a: Network, b: Network) -> list[Solver]:
    """Both networks' solvers for the whole inverse, with the diagonals that threads will share."""
    for each in (a, b):
        _ = each.solver().diagonal
    return [a.solver(), b.solver()]
