"""From the rows of an edge list, an event log or a list of spells to arcs."""

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs, with_sides_apart
from rpbench.io.options import Options
from rpbench.io.tables import names
from rpbench.io.tables.cells import NOT_A_NUMBER, TOTALS
from rpbench.io.tables.ends import vertices
from rpbench.io.tables.numeric import numbers
from rpbench.io.tables.reading import Reading
from rpbench.io.tables.table import Table, as_text, text_column
from rpbench.io.time.calendar_parts import join_parts
from rpbench.io.time.stamps import are_serial_days, read_times
from rpbench.io.time.zones import settle_zone

WITHOUT_TARGET = "rows without a target, whose source is kept as a vertex"
_STILL_OPEN = NOT_A_NUMBER | {
    "",
    "-",
    "nat",
    "null",
    "none",
    "inf",
    "infinity",
    "present",
    "ongoing",
}


def row_arcs(
    table: Table, reading: Reading, options: Options, need_time: bool, says_date: bool = False
) -> Arcs:
    """An arc for each row, or for each name in a row that has several."""
    roles = reading.roles
    if _ends_with_totals(table):
        arcs = row_arcs(table.first(len(table) - 1), reading, options, need_time, says_date)
        arcs.dropped["rows of totals"] = 1
        return arcs
    found = vertices(table, roles["source"][0], roles["target"], options.split)
    arcs = Arcs(table.name, found.labels, found.u, found.v, reasons=found.reasons)
    if found.rows is not None:
        lone = np.setdiff1d(np.arange(len(table)), found.rows)
        _refuse_weights_without_target(table, reading, lone)
        if len(lone):
            arcs.dropped[WITHOUT_TARGET] = len(lone)
        table = table.take(
            found.rows, [c for role in ("weight", "time", "end") for c in roles.get(role, ())]
        )
    arcs.place = table.place
    arcs.log = "time" in roles
    arcs.directed = table.directed
    if "weight" in roles:
        arcs.weights = numbers(table, roles["weight"][0], "weight", options.decimal)
    if need_time and len(table):
        _add_times(arcs, table, reading, options, says_date)
    if reading.two_mode:
        titles = [
            table.header[roles[end][0]] if table.header else "" for end in ("source", "target")
        ]
        arcs = with_sides_apart(
            arcs, (names.noun(titles[0]) or "left", names.noun(titles[1]) or "right")
        )
    return arcs


def _ends_with_totals(table: Table) -> bool:
    """Whether the last row is called a total, and holds nothing but sums of the others."""
    if len(table) < 3:
        return False
    title, *rest = table.row(len(table) - 1)
    filled = [column for column, cell in enumerate(rest, 1) if cell]
    if title.lower() not in TOTALS or not filled:
        return False
    try:
        columns = [numbers(table, column, "total") for column in filled]
    except InputError:
        return False
    with np.errstate(all="ignore"):
        return all(np.isclose(each[:-1].sum(), each[-1], rtol=0.01) for each in columns)


def _refuse_weights_without_target(table: Table, reading: Reading, lone: Array) -> None:
    """A row with a weight was meant to be an edge."""
    if "weight" in reading.roles and "time" not in reading.roles:
        weights = as_text(table.columns[reading.roles["weight"][0]].iloc[lone].array)
        for row, weight in zip(lone, weights, strict=True):
            if weight.strip("0.") and weight.lower() not in NOT_A_NUMBER:
                raise table.error(row, "the target is missing.")


def _add_times(
    arcs: Arcs, table: Table, reading: Reading, options: Options, says_date: bool
) -> None:
    time = reading.roles["time"]
    if "end" in reading.roles:
        arcs.times, arcs.ends = _spells(table, time[0], reading.roles["end"][0], options)
    elif len(time) > 1:
        arcs.times = join_parts(table, time, options.dayfirst)
    else:
        arcs.times = read_times(table, time[0], options.dayfirst, options.decimal)
    arcs.times, arcs.zone = settle_zone(arcs.name, arcs.times, table.columns[time[-1]], options.tz)
    title = table.header[time[0]] if table.header else ""
    arcs.serial = are_serial_days(arcs.times, "date" if says_date else title)


def _spells(table: Table, start: int, end: int, options: Options) -> tuple[Array, Array]:
    """The starts and the ends. They are read as one column, so that their spelling is one."""
    codes, distinct = pd.factorize(table.columns[end], use_na_sentinel=False)
    words = as_text(distinct.array)
    is_open = np.array([w.lower() in _STILL_OPEN or w.startswith("9999-") for w in words])
    closed = np.flatnonzero(~is_open[codes])
    pair = [table.columns[start], table.columns[end].iloc[closed]]
    if pair[0].dtype != pair[1].dtype:
        pair = [text_column(as_text(column.array)) for column in pair]
    rows = np.append(np.arange(len(table)), closed)
    stacked = Table(
        table.name, [pd.concat(pair, ignore_index=True)], None, lambda i: table.place(int(rows[i]))
    )
    stacked.decimal = table.decimal
    times = read_times(stacked, 0, options.dayfirst, options.decimal)
    starts = times[: len(table)]
    ends = np.full_like(starts, np.datetime64("NaT", "us") if times.dtype.kind == "M" else np.nan)
    ends[closed] = times[len(table) :]
    if (ends < starts).any():
        raise table.error(np.argmax(ends < starts), "the spell ends before it starts.")
    return starts, ends
