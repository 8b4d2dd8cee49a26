"""Features that are plain vectors. A shorter one is continued with zeros."""

from collections.abc import Callable, Sequence
from math import ceil

import numpy as np

from rpbench.batch.norms.sums import TILE_ENTRIES, PowerSums, Tile
from rpbench.foundation.arrays import Array, norm


def distance(a: Array, b: Array, p: int) -> float:
    if len(a) < len(b):
        a, b = b, a
    difference = np.array(a[:], dtype=np.float64)
    difference[: len(b)] -= b[:]
    return norm(difference, p)


def add_all(
    sums: PowerSums, vectors: Sequence[Array], adjust: Callable[[Array, int], None] | None = None
) -> None:
    """`adjust` may change each tile in place. It is told where the tile starts."""
    lengths = np.array([len(vector) for vector in vectors])
    longest = max(int(lengths.max()), 1)
    tiles = ceil(longest / max(256, TILE_ENTRIES // len(vectors)))
    width = ceil(longest / tiles)

    def tile_from(start: int) -> Tile:
        members = np.flatnonzero(lengths > start)
        tile = np.zeros((len(members), min(width, longest - start)))
        for row, member in zip(tile, members.tolist(), strict=True):
            part = vectors[member][start : start + width]
            row[: len(part)] = part
        if adjust:
            adjust(tile, start)
        return members, tile

    sums.add_tiles(tile_from, range(0, lengths.max(), width), (len(vectors), width))
