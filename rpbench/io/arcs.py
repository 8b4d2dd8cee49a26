"""What every format is read into: rows from one vertex to another."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np

from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.errors import InputError, notice, warn
from rpbench.graph import NEGATIVE_ADVICE, Graph, Labels, square_matrix, unchecked_graph
from rpbench.graph.attributes import Columns, attributes_of
from rpbench.io.options import Options, check_vertex_count

MISSING_ADVICE = 'To leave out all that are missing, read it with missing="drop", or --missing drop'
_NAMES_SHOWN = 5
_SHORTEST = 1e-300  # a length whose inverse is still a float


@dataclass
class Arcs:
    """One entry per row of the file, from position u to position v among the labels."""

    name: str
    labels: Labels
    u: Array
    v: Array
    weights: Array | None = None
    place: Callable[[int], str] | None = None  # of an entry, such as "line 12"
    log: bool = False  # the rows are events
    times: Array | None = None
    directed: bool = False  # the file says so
    two_way: Array | bool = False  # the rows that the file gives no direction; all, or none
    lengths: bool = False  # the format says that weights are lengths
    # With `ends`, a row is a spell from its time to its end. NaT or NaN leaves that side open.
    ends: Array | None = None
    ends_excluded: Array | bool = False  # a spell is over at its end, and not just after it
    # The windows that hold a spell: all that it "touches"; those at whose "close" it is on; or,
    # for the tally of a "slot" no longer than a window, the one in which it starts.
    spell_rule: str = "touches"
    serial: bool = False  # the numeric times are a spreadsheet's day numbers
    zone: Any = None  # the `Zone` of the stamps, if they have one. The times are then those of UTC.
    parallel: bool = False  # a repeated row is one more edge, never a second listing of it
    # Where a format gives its vertices both ids and names: the ids, and the names or None.
    ids: Labels | None = None
    names: Labels | None = None
    attributes: Columns = field(default_factory=dict)  # of the vertices
    listed: frozenset[Any] = frozenset()  # by a table of vertices, so that a series keeps them
    # What `rpbench inspect` shows.
    format: str = ""
    roles: dict[str, str] = field(default_factory=dict)  # the column or attribute of each role
    reasons: list[str] = field(default_factory=list)  # why it was read in this way
    dropped: dict[str, int] = field(default_factory=dict)  # the number of rows, by cause

    @property
    def adds_up(self) -> bool:
        """Whether every row adds its weight, in whichever direction it is given."""
        return self.log or self.parallel

    def where(self, i: int) -> str:
        """The file and the place in it of an entry, for messages."""
        return f"{self.name}, {self.place(i)}" if self.place else self.name

    def repeat_rows(self, counts: Any) -> None:
        """Turn each row into so many, as when an edge has several times."""
        self.u, self.v = np.repeat(self.u, counts), np.repeat(self.v, counts)
        if self.weights is not None:
            self.weights = np.repeat(self.weights, counts)
        if not isinstance(self.two_way, bool):
            self.two_way = np.repeat(self.two_way, counts)
        self.place = None

    def mirrored(self) -> "Arcs":
        """With a second row, in the other direction, for each that is `two_way`."""
        back = np.flatnonzero(np.broadcast_to(self.two_way, len(self.u)))
        if not len(back):
            return self
        both = self._take(np.append(np.arange(len(self.u)), back))
        u, v = np.append(self.u, self.v[back]), np.append(self.v, self.u[back])
        return replace(both, u=u, v=v, two_way=False)

    def _take(self, rows: Array) -> "Arcs":
        names = ("u", "v", "weights", "times", "ends", "ends_excluded", "two_way")
        taken = {name: x[rows] for name in names if np.ndim(x := getattr(self, name))}
        place = self.place
        return replace(self, place=place and (lambda i: place(rows[i])), **taken)

    def without_missing(self, options: Options) -> "Arcs":
        """Without the rows whose weight is NaN, where `missing=` or a matrix's shape says so."""
        if self.weights is None or not (missing := np.isnan(self.weights)).any():
            return self
        missing &= self.u != self.v
        if options.missing != "drop":
            missing &= self._at_unmeasured_vertices(missing)
        if not (count := int(np.count_nonzero(missing))):
            return self
        if options.missing == "drop":
            notice(f"{self.name}: entries that have no weight, and are left out: {count:,}.")
        kept = self._take(np.flatnonzero(~missing))
        return replace(kept, dropped=self.dropped | {"missing weights": count})

    def _at_unmeasured_vertices(self, missing: Array) -> Array:
        """Marks the entries of the vertices whose whole row and column of a matrix are missing."""
        n = len(self.labels)
        in_row, in_column = (np.bincount(end[missing], minlength=n) for end in (self.u, self.v))
        unmeasured = (in_row == n - 1) & (in_column == n - 1)
        if self.two_way is True:  # a triangle has each pair once
            unmeasured = in_row + in_column == n - 1
        at_them = unmeasured[self.u] | unmeasured[self.v]
        if self.adds_up or not at_them.any() or at_them.all():
            return np.zeros_like(missing)
        names = list(map(repr, compress(self.labels, unmeasured)))
        more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
        warn(
            f"{self.name}: all the weights of {', '.join(names[:_NAMES_SHOWN])}{more} are missing. "
            "Such a vertex is kept, and has no edges."
        )
        return at_them

    def graph(self, matrix: Sparse, directed: bool) -> Graph:
        """That of a matrix on its labels."""
        attributes = attributes_of(self.labels, self.attributes)
        return unchecked_graph(matrix, self.labels, directed, attributes)

    def conductances(self, options: Options) -> Array:
        """The checked weights, with lengths inverted and `negative=` applied."""
        if self.weights is None:
            return np.ones(len(self.u))
        weights = self._without_signs(self.weights, options.negative)
        if options.weight is None:
            ignored = (self.weights < 0) & (options.negative == "drop")
            return np.where(ignored, 0.0, 1.0)
        lengths = self.lengths if options.lengths is None else options.lengths
        bad = ~((weights >= 0) & (weights < np.inf))
        if lengths:
            bad |= np.abs(self.weights) < _SHORTEST
        if bad.any():  # loops are dropped, whatever they weigh
            bad &= self.u != self.v
        if bad.any():
            raise self._bad_weight(int(bad.argmax()), weights, lengths)
        if not lengths:
            return weights
        if options.lengths is None:
            notice(f"{self.name}: weights are lengths in this format, so their inverses are used.")
        return np.where(weights > 0, 1 / np.maximum(weights, _SHORTEST), 0.0)

    def _without_signs(self, weights: Array, negative: str) -> Array:
        if negative not in ("drop", "abs"):
            return weights
        below = (weights < 0) & (weights > -np.inf)
        if negative == "abs":
            return np.where(below, -weights, weights)
        if below.any():
            self.dropped["negative weights"] = int(np.count_nonzero(below))
        return np.where(below, 0.0, weights)

    def _bad_weight(self, i: int, weights: Array, lengths: bool) -> InputError:
        value = weights[i]
        kind = "length" if lengths else "weight"
        pair = f"{self.labels[self.u[i]]!r} and {self.labels[self.v[i]]!r}"
        if -np.inf < value < 0:
            cause = f"negative, {value:g}. {NEGATIVE_ADVICE}"
        elif np.isnan(value):
            cause = f"missing, or NaN. Mend that entry. {MISSING_ADVICE}."
        else:
            shown = "infinite" if np.isinf(value) else f"{value:g}"
            rule = "positive" if lengths else "not negative"
            cause = f"{shown}. It must be finite and {rule}: mend or remove that entry."
        column = f", in {self.roles['weight']}," if "weight" in self.roles else ""
        return InputError(f"{self.where(i)}: the {kind} between {pair}{column} is {cause}")


def from_matrix(name: str, matrix: Any, labels: Labels | None = None) -> Arcs:
    """The entries of an adjacency matrix, which is directed unless it is symmetric."""
    check_vertex_count(name, max(getattr(matrix, "shape", None) or [0]))
    try:
        entries = square_matrix(matrix).tocoo()
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    kept = (entries.data != 0) & (entries.row != entries.col)
    labels = tuple(range(entries.shape[0])) if labels is None else labels
    return Arcs(
        name, labels, entries.row[kept], entries.col[kept], entries.data[kept], directed=True
    )


def two_sides(left: Labels, right: Labels, names: tuple[str, str] = ("left", "right")) -> Labels:
    """The labels of a two-mode network: the left side, then the right.

    If any label stands on both sides, all get the name of their side in front.

    >>> two_sides((1, 2), (1,), ("user", "item"))
    ('user 1', 'user 2', 'item 1')
    >>> two_sides(("ann",), ("chess",))
    ('ann', 'chess')
    """
    if set(left).isdisjoint(right):
        return (*left, *right)
    if names[0] == names[1]:
        names = ("left", "right")
    sides = zip(names, (left, right), strict=True)
    return tuple(f"{name} {label}" for name, side in sides for label in side)


def with_sides_apart(arcs: Arcs, names: tuple[str, str] = ("left", "right")) -> Arcs:
    """The same rows as a two-mode network, in which no source is also a target."""
    is_source = np.bincount(arcs.u, minlength=len(arcs.labels)) > 0
    is_target = np.bincount(arcs.v, minlength=len(arcs.labels)) > 0
    if not (is_source & is_target).any():
        return arcs
    left = tuple(compress(arcs.labels, is_source))
    right = tuple(compress(arcs.labels, is_target))
    u = (np.cumsum(is_source) - 1)[arcs.u]
    v = (np.cumsum(is_target) - 1)[arcs.v] + len(left)
    return replace(arcs, labels=two_sides(left, right, names), u=u, v=v)
