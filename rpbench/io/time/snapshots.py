"""A series of graphs on one set of labels."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.graph import Alignment, Graph, derived
from rpbench.graph.sequence import GraphSequence
from rpbench.io.time.zones import Zone


class Snapshots(GraphSequence):
    """Graphs in time order, each on all the series' labels, and built when it is asked for.

    Attributes
    ----------
    times : pandas.Index
        The start of each window: timestamps as the local clocks show them, or numbers.
    window : str, number or None
        The length of a window, as it was given or picked. None if each graph had its own file.
    overlap : int
        How many of the following windows share events with a window: 0 unless they slide.
    """

    _zone: Zone | None = None

    def __init__(
        self,
        times: pd.Index,
        builders: Sequence[Callable[[], Graph]],
        ends: Array | None = None,
        window: Any = None,
        overlap: int = 0,
        zone: Zone | None = None,
    ) -> None:
        super().__init__(builders, times=times, overlap=overlap)
        self._ends = ends
        self._zone = zone
        self.window = window

    def __getitem__(self, index: Any) -> Any:
        part = super().__getitem__(index)
        if isinstance(index, slice) and self._ends is not None:
            part._ends = self._ends[index]
        return part

    def __repr__(self) -> str:
        span = f", from {self.times[0]} to {self.times[-1]}" if len(self) else ""
        return f"<Snapshots: {len(self)} graphs{span}>"


def zone_of(snapshots: Snapshots) -> Zone | None:
    """The zone whose clocks the times follow, if one is known."""
    return snapshots._zone


def window_of(snapshots: Snapshots, times: Any) -> Array:
    """The position of the latest window to start by each time, or −1 outside the series."""
    starts = snapshots.times
    position = starts.searchsorted(times, side="right") - 1
    if snapshots._ends is not None:
        end = snapshots._ends[-1]
    else:
        end = starts[-1] + (starts[-1] - starts[-2:][0])
    return np.where(pd.Index(times) < end, position, -1)


def from_graphs(graphs: Sequence[Graph], times: pd.Index | None = None) -> Snapshots:
    """A series of the graphs, each on the union of their labels."""
    union = Alignment([graph.labels for graph in graphs])
    builders = [partial(_on_union, union, graph) for graph in graphs]
    return Snapshots(pd.RangeIndex(len(graphs), name="time") if times is None else times, builders)


def _on_union(union: Alignment, graph: Graph) -> Graph:
    return derived(graph, union.place(graph).adjacency, union.labels)
