"""The values that `rpbench compare` prints. An estimate never goes under an exact name."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from rpbench.batch.accuracy import DEFAULT_RTOL, Accuracy
from rpbench.batch.cost import step_seconds
from rpbench.batch.estimate.pairs import estimate_pair
from rpbench.contract import Metric, Prepared
from rpbench.foundation.errors import DisconnectedError, TooLargeError, notice
from rpbench.foundation.progress import progress
from rpbench.graph import Graph, align
from rpbench.graph.sequence import GraphSequence


class Value(NamedTuple):
    name: str
    value: float
    remark: str = ""


class Comparison:
    """Two graphs, and the work on them that their metrics share.

    A metric in `asked` must succeed. One that the command picked is left out if it cannot.
    """

    def __init__(self, a: Graph, b: Graph, asked: list[Metric]) -> None:
        self.graphs = (a, b)
        self.asked = asked
        by_label = not asked or any(metric.labelled for metric in asked)
        self.aligned = align(a, b, expect_shared=by_label)
        self.prepared = [Prepared(*each) for each in zip(self.aligned, self.graphs, strict=True)]

    def measure(self, metrics: list[Metric], accuracy: Accuracy) -> list[Value]:
        """In the order of the metrics."""
        estimable = [metric for metric in metrics if metric.estimable]
        seconds = 0.0 if accuracy.rtol else step_seconds(GraphSequence.of(self.graphs), metrics)
        heeds_rtol = accuracy.rtol is not None and any(each.with_interval for each in metrics)
        rtol = accuracy.tolerance(seconds, bool(estimable) or heeds_rtol)
        found: dict[int, Value] = {}
        with progress("Comparing", expected=None if rtol else seconds):
            if rtol is not None:
                with self._failing_softly(estimable):
                    found |= self._estimates(estimable, rtol, accuracy.seed)
            for metric in metrics:
                if rtol is None or metric not in estimable:
                    with self._failing_softly([metric]):
                        found[id(metric)] = self._value(metric, accuracy)
        return [found[id(metric)] for metric in metrics if id(metric) in found]

    def _estimates(self, metrics: list[Metric], rtol: float, seed: int) -> dict[int, Value]:
        values = {}
        estimates = estimate_pair(*self.aligned, metrics, rtol, seed)
        for metric, estimate in zip(metrics, estimates, strict=True):
            if estimate.exact:
                values[id(metric)] = Value(metric.name, estimate.value)
            else:
                values[id(metric)] = _with_interval(metric.estimate_name, estimate)
        return values

    def _value(self, metric: Metric, accuracy: Accuracy) -> Value:
        if metric.with_interval is None:
            remark = "" if metric.exact else "not exact"
            return Value(metric.name, metric.between(*self.prepared), remark)
        first, second = (each.get(metric) for each in self.prepared)
        rtol = accuracy.rtol or DEFAULT_RTOL
        settings: dict[str, Any] = {"rtol": rtol, "seed": accuracy.seed, "max_solves": None}
        estimate = metric.with_interval(first, second, **settings | metric.compare_options)
        if estimate.exact:
            return Value(metric.name, estimate.value, "exact, as that took few solves")
        return _with_interval(metric.name, estimate)

    @contextmanager
    def _failing_softly(self, metrics: list[Metric]) -> Iterator[None]:
        try:
            yield
        except (DisconnectedError, TooLargeError) as error:
            message = str(error).replace("regularize=c", "regularize=c (--regularize c)")
            if self.asked:
                raise type(error)(message) from None
            notice(f"Left out: {', '.join(metric.name for metric in metrics)}. {message}")


def _with_interval(name: str, estimate: Any) -> Value:
    interval = f"{estimate.low:.6g} to {estimate.high:.6g}"
    return Value(name, estimate.value, f"estimate; 95 % interval {interval}")
