"""Many graphs on one set of labels, compared so that each is prepared once."""

import os
import pickle
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from rpbench.arrays import Array
from rpbench.errors import InputError
from rpbench.graph import Alignment, Graph, align
from rpbench.io.read import as_graph
from rpbench.metrics import Metric, Prepared

#: Bytes of prepared graphs that a distance matrix keeps in memory.
SHELF_BYTES = 1e9


class Series:
    def __init__(self, graphs: Iterable[Any], weight: str | None = "weight") -> None:
        single = isinstance(graphs, str | os.PathLike) or hasattr(graphs, "adjacency")
        if single or not isinstance(graphs, Iterable) or len(getattr(graphs, "shape", ())) == 2:
            raise InputError("Pass a list of graphs, or the result of rp.read_snapshots(path).")
        self.times = getattr(graphs, "times", None)
        if isinstance(graphs, Mapping):
            self.times, graphs = list(graphs), graphs.values()
        self._weight, self._union = weight, Alignment([])
        self._graphs: Any = graphs
        if not hasattr(graphs, "times"):  # snapshots share their labels, and are built on demand
            self._graphs, self._weight = [as_graph(graph, weight) for graph in graphs], "weight"
            self._union = Alignment([graph.labels for graph in self._graphs])

    def __len__(self) -> int:
        return len(self._graphs)

    def graph(self, i: int) -> Graph:
        return as_graph(self._graphs[i], self._weight)

    def prepared(self, i: int) -> Prepared:
        own = self.graph(i)
        return Prepared(self._union.place(own), own)

    def steps(self, metrics: Sequence[Metric]) -> Array:
        """The distance from each graph to the next: a row per step, a column per metric."""
        self._check_labels(metrics)
        values = np.empty((max(len(self) - 1, 0), len(metrics)))
        for i, (earlier, later) in enumerate(pairwise(map(self.prepared, range(len(self))))):
            with self._naming(i, i + 1):
                values[i] = [metric.between(earlier, later) for metric in metrics]
        return values

    def matrix(self, metric: Metric) -> Array:
        """All distances. A band of graphs stays in memory while the later ones pass by it."""
        self._check_labels([metric])
        count = len(self)
        values = np.zeros((count, count))
        with tempfile.TemporaryDirectory(prefix="rpbench-") as folder:
            start = 0
            while start < count:
                band: list[Prepared] = []
                size = 0
                for j in range(start, count):
                    shelved = Path(folder, str(j))
                    graph = pickle.loads(shelved.read_bytes()) if start else self.prepared(j)
                    for i, other in enumerate(band, start):
                        with self._naming(i, j):
                            values[i, j] = values[j, i] = metric.between(other, graph)
                    if size < SHELF_BYTES or len(band) < 2:
                        band.append(graph)
                        size += _size(graph) * (2 if len(band) == 2 else len(band) > 2)
                    elif not start:
                        with shelved.open("wb") as file:
                            pickle.dump(graph, file, protocol=5)
                start += len(band)
        return values

    def _check_labels(self, metrics: Sequence[Metric]) -> None:
        """Warn if the first two graphs look as though they name their vertices differently."""
        if len(self) > 1 and isinstance(self._graphs, list) and any(m.labelled for m in metrics):
            align(self.graph(0), self.graph(1))

    @contextmanager
    def _naming(self, i: int, j: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            first, second = (k if self.times is None else self.times[k] for k in (i, j))
            raise type(error)(f"Between the graphs {first} and {second}: {error}") from None


def _size(graph: Prepared) -> int:
    """The bytes in its arrays. Pickling finds them all, and copies none."""
    buffers: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(graph, protocol=5, buffer_callback=buffers.append)
    return len(rest) + sum(memoryview(buffer).nbytes for buffer in buffers)
