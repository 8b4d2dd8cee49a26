"""Signs, in the graph that a list gave, that its ends or its time were read wrongly.

A check returns an `Objection`, which rules the reading out; or a warning, which lets it stand.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from rpbench.graph.attributes import missing_words
from rpbench.io.tables import names
from rpbench.io.tables.cells import is_value
from rpbench.io.tables.lists import list_readings, may_be_two_kinds
from rpbench.io.tables.profile import Column, likeness, loops
from rpbench.io.tables.result import Result
from rpbench.io.tables.trials import Objection

_FEWEST_ROWS = 4  # that tell anything
_MANY_ROWS = 10
_HOPELESS = 0.2  # the share of rows that make an edge, up to which guessed ends are wrong
_ALIKE = 0.3  # the likeness from which two columns draw on one set of names
_OTHER_RANGE = 2  # the ratio of the largest numbers, from which two columns count other things
_ROWS_PER_PAIR = 20  # from which two columns of different words are only categories


def few_rows_are_edges(result: Result) -> Objection | str | None:
    """Most rows were dropped, or became loops or lone vertices."""
    rows = len(result.profile.table)
    edges = int(np.count_nonzero(result.is_edge))
    are_given = result.given.roles.keys() >= {"source", "target"} and edges > 0
    if rows < _FEWEST_ROWS or 2 * edges >= rows or are_given:
        return None
    source, target = result.ends
    fact = f"only {edges:,} of the {rows:,} rows join two vertices of {source} and {target}"
    if result.reading.sure_ends or edges > _HOPELESS * rows:
        return f"{fact}. If those are not the ends, name them with columns= (--columns)"
    others = replace(result.given, no_ends={source.position, target.position})
    return Objection(
        fact, list_readings(result.profile, others, result.options.layout, result.need_time)
    )


def ends_are_no_names(result: Result) -> Objection | None:
    """An end measures something, or both are categories."""
    rows = len(result.profile.table)
    if result.reading.sure_ends or rows < _FEWEST_ROWS:
        return None
    source, target = result.ends
    if source.binary and target.binary:
        return Objection(f"{source} and {target} hold only 0 and 1")
    for column in result.ends:
        title = column.title or ""
        if column.numeric and names.is_amount(title):
            return Objection(f"{column} measures something, and names no vertices")
        is_category = names.is_category(title) and not names.is_identifier(title)
        if is_category and names.vertex_kind(title) is None and likeness(source, target) < _ALIKE:
            return Objection(f"{column} holds categories, and names no vertices")
        if column.fractional and rows >= _MANY_ROWS and likeness(source, target) < _ALIKE:
            return Objection(f"{column} holds fractions, which are no names")
    pairs = len(source.distinct) * len(target.distinct)
    most = max((len(c.distinct) for c in result.unused if not c.fractional), default=0)
    if not likeness(source, target) and _ROWS_PER_PAIR * pairs < rows and most > pairs:
        return Objection(f"{source} and {target} hold a few categories each")
    return None


def ends_are_two_kinds(result: Result) -> Objection | str | None:
    """Two kinds of things are each numbered from the start, so that their numbers overlap."""
    source, target = result.ends
    if result.options.layout or result.reading.two_mode or not may_be_two_kinds(source, target):
        return None
    n = len(result.arcs.labels)
    on_both_sides = np.bincount(result.arcs.u, minlength=n) * np.bincount(
        result.arcs.v, minlength=n
    )
    if not on_both_sides.any():
        return None
    fact = f"{source} and {target} seem to number different kinds of things"
    smaller, larger = sorted(column.finite.max() for column in result.ends)
    if len(source.cells) >= _MANY_ROWS and larger >= _OTHER_RANGE * smaller:
        return Objection(fact, [replace(result.reading.amended(fact), two_mode=True)])
    return (
        f"{fact}, and equal numbers are taken for one vertex. layout='two-mode' (--layout) keeps "
        f"the sides apart, and layout={result.reading.layout!r} confirms this reading"
    )


def title_became_vertex(result: Result) -> str | None:
    """The first row has words where all the others have numbers."""
    profile = result.profile
    if profile.table.header or result.options.header is not None:
        return None
    if len(profile.table) < _FEWEST_ROWS:
        return None
    for column in (*result.ends, *result.unused):
        first, *below = column.cells[:50]
        if first and not is_value(first) and all(map(is_value, below)):
            return (
                f"its first row is read as an edge, though it has {first!r:.40} above numbers. If "
                "it names the columns, pass header=True (--header)"
            )
    return None


def missing_became_vertex(result: Result) -> str | None:
    """NA may be a name. But it is suspect at one end only, or in more rows than most names."""
    arcs = result.arcs
    if not any("NA" in column.distinct for column in result.ends):
        return None
    labels = set(arcs.labels)
    is_text = result.profile.table.column_labels is None
    if not is_text or labels & {*missing_words(labels), "null"} != {"NA"}:
        return None
    at_ends = np.array([np.bincount(end, minlength=len(labels)) for end in (arcs.u, arcs.v)])
    own = at_ends[:, arcs.labels.index("NA")]
    if own.all() and own.sum() <= max(2, np.median(at_ends.sum(axis=0))):
        return None
    return (
        "'NA' is taken as a vertex. If it stands for a missing value, pass missing=\"drop\" "
        "(--missing drop)"
    )


def source_is_a_channel(result: Result) -> str | None:
    """A column called "source" may say through what a record came, and not from whom."""
    source, target = result.ends
    if "source" in result.given.roles or (source.title or "").lower() != "source":
        return None
    if target.numeric or likeness(source, target):
        return None
    for other in result.unused:
        is_alike = likeness(other, target) and loops(other, target) < 0.5
        if is_alike and len(other.distinct) > len(source.distinct):
            return (
                f"{source} and {target} share no names, while {other} and {target} do. If those "
                f'are the ends, pass columns="source={other.name}" (--columns)'
            )
    return None


def times_disagree(result: Result) -> Objection | None:
    """The time starts anew, as a day of the month does, while a finer one runs on."""
    time = result.column("time")
    if not result.need_time or time is None or "time" in result.given.roles:
        return None
    if len(result.reading.roles["time"]) > 1 or not (time.whole and time.between(0, 366)):
        return None
    for other in filter(_may_be_time, result.unused):
        clock = (
            pd.to_datetime(other.cells, errors="coerce", format="mixed", utc=True)
            if other.dates
            else other.values
        )
        by_clock = pd.Series(time.values).groupby(clock)
        steps = np.diff(by_clock.first())
        follows = by_clock.nunique().max() == 1 and np.mean(np.isin(steps, (0, 1))) > 0.75
        if len(other.distinct) > len(time.distinct) and follows and (steps < 0).any():
            fact = f"{time} starts anew while {other} runs on"
            return Objection(fact, [result.reading.amended(fact, time=other.position)])
    return None


def _may_be_time(column: Column) -> bool:
    is_named = column.rank("time") is not None and not names.is_duration(column.title or "")
    return (column.dates and not column.times_of_day) or (
        column.numeric and (is_named or column.unix)
    )


CHECKS = (
    few_rows_are_edges,
    ends_are_no_names,
    ends_are_two_kinds,
    title_became_vertex,
    missing_became_vertex,
    source_is_a_channel,
    times_disagree,
)
