"""From the rows of an edge list, an event log or a list of spells to arcs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.graph.attributes import is_missing_number
from rpbench.io.arcs import Arcs, with_sides_apart
from rpbench.io.options import Options
from rpbench.io.tables import names
from rpbench.io.tables.ends import vertices
from rpbench.io.tables.numeric import numbers
from rpbench.io.tables.reading import Reading
from rpbench.io.tables.strays import stray_rows, word_for_nobody
from rpbench.io.tables.table import Table, as_text, text_column
from rpbench.io.time.calendar_parts import join_parts
from rpbench.io.time.stamps import are_serial_days, read_times
from rpbench.io.time.zones import settle_zone

WITHOUT_SOURCE = "rows without a source"
WITHOUT_TARGET = "rows without a target, whose source is kept as a vertex"
_STILL_OPEN = frozenset(["-", "nat", "inf", "infinity", "present", "ongoing"])
#: By the title of a column, as Gephi and Cytoscape write it: what says that a row has no direction.
_NO_DIRECTION = {
    "type": {"undirected", "mutual"},
    "direction": {"undirected", "mutual", "both"},
    "directed": {"false", "0", "no"},
}


def row_arcs(
    table: Table, reading: Reading, options: Options, need_time: bool, says_date: bool = False
) -> Arcs:
    """An arc for each row, or for each name in a row that has several."""
    roles = reading.roles
    found = vertices(table, roles["source"][0], roles["target"], options.split)
    if word := word_for_nobody(table, reading, found, options.missing == "drop"):
        table = _with_blanks(table, [*roles["source"], *roles["target"]], word)
        found = vertices(table, roles["source"][0], roles["target"], options.split)
        found.reasons.append(f"{word} stands for a missing value, and is no vertex")
    for cause, rows in stray_rows(table, reading, found.labels):
        kept = table.take(np.delete(np.arange(len(table)), rows), range(table.width))
        arcs = row_arcs(kept, reading, options, need_time, says_date)
        arcs.dropped[cause] = len(rows)
        return arcs
    arcs = Arcs(table.name, found.labels, found.u, found.v, reasons=found.reasons)
    if options.directed:
        arcs.two_way = table.undirected or _without_direction(table, found.rows)
    if found.rows is not None:
        unpaired = int(np.count_nonzero(np.bincount(found.rows, minlength=len(table)) == 0))
        counts = {
            WITHOUT_SOURCE: found.without_source,
            WITHOUT_TARGET: unpaired - found.without_source,
        }
        arcs.dropped |= {cause: count for cause, count in counts.items() if count}
        table = table.take(
            found.rows, [c for role in ("weight", "time", "end") for c in roles.get(role, ())]
        )
    arcs.place = table.place
    arcs.log = "time" in roles
    arcs.directed = table.directed
    if "weight" in roles:
        is_edge = arcs.u != arcs.v
        arcs.weights = numbers(
            table, roles["weight"][0], "weight", options.decimal, is_edge, options.missing == "drop"
        )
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


def _with_blanks(table: Table, ends: list[int], word: str) -> Table:
    columns = list(table.columns)
    for end in ends:
        columns[end] = columns[end].mask(columns[end] == word, "")
    return replace(table, columns=columns)


def _without_direction(table: Table, rows: Array | None) -> Array | bool:
    """Marks the arcs of the rows that say so; or all, or none."""
    for title, cells in zip(table.header or [], table.columns, strict=False):
        if words := _NO_DIRECTION.get(title.lower()):
            codes, distinct = pd.factorize(cells, use_na_sentinel=False)
            says_so = np.array([word.lower() in words for word in as_text(distinct.array)])
            if says_so.any():
                return bool(says_so.all()) or says_so[codes if rows is None else codes[rows]]
    return False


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
    is_open = np.array(
        [is_missing_number(w) or w.lower() in _STILL_OPEN or w.startswith("9999-") for w in words]
    )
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
