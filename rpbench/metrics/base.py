"""The contract of a metric: prepare one graph, compare two prepared graphs."""

import inspect
import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from rpbench.errors import InputError, check_choice
from rpbench.graph import Graph, align

F = TypeVar("F", bound=Callable[..., float])


class Prepared:
    """A graph and what has been computed from it, so that metrics and pairs share the work."""

    def __init__(self, aligned: Graph, own: Graph | None = None) -> None:
        self.aligned = aligned  # on the union of the labels of the graphs being compared
        self.own = aligned if own is None else own
        self.results: dict[Any, Any] = {}

    def get(self, metric: "Metric") -> Any:
        graph = self.own if metric.own_vertices else self.aligned
        key = (metric.prepare, graph is self.own, repr(sorted(metric.prepare_options.items())))
        if key not in self.results:
            self.results[key] = metric.prepare(graph, **metric.prepare_options)
        return self.results[key]


@dataclass(frozen=True)
class Metric:
    """A distance. Its options are the keyword-only parameters of its two steps."""

    name: str
    prepare: Callable[..., Any]
    compare: Callable[..., float]
    connected: bool = False  # needs connected graphs; the steps raise DisconnectedError
    labelled: bool = True  # depends on which vertex is which, so needs shared labels
    own_vertices: bool = False  # sees each graph without the vertices that only the other has
    exact: bool = True  # False for an estimate or a bound
    prepare_options: dict[str, Any] = field(default_factory=dict)
    compare_options: dict[str, Any] = field(default_factory=dict)

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self.compare) or "").partition("\n")[0]

    @property
    def options(self) -> list[str]:
        return list(dict.fromkeys(_keywords(self.compare) + _keywords(self.prepare)))

    def with_options(self, **options: Any) -> "Metric":
        known = self.options if options else []
        for option in options:
            check_choice(f"option of {self.name}:", option, known)
        first, second = (
            {key: options[key] for key in options if key in _keywords(step)}
            for step in (self.prepare, self.compare)
        )
        return replace(
            self,
            prepare_options=self.prepare_options | first,
            compare_options=self.compare_options | second,
        )

    def between(self, a: Prepared, b: Prepared) -> float:
        """The distance between two graphs that are already aligned."""
        value: Any = self.compare(a.get(self), b.get(self), **self.compare_options)
        if getattr(value, "shape", None) == ():
            value = value.item()
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            shown = "NaN" if value != value and isinstance(value, float) else f"{value!r:.60}"
            raise InputError(f"The metric {self.name} returned {shown}, not a finite number.")
        return float(value)

    def __call__(self, a: Graph, b: Graph) -> float:
        first, second = align(a, b, expect_shared=self.labelled)
        return self.between(Prepared(first, a), Prepared(second, b))


METRICS: dict[str, Metric] = {}


def unprepared(graph: Graph) -> Graph:
    """The first step of a metric that has nothing to prepare."""
    return graph


def register(prepare: Callable[..., Any] = unprepared, **needs: Any) -> Callable[[F], F]:
    """Register a comparison under its own name."""

    def add(compare: F) -> F:
        METRICS[compare.__name__] = Metric(compare.__name__, prepare, compare, **needs)
        return compare

    return add


def _keywords(function: Callable[..., Any]) -> list[str]:
    return list(getattr(function, "__kwdefaults__", None) or ())
