"""The features of many graphs: of small ones a stack at a time, and of the others one by one."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, groupby
from typing import Any, TypeAlias

import numpy as np

from rpbench.batch.graphs import LARGE, GraphBatch
from rpbench.contract import Metric
from rpbench.foundation.errors import InputError
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import in_threads, one_blas_thread
from rpbench.graph.stacks import in_stacks

#: A graph's number, with its features for each metric; None where it has none.
Found: TypeAlias = tuple[int, list[Any]]

#: Up to this many vertices, a graph's whole dense matrix costs less than finding its parts.
LARGEST_STACKED = 128
_SMALL = 64  # active vertices, up to which Python's own work leaves threads nothing to gain
_AT_ONCE = 32  # stacks or middling graphs whose features are held before they are put away


def features_of_each(
    batch: GraphBatch, metrics: Sequence[Metric], numbers: list[int]
) -> Iterator[Found]:
    """In any order. Stacks and middling graphs go side by side, small graphs in turn, and large
    ones in turn with all threads each. For a user's code, every graph but a small one is large."""
    stacks = _stacks(batch, metrics, numbers)
    sizes = {k: batch.size(k) for stack in stacks for k in stack}
    alone = {k: batch.active(k) for k in numbers if k not in sizes}
    sizes |= alone
    large = _SMALL if any(metric.external for metric in metrics) else LARGE
    middling = [[k] for k in sorted(alone, key=lambda k: -alone[k]) if _SMALL < alone[k] <= large]
    with progress("Preparing the graphs", sum(size**2 for size in sizes.values())) as advance:

        def work(part: Sequence[int]) -> list[Found]:
            stacked = {} if part[0] in alone else _of_stack(batch, metrics, part)
            found = [(k, _completed(batch, metrics, k, stacked.get(k))) for k in part]
            advance(len(part) * sizes[part[0]] ** 2)
            return found

        with one_blas_thread():
            yield from chain.from_iterable(work([k]) for k in alone if alone[k] <= _SMALL)
            parts = [*middling, *stacks]
            for start in range(0, len(parts), _AT_ONCE):
                yield from chain.from_iterable(in_threads(work, parts[start : start + _AT_ONCE]))
        yield from chain.from_iterable(work([k]) for k in alone if alone[k] > large)


def _stacks(
    batch: GraphBatch, metrics: Sequence[Metric], numbers: list[int]
) -> list[Sequence[int]]:
    """The small graphs by size, if any metric takes stacks, and all may run in threads."""
    if not any(metric.stacked for metric in metrics) or any(metric.external for metric in metrics):
        return []
    small = [k for k in numbers if 0 < batch.size(k) <= LARGEST_STACKED]
    by_size = groupby(sorted(small, key=batch.size, reverse=True), batch.size)
    return [stack for size, members in by_size for stack in in_stacks(list(members), size)]


def _of_stack(
    batch: GraphBatch, metrics: Sequence[Metric], numbers: Sequence[int]
) -> dict[int, tuple[Any, ...]]:
    """Metrics with one step and the same options share its result."""
    results: dict[tuple[Any, str], list[Any]] = {}
    for metric in metrics:
        if (metric.stacked, metric.prepare_key) not in results:
            results[metric.stacked, metric.prepare_key] = _stacked(batch, metric, numbers)
    by_graph = zip(*(results[each.stacked, each.prepare_key] for each in metrics), strict=True)
    return dict(zip(numbers, by_graph, strict=True))


def _stacked(batch: GraphBatch, metric: Metric, numbers: Sequence[int]) -> list[Any]:
    """None for a graph that must go by itself. An error then names it."""
    if metric.stacked and batch.has_features(metric, batch.size(numbers[0])):
        stack, positions = batch.stack(numbers, on_union=not metric.own_vertices)
        with suppress(InputError), np.errstate(all="ignore"):
            found = metric.stacked(stack, **metric.prepare_options)
            if positions is None:
                return found
            return [x and replace(x, vertices=at) for x, at in zip(found, positions, strict=True)]
    return [None] * len(numbers)


def _completed(
    batch: GraphBatch, metrics: Sequence[Metric], k: int, stacked: Sequence[Any] | None
) -> list[Any]:
    """The features from the graph's stack, and those that it must give by itself."""
    features = list(stacked or [None] * len(metrics))
    lacking = [
        place
        for place, metric in enumerate(metrics)
        if features[place] is None and batch.has_features(metric, batch.size(k))
    ]
    if lacking:
        prepared = batch.prepared(k)
        with batch.naming(k):
            for place in lacking:
                features[place] = prepared.features(metrics[place])
    return features
