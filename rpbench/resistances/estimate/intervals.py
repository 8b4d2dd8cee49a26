"""What every estimator returns, and the rules that they share."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np
from scipy.special import stdtrit

from rpbench.foundation.errors import PrecisionError, check_count, check_number, warn
from rpbench.resistances.network import Network

# The terms that are averaged have heavy tails, and sampling stops when the interval happens to be
# narrow. Both make Student's interval too short. The accuracy experiments measure the coverage.
_WIDENING = 1.25


@dataclass(frozen=True)
class Estimate:
    """An estimated distance, with an interval.

    ``float(estimate)`` is its value.

    Attributes
    ----------
    value, low, high : float
        The estimate and its 95 % interval, solver error included.
    solves : int
        The right-hand sides solved, over both graphs.
    converged : bool
        Whether the interval is within `rtol` of the value.
    exact : bool
        Whether nothing was sampled. The interval then spans rounding alone.
    solver : str
        The solver that was used; two are joined by "+" if the graphs took different ones.
    """

    value: float
    low: float
    high: float
    solves: int
    converged: bool
    exact: bool
    solver: str

    def __float__(self) -> float:
        return self.value


def exactly(value: float, solves: int = 0, solver: str = "none", error: float = 0.0) -> Estimate:
    """A value that was not sampled."""
    error = max(error, 1e-9 * value)
    return Estimate(value, value - error, value + error, solves, True, True, solver)


def check_request(rtol: float, seed: int | None, max_solves: int | None = None) -> None:
    """Refuse a tolerance, seed or budget that makes no sense."""
    check_number("rtol", rtol, 0, 1, strict=True)
    if seed is not None:
        check_count("seed", seed, 0)
    if max_solves is not None:
        check_count("max_solves", max_solves, 16)


def solve_accuracy(rtol: float) -> float:
    """The relative error to ask of each solve, so that it is small beside `rtol`."""
    return min(max(rtol / 100, 1e-6), 1e-3)


def margin(standard_error: float, freedom: float) -> float:
    """Half the width of a 95 % interval, for these degrees of freedom."""
    return float(_WIDENING * stdtrit(freedom, 0.975) * standard_error)


def interval(
    total: Any, half_width: Any, p: float, rtol: float, *, unit: float = 1.0, whole: bool = False
) -> tuple[Any, Any, Any]:
    """The value and the ends of its interval, as in `sampled`; for numbers or for arrays."""
    with np.errstate(over="ignore", invalid="ignore"):
        if not np.isfinite(unit * (total + half_width)).all():
            raise PrecisionError("The weights span more than the estimator can resolve. Clip them.")
    total = np.maximum(total, 0.0)
    value = unit * total ** (1 / p)
    # A few items that matter leave no trace in the scatter unless one of them is drawn.
    unseen = 0.0 if whole else rtol / 2
    low = np.minimum(unit * np.maximum(total - half_width, 0.0) ** (1 / p), value * (1 - unseen))
    high = np.maximum(unit * (total + half_width) ** (1 / p), value * (1 + unseen))
    solver_error = 2 * solve_accuracy(rtol)
    return value, low * (1 - solver_error), high * (1 + solver_error)


def sampled(
    total: float,
    half_width: float,
    p: float,
    rtol: float,
    solves: int,
    solver: str,
    *,
    unit: float = 1.0,
    whole: bool = False,
) -> Estimate:
    """The estimate unit · total^(1/p), from a sum of powers and half the width of its interval.

    A sample is `whole` if it left nothing out. Only the solver's error then remains.
    """
    value, low, high = map(float, interval(total, half_width, p, rtol, unit=unit, whole=whole))
    result = Estimate(value, low, high, solves, True, False, solver)
    return replace(result, converged=bool(whole or relative_width(result) <= rtol))


def reach(result: Estimate) -> float:
    """How far the interval reaches from the value."""
    return max(result.high - result.value, result.value - result.low)


def relative_width(result: Estimate) -> float:
    """The `reach`, as a share of the value."""
    return reach(result) / result.value if result.value > 0 else inf


def solver_names(*networks: Network) -> str:
    return "+".join(dict.fromkeys(each.solver_in_use for each in networks))


def warn_unless_converged(name: str, result: Estimate, rtol: float) -> Estimate:
    if not result.converged:
        warn(
            f"The estimate of {name} hit its budget after {result.solves} solves. Its interval, "
            f"{result.low:.4g} to {result.high:.4g}, is wider than rtol={rtol:g}. Raise max_solves."
        )
    return result
