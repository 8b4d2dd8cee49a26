"""From a user's log, series or repeated scans to the task of retrieval."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rpbench.evaluation.log_splits import (
    FEWEST_EVENTS,
    FEWEST_WINDOWS,
    equal_windows,
    in_time_order,
    paired_in_time,
    split_windows,
)
from rpbench.evaluation.retrieval import Retrieval
from rpbench.evaluation.subjects import numbered, subject_of_each
from rpbench.foundation.errors import InputError, NotApplicableError, notice
from rpbench.graph import edge_count
from rpbench.graph.sequence import GraphSequence
from rpbench.io import objects
from rpbench.io.arguments import as_sequence
from rpbench.io.collections import read_graphs
from rpbench.io.options import Options
from rpbench.io.read import read_snapshots
from rpbench.io.time.logs import EventLog, events_by_window
from rpbench.io.time.names import times_in_names
from rpbench.io.time.series import read_log
from rpbench.io.time.snapshots import Snapshots

_MOST_WINDOWS = 60  # that a log is cut into, unless the user did that
_NO_MATCHES = (
    "Retrieval needs to know which graphs belong together, and these have neither subjects nor "
    "events. For repeated scans, say whose each is with subjects= (--subjects). For a series, "
    "read it with rp.read_snapshots (--window auto)."
)


class RetrievalInput(NamedTuple):
    """`labels` has each graph's subject or time, and is indexed by the graphs' names."""

    task: Retrieval
    labels: pd.Series
    shared_labels: bool = True


def log_or_collection(
    thing: Any, limits: Mapping[str, Any], reading: Mapping[str, Any]
) -> EventLog | GraphSequence:
    """A file or table of events, or else the graphs that it holds. `limits` make those a series."""
    is_limited = any(limits.values())
    if isinstance(thing, str | os.PathLike) and os.path.isdir(thing) and not is_limited:
        graphs = read_graphs(thing, **reading)  # tried first, since many files are slow to read
        if len(graphs) > 1:
            return graphs
    log = read_log(thing, Options.of(dict(reading)), **limits)
    if log is not None:
        return log
    if is_limited:
        return read_snapshots(thing, "auto", **limits, **reading)
    return read_graphs(thing, **reading)


def retrieval_input(
    graphs: Any, subjects: Any, seed: int, weight: str | None, directed: bool | None
) -> RetrievalInput:
    """From the arguments of `rank_metrics`."""
    has_subjects = subjects is not None and subjects is not False
    if isinstance(graphs, str | os.PathLike) or objects.is_frame(graphs) or _is_one(graphs):
        graphs = log_or_collection(graphs, {}, {"weight": weight, "directed": directed})
    if isinstance(graphs, EventLog):
        if has_subjects:
            raise InputError(
                "This is a log, whose windows are its subjects. Leave out subjects= (--subjects)."
            )
        windows = equal_windows(graphs, _MOST_WINDOWS, np.random.default_rng(seed))
        notice(f"The log is cut into {len(windows)} windows of {len(windows[0]):,} events each.")
        found = _of_halves(windows, [window.times[0] for window in windows], seed)
    elif isinstance(graphs, Snapshots) and not has_subjects:
        found = _of_series(graphs[:: graphs.overlap + 1], seed)
    else:
        return of_scans(graphs, subjects, seed, weight, directed)
    wanted = as_sequence(GraphSequence.of(found.task.graphs), weight, directed)
    return found._replace(task=replace(found.task, graphs=list(wanted)))


def _is_one(thing: Any) -> bool:
    """Whether it is one graph, which may have times on its edges."""
    return objects.is_a(thing, "networkx", "Graph") or objects.is_library_graph(thing)


def _of_series(series: Snapshots, seed: int) -> RetrievalInput:
    """The user's own windows, which share no events."""
    logs = events_by_window(series)
    if logs is None:
        return _of_neighbours(series, seed)
    usable = [k for k, log in enumerate(logs) if len(log) >= FEWEST_EVENTS]
    if len(usable) < FEWEST_WINDOWS:
        raise NotApplicableError(
            f"Retrieval takes {FEWEST_WINDOWS} windows with at least {FEWEST_EVENTS} events each. "
            f"There are {len(usable)}. Choose another window, or pass the log without one."
        )
    if left_out := len(logs) - len(usable):
        notice(f"Windows that have under {FEWEST_EVENTS} events, and are left out: {left_out:,}.")
    rng = np.random.default_rng(seed)
    return _of_halves([in_time_order(logs[k], rng) for k in usable], series.times[usable], seed)


def _of_halves(windows: list[EventLog], starts: Any, seed: int) -> RetrievalInput:
    names = [f"window {k + 1}, half {half}" for k in range(len(windows)) for half in (1, 2)]
    labels = pd.Series(pd.Index(starts).repeat(2), names)
    return RetrievalInput(split_windows(windows, "time", seed), labels)


def _of_neighbours(series: Snapshots, seed: int) -> RetrievalInput:
    """Graphs without events cannot be halved, so two in a row stand for the halves of a window."""
    usable = [k for k, graph in enumerate(series) if edge_count(graph)]
    if len(usable) < 2 * FEWEST_WINDOWS:
        raise NotApplicableError(
            "These graphs have no events to halve, so each two in a row would be a match. That "
            f"takes {2 * FEWEST_WINDOWS} graphs with an edge, and there are {len(usable)}."
        )
    notice("These graphs have no events to halve, so each two in a row are taken as a match.")
    usable = usable[: len(usable) // 2 * 2]
    task = paired_in_time([series[k] for k in usable], seed)
    times = series.times[usable]
    return RetrievalInput(task, pd.Series(times, times), series.shared_labels)


def of_scans(
    graphs: Any, subjects: Any, seed: int, weight: str | None, directed: bool | None
) -> RetrievalInput:
    """Graphs, of which some are of one subject."""
    names = list(graphs) if isinstance(graphs, Mapping) else getattr(graphs, "names", None)
    sequence = as_sequence(graphs, weight, directed, keep_order=True)
    whose = found_subjects(sequence, names, subjects)
    if whose is None:
        raise InputError(_NO_MATCHES)
    numbers = numbered(whose)
    sizes = np.bincount(numbers)
    if np.count_nonzero(sizes > 1) < 2:
        raise NotApplicableError(
            "Retrieval takes two subjects or more with at least two graphs each. Of these "
            f"{len(sizes):,} subjects, {np.count_nonzero(sizes > 1)} have that."
        )
    notice(f"The {len(sequence):,} graphs are of {len(sizes):,} subjects, such as {whose[0]}.")
    if single := np.count_nonzero(sizes == 1):
        notice(f"Subjects that have one graph, which serves only as a wrong answer: {single:,}.")
    index = pd.Index(range(len(sequence)) if names is None else names, tupleize_cols=False)
    labels = pd.Series(whose, index, dtype=object)
    labels = labels.where(labels.notna(), "unknown")
    return RetrievalInput(Retrieval(list(sequence), numbers, seed), labels, sequence.shared_labels)


def found_subjects(
    graphs: GraphSequence, names: Sequence[Any] | None, given: Any = None
) -> list[Any] | None:
    """As `subject_of_each`; and failing that, from the way in which the names are numbered."""
    whose = subject_of_each(given, graphs, names, pd.Series(0, range(len(graphs))))
    if whose is None and given is None and names is not None:
        return _leading_field([str(name) for name in names])
    return whose


def _leading_field(names: list[str]) -> list[str] | None:
    """The first field in which the names differ, if it repeats and the later ones count scans.

    >>> _leading_field(["site_07_1", "site_07_2", "site_08_1", "site_09_1"])
    ['07', '07', '08', '09']
    >>> _leading_field(["a_1", "a_2", "a_3", "b_1"]), _leading_field(["2019-01", "2019-02"])
    (None, None)
    """
    fields = [re.split(r"[\W_]+", name) for name in names]
    if len(set(map(len, fields))) != 1 or _are_times(names):
        return None
    varying = [column for column in zip(*fields, strict=True) if len(set(column)) > 1]
    distinct = [len(set(column)) for column in varying]
    if len(varying) < 2 or not max(distinct[1:]) < distinct[0] < len(names):
        return None
    return list(varying[0])


def _are_times(names: list[str]) -> bool:
    try:
        return isinstance(times_in_names(names), pd.DatetimeIndex)
    except InputError:  # they are dates, in an order that is open
        return True
