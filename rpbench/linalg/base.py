"""The contract of a solver."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import in_threads
from rpbench.linalg.kernels import WIDTH
from rpbench.linalg.laplacian import Laplacian, incidence

#: The relative error asked of solves that feed an exact distance.
FULL_ACCURACY = 1e-9


def batches(n: int, count: int) -> list[slice]:
    """Split `count` right-hand sides of length n into batches that are held at one time."""
    size = 4 * WIDTH if n < 500_000 else 2 * WIDTH
    return [slice(start, start + size) for start in range(0, count, size)]


class Solver(ABC):
    """Applies M, the inverse of a `Laplacian` away from its components' constant vectors.

    Right-hand sides are the columns of an n × k array. They need not be centred; solutions are.
    """

    name: str
    factorized = False  # whether `diagonal` and `entry_error` cost far less than n solves
    iterations = 0  # the most that one block of right-hand sides has taken
    block_width = WIDTH

    def __init__(self, laplacian: Laplacian) -> None:
        self.laplacian = laplacian

    @abstractmethod
    def solve(self, rhs: Array, tol: float = 1e-8) -> Array:
        """Return x with ‖b − Lx‖ ≤ tol · ‖b‖ in each column. A factorization ignores `tol`."""

    @abstractmethod
    def solve_within(self, rhs: Array, accuracy: float) -> tuple[Array, Array]:
        """Aim at ‖x − Mb‖ ≤ accuracy · ‖x‖. Return x, and each column's estimated ‖x − Mb‖."""

    def calibrate(self) -> None:  # noqa: B027
        """Do now what the first `solve_within` would, so that two solvers can do it at once."""

    @property
    @abstractmethod
    def entry_error(self) -> float:
        """The estimated largest error in an entry of `diagonal` or `entries`."""

    def entries(self, rows: Array, columns: Array) -> Array:
        """A block of M, for increasing indices. Only entries with row ≤ column need be valid."""
        units = np.zeros((self.laplacian.n, len(columns)))
        units[columns, np.arange(len(columns))] = 1.0
        return self.solve_within(units, FULL_ACCURACY)[0][rows]

    @cached_property
    def diagonal(self) -> Array:
        """The diagonal of M."""
        n = self.laplacian.n
        with progress("Solving for each vertex", n) as advance:

            def part(vertices: Array) -> Array:
                diagonal = self.entries(vertices, vertices).diagonal()
                advance(len(vertices))
                return diagonal

            return np.concatenate(in_threads(part, np.split(np.arange(n), range(WIDTH, n, WIDTH))))

    def between(self, u: Array, v: Array) -> tuple[Array, Array]:
        """M[u, u] + M[v, v] − 2 M[u, v] for each pair u < v, and its estimated error."""
        n = self.laplacian.n
        values = np.empty(len(u))
        errors = np.empty(len(u))
        with progress("Solving for each pair", len(u)) as advance:
            for at in batches(n, len(u)):
                currents = incidence(n, u[at], v[at]).toarray(order="C")
                x, errors[at] = self.solve_within(currents, FULL_ACCURACY)
                values[at] = np.einsum("ij,ij->j", x, currents)
                advance(x.shape[1])
        return values, errors

    def resistances(self, rows: Array, columns: Array) -> Array:
        """M[i, i] + M[j, j] − 2 M[i, j], on the same terms as `entries`."""
        diagonal = self.diagonal
        block = self.entries(rows, columns) * -2.0
        block += diagonal[rows, None]
        block += diagonal[columns]
        return block
