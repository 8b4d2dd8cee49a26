"""The graphs of one job: numbered, named in errors, and placed on the labels of all."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cached_property
from typing import Any
from zlib import crc32

import numpy as np

from rpbench.contract import Metric, Prepared
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.foundation.resources import one_blas_thread
from rpbench.graph import Alignment, Graph, Labels, align, edges_at, plain_label, same_labels
from rpbench.graph.alignment import warn_of_renamed_vertices
from rpbench.graph.sequence import GraphSequence, checked_matrices_of
from rpbench.graph.stacks import stack_of

#: Bytes of graphs that are kept once built. The others are built each time that they are needed.
_KEPT_BYTES = 3e8

#: The work on a graph with more active vertices than this is left to BLAS's own threads.
LARGE = 1200


class GraphBatch:
    """The graphs, followed by the references that they are compared against, if there are any."""

    def __init__(
        self, graphs: GraphSequence, metrics: Sequence[Metric], against: GraphSequence | None = None
    ) -> None:
        self._graphs = graphs
        self._against = against
        self.metrics = metrics
        self.square = against is None
        self.rows = len(graphs)
        self.count = len(graphs) + len(against or ())
        self._kept: dict[int, Graph] = {}
        self._kept_bytes = 0
        self._matrices = [*checked_matrices_of(graphs), *checked_matrices_of(against or graphs[:0])]
        self._has_matrices = len(self._matrices) == self.count
        self._heeds_attributes = any(metric.attributes or metric.external for metric in metrics)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.count - self.first_column

    @property
    def pairs(self) -> int:
        """The distances that a matrix calls for."""
        rows, columns = self.shape
        return rows * (rows - 1) // 2 if self.square else rows * columns

    @property
    def first_column(self) -> int:
        """The number of the graph in the first column of a distance matrix."""
        return 0 if self.square else self.rows

    def graph(self, k: int) -> Graph:
        if k in self._kept:
            return self._kept[k]
        sequence, position = self._locate(k)
        graph: Graph = sequence[position]
        if self._kept_bytes < _KEPT_BYTES:
            self._kept[k] = graph
            self._kept_bytes += 12 * graph.adjacency.nnz + 4 * len(graph)
        return graph

    def size(self, k: int) -> int:
        """The number of the graph's vertices."""
        return len(self._labels[k])

    def stack(self, numbers: Sequence[int], on_union: bool) -> tuple[Array, list[Array] | None]:
        """The dense matrices of graphs of one size.

        `on_union` puts their vertices in the order of the labels of all, and tells where each
        graph's stand among those, unless they are the first.
        """
        graphs: list[Any] = [
            self._matrices[k] if self._has_matrices else self.graph(k) for k in numbers
        ]
        stack = stack_of(graphs)
        if not on_union:
            return stack, None
        assert self.union is not None
        first = self.union.labels[: stack.shape[1]]
        if all(same_labels(self._labels[k], first) for k in numbers):
            return stack, None
        positions = [self.union.positions(self._labels[k]) for k in numbers]
        for matrix, order in zip(stack, map(np.argsort, positions), strict=True):
            matrix[:] = matrix[order][:, order]
        return stack, list(map(np.sort, positions))

    def active(self, k: int) -> int:
        """The number of the graph's vertices that have an edge."""
        return int(np.count_nonzero(edges_at(self.graph(k))))

    def fitting_blas_threads(self) -> AbstractContextManager[object]:
        """Hold BLAS to one thread unless a graph is `LARGE`: on small ones more only wait."""
        if any(self.size(k) > LARGE and self.active(k) > LARGE for k in range(self.count)):
            return nullcontext()
        return one_blas_thread()

    def prepared(self, k: int) -> Prepared:
        """The graph, on the labels of all if that spares a metric some work."""
        graph = self.graph(k)
        if any(self.serves_on_union(metric, len(graph)) for metric in self.metrics):
            assert self.union is not None
            return Prepared(self.union.place(graph), graph)
        return Prepared(graph)

    def has_features(self, metric: Metric, size: int) -> bool:
        """Whether the features of a `prepared` graph of this size serve for all of its pairs."""
        return metric.own_vertices or self.serves_on_union(metric, size)

    def serves_on_union(self, metric: Metric, size: int) -> bool:
        """Whether a graph may be prepared on the labels of all, with no change in a distance."""
        if metric.own_vertices or metric.order_matters or self.union is None:
            return False
        return bool(metric.ignores_isolated) or size == len(self.union.labels)

    def originals(self) -> Array:
        """For each graph, an earlier equal one, or itself. References stay among themselves."""
        first_with: dict[object, int] = {}
        found = np.arange(self.count)
        for k in range(self.count):
            mark = self._matrices[k].checksum if self._has_matrices else _fingerprint(self.graph(k))
            first = first_with.setdefault((k < self.rows, mark), k)
            if first != k and _are_equal(self.graph(first), self.graph(k), self._heeds_attributes):
                found[k] = first
        return found

    def warn_of_unshared_labels(self) -> None:
        """Warn where neighbouring graphs look as though they name their vertices in two ways."""
        second = 1 if self.square else self.rows
        if not 0 < second < self.count or not any(metric.labelled for metric in self.metrics):
            return
        if all(labels is self._labels[0] for labels in self._labels):
            return
        align(self.graph(0), self.graph(second))
        if self.count > 2:
            warn_of_renamed_vertices(self._labels, self._name)

    @contextmanager
    def naming(self, *numbers: int) -> Iterator[None]:
        """Say in an error which graph, or which two, it concerns."""
        try:
            yield
        except InputError as error:
            names = " and ".join(map(self._name, numbers))
            where = "Between the graphs" if len(numbers) > 1 else "In the graph"
            raise type(error)(f"{where} {names}: {error}") from None

    @cached_property
    def _labels(self) -> list[Labels]:
        """Of each graph. Neighbours with equal labels share one tuple."""
        if self._has_matrices:
            return [each.labels for each in self._matrices]
        found: list[Labels] = []
        for k in range(self.count):
            labels = self.graph(k).labels
            found.append(found[-1] if found and same_labels(labels, found[-1]) else labels)
        return found

    @cached_property
    def union(self) -> Alignment | None:
        """The labels of all. None if a graph holds both 7 and "7": only a pair can match those."""
        label_sets = list({id(labels): labels for labels in self._labels}.values())
        union = Alignment(label_sets)
        if len(label_sets) > 1 and len(set(map(plain_label, union.labels))) < len(union.labels):
            return None
        return union

    def _locate(self, k: int) -> tuple[GraphSequence, int]:
        if k < self.rows or self._against is None:
            return self._graphs, k
        return self._against, k - self.rows

    def _name(self, k: int) -> str:
        sequence, position = self._locate(k)
        names = sequence.names if sequence.times is None else sequence.times
        name = position if names is None else names[position]
        return str(name) if k < self.rows else f"{name} of the references"


def _fingerprint(graph: Graph) -> tuple[int, float, int]:
    """Equal for equal graphs, and seldom for others."""
    adjacency = graph.adjacency
    columns = np.ascontiguousarray(adjacency.indices)
    return len(graph), float(adjacency.data.sum()), crc32(columns.data)


def _are_equal(a: Graph, b: Graph, heeds_attributes: bool) -> bool:
    if heeds_attributes and a._attributes is not b._attributes:
        return False
    return same_labels(a.labels, b.labels) and all(
        np.array_equal(getattr(a.adjacency, part), getattr(b.adjacency, part))
        for part in ("indptr", "indices", "data")
    )
