"""The one rule by which a metric is skipped as too slow.

A built-in metric states its `Cost`. It is skipped exactly when its steps, counted on the graphs at
hand and priced for one core, come to more than the limit. No clock, thread or free memory enters
that figure, so every machine skips the same metrics.

The exception is a user's metric. It states no cost, so it has to be timed on a part of the work.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from rpbench.batch.comparisons import distance_matrix
from rpbench.batch.cost import Workload, timed_steps
from rpbench.batch.graphs import GraphBatch
from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import TooLargeError
from rpbench.foundation.progress import duration
from rpbench.foundation.resources import as_on_one_core
from rpbench.graph import Graph
from rpbench.graph.sequence import GraphSequence

#: Seconds that a pilot run must take before a prediction is based on it.
_RELIABLE_PILOT = 0.1


def skip_if_slow(
    metric: Metric,
    sample: Sequence[Graph],
    most_seconds: float,
    *,
    graphs: int | None = None,
    pairs: int | None = None,
    times: int = 1,
    option: str = "experiment.most_seconds= (--budget)",
) -> None:
    """Raise `TooLargeError` if a job would take the metric more than `most_seconds`.

    The job is the matrix of distances within the `sample`. With `graphs` and `pairs`, it is to
    prepare so many graphs like those of the sample, and to compare so many pairs one by one.
    It is done so many `times`. `option` is what sets the limit.
    """
    if most_seconds == math.inf:
        return
    job = AllPairs(sample)
    counts = None if graphs is None or pairs is None else (graphs, pairs)
    if (seconds := job.counted_seconds(metric, counts)) is not None:
        if times * seconds > most_seconds:
            raise too_many_steps(most_seconds, option)
    elif slow := job.timed_beyond(metric, most_seconds / times, counts):
        slow = replace(slow, seconds=times * slow.seconds)
        raise TooLargeError(
            f"It states no cost, so it was timed on this machine. It would take {slow}, and the "
            f"limit is {most_seconds:g} s. Raise {option} to include it.{metric.advice_if_slow}"
        )


def too_many_steps(most_seconds: float, option: str) -> TooLargeError:
    """The message has no figure of a metric's own, so that a report lists such metrics together."""
    return TooLargeError(
        f"By a count of its steps, it takes one core more than the limit of {most_seconds:g} s. "
        f"Raise {option} to include it."
    )


@dataclass(frozen=True)
class TooSlow:
    """By the clock, it would take this long; or, if that was not `predicted`, at least so long."""

    seconds: float
    predicted: bool

    def __str__(self) -> str:
        kind = "about" if self.predicted else "more than"
        return f"{kind} {duration(self.seconds)}"


class Predictable(Protocol):
    """Work of some `size`, whose time follows from a count, or from a pilot run on a part."""

    @property
    def size(self) -> int: ...

    @property
    def smallest(self) -> int: ...

    @property
    def growth(self) -> float:
        """The time grows at most as this power of the size."""

    def counted_seconds(self, method: Any) -> float | None:
        """On one core; None if the method states no cost."""

    def pilot_run(self, method: Any, size: int) -> None: ...


@dataclass
class AllPairs:
    """The work of comparing every two of some graphs.

    Where a method takes `counts`, the graphs are a sample for that many graphs and pairs.
    """

    graphs: Sequence[Graph]
    smallest = 2
    growth = 2.0

    @property
    def size(self) -> int:
        return len(self.graphs)

    def counted_seconds(
        self, method: Metric, counts: tuple[int, int] | None = None
    ) -> float | None:
        with as_on_one_core():
            if not self._workload.states_cost(method):
                return None
            if counts is None:
                return self._workload.matrix(method)
            return self._workload.comparing(method, *counts)

    def timed_distances(self, metric: Metric) -> tuple[Array, float]:
        start = time.perf_counter()
        distances = distance_matrix(GraphSequence.of(self.graphs), metric)
        return distances, time.perf_counter() - start

    def timed_beyond(
        self, metric: Metric, allowance: float, counts: tuple[int, int] | None
    ) -> TooSlow | None:
        if counts is None:
            return too_slow(self, metric, allowance)
        first, second = self.graphs[0], self.graphs[1]
        metric(first, second)  # this pays for imports and compiling
        seconds = float(np.dot(counts, timed_steps(metric, first, second)))
        return TooSlow(seconds, predicted=True) if seconds > allowance else None

    def pilot_run(self, method: Metric, size: int) -> None:
        sample = np.random.default_rng(0).permutation(self.size)[:size]
        distance_matrix(GraphSequence.of(self.graphs[i] for i in sample), method)

    @cached_property
    def _workload(self) -> Workload:
        return Workload(GraphBatch(GraphSequence.of(self.graphs), []))


def too_slow(work: Predictable, method: Any, allowance: float) -> TooSlow | None:
    """Time ever larger parts, until they tell the time of the whole. This also warms up."""
    size = work.smallest
    seconds = _pilot_seconds(work, method, size)
    if seconds > allowance:
        return TooSlow(seconds, predicted=False)
    if allowance == math.inf:
        return None
    seconds = _pilot_seconds(work, method, size)  # the first one paid for imports and compiling
    power = 1.0
    while seconds < max(_RELIABLE_PILOT, allowance / 20) and 9 * size <= work.size:
        if seconds * (work.size / size) ** work.growth <= allowance:  # even at the worst
            return None
        size *= 3
        before = seconds
        seconds = _pilot_seconds(work, method, size)
        power = min(max(math.log(seconds / before, 3), 1.0), work.growth)
    predicted = seconds * (work.size / size) ** power
    return TooSlow(predicted, predicted=True) if predicted > allowance else None


def _pilot_seconds(work: Predictable, method: Any, size: int) -> float:
    start = time.perf_counter()
    work.pilot_run(method, size)
    return max(time.perf_counter() - start, 1e-9)
