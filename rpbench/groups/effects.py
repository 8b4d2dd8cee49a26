"""An edge's *effect*: the correlation of its weight with the classes, less the nuisance.

The edges pass by in tiles, and each tile meets all the permutations in one matrix product.
"""

from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array, reciprocal
from rpbench.groups.design import Design
from rpbench.groups.edge_table import EdgeTable

_TILE_ENTRIES = 500_000  # of a tile of weights or of effects, which then stays near the cache
_NARROWEST = 128  # edges of a tile
_LEAST_CHANGE = 1e-9  # of an edge's weight; an edge that varies less is constant


def tile_width(design: Design) -> int:
    draws, contrasts, units = design.contrasts.shape
    return max(_TILE_ENTRIES // max(draws * contrasts, units), _NARROWEST)


class Kernels(NamedTuple):
    """The units' inner products over all edges: as they stand, and with each edge of one size."""

    raw: Array
    even: Array


def residuals(weights: Array, design: Design) -> tuple[Array, Array]:
    """What the nuisance leaves of a tile; and the same with columns of length 1, or else 0."""
    weights = design.means @ weights
    left = design.nuisance.removed_from(weights)
    scaled = left * reciprocal(weights.max(axis=0))
    lengths = np.linalg.norm(scaled, axis=0)
    scaled *= reciprocal(lengths * (lengths > _LEAST_CHANGE))
    return left, scaled


def kernels_of(table: EdgeTable, design: Design) -> Kernels:
    units = design.contrasts.shape[2]
    raw, even = np.zeros((2, units, units))
    for _, weights in table.tiles(tile_width(design)):
        left, scaled = residuals(weights, design)
        raw += left @ left.T
        even += scaled @ scaled.T
    return Kernels(raw, even)


def effects_of(scaled: Array, contrasts: Array) -> tuple[Array, Array]:
    """By edge, draw and contrast; and the sums of their squares, by edge and draw."""
    effects = (scaled.T @ contrasts.reshape(-1, len(scaled)).T).reshape(-1, *contrasts.shape[:2])
    squares = np.square(effects[:, :, 0])
    for contrast in range(1, contrasts.shape[1]):
        squares += np.square(effects[:, :, contrast])
    return effects, squares
