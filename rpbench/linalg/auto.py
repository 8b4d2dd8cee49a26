"""Solvers by name, and the choice among them."""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from math import ceil
from typing import TypeVar

from rpbench.arrays import Array
from rpbench.errors import PrecisionError, TooLargeError, check_choice
from rpbench.linalg.base import WIDTH, Solver
from rpbench.linalg.laplacian import Laplacian
from rpbench.resources import fits

T = TypeVar("T")

_CLASSES = {
    "dense": "dense.DenseSolver",
    "direct": "direct.DirectSolver",
    "cg_jacobi": "cg.JacobiCG",
    "cg_approx_chol": "cg.ApproxCholCG",
    "cg_amg": "multigrid.MultigridCG",
}
SOLVERS = ("auto", *_CLASSES)

#: Up to these sizes a dense factorization is over before the kernels would even have loaded.
DENSE_FOR_SOLVES = 1000
DENSE_FOR_ALL_PAIRS = 2500

#: Beyond this size `auto` refuses work that visits every pair of vertices.
MAX_ALL_PAIRS = 150_000


def make_solver(laplacian: Laplacian, name: str = "auto", count: int | None = None) -> Solver:
    """A solver for about `count` right-hand sides; None stands for the whole inverse."""
    check_choice("solver", name, SOLVERS)
    if name != "auto" and len(laplacian.active):
        return _build(name, laplacian)
    if len(laplacian.active) <= (DENSE_FOR_ALL_PAIRS if count is None else DENSE_FOR_SOLVES):
        return _build("dense", laplacian)
    return _for_all_pairs(laplacian) if count is None else AutoSolver(laplacian, count)


def _build(name: str, laplacian: Laplacian, *limits: float) -> Solver:
    module, cls = _CLASSES[name].split(".")
    return getattr(import_module(f"rpbench.linalg.{module}"), cls)(laplacian, *limits)


def _for_all_pairs(laplacian: Laplacian) -> Solver:
    n = len(laplacian.active)
    if not fits(20 * n**2):  # two inverses, and room to work
        return _build("direct", laplacian)
    # LAPACK inverts in the time of n³ / 75 sparse products, or of sweeps over n² / 25 entries.
    if laplacian.adjacency.nnz < n**2 / 25:
        with suppress(TooLargeError):
            return _build("direct", laplacian, n**3 / 400)
    return _build("dense", laplacian)


class AutoSolver(Solver):
    """Takes the solver that the graph's structure favours, and a stronger one if that stalls.

    `name` is the solver in use, and `tried` lists all that were, in order. The choice rests on
    counts alone, never on a clock, so it repeats.
    """

    def __init__(self, laplacian: Laplacian, count: int) -> None:
        super().__init__(laplacian)
        self.tried: list[str] = []
        n, entries = laplacian.n, laplacian.adjacency.nnz
        # Costs in nanoseconds, from the `solvers` experiment. Only their ratios matter.
        iteration = (2 * entries + 25 * n) * max(1, ceil(count / WIDTH) / 2)
        jacobi = iteration * (10 + 5 * laplacian.depth)
        approx_chol = iteration * 70 + entries * min(100 + 8 * entries / n, 500)
        self._fallbacks = ["cg_approx_chol", "direct"]
        if entries < 8 * n or approx_chol < jacobi or n < 5000:
            with suppress(TooLargeError):
                budget = min(jacobi, approx_chol)
                self._use("direct", 0.8 * budget, budget / 60)
                self._fallbacks = []
                return
        if jacobi < approx_chol:
            self._use("cg_jacobi", int(2 * approx_chol / iteration))
        else:
            self._use(self._fallbacks.pop(0))

    def _use(self, name: str, *limits: float) -> None:
        self._solver, self.name = _build(name, self.laplacian, *limits), name
        self.tried.append(name)

    def _run(self, work: Callable[[Solver], T]) -> T:
        while True:
            try:
                result = work(self._solver)
            except PrecisionError as stall:
                if not self._fallbacks:
                    raise
                try:
                    self._use(self._fallbacks.pop(0))
                except TooLargeError:
                    raise PrecisionError(
                        "The weights span more than an iterative solver can resolve, and the "
                        "graph is too large to factorize. Clip or drop the extreme weights."
                    ) from stall
            else:
                self.iterations = self._solver.iterations
                return result

    def solve(self, rhs: Array, tol: float = 1e-8) -> Array:
        return self._run(lambda solver: solver.solve(rhs, tol))

    def solve_within(self, rhs: Array, accuracy: float) -> tuple[Array, Array]:
        return self._run(lambda solver: solver.solve_within(rhs, accuracy))

    def calibrate(self) -> None:
        self._run(lambda solver: solver.calibrate())

    def between(self, u: Array, v: Array) -> tuple[Array, Array]:
        return self._run(lambda solver: solver.between(u, v))

    @property
    def diagonal(self) -> Array:
        return self._solver.diagonal

    @property
    def entry_error(self) -> float:
        return self._solver.entry_error
