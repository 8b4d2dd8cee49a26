"""The model of time. Every prediction counts steps of a few kinds, and prices them here.

Prices are nanoseconds on one core of a recent server. Predictions rest on counts and on no clock,
so they repeat. The experiment `predictions` sets them beside measured times.
"""

from dataclasses import dataclass
from typing import NamedTuple

from rpbench.foundation.resources import threads

#: The Python work around one small computation on arrays.
CALL = 1e5
#: One pass over a vertex, or over an entry of a sparse matrix.
SPARSE_ENTRY = 10.0
#: One pass over an entry of a dense matrix.
DENSE_ENTRY = 4.0
#: An operation within BLAS or LAPACK. Inverting a matrix of n rows takes n³ of them.
DENSE_OPERATION = 0.015
#: An edge or a vertex that a search for shortest paths visits.
SEARCHED_ENTRY = 4.0
#: A step of Floyd and Warshall's method, which takes the place of searches in a filled graph.
RELAXED_ENTRY = 0.5

#: Beyond these threads, memory sets the pace.
_USEFUL_THREADS = 4


def seconds(serial: float = 0.0, shared: float = 0.0) -> float:
    """The time for these nanoseconds: of work on one core, and of work that the cores share."""
    return float(1e-9 * (serial + shared / min(threads(), _USEFUL_THREADS)))


class Size(NamedTuple):
    """The counts of a graph that decide its cost. A block is a component, or a few small ones."""

    vertices: float
    entries: float  # two for each edge
    largest: float  # the vertices of the largest block
    squares: float  # the sum over the blocks of their vertices, squared
    cubes: float

    def as_one_block(self) -> "Size":
        """For a method that takes no heed of components and isolated vertices."""
        n = self.vertices
        return Size(n, self.entries, n, n**2, n**3)


@dataclass(frozen=True)
class Work:
    """How often a computation takes each kind of step, on a graph of any size.

    Attributes
    ----------
    calls
        Small computations, whose time does not depend on the graph.
    sparse_passes
        Passes over the vertices and the edges.
    dense_passes
        Passes over a dense matrix for each block.
    inverses
        Inverses of those matrices, or other work that grows as fast. A spectrum takes five.
    searches
        Searches for the shortest paths from every vertex.
    """

    calls: float = 0.0
    sparse_passes: float = 0.0
    dense_passes: float = 0.0
    inverses: float = 0.0
    searches: float = 0.0

    def seconds(self, size: Size) -> float:
        sparse = size.vertices + size.entries
        paths = min(SEARCHED_ENTRY * size.largest * sparse, RELAXED_ENTRY * size.cubes)
        serial = (
            CALL * self.calls
            + SPARSE_ENTRY * sparse * self.sparse_passes
            + DENSE_ENTRY * size.squares * self.dense_passes
            + paths * self.searches
        )
        return seconds(serial, DENSE_OPERATION * size.cubes * self.inverses)
