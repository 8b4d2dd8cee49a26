"""What a format's reader returns when a file holds several graphs."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from rpbench.io.arcs import Arcs


class Member(NamedTuple):
    """One graph among those of a file, a folder or an archive. It is read when asked for."""

    name: str  # the way to it, with "/" between folders, files and their parts
    read: Callable[[], Arcs]
    group: Any = None  # its class, where the format gives one
    shared_labels: bool = True  # its labels mean the same in the other members
    facts: dict[str, Any] | None = None  # its entry in each vector that is stored beside a stack


def distinct_names(titles: list[Any]) -> list[str]:
    """Names for the graphs of a file: their titles if each has its own, else 0, 1, 2 and so on.

    >>> distinct_names(["mon", "tue"]), distinct_names(["G", "G"])
    (['mon', 'tue'], ['0', '1'])
    """
    names = ["" if title is None else str(title).replace("/", "-") for title in titles]
    if all(names) and len(set(names)) == len(names):
        return names
    return [str(position) for position in range(len(names))]


def titled_members(titles: list[Any], readers: Sequence[Callable[[], Arcs]]) -> list[Member]:
    """The members of a file. A lone graph goes by the name of its file."""
    names = distinct_names(titles) if len(readers) != 1 else [""]
    return [Member(*each) for each in zip(names, readers, strict=True)]
