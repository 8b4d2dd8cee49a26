"""The events behind the windows of a series, for work that cuts them anew."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.graph import Graph
from rpbench.graph.sequence import GraphSequence

#: Makes a graph from the ends and the weights of rows.
Build = Callable[[Array, Array, Array], Graph]


@dataclass(frozen=True, eq=False)
class EventLog:
    """A row for each event, in any order. Calling it gives the graph of them all.

    `u` and `v` are positions among the labels that `build` gives every graph.
    """

    build: Build
    u: Array
    v: Array
    weights: Array
    times: Array

    def __call__(self) -> Graph:
        return self.build(self.u, self.v, self.weights)

    def __len__(self) -> int:
        return len(self.u)

    def take(self, rows: Array | slice) -> "EventLog":
        return EventLog(
            self.build, self.u[rows], self.v[rows], self.weights[rows], self.times[rows]
        )


@dataclass(frozen=True, eq=False)
class SpellWindow:
    """Builds a window from the spells that touch it. `spells` has the starts as its times."""

    spells: EventLog
    first: Array  # for each spell, the first window that holds it
    last: Array
    window: int

    def __call__(self) -> Graph:
        held = (self.first <= self.window) & (self.window <= self.last)
        return self.spells.take(np.flatnonzero(held))()

    def starting(self) -> EventLog:
        """The spells that are known to start in this window."""
        is_new = (self.first == self.window) & (self.window <= self.last)
        return self.spells.take(np.flatnonzero(is_new & ~np.isnan(self.spells.times)))


def events_by_window(series: GraphSequence) -> list[EventLog] | None:
    """None unless the series was cut from a log. A spell is an event at its start."""
    logs = [x.starting() if isinstance(x, SpellWindow) else x for x in series._builders]
    found = [log for log in logs if isinstance(log, EventLog)]
    if not found or len(found) < len(logs):
        return None
    return [log.take((log.weights > 0) & (log.u != log.v)) for log in found]


def joined(logs: Sequence[EventLog]) -> EventLog:
    """The events of all these windows of one series."""
    columns = zip(*((log.u, log.v, log.weights, log.times) for log in logs), strict=True)
    return EventLog(logs[0].build, *map(np.concatenate, columns))
