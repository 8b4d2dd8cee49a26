"""Signs, in the graph that a list gave, that it has the wrong weight or lacks one.

These checks answer as those of `checks` do.
"""

from dataclasses import replace

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.graph.attributes import is_missing_number
from rpbench.io.tables import names
from rpbench.io.tables.cells import DASHES, TRUTHS, is_number
from rpbench.io.tables.numeric import parse_numbers
from rpbench.io.tables.profile import Column, Profile
from rpbench.io.tables.reading import MARGIN, Reading
from rpbench.io.tables.result import Result
from rpbench.io.tables.trials import Objection

_FEWEST_ROWS = 6  # a triangle is complete by chance, and so may four vertices be
_MANY_ROWS = 10
_NEARLY_ALL = 0.9
_MANY_ZEROS = 0.1  # the share of rows that a guessed weight may drop without a word
_LONG_WAIT = 1000  # from which a rising number may count seconds


def is_guessed(profile: Profile, reading: Reading) -> bool:
    """Whether a title only suggests the weight. A third column without one is so by custom."""
    title = profile[reading.roles["weight"][0]].title
    return title is not None and not names.is_plain_weight(title)


def without_weight(
    reading: Reading, column: Column, cause: str, is_missing: bool = False
) -> Objection:
    """A column that the reader chose by itself, and that fails, is no weight."""
    fact = f"{column} is no weight, since {cause}"
    warning = f"{fact}. So each row weighs 1; weight= (--weight) names a column"
    if is_missing:
        warning += ', and missing="drop" leaves out the rows without one (--missing drop)'
    return Objection(fact, [replace(reading.amended(fact, weight=None), warning=warning)])


def weight_fails(result: Result) -> Objection | None:
    column = result.column("weight")
    weights = result.arcs.weights
    if column is None or weights is None or not result.weight_is_open:
        return None
    if not is_guessed(result.profile, result.reading):
        return None
    other_numbers = sum(each.numeric for each in result.unused)
    bad = np.isinf(weights) if result.options.missing == "drop" else ~np.isfinite(weights)
    # Where it is the only number, it is a signed weight, which negative= reads.
    if other_numbers and result.options.negative == "error":
        bad |= weights < 0
    bad &= result.is_edge
    if bad.any() and result.arcs.place:
        row = int(bad.argmax())
        is_missing = bool(np.isnan(weights[row]))
        value = "missing" if is_missing else f"{weights[row]:g}"
        cause = f"on {result.arcs.place(row)} it is {value}"
        return without_weight(result.reading, column, cause, is_missing)
    if other_numbers > 1 and len(weights) >= _MANY_ROWS and 1 != weights.min() == weights.max():
        return without_weight(result.reading, column, f"it is {weights[0]:g} in every row")
    return None


def zeros_drop_rows(result: Result) -> Objection | str | None:
    """A column that the reader chose by itself is 0 in many rows, as a flag or a tally is."""
    column = result.column("weight")
    weights = result.arcs.weights
    if column is None or weights is None or not result.weight_is_open:
        return None
    if names.names_exactly(column.title or "", "weight") or names.is_measure(column.title or ""):
        return None
    zeros = int(np.count_nonzero(column.values == 0))
    if zeros <= max(1, _MANY_ZEROS * len(column.cells)) or _sameness(result):
        return None
    fact = f"it is 0 in {zeros / len(column.cells):.0%} of the rows"
    has_its_like = any(each.rank("weight") is not None for each in result.unused)
    if column.rank("weight") is not None and has_its_like:  # as the likes and shares of posts are
        return without_weight(result.reading, column, fact)
    if weights[result.is_edge].all():  # the zeros are those of loops
        return None
    return (
        f"{column} is taken as the weight, and {fact}, which then make no edge. If every row is an "
        "edge, pass weight=None (--unweighted)"
    )


def weights_are_times_or_ids(result: Result) -> Objection | str | None:
    column = result.column("weight")
    if column is None or not result.weight_is_open or column.rank("weight") is not None:
        return None
    if not column.whole or len(column.finite) < _MANY_ROWS or names.is_amount(column.title or ""):
        return None
    way_out = "If so, pass weight=None (--unweighted), or give it a role with columns="
    if column.counts_rows:
        return f"the weights, from {column}, count the rows, and may be ids. {way_out}"
    is_wide = column.finite.max() >= _LONG_WAIT and 2 * len(column.distinct) > len(column.cells)
    if not is_wide or result.profile.repeats(*result.ends) <= 0.1:
        return None
    if np.mean(np.diff(column.finite) >= 0) >= _NEARLY_ALL and "time" not in result.reading.roles:
        fact = f"{column} rises from row to row in long runs, and pairs come back"
        return Objection(fact, [result.reading.amended(fact, weight=None, time=column.position)])
    low, middle, high = np.quantile(column.finite, [0.1, 0.5, 0.9])
    if (middle - low) / (high - low) > 1 / 3 and result.profile.repeats(*result.ends) > 0.3:
        return f"the weights, from {column}, are large and evenly spread, as times are. {way_out}"
    return None


def every_pair_is_listed(result: Result) -> Objection | str | None:
    """The graph is complete, or all its snapshots are equal, while an unused column varies."""
    if "weight" in result.reading.roles or not result.weight_is_open:
        return None
    varying = [c for c in result.unused if not _is_id_or_time(c) and not _is_of_one_end(result, c)]
    sameness = _sameness(result) if varying else None
    if sameness is None:
        return None
    measures = _measures(result)
    has_zeros = any((column.values == 0).any() and column.binary for column in measures)
    if np.count_nonzero(result.is_edge) <= _FEWEST_ROWS and not has_zeros:
        return None
    if not measures:
        return (
            f"{sameness}, while {varying[0]} varies and is not used. If it tells which pairs are "
            "edges, keep only those rows"
        )
    measures.sort(key=lambda column: -sum(map(is_number, column.cells[:200])))
    readings = [
        result.reading.amended(
            f"{sameness}, and only {column} tells them apart",
            MARGIN
            * names.is_amount(column.title or "")
            * (not names.is_length(column.title or "")),
            weight=column.position,
        )
        for column in measures
    ]
    more = f" and {len(measures) - 1} more" if len(measures) > 1 else ""
    return Objection(f"{sameness}, so the weight must be among {measures[0]}{more}", readings)


def weight_is_left_unused(result: Result) -> str | None:
    if "weight" in result.reading.roles or not result.weight_is_open or result.reading.warning:
        return None
    titled = [c for c in _measures(result) if c.title and not names.is_length(c.title)]
    titled = [column for column in titled if _could_weigh(column)]
    likely = [c for c in titled if c.numeric and names.is_amount(c.title or "")]
    if not likely and sum(column.numeric for column in result.unused) == 1:
        likely = [c for c in titled if c.numeric or _may_mark_edges(result, c)]
    likely = likely or [column for column in titled if _may_mark_edges(result, column)]
    if not likely:
        return None
    has_gaps = any(map(is_missing_number, likely[0].cells))
    python, flag = (', missing="drop"', ", --missing") if has_gaps else ("", "")
    return (
        f"each row weighs 1, and the column {likely[0]} is not used. Pass "
        f'weight="{likely[0].name}"{python} (--weight{flag}) to use it, or weight=None '
        "(--unweighted) to use none"
    )


def _may_mark_edges(result: Result, column: Column) -> bool:
    """Whether it says yes or no of pairs that each stand once, and so maybe which are edges."""
    if not _says_yes_or_no(column) or names.is_category(column.title or ""):
        return False
    return "time" not in result.reading.roles and result.profile.repeats(*result.ends) <= 0.1


def _says_yes_or_no(column: Column) -> bool:
    known = {cell.lower() for cell in column.distinct if not is_missing_number(cell)}
    return column.binary or known <= TRUTHS.keys()


def _could_weigh(column: Column) -> bool:
    """Whether the known cells of the sample are weights, so that the advice to use it holds."""
    known = [cell for cell in column.distinct.difference(DASHES) if not is_missing_number(cell)]
    values, _ = parse_numbers(known, None, ".")
    return bool(np.all((values >= 0) & (values < np.inf)) and values.any())


def _sameness(result: Result) -> str | None:
    """In what way the rows themselves say nothing about the pairs."""
    u, v = result.arcs.u[result.is_edge], result.arcs.v[result.is_edge]
    if len(u) < _FEWEST_ROWS:
        return None
    n = len(result.arcs.labels)
    as_source, as_target = (np.bincount(end, minlength=n) for end in (u, v))
    rows_at = as_source + as_target
    usual = int(np.count_nonzero(4 * rows_at > np.median(rows_at)))  # a slip makes a stray vertex
    pairs = max(usual * (usual - 1) // 2, 3)
    if not (as_source * as_target).any():
        pairs = int(np.count_nonzero(as_source)) * int(np.count_nonzero(as_target))
        if min(np.count_nonzero(as_source), np.count_nonzero(as_target)) < 2:  # a star
            return None
    is_panel = "time" in result.reading.roles and np.gcd.reduce(as_source) > 1
    if len(u) < _NEARLY_ALL * pairs and not is_panel:
        return None
    counts = _rows_per_pair(u, v, n)
    is_even = np.bincount(counts).max() >= _NEARLY_ALL * len(counts)
    if is_even and len(counts) >= _NEARLY_ALL * pairs:
        return "every pair is listed"
    time = result.column("time")
    if time and len(time.distinct) > 1 and not (counts % len(time.distinct)).any():
        return "the same pairs are listed at every time"
    return None


def _rows_per_pair(u: Array, v: Array, n: int) -> Array:
    keys = np.minimum(u, v).astype(np.int64) * n + np.maximum(u, v)
    if n * n > 4 * len(keys):
        return np.unique(keys, return_counts=True)[1]
    counts = np.bincount(keys)
    return counts[counts > 0]


def _measures(result: Result) -> list[Column]:
    """The unused columns that may measure a tie, or say whether there is one."""

    def may_measure(column: Column) -> bool:
        title = column.title or ""
        if _says_yes_or_no(column):
            return True
        is_other = names.is_category(title) or names.is_property(title)
        is_amount = names.is_amount(title) and not names.is_category(title)
        return column.numeric and (not column.title or is_amount or not is_other)

    free = [c for c in result.unused if not _is_id_or_time(c) and not _is_of_one_end(result, c)]
    return list(filter(may_measure, free))


def _is_id_or_time(column: Column) -> bool:
    title = column.title
    if column.position == 0 and column.unique:
        return True
    if title is None:
        return column.dates or column.unix or column.years or column.counts_rows
    is_time = column.rank("time") is not None and not names.is_amount(title)
    return column.dates or is_time or names.is_identifier(title) or bool(names.spell_side(title))


def _is_of_one_end(result: Result, column: Column) -> bool:
    """Whether it describes a vertex: by its title, or as it is the same wherever that stands."""
    if any(column.position in pair[:2] for pair in result.profile.named_ends):
        return True
    return any(
        2 * len(end.distinct) <= len(end.cells)
        and len(set(zip(end.cells, column.cells, strict=True))) == len(set(end.cells))
        for end in result.ends
    )


CHECKS = (
    weight_fails,
    weights_are_times_or_ids,
    zeros_drop_rows,
    every_pair_is_listed,
    weight_is_left_unused,
)
