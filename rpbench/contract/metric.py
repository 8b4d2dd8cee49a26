"""The contract of a metric: prepare one graph, compare two prepared graphs."""

import inspect
import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeVar

from rpbench.attribution import Attribution
from rpbench.attribution.arcs import ArcShares
from rpbench.contract.cost import Cost
from rpbench.foundation.arrays import Array
from rpbench.foundation.costs import Size
from rpbench.foundation.errors import InputError, check_choice
from rpbench.graph import Alignment, Graph, Labels, align, same_labels
from rpbench.resistances.estimate.estimators import Estimator
from rpbench.resistances.estimate.intervals import Estimate

T = TypeVar("T")

#: A graph keeps its placements on other vertex sets while they hold this many vertex pairs in all.
_KEPT_PAIRS = 50_000


class Prepared:
    """A graph and what has been computed from it, so that metrics and pairs share the work.

    `own` is the graph as it was given. `aligned` is the same graph on the labels of all the graphs
    that it is compared with, where the caller knows them.
    """

    def __init__(self, aligned: Graph, own: Graph | None = None) -> None:
        self.aligned = aligned
        self.own = aligned if own is None else own
        self.results: dict[Any, Any] = {}
        self._placements: dict[Labels, Prepared] = {}

    def get(self, metric: "Metric") -> Any:
        """The result of the metric's first step."""
        return self._result(metric.prepare, metric)

    def features(self, metric: "Metric") -> Any:
        """What the metric's `norm` or `all_pairs` works on."""
        return self._result(metric.features or metric.prepare, metric)

    def _result(self, step: Callable[..., Any], metric: "Metric") -> Any:
        graph = self.own if metric.own_vertices else self.aligned
        assert graph.directed == metric.directed, "a metric is bound to its graphs' kind"
        key = (step, graph is self.own, metric.prepare_key)
        if key not in self.results:
            self.results[key] = step(graph, **metric.prepare_options)
        return self.results[key]

    def move_to(self, union: Alignment) -> None:
        """Align it anew. Only what was computed on its own vertices is kept."""
        self.aligned = union.place(self.own)
        self.results = {key: result for key, result in self.results.items() if key[1]}

    def placed_on(self, union: Alignment) -> "Prepared":
        """The same graph on the labels of one pair."""
        if same_labels(union.labels, self.aligned.labels):
            return self
        if union.labels not in self._placements:
            if sum(len(labels) ** 2 for labels in self._placements) > _KEPT_PAIRS:
                self._placements.clear()
            self._placements[union.labels] = Prepared(union.place(self.own), self.own)
        return self._placements[union.labels]


@dataclass(frozen=True)
class Direction:
    """How a metric takes directed graphs.

    Attributes
    ----------
    facts
        Those attributes of the `Metric` that differ then.
    shares
        How `rp.explain` shares it out among arcs and vertices.
    """

    facts: Mapping[str, Any] = field(default_factory=dict)
    shares: ArcShares | None = None


@dataclass(frozen=True)
class Metric:
    """A distance. Its options are the keyword-only parameters of its two steps.

    Attributes
    ----------
    prepare, compare
        The two steps. The docstring of `compare` is the metric's manual.
    title
        The name for an axis or a legend.
    connected
        It needs connected graphs, and raises `DisconnectedError` on others.
    labelled
        It depends on which vertex is which, so the graphs must share their labels.
    own_vertices
        Each graph is prepared with its own vertices. Otherwise it is prepared on the vertices of
        both, in one order. A metric that is not `labelled` always has this.
    ignores_isolated
        A vertex that is isolated in both graphs changes nothing and costs little. So among many
        graphs each is prepared once, on the labels of all. None leaves it to be found by trial.
    order_matters
        Its value may depend on the order of the vertices, so that order is set by the pair alone.
        An estimate has this unless it says otherwise.
    exact, bound
        An estimate is not `exact`. Nor is a `bound` on another metric, which is not to be ranked.
    norm
        1 or 2, if the distance is that norm of the difference between two graphs' features. All
        pairs then follow in one pass. `rpbench.batch.norms` describes the kinds of features.
    features
        Gives a graph's features, where `prepare` does not, and takes the same options. It returns
        None for a graph whose distances are better left to `compare`.
    stacked
        The features of many small graphs at once, from a stack of their dense matrices, which it
        may overwrite. It gives None for a graph that must go by itself. If labels matter, the
        features are a `VertexMatrix`.
    all_pairs
        For a metric that is no norm: a faster way to many distances. It takes two lists of
        features (one list twice, for a square) and the options of `compare`, and returns a row
        for each of the first. An entry that is NaN is left to `compare`.
    collective
        Its distances may depend on the whole collection, so `all_pairs` must get every graph.
    external
        It is a user's code, which may read any vertex attribute, and need not be safe in threads.
    cost
        How its time grows; or a function that tells so from a graph's `Size` and any of the
        options. Without one, the metric is timed where a prediction is needed.
    estimator
        How `rp.estimate` and ``--rtol`` estimate it; or a function that tells so from any of the
        options.
    estimate_name
        The name under which a command prints such an estimate; by default NAME_estimate.
    with_interval
        For a metric that is an estimate itself: like `compare`, but it returns the `Estimate`.
    attribution
        How `rp.explain` shares it out among edges and vertices.
    direction
        How it takes directed graphs. Without this it refuses them.
    directed
        It is the form for directed graphs, as `for_digraphs` gives it.
    attributes
        The kind of vertex attributes that its option ``attribute`` takes: "categories" or
        "numbers". With ``rounds=0`` it then sees those alone, and no edge.
    by_resistance
        It compares resistances, or the inverse of a Laplacian. Reports sum up this family.
    template
        With its default options it repeats another metric, so "all" leaves it out.
    """

    name: str
    prepare: Callable[..., Any]
    compare: Callable[..., float]
    connected: bool = False
    labelled: bool = True
    own_vertices: bool = False
    exact: bool = True
    prepare_options: dict[str, Any] = field(default_factory=dict)
    compare_options: dict[str, Any] = field(default_factory=dict)
    title: str = ""
    bound: bool = False
    ignores_isolated: bool | None = False
    order_matters: bool | None = None
    norm: int | None = None
    features: Callable[..., Any] | None = None
    stacked: Callable[..., list[Any]] | None = None
    all_pairs: Callable[..., Array] | None = None
    cost: Cost | Callable[..., Cost | None] | None = None
    estimator: Estimator | Callable[..., Estimator] | None = None
    estimate_name: str = ""
    with_interval: Callable[..., Estimate] | None = None
    attribution: Attribution | None = None
    by_resistance: bool = False
    template: bool = False
    direction: Direction | None = None
    directed: bool = False
    attributes: str | None = None
    collective: bool = False
    external: bool = False

    def __post_init__(self) -> None:
        implied = {
            "title": self.title or self.name,
            "estimate_name": self.estimate_name or f"{self.name}_estimate",
            "own_vertices": self.own_vertices or not self.labelled,
            "exact": self.exact and not self.bound,
            "order_matters": not self.exact if self.order_matters is None else self.order_matters,
            # Regularizing joins every vertex to all others.
            "ignores_isolated": self.ignores_isolated
            and not self.prepare_options.get("regularize"),
        }
        for name, value in implied.items():
            object.__setattr__(self, name, value)

    @cached_property
    def prepare_key(self) -> str:
        """Equal for equal options of the first step."""
        return repr(sorted(self.prepare_options.items()))

    @property
    def manual(self) -> str:
        return inspect.getdoc(self.compare) or ""

    @property
    def summary(self) -> str:
        return self.manual.partition("\n")[0]

    @property
    def options(self) -> list[str]:
        return list(dict.fromkeys(_keywords(self.compare) + _keywords(self.prepare)))

    @property
    def is_plain_function(self) -> bool:
        """Whether it is a user's function of two graphs, which does all its work for each pair."""
        return self.external and self.all_pairs is None

    @property
    def advice_if_slow(self) -> str:
        """A sentence for a message that calls it slow, with a space before it; or nothing."""
        if not self.is_plain_function:
            return ""
        return (
            " A function of two graphs does all its work again for each pair. With rp.make_metric, "
            "each graph is prepared once."
        )

    @property
    def estimable(self) -> bool:
        """Whether it can be estimated, with its options."""
        estimator = self.get_estimator()
        return estimator is not None and not estimator.obstacle

    def get_estimator(self) -> Estimator | None:
        """The estimator for its options."""
        return self.ask(self.estimator) if callable(self.estimator) else self.estimator

    def get_cost(self, size: Size) -> Cost | None:
        """The cost for its options, on graphs of about this size."""
        return self.ask(self.cost, size) if callable(self.cost) else self.cost

    def ask(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a function of the registration, with those of the options that it takes."""
        options = self.prepare_options | self.compare_options
        return function(*arguments, **_taken_by(function, options))

    def with_options(self, **options: Any) -> "Metric":
        """The same metric, with each option checked and bound to the steps that take it."""
        if not options:
            return self
        for option in options:
            check_choice(f"option of {self.name}:", option, self.options)
        return replace(
            self,
            prepare_options=self.prepare_options | _taken_by(self.prepare, options),
            compare_options=self.compare_options | _taken_by(self.compare, options),
        )

    def for_digraphs(self) -> "Metric":
        """The same metric on directed graphs, where it has no estimate."""
        assert self.direction is not None
        facts: dict[str, Any] = dict.fromkeys(["estimator", "attribution", "stacked"]) | dict(
            self.direction.facts
        )
        return self if self.directed else replace(self, directed=True, **facts)

    def between(self, a: Prepared, b: Prepared) -> float:
        """The distance between two graphs. It depends on no other that they were aligned with."""
        if not self.own_vertices and not self._aligned_for_pair(a, b):
            union = Alignment([a.own.labels, b.own.labels])
            a = a.placed_on(union)
            b = b.placed_on(union)
        return self._checked(self.compare(a.get(self), b.get(self), **self.compare_options))

    def __call__(self, a: Graph, b: Graph) -> float:
        if not self.labelled:
            return self.between(Prepared(a), Prepared(b))
        first, second = align(a, b)
        return self.between(Prepared(first, a), Prepared(second, b))

    def _aligned_for_pair(self, a: Prepared, b: Prepared) -> bool:
        """Whether the graphs' present alignment gives the value that their own union would."""
        labels = a.aligned.labels
        if not same_labels(labels, b.aligned.labels):
            return False
        if self.order_matters:
            return same_labels(labels, a.own.labels)
        return bool(self.ignores_isolated) or len(labels) in (len(a.own), len(b.own))

    def _checked(self, value: Any) -> float:
        if type(value) is float and math.isfinite(value):
            return value
        if getattr(value, "shape", None) == ():
            value = value.item()
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            shown = "NaN" if isinstance(value, float) and value != value else f"{value!r:.60}"
            raise InputError(f"The metric {self.name} returned {shown}, not a finite number.")
        return float(value)


def unprepared(graph: Graph) -> Graph:
    """The first step of a metric that has nothing to prepare."""
    return graph


def _keywords(function: Callable[..., Any]) -> list[str]:
    if isinstance(function, partial):
        return [name for name in _keywords(function.func) if name not in function.keywords]
    return list(getattr(function, "__kwdefaults__", None) or ())


def _taken_by(step: Callable[..., Any], options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in _keywords(step)}
