"""What a ranking on a user's data asks of a task, and two tasks: classes, and planted changes."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from rpbench.batch.comparisons import distance_matrices, distance_matrix
from rpbench.contract import Metric
from rpbench.evaluation import neighbours
from rpbench.evaluation.baselines import BOUNDARY_BASELINES
from rpbench.evaluation.methods import needs_shared_labels
from rpbench.evaluation.skipping import AllPairs, Predictable
from rpbench.evaluation.subjects import look_like_repeats
from rpbench.foundation.arrays import Array
from rpbench.graph import Graph
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import METRICS
from rpbench.models.plantings import (
    PLANTINGS,
    REVERSALS,
    TOLERANCE,
    TRIAL_LENGTH,
    Trial,
    draw_trial,
)
from rpbench.temporal.measuring import regime_metrics
from rpbench.temporal.search.strongest import strongest_boundary

TRIALS = 60  # planted changes that each metric meets
MIDDLE = "always_the_middle"
_MOST_SHOWN = 300  # graphs of a collection, in a report's pictures


class Evaluation(NamedTuple):
    """One method's credit on each case, and the seconds that its distances took."""

    credits: Array
    seconds: float
    neighbours: Array | None = None  # each graph's nearest, unless changes were planted
    matrix: Array | None = None  # the distances between the graphs that are shown, likewise
    repeats_suspected: bool = False  # for classes: graphs look like unnamed repeats of a subject
    similarity_suspected: bool = False


class RankingTask(Predictable, Protocol):
    """A job on a user's graphs, in which each method gets a credit on each of the same cases."""

    @property
    def graphs(self) -> Sequence[Graph]: ...

    @property
    def seed(self) -> int: ...

    @property
    def measure(self) -> str:
        """What the score is."""

    def evaluate(self, method: Any) -> Evaluation: ...

    def baselines(self) -> dict[str, Evaluation]:
        """Those that cost next to nothing."""


@dataclass
class Classification(AllPairs):
    """Name each graph's class from its nearest neighbour.

    `classes` and `cases` are numbers from 0; see `neighbours`. If it is `balanced`, each class
    weighs the same in a score.
    """

    classes: Array
    seed: int
    repeats: int = neighbours.REPEATS
    cases: Array | None = None
    balanced: bool = False

    @property
    def shown(self) -> Array:
        return shown_by_group(self.classes)

    @property
    def measure(self) -> str:
        return "balanced accuracy" if self.balanced else "accuracy"

    def evaluate(self, method: Metric) -> Evaluation:
        return self.checked_result(*self.timed_distances(method), needs_shared_labels(method))

    def checked_result(
        self, distances: Array, seconds: float, by_label: bool = False
    ) -> Evaluation:
        """The `result`, with whether the distances suggest unnamed repeats."""
        cases = neighbours.each_its_own(self.classes) if self.cases is None else self.cases
        suspected = look_like_repeats(distances, self.classes, cases, by_label)
        return self.result(distances, seconds)._replace(repeats_suspected=suspected)

    def result(self, distances: Array, seconds: float) -> Evaluation:
        return Evaluation(
            neighbours.cross_validated(
                distances, self.classes, self.seed, repeats=self.repeats, cases=self.cases
            ),
            seconds,
            neighbours.nearest_neighbours(distances, self.seed, self.cases),
            distances[np.ix_(self.shown, self.shown)],
        )

    def baselines(self) -> dict[str, Evaluation]:
        start = time.perf_counter()
        by_counts = neighbours.count_distances(self.graphs)
        seconds = time.perf_counter() - start
        return {
            neighbours.MAJORITY: Evaluation(neighbours.majority_credits(self.classes), 0.0),
            neighbours.COUNTS: self.result(by_counts, seconds),
        }


#: A baseline that names the first window after the strongest change in some windows.
Detector = Callable[[Sequence[Graph]], int]


@dataclass
class PlantedChanges:
    """Place a change that was planted in a stretch of the windows. The kinds take turns."""

    windows: Sequence[Graph]
    seed: int
    size: int = TRIALS
    smallest = 1
    growth = 1.0
    measure = "share of changes found"

    @property
    def graphs(self) -> Sequence[Graph]:
        return self.windows

    @property
    def length(self) -> int:
        return min(TRIAL_LENGTH, len(self.windows))

    @cached_property
    def kinds(self) -> list[str]:
        """The kind of change in each trial."""
        kinds = [*PLANTINGS, *(REVERSALS if self.windows[0].directed else ())]
        return [kinds[i % len(kinds)] for i in range(self.size)]

    def trial(self, number: int) -> Trial:
        rng = np.random.default_rng([self.seed, number])
        return draw_trial(self.windows, self.kinds[number], rng, self.length)

    def counted_seconds(self, method: Metric | Detector) -> float | None:
        """Each trial counts as one on windows from all over the series."""
        counts = list(map(self._typical_trial.counted_seconds, self._metrics_behind(method)))
        return None if None in counts else self.size * sum(filter(None, counts))

    @cached_property
    def _typical_trial(self) -> AllPairs:
        return AllPairs([self.windows[i] for i in evenly_spaced(len(self.windows), self.length)])

    def _metrics_behind(self, method: Metric | Detector) -> list[Metric]:
        """Those whose work is about the method's. Counting weights or vertices takes none."""
        if isinstance(method, Metric):
            return [method]
        if method is default_boundary:
            return regime_metrics(None, self._typical_trial.graphs)
        return [METRICS["spectral_laplacian"]] if method is BOUNDARY_BASELINES["lad"] else []

    def pilot_run(self, method: Metric | Detector, size: int) -> None:
        for number in range(size):
            _boundary(method, self.trial(number))

    def evaluate(self, method: Metric | Detector) -> Evaluation:
        hits = []
        seconds = 0.0
        for trial in map(self.trial, range(self.size)):
            start = time.perf_counter()
            hits.append(trial.is_hit(_boundary(method, trial)))
            seconds += time.perf_counter() - start
        return Evaluation(np.array(hits, dtype=float), seconds)

    def baselines(self) -> dict[str, Evaluation]:
        """A guess that looks at no graph earns the same in each trial, on average."""
        possible_steps = self.length - 2 * (self.length // 4) + 1
        return {MIDDLE: Evaluation(np.full(self.size, (2 * TOLERANCE + 1) / possible_steps), 0.0)}


def _boundary(method: Metric | Detector, trial: Trial) -> int:
    if isinstance(method, Metric):
        return strongest_boundary([distance_matrix(GraphSequence.of(trial.graphs), method)])
    return method(trial.graphs)


def default_boundary(graphs: Sequence[Graph]) -> int:
    """The strongest boundary by the combination of metrics that `rp.regimes` takes by default."""
    series = GraphSequence.of(graphs)
    return strongest_boundary(distance_matrices(series, regime_metrics(None, series)))


def shown_by_group(groups: Array) -> Array:
    """The positions of the graphs that a report draws, by class or by subject."""
    return np.argsort(groups, kind="stable")[evenly_spaced(len(groups), _MOST_SHOWN)]


def evenly_spaced(count: int, most: int) -> Array:
    """At most `most` of the positions below `count`."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
