"""The search for the boundaries of a series whose windows are neither empty nor overlapping."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.evidence import DRIFTS, Evidence
from rpbench.temporal.shuffles import order_p_value

SHORTEST = 2  # windows in a regime
PENALTY = 1.5  # median squared steps by which a turn must lower the scatter

_ONE_AT_A_TIME = 40  # with more cuts than this left, a tenth are undone in each round
_MOSTLY_DRIFT = 0.5  # the share of drift from which only jumps count


class Ranking(NamedTuple):
    """Cuts, strongest first, each with its p-value given the stronger ones."""

    cuts: list[int]
    p_values: Array


class Scatter:
    """The sum of squared distances from the mean, of any stretch, in constant time."""

    def __init__(self, squares: Array) -> None:
        self._totals = np.pad(squares.cumsum(axis=0).cumsum(axis=1), (1, 0))

    def of(self, first: Array | int, last: Array | int) -> Array:
        totals = self._totals
        within = totals[last, last] - 2 * totals[first, last] + totals[first, first]
        return within / (2 * (last - first))

    def best_cut(self, first: int, last: int, places: Array) -> int:
        """The one of the `places` that leaves least scatter on its two sides."""
        return int(places[np.argmin(self.of(first, places) + self.of(places, last))])


def significant_cuts(evidence: Evidence, alpha: float) -> tuple[dict[int, float], list[int]]:
    """The boundaries with their p-values, none above `alpha`; and those that are jumps."""
    by_order = order_p_value(evidence.squares, alpha)
    if by_order > alpha:
        return {}, []
    jumps = _jumps(evidence, alpha)
    found = jumps | _turns(evidence, sorted(jumps), alpha)
    return {cut: max(found[cut], by_order) for cut in sorted(found)}, sorted(jumps)


def corrected(evidence: Evidence, p_values: Array) -> Array:
    """P-values that allow for every place at which a cut might have been."""
    places = max(evidence.length - 2 * SHORTEST + 1, 1)
    return np.minimum(p_values * places, 1.0)


def ranked(evidence: Evidence, cuts: list[int]) -> Ranking:
    """Undo the weakest of the cuts until none is left."""
    undone: list[tuple[int, float]] = []
    while cuts:
        p_values = evidence.p_values(cuts)
        weakest = _weakest(p_values)
        undone += [(cuts[index], p_values[index]) for index in weakest]
        cuts = np.delete(cuts, weakest).tolist()
    undone.reverse()
    return Ranking([cut for cut, _ in undone], np.array([p_value for _, p_value in undone]))


def fine_cuts(evidence: Evidence) -> list[int]:
    """Halve every stretch where its two means differ most, until none can be halved."""
    weights = np.sqrt(evidence.noise([]).dimension) / evidence.steps.mean(axis=1).clip(1e-12)
    scatter = Scatter(np.tensordot(weights, evidence.squares, 1))
    cuts = []
    stretches = [(0, evidence.length)]
    while stretches:
        first, last = stretches.pop()
        places = np.arange(first + SHORTEST, last - SHORTEST + 1)
        if len(places):
            cut = scatter.best_cut(first, last, places)
            cuts.append(cut)
            stretches += [(first, cut), (cut, last)]
    return sorted(cuts)


def _jumps(evidence: Evidence, alpha: float) -> dict[int, float]:
    """The cuts at which the series moves further than its noise and its drift explain.

    A cut may be weak until a later one joins it, as with the two ends of a short episode. So as
    many of the strongest are kept as make the product of their p-values over `alpha` least.
    """
    ranking = ranked(evidence, fine_cuts(evidence))
    threshold = alpha / max(evidence.length - 2 * SHORTEST + 1, 1)
    totals = np.cumsum(np.log(np.append(1, ranking.p_values / threshold)))
    found = _pruned(evidence, sorted(ranking.cuts[: totals.argmin()]), [], alpha, drifting=True)
    cuts = list(found)
    for index in range(len(cuts)):
        cuts[index] = evidence.best_place(cuts, index, SHORTEST)
    return dict(zip(cuts, found.values(), strict=True))


def _turns(evidence: Evidence, jumps: list[int], alpha: float) -> dict[int, float]:
    """Further cuts, between stretches that differ clearly although no single step stands out.

    A steady drift has such stretches anywhere. So turns are sought only where that is ruled out:
    the steps are mostly fresh noise, and their sizes vary more than a steady process allows.
    """
    by_steadiness = evidence.steadiness(jumps)
    if by_steadiness > alpha or DRIFTS[evidence.drifts(jumps)[evidence.leader]] >= _MOSTLY_DRIFT:
        return {}
    leader = Evidence(evidence.squares[evidence.leader, None])
    scatter = Scatter(leader.squares[0])
    penalty = PENALTY * np.median(leader.steps) + 1e-9
    turns = []
    for first, last in pairwise([0, *jumps, evidence.length]):
        turns += _best_partition(scatter, first, last, penalty)
    found = _pruned(leader, turns, jumps, alpha, drifting=False)
    return {cut: max(p_value, by_steadiness) for cut, p_value in found.items()}


def _best_partition(scatter: Scatter, first: int, last: int, penalty: float) -> list[int]:
    """The cuts of a stretch that make scatter plus penalties least, by dynamic programming."""
    cost = np.full(last + 1, np.inf)
    cost[first] = 0
    previous = np.full(last + 1, first)
    for end in range(first + SHORTEST, last + 1):
        starts = np.arange(first, end - SHORTEST + 1)
        options = cost[starts] + scatter.of(starts, end) + penalty
        previous[end] = starts[options.argmin()]
        cost[end] = options.min()
    cuts = []
    cut = int(previous[last])
    while cut > first:
        cuts.append(cut)
        cut = int(previous[cut])
    return cuts[::-1]


def _pruned(
    evidence: Evidence, cuts: list[int], fixed: list[int], alpha: float, drifting: bool
) -> dict[int, float]:
    """Undo the weakest of `cuts` until all are significant beside the `fixed` ones."""
    while cuts:
        every = sorted(cuts + fixed)
        p_values = evidence.p_values(every, drifting)[np.isin(every, cuts)]
        final = corrected(evidence, p_values)
        if final.max() <= alpha:
            return dict(zip(cuts, final.tolist(), strict=True))
        cuts = np.delete(cuts, [i for i in _weakest(p_values) if final[i] > alpha]).tolist()
    return {}


def _weakest(p_values: Array) -> list[int]:
    """The positions of the cuts to undo next. No two are neighbours."""
    wanted = 1 if len(p_values) <= _ONE_AT_A_TIME else len(p_values) // 10
    chosen: list[int] = []
    for index in np.argsort(-p_values, kind="stable")[:wanted].tolist():
        if index - 1 not in chosen and index + 1 not in chosen:
            chosen.append(index)
    return chosen
