"""Pairs of graphs for the tasks of one worker, drawn once and prepared once."""

from functools import lru_cache

from rpbench.contract import Prepared
from rpbench.experiments.support.specs import GraphSpec, MetricSpec
from rpbench.foundation.errors import check_choice, check_number
from rpbench.graph import Graph, edge_count
from rpbench.models import PERTURBATIONS


@lru_cache(2)
def drawn(graph: GraphSpec, seed: int) -> tuple[Prepared, int]:
    """A connected draw, and the redraws that it took."""
    found, redraws = graph.connected(seed)
    return Prepared(found), redraws


def between(metric: MetricSpec, a: Prepared, b: Prepared) -> float:
    """The distance between graphs that differ throughout, sharing what other metrics prepared.

    An estimate shares nothing: its value would depend on which solver an earlier task left behind.
    """
    loaded = metric.load()
    return loaded.between(a, b) if loaded.exact else loaded(a.own, b.own)


@lru_cache(1)
def changed(graph: GraphSpec, change: str, amount: float, seed: int) -> tuple[Graph, Graph, int]:
    """A graph, a changed copy, and the redraws. An amount below 1 is a share of the edges."""
    check_choice("change", change, [*PERTURBATIONS, "redraw"])
    first, redraws = graph.connected(seed)
    if change == "redraw":
        second, more = graph.connected([seed, 1])
        return first, second, redraws + more
    count = int(check_number("amount", amount, strict=True))
    if amount < 1:
        whole = len(first) if change == "isolate" else edge_count(first)
        count = max(1, round(amount * whole))
    return first, PERTURBATIONS[change](first, count, seed=seed + 1), redraws
