"""The readings in which each cell is an edge: square matrices and two-mode matrices."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

import numpy as np

from rpbench.io.tables import names
from rpbench.io.tables.cells import folded
from rpbench.io.tables.framing import (
    counts_up,
    framings,
    starts_with_numbers_as_labels,
    with_text_first,
)
from rpbench.io.tables.grid import Grid, has_empty_diagonal, has_even_diagonal, is_symmetric
from rpbench.io.tables.grid_evidence import points_when_told, square_evidence, two_mode_evidence
from rpbench.io.tables.profile import Profile
from rpbench.io.tables.reading import Evidence, Reading

_CERTAIN = 40  # points for labels that agree
_STRONG = 10  # points of evidence that mark a table as a matrix
_AGREEING = 7  # labels for each that is spelt in two ways, from which that is a slip
_NEAR = 0.85  # the share of letters that two spellings of one name have in common
_DIFFER = "looks like a square matrix, but its rows and columns differ in labels"


@dataclass(kw_only=True)
class GridReading(Reading):
    """A reading of a grid, with the vertex of each row and of each column."""

    grid: Grid
    rows: Sequence[Hashable] = field(default_factory=list)
    columns: Sequence[Hashable] = field(default_factory=list)


def grid_readings(
    profile: Profile, layout: str | None, decimal: str | None, may_find_header: bool = True
) -> list[Reading]:
    """Every way to read the cells as a matrix. A `layout` lets weak readings in too."""
    profiles = [profile]
    if may_find_header and starts_with_numbers_as_labels(profile):
        profiles.insert(0, Profile(profile.table.with_header(True)))
    readings = [reading for each in profiles for reading in _as_framed(each, layout, decimal)]
    if moved := with_text_first(profile):
        # Many a list has text after its numbers, so only a strong case counts.
        for reading in _as_framed(moved, layout, decimal):
            if sum(each.points for each in reading.evidence if each.points > 0) >= _STRONG:
                readings.append(reading)
    return readings


def _as_framed(profile: Profile, layout: str | None, decimal: str | None) -> Iterator[Reading]:
    for grid in framings(profile, decimal):
        found = _readings(profile, grid, layout)
        yield from (reading for reading in found if layout in (None, reading.layout))


def _readings(profile: Profile, grid: Grid, layout: str | None) -> Iterator[GridReading]:
    """What one framing could be, by how the labels of its two sides compare."""
    oblong = two_mode_evidence(profile, grid)
    if layout:
        points = 5 if oblong else points_when_told(profile, grid)
        oblong = [*oblong, Evidence(points, "layout= says so")]
    if layout == "two-mode" or (layout is None and names.are_two_kinds(*grid.axes)):
        yield _two_mode(grid, oblong)
    elif grid.rows and grid.columns and not _is_counted_off(grid.rows, grid.columns, grid):
        yield from _labelled(grid, grid.rows, grid.columns, oblong)
    elif grid.square:
        if evidence := square_evidence(profile, grid) or (oblong if layout else []):
            yield _by_position(grid, _telling_labels(grid), evidence)
        elif oblong and profile.titled:
            yield _two_mode(grid, oblong)
    elif oblong:
        yield _cut_short(grid) or _two_mode(grid, oblong)


def _labelled(
    grid: Grid, rows: Sequence[Hashable], columns: Sequence[Hashable], oblong: list[Evidence]
) -> Iterator[GridReading]:
    if _agree(rows, columns):
        evidence = [Evidence(_CERTAIN, "the rows and the columns have the same labels")]
        if grid.height > 1 or not grid.table.from_file:
            yield GridReading("matrix", evidence, grid=grid, rows=rows, columns=columns)
    elif _are_r_names(rows, columns):
        evidence = [Evidence(_CERTAIN, "the titles are R's names for the rows")]
        yield _by_position(grid, rows, evidence)
    else:
        yield from _with_other_labels(grid, rows, columns, oblong)


def _telling_labels(grid: Grid) -> Sequence[Hashable]:
    """Of a square's two sides, the labels that are not merely counted off."""
    if grid.rows and (not grid.columns or not counts_up(grid.rows) or _is_made_up(grid.columns)):
        return grid.rows
    return grid.columns or range(grid.height)


def _cut_short(grid: Grid) -> GridReading | None:
    """An oblong block that starts as a symmetric matrix is more likely damaged than two-mode."""
    size, longer = sorted([grid.height, len(grid.body)])
    if size < 3 or longer >= 3 * size:
        return None
    block = grid.values[:size, :size]
    if not is_symmetric(block) or not has_empty_diagonal(block):
        return None
    reading = _two_mode(grid, [Evidence(_CERTAIN, "it starts as a symmetric matrix")])
    reading.doubt = (
        f"looks like a square matrix that is cut short: it has {grid.height:,} rows and "
        f"{len(grid.body):,} columns. Mend it, unless it is two-mode"
    )
    return reading


def _agree(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> bool:
    return len(rows) == len(columns) and set(rows) == set(columns)


def _are_r_names(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> bool:
    """Whether R would turn the rows' labels into these titles: 101 into X101, "a b" into a.b."""

    def spellings(row: Hashable) -> tuple[Hashable, ...]:
        name = re.sub(r"[^\w.]", ".", str(row))
        return row, name, f"X{name}"

    pairs = zip(rows, columns, strict=False)
    return len(rows) == len(columns) and all(column in spellings(row) for row, column in pairs)


def _is_made_up(columns: Sequence[Hashable]) -> bool:
    return names.is_automatic([str(label) for label in columns])


def _is_counted_off(rows: Sequence[Hashable], columns: Sequence[Hashable], grid: Grid) -> bool:
    """Whether one side is merely counted off, so that its labels match nothing."""
    if all(grid.axes) or _agree(rows, columns) or _are_r_names(rows, columns):
        return False
    if grid.square:
        return counts_up(rows) or _is_made_up(columns)
    return counts_up(rows) and _is_made_up(columns)


def _by_position(grid: Grid, labels: Sequence[Hashable], evidence: list[Evidence]) -> GridReading:
    return GridReading("matrix", evidence, grid=grid, rows=labels, columns=labels)


def _two_mode(grid: Grid, evidence: list[Evidence]) -> GridReading:
    rows = grid.rows or range(grid.height)
    columns = grid.columns or range(len(grid.body))
    return GridReading("two-mode", evidence, grid=grid, rows=rows, columns=columns)


def _with_other_labels(
    grid: Grid, rows: Sequence[Hashable], columns: Sequence[Hashable], oblong: list[Evidence]
) -> Iterator[GridReading]:
    """Rows and columns labelled differently: two kinds of vertices, or two parts of one kind."""
    by_folded = {folded(row): row for row in rows}
    respelt = [by_folded.get(folded(column), column) for column in columns]
    if _agree(rows, respelt):
        evidence = [Evidence(_CERTAIN, "the labels of rows and columns agree, but for their marks")]
        # Capital and small letters may well stand for two kinds of things.
        by_case = all(len(str(row)) <= 2 for row in rows)
        doubt = f"{_DIFFER}, though only in case" if by_case else None
        yield GridReading("matrix", evidence, doubt=doubt, grid=grid, rows=rows, columns=respelt)
        return
    if len(set(respelt)) == len(respelt) and 2 * len(set(respelt) & set(rows)) > len(rows):
        columns = respelt
    column_of = {label: j for j, label in enumerate(columns)}
    shared = [(i, column_of[label]) for i, label in enumerate(rows) if label in column_of]
    if shared and (damaged := _damaged_matrix(grid, rows, columns, shared)):
        yield damaged
    if not oblong:
        return
    yield _two_mode(grid, oblong)
    if shared:
        evidence = [*oblong, _one_kind(grid, rows, columns, shared)]
        yield GridReading("matrix", evidence, grid=grid, rows=rows, columns=columns)
    elif grid.square and grid.height > 2 and not grid.axes[1]:
        values = grid.values
        hollow = has_empty_diagonal(values)
        if is_symmetric(values) and has_even_diagonal(values):
            sure = hollow or bool((np.nan_to_num(values, posinf=0, neginf=0) % 1).any())
            yield _by_position(grid, rows, [*oblong, Evidence(3 if sure else 0, "it is symmetric")])
        elif hollow:
            yield _by_position(grid, rows, [*oblong, Evidence(0, "its diagonal is empty")])


def _damaged_matrix(
    grid: Grid, rows: Sequence[Hashable], columns: Sequence[Hashable], shared: list[tuple[int, int]]
) -> GridReading | None:
    """A square matrix with a label mistyped, or a symmetric one with a row lost."""
    if grid.axes[1] or 2 * len(shared) <= len(rows) or 3 * len(shared) <= len(columns):
        return None
    in_place = grid.square and all(i == j for i, j in shared)
    are_words = isinstance(rows[shared[0][0]], str)
    is_slip = in_place and are_words and len(shared) >= max(3, 0.75 * len(rows))
    if not is_slip and not is_symmetric(grid.values[np.ix_(*zip(*shared, strict=True))]):
        return None
    evidence = [Evidence(_CERTAIN, "most labels of rows and columns agree")]
    odd = sorted(map(repr, set(rows) ^ set(columns)))
    doubt = f"{_DIFFER}: {', '.join(odd[:4])} on one side only"
    mistyped = is_slip or (in_place and is_symmetric(grid.values))
    across = rows if mistyped else columns
    pairs = [pair for pair in zip(rows, columns, strict=False) if pair[0] != pair[1]]
    if is_slip and len(shared) >= _AGREEING * len(pairs) and all(map(_are_one_name, pairs)):
        taken = ", ".join(f"{column!r} is taken for {row!r}" for row, column in pairs[:4])
        warning = f"the labels of its rows and columns differ, and {taken}"
        return GridReading("matrix", evidence, warning=warning, grid=grid, rows=rows, columns=rows)
    return GridReading("matrix", evidence, doubt=doubt, grid=grid, rows=rows, columns=across)


def _are_one_name(spellings: tuple[Hashable, Hashable]) -> bool:
    first, second = map(folded, spellings)
    same_digits = re.sub(r"\D", "", first) == re.sub(r"\D", "", second)
    return same_digits and SequenceMatcher(None, first, second).ratio() >= _NEAR


def _one_kind(
    grid: Grid, rows: Sequence[Hashable], columns: Sequence[Hashable], shared: list[tuple[int, int]]
) -> Evidence:
    """That a label on both sides is one vertex, as in the crosstab of an edge list."""
    if names.named_ends(grid.axes):
        return Evidence(3, f"its rows are {grid.axes[0]!r} and its columns {grid.axes[1]!r}")
    fact = "some labels stand on both sides"
    if isinstance(rows[shared[0][0]], str):
        return Evidence(3 if 5 * len(shared) >= min(len(rows), len(columns)) else 0, fact)
    on_diagonal = np.nan_to_num(grid.values[tuple(zip(*shared, strict=True))]).any()
    named_alone = not grid.axes[1] and names.vertex_kind(grid.axes[0]) is not None
    return Evidence(0 if on_diagonal or named_alone else 3, fact)
