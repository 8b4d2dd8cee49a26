"""The work of a resistance metric on two large graphs, which depends on the graphs themselves."""

from math import inf

from rpbench.foundation.costs import DENSE_ENTRY, DENSE_OPERATION, seconds
from rpbench.foundation.resources import fits
from rpbench.graph import Graph
from rpbench.linalg import Laplacian, costs
from rpbench.linalg.auto import MAX_ALL_PAIRS
from rpbench.resistances.change import Change
from rpbench.resistances.exact.distance import checked_p
from rpbench.resistances.exact.methods import has_closed_form, low_rank_bytes, prefers_low_rank
from rpbench.resistances.network import network

#: NumPy's passes over each pair for a p other than 1 and 2, for which a kernel makes one.
_PASSES_FOR_ANY_P = 3


def exact_seconds(
    first: Graph,
    second: Graph,
    renormalize: bool,
    *,
    p: float = 2.0,
    regularize: float | None = None,
) -> float | None:
    """The seconds for one RP distance; infinity if it is refused; None if the graphs are small.

    Finding them takes at most a sparse ordering of each graph.
    """
    a, b = (network(graph, regularize=regularize) for graph in (first, second))
    if max(a.laplacian.sizes.max(), b.laplacian.sizes.max()) <= costs.DENSE_FOR_ALL_PAIRS:
        return None
    p = checked_p(p)
    change = Change(a, b)
    if not change.size:
        return 0.0
    if prefers_low_rank(change, p, renormalize) and fits(low_rank_bytes(change)):
        return seconds(shared=_low_rank_cost(change, p))
    passes = 1 if p in (1, 2) else _PASSES_FOR_ANY_P
    return seconds(shared=_subtraction_cost(change, passes * DENSE_ENTRY))


def solving_seconds(first: Graph, second: Graph, count: int) -> float | None:
    """The seconds for `count` solves in each graph; None if dense inverses give them."""
    if len(first) <= costs.DENSE_FOR_SOLVES:
        return None
    laplacians = (Laplacian(graph.adjacency) for graph in (first, second))
    return seconds(shared=sum(costs.solving_cost(each, count) for each in laplacians))


def _low_rank_cost(change: Change, p: float) -> float:
    n = change.n
    solves = 2 * sum(
        costs.solving_cost(each.laplacian, change.rank) for each in (change.a, change.b)
    )
    if has_closed_form(change, p, False):
        return solves + 2 * DENSE_OPERATION * n * change.rank**2
    if n > MAX_ALL_PAIRS:
        return inf
    return solves + n**2 / 2 * (2 * DENSE_OPERATION * change.rank + DENSE_ENTRY)


def _subtraction_cost(change: Change, per_pair: float) -> float:
    first, second = change.a.laplacian, change.b.laplacian
    visited = change.n if first.shift else int((first.degrees + second.degrees > 0).sum())
    if visited > MAX_ALL_PAIRS:
        return inf
    inverses = costs.whole_inverse_cost(first) + costs.whole_inverse_cost(second)
    return inverses + per_pair * visited**2 / 2
