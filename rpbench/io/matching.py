"""Which row of a table belongs to which graph, where a key is a part of the graph's name."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import PurePosixPath
from typing import NamedTuple

from rpbench.graph.attributes import MISSING

Words = tuple[str, ...]
Rows = tuple[int, ...]

SUBJECT = re.compile(r"(sub|subj|subject|participant|patient|animal|mouse)[-_ ]?(id)?", re.I)
VISIT = re.compile(
    r"(ses|sess|session|visit|run|scan|time|timepoint|tp|wave|day|week|month|year|trial|rep"
    r"|block|echo|acq)[-_ ]?(id|no|number)?",
    re.I,
)
_WORD = re.compile(r"\d+|[^\W\d_]+")
_NAMES_KEPT = 8192  # in their parts, since each column of a table is tried against them


class Matches(NamedTuple):
    """The rows of each name: none, one, or all that have its key."""

    rows: list[Rows]
    doubt: str | None = None  # that another number in the names fits as well

    @property
    def keys_found(self) -> int:
        return len(set(self.rows) - {()})

    @property
    def names_found(self) -> int:
        return sum(map(bool, self.rows))


class _Part(NamedTuple):
    """A run of the words in a name that is a key."""

    length: int
    rows: Rows
    is_titled: bool  # by a word like the title of the keys, as the 7 of sub-7 is
    # A bare number says nothing of what it counts, so it must have the same place in all names.
    places: tuple[Hashable, ...]


@lru_cache(maxsize=_NAMES_KEPT)
def words(text: str) -> Words:
    """Runs of letters and of digits, so that sub-007 and Sub_7 are the same."""
    return tuple(word.lstrip("0") or "0" for word in _WORD.findall(_folded(text)))


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", text).lower()


def matching_rows(keys: Sequence[str], names: Sequence[str], title: str = "") -> Matches:
    """For each name, the rows whose key is the longest part of it, or a path to it.

    Of several numbers in the names, one is the key in all of them: the one behind a word like the
    keys' `title`, else the one that finds most keys.

    >>> matching_rows(["2", "1"], ["ses-1/sub-01", "ses-1/sub-02", "ses-2/sub-03"]).rows
    [(1,), (0,), ()]
    """
    parts = _parts(_rows_by_key(keys), names, title)
    places = dict.fromkeys(place for each in parts for part in each for place in part.places)
    choices = [Matches([_longest(each, place) for each in parts]) for place in places or [None]]
    best = max(choices, key=lambda choice: (choice.keys_found, choice.names_found))
    for rival in choices:
        fits_as_well = rival.names_found >= best.names_found and rival.keys_found > 1
        is_settled = rival.keys_found < best.keys_found == len(set(keys) - {title})
        pairs = zip(names, rival.rows, best.rows, strict=True)
        other = next((name for name, its, own in pairs if its and own and its != own), None)
        if other and fits_as_well and not is_settled:
            taken = keys[best.rows[list(names).index(other)][0]]
            return best._replace(
                doubt=f"several numbers in the graphs' names fit its keys, and {other} is taken "
                f"for {taken!r}. If that is wrong, give the graphs' whole names as the keys"
            )
    return best


def _rows_by_key(keys: Sequence[str]) -> dict[Words, Rows]:
    whole: dict[Words, list[int]] = defaultdict(list)
    without_folders: dict[Words, list[int]] = defaultdict(list)
    for row, key in enumerate(keys):
        if key not in MISSING:
            whole[words(re.sub(r"^(\d+)\.0$", r"\1", key))].append(row)
            without_folders[words(PurePosixPath(key.replace("\\", "/")).name)].append(row)
    return {key: tuple(rows) for key, rows in (without_folders | whole).items()}


def _is_like_title(word: str, title: str) -> bool:
    """Whether a number behind this word counts what the keys do, as in rat_7 under "rat"."""
    if len(word) > 2 and title.lower().startswith(word):
        return True
    of_subjects = title.lower() in ("", "id") or SUBJECT.match(title)
    return bool(of_subjects and SUBJECT.fullmatch(word))


def _parts(rows_of: dict[Words, Rows], names: Sequence[str], title: str) -> list[list[_Part]]:
    """Those of each name."""
    split = [words(name) for name in names]
    # A place at which all names agree, such as the 1 of ses-1, names no subject.
    places = enumerate(zip(*split, strict=False))
    fixed = {i for i, place in places if len(set(place)) == 1 and len(names) > 1}
    # Nor does the number of a visit that several subjects have had.
    pairs = Counter(pair for each in split for pair in pairwise(each))
    visits = {word for (word, _), count in pairs.items() if count > 1 and VISIT.fullmatch(word)}
    tails = [_tails(name) for name in names]
    uses = Counter(word for each in tails for word in set(each.values()))

    def within(name: Words, tail_at: dict[int, str]) -> Iterator[_Part]:
        for start, stop in _runs(name, rows_of):
            before = name[start - 1] if start else ""
            is_number = stop == start + 1 and name[start].isdecimal()
            if stop in tail_at and uses[tail_at[stop]] < max(2, len(names) / 4):
                continue  # sub-7b is not sub-7, though s7pre and s7post may be s7
            is_titled = _is_like_title(before if is_number else name[start], title)
            is_other = fixed.issuperset(range(start, stop)) or (is_number and before in visits)
            if is_titled or not is_other:
                places = _places(name, start) if is_number else ()
                yield _Part(stop - start, rows_of[name[start:stop]], is_titled, places)

    parts = [list(within(*each)) for each in zip(split, tails, strict=True)]
    # A name that says which number is the subject's has no other, even if that one has no row.
    if any(part.is_titled for each in parts for part in each):
        for name, each in zip(split, parts, strict=True):
            if any(_is_like_title(a, title) and b.isdecimal() for a, b in pairwise(name)):
                each[:] = [part for part in each if part.is_titled or not part.places]
    return parts


def _runs(name: Words, rows_of: dict[Words, Rows]) -> Iterator[tuple[int, int]]:
    for start in range(len(name)):
        for stop in range(start + 1, len(name) + 1):
            if name[start:stop] in rows_of:
                yield start, stop


@lru_cache(maxsize=_NAMES_KEPT)
def _tails(name: str) -> dict[int, str]:
    """By their position, the letters that follow a number with no mark between."""
    text = _folded(name)
    found = enumerate(_WORD.finditer(text))
    return {i: word[0] for i, word in found if text[: word.start()][-1:].isdecimal()}


def _places(name: Words, at: int) -> tuple[Hashable, ...]:
    """The ways to say where a number stands: by the numbers on either side, or by a word."""
    earlier, later = (sum(map(str.isdecimal, side)) for side in (name[:at], name[at + 1 :]))
    return ("earlier", earlier), ("later", later), ("behind", name[at - 1 : at])


def _longest(parts: Sequence[_Part], place: Hashable) -> Rows:
    fitting = [part for part in parts if not part.places or place in part.places]
    return max(fitting, key=lambda part: part.length).rows if fitting else ()
