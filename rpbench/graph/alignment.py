"""Matching the vertices of several graphs by their labels."""

from collections.abc import Callable, Hashable, Sequence
from itertools import chain, pairwise

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.errors import warn
from rpbench.graph.core import Graph, derived
from rpbench.graph.labels import Labels, plain_label

_FEWEST_TO_JUDGE = 5  # vertices; a smaller graph may share none with the next by chance
_SHARP_DROP = 0.2  # in the share of labels that carry over, which plain turnover seldom gives


class Alignment:
    """The union of several label sets, in order of first appearance, and the way onto it.

    7, 7.0 and "7" are one vertex; 7 and "7" are two only if a single graph holds both.

    >>> union = Alignment([("a", 7), ("7", "b")])
    >>> union.labels, union.positions(("7", "b")).tolist()
    (('a', 7, 'b'), [1, 2])
    """

    def __init__(self, label_sets: Sequence[Labels]) -> None:
        self.labels = label_sets[0] if label_sets else ()
        self._positions: dict[Hashable, int] = {}
        others = [each for each in label_sets if not self._is_union(each)]
        if not others:
            return
        distinct = tuple(dict.fromkeys(chain(self.labels, *others)))
        twins = _twins(distinct, [self.labels, *others])
        self.labels = tuple(each for each in distinct if each not in twins) if twins else distinct
        self._positions = _numbered(self.labels)
        for later, first in twins.items():
            self._positions[later] = self._positions[first]

    def positions(self, labels: Labels) -> Array:
        """Where each of the labels stands in the union."""
        if self._is_union(labels):
            return np.arange(len(labels), dtype=np.int32)
        self._positions = self._positions or _numbered(self.labels)
        return np.fromiter(map(self._positions.__getitem__, labels), np.int32, len(labels))

    def place(self, graph: Graph) -> Graph:
        """The graph on the union, with the vertices that it lacks isolated."""
        if not self._positions or self._is_union(graph.labels):
            return graph
        matrix = _moved(graph.adjacency, self.positions(graph.labels), len(self.labels))
        return derived(graph, matrix, self.labels)

    def _is_union(self, labels: Labels) -> bool:
        if labels is self.labels:
            return True
        try:
            return labels == self.labels
        except ValueError:  # NumPy compares one of its numbers with a tuple element by element
            return False


def align(a: Graph, b: Graph, *, expect_shared: bool = True) -> tuple[Graph, Graph]:
    """Put two graphs on the union of their labels, and warn if they share few."""
    union = Alignment([a.labels, b.labels])
    shared = len(a) + len(b) - len(union.labels)
    if expect_shared and shared < 0.5 * min(len(a), len(b)):
        warn(
            f"The graphs share only {shared} labels, of {len(a)} and {len(b)} (such as "
            f"{a.labels[0]!r} and {b.labels[0]!r}). Vertices are matched by label: check that "
            "both name them in the same way."
        )
    return union.place(a), union.place(b)


def warn_of_renamed_vertices(label_sets: Sequence[Labels], name: Callable[[int], str]) -> None:
    """Warn of the steps of a series at which far fewer labels carry over than is usual there."""
    steps = [k for k, labels in enumerate(label_sets) if len(labels) >= _FEWEST_TO_JUDGE]
    shares = [_shared(label_sets[i], label_sets[j]) for i, j in pairwise(steps)]
    usual = np.median(shares) if shares else 1.0
    odd = [k for k, share in enumerate(shares) if share <= _SHARP_DROP * usual]
    if odd:
        before, after = steps[odd[0]], steps[odd[0] + 1]
        more = f" So it is at {len(odd) - 1:,} more steps." if len(odd) > 1 else ""
        warn(
            f"The graphs {name(before)} and {name(after)} share only {shares[odd[0]]:.0%} of "
            f"their labels (such as {label_sets[before][0]!r} and {label_sets[after][0]!r}).{more} "
            "Vertices are matched by label: check that all name them in the same way."
        )


def _shared(first: Labels, second: Labels) -> float:
    """The share of the smaller set's labels that the other has too."""
    union = Alignment([first, second]).labels
    return (len(first) + len(second) - len(union)) / min(len(first), len(second))


def _numbered(labels: Labels) -> dict[Hashable, int]:
    return dict(zip(labels, range(len(labels)), strict=True))


def _twins(distinct: Labels, label_sets: Sequence[Labels]) -> dict[Hashable, Hashable]:
    """Where a number and its text are both labels, the earlier of the two by the later."""
    if len({issubclass(kind, str) for kind in set(map(type, distinct))}) < 2:
        return {}
    first_spelling: dict[Hashable, Hashable] = {}
    twins = {}
    for label in distinct:
        first = first_spelling.setdefault(plain_label(label), label)
        if first is not label:
            twins[label] = first
    for labels in label_sets:
        present = set(labels)
        for later in present.intersection(twins):
            if twins[later] in present:
                del twins[later]
    return twins


def _moved(matrix: Sparse, positions: Array, n: int) -> Sparse:
    """The n × n matrix with each row and column at its new position."""
    columns = positions.take(matrix.indices)
    if (positions[1:] > positions[:-1]).all():
        counts = np.zeros(n + 1, dtype=matrix.indptr.dtype)
        counts[positions + 1] = matrix.indptr[1:] - matrix.indptr[:-1]
        starts = counts.cumsum(dtype=counts.dtype)
        return sp.csr_array((matrix.data, columns, starts), shape=(n, n))
    # Renumber the columns, transpose, and renumber them again: a transpose sorts in linear time.
    half_moved = sp.csr_array((matrix.data, columns, matrix.indptr), shape=(len(positions), n))
    turned = half_moved.tocsc()
    moved = sp.csr_array((turned.data, positions.take(turned.indices), turned.indptr), shape=(n, n))
    turned = moved.tocsc()
    moved.data = turned.data
    moved.indices = turned.indices
    moved.indptr = turned.indptr
    return moved
