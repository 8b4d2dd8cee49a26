"""The readings in which each row is an edge: edge lists, event logs and spells.

A reading is a choice of two ends, of a time and of a weight. Its points add up over the three.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rpbench.io.tables import names
from rpbench.io.tables.given import Given
from rpbench.io.tables.list_ends import Ends, is_id, possible_ends
from rpbench.io.tables.list_times import Timing, timings
from rpbench.io.tables.profile import MOST_COLUMNS, Column, Profile, likeness, loops
from rpbench.io.tables.reading import Evidence, Reading, list_layout


def list_readings(
    profile: Profile, given: Given, layout: str | None, need_time: bool
) -> list[Reading]:
    """Every way to read the rows as edges that the options allow."""
    readings: list[Reading] = []
    for ends in possible_ends(profile, given):
        used = given.taken | {ends.source.position, ends.target.position}
        rest = [c for c in profile.columns[:MOST_COLUMNS] if c.position not in used]
        for timing in timings(profile, ends.source, ends.target, rest, given, layout, need_time):
            for reading in _with_weights(profile, ends, timing, rest, given):
                reading.sure_ends = ends.sure or profile.table.width == 2
                readings.extend(_with_sides(reading, ends, layout))
    return readings


def _with_weights(
    profile: Profile, ends: Ends, timing: Timing, rest: Sequence[Column], given: Given
) -> Iterator[Reading]:
    """The readings with these ends and this time: one for each likely weight."""
    roles: dict[str, tuple[int, ...]] = {
        "source": (ends.source.position,),
        "target": (ends.target.position,),
    }
    roles |= timing.roles
    roles |= {role: columns for role, columns in given.roles.items() if columns}
    layout = list_layout(roles)
    evidence = ends.evidence + timing.evidence
    if layout == "edges" and not ends.named and profile.table.width > 2:
        evidence += _from_repeats(profile, ends)
    if "weight" in given.roles:
        said = [Evidence(0, "the role is given", "weight")] if "weight" in roles else []
        yield Reading(layout, evidence + said, roles)
        return
    timed = {column for columns in timing.roles.values() for column in columns}
    for weight, support in _weights(profile, ends, rest, timed):
        weighted = roles if weight is None else roles | {"weight": (weight.position,)}
        yield Reading(layout, evidence + support, weighted)


def _from_repeats(profile: Profile, ends: Ends) -> list[Evidence]:
    """A list without times seldom names a pair twice."""
    share = profile.repeats(ends.source, ends.target)
    if share <= 0.1:
        return []
    fact = f"{share:.0%} of the rows repeat a pair"
    return [Evidence(-min(15 * share, 3) * profile.trust, fact, "ends")]


def _weights(
    profile: Profile, ends: Ends, rest: Sequence[Column], timed: set[int]
) -> Iterator[tuple[Column | None, list[Evidence]]]:
    free = [column for column in rest if column.position not in timed]
    named = sorted(filter(_is_named_weight, free), key=lambda c: c.rank("weight") or 0)
    is_far_in = min(ends.source.position, ends.target.position) > 2
    if is_far_in and not ends.explicit and len(named) > 1:  # a record of many things
        named = [column for column in named if names.names_exactly(column.title or "", "weight")]
    if named:
        yield named[0], [Evidence(2, f"the title {named[0]} names a weight", "weight")]
    elif ends.explicit:
        yield None, []
    elif profile.titled:
        yield _weight_under_header(profile, ends, free)
    else:
        yield from _weights_by_place(profile, ends, rest, free)


def _weights_by_place(
    profile: Profile, ends: Ends, rest: Sequence[Column], free: Sequence[Column]
) -> Iterator[tuple[Column | None, list[Evidence]]]:
    """Without titles: the first number after the ends, or else perhaps one before them."""
    after = [c for c in rest if c.position > ends.target.position and not c.empty]
    untimed = [column for column in after if column in free and not column.dates]
    numbers = [column for column in untimed[:2] if column.numeric and not column.unix]
    if ends.source.position > 0 and len(untimed) == 2 and likeness(*untimed) > 0.5:
        yield None, []  # these describe the two vertices, as in SocioPatterns' files
    elif numbers:
        usual = numbers[0] is after[0] and ends.source.position == 0
        fact = f"{numbers[0]} is the first number after the ends"
        yield numbers[0], [Evidence(2 if usual else 0, fact, "weight")]
    else:
        yield None, []
        first = profile[0]
        if first in free and first.numeric and not is_id(first) and not profile.table.header:
            points = 3 if first.fractional else 0
            yield first, [Evidence(points, f"{first} is the only other number", "weight")]


def _is_named_weight(column: Column) -> bool:
    rank = column.rank("weight")
    if rank is None or names.is_category(column.title or ""):
        return False
    of_one_end = column.rank("source") is not None or column.rank("target") is not None
    return rank <= 1 or (column.numeric and not of_one_end)


def _weight_under_header(
    profile: Profile, ends: Ends, free: Sequence[Column]
) -> tuple[Column | None, list[Evidence]]:
    """With no title of a weight: a measure right after the ends, or the only number."""
    of_one_end = {column for pair in profile.named_ends for column in pair[:2]}
    numbers = [
        column
        for column in free
        if column.numeric
        and not names.is_category(column.title or "")
        and column.position not in of_one_end
        and column.position > min(ends.source.position, ends.target.position)
        and (column.rank("time") is None or names.is_duration(column.title or ""))
    ]
    if numbers and names.is_measure(numbers[0].title or ""):
        return numbers[0], [Evidence(2, f"the title {numbers[0]} names a measure", "weight")]
    if (
        len(numbers) == 1
        and numbers[0].position == max(ends.source.position, ends.target.position) + 1
    ):
        points = 2 if ends.source.position == 0 else 0
        return numbers[0], [Evidence(points, f"{numbers[0]} is the only other number", "weight")]
    return None, []


def _with_sides(reading: Reading, ends: Ends, layout: str | None) -> Iterator[Reading]:
    """The reading as one-mode or two-mode; as both, if that is open."""

    def apart(points: float, fact: str) -> Reading:
        evidence = [*reading.evidence, Evidence(points, fact, "ends")]
        return replace(reading, evidence=evidence, two_mode=True)

    titles = (ends.source.title or "", ends.target.title or "")
    pair = f"{ends.source} and {ends.target}"
    if layout == "two-mode":
        yield apart(0, "layout= keeps the two sides apart")
    elif layout or not (ends.source.whole and ends.target.whole):
        yield reading
    elif names.are_two_kinds(*titles):
        yield apart(0, f"{pair} number different kinds of things")
    else:
        yield reading
        if may_be_two_kinds(ends.source, ends.target) and loops(ends.source, ends.target):
            yield apart(0, f"{pair} may number different kinds of things")


def may_be_two_kinds(source: Column, target: Column) -> bool:
    """Whether the titles are those of the ids of two things that may have nothing in common."""
    titles = (source.title or "", target.title or "")
    if not (source.whole and target.whole) or names.named_ends(titles):
        return False
    nouns = [names.noun(title) for title in titles]
    related = set(nouns[0].split()) & set(nouns[1].split())
    are_ids = all(
        noun and names.is_identifier(title) for noun, title in zip(nouns, titles, strict=True)
    )
    return are_ids and not related and None in map(names.vertex_kind, titles)
