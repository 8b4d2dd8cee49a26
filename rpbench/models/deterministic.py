"""Graphs with no randomness."""

import numpy as np

from rpbench.foundation.errors import check_count
from rpbench.graph import Graph, from_edges


def complete(n: int) -> Graph:
    """Every pair is joined."""
    return from_edges(check_count("n", n), *np.triu_indices(n, 1))


def star(n: int) -> Graph:
    """Vertex 0 is joined to the n − 1 others."""
    return from_edges(check_count("n", n), np.zeros(n - 1), np.arange(1, n))


def path(n: int) -> Graph:
    """Vertex i is joined to i + 1."""
    return from_edges(check_count("n", n), np.arange(n - 1), np.arange(1, n))


def cycle(n: int) -> Graph:
    """A path whose ends are joined."""
    return from_edges(check_count("n", n, 3), np.arange(n), (np.arange(n) + 1) % n)


def grid(n: int, width: int | None = None) -> Graph:
    """A lattice of n vertices, filled row by row; square unless `width` is given."""
    width = round(check_count("n", n) ** 0.5) if width is None else check_count("width", width)
    across = np.flatnonzero(np.arange(1, n) % width)
    down = np.arange(max(n - width, 0))
    return from_edges(n, np.append(across, down), np.append(across + 1, down + width))
