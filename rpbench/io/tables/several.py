"""Several names in one cell, as in the To of a mail."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from rpbench.foundation.errors import InputError
from rpbench.io.tables import names

_ADDRESS = re.compile(r"(?<![\w.+'%=&-])[\w][\w.+'%=&-]*@[\w-]+(?:\.[\w-]+)*")
_MAIL_PART = re.compile(r'(?:"[^"]*"|<[^<>]*>|[^,;|"<]|["<])+')
_MAIL_TITLES = frozenset(["to", "cc", "bcc", "recipient", "receiver"])
_CLEARLY = 0.6  # the share of the parts that also stand alone, if cells are to be split unasked


class Splitter(NamedTuple):
    """A way to take a cell apart, and why it is called for."""

    split: Callable[[str], list[str]]
    reason: str


def find_splitter(
    name: str, sources: Sequence[Any], targets: Sequence[Any], title: str, option: str | bool | None
) -> Splitter | None:
    """How to split the distinct cells of the two ends; None if each cell is one name."""
    if option is False:
        return None
    if isinstance(option, str):
        return Splitter(partial(_split_at, option), f"split= parts the names at {option!r}")
    left, right = ([cell for cell in side if isinstance(cell, str)] for side in (sources, targets))
    text = "".join(left) + "".join(right)
    if "@" in text and _holds_mail_lists(left + right):
        return Splitter(_addresses, "the cells hold mail addresses, and each address is a vertex")
    if "[" in text and right and all(map(_is_list, right)) and not any(map(_is_list, left)):
        return Splitter(partial(_split_at, ","), "the targets are lists of names")
    for mark in ";|,":
        if mark in text and _parts_names(name, mark, left, right, title, forced=option is True):
            return Splitter(partial(_split_at, mark), f"{mark!r} parts several names in one cell")
    if " " in text and _are_lists_of_sources(left, right):
        return Splitter(partial(_split_at, " "), "spaces part several names in one cell")
    return None


def _are_lists_of_sources(left: Sequence[str], right: Sequence[str]) -> bool:
    """Whether the targets with a space consist of names that stand alone, as no source does."""
    if any(" " in cell for cell in left):
        return False
    alone = {*left, *right}
    known = [part in alone for cell in right if " " in cell for part in cell.split()]
    return len(known) > 3 and sum(known) >= _CLEARLY * len(known)


def _is_list(cell: str) -> bool:
    return cell.startswith("[") and cell.endswith("]")


def _split_at(mark: str, cell: str) -> list[str]:
    if _is_list(cell):
        parts = [part.strip().strip("'\"") for part in cell[1:-1].split(mark)]
    else:
        parts = [part.strip() for part in cell.split(mark)]
    return list(dict.fromkeys(filter(None, parts)))


def _addresses(cell: str) -> list[str]:
    """The addresses in a cell, in lower case. A name without an address stays as it is."""
    if "@" not in cell:
        return _split_at(";", cell)
    parts = [part.strip() for part in _MAIL_PART.findall(cell)]
    found = []
    for part, following in zip(parts, [*parts[1:], ""], strict=True):
        if addresses := _ADDRESS.findall(part.rpartition("<")[2]):
            found += [address.lower() for address in addresses]
        elif "<" not in following:  # else it is the surname in: Lee, Ann <ann@example.org>
            found.append(part)
    return list(dict.fromkeys(filter(None, found)))


def _holds_mail_lists(cells: Sequence[str]) -> bool:
    """Whether a cell has several addresses, or an address has several spellings."""
    distinct = set(cells)
    plain = not any("<" in cell or cell.count("@") > 1 for cell in distinct)
    if plain and len(set(map(str.lower, distinct))) == len(distinct):
        return False  # spares the usual log the pattern
    spelling: dict[str, str] = {}
    for cell in cells:
        addresses = {address.lower() for address in _ADDRESS.findall(cell)}
        if len(addresses) > 1:
            return True
        for address in addresses:
            is_mail = "." in address.partition("@")[2] and (cell.lower() == address or "<" in cell)
            if is_mail and spelling.setdefault(address, cell) != cell:
                return True
    return False


def _parts_names(
    name: str, mark: str, left: Sequence[str], right: Sequence[str], title: str, forced: bool
) -> bool:
    """Whether a mark stands between names, and not within one as in "Lee, Ann"."""
    marked = [[cell for cell in side if len(_split_at(mark, cell)) > 1] for side in (left, right)]
    lists = [_split_at(mark, cell) for side in marked for cell in side]
    if forced or not lists:
        return bool(lists)
    alone = {cell for side in (left, right) for cell in side if mark not in cell}
    parts = [part for each in lists for part in each]
    known = sum(part in alone for part in parts) / len(parts)
    if set(marked[0]) & set(marked[1]) and (mark == "," or known < _CLEARLY):
        return False
    last_word = "".join(names.words(title)[-1:])
    plural = last_word.endswith("s") and not last_word.endswith(("ss", "us", "ies"))
    takes_several = (plural or last_word in _MAIL_TITLES) and not marked[0]
    if known >= _CLEARLY or (takes_several and mark != ","):
        return True
    doubtful = [each for each in lists if sum(part in alone for part in each) > 1]
    if doubtful or (takes_several and plural):
        example = f"{mark} ".join((doubtful or lists)[0])
        raise InputError(
            f"{name}: a cell such as {example!r:.80} may hold one name or several. "
            f'For several, pass split="{mark}" (--split "{mark}"); '
            "for one, split=False (--no-split)."
        )
    return False
