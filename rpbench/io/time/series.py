"""From any input to a series: by cutting its rows into windows, or from its separate graphs."""

import os
from collections.abc import Mapping
from contextlib import nullcontext, suppress
from pathlib import PurePosixPath
from typing import Any

import pandas as pd
import pyarrow as pa

from rpbench.foundation.errors import InputError, notice
from rpbench.graph.alignment import warn_of_renamed_vertices
from rpbench.io.members import Contents, open_input
from rpbench.io.objects import listed_inputs
from rpbench.io.options import Options, Request
from rpbench.io.time.cutting import cut_into_windows
from rpbench.io.time.fitting import USUAL_WINDOW, default_window
from rpbench.io.time.logs import EventLog, events_by_window, joined
from rpbench.io.time.names import times_in_names
from rpbench.io.time.snapshots import Snapshots, from_graphs
from rpbench.io.time.values import times_of_keys
from rpbench.io.time.windows import Window


def read_series(
    thing: Any, options: Options, window: Any, step: Any, start: Any, end: Any
) -> Snapshots:
    """What `read_snapshots` does."""
    options = options.for_inputs(listed_inputs(thing))
    automatic = isinstance(window, str) and window == "auto"
    if not automatic:
        Window.parse(window)  # a mistake is named before a long file is read
    if step is not None:
        Window.parse(step, "step")
    contents = open_input(thing, Request(options, need_time=True))
    if len(contents.members) > 1:
        if step is not None:
            raise InputError(
                f"step= slides a window over rows with times, and {contents.name} holds graphs "
                "that are already apart. Leave it out."
            )
        return _from_members(contents, _member_times(thing, contents, options), options, start, end)
    arcs = contents.only_one()
    if automatic:
        window = default_window(arcs, start, end, options.dayfirst)
        if window != USUAL_WINDOW:
            notice(
                f"{arcs.name}: weeks give no usable series here, so the window is {window}. "
                "window= (--window) sets another."
            )
    series = cut_into_windows(arcs, options, window, step, start, end)
    pa.default_memory_pool().release_unused()  # else Arrow keeps what reading took
    return series


def read_log(thing: Any, options: Options, start: Any = None, end: Any = None) -> EventLog | None:
    """All the events of a log, in no windows; or None if it holds graphs that are already apart."""
    options = options.for_inputs(listed_inputs(thing))
    contents = open_input(thing, Request(options, need_time=True))
    if len(contents.members) > 1:
        return None
    arcs = contents.only_one()
    window = default_window(arcs, start, end, options.dayfirst)
    logs = events_by_window(cut_into_windows(arcs, options, window, None, start, end))
    assert logs is not None
    return joined(logs)


def _member_times(thing: Any, contents: Contents, options: Options) -> pd.Index | None:
    if isinstance(thing, Mapping) and len(thing) == len(contents.members):
        return times_of_keys(list(thing))
    names = contents.names
    in_folders = len({name.rpartition("/")[0] for name in names}) > 1
    times = None
    # Without its folder, a name may say too little. A list of files has an order of its own.
    has_order = not isinstance(thing, str | os.PathLike)
    with suppress(InputError) if in_folders or has_order else nullcontext():
        times = times_in_names([PurePosixPath(name).name for name in names], options.dayfirst)
    if times is None and in_folders:
        times = times_in_names(names, options.dayfirst)
    if times is None and len(groups := contents.stacks()) > 1:
        raise InputError(
            f"{contents.name} holds several series ({', '.join(groups[:8])}). Name one with "
            f"member={groups[0]!r} (--member)."
        )
    return times


def _from_members(
    contents: Contents, times: pd.Index | None, options: Options, start: Any, end: Any
) -> Snapshots:
    """A snapshot per member, in the order of the times in their names."""
    names = contents.names
    if times is not None:
        order = _order_within(times, start, end, options.dayfirst)
        if not len(order):
            raise InputError(f"No graph of {contents.name} lies between start and end.")
        contents.members = [contents.members[i] for i in order]
        names = [names[i] for i in order]
        times = times[order]
    elif start is not None or end is not None:
        raise InputError(
            f"start and end need a date or a number in the name of each graph of {contents.name}."
        )
    notice(f"{contents.name}: a snapshot per graph, from {names[0]} to {names[-1]}.")
    graphs = contents.graphs(options)
    series = from_graphs(graphs, times)
    series.shared_labels = all(member.shared_labels for member in contents.members)
    if series.shared_labels:
        warn_of_renamed_vertices([graph.labels for graph in graphs], names.__getitem__)
    return series


def _order_within(times: pd.Index, start: Any, end: Any, dayfirst: bool | None) -> Any:
    order = times.argsort()
    kind = Window.parse("1D" if times.dtype.kind == "M" else 1)
    if start is not None:
        order = order[times[order] >= kind.bound("start", start, dayfirst)]
    if end is not None:
        order = order[times[order] < kind.bound("end", end, dayfirst)]
    return order
