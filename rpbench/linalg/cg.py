"""Preconditioned conjugate gradients on blocks of right-hand sides, in mixed precision."""

from functools import cached_property
from typing import Any

import numpy as np

from rpbench.foundation.arrays import Array, column_norms, reciprocal
from rpbench.foundation.errors import ConvergenceError
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import in_threads, require_memory, threads
from rpbench.linalg.base import FULL_ACCURACY, WIDTH, Solver, batches
from rpbench.linalg.costs import are_few_pairs
from rpbench.linalg.kernels import approximate, iteration, sweeps
from rpbench.linalg.kernels.lanes import block, each_block, lane_dots, lane_norms, unsigned
from rpbench.linalg.laplacian import Laplacian
from rpbench.linalg.spanning_tree import Forest, spanning_forest

_BYTES_PER_VERTEX = 6 * 8 * WIDTH  # the right-hand sides, the solution and four blocks of work
_BLOCKS_AT_ONCE = 2  # callers pass no more to a large graph
_WIDE_GOAL = 1e-11  # for the resistances of many pairs, which CAD subtracts from each other
_DEEP_PASS = 1e-5  # the factor by which a residual shrinks before rounding is blamed for a stall


class JacobiCG(Solver):
    """Conjugate gradients preconditioned by the degrees: no set-up, and best on expanders.

    The iteration runs in float32, and is restarted from residuals computed in float64 until those
    meet the tolerance. Where float32 makes too little headway, float64 takes over.
    """

    name = "cg_jacobi"
    allows_float32 = True
    allows_narrow_blocks = True
    bytes_per_entry = 12  # of the adjacency matrix
    #: On a resistance's relative error, where rounding stalls the iteration.
    loosest_bound = 1e-8

    def __init__(self, laplacian: Laplacian, max_iterations: int | None = None) -> None:
        super().__init__(laplacian)
        work_bytes = _BYTES_PER_VERTEX * laplacian.n * min(threads(), _BLOCKS_AT_ONCE)
        require_memory(
            work_bytes + self.bytes_per_entry * laplacian.adjacency.nnz,
            f"An iterative solve on {laplacian.n:,} vertices",
            "No solver needs less: use a machine or a container with more memory.",
        )
        self.max_iterations = max_iterations or 1000 + 10 * laplacian.n
        self._order, adjacency = laplacian.for_locality()
        self._adjacency = adjacency
        self._graph = (unsigned(adjacency.indptr), unsigned(adjacency.indices))
        self._component = unsigned(laplacian.component[self._order])
        # The iteration sees the matrix divided by this, which keeps float32 in range.
        self._unit = float(laplacian.degrees.mean() + laplacian.shift) or 1.0
        self._gap = 0.0  # the smallest eigenvalue that is not zero, once calibrated
        self._operators: dict[type, tuple[Any, ...]] = {}
        similar_weights = not adjacency.nnz or adjacency.data.max() < 1e6 * adjacency.data.min()
        self._first_dtype: type = (
            np.float32 if self.allows_float32 and similar_weights else np.float64
        )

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
        laplacian = self.laplacian
        sweeps.center(b, self._component, laplacian.sizes)
        x, spent = self._refine(b, tol, slope, self._first_dtype, 0)
        if x is None:
            x, spent = self._refine(b, tol, slope, np.float64, spent)
        assert x is not None
        self.iterations = max(self.iterations, spent)
        return x

    def _refine(
        self, b: Array, tol: float, slope: float, dtype: type, spent: int
    ) -> tuple[Array | None, int]:
        """Iterate in `dtype`, and restart from the true residual until that is small enough.

        Returns the solution, or None if float32 stalls, and the iterations spent so far.
        """
        laplacian = self.laplacian
        system = (*self._graph, self._adjacency.data, laplacian.shift)
        x = block(laplacian.n)
        work: Any = [block(laplacian.n, dtype, zeroed=False) for _ in range(4)]
        residual, correction = work[:2]
        sizes = lane_norms(b)
        errors = sizes
        goals = tol * sizes
        # Below the floor the recurrence's residual no longer follows the true one.
        floor = np.finfo(dtype).eps / 2
        iteration.rescale(b, reciprocal(sizes), residual)
        while not (errors <= goals).all():
            targets = np.where(errors <= goals, 2.0, 0.9 * goals * reciprocal(errors))
            # Only the first pass knows no ‖x‖ yet, and so must watch it as it grows.
            slack = max(floor, 0.9 * slope / self._unit if errors is sizes else 0)
            limits: Any = targets, slack, self.max_iterations - spent
            spent += iteration.conjugate_gradients(*self._operator(dtype), *work, *limits)
            iteration.accumulate(x, errors / self._unit, correction)
            sweeps.center(x, self._component, laplacian.sizes)
            before = errors
            errors, lengths = iteration.residual(*system, b, x, reciprocal(before), residual)
            goals = tol * sizes + slope * lengths
            if (errors <= goals).all():
                break
            stalled = not (errors <= np.maximum(goals, 0.3 * before)).all()
            if spent >= self.max_iterations or (stalled and dtype is np.float64):
                raise self._failure(spent, np.max(errors * reciprocal(goals)))
            if stalled:
                return None, spent
            iteration.rescale(residual, before * reciprocal(errors), residual)
        return x, spent

    def solve(self, rhs: Array, tol: float = 1e-8) -> Array:
        return each_block(lambda b: self._solve_block(b, tol, 0.0), rhs, self._order)

    def between(self, u: Array, v: Array) -> tuple[Array, Array]:
        """The errors are sure bounds, so this needs no calibration. Few pairs get narrow blocks."""
        narrow = self.allows_narrow_blocks and are_few_pairs(self.laplacian, len(u))
        width = 1 if narrow else WIDTH
        goal = FULL_ACCURACY if narrow else _WIDE_GOAL
        n = self.laplacian.n
        place, forest = self._places, self._forest
        values = np.empty(len(u))
        errors = np.empty(len(u))

        def solve_from(start: int) -> None:
            at = slice(start, start + width)
            columns = np.arange(len(u[at]))
            currents = block(n, width=width)
            currents.reshape(n, width)[place[u[at]], columns] = 1.0
            currents.reshape(n, width)[place[v[at]], columns] = -1.0
            values[at], errors[at] = self._energies(currents, forest, goal)[:, columns]

        starts = range(0, len(u), width)
        with progress("Solving for each pair", len(u)) as advance:
            for batch in batches(n, len(starts) * WIDTH):
                in_threads(solve_from, starts[batch.start // WIDTH : batch.stop // WIDTH])
                advance(len(u[batch]))
        return values, errors

    @cached_property
    def _places(self) -> Array:
        """Each vertex's row in the order that the iteration uses."""
        vertices = np.arange(self.laplacian.n, dtype=np.uint32)
        places = np.empty_like(vertices)
        places[self._order] = vertices
        return places

    @cached_property
    def _forest(self) -> Forest:
        children, parents, conductances = spanning_forest(self.laplacian)
        return Forest(self._places[children], self._places[parents], conductances)

    def _energies(self, b: Array, forest: Forest, goal: float) -> Array:
        """bᵀMb for each column, and at most how much it is too low: about `goal` times itself.

        A light bridge makes the voltages so large that rounding keeps the residual from getting
        small. The energy is right all the same, so the iteration stops by the forest's bound on it.
        """
        laplacian = self.laplacian
        n, width = len(b), b.shape[1]
        sweeps.center(b, self._component, laplacian.sizes)
        system = (*self._graph, self._adjacency.data, laplacian.shift)
        x = block(n, width=width)
        residual = block(n, width=width)
        residual[:] = b
        sizes = lane_norms(b)
        targets = np.full(WIDTH, 0.1 * goal**0.5)  # the factors by which residuals are to shrink
        dtype = self._first_dtype
        shortfall = np.full(WIDTH, np.inf)  # the bound, over the most that the goal allows
        spent = 0
        while True:
            work: Any = [block(n, dtype, zeroed=False, width=width) for _ in range(4)]
            iteration.rescale(residual, reciprocal(sizes), work[0])
            slack = np.finfo(dtype).eps / 2
            limits: Any = targets, slack, self.max_iterations - spent
            spent += iteration.conjugate_gradients(*self._operator(dtype), *work, *limits)
            iteration.accumulate(x, sizes / self._unit, work[1])
            del work
            sweeps.center(x, self._component, laplacian.sizes)
            sizes = iteration.residual(*system, b, x, np.ones(WIDTH), residual)[0]
            values = lane_dots(x, b) + lane_dots(x, residual)
            errors = sweeps.flow_energy(*forest, residual.copy())
            if laplacian.shift:
                errors = np.minimum(errors, sizes**2 / laplacian.shift)

            before = shortfall
            shortfall = errors * reciprocal(goal * np.maximum(values, goal * errors))
            stalled = not (shortfall <= np.maximum(1, 0.3 * before)).all()
            at_floor = stalled and dtype is np.float64  # rounding allows no better
            if (shortfall <= 1).all() or (
                at_floor and (errors <= self.loosest_bound * values).all()
            ):
                self.iterations = max(self.iterations, spent)
                return np.array([values, errors])
            if at_floor or spent >= self.max_iterations:
                raise self._failure(spent, np.max(shortfall) ** 0.5)
            if stalled:
                dtype = np.float64
            needed = 0.3 * reciprocal(shortfall) ** 0.5
            if dtype is np.float64:  # a bottleneck's error hides in a small part of the residual
                needed = np.minimum(needed, _DEEP_PASS)
            targets = np.where(shortfall <= 1, 2.0, needed)

    def _failure(self, iterations: int, excess: float) -> ConvergenceError:
        return ConvergenceError(
            f"{self.name} did not converge: after {iterations:,} iterations the residual is "
            f"{excess:.1e} times too large. The graph is ill-conditioned for this solver; try "
            "solver='auto' or 'direct'."
        )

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
        energy = np.einsum("ij,ij->j", x, noise)
        length = column_norms(x)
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
    bytes_per_entry = 56  # with the factor, and the lists that it is sampled from
    loosest_bound = 1e-6  # only a factorization could do better

    def __init__(self, laplacian: Laplacian, max_iterations: int | None = None) -> None:
        super().__init__(laplacian, max_iterations or 1000)
        weights = self._adjacency.data / self._unit
        self._factor = approximate.factorize(*self._graph, weights, laplacian.shift / self._unit)

    def _preconditioner(self, dtype: type) -> tuple[Any, Any]:
        order, starts, rows, values, pivots = self._factor
        return (order, starts, rows, values.astype(dtype), reciprocal(pivots).astype(dtype)), None
