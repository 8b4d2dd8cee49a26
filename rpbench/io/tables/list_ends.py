"""Which two columns of a list may hold the ends of its edges."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from rpbench.io.tables import names
from rpbench.io.tables.given import Given
from rpbench.io.tables.list_times import calendar_columns, looks_like_spell
from rpbench.io.tables.profile import Column, Profile, likeness, loops
from rpbench.io.tables.reading import Evidence

_MOST_END_COLUMNS = 8  # of those without a telling title, only the first can be the ends
_MOST_KINDRED = 60  # columns among which two with like titles are sought
_USER = 20  # points for what the user has said
_FIRST_PLACE = 4  # points for being the first two columns, where the ends usually are


class Ends(NamedTuple):
    """Two columns that may hold the ends of the edges."""

    source: Column
    target: Column
    evidence: list[Evidence]
    named: bool = False  # by the titles or by the user, so that their place does not matter
    explicit: bool = False  # see `names.NamedEnds`
    sure: bool = False  # the user or the titles leave no doubt


def possible_ends(profile: Profile, given: Given) -> Iterator[Ends]:
    """The user's ends; else those that the titles name plainly; else every pair that could be."""
    if "source" in given.roles or "target" in given.roles:
        yield from _given_ends(profile, given)
        return
    if titled := _titled_ends(profile, given):
        yield from _rivals(profile, given, titled)
        yield titled
        if titled.explicit:
            return
    free = _vertex_columns(profile, given)
    if not titled and (kindred := _kindred_ends(profile, given, free)):
        yield kindred
    for source, target in combinations(free, 2):
        between = free[free.index(source) + 1 : free.index(target)]
        by_number = source.numeric or target.numeric
        if between and by_number and not _are_nouns(source, target) and not _is_verb(between):
            continue  # small numbers meet by chance
        evidence = _from_cells(profile, source, target) + _from_place(profile, source, target, free)
        yield Ends(source, target, evidence)


def _titled_ends(profile: Profile, given: Given) -> Ends | None:
    fitting = _fitting_names(profile, given)
    if not fitting:
        return None
    best = fitting[0]
    source = profile[best.source]
    target = profile[best.target]
    fact = f"the titles {source} and {target} name two ends"
    evidence = [Evidence(best.certainty + _FIRST_PLACE, fact, "ends")]
    if not best.explicit:
        evidence += _from_cells(profile, source, target)
    return Ends(
        source,
        target,
        evidence,
        named=True,
        explicit=best.explicit,
        sure=best.certainty >= names.PLAIN,
    )


def _rivals(profile: Profile, given: Given, titled: Ends) -> Iterator[Ends]:
    """Pairs that draw on the same names, where the titles' pair is unusual and does not.

    So it is in a table of posts, whose "source" is an app and whose "reply_to" is a person.
    """
    titles = [titled.source.title or "", titled.target.title or ""]
    is_usual = any(ends.certainty > names.MISMATCHED for ends in names.named_ends(titles))
    if is_usual or not titled.explicit or likeness(titled.source, titled.target):
        return
    taken = given.taken | given.no_ends
    columns = [c for c in profile.columns[:_MOST_KINDRED] if c.title and c.position not in taken]
    for source, target in combinations(columns, 2):
        pair = (source.title or "", target.title or "")
        related = names.shared_word(*pair) or target.rank("target") is not None
        if (related or not source.numeric) and _name_alike(source, target, 0.3):
            fact = f"{source} and {target} draw on the same names"
            evidence = [Evidence(titled.evidence[0].points, fact, "ends")]
            yield Ends(source, target, evidence, named=True, explicit=True, sure=True)


def _kindred_ends(profile: Profile, given: Given, free: Sequence[Column]) -> Ends | None:
    """Two later columns whose titles share a word, and which draw on the same names.

    Of several such pairs, such as zones and boroughs, it is the one with the most names.
    """
    taken = given.taken | given.no_ends
    columns = [c for c in profile.columns[:_MOST_KINDRED] if c.title and c.position not in taken]
    alike = [
        (source, target)
        for source, target in combinations(columns, 2)
        if names.shared_word(source.title or "", target.title or "") and _name_alike(source, target)
    ]
    partners = Counter(column for pair in alike for column in pair)
    pairs = [pair for pair in alike if all(partners[column] == 1 for column in pair)]
    if not pairs:
        return None
    source, target = max(pairs, key=lambda pair: len(pair[0].distinct | pair[1].distinct))
    for first, second in pairwise(free[:3]):
        is_as_good = not first.numeric or len(first.distinct) >= len(source.distinct) / 2
        if (
            first is not source
            and _name_alike(first, second, 0.4)
            and is_as_good
            and not is_id(first)
        ):
            return None
    word = names.shared_word(source.title or "", target.title or "")
    fact = f"the titles {source} and {target} share the word {word!r}"
    evidence = [Evidence(2 * _FIRST_PLACE, fact, "ends"), *_from_cells(profile, source, target)]
    return Ends(source, target, evidence, named=True)


def _name_alike(first: Column, second: Column, least: float = 0.15) -> bool:
    if any(c.dates or c.unix or c.fractional or len(c.distinct) < 3 for c in (first, second)):
        return False
    return likeness(first, second) > least and loops(first, second) < 0.9


def _given_ends(profile: Profile, given: Given) -> Iterator[Ends]:
    """The user's ends. If one is left out, it is the best-named column, or the first that fits."""
    ends = {}
    free = _vertex_columns(profile, given)
    for role in ("source", "target"):
        if role in given.roles:
            choices = [profile[column] for column in given.roles[role]]
        else:
            choices = [
                c
                for c in profile.columns
                if c.position not in given.taken and c.rank(role) is not None
            ]
            choices = sorted(choices, key=lambda column: column.rank(role) or 0) + free
        if not choices:
            return
        ends[role] = choices[0]
    explicit = any(each.explicit for each in profile.named_ends) or len(given.roles) > 1
    evidence = [Evidence(_USER, "the role is given", "ends")]
    yield Ends(
        ends["source"], ends["target"], evidence, True, explicit and profile.titled, sure=True
    )


def _fitting_names(profile: Profile, given: Given) -> list[names.NamedEnds]:
    """The pairs that the titles propose, without those whose cells cannot be vertices."""
    pairs = [ends for ends in profile.named_ends if not _only_describe(profile, given, ends)]
    fitting = [ends for ends in pairs if not _hold_values(profile, ends)]
    if fitting or len(_vertex_columns(profile, given)) >= 2:
        return fitting
    return [ends for ends in pairs if ends.certainty >= names.PLAIN]  # there is nothing else


def _only_describe(profile: Profile, given: Given, ends: names.NamedEnds) -> bool:
    """Whether a pair has another role, or describes the ends, as "age1" and "age2" do."""
    pair = (profile[ends.source], profile[ends.target])
    if any(
        c.position in given.taken | given.no_ends or names.is_property(c.title or "") for c in pair
    ):
        return True
    are_flags = all(column.binary for column in pair) and len(profile.table) > 2
    if are_flags and ends.certainty < names.PLAIN:
        return True
    return not ends.explicit and _starts_with_names(profile, given, ends)


def _hold_values(profile: Profile, ends: names.NamedEnds) -> bool:
    """Whether a pair holds times or measurements, as "from" and "to" may."""
    pair = (profile[ends.source], profile[ends.target])
    if any(c.dates or (c.fractional and ends.certainty < names.PLAIN) for c in pair):
        return True
    return looks_like_spell(*pair) and _has_other_ends(profile, ends)


def _starts_with_names(profile: Profile, given: Given, ends: names.NamedEnds) -> bool:
    """Whether two columns of like names come before a pair of numbers, which then describe them."""
    before = [c for c in _vertex_columns(profile, given) if c.position < ends.source]
    words = [column for column in before if not column.numeric]
    return profile[ends.source].numeric and any(likeness(*pair) for pair in pairwise(words))


def _has_other_ends(profile: Profile, ends: names.NamedEnds) -> bool:
    pair = {ends.source, ends.target}
    if any(
        pair.isdisjoint(other[:2]) and other.certainty != names.MISMATCHED
        for other in profile.named_ends
    ):
        return True
    if _kindred_ends(profile, Given(no_ends=pair), []):
        return True
    words = [c for c in profile.columns[:_MOST_END_COLUMNS] if not c.numeric and not c.dates]
    return any(likeness(first, second) for first, second in combinations(words, 2))


def _vertex_columns(profile: Profile, given: Given) -> list[Column]:
    """The first columns that may hold vertices."""

    def has_other_role(column: Column) -> bool:
        title = column.title or ""
        named = names.names_exactly(title, "weight") or column.rank("time") is not None
        return column.dates or (named and column.numeric) or names.names_exactly(title, "time")

    taken = given.taken | given.no_ends
    columns = [c for c in profile.columns[: 3 * _MOST_END_COLUMNS] if c.position not in taken]
    if len(columns) >= 5:
        date_parts = calendar_columns(columns)
        columns = [column for column in columns if column not in date_parts]
    if len(profile.table):
        columns = [c for c in columns if not c.empty and not has_other_role(c)]
    if len(columns) > 2:
        columns = [column for column in columns if not column.marks]
    header = profile.table.header
    if header and len(columns) > 2:
        first = columns[0]
        if (
            first.position == 0
            and names.is_row_number(header[0])
            and (first.unique or not header[0])
        ):
            columns = columns[1:]
    return columns[:_MOST_END_COLUMNS]


def _is_verb(between: Sequence[Column]) -> bool:
    """Whether one column with a few words stands between two others, as a type of tie does."""
    column = between[0]
    return (
        len(between) == 1 and not column.numeric and len(column.distinct) <= 5 < len(column.cells)
    )


def _are_nouns(source: Column, target: Column) -> bool:
    return all(names.vertex_kind(column.title or "") is not None for column in (source, target))


def _from_cells(profile: Profile, source: Column, target: Column) -> list[Evidence]:
    """What the cells and titles of two columns say about their being the ends."""
    pair = f"{source} and {target}"
    evidence = []
    if alike := likeness(source, target):
        evidence.append(
            Evidence(6 * alike * profile.trust, f"{pair} draw on the same names", "ends")
        )
    if _are_nouns(source, target):
        evidence.append(Evidence(5, f"the titles {pair} name kinds of vertices", "ends"))
    if profile.table.width == 2:
        return evidence
    if share := loops(source, target):
        points = -min(1 + 15 * share, 8) * profile.trust
        evidence.append(Evidence(points, f"{pair} are equal in {share:.0%} of the rows", "ends"))
    for column in (source, target):
        if column.fractional:
            evidence.append(Evidence(-9, f"{column} holds fractions, which are no names", "ends"))
    if source.unix != target.unix and not alike > 0.3:
        evidence.append(Evidence(-3, f"only one of {pair} looks like Unix times", "ends"))
    return evidence


def _from_place(
    profile: Profile, source: Column, target: Column, free: Sequence[Column]
) -> list[Evidence]:
    """The ends usually come first, unless the first column is something else."""
    if [source, target] != free[:2]:
        return _from_later_place(source, target, free)
    evidence = [Evidence(_FIRST_PLACE, "no earlier column can hold vertices", "ends")]
    if len(free) == 2:
        return evidence
    evidence += _from_ids(source, target, free)
    each_once = not profile.repeats(source, target)
    varied = all(len(c.distinct) <= 0.8 * len(c.cells) for c in (source, target))
    if each_once and varied and source.numeric:
        return [*evidence, Evidence(3 * profile.trust, "each pair stands once", "ends")]
    if each_once and target.numeric and len(source.distinct) <= 2:
        return evidence  # a star or two, whose centres are like no other column
    return evidence + _from_better_match(profile, source, target, free[2:])


def _from_later_place(source: Column, target: Column, free: Sequence[Column]) -> list[Evidence]:
    evidence = []
    skipped = free.index(target) - 1
    if skipped > 1:
        evidence.append(Evidence(-1.5 * (skipped - 1), "several columns precede the ends", "ends"))
    if source is not free[0] and is_id(free[0]):
        evidence.append(Evidence(2, f"{free[0]} differs in every row, as an id does"))
    return evidence


def _from_better_match(
    profile: Profile, source: Column, target: Column, later: Sequence[Column]
) -> list[Evidence]:
    """That one of the ends shares more names with a later column than with the other end."""
    rivals = [(target, later[0])]
    rivals += [(end, other) for end in (source, target) if not end.numeric for other in later]
    end, other = max(rivals, key=lambda pair: likeness(*pair))
    if likeness(end, other) - likeness(source, target) <= 0.2 or loops(end, other) > 0.5:
        return []
    points = -3 * profile.trust if end.numeric else -4
    return [Evidence(points, f"{end} has more in common with {other}", "ends")]


def _from_ids(source: Column, target: Column, free: Sequence[Column]) -> list[Evidence]:
    """That the first of three or more columns numbers the rows, and is no source."""
    titled = bool(source.title) and names.is_identifier(source.title or "") and is_id(source)
    if titled and likeness(source, target) <= 0.5:
        return [Evidence(-5, f"{source} differs in every row, as an id does", "ends")]
    edge_follows = len(free) > 3 and free[2].whole and likeness(target, free[2]) > 0.3
    if source.counts_rows and edge_follows and not target.unique:
        return [Evidence(-4, f"{source} counts the rows", "ends")]
    return []


def is_id(column: Column) -> bool:
    """Whether a column may name the rows."""
    if not column.unique or len(column.cells) < 3:
        return False
    return column.counts_rows or not column.numeric or column.title is not None
