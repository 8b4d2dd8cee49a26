"""From a table to arcs: list its readings, take the one that holds, and say so."""

import re
from dataclasses import replace
from functools import partial

import pandas as pd

from rpbench.foundation.errors import InputError, is_quiet, notice, warn
from rpbench.io.arcs import Arcs
from rpbench.io.options import Options
from rpbench.io.sources import Source, as_utf8
from rpbench.io.tables import frames, names
from rpbench.io.tables.advice import ask, vector_advice
from rpbench.io.tables.attempt import attempt
from rpbench.io.tables.delimited import read_delimited
from rpbench.io.tables.frames import sheet_names
from rpbench.io.tables.given import HOW, Given, given_roles
from rpbench.io.tables.grids import GridReading, grid_readings
from rpbench.io.tables.lists import list_readings
from rpbench.io.tables.neighbours import adjacency_readings
from rpbench.io.tables.profile import Profile
from rpbench.io.tables.reading import LAYOUT_NAMES, MARGIN, Reading
from rpbench.io.tables.report import explained, summary
from rpbench.io.tables.table import Table, as_text, text_column
from rpbench.io.tables.trials import Trial, UndecidedError, winning_trial

__all__ = [
    "file_table",
    "frame_arcs",
    "parquet_arcs",
    "sheet_arcs",
    "sheet_names",
    "table_arcs",
    "text_arcs",
]

_PLAINLY_A_MATRIX = 16  # points, as for a symmetric one
_CYTOSCAPE_EDGE = re.compile(r"(.+?) \([^()]+\) (.+)")


def text_arcs(
    name: str, data: bytes, options: Options, need_time: bool = False, quiet: bool = False
) -> Arcs:
    """Read delimited UTF-8 text."""
    return table_arcs(read_delimited(name, data), options, need_time, quiet)


def frame_arcs(
    frame: pd.DataFrame,
    options: Options,
    need_time: bool = False,
    file: str | None = None,
    quiet: bool = False,
) -> Arcs:
    """Read a pandas table, which came from `file` if that is given."""
    table = frames.from_frame(frame, file or "The table", from_file=bool(file))
    return table_arcs(table, options, need_time, quiet)


def parquet_arcs(
    source: Source, options: Options, need_time: bool = False, quiet: bool = False
) -> Arcs:
    """Read a Parquet file."""
    return frame_arcs(frames.read_parquet(source), options, need_time, source.name, quiet)


def sheet_arcs(
    source: Source,
    sheet: str | None,
    options: Options,
    need_time: bool = False,
    quiet: bool = False,
) -> Arcs:
    """Read a sheet of a workbook: the named one, or else the first that holds a table."""
    return table_arcs(frames.read_sheet(source, sheet), options, need_time, quiet)


def file_table(source: Source, encoding: str | None) -> Table:
    """The cells of a text, of a Parquet file or of a workbook's first sheet."""
    if source.suffix in (".xlsx", ".xlsm", ".xls", ".ods"):
        return frames.read_sheet(source, None)
    if source.suffix in (".parquet", ".pq"):
        return frames.from_frame(frames.read_parquet(source), source.name, from_file=True)
    return read_delimited(source.name, as_utf8(source, encoding))


def table_arcs(table: Table, options: Options, need_time: bool, quiet: bool = False) -> Arcs:
    """Understand a table, and convert its cells. With `need_time`, it must have times."""
    if options.header is not None:
        table = table.with_header(options.header)
    table = _with_cytoscape_ends(table)
    profile = Profile(table)
    options = _without_foreign_weight(profile, options)
    try:
        trial = _understand(profile, options, need_time)
    except UndecidedError as question:
        read = partial(_arcs_by, profile, need_time)
        raise ask(table, question, options, read) from None
    reading = trial.reading
    assert trial.arcs is not None
    arcs = explained(trial.arcs, profile, reading)
    # The files of a collection mostly repeat the doubts about the first.
    doubts = [] if quiet or is_quiet() else trial.warnings
    for warning in filter(None, [reading.warning, *doubts]):
        warn(f"{table.name}: {warning}.")
    if (
        reading.layout == "two-mode"
        and not is_quiet()
        and (advice := vector_advice(table, options))
    ):
        warn(f"{table.name} is read as one two-mode matrix.{advice}")
    lost = arcs.dropped or any("comment" not in each for each in table.skipped)
    if lost or not (quiet or _is_obvious(profile, reading, arcs)):
        notice(summary(arcs, profile, reading))
    return arcs


def _without_foreign_weight(profile: Profile, options: Options) -> Options:
    """A matrix has no column of weights, so `weight=` is meant for a file read along with it."""
    if options.weight in (None, "weight") or options.columns is not None:
        return options
    plain = replace(options, weight="weight")
    if any(reading.score >= _PLAINLY_A_MATRIX for reading in _matrix_readings(profile, plain)):
        return plain
    return options


def _arcs_by(profile: Profile, need_time: bool, options: Options) -> Arcs:
    arcs = _understand(profile, options, need_time).arcs
    assert arcs is not None
    return arcs.without_missing(options) if options.missing == "drop" else arcs


def _understand(profile: Profile, options: Options, need_time: bool) -> Trial:
    given = given_roles(profile, options)
    readings = _readings(profile, given, options, need_time)
    one = partial(attempt, profile, given, options, need_time)
    return winning_trial(profile.table.name, readings, one, need_time)


def _readings(profile: Profile, given: Given, options: Options, need_time: bool) -> list[Reading]:
    """All that the options allow."""
    table = profile.table
    layout = options.layout
    no_list = layout in ("matrix", "adjacency")
    if no_list and options.columns is not None:
        raise InputError(f"columns= names the columns of a list, but layout= is {layout!r}.")
    told_list = bool(given.roles) and not no_list
    readings = [] if told_list else adjacency_readings(profile, layout)
    if table.misfit or (table.width < 2 and table.row_labels is None):
        return [_uneven_rows(table, readings, layout)]
    if not told_list:
        readings += _matrix_readings(profile, options)
    if need_time and not no_list:  # these have no times, which the caller then says
        readings = [reading for reading in readings if reading.score >= _PLAINLY_A_MATRIX]
    if layout and readings and (no_list or max(each.score for each in readings) > MARGIN):
        best = max(readings, key=lambda reading: reading.score)
        evidence = [each for each in best.evidence if each.points >= 0]
        return [replace(best, evidence=evidence, doubt=None)]
    if layout != "matrix":
        lists = list_readings(profile, given, layout, need_time)
        readings += [_unweighted(reading, options) for reading in lists]
    if not readings:
        raise _no_reading(profile, given, layout, need_time)
    return readings


def _matrix_readings(profile: Profile, options: Options) -> list[Reading]:
    if options.layout not in (None, "matrix", "two-mode"):
        return []
    return grid_readings(profile, options.layout, options.decimal, options.header is None)


def _unweighted(reading: Reading, options: Options) -> Reading:
    """The reading without its weight, if `weight=None` says so and no row is dropped by it."""
    if options.needs_weights:
        return reading
    return replace(reading, roles={r: c for r, c in reading.roles.items() if r != "weight"})


def _uneven_rows(table: Table, readings: list[Reading], layout: str | None) -> Reading:
    """Rows of several lengths are an adjacency list, or else an error."""
    if readings and (layout or readings[0].score > MARGIN):
        return readings[0]
    if table.misfit is None:
        raise table.error(0, "an edge needs a source and a target, and this row has one field.")
    if not readings:
        raise InputError(table.misfit)
    question = UndecidedError(f"{table.misfit} Mend that row.", readings)
    question.lead_in = "Or, if each row is a vertex and all its neighbours:"
    question.needs_way_out = False
    raise question


def _no_reading(profile: Profile, given: Given, layout: str | None, need_time: bool) -> InputError:
    name = profile.table.name
    if layout == "matrix":
        shape = f"{len(profile.table):,} rows and {profile.table.width:,} columns"
        return InputError(f"{name} has {shape}, which make no square matrix of numbers.")
    if not list_readings(profile, given, None, need_time=False):
        return InputError(f"{name} has no source and target columns that can be recognized. {HOW}")
    if layout == "spells":
        return InputError(
            f"{name} is not recognized as {LAYOUT_NAMES[layout]}. Name its columns with columns= "
            "(--columns), such as 'source,target,start,end'."
        )
    return InputError(f"{name} has no time column that can be recognized. {HOW}")


def _with_cytoscape_ends(table: Table) -> Table:
    """Cytoscape names an edge "A (interacts with) B". Give its two ends columns of their own."""
    header = table.header or []
    titles = [title for title in ("shared name", "name") if title in header]
    if not titles or not len(table) or any(ends.explicit for ends in names.named_ends(header)):
        return table
    column = header.index(titles[0])
    if not all(map(_CYTOSCAPE_EDGE.fullmatch, table.sample(column))):
        return table
    matches = [_CYTOSCAPE_EDGE.fullmatch(cell) for cell in as_text(table.columns[column].array)]
    ends = [text_column([match[i] if match else "" for match in matches]) for i in (1, 2)]
    return replace(table, columns=table.columns + ends, header=[*header, "source", "target"])


def _is_obvious(profile: Profile, reading: Reading, arcs: Arcs) -> bool:
    """Whether a table in memory says all by its own labels, so that a notice would be noise."""
    if profile.table.from_file:
        return False
    if isinstance(reading, GridReading):
        return reading.layout == "matrix" and profile.table.row_labels is not None
    others = [
        (role, reading.roles[role][0]) for role in ("weight", "time") if role in reading.roles
    ]
    all_named = all(profile[column].rank(role) is not None for role, column in others)
    all_used = len(others) + 2 == profile.table.width and len(arcs.u) == len(profile.table)
    return bool(profile.named_ends) and all_named and all_used
