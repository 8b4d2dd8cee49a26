"""Estimated distances among many large graphs, each of which is prepared once."""

from collections.abc import Callable, Sequence
from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np

from rpbench.batch.comparisons import distance_matrix
from rpbench.batch.estimate.shared_probes import BLOCK, by_shared_probes
from rpbench.batch.estimate.shared_sample import by_shared_sample
from rpbench.batch.estimate.sums import Powers
from rpbench.batch.estimate.window import Window
from rpbench.batch.graphs import GraphBatch
from rpbench.contract import Metric
from rpbench.foundation.arrays import Array, Sparse, reciprocal
from rpbench.foundation.errors import warn
from rpbench.foundation.progress import progress
from rpbench.graph.sequence import GraphSequence
from rpbench.resistances.estimate.estimators import ProbedInverses, SampledRows
from rpbench.resistances.estimate.intervals import check_request, interval, margin, solve_accuracy
from rpbench.resistances.network import network

#: If no graph has more vertices with an edge, the exact distances cost no more than estimates.
EXACT_UP_TO = 1000

_MOST_SOLVES = 768  # per graph
_PILOT_STEPS = 3  # of the series, on which the size of the sample is tried
_FREEDOM = 31  # of the variances, which come from 32 groups or more


class EstimatedMatrix(NamedTuple):
    """Distances, and half the width of the 95 % interval of each."""

    values: Array
    margins: Array
    exact: bool


def estimated_matrix(
    graphs: GraphSequence, metric: Metric, rtol: float = 0.02, seed: int | None = 0
) -> EstimatedMatrix:
    """The distances between all the graphs: estimates, unless exact ones are as cheap.

    A trial on a few neighbouring graphs sets the number of solves, so that nine intervals in ten
    should be within `rtol`. A warning says so if they are not.
    """
    check_request(rtol, seed)
    batch = GraphBatch(graphs, [metric])
    sizes = _sizes_to_estimate(batch, metric)
    if sizes is None:
        values = distance_matrix(graphs, metric)
        return EstimatedMatrix(values, np.zeros(values.shape), True)
    batch.warn_of_unshared_labels()
    trial = _trial_graphs(sizes)
    job = _Job(batch, metric, rtol, np.random.default_rng(seed), trial)
    with progress("Choosing the size of the sample"):
        result = job.run(trial, job.fewest_solves)
    needed = job.fewest_solves * (_usual_width(result) / rtol) ** 2
    solves = min(BLOCK * ceil(max(needed, job.fewest_solves) / BLOCK), job.most_solves)
    values, margins, _ = result = job.run(range(len(graphs)), solves)
    originals = batch.originals()
    equal = originals[:, None] == originals
    values[equal] = margins[equal] = 0.0
    if (width := _usual_width(result)) > 1.5 * rtol:
        warn(
            f"The estimates of {metric.name} between all graphs are less sure than "
            f"rtol={rtol:g}: after {solves} solves in each graph, one interval in ten is wider "
            f"than ±{width:.1%}. For any two of the graphs, rp.estimate gives a closer value."
        )
    return result


def _sizes_to_estimate(batch: GraphBatch, metric: Metric) -> Array | None:
    """Each graph's vertices with an edge; None if the exact route is the one to take."""
    has_method = isinstance(metric.get_estimator(), ProbedInverses | SampledRows)
    if not has_method or not metric.estimable or batch.count < 2:
        return None
    sizes = np.empty(batch.count, dtype=np.int64)
    with progress("Building the graphs", batch.count) as advance:
        for k in range(batch.count):
            graph = batch.graph(k)
            if not batch.serves_on_union(metric, len(graph)):
                return None
            active = np.count_nonzero(np.diff(graph.adjacency.indptr))
            sizes[k] = active if metric.ignores_isolated else len(graph)
            advance()
    return sizes if sizes.max() > EXACT_UP_TO else None


def _trial_graphs(sizes: Array) -> list[int]:
    """The graphs of a few steps, spread over those that are large."""
    larger = np.maximum(sizes[:-1], sizes[1:])
    large = np.flatnonzero(2 * larger >= sizes.max())
    steps = [part[len(part) // 2] for part in np.array_split(large, _PILOT_STEPS) if len(part)]
    return sorted({int(k) for step in steps for k in (step, step + 1)})


def _usual_width(result: EstimatedMatrix) -> float:
    """The relative width that nine in ten intervals keep to, among all pairs and among steps."""
    widths = result.margins * reciprocal(result.values)
    widths[(result.values == 0) & (result.margins > 0)] = 1.0
    every_pair = widths[np.triu_indices(len(widths), 1)]
    return float(max(np.quantile(every_pair, 0.9), np.quantile(widths.diagonal(1), 0.9)))


class _Job:
    """Runs the estimator that suits the metric on any of the graphs."""

    def __init__(
        self,
        batch: GraphBatch,
        metric: Metric,
        rtol: float,
        rng: np.random.Generator,
        trial: list[int],
    ) -> None:
        self._batch = batch
        self._metric = metric
        self._rtol = rtol
        self._accuracy = solve_accuracy(rtol)
        self._rng = rng
        self._estimator = metric.get_estimator()
        self._norm = self._estimator.norm if isinstance(self._estimator, SampledRows) else None
        self.fewest_solves = BLOCK if self._norm is None else 4 * BLOCK
        self.most_solves = _MOST_SOLVES // 3 if self._norm is None else _MOST_SOLVES
        # Guesses of two kinds would differ more than neighbouring graphs do.
        self._exact_diagonals = self._norm is not None and all(
            self._window(k).solver.factorized for k in trial
        )

    def run(self, numbers: Sequence[int], solves: int) -> EstimatedMatrix:
        if isinstance(self._estimator, ProbedInverses):
            inverse = self._estimator.inverse
            adjacencies = [partial(self._adjacency, k) for k in numbers]
            powers = by_shared_probes(adjacencies, inverse, solves, self._accuracy, self._rng)
            return self._roots(powers, 2, 1.0)
        windows: list[Callable[[], Window]] = [partial(self._window, k) for k in numbers]
        n = self._adjacency(0).shape[0]
        assert self._norm is not None
        p = self._norm.p
        powers, unit = by_shared_sample(
            windows, n, p, solves, self._accuracy, self._rng, exact_diagonals=self._exact_diagonals
        )
        return self._roots(powers, p, unit)

    def _roots(self, powers: Powers, p: float, unit: float) -> EstimatedMatrix:
        total = (powers.total + powers.total.T) / 2
        half_width = margin(1.0, _FREEDOM) * np.sqrt(np.maximum(powers.variance, 0.0))
        values, low, high = interval(total, half_width, p, self._rtol, unit=unit)
        return EstimatedMatrix(values, np.maximum(high - values, values - low), False)

    def _adjacency(self, k: int) -> Sparse:
        return self._batch.prepared(k).aligned.adjacency

    def _window(self, k: int) -> Window:
        assert self._norm is not None
        options = self._metric.prepare_options
        if self._metric.connected:
            with self._batch.naming(k):
                network(self._batch.graph(k), **options).require_connected()
        regularize = options.get("regularize") or 0.0
        return Window(self._adjacency(k), self._norm, regularize, options.get("solver", "auto"))
