"""From a log to windows, and from each window to two graphs that share no event."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from rpbench.evaluation.retrieval import BLOCK, Retrieval
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import NotApplicableError
from rpbench.graph import Graph, subgraph
from rpbench.graph.hashing import scramble
from rpbench.io.time.logs import Build, EventLog

FEWEST_EVENTS = 20  # of a window, so that each half is a graph worth comparing
FEWEST_WINDOWS = 4 * BLOCK
_SAMPLED = 16  # events in each of two samples

Rng = np.random.Generator


def among_busiest(log: EventLog, count: int) -> EventLog:
    """The events among the `count` vertices that have most, as graphs on those alone."""
    events = np.bincount(np.append(log.u, log.v))
    busiest = np.sort(np.argsort(-events, kind="stable")[:count])
    kept = log.take(np.isin(log.u, busiest) & np.isin(log.v, busiest))
    return replace(kept, build=partial(_on_vertices, log.build, busiest))


def _on_vertices(build: Build, vertices: Array, u: Array, v: Array, weights: Array) -> Graph:
    return subgraph(build(u, v, weights), vertices)


def in_time_order(log: EventLog, rng: Rng) -> EventLog:
    """Chance orders the events of one moment, which a file often sorts by vertex."""
    return log.take(np.lexsort((rng.random(len(log)), log.times)))


def equal_windows(log: EventLog, most: int, rng: Rng) -> list[EventLog]:
    """At most so many windows of equally many events, so that no volume gives a match away.

    They leave out about one window's events. Chance decides how many of those lie at the start.
    """
    moments = len(np.unique(log.times))
    count = min(most, moments, len(log) // FEWEST_EVENTS - 1)
    if count < FEWEST_WINDOWS:
        raise NotApplicableError(
            f"Retrieval takes {FEWEST_EVENTS * (FEWEST_WINDOWS + 1)} events or more, at "
            f"{FEWEST_WINDOWS} distinct times or more. The log has {len(log):,} at {moments:,}."
        )
    size = len(log) // (count + 1) // 2 * 2
    offset = rng.integers(len(log) - count * size + 1)
    ordered = in_time_order(log, rng)
    return [ordered.take(slice(start, start + size)) for start in offset + size * np.arange(count)]


def _by_time(window: EventLog, seed: int, number: int) -> list[Array]:
    return np.array_split(np.arange(len(window)), 2)


def _by_samples(window: EventLog, seed: int, number: int) -> list[Array]:
    """Random halves would be so alike that every metric finds them."""
    rng = np.random.default_rng([seed, number])
    return np.array_split(rng.permutation(len(window))[: 2 * _SAMPLED], 2)


def _by_pairs(window: EventLog, seed: int, number: int) -> list[Array]:
    """Each pair of vertices has one side in all windows, so no candidate shares an edge.

    Were the sides drawn anew for each window, the match alone would share none, and stand out.
    """
    low, high = np.sort([window.u, window.v], axis=0).astype(np.uint64)
    sides = scramble(scramble(low + np.uint64(seed)) ^ high) >> np.uint64(63)
    return [np.flatnonzero(sides == side) for side in (0, 1)]


#: Each gives the rows of a window's two graphs, from its events in time order and its number.
SPLITS: dict[str, Callable[[EventLog, int, int], list[Array]]] = {
    "time": _by_time,
    "samples": _by_samples,
    "pairs": _by_pairs,
}


def split_windows(windows: Sequence[EventLog], split: str, seed: int) -> Retrieval:
    """The task of finding each window's other graph."""
    graphs = [
        window.take(rows)()
        for number, window in enumerate(windows)
        for rows in SPLITS[split](window, seed, number)
    ]
    return paired_in_time(graphs, seed)


def paired_in_time(graphs: Sequence[Graph], seed: int) -> Retrieval:
    """The first two graphs are each other's match, then the next two, and so on."""
    return Retrieval(graphs, np.arange(len(graphs)) // 2, seed, in_time=True)
