"""Features that are sparse vectors, such as edges or counts of patterns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from rpbench.batch.norms.sums import TILE_ENTRIES, PowerSums
from rpbench.foundation.arrays import Array, Sparse, norm
from rpbench.foundation.resources import fits
from rpbench.graph import Graph, links

#: A key that more than this share of the graphs hold is cheaper in a dense tile; by p.
_COMMON = {1: 0.2, 2: 0.1}
#: From this share of entries on, all keys are.
_FILLED = 0.1


class Keyed(NamedTuple):
    """The values, none negative, at distinct integer keys in any order. All others are zero."""

    keys: Array
    values: Array

    @classmethod
    def of_edges(cls, graph: Graph) -> "Keyed":
        """The weight of each edge or arc. Graphs on the same labels give an edge the same key."""
        u, v, weights = links(graph)
        return cls(u.astype(np.int64) * len(graph) + v, weights)


class KeyTable:
    """Many graphs' features: dense tiles for the keys that are common, and `rare` for the rest."""

    def __init__(self, features: Sequence[Keyed], p: int) -> None:
        self._width = max(256, TILE_ENTRIES // len(features))
        self._dense = _as_dense(features)
        if self._dense is None:
            table = by_key(features)
            is_common = np.diff(table.indptr) > max(_COMMON[p] * len(features), 1)
            self._common = table[is_common]
            self.rare: Sparse = table[~is_common]
            self.tile_starts = range(0, self._common.shape[0], self._width)
        else:
            self.rare = sp.csr_array((0, len(features)))
            self.tile_starts = range(0, self._dense.shape[1], self._width)

    def common_tile(self, start: int) -> Array:
        """A fresh array with a row for each graph."""
        keys = slice(start, start + self._width)
        if self._dense is None:
            return self._common[keys].T.toarray(order="C")
        tile = self._dense[:, keys]
        return tile.compress(tile.any(axis=0), axis=1)


def _as_dense(features: Sequence[Keyed]) -> Array | None:
    """A row for each graph and a column for every key from 0, if that is well filled."""
    count = max(int(each.keys.max(initial=0)) for each in features) + 1
    entries = sum(len(each.keys) for each in features)
    if entries < _FILLED * count * len(features) or not fits(8.0 * count * len(features)):
        return None
    if any(each.keys.min(initial=0) < 0 for each in features):
        return None
    table = np.zeros((len(features), count))
    for row, (keys, values) in zip(table, features, strict=True):
        row[keys] = values
    return table


def distance(a: Keyed, b: Keyed, p: int) -> float:
    places, count = numbered(_all_keys([a, b]))
    difference = np.zeros(count)
    difference[places[: len(a.keys)]] = a.values
    difference[places[len(a.keys) :]] -= b.values
    return norm(difference, p)


def add_all(sums: PowerSums, features: Sequence[Keyed]) -> None:
    table = KeyTable(features, sums.p)
    everyone = np.arange(len(features))
    sums.add_tiles(lambda start: (everyone, table.common_tile(start)), table.tile_starts)
    rare = table.rare
    if not rare.nnz:
        return
    sizes = np.bincount(rare.indices, rare.data**sums.p, len(features))
    if sums.p == 2:
        overlaps = (rare[:, sums.rows].T @ rare[:, sums.columns]).toarray()
    else:
        overlaps = _sums_of_minima(rare, sums.rows, sums.columns)
    sums.add_overlaps(sizes, overlaps)


def inner_products(features: Sequence[Keyed], rows: int, columns: int) -> Array:
    """⟨x, y⟩ from each of the first `rows` features to each of the last `columns`."""
    table = KeyTable(features, 2)
    first = slice(rows)
    second = slice(len(features) - columns, None)
    products = (table.rare[:, first].T @ table.rare[:, second]).toarray()
    for tile in map(table.common_tile, table.tile_starts):
        products += tile[first] @ tile[second].T
    return products


def by_key(features: Sequence[Keyed]) -> Sparse:
    """The values as a table with a row for each key that occurs, and a column for each graph."""
    places, count = numbered(_all_keys(features))
    values = np.concatenate([each.values for each in features], dtype=np.float64)
    starts = np.cumsum([0, *(len(each.keys) for each in features)])
    return sp.csc_array((values, places, starts), shape=(count, len(features))).tocsr()


def numbered(keys: Array) -> tuple[Array, int]:
    """Number the distinct keys from 0 in their order. Return each key's number, and their count."""
    if not len(keys) or keys.min() < 0 or keys.max() > 16 * len(keys):
        distinct, places = np.unique(keys, return_inverse=True)
        return places, len(distinct)
    occurs = np.zeros(keys.max() + 1, dtype=bool)
    occurs[keys] = True
    numbers = np.cumsum(occurs) - 1
    return numbers[keys], int(numbers[-1]) + 1


def _all_keys(features: Sequence[Keyed]) -> Array:
    return np.concatenate([each.keys for each in features], dtype=np.int64, casting="unsafe")


def _sums_of_minima(table: Sparse, rows: slice, columns: slice) -> Array:
    """Σ min(x, y) between the table's columns, as one product.

    Sorted, a key's values rise in steps. Each step is a layer that all larger values cover, and
    min(x, y) is the thickness of the layers that both cover.
    """
    graphs = range(table.shape[1])
    overlaps = np.zeros((len(graphs[rows]), len(graphs[columns])))
    holders = np.diff(table.indptr)
    shared = np.flatnonzero(holders > 1)
    batches = np.cumsum(holders[shared].astype(np.int64) ** 2) // (32 * TILE_ENTRIES)
    for keys in np.split(shared, np.flatnonzero(np.diff(batches)) + 1):
        covers, thickness = _layers(table[keys])
        weighted = sp.diags_array(thickness) @ covers[:, columns]
        overlaps += (covers[:, rows].T @ weighted).toarray()
    return overlaps


def _layers(table: Sparse) -> tuple[Sparse, Array]:
    """For each layer, the graphs that cover it, and its thickness."""
    keys = np.repeat(np.arange(table.shape[0]), np.diff(table.indptr))
    order = np.lexsort((table.data, keys))
    values = table.data[order]
    steps = np.diff(values, prepend=0.0)
    steps[table.indptr[:-1]] = values[table.indptr[:-1]]
    firsts = np.flatnonzero(steps)
    counts = table.indptr[keys[firsts] + 1] - firsts
    starts = np.append(0, np.cumsum(counts))
    entries = np.arange(starts[-1]) + np.repeat(firsts - starts[:-1], counts)
    parts = (np.ones(len(entries)), table.indices[order][entries], starts)
    return sp.csr_array(parts, shape=(len(firsts), table.shape[1])), steps[firsts]
