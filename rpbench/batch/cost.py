"""How long the exact distances among many graphs will take, from each metric's stated `Cost`."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import comb, inf

import numpy as np

from rpbench.batch.graphs import GraphBatch
from rpbench.batch.spill import can_hold
from rpbench.contract import Cost, Metric, Prepared
from rpbench.foundation.costs import DENSE_OPERATION, Size, Work
from rpbench.foundation.errors import InputError
from rpbench.foundation.resources import fits, is_counting
from rpbench.graph import Graph, align
from rpbench.graph.blocks import Blocks
from rpbench.graph.sequence import GraphSequence
from rpbench.linalg import Laplacian
from rpbench.linalg.costs import DENSE_FOR_ALL_PAIRS, whole_inverse_cost

#: All that is known of a metric that states no cost: each call converts two graphs.
_AT_LEAST = Cost(graph=Work(), pair=Work(calls=4, sparse_passes=100))
#: For each graph among many: finding its equals, aligning it, and laying out its features.
_GATHERING = Work(calls=1, sparse_passes=4)
#: A pair of fewer seconds is mostly the cost of a call, so it is timed among this many graphs.
_QUICK_PAIR = 1e-3
_SAMPLE = 20


def matrix_seconds(graphs: GraphSequence, metrics: Sequence[Metric]) -> float:
    """The seconds for `distance_matrices`, or infinity if it would be refused.

    A metric that states no cost, such as a user's own, is timed on one pair.
    """
    workload = Workload(GraphBatch(graphs, metrics))
    return sum(map(workload.matrix, metrics))


def step_seconds(graphs: GraphSequence, metrics: Sequence[Metric]) -> float:
    """The seconds for `step_distances`, or infinity if it would be refused.

    With two graphs, this is the time of one distance. No metric is run to find it.
    """
    workload = Workload(GraphBatch(graphs, metrics))
    # Metrics with the same first step share most of their work.
    slowest: dict[tuple[Callable[..., object], str], float] = {}
    for metric in metrics:
        step = metric.prepare, metric.prepare_key
        slowest[step] = max(slowest.get(step, 0.0), workload.steps(metric))
    return sum(slowest.values())


def timed_steps(metric: Metric, a: Graph, b: Graph) -> tuple[float, float]:
    """The seconds that each graph takes among many, and each pair, as these two graphs show."""
    pair = Prepared(a), Prepared(b)
    start = time.perf_counter()
    metric.between(*pair)
    prepared = time.perf_counter()
    metric.between(*pair)
    comparing = time.perf_counter() - prepared
    if metric.collective:  # two graphs tell only what it takes at the least
        return comparing / 2, 0.0
    preparing = 0.0 if metric.is_plain_function else max(prepared - start - comparing, 0.0) / 2
    if metric.external and metric.all_pairs and comparing < _QUICK_PAIR:
        features = [pair[0].get(metric)] * _SAMPLE
        start = time.perf_counter()
        metric.all_pairs(features, features, **metric.compare_options)
        comparing = min(comparing, (time.perf_counter() - start) / comb(_SAMPLE, 2))
    return preparing, comparing


def takes_one_pass(batch: GraphBatch, metric: Metric) -> bool:
    """Whether the metric's features are the quicker way to the matrix."""
    if not (metric.norm or metric.all_pairs) or metric.collective or batch.pairs < 2:
        return False
    if all(batch.size(k) <= DENSE_FOR_ALL_PAIRS for k in range(batch.count)):
        return True
    # Large graphs that differ in few edges may need no features at all.
    workload = Workload(batch)
    typical = workload.typical_pair(metric)
    return typical is None or workload.in_one_pass(metric) < batch.pairs * typical


def size_of(graph: Graph) -> Size:
    sizes = Blocks(graph.adjacency, directed=graph.directed).sizes.astype(np.float64)
    largest = sizes.max(initial=0.0)
    return Size(len(graph), graph.adjacency.nnz, largest, np.sum(sizes**2), np.sum(sizes**3))


class Workload:
    """The sizes of a job's graphs, and the seconds of each route that follow from them."""

    def __init__(self, batch: GraphBatch) -> None:
        self._batch = batch
        self._sizes = [size_of(batch.graph(k)) for k in range(batch.count)]
        self._largest_number = int(np.argmax([size.squares for size in self._sizes] or [0]))
        self._largest = self._sizes[self._largest_number] if batch.count else Size(0, 0, 0, 0, 0)

    def states_cost(self, metric: Metric) -> bool:
        return metric.get_cost(self._largest) is not None

    def matrix(self, metric: Metric) -> float:
        return min(self.in_one_pass(metric), self.pair_by_pair(metric))

    def steps(self, metric: Metric) -> float:
        return self.comparing(metric, self._batch.count, max(self._batch.count - 1, 0))

    def comparing(self, metric: Metric, graphs: int, pairs: int) -> float:
        """For so many graphs like these, of which so many pairs are compared one by one."""
        if (typical := self.typical_pair(metric)) is not None:
            return pairs * typical
        cost = self._cost(metric)
        preparations = graphs if self._prepares_once(metric) else 2 * pairs
        return self._preparing(cost, preparations) + pairs * self._mean(cost, cost.pair)

    def pair_by_pair(self, metric: Metric) -> float:
        if not self.states_cost(metric) and self._batch.pairs:
            middle = self._batch.count // 2
            pair = self._batch.graph(middle - 1), self._batch.graph(middle)
            with suppress(InputError):  # the real pass raises it again, and names the graphs
                per_graph, per_pair = timed_steps(metric, *pair)
                return self._batch.count * per_graph + self._batch.pairs * per_pair
            return 0.0
        return self.comparing(metric, self._batch.count, self._batch.pairs)

    def in_one_pass(self, metric: Metric) -> float:
        cost = self._cost(metric)
        if cost.among_many is None or self._largest.largest > cost.largest_among_many:
            return inf
        if not self._prepares_once(metric):
            return inf
        triangles = 4 * sum(size.squares for size in self._counted(cost))
        if cost.among_many.dense_passes and not (is_counting() or can_hold(triangles)):
            return inf
        features = self._preparing(
            replace(cost, graph=cost.features or cost.graph), self._batch.count
        )
        gathering = self._batch.count * self._mean(cost, _GATHERING)
        return features + gathering + self._batch.pairs * self._mean(cost, cost.among_many)

    def typical_pair(self, metric: Metric) -> float | None:
        """By the cost's `between`: the seconds of the largest graph's step, scaled by size."""
        between = self._cost(metric).between
        if between is None or self._batch.count < 2 or not self._largest.squares:
            return None
        k = self._largest_number
        neighbours = self._batch.graph(k), self._batch.graph(k - 1 if k else 1)
        seconds = metric.ask(between, *align(*neighbours, expect_shared=False))
        if seconds is None:
            return None
        mean_squares = np.mean([size.squares for size in self._sizes])
        return float(seconds * mean_squares / self._largest.squares)

    def _cost(self, metric: Metric) -> Cost:
        return metric.get_cost(self._largest) or _AT_LEAST

    def _counted(self, cost: Cost) -> list[Size]:
        return [size.as_one_block() for size in self._sizes] if cost.whole else self._sizes

    def _mean(self, cost: Cost, work: Work) -> float:
        return sum(map(work.seconds, self._counted(cost))) / max(self._batch.count, 1)

    def _prepares_once(self, metric: Metric) -> bool:
        """Otherwise both graphs of each pair are prepared anew, on the vertices of the two."""
        if metric.own_vertices or metric.ignores_isolated is not False or not self._sizes:
            return True
        union = self._batch.union
        return union is not None and all(x.vertices == len(union.labels) for x in self._sizes)

    def _preparing(self, cost: Cost, graphs: int) -> float:
        work = cost.graph
        squares = max((size.squares for size in self._counted(cost)), default=0.0)
        if work.inverses and not fits(16 * squares):
            return inf
        if cost.sparse_factor:
            work = replace(work, inverses=work.inverses * self._sparse_saving)
        return graphs * self._mean(cost, work)

    @cached_property
    def _sparse_saving(self) -> float:
        """The cost of the largest graph's inverse, as a share of that of a dense one."""
        if self._largest.largest <= DENSE_FOR_ALL_PAIRS:
            return 1.0
        laplacian = Laplacian(self._batch.graph(self._largest_number).adjacency)
        return min(whole_inverse_cost(laplacian) / (DENSE_OPERATION * self._largest.cubes), 1.0)
