"""Vertex labels, and when two of them are the same."""

import numbers
import re
from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from rpbench.foundation.errors import InputError

Labels = tuple[Hashable, ...]

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")


def plain_label(label: Hashable) -> Hashable:
    """The one spelling of all the labels that name the same vertex.

    Text that spells an integer in the one usual way is that integer.

    >>> [plain_label(label) for label in (7, 7.0, np.int64(7), "7", "007", (np.int8(1), 2.0))]
    [7, 7, 7, 7, '007', (1, 2)]
    """
    if type(label) is int:
        return label
    if isinstance(label, str) and _PLAIN_INTEGER.fullmatch(label):
        return int(label)
    return _builtin(label)


def _builtin(label: Any) -> Hashable:
    """The simplest of Python's own values that equals this one."""
    if isinstance(label, str):
        return str.__str__(label)
    if isinstance(label, tuple):
        return tuple(map(_builtin, label))
    if isinstance(label, np.timedelta64) or not isinstance(label, numbers.Number | np.bool_):
        return label
    for kind in (int, float):
        try:
            simple = kind(label.real)  # type: ignore[union-attr]
        except (OverflowError, ValueError):  # infinite, or not a number
            continue
        if simple == label:
            return simple
    return label


def checked_labels(labels: Iterable[Hashable] | None, n: int) -> Labels:
    """One distinct label for each of n vertices; by default 0..n−1."""
    if labels is None:
        return tuple(range(n))
    labels = tuple(labels.tolist() if isinstance(labels, np.ndarray) else labels)
    if len(labels) != n:
        raise InputError(f"There are {len(labels)} labels for {n} vertices.")
    if len(set(labels)) != n:
        raise InputError(f"The label {Counter(labels).most_common(1)[0][0]!r} names two vertices.")
    return labels


def same_labels(first: Labels, second: Labels) -> bool:
    try:
        return first is second or first == second
    except ValueError:  # NumPy compares one of its numbers with a tuple element by element
        return False


def numbers_first(label: Hashable) -> tuple[float, str]:
    """A key that sorts numbers by their size, and then words."""
    return (label, "") if isinstance(label, int | float) else (float("inf"), str(label))
