"""Σ |x − y|ᵖ for all pairs of graphs, gathered from one tile of their features after another."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from rpbench.foundation.arrays import Array, row_dots
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import in_threads, one_blas_thread

T = TypeVar("T")

#: The graphs that have entries in some columns of the features, in order, and a row for each.
Tile: TypeAlias = tuple[Array, Array]

#: The entries of a tile that is free to choose its width.
TILE_ENTRIES = 500_000

# A sum below this share of the terms that cancelled in it has lost five of its digits.
_CANCELLED = 1e-5
_UNDERFLOW = 1e-250  # a sum of powers below it may have lost terms
_BATCH = 256  # tiles whose absent graphs are accounted for in one product
_AT_ONCE = 64  # tiles that are handed to the threads together
_HELD_SUMS = 2e7  # entries that their sums may have in all

# Nanoseconds: for an entry of a tile, for a term of a sum by p, and for a tile.
_GATHERING = 5.0
_TERM = {1: 0.2, 2: 0.015}
_WORTH_A_THREAD = 5e5  # terms, below which starting threads takes longer


class _TileSums(NamedTuple):
    members: Array
    sizes: Array | None  # each member's own Σ |x|ᵖ, unless all graphs are members
    sums: Array | None  # among the members
    cancelling: Array | float  # what each member brought into a subtraction
    work: float


class PowerSums:
    """The sums between the first `rows` graphs and the next `columns`, or else among the first.

    For p = 2 a tile costs one matrix product, by ‖x − y‖² = ‖x‖² + ‖y‖² − 2⟨x, y⟩. The tile is
    centred first, so that what all graphs have in common does not cancel there.
    """

    def __init__(self, rows: int, columns: int | None, p: int) -> None:
        self.p = p
        self.square = columns is None
        self.count = rows + (columns or 0)
        self.rows = slice(rows)
        self.columns = self.rows if self.square else slice(rows, None)
        self._total = np.zeros((rows, rows if columns is None else columns))
        self._cancelling = np.zeros(self.count)
        self._partial_tiles: list[tuple[Array, Array]] = []

    def add_tiles(
        self, tile_of: Callable[[T], Tile], parts: Sequence[T], shape: tuple[int, int] | None = None
    ) -> None:
        """Add the tile of each part. It must be a fresh array, for it is overwritten.

        Large tiles are worked on side by side. They are added in order, so that the result does
        not depend on the number of threads. Unless their usual `shape` is known, the first comes
        alone, and shows how much work a tile is.
        """

        def sums_of(part: T) -> _TileSums:
            with np.errstate(all="ignore"):  # what overflows is found at the end
                return self._sums_of(*tile_of(part))

        at_once = int(np.clip(_HELD_SUMS // max(self._total.size, 1), 2, _AT_ONCE))
        work = self._work(*shape) if shape else 0.0
        with one_blas_thread(), progress("Comparing pairs", len(parts)) as advance:
            for batch in _batches(parts, at_once if shape else 1, at_once):
                threaded = work > _WORTH_A_THREAD
                found = in_threads(sums_of, batch) if threaded else map(sums_of, batch)
                work = self._add_batch(list(found))
                advance(len(batch))
            self._add_absent()

    def add_overlaps(self, sizes: Array, overlaps: Array) -> None:
        """Add sizeᵢ + sizeⱼ − 2·overlapᵢⱼ, where a size is a graph's own Σ |x|ᵖ."""
        self._total += sizes[self.rows, None] + sizes[self.columns] - 2 * overlaps
        self._cancelling += sizes

    def distances(self) -> tuple[Array, Array]:
        """The norms, and which of them rounding may have spoilt. This ends the summing."""
        total = self._total
        with np.errstate(all="ignore"):
            floors = _CANCELLED * self._cancelling + _UNDERFLOW
            sound = total > floors[self.rows, None] + floors[self.columns]
            sound &= total < np.inf
            return np.sqrt(total, out=total) if self.p == 2 else total, ~sound

    def _sums_of(self, members: Array, tile: Array) -> _TileSums:
        sizes = None
        if len(members) < self.count:
            sizes = row_dots(tile, tile) if self.p == 2 else np.abs(tile).sum(axis=1)
        first, second = self._sides(members)
        work = self._work(*tile.shape)
        if len(members) < 2 or not len(members[first]) or not len(members[second]):
            return _TileSums(members, sizes, None, 0.0, work)
        if self.p == 1:
            sums = _absolute_sums(tile[first], None if self.square else tile[second])
            return _TileSums(members, sizes, sums, 0.0, work)
        tile -= tile.mean(axis=0)
        sums = tile[first] @ tile[second].T
        centred = sums.diagonal().copy() if self.square else row_dots(tile, tile)
        sums *= -2.0
        sums += centred[first, None]
        sums += centred[second]
        return _TileSums(members, sizes, sums, centred, work)

    def _work(self, members: int, width: int) -> float:
        return members * width * (_GATHERING + members * _TERM[self.p])

    def _sides(self, members: Array) -> tuple[slice, slice]:
        """Which of the members are rows, and which are columns."""
        split = int(members.searchsorted(len(self._total)))
        return slice(split), slice(split) if self.square else slice(split, None)

    def _add_batch(self, batch: list[_TileSums]) -> float:
        """Add these tiles' sums, and return the mean work of one."""
        for members, _, sums, cancelling, _ in batch:
            if sums is None:
                continue
            self._cancelling[members] += cancelling
            if len(members) == self.count:
                self._total += sums
            else:
                first, second = self._sides(members)
                offset = 0 if self.square else len(self._total)
                self._total[members[first, None], members[second] - offset] += sums
        self._partial_tiles += [(t.members, t.sizes) for t in batch if t.sizes is not None]
        if len(self._partial_tiles) >= _BATCH:
            self._add_absent()
        return sum(each.work for each in batch) / len(batch)

    def _add_absent(self) -> None:
        """A graph with no entry in a tile is as far from a member as that member is from zero."""
        if not self._partial_tiles:
            return
        sizes = np.zeros((len(self._partial_tiles), self.count))
        absent = np.ones_like(sizes)
        for k, (members, own_sizes) in enumerate(self._partial_tiles):
            sizes[k, members] = own_sizes
            absent[k, members] = 0.0
        self._partial_tiles.clear()
        both = np.vstack([sizes, absent])
        self._total += both[:, self.rows].T @ np.vstack([absent, sizes])[:, self.columns]


def _batches(parts: Sequence[T], first: int, size: int) -> Iterator[Sequence[T]]:
    if parts:
        yield parts[:first]
    for start in range(first, len(parts), size):
        yield parts[start : start + size]


def _absolute_sums(first: Array, second: Array | None) -> Array:
    """Σ |x − y| between the rows of two tiles, or among those of one."""
    from scipy.spatial.distance import cdist, pdist, squareform  # slow to import

    if second is None:
        return squareform(pdist(first, "cityblock"))
    return cdist(first, second, "cityblock")
