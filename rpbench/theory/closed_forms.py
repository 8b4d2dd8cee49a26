"""What changing one edge by `delta` does to the simple graphs. Vertices count from 0."""

import numpy as np

from rpbench.foundation.arrays import Array

#: The Kirchhoff index of each simple graph on n vertices, over ordered pairs.
KIRCHHOFF = {
    "complete": lambda n: 2.0 * (n - 1),
    "star": lambda n: 2.0 * (n - 1) ** 2,
    "path": lambda n: (n - 1) * n * (n + 1) / 3,
    "cycle": lambda n: (n - 1) * n * (n + 1) / 6,
}


def rp1_complete(n: int, delta: float) -> float:
    """Any edge of the complete graph."""
    return 4 * abs(delta) / (n + 2 * delta)


def rp1_star_hub(n: int, delta: float) -> float:
    """An edge between the hub and a leaf."""
    return 2 * (n - 1) * abs(delta) / (1 + delta)


def rp1_star_leaves(n: int, delta: float) -> float:
    """A new edge between two leaves."""
    return 4 * n * delta / (1 + 2 * delta)


def rp1_path(n: int, delta: float, u: int, v: int) -> float:
    """An edge between u < v."""
    i, j = u + 1, v + 1  # the paper counts from 1
    d = v - u
    spread = 2 * n * (1 + d * (2 * j + 4 * i - 3)) - 3 * d * (i + j - 1) ** 2
    return abs(delta) * d * spread / (6 * (delta * d + 1))


def rp1_cycle(n: int, delta: float, d: int) -> float:
    """A chord across d edges. This is n times the printed value.

    >>> round(rp1_cycle(20, 0.7, 5), 3)
    185.862
    """
    spread = d**3 - 2 * n * (d**2 - 1) + d * (n**2 - 2)
    return abs(delta) * d * n * spread / (6 * (n + delta * d * (n - d)))


def rp1_single_edge(n: int, delta: float, resistance: Array, spread: Array) -> Array:
    """The single-edge theorem, from bᵀL⁺b and ‖L⁺b‖² for the edge's incidence vector b.

    All resistances move one way, so this is also the change in the Kirchhoff index.
    """
    return 2 * n * abs(delta) * spread / (1 + delta * resistance)


def deltacon_complete(n: int, delta: float) -> float:
    """The leading order of DeltaCon₀, for delta > 0 and ε chosen per graph."""
    return float(abs(0.5**0.5 - (2 + delta) ** -0.5) * n)


def deltacon_star_leaves(n: int, delta: float) -> float:
    """The two leading orders of DeltaCon₀, for a new edge between leaves."""
    return float(np.sqrt(2 * delta / n) - np.sqrt(2) / n)
