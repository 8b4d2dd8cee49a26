"""Known events, to mark on a timeline."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from rpbench.foundation.errors import InputError
from rpbench.io.sources import as_utf8, choose, open_sources
from rpbench.io.tables.cells import CLOCK, mostly
from rpbench.io.tables.delimited import read_delimited
from rpbench.io.tables.frames import read_sheet
from rpbench.io.tables.table import Table
from rpbench.io.time.calendar_parts import join_parts
from rpbench.io.time.stamps import (
    are_serial_days,
    numbers_as_instants,
    read_times,
    serial_as_instants,
)
from rpbench.io.time.zones import Zone, has_zone, is_unix_time


def read_events(
    path: Path, dated: bool, dayfirst: bool | None = None, zone: Zone | None = None
) -> pd.Series:
    """A table with a time and a label in each row, as labels indexed by time.

    `dated` says whether the series that they belong to has dates, or else numbers. An event
    whose time has a zone is moved into the series' `zone`.
    """
    table = _read_table(path)
    timed = [c for c in range(table.width) if len(table) and mostly(table.sample(c))]
    if not timed:
        raise InputError(
            f"{path} has no column of times. Write a row per event: 2001-12-02,bankruptcy"
        )
    time = timed[:1]
    if time[0] + 1 in timed and mostly(table.sample(time[0] + 1), CLOCK.fullmatch):
        time.append(time[0] + 1)
        times = join_parts(table, time, dayfirst)
    else:
        times = read_times(table, time[0], dayfirst)
    if times.dtype.kind == "M" and not dated:
        raise InputError(f"{path} holds dates, but the series is numbered.")
    if times.dtype.kind != "M" and dated:
        serial = are_serial_days(times, table.header[time[0]] if table.header else "")
        times = serial_as_instants(times) if serial else numbers_as_instants(times, yearly=True)
    if zone is not None:
        stamps = table.columns[time[-1]]
        absolute = [has_zone(stamp) or is_unix_time(stamp) for stamp in stamps]
        times = np.where(absolute, zone.local(times), times)
    words = [column.tolist() for c, column in enumerate(table.columns) if c not in time]
    labels = [", ".join(filter(None, parts)) for parts in zip(*words, strict=True)]
    return pd.Series(labels or "event", index=times).sort_index()


def _read_table(path: Path) -> Table:
    source = choose(open_sources(path), None, path)
    if source.suffix == ".xlsx":
        return read_sheet(source, None)
    table = read_delimited(source.name, _with_commas(as_utf8(source)))
    table.require_even_rows()
    return table


def _with_commas(text: bytes) -> bytes:
    """Turn lines such as ``2001-12-02 files for bankruptcy`` into two cells."""
    time = rb"^(\d[\d/.-]*(?:[T ]\d\d?:[\d:]+)?)(?! +[A-Za-z]{3,9}\.?,? +\d{4})"
    line = re.compile(time + rb" +([^\d\r\n,;][^\r\n]*)", re.M)
    return line.sub(lambda match: b'%s,"%s"' % (match[1], match[2].replace(b'"', b'""')), text)
