"""Solvers by name, and the choice among them."""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import TypeVar

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import PrecisionError, TooLargeError, check_choice
from rpbench.linalg import costs
from rpbench.linalg.base import Solver
from rpbench.linalg.costs import DENSE_FOR_ALL_PAIRS, DENSE_FOR_SOLVES
from rpbench.linalg.laplacian import Laplacian

T = TypeVar("T")

_CLASSES = {
    "dense": "dense.DenseSolver",
    "direct": "direct.DirectSolver",
    "cg_jacobi": "cg.JacobiCG",
    "cg_approx_chol": "cg.ApproxCholCG",
    "cg_amg": "multigrid.MultigridCG",
}
SOLVERS = ("auto", *_CLASSES)

#: Beyond this size `auto` refuses work that visits every pair of vertices.
MAX_ALL_PAIRS = 150_000

_TREELIKE = 3  # a mean degree, below which a factor has little fill


def make_solver(
    laplacian: Laplacian, name: str = "auto", count: int | None = None, for_pairs: bool = False
) -> Solver:
    """A solver for about `count` right-hand sides; None stands for the whole inverse.

    `for_pairs` says that it is wanted just for `Solver.between`.
    """
    check_choice("solver", name, SOLVERS)
    if not len(laplacian.active):
        return _build("dense", laplacian)
    if name != "auto":
        return _build(name, laplacian)
    if len(laplacian.active) <= (DENSE_FOR_ALL_PAIRS if count is None else DENSE_FOR_SOLVES):
        return _build("dense", laplacian)
    return _for_all_pairs(laplacian) if count is None else AutoSolver(laplacian, count, for_pairs)


def _build(name: str, laplacian: Laplacian, **limits: float) -> Solver:
    module, class_name = _CLASSES[name].split(".")
    return getattr(import_module(f"rpbench.linalg.{module}"), class_name)(laplacian, **limits)


def _for_all_pairs(laplacian: Laplacian) -> Solver:
    if not costs.dense_inverse_fits(laplacian):
        return _build("direct", laplacian, quick=True)
    if limit := costs.sparse_work_limit(laplacian):
        with suppress(TooLargeError):
            return _build("direct", laplacian, max_work=limit)
    return _build("dense", laplacian)


class AutoSolver(Solver):
    """Takes the solver that the graph's structure favours, and a stronger one if that stalls.

    `name` is the solver in use, and `tried` lists all that were, in order. The choice rests on
    counts alone, never on a clock, so it repeats.
    """

    def __init__(self, laplacian: Laplacian, count: int, for_pairs: bool = False) -> None:
        super().__init__(laplacian)
        self.tried: list[str] = []
        self._calibrated = False
        self._fallbacks = ["cg_approx_chol", "direct"]
        cost = costs.iterative_costs(laplacian, count, for_pairs)
        self._break_even = cost.approx_chol / cost.iteration  # in iterations of Jacobi
        sparse = laplacian.adjacency.nnz < 8 * laplacian.n
        may_factorize = sparse or cost.approx_chol < cost.jacobi or laplacian.n < 5000
        if for_pairs and costs.are_few_pairs(laplacian, count):  # even the ordering would not pay
            may_factorize = laplacian.adjacency.nnz < _TREELIKE * laplacian.n
        if may_factorize:
            budget = min(cost.jacobi, cost.approx_chol)
            with suppress(TooLargeError):
                self._use(
                    "direct",
                    max_work=budget / costs.SPARSE_MULTIPLICATION,
                    max_steps=0.25 * budget / costs.ORDERING_STEP,
                    quick=True,
                )
                self._fallbacks = []
                return
        if cost.jacobi < cost.approx_chol:
            self._use("cg_jacobi", max_iterations=int(2 * self._break_even))
        else:
            self._use(self._fallbacks.pop(0))

    def _use(self, name: str, **limits: float) -> None:
        self._solver = _build(name, self.laplacian, **limits)
        self.name = name
        self.factorized = self._solver.factorized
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
        self.calibrate()
        return self._run(lambda solver: solver.solve_within(rhs, accuracy))

    def calibrate(self) -> None:
        """Also leave Jacobi if that first solve shows it to be slower than was predicted."""
        if self._calibrated:
            return
        self._run(lambda solver: solver.calibrate())
        self._calibrated = True
        if self.name == "cg_jacobi" and self.iterations > self._break_even:
            with suppress(TooLargeError):
                self._use("cg_approx_chol")
                self._fallbacks.remove("cg_approx_chol")
                self._run(lambda solver: solver.calibrate())

    def between(self, u: Array, v: Array) -> tuple[Array, Array]:
        return self._run(lambda solver: solver.between(u, v))

    @property
    def diagonal(self) -> Array:
        return self._solver.diagonal

    @property
    def entry_error(self) -> float:
        return self._solver.entry_error
