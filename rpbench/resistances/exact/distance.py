"""An exact RP distance: the choice of method, and the fall-back when one is not accurate."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from rpbench.foundation.arrays import EPS
from rpbench.foundation.errors import PrecisionError, TooLargeError, check_number
from rpbench.resistances.change import Change
from rpbench.resistances.exact import decimal_arithmetic
from rpbench.resistances.exact.methods import (
    WAY_OUT,
    Result,
    by_low_rank,
    by_subtraction,
    prefers_low_rank,
)
from rpbench.resistances.network import TOLERANCE, Network, require_connected


def checked_p(p: float | str) -> float:
    """The p of a norm: from 1 to infinity, which may be spelt out."""
    return check_number("p", np.inf if p in ("inf", "infinity") else p, 1, np.inf)


def exact_distance(a: Network, b: Network, p: float, renormalize: bool = False) -> float:
    """Take the cheapest route, and slower ones while its estimated error is too large."""
    p = checked_p(p)
    if not renormalize:
        require_connected(a, b)
    if not (change := Change(a, b)).size:
        return 0.0

    def methods(change: Change) -> Iterator[Callable[[], Result]]:
        order: list[Callable[[Change, float, bool], Result]]
        if renormalize and change.regrouped:
            order = [by_subtraction]
        elif prefers_low_rank(change, p, renormalize):
            order = [by_low_rank, by_subtraction]
        else:
            order = [by_subtraction, by_low_rank]
        for route in order:
            yield partial(route, change, p, renormalize)

    return first_accurate(change, methods, p, renormalize).value


def first_accurate(
    change: Change,
    methods: Callable[[Change], Iterator[Callable[[], Result]]],
    p: float,
    renormalize: bool,
) -> Result:
    """The first result within `TOLERANCE`: by the given methods, then in finer arithmetic."""
    a, b = change.a, change.b
    failures: list[Exception] = []
    for first, second in zip(a.attempts(), b.attempts(), strict=True):
        if first is not a and change.n <= decimal_arithmetic.MAX_VERTICES:
            value = decimal_arithmetic.distance(a, b, p, renormalize)
            if 0 < value < np.inf:
                return Result(value, EPS * value)
            break
        for route in methods(change if first is a else Change(first, second)):
            try:
                with np.errstate(all="ignore"):
                    result = route()
            except (PrecisionError, TooLargeError) as failure:
                failures.append(failure)
                continue
            if 0 < result.value < np.inf and result.error <= TOLERANCE * result.value:
                return result
            failures.append(unresolved(a, b))
        if all(isinstance(failure, TooLargeError) for failure in failures):
            message = str(failures[0])
            raise TooLargeError(message if "estimate_rp2" in message else f"{message} {WAY_OUT}")
    raise next(failure for failure in failures if isinstance(failure, PrecisionError))


def unresolved(*networks: Network) -> PrecisionError:
    """The error for weights that no route could resolve."""
    weights = np.concatenate([each.graph.adjacency.data for each in networks])
    chose_solver = networks[0].solver_name != "auto"
    way_out = "Try solver='auto'." if chose_solver else "Clip or drop the extreme weights."
    return PrecisionError(
        f"The weights span {weights.min():.3g} to {weights.max():.3g}, more than floating point "
        f"can resolve here to a relative accuracy of {TOLERANCE:g}. {way_out}"
    )
