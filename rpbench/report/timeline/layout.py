"""Where to draw the vertices of a network."""

import numpy as np
from scipy.spatial import KDTree

from rpbench.foundation.arrays import Array, Sparse


def spring_layout(adjacency: Sparse) -> Array:
    """Positions in the unit square. A hidden hub keeps loose parts from drifting off."""
    import networkx as nx

    n = adjacency.shape[0]
    if n == 0:
        return np.zeros((0, 2))
    springs = adjacency.toarray() ** 0.75
    strengths = np.maximum(springs.sum(axis=1), np.finfo(float).tiny) ** 0.5
    springs = np.pad(4 * springs / strengths / strengths[:, None], (0, 1))
    springs[n, :n] = springs[:n, n] = 0.06
    found = nx.spring_layout(nx.from_numpy_array(springs), iterations=60, seed=0)
    points = np.array([found[i] for i in range(n)])
    points = _spread(points - np.median(points, axis=0))
    return _in_unit_square(_kept_apart(_in_unit_square(points)))


def _in_unit_square(points: Array) -> Array:
    return (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)


def _kept_apart(points: Array) -> Array:
    """Loosen tight knots, in which a marked edge would be too short to see."""
    room = min(0.55 / len(points) ** 0.5, 0.1)
    for _ in range(25):
        i, j = KDTree(points).query_pairs(room, output_type="ndarray").T
        offsets = points[i] - points[j]
        lengths = np.maximum(np.hypot(*offsets.T), 1e-9)[:, None]
        pushes = 0.3 * (room - lengths) * offsets / lengths
        np.add.at(points, i, pushes)
        np.subtract.at(points, j, pushes)
    return points


def _spread(points: Array) -> Array:
    """Move each point along its ray from the origin, towards an even filling of the disc."""
    radii = np.maximum(np.hypot(*points.T), 1e-9)
    even = np.sqrt((radii.argsort().argsort() + 0.5) / len(radii))
    wanted = 0.7 * even + 0.3 * radii / radii.max()
    return points * (wanted / radii)[:, None]
