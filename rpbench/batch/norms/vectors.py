"""Features that are plain vectors. A shorter one is continued with zeros."""

from collections.abc import Sequence

import numpy as np

from rpbench.batch.norms.sums import TILE_ENTRIES, PowerSums, Tile
from rpbench.foundation.arrays import Array, norm


def distance(a: Array, b: Array, p: int) -> float:
    if len(a) < len(b):
        a, b = b, a
    difference = np.array(a[:], dtype=np.float64)
    difference[: len(b)] -= b[:]
    return norm(difference, p)


def add_all(sums: PowerSums, vectors: Sequence[Array]) -> None:
    lengths = np.array([len(vector) for vector in vectors])
    width = max(256, TILE_ENTRIES // len(vectors))

    def tile_from(start: int) -> Tile:
        members = np.flatnonzero(lengths > start)
        tile = np.zeros((len(members), min(width, lengths.max() - start)))
        for row, member in zip(tile, members.tolist(), strict=True):
            part = vectors[member][start : start + width]
            row[: len(part)] = part
        return members, tile

    sums.add_tiles(tile_from, range(0, lengths.max(), width))
