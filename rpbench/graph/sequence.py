"""A series or a collection of graphs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from functools import partial
from typing import Any, Self

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.graph import Graph
from rpbench.graph.stacks import CheckedMatrix


class GraphSequence(Sequence[Graph]):
    """Graphs in order, each built when it is asked for.

    Attributes
    ----------
    times : pandas.Index or None
        The start of each window of a series.
    names, classes : sequence or None
        The name and the class of each graph of a collection.
    overlap : int
        How many of the following windows share events with a window: 0 unless they slide.
    shared_labels : bool
        Whether a label means the same vertex in every graph. Not so in the TU format.
    """

    # Of a table of subjects: by title each graph's cell, and the title that says whose it is.
    _columns: dict[str, list[Any]] | None = None
    _subject_column: str | None = None
    # Of a log: whether it covers only a part of each window.
    _partial: Array | None = None

    def __init__(
        self,
        builders: Sequence[Callable[[], Graph]],
        *,
        times: Any = None,
        names: Any = None,
        classes: Any = None,
        overlap: int = 0,
        shared_labels: bool = True,
    ) -> None:
        self._builders = builders
        self.times = times
        self.names = names
        self.classes = classes
        self.overlap = overlap
        self.shared_labels = shared_labels

    @classmethod
    def of(cls, graphs: Iterable[Graph], **facts: Any) -> "GraphSequence":
        """The sequence of graphs that are already built."""
        return GraphSequence([partial(_itself, graph) for graph in graphs], **facts)

    def __len__(self) -> int:
        return len(self._builders)

    def __iter__(self) -> Iterator[Graph]:
        return (build() for build in self._builders)

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            return self._builders[index]()
        part = copy(self)
        part._builders = self._builders[index]
        part.overlap = self.overlap // abs(index.step or 1)
        for fact in ("times", "names", "classes", "_partial"):
            if (values := getattr(self, fact)) is not None:
                setattr(part, fact, values[index])
        if self._columns:
            part._columns = {title: cells[index] for title, cells in self._columns.items()}
        return part

    def __repr__(self) -> str:
        return f"<GraphSequence: {len(self)} graphs>"

    @property
    def directed(self) -> bool:
        """Whether the graphs' edges are arcs. All are of one kind."""
        return bool(len(self)) and self[0].directed

    def at(self, positions: Iterable[int]) -> "GraphSequence":
        """The graphs at these positions, under their names."""
        positions = list(positions)
        names = self.names if self.times is None else self.times
        names = positions if names is None else [names[k] for k in positions]
        builders = [self._builders[k] for k in positions]
        return GraphSequence(builders, names=names, shared_labels=self.shared_labels)

    def mapped(self, change: Callable[[Graph], Graph]) -> Self:
        """The same sequence, with `change` applied to each graph as it is built."""
        changed = copy(self)
        changed._builders = [partial(_changed, change, build) for build in self._builders]
        return changed


def checked_matrices_of(graphs: GraphSequence) -> Sequence[Any]:
    """The checked matrices that the graphs are built from; or none."""
    builders = graphs._builders
    return builders if len(builders) and isinstance(builders[0], CheckedMatrix) else ()


def partial_windows(series: GraphSequence) -> Array:
    """Marks the windows at the ends of a log that it covers only in part."""
    return np.zeros(len(series), dtype=bool) if series._partial is None else series._partial


def rebuilt(
    series: GraphSequence, builders: Sequence[Callable[[], Graph]], times: Any
) -> GraphSequence:
    """The same windows from other builders."""
    result = GraphSequence(builders, times=times, overlap=series.overlap)
    result._partial = series._partial
    return result


def _itself(graph: Graph) -> Graph:
    return graph


def _changed(change: Callable[[Graph], Graph], build: Callable[[], Graph]) -> Graph:
    return change(build())
