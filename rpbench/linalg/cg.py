"""Preconditioned conjugate gradients on blocks of right-hand sides, in mixed precision."""

from typing import Any

import numpy as np

from rpbench.arrays import Array, column_norms, reciprocal
from rpbench.errors import ConvergenceError
from rpbench.linalg.base import FULL_ACCURACY, WIDTH, Solver
from rpbench.linalg.kernels import approximate, iteration, sweeps
from rpbench.linalg.kernels.lanes import block, each_block, unsigned
from rpbench.linalg.laplacian import Laplacian


class JacobiCG(Solver):
    """Conjugate gradients preconditioned by the degrees: no set-up, and best on expanders.

    The iteration runs in float32, and is restarted from residuals computed in float64 until those
    meet the tolerance. Where float32 makes too little headway, float64 takes over.
    """

    name = "cg_jacobi"
    single_precision = True

    def __init__(self, laplacian: Laplacian, max_iterations: int | None = None) -> None:
        super().__init__(laplacian)
        self.max_iterations = max_iterations or 1000 + 10 * laplacian.n
        self._order, adjacency = laplacian.for_locality()
        self._adjacency = adjacency
        self._graph = (unsigned(adjacency.indptr), unsigned(adjacency.indices))
        self._component = unsigned(laplacian.component[self._order])
        # The iteration sees the matrix divided by this, which keeps float32 in range.
        self._unit = float(laplacian.degrees.mean() + laplacian.shift) or 1.0
        self._gap = 0.0
        self._operators: dict[type, tuple[Any, ...]] = {}
        self._narrow = not adjacency.nnz or adjacency.data.max() < 1e6 * adjacency.data.min()

    def _preconditioner(self, dtype: type) -> tuple[Any, Any]:
        """The kernel's `factor` and `levels` arguments."""
        return None, None

    def _operator(self, dtype: type) -> tuple[Any, ...]:
        if dtype not in self._operators:
            laplacian = self.laplacian
            pivots = laplacian.degrees[self._order] + laplacian.shift
            self._operators[dtype] = (
                *self._graph,
                (self._adjacency.data / self._unit).astype(dtype),
                laplacian.shift / self._unit,
                (self._unit * reciprocal(pivots)).astype(dtype),
                self._component,
                laplacian.sizes,
                *self._preconditioner(dtype),
            )
        return self._operators[dtype]

    def _solve_block(self, b: Array, tol: float, slope: float) -> Array:
        """Iterate until ‖b − Lx‖ ≤ tol · ‖b‖ + slope · ‖x‖ in every column."""
        laplacian, n = self.laplacian, self.laplacian.n
        system = (*self._graph, self._adjacency.data, laplacian.shift)
        sweeps.center(b, self._component, laplacian.sizes)
        dtype: type = np.float32 if self.single_precision and self._narrow else np.float64
        x = block(n)
        work: Any = [block(n, dtype) for _ in range(4)]
        errors = sizes = column_norms(b)
        goals, spent = tol * sizes, 0
        iteration.rescale(b, reciprocal(sizes), work[0])
        while not (errors <= goals).all():
            # Below the floor the recurrence's residual no longer follows the true one.
            floor = np.finfo(dtype).eps / 2
            targets = np.where(errors <= goals, 2.0, 0.9 * goals * reciprocal(errors))
            slack = max(floor, 0 if spent else 0.9 * slope / self._unit)
            limits: Any = targets, slack, self.max_iterations - spent
            spent += iteration.conjugate_gradients(*self._operator(dtype), *work, *limits)
            iteration.accumulate(x, errors / self._unit, work[1])
            sweeps.center(x, self._component, laplacian.sizes)
            before = errors
            errors, lengths = iteration.residual(*system, b, x, reciprocal(before), work[0])
            goals = tol * sizes + slope * lengths
            if (errors <= goals).all():
                break
            stalled = not (errors <= np.maximum(goals, 0.3 * before)).all()
            if spent >= self.max_iterations or (stalled and dtype is np.float64):
                raise ConvergenceError(
                    f"{self.name} did not converge: after {spent:,} iterations the residual is "
                    f"{np.max(errors * reciprocal(goals)):.1e} times too large. The graph is "
                    "ill-conditioned for this solver; try solver='auto' or 'direct'."
                )
            if stalled:
                dtype = np.float64
                x, work, errors, goals = block(n), [block(n) for _ in range(4)], sizes, tol * sizes
                iteration.rescale(b, reciprocal(sizes), work[0])
            else:
                iteration.rescale(work[0], before * reciprocal(errors), work[0])
        self.iterations = max(self.iterations, spent)
        return x

    def solve(self, rhs: Array, tol: float = 1e-8) -> Array:
        return each_block(lambda b: self._solve_block(b, tol, 0.0), rhs, self._order)

    def calibrate(self) -> None:
        """Estimate the smallest eigenvalue, from one step of inverse iteration.

        A small residual alone does not mean a small error. Currents injected along edges hardly
        excite the slow mode of a bottleneck, though it can dominate the solution. Random
        right-hand sides excite every mode alike, and so find it.
        """
        if self._gap:
            return
        n = self.laplacian.n
        noise = np.random.default_rng(0).standard_normal((n, WIDTH), dtype=np.float32)
        x = self.solve(noise, 0.03 / n**0.5) * self._unit
        energy, length = np.einsum("ij,ij->j", x, noise), column_norms(x)
        self._gap = self._unit * (float(np.min(energy / length**2)) if length.all() else 1.0)

    def solve_within(self, rhs: Array, accuracy: float) -> tuple[Array, Array]:
        self.calibrate()
        slope = accuracy * self._gap
        x = each_block(lambda b: self._solve_block(b, 0.0, slope), rhs, self._order)
        return x, accuracy * column_norms(x)

    @property
    def entry_error(self) -> float:
        return FULL_ACCURACY * float(self.diagonal.max())


class ApproxCholCG(JacobiCG):
    """Preconditioned by a sampled Cholesky factor: few iterations on any graph."""

    name = "cg_approx_chol"

    def __init__(self, laplacian: Laplacian, max_iterations: int | None = None) -> None:
        super().__init__(laplacian, max_iterations or 1000)
        weights = self._adjacency.data / self._unit
        self._factor = approximate.factorize(*self._graph, weights, laplacian.shift / self._unit)

    def _preconditioner(self, dtype: type) -> tuple[Any, Any]:
        order, starts, rows, values, pivots = self._factor
        return (order, starts, rows, values.astype(dtype), reciprocal(pivots).astype(dtype)), None
