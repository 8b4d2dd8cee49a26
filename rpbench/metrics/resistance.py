"""The exact resistance perturbation distances (Monnig & Meyer, 2018), and their choice of route."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from rpbench.arrays import EPS
from rpbench.errors import PrecisionError, TooLargeError, check_number
from rpbench.graph import Graph, trusted
from rpbench.linalg.auto import MAX_ALL_PAIRS
from rpbench.metrics import extended
from rpbench.metrics.base import register
from rpbench.metrics.change import Change
from rpbench.metrics.network import TOLERANCE, Network, network, require_connected
from rpbench.metrics.routes import WAY_OUT, Result, by_low_rank, by_subtraction, has_closed_form


@register(network, connected=True)
def rp1(a: Network, b: Network) -> float:
    """Σ |R₁ − R₂| over ordered pairs, R being the effective resistance."""
    return exact_distance(a, b, 1)


@register(network, connected=True)
def rp2(a: Network, b: Network) -> float:
    """The Frobenius norm of R₁ − R₂."""
    return exact_distance(a, b, 2)


@register(network, connected=True)
def rp(a: Network, b: Network, *, p: float = 2.0) -> float:
    """The entrywise p-norm of R₁ − R₂, for p from 1 to infinity."""
    return exact_distance(a, b, p)


@register(network)
def rp1_renormalized(a: Network, b: Network) -> float:
    """RP-1 on R / (1 + R), which is 1 between components."""
    return exact_distance(a, b, 1, renormalize=True)


@register(network)
def rp2_renormalized(a: Network, b: Network) -> float:
    """RP-2 on R / (1 + R), which is 1 between components."""
    return exact_distance(a, b, 2, renormalize=True)


def unit_volume(graph: Graph, *, regularize: float | None = None, solver: str = "auto") -> Network:
    scaled = graph.adjacency / (graph.adjacency.sum() or 1.0)
    return network(trusted(scaled, graph.labels), regularize=regularize, solver=solver)


@register(unit_volume, connected=True)
def rp_volume_normalized(a: Network, b: Network, *, p: float = 2.0) -> float:
    """RP-p on the commute times vol·R, which scaling all weights leaves alone.

    Each graph's weights are divided by their sum; `regularize` is added after that.
    """
    check_number("p", p, 1, np.inf)
    require_connected(a, b)
    first, second = a.graph.adjacency, b.graph.adjacency
    equal = not (abs(first - second) > 64 * EPS * first).nnz  # up to the rounding of the scaling
    return 0.0 if equal else exact_distance(a, b, p)


def exact_distance(a: Network, b: Network, p: float, renormalize: bool = False) -> float:
    """Take the cheapest route, and slower ones while its estimated error is too large."""
    p = check_number("p", np.inf if p in ("inf", "infinity") else p, 1, np.inf)
    if not renormalize:
        require_connected(a, b)
    if not (change := Change(a, b)).size:
        return 0.0

    def routes(change: Change) -> Iterator[Callable[[], Result]]:
        order = (
            [by_subtraction] if renormalize and change.regrouped else [by_subtraction, by_low_rank]
        )
        for route in reversed(order) if _few_changes(change, p, renormalize) else order:
            yield partial(route, change, p, renormalize)

    return first_accurate(change, routes, p, renormalize).value


def first_accurate(
    change: Change,
    routes: Callable[[Change], Iterator[Callable[[], Result]]],
    p: float,
    renormalize: bool,
) -> Result:
    """The first result within `TOLERANCE`: by the given routes, then in more careful arithmetic."""
    a, b = change.a, change.b
    failures: list[Exception] = []
    for first, second in zip(a.attempts(), b.attempts(), strict=True):
        if first is not a and change.n <= extended.MAX_VERTICES:
            value = extended.distance(a, b, p, renormalize)
            if 0 < value < np.inf:
                return Result(value, EPS * value)
            break
        for route in routes(change if first is a else Change(first, second)):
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
    weights = np.concatenate([each.graph.adjacency.data for each in networks])
    solver = networks[0].solver_name
    return PrecisionError(
        f"The weights span {weights.min():.3g} to {weights.max():.3g}, more than floating point "
        f"can resolve here to a relative accuracy of {TOLERANCE:g}. "
        + ("Clip or drop the extreme weights." if solver == "auto" else "Try solver='auto'.")
    )


def _few_changes(change: Change, p: float, renormalize: bool) -> bool:
    """Whether the low-rank route is the cheaper one."""
    if renormalize:
        return False
    if not has_closed_form(change, p, renormalize):
        return change.rank <= min(256, change.n // 16)
    return change.n > MAX_ALL_PAIRS or change.rank <= min(2 + change.n / 12, 6e7 / change.n)
