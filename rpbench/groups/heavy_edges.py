"""The strongest effect among the heaviest edges, which are few, and are measured best.

What many edges have in common, such as a scan's overall strength, is taken out first. Neither step
knows the classes, so the test stays exact. But a common factor may hold a true effect, and pass it
on to other edges. So this only tells whether the classes differ, and names no edge.
"""

import numpy as np

from rpbench.foundation.arrays import Array, reciprocal
from rpbench.groups.design import Design, Statistic, orthonormal
from rpbench.groups.edge_table import EdgeTable
from rpbench.groups.effects import effects_of, kernels_of, residuals, tile_width

_HEAVY = 0.05  # of the edges
_UNITS_PER_FACTOR = 4
_LEAST_LEFT = 1e-3  # of an edge; the factors explain one with less


def heavy_edge(table: EdgeTable, design: Design) -> Statistic:
    heavy = table.heaviest(_HEAVY)
    factors = _common_factors(kernels_of(heavy, design).even, design.nuisance.freedom)
    contrasts = orthonormal(design.contrasts - design.contrasts @ factors @ factors.T)
    largest = np.zeros(len(contrasts))
    for _, weights in heavy.tiles(tile_width(design)):
        _, scaled = residuals(weights, design)
        scaled -= factors @ (factors.T @ scaled)
        lengths = np.linalg.norm(scaled, axis=0)
        scaled *= reciprocal(lengths * (lengths > _LEAST_LEFT))
        largest = np.maximum(largest, effects_of(scaled, contrasts)[1].max(axis=0))
    return Statistic(largest, min(float(largest[0]), 1.0))


def _common_factors(even: Array, freedom: int) -> Array:
    """The eigenvectors beyond what independent edges would give (Marchenko & Pastur 1967)."""
    values, vectors = np.linalg.eigh(even)
    by_chance = (1 + np.sqrt(np.trace(even) / freedom)) ** 2
    count = min(int(np.sum(values > by_chance)), freedom // _UNITS_PER_FACTOR)
    return vectors[:, len(values) - count :]
