"""The work of each solver, in the nanoseconds of `foundation.costs`, and the limits that follow.

The counts are fitted to the `solvers` experiment. Choices depend only on their ratios.
"""

from math import ceil, inf
from typing import NamedTuple

from rpbench.foundation.costs import DENSE_OPERATION
from rpbench.foundation.errors import TooLargeError
from rpbench.foundation.resources import fits
from rpbench.linalg.kernels import WIDTH
from rpbench.linalg.laplacian import Laplacian

#: Up to these sizes a dense factorization is over before the kernels would even have loaded.
DENSE_FOR_SOLVES = 1000
DENSE_FOR_ALL_PAIRS = 2500  # the same, where the whole inverse is wanted

#: Multiplications beyond which no sparse factorization is tried: a few minutes.
MAX_WORK = 1e12

SPARSE_MULTIPLICATION = 0.2  # within a sparse factorization
ORDERING_STEP = 10.0  # of the search for an order with little fill
_SWEPT_ENTRY = 1.0  # of a factor, applied to a block of right-hand sides

_FEW_PAIRS = 4
_NARROW_FROM = 20_000  # vertices; with fewer, the saving is not worth compiling the kernels again
_NARROW_SHARE = 0.15  # of the work on a whole block with its calibration


class IterativeCosts(NamedTuple):
    """Nanoseconds for all the right-hand sides."""

    iteration: float
    jacobi: float
    approx_chol: float


def are_few_pairs(laplacian: Laplacian, count: int) -> bool:
    """Whether an iteration finds their resistances one by one, in narrow blocks."""
    return count <= _FEW_PAIRS and laplacian.n > _NARROW_FROM


def iterative_costs(laplacian: Laplacian, count: int, for_pairs: bool = False) -> IterativeCosts:
    """The costs of about `count` solves, two blocks of which run side by side."""
    n = laplacian.n
    entries = laplacian.adjacency.nnz
    iteration = (2 * entries + 25 * n) * max(1, ceil(count / WIDTH) / 2)
    if for_pairs and are_few_pairs(laplacian, count):
        iteration *= _NARROW_SHARE * ceil(count / 2)
    sampled_factor = entries * min(100 + 8 * entries / n, 500)
    return IterativeCosts(
        iteration,
        jacobi=iteration * (10 + 5 * laplacian.depth),
        approx_chol=iteration * 70 + sampled_factor,
    )


def solving_cost(laplacian: Laplacian, count: int) -> float:
    """Nanoseconds for about `count` solves by the better iteration."""
    iterative = iterative_costs(laplacian, count)
    return min(iterative.jacobi, iterative.approx_chol)


def dense_inverse_fits(laplacian: Laplacian) -> bool:
    """Whether there is room for the inverses of two such graphs, and to work on them."""
    return fits(20 * len(laplacian.active) ** 2)


def sparse_work_limit(laplacian: Laplacian) -> float:
    """The multiplications up to which a sparse factor is the better way to the whole inverse."""
    n = len(laplacian.active)
    if n <= DENSE_FOR_ALL_PAIRS:
        return 0.0
    if not dense_inverse_fits(laplacian):
        return MAX_WORK
    # Sweeps over a factor of about n² / 20 entries take as long as LAPACK's inversion.
    return n**3 / 200 if laplacian.adjacency.nnz < n**2 / 25 else 0.0


def whole_inverse_cost(laplacian: Laplacian) -> float:
    """Nanoseconds to compute every entry of the inverse by `auto`; infinite if it is refused."""
    n = len(laplacian.active)
    dense = DENSE_OPERATION * n**3 + 5 * n**2
    if not (limit := sparse_work_limit(laplacian)):
        return dense
    from rpbench.linalg.fill import predict

    try:
        plan = predict(laplacian, limit, quick=not dense_inverse_fits(laplacian))
    except TooLargeError:
        return dense if dense_inverse_fits(laplacian) else inf
    factor_and_diagonal = 3 * SPARSE_MULTIPLICATION * plan.work
    sweeps = n / WIDTH * (2 * _SWEPT_ENTRY * plan.fill + 20 * laplacian.n)
    return factor_and_diagonal + sweeps
