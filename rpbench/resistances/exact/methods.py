"""Two ways to an exact RP distance in floating point. Each also estimates its own error."""

from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import EPS, Array, column_norms, row_dots
from rpbench.foundation.errors import TooLargeError
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.linalg import Solver
from rpbench.linalg.auto import MAX_ALL_PAIRS
from rpbench.linalg.base import FULL_ACCURACY, batches
from rpbench.linalg.blocks import Blocks
from rpbench.resistances.change import Change, Terms, rp2_square
from rpbench.resistances.exact.all_pairs import difference_norm
from rpbench.resistances.network import inverted, solvers

WAY_OUT = "Use rp.estimate (--rtol), or rp.estimate_rp2 for RP-2."


class Result(NamedTuple):
    """A distance, and an estimate of its absolute error."""

    value: float
    error: float


def prefers_low_rank(change: Change, p: float, renormalize: bool) -> bool:
    """Whether so few edges changed that the low-rank route is the cheaper one."""
    if renormalize:
        return False
    if not has_closed_form(change, p, renormalize):
        return change.rank <= min(256, change.n // 16)
    return change.n > MAX_ALL_PAIRS or change.rank <= min(2 + change.n / 12, 6e7 / change.n)


def has_closed_form(change: Change, p: float, renormalize: bool) -> bool:
    """Whether the low-rank route can do without visiting every pair."""
    if renormalize or p not in (1, 2):
        return False
    # If all weights move one way then so do all resistances (Rayleigh), and RP-1 is a trace.
    delta = change.difference.data
    return p == 2 or (not change.regrouped and bool(delta.min() > 0 or delta.max() < 0))


def low_rank_bytes(change: Change) -> int:
    """The memory of the low-rank route: both factors, and a little to work in."""
    return 17 * change.n * change.rank


def by_subtraction(change: Change, p: float, renormalize: bool) -> Result:
    """Compute both graphs' resistances, a block of columns at a time, and subtract."""
    vertices = _visited_vertices(change, renormalize)
    first, second = inverted(change.a, change.b)
    value = difference_norm(change.a, change.b, vertices, p, renormalize)
    error = 4 * (first.entry_error + second.entry_error) + _gap_rounding(change, renormalize)
    return Result(value, error * len(vertices) ** (2 / p) * _damping(change, renormalize))


def by_low_rank(change: Change, p: float, renormalize: bool, dense_if_small: bool = True) -> Result:
    """Write the difference of the inverses as X Yᵀ, from two solves per changed edge."""
    n = change.n
    job = f"An exact distance with {change.size:,} changed edges"
    require_memory(low_rank_bytes(change), job, WAY_OUT)
    closed_form = has_closed_form(change, p, renormalize)
    vertices = np.arange(n) if closed_form else _visited_vertices(change, renormalize)
    whole_inverse = renormalize or (dense_if_small and change.a.small and change.b.small)
    pair = solvers(change.a, change.b, None if whole_inverse else change.rank)
    (x, x_errors), (y, y_errors) = map(solve_terms, pair, change.exact_terms())
    sizes = column_norms if p < 2 else _peaks
    error = 4 * n ** (1 / p) * float(x_errors @ sizes(y) + sizes(x) @ y_errors)
    diagonal = row_dots(x, y)
    if closed_form and p == 1:
        return Result(2 * n * abs(float(diagonal.sum())), error)
    if closed_form:
        value, rounding = _rp2_of_factors(change, x, y, diagonal)
        return Result(value, error + rounding)

    error += _gap_rounding(change, renormalize) * n ** (2 / p)
    error *= _damping(change, renormalize)
    drift = 0.0  # the relative error of the resistances that renormalize the difference
    if renormalize:
        first, second = inverted(change.a, change.b)
        drift = 4 * (first.entry_error + second.entry_error) * _damping(change, True) ** 0.5
    difference = _resistance_blocks(x, y, diagonal)
    value = difference_norm(change.a, change.b, vertices, p, renormalize, difference)
    return Result(value, error + drift * value)


def solve_terms(solver: Solver, terms: Terms) -> tuple[Array, Array]:
    """One side's factor as a dense array, and the estimated error of each column."""
    n, rank = terms.sources.shape
    factor = np.empty((n, rank))
    errors = np.empty(rank)
    with progress("Solving for each changed edge", rank) as advance:
        for at in batches(n, rank):
            sources = terms.sources[:, at].toarray(order="C")
            factor[:, at], errors[at] = solver.solve_within(sources, FULL_ACCURACY)
            advance(sources.shape[1])
    plain = terms.plain.tocoo()
    factor[plain.row, plain.col] += plain.data
    return factor, errors


def _resistance_blocks(x: Array, y: Array, diagonal: Array) -> Blocks:
    """The resistances that X Yᵀ gives in the place of an inverse."""

    def blocks(rows: Array, columns: Array) -> Array:
        leading = rows[-1] < len(rows)  # then a view will do
        block = (x[: len(rows)] if leading else x[rows]) @ (-2 * y[columns].T)
        block += diagonal[rows, None]
        block += diagonal[columns]
        return block

    return blocks


def _rp2_of_factors(change: Change, x: Array, y: Array, diagonal: Array) -> Result:
    left = x.T @ x
    right = y.T @ y
    square = float(np.vdot(left, right))
    magnitude = float(np.sqrt(left.diagonal()) @ np.sqrt(right.diagonal()))
    if change.regrouped:
        gap_diagonal, gap_square = change.gap_moments
        square += 2 * float(np.vdot(x, change.gap(y))) + gap_square
        diagonal = diagonal + gap_diagonal
        magnitude += 2 * gap_square**0.5
    value = np.sqrt(np.maximum(rp2_square(diagonal, square), 0.0))
    # Terms that cancel leave their rounding in the square.
    return Result(float(value), float(8 * EPS * magnitude * (magnitude / value + change.n**0.5)))


def _peaks(x: Array) -> Array:
    return np.maximum(x.max(axis=0), -x.min(axis=0))


def _visited_vertices(change: Change, renormalize: bool) -> Array:
    """The vertices whose pairs must be visited. Too many are refused."""
    first, second = change.a.laplacian, change.b.laplacian
    vertices = np.arange(change.n)
    if renormalize and not first.shift:  # isolated in both graphs, a vertex adds nothing
        vertices = np.flatnonzero(first.degrees + second.degrees)
    if len(vertices) > MAX_ALL_PAIRS and change.a.solver_name == "auto":
        raise TooLargeError(
            f"This exact distance visits every pair of {len(vertices):,} vertices, which is too "
            f"large a job for the time and memory (the limit is {MAX_ALL_PAIRS:,}). {WAY_OUT}"
        )
    return vertices


def _gap_rounding(change: Change, renormalize: bool) -> float:
    """The rounding in a resistance between components, of which renormalizing leaves little."""
    shift = change.a.laplacian.shift
    if not (shift and change.regrouped):
        return 0.0
    return 4 * EPS / (max(shift, 1.0) if renormalize else shift)


def _damping(change: Change, renormalize: bool) -> float:
    """The most that renormalizing passes on of an error in a resistance."""
    first, second = change.a.laplacian, change.b.laplacian
    most = max(first.degrees.max(), second.degrees.max()) + first.shift
    return float(most / (1 + most)) ** 2 if renormalize else 1.0
