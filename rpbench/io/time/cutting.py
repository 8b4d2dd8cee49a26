"""From rows with times to a graph per window."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, notice
from rpbench.graph import Graph, Labels, checked_weights, one_way, unchecked_graph
from rpbench.graph.attributes import VertexAttributes, attributes_of
from rpbench.io.arcs import Arcs
from rpbench.io.directions import symmetrized
from rpbench.io.options import Options, time_zone
from rpbench.io.time.coverage import covered_span
from rpbench.io.time.logs import Build, EventLog, SpellWindow
from rpbench.io.time.snapshots import Snapshots
from rpbench.io.time.stamps import one_instant
from rpbench.io.time.windows import (
    SLACK,
    Window,
    as_index,
    point_out_strays,
    shown,
    sliding_starts,
)
from rpbench.io.time.zones import Zone, is_unix_time

#: Windows shorter than this, in microseconds, ignore changes of the clocks. One that lost or gained
#: an hour would look like a change in the network.
_FOLLOWS_CLOCKS = 6 * 3600e6


@dataclass(frozen=True)
class _Rows:
    """Events; or spells, if they have ends. NaN or NaT leaves a spell open on that side."""

    labels: Labels
    u: Array
    v: Array
    weights: Array
    times: Array
    ends: Array | None = None
    ends_excluded: Array | None = None

    def take(self, rows: Array) -> "_Rows":
        columns = {name: column for name, column in vars(self).items() if name != "labels"}
        return replace(self, **{n: c[rows] for n, c in columns.items() if c is not None})

    def on_own_vertices(self, listed: frozenset[Any]) -> "_Rows":
        """On those that the rows have, and the `listed` ones."""
        kept = [i for i, label in enumerate(self.labels) if label in listed] if listed else []
        named = np.concatenate([self.u, self.v, np.array(kept, dtype=int)])
        used, ends = np.unique(named, return_inverse=True)
        u, v = ends[: 2 * len(self.u)].reshape(2, -1)
        return replace(self, labels=tuple(self.labels[i] for i in used), u=u, v=v)

    def known_times(self) -> Array:
        if self.ends is None:
            return self.times
        times = np.append(self.times, self.ends)
        return times[~np.isnan(times)]


def cut_into_windows(
    arcs: Arcs, options: Options, window: Any, step: Any, start: Any, end: Any
) -> Snapshots:
    """A graph per window, from the rows from `start` up to, but without, `end`."""
    size = Window.parse(window)
    stride = size if step is None else Window.parse(step, "step")
    if (size.unit == "number") != (stride.unit == "number"):
        raise InputError(f"The window {window!r} and the step {step!r} need a unit each, or none.")
    arcs = arcs.mirrored() if options.directed else arcs
    rows = _timed_rows(arcs, options, size)
    rows, zone = _by_local_clocks(
        arcs, rows, options, min(size.usual_size, stride.usual_size), start
    )
    if start is not None:
        start = size.bound("start", start, options.dayfirst, zone)
    if end is not None:
        end = size.bound("end", end, options.dayfirst, zone)
    if start is not None or end is not None:
        rows = _between(arcs.name, rows, start, end).on_own_vertices(arcs.listed)
    is_edge = rows.u != rows.v
    if is_edge.any() and not is_edge.all():  # loops are dropped, so they open no window
        rows = rows.take(is_edge)
    times = rows.times if rows.ends is None else _span_of_spells(arcs, rows, size, start, end)
    index, bounds = size.cut(arcs.name, times, start)
    if rows.ends is None:
        point_out_strays(arcs.name, times, index, bounds)
    starts, ends = bounds.to_numpy()[:-1], bounds.to_numpy()[1:]
    covered = covered_span(times, index, starts, ends) if rows.ends is None else None
    if stride != size:
        starts = _sliding(arcs.name, starts, times.max(), size, stride)
        ends = size.after(starts)
    rule = None if options.directed else options.symmetrize or "sum"
    build = partial(_graph, rows.labels, rule, attributes_of(arcs.labels, arcs.attributes))
    log = EventLog(build, rows.u, rows.v, rows.weights, rows.times)
    if rows.ends is not None:
        first, last = _spell_windows(arcs, rows, starts, ends, size)
        builders: list[Any] = [SpellWindow(log, first, last, k) for k in range(len(starts))]
    elif stride != size:
        first = _count_up_to(ends, rows.times, size)
        last = _count_up_to(starts, rows.times, size) - 1
        builders = _event_builders(log, first, last, len(starts))
    else:
        builders = _event_builders(log, index, index, len(starts))
    overlap = _overlap(starts, ends, size, stride)
    series = Snapshots(as_index(starts), builders, ends, window, overlap, zone)
    if covered is not None:
        series._partial = (starts < covered[0]) | (ends > covered[1])
    return series


def zone_of_times(arcs: Arcs, options: Options) -> Zone | None:
    """The zone into which the rows' times must be moved from UTC, if any."""
    times = check_has_times(arcs)
    if options.tz is None or times.dtype.kind == "M":
        return arcs.zone
    return Zone(time_zone(options.tz)) if is_unix_time(np.nanmax(times)) else None


def _by_local_clocks(
    arcs: Arcs, rows: _Rows, options: Options, shortest: float, start: Any
) -> tuple[_Rows, Zone | None]:
    """The rows with their times as the local clocks show them, and the zone of those clocks."""
    zone = zone_of_times(arcs, options) if rows.times.dtype.kind == "M" else None
    if zone is None:
        return rows, None if options.tz is None else Zone(time_zone(options.tz))
    if shortest < _FOLLOWS_CLOCKS:
        first = rows.known_times().min()
        if start is not None:
            first = one_instant("start", start, options.dayfirst, yearly=isinstance(start, str))
        zone = zone.fixed_at(first)
    times = zone.local(rows.times)
    if rows.ends is None:
        return replace(rows, times=times), zone
    ends = zone.local(rows.ends)
    # When the clocks go back, a spell may seem to end before it starts.
    return replace(rows, times=times, ends=np.where(ends < times, times, ends)), zone


def check_has_times(arcs: Arcs) -> Array:
    """The times of the rows, and the ends too if they are spells."""
    times = arcs.times
    if times is not None and arcs.ends is not None:
        times = np.append(times, arcs.ends)
    if times is None or np.isnan(times).all():
        raise InputError(
            f"{arcs.name} holds no rows with times. Pass an event log, a graph with a 'time' (or "
            "a 'start' and an 'end') on its edges, or a folder or stack of graphs."
        )
    return times


def _timed_rows(arcs: Arcs, options: Options, size: Window) -> _Rows:
    times = size.times(arcs.name, check_has_times(arcs), arcs.serial)
    rows = _Rows(arcs.labels, arcs.u, arcs.v, arcs.conductances(options), times)
    if arcs.ends is None:
        return rows
    times, ends = np.split(times, 2)
    if (backwards := ends < times).any():
        i = int(backwards.argmax())
        raise InputError(
            f"{arcs.where(i)}: the spell ends at {shown(ends[i])}, before it starts at "
            f"{shown(times[i])}."
        )
    if arcs.spell_rule == "slot" and _fits_within(times, ends, size):
        return replace(rows, times=times)
    excluded = np.asarray(arcs.ends_excluded) & (ends != times)
    return replace(rows, times=times, ends=ends, ends_excluded=excluded)


def _fits_within(times: Array, ends: Array, size: Window) -> bool:
    limit = size.after(times)
    return bool((ends <= (limit + SLACK * size.size if size.unit == "number" else limit)).all())


def _between(name: str, rows: _Rows, start: Any, end: Any) -> _Rows:
    """The rows that reach into the span."""
    outside = np.zeros(len(rows.u), dtype=bool)
    if end is not None:
        outside |= rows.times >= end
    if start is not None and rows.ends is None:
        outside |= rows.times < start
    elif start is not None:
        outside |= (rows.ends < start) | ((rows.ends == start) & rows.ends_excluded)
    if outside.all():
        times = rows.known_times()
        raise InputError(
            f"No row of {name} lies between start and end; it runs from {shown(times.min())} "
            f"to {shown(times.max())}."
        )
    if outside.any():
        notice(f"{name}: {np.count_nonzero(outside):,} rows outside start and end are left out.")
    return rows.take(~outside)


def _span_of_spells(arcs: Arcs, rows: _Rows, size: Window, start: Any, end: Any) -> Array:
    """The first and the last moment of the series."""
    assert rows.ends is not None and rows.ends_excluded is not None
    ends = rows.ends
    if arcs.spell_rule != "close":  # there, the window of the last removal shows what is left
        ends = np.where(rows.ends_excluded, size.just_before(ends), ends)
    moments = [replace(rows, ends=ends).known_times()]
    if start is not None and np.isnan(rows.times).any():
        moments.append(np.array([start]))
    if end is not None and np.isnan(ends).any():
        moments.append(size.just_before(np.array([end])))
    times = np.concatenate(moments)
    if not len(times):
        raise InputError(f"{arcs.name}: no spell between start and end has a time.")
    if end is not None:
        times = np.minimum(times, size.just_before(np.array([end])))
    if start is not None:
        times = np.maximum(times, start)
    return np.array([times.min(), times.max()])


def _sliding(name: str, plain_starts: Array, last_time: Any, size: Window, step: Window) -> Array:
    """Windows a step apart, from the first to the last of those that do not slide."""
    starts = sliding_starts(name, plain_starts[0], plain_starts[-1], step)
    starts = starts[: _count_up_to(starts, np.array([last_time]), size)[0]]
    if step.usual_size > size.usual_size:
        notice(f"{name}: the step is longer than the window, so rows between windows are unused.")
    return starts


def _count_up_to(bounds: Array, times: Array, size: Window, strict: bool = False) -> Array:
    """How many of the sorted bounds lie at or before each time; if `strict`, before it."""
    if size.unit == "number":
        times = times + (-SLACK if strict else SLACK) * size.size
    return np.searchsorted(bounds, times, side="left" if strict else "right")


def _overlap(starts: Array, ends: Array, size: Window, step: Window) -> int:
    if size.unit == step.unit:
        return math.ceil(size.size / step.size - SLACK) - 1
    started = np.searchsorted(starts, ends) - np.arange(len(starts))
    return int(started.max()) - 1


def _event_builders(log: EventLog, first: Array, last: Array, count: int) -> list[EventLog]:
    """A builder per window, given the first and the last window that hold each event."""
    key = first if first is last else first + last  # both rise with the time
    if (np.diff(key) < 0).any():
        # NumPy sorts 16-bit integers in linear time.
        order = np.argsort(key.astype(np.uint16) if key.max() < 2**16 else key, kind="stable")
        log = log.take(order)
    begun = np.bincount(first, minlength=count).cumsum()[:count]
    over = np.bincount(last + 1, minlength=count).cumsum()[:count]
    return list(map(log.take, map(slice, over, begun)))


def _spell_windows(
    arcs: Arcs, rows: _Rows, starts: Array, ends: Array, size: Window
) -> tuple[Array, Array]:
    """The first and the last window that hold each spell."""
    assert rows.ends is not None and rows.ends_excluded is not None
    first = np.where(np.isnan(rows.times), 0, _count_up_to(ends, rows.times, size))
    if arcs.spell_rule == "close":
        reached = _count_up_to(ends, rows.ends, size)
    else:
        before_end = _count_up_to(starts, rows.ends, size, strict=True)
        reached = np.where(rows.ends_excluded, before_end, _count_up_to(starts, rows.ends, size))
    last = np.where(np.isnan(rows.ends), len(starts), reached) - 1
    if unseen := np.count_nonzero(last < first):
        notice(f"{arcs.name}: {unseen:,} edges come and go too quickly to be in any snapshot.")
    return first, last


def _spell_graph(rows: _Rows, first: Array, last: Array, build: Build, window: int) -> Graph:
    """Series that earlier releases pickled refer to this, and to `_Rows`."""
    held = np.flatnonzero((first <= window) & (window <= last))
    return build(rows.u[held], rows.v[held], rows.weights[held])


def _graph(
    labels: Labels,
    rule: str | None,
    attributes: VertexAttributes | None,
    u: Array,
    v: Array,
    weights: Array,
) -> Graph:
    """Without a rule to join the directions by, it is directed."""
    matrix = one_way(len(labels), u, v, weights)
    matrix = symmetrized(matrix, rule, labels) if rule else checked_weights(matrix, labels)
    return unchecked_graph(matrix, labels, rule is None, attributes)
