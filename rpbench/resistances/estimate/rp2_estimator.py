"""RP-2 with an error bar: when to probe, when to deflate, and when to be exact."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import ceil

import numpy as np

from rpbench.foundation.arrays import reciprocal
from rpbench.foundation.errors import PrecisionError, TooLargeError
from rpbench.foundation.progress import progress
from rpbench.linalg.base import WIDTH
from rpbench.resistances.change import Change
from rpbench.resistances.estimate import diagonal_probes
from rpbench.resistances.estimate.diagonal_guess import degrees_explain_little
from rpbench.resistances.estimate.differences import Norm
from rpbench.resistances.estimate.intervals import (
    Estimate,
    check_request,
    exactly,
    margin,
    relative_width,
    sampled,
    solve_accuracy,
    solver_names,
    warn_unless_converged,
)
from rpbench.resistances.estimate.probes import Probes
from rpbench.resistances.estimate.row_estimator import estimate_norms, require_room
from rpbench.resistances.exact.distance import first_accurate
from rpbench.resistances.exact.methods import Result, by_low_rank
from rpbench.resistances.network import Network, require_connected

MAX_SOLVES = 2048  # the default budget, over both graphs
_FIRST_PROBES = 32  # fewer give a standard error too rough to stop on
_ALWAYS_EXACT = 96  # changed edges; sampling with one deflation costs as many solves
_MEMORY = 1.6e9  # bytes for the stored probes, which caps the default budget
_FEWEST_DIRECTIONS = 8  # that are worth deflating
_USEFUL_DEFLATION = 0.5  # leaves less than this share of the variance
_ROWS_COST = 128  # solves per graph that sampling rows takes on an expander


def estimate_or_warn(
    a: Network, b: Network, rtol: float, seed: int | None, max_solves: int | None
) -> Estimate:
    return warn_unless_converged("RP-2", estimate(a, b, rtol, seed, max_solves), rtol)


def estimate(
    a: Network, b: Network, rtol: float = 0.02, seed: int | None = 0, max_solves: int | None = None
) -> Estimate:
    check_request(rtol, seed, max_solves)
    budget, exact_up_to = _limits(a.laplacian.n, max_solves)
    require_connected(a, b)
    change = Change(a, b)
    if not change.size:
        return exactly(0.0)
    if change.rank <= min(_ALWAYS_EXACT, budget):
        return _exact(change, 0)
    require_room(a.laplacian, b.laplacian)
    try:
        return _sample(change, rtol, seed, budget, exact_up_to)
    except PrecisionError as failure:
        *_, (first, second) = zip(a.attempts(), b.attempts(), strict=True)
        if first is a:
            raise
        try:
            return _sample(Change(first, second), rtol, seed, budget, exact_up_to)
        except TooLargeError:
            raise failure from None


def _limits(n: int, max_solves: int | None) -> tuple[int, int]:
    """The solves per graph that sampling may take, and those that an exact finish may."""
    if max_solves is not None:
        return int(max_solves) // 2, 0
    affordable = max(128, int(_MEMORY / 12 / max(n, 1)))
    return min(MAX_SOLVES // 2, affordable), min(MAX_SOLVES, affordable // 2)


def _exact(change: Change, spent: int) -> Estimate:
    used = [change]

    def methods(change: Change) -> Iterator[Callable[[], Result]]:
        used.append(change)
        yield partial(by_low_rank, change, 2, False, dense_if_small=False)

    value, error = first_accurate(change, methods, 2, False)
    return exactly(value, 2 * (spent + change.rank), solver_names(used[-1].a, used[-1].b), error)


def _sample(
    change: Change, rtol: float, seed: int | None, budget: int, exact_up_to: int
) -> Estimate:
    """The limits are solves per graph. An exact finish within `exact_up_to` may pass `budget`."""
    rng = np.random.default_rng(seed)
    with progress("Preparing to estimate"):
        tried = diagonal_probes.attempt(change, rtol, rng, budget)
        if tried.interval:
            solver = solver_names(change.a, change.b)
            return Estimate(*tried.interval, 2 * tried.solves, True, False, solver)
        probes = Probes(change, rng, solve_accuracy(rtol))
    probes.spent = tried.solves
    first = min(_FIRST_PROBES, max(budget // 4, 8))
    _add(probes, first)
    while not (result := _result(probes, rtol)).converged:
        left = budget - probes.spent
        if left <= 0:
            return _exact(change, probes.spent) if change.rank <= exact_up_to else result
        steps = _NextSteps(probes, relative_width(result) / rtol, first, left)
        if change.rank <= min(max(left, exact_up_to), steps.least_cost, 4 * probes.spent):
            return _exact(change, probes.spent)
        if change.rank > exact_up_to and steps.favour_rows():
            del probes, steps
            # Rows store little, so only a budget that the user set limits them.
            allowed = MAX_SOLVES - result.solves if exact_up_to else 2 * left
            (by_rows,) = estimate_norms(change, [Norm(2)], rtol, seed, allowed)
            return replace(by_rows, solves=by_rows.solves + result.solves)
        if steps.favour_deflating():
            with progress("Solving for the change's main directions"):
                probes.deflate(steps.rank)
            _add(probes, first)
        else:
            _add(probes, steps.more_probes())
    return result


class _NextSteps:
    """The ways to go on when the interval is `excess` times too wide, and their cost in solves."""

    def __init__(self, probes: Probes, excess: float, first: int, left: int) -> None:
        self._change = probes.change
        self._count = probes.count
        self._left = left
        self._needed = probes.count * min(excess, 1e12) ** 2
        self.rank = min(probes.count, left - first)
        self._variance_left = (
            probes.share_left(self.rank) ** 2 if self.rank >= _FEWEST_DIRECTIONS else 1.0
        )
        self._sampling = self._needed - probes.count
        self._deflating = self.rank + max(first, self._needed * max(self._variance_left, 1e-12))
        self.least_cost = min(self._sampling, self._deflating)

    def favour_deflating(self) -> bool:
        if self.rank < _FEWEST_DIRECTIONS:
            return False
        if self.least_cost > self._left:  # neither can finish, so take the smaller variance
            return self._variance_left / (self._left - self.rank) < 1 / (self._count + self._left)
        return self._deflating < self._sampling

    def favour_rows(self) -> bool:
        """On expanders that keep their degrees the diagonal vanishes, and its noise does not."""
        cheap_anyway = self.least_cost < 2 * _ROWS_COST
        deflating_helps = self._variance_left < _USEFUL_DEFLATION
        no_budget_for_rows = self._left < _ROWS_COST / 2
        if cheap_anyway or deflating_helps or no_budget_for_rows:
            return False
        first, second = (
            reciprocal(each.laplacian.degrees) for each in (self._change.a, self._change.b)
        )
        return degrees_explain_little(self._change, first - second)

    def more_probes(self) -> int:
        wanted = min(1.1 * self._needed - self._count, self._count)
        return min(self._left, WIDTH * ceil(wanted / WIDTH))


def _add(probes: Probes, count: int) -> None:
    batch = 2 * WIDTH if probes.change.n > 200_000 else 8 * WIDTH
    with progress(f"Drawing {count:,} probes", count) as advance:
        for start in range(0, count, batch):
            probes.add(min(batch, count - start))
            advance(batch)


def _result(probes: Probes, rtol: float) -> Estimate:
    square, error = probes.estimate()
    half_width = margin(error, probes.count - 1)
    solver = solver_names(probes.change.a, probes.change.b)
    return sampled(square, half_width, 2, rtol, 2 * probes.spent, solver, unit=probes.unit)
