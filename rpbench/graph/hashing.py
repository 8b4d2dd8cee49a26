"""Random numbers that follow from a vertex's label, whatever its position."""

import numbers
from collections.abc import Hashable, Iterable
from datetime import UTC, datetime
from hashlib import blake2b

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import check_count
from rpbench.graph import Graph


def label_hashes(graph: Graph, seed: int) -> Array:
    """64 random bits for each vertex. Labels that are equal, such as 1 and 1.0, get the same."""
    return hashes_of(graph.labels, seed)


def hashes_of(labels: Iterable[Hashable], seed: int) -> Array:
    """64 random bits for each label."""
    check_count("seed", seed, 0)
    texts = (f"{seed}:{_usual_form(label)}" for label in labels)
    digests = (blake2b(text.encode(errors="surrogatepass"), digest_size=8) for text in texts)
    return np.frombuffer(b"".join(digest.digest() for digest in digests), dtype="<u8")


def _usual_form(label: Hashable) -> object:
    """One value for all the labels that are equal to this one, so that they are written alike."""
    if type(label) in (int, str):
        return label
    if isinstance(label, np.datetime64):
        label = label.astype("datetime64[us]")
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return tuple(map(_usual_form, label))
    if isinstance(label, frozenset):
        return sorted(repr(_usual_form(member)) for member in label)
    if isinstance(label, datetime):
        return str(label if label.tzinfo is None else label.astimezone(UTC))
    if isinstance(label, numbers.Number):
        return _usual_number(label)
    return str.__str__(label) if isinstance(label, str) else label


def _usual_number(number: object) -> object:
    value = complex(number)  # type: ignore[call-overload]
    if value.imag:
        return value
    return int(number.real) if value.real.is_integer() else value.real  # type: ignore[attr-defined]


def scramble(x: Array) -> Array:
    """The next 64 random bits from each of these (the SplitMix64 generator)."""
    x = x + np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))
