"""The weights of many aligned graphs, by graph and edge."""

from collections.abc import Iterator
from copy import copy

import numpy as np

from rpbench.batch.norms import Keyed
from rpbench.foundation.arrays import Array
from rpbench.graph import Alignment
from rpbench.graph.sequence import GraphSequence

_DENSE_ENTRIES = 8_000_000  # that are laid out at a time
_JOINED = 32  # graphs whose edges are joined at a time


class EdgeTable:
    """The weight in each graph of each edge that two or more of them have."""

    def __init__(self, graphs: GraphSequence) -> None:
        union = Alignment([graph.labels for graph in graphs])
        self.labels = union.labels
        self._graphs: list[Keyed] = []
        for graph in graphs:
            keys, weights = Keyed.of_edges(union.place(graph))
            keys = keys.astype(np.min_scalar_type(-(len(self.labels) ** 2)))
            if self._graphs and np.array_equal(keys, self._graphs[-1].keys):
                keys = self._graphs[-1].keys
            self._graphs.append(Keyed(keys, weights))
        self._keys = self._recurring_keys()
        self._unit = max(each.values.max(initial=0) for each in self._graphs) or 1.0

    def __len__(self) -> int:
        return len(self._keys)

    def ends(self, edges: slice = slice(None)) -> Array:
        """A row of sources, and a row of targets."""
        return np.array(np.divmod(self._keys[edges].astype(int), len(self.labels)))

    @property
    def is_weighted(self) -> bool:
        return any((each.values != self._unit).any() for each in self._graphs)

    def heaviest(self, share: float) -> "EdgeTable":
        """That share of the edges, and one at least."""
        totals = np.concatenate([weights.sum(axis=0) for _, weights in self.tiles(1024)])
        part = copy(self)
        part._keys = self._keys[totals >= np.quantile(totals, 1 - share) * (1 - 1e-9)]
        return part

    def tiles(self, width: int) -> Iterator[tuple[slice, Array]]:
        """Runs of edges, each with its weights by graph and edge. The largest weight is 1."""
        at_once = max(width, _DENSE_ENTRIES // len(self._graphs) // width * width)
        for start in range(0, len(self), at_once):
            weights = self._weights(self._keys[start : start + at_once])
            for first in range(0, weights.shape[1], width):
                tile = weights[:, first : first + width]
                yield slice(start + first, start + first + tile.shape[1]), tile

    def _weights(self, wanted: Array) -> Array:
        table = np.zeros((len(self._graphs), len(wanted)))
        for row, (keys, values) in zip(table, self._graphs, strict=True):
            part = slice(keys.searchsorted(wanted[0]), keys.searchsorted(wanted[-1], "right"))
            if np.array_equal(keys[part], wanted):
                row[:] = values[part]
                continue
            places = wanted.searchsorted(keys[part])
            is_wanted = wanted[places] == keys[part]
            row[places[is_wanted]] = values[part][is_wanted]
        table /= self._unit
        return table

    def _recurring_keys(self) -> Array:
        seen = recurring = self._graphs[0].keys[:0]
        for start in range(0, len(self._graphs), _JOINED):
            further = [each.keys for each in self._graphs[start : start + _JOINED]]
            seen, counts = np.unique(
                np.concatenate([seen, recurring, *further]), return_counts=True
            )
            recurring = seen[counts > 1]
        return recurring
