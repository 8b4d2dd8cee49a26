"""The built-in metrics by name."""

from collections.abc import Callable
from typing import Any, TypeVar

from rpbench.contract.metric import Metric, unprepared

F = TypeVar("F", bound=Callable[..., float])

METRICS: dict[str, Metric] = {}


def register(prepare: Callable[..., Any] = unprepared, **facts: Any) -> Callable[[F], F]:
    """Register a comparison under its own name. `facts` are attributes of `Metric`."""

    def add(compare: F) -> F:
        METRICS[compare.__name__] = Metric(compare.__name__, prepare, compare, **facts)
        return compare

    return add


def metric_title(name: str) -> str:
    """The readable title of a built-in metric. Any other name is its own title.

    >>> metric_title("rp2_renormalized"), metric_title("mine.degree_gap")
    ('Renormalized RP-2', 'mine.degree_gap')
    """
    return METRICS[name].title if name in METRICS else name
