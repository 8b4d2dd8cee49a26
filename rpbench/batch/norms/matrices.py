"""Features that are symmetric matrices on the vertices, and zero between groups of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.linalg import lapack

from rpbench.batch.norms import vectors
from rpbench.batch.norms.keyed import numbered
from rpbench.batch.norms.sums import TILE_ENTRIES, PowerSums, Tile
from rpbench.foundation.arrays import Array, norm

_WORTH_A_MASK = 4000  # entries
#: Matrices become vectors if that takes at most so many times their entries, and so many in all.
_MOST_PADDING = 2
_MOST_RELAID = 3e7


@dataclass(frozen=True)
class VertexMatrix:
    """A block-diagonal matrix, of which each row is kept from its diagonal to its block's end.

    Attributes
    ----------
    vertices
        Each row's vertex. They increase within a block.
    lengths
        The entries kept of each row. Those of row r lie in the columns `vertices[r : r + length]`.
    values
        All those entries, row after row. Anything that can be sliced like an array will do.
    error
        The estimated largest error in an entry, or 0 if none is known.
    """

    vertices: Array
    lengths: Array
    values: Any
    error: float = 0.0

    @classmethod
    def of(cls, blocks: Iterable[tuple[Array, Array]], error: float = 0.0) -> "VertexMatrix":
        """Join blocks, each being its vertices and a square array with a valid upper triangle."""
        vertices = [np.empty(0, np.int64)]
        lengths = [np.empty(0, np.int64)]
        values = []
        for positions, block in blocks:
            if len(positions):
                vertices.append(positions)
                lengths.append(np.arange(len(positions), 0, -1))
                values.append(lapack.dtrttp(block.T, uplo="L")[0])
        joined = values[0] if len(values) == 1 else np.concatenate([np.empty(0), *values])
        return cls(np.concatenate(vertices), np.concatenate(lengths), joined, error)

    @classmethod
    def of_stack(cls, stack: Array, errors: Array | None = None) -> list["VertexMatrix"]:
        """One for each square array, as a single block."""
        vertices, lengths, places = _whole_layout(stack.shape[1])
        rows = stack.reshape(len(stack), -1).take(places, axis=1)
        known = [0.0] * len(stack) if errors is None else errors.tolist()
        return [cls(vertices, lengths, row, error) for row, error in zip(rows, known, strict=True)]

    @classmethod
    def of_asymmetric(cls, blocks: Iterable[tuple[Array, Array]], n: int) -> "VertexMatrix":
        """Features whose 2-norms and distances are those of asymmetric blocks on n vertices.

        A block's lower triangle, read backwards, is the upper one of a block on other vertices.
        """
        vertices = [np.empty(0, np.int64)]
        lengths = [np.empty(0, np.int64)]
        values = [np.empty(0)]
        for positions, block in blocks:
            vertices += [positions, 2 * n - 1 - positions[::-1]]
            lengths += [np.arange(len(positions), 0, -1)] * 2
            values += [lapack.dtrttp(block.T, uplo="L")[0], lapack.dtrttp(block.T)[0][::-1]]
        joined = np.concatenate(values)
        joined *= 0.5**0.5
        return cls(np.concatenate(vertices), np.concatenate(lengths), joined)

    @property
    def starts(self) -> Array:
        """Where each row begins in `values`, with its diagonal entry."""
        return np.cumsum(self.lengths) - self.lengths

    def error_in_norm(self, p: float) -> float:
        """The estimated largest error that this matrix brings into a distance."""
        return self.error * (2 * len(self.values)) ** (1 / p)

    def laid_out_like(self, other: "VertexMatrix") -> bool:
        if self.vertices is other.vertices and self.lengths is other.lengths:
            return True
        return len(self.vertices) == len(other.vertices) and self.ends_like(other)

    def ends_like(self, other: "VertexMatrix") -> bool:
        """Whether its last rows are laid out as all of the other's."""
        last = slice(len(self.vertices) - len(other.vertices), None)
        same_vertices = np.array_equal(self.vertices[last], other.vertices)
        return same_vertices and np.array_equal(self.lengths[last], other.lengths)

    def toarray(self, n: int) -> Array:
        """The whole matrix, on n vertices."""
        rows = np.repeat(np.arange(len(self.vertices)), self.lengths)
        columns = rows + np.arange(len(rows)) - self.starts[rows]
        matrix = np.zeros((n, n))
        matrix[self.vertices[rows], self.vertices[columns]] = self.values[:]
        return matrix + np.triu(matrix, 1).T


@lru_cache(16)
def _whole_layout(n: int) -> tuple[Array, Array, Array]:
    """Of a single block: its vertices and lengths, and its entries' places in the square."""
    rows, columns = np.triu_indices(n)
    return np.arange(n), np.arange(n, 0, -1), rows * n + columns


def _for_both_triangles(values: Array, diagonal: Array, p: int) -> Array:
    """Scale rows of values in place, so that their norms are those of the whole matrices."""
    own = values[..., diagonal]
    values *= 2 ** (1 / p)
    values[..., diagonal] = own
    return values


def distance(a: VertexMatrix, b: VertexMatrix, p: int) -> float:
    if len(a.vertices) < len(b.vertices):
        a, b = b, a
    difference = _for_both_triangles(np.array(a.values[:]), a.starts, p)
    only_in_b = _for_both_triangles(np.array(b.values[:]), b.starts, p)
    if a.ends_like(b):
        difference[len(difference) - len(only_in_b) :] -= only_in_b
        return norm(difference, p)
    for in_a, in_b in _shared_entries(a, b):
        difference[in_a] -= only_in_b[in_b]
        only_in_b[in_b] = 0.0
    return norm(np.array([norm(difference, p), norm(only_in_b, p)]), p)


def _shared_entries(
    a: VertexMatrix, b: VertexMatrix
) -> Iterator[tuple[Array | slice, Array | slice]]:
    """The places in the `values` of each of the entries that both keep, a batch at a time."""
    _, rows_a, rows_b = np.intersect1d(a.vertices, b.vertices, True, return_indices=True)
    # Two shared vertices have a shared entry if they are in one block of a and in one of b.
    groups = (rows_a + a.lengths[rows_a]) * (len(b.vertices) + 1) + rows_b + b.lengths[rows_b]
    order = np.argsort(groups, kind="stable")
    groups, rows_a, rows_b = (each[order] for each in (groups, rows_a, rows_b))
    shared = np.arange(len(groups))
    counts = groups.searchsorted(groups, "right") - shared
    if len(groups) and counts.max() ** 2 > max(len(a.values), len(b.values), _WORTH_A_MASK):
        is_main = groups == groups[counts.argmax()]
        yield _among(a, rows_a[is_main]), _among(b, rows_b[is_main])
        shared = shared[~is_main]
    origins_a = a.starts[rows_a] - rows_a
    origins_b = b.starts[rows_b] - rows_b
    batches = np.cumsum(counts) // (TILE_ENTRIES // 2)
    for batch in np.split(shared, np.flatnonzero(np.diff(batches)) + 1):
        count = counts[batch]
        partners = np.arange(count.sum()) + np.repeat(batch + count - np.cumsum(count), count)
        yield (
            np.repeat(origins_a[batch], count) + rows_a[partners],
            np.repeat(origins_b[batch], count) + rows_b[partners],
        )


def _among(matrix: VertexMatrix, rows: Array) -> Array | slice:
    """Picks the values among these rows of one block. On most of a matrix, that beats a list."""
    size = matrix.lengths[rows[0]]
    start = matrix.starts[rows[0]]
    stop = start + size * (size + 1) // 2
    if len(rows) == size:
        return slice(start, stop)
    is_member = np.zeros(size, dtype=bool)
    is_member[rows - rows[0]] = True
    picked = np.zeros(len(matrix.values), dtype=bool)
    picked[start:stop] = (is_member[:, None] & is_member)[_upper_triangle(size)]
    return picked


@lru_cache(2)
def _upper_triangle(size: int) -> Array:
    return ~np.tri(size, k=-1, dtype=bool)


def add_all(sums: PowerSums, matrices: Sequence[VertexMatrix]) -> None:
    if all(matrix.laid_out_like(matrices[0]) for matrix in matrices):
        _add_as_vectors(sums, [matrix.values for matrix in matrices], matrices[0].starts)
        return
    # Vertices may be int32, in which the sum of squares would overflow.
    sizes = np.array([matrix.vertices.max(initial=-1) + 1 for matrix in matrices], np.int64)
    entries = sum(len(matrix.values) for matrix in matrices)
    if sizes @ sizes / 2 > min(_MOST_PADDING * entries, _MOST_RELAID):
        _add_vertex_by_vertex(sums, matrices)
        return
    by_columns = [np.empty(0)] * len(matrices)
    for k in np.argsort(sizes).tolist():  # so that each size's order is worked out once
        by_columns[k] = _by_columns(matrices[k], int(sizes[k]))
    _add_as_vectors(sums, by_columns, np.cumsum(np.arange(1, sizes.max() + 1)) - 1)


def _by_columns(matrix: VertexMatrix, n: int) -> Array:
    """The upper triangle, column by column. A smaller graph's then lines up with a larger one's."""
    if len(matrix.values) == n * (n + 1) // 2:
        return matrix.values[:].take(_column_order(n))
    return matrix.toarray(n)[np.tri(n, dtype=bool)]


@lru_cache(1)
def _column_order(n: int) -> Array:
    columns, rows = np.tril_indices(n)
    return rows * (2 * n - rows - 1) // 2 + columns


def _add_as_vectors(sums: PowerSums, values: Sequence[Array], diagonal: Array) -> None:
    """`diagonal` has the places of the entries that have no mirror image."""

    def scale(tile: Array, start: int) -> None:
        low, high = diagonal.searchsorted((start, start + tile.shape[1]))
        _for_both_triangles(tile, diagonal[low:high] - start, sums.p)

    vectors.add_all(sums, values, scale)


def _add_vertex_by_vertex(sums: PowerSums, matrices: Sequence[VertexMatrix]) -> None:
    """A tile holds one vertex's row, from just those graphs in which the vertex has one."""
    counts = [len(matrix.vertices) for matrix in matrices]
    # Vertices that have a row in no graph take up no column.
    columns, used = numbered(np.concatenate([matrix.vertices for matrix in matrices]))
    rows = np.column_stack([
        np.repeat(np.arange(len(matrices)), counts),
        np.arange(len(columns)),
        np.concatenate([matrix.starts for matrix in matrices]),
        np.concatenate([matrix.lengths for matrix in matrices]),
    ])[np.argsort(columns, kind="stable")]  # fmt: skip
    bounds = np.append(0, np.cumsum(np.bincount(columns)))
    values = [matrix.values for matrix in matrices]
    scale = 2 ** (1 / sums.p)

    def tile_of(vertex: int) -> Tile:
        own = rows[bounds[vertex] : bounds[vertex + 1]]
        listed = own.tolist()
        places = np.concatenate([columns[row : row + length] for _, row, _, length in listed])
        entries = np.concatenate([values[g][at : at + length] for g, _, at, length in listed])
        places, width = numbered(places - vertex)
        tile = np.zeros((len(own), width))
        places += np.repeat(np.arange(0, tile.size, width), own[:, 3])
        tile.ravel()[places] = entries * scale
        tile[:, 0] /= scale  # the diagonal has no mirror image
        return own[:, 0], tile

    sums.add_tiles(tile_of, range(used))
