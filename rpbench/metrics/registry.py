"""The built-in metrics by name."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from rpbench.batch.norms import pairs_in_threads
from rpbench.contract.metric import Metric, unprepared

F = TypeVar("F", bound=Callable[..., float])

METRICS: dict[str, Metric] = {}


def register(
    prepare: Callable[..., Any] = unprepared, *, side_by_side: bool = False, **facts: Any
) -> Callable[[F], F]:
    """Register a comparison under its own name. `facts` are attributes of `Metric`.

    `side_by_side` is for a slow comparison that lets other threads run. It then serves as its own
    `all_pairs`.
    """

    def add(compare: F) -> F:
        if side_by_side:
            facts["all_pairs"] = partial(pairs_in_threads, compare)
        METRICS[compare.__name__] = Metric(compare.__name__, prepare, compare, **facts)
        return compare

    return add


def metric_title(name: str) -> str:
    """The readable title of a built-in metric. Any other name is its own title.

    >>> metric_title("rp2_renormalized"), metric_title("mine.degree_gap")
    ('Renormalized RP-2', 'mine.degree_gap')
    """
    return METRICS[name].title if name in METRICS else name
