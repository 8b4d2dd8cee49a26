"""A few products with L⁺, which tell its trace and roughly where it is large."""

from collections.abc import Callable

import numpy as np

from rpbench.foundation.arrays import Array

_PROBES = 32  # for what the dominant subspace leaves
_ROWS_AT_ONCE = 2048
_INDEPENDENT = 1e-4  # the least over the largest eigenvalue of a Gram matrix that keeps 12 digits


class Sketch:
    """`image` is L⁺ times a `basis` of its dominant subspace, and `probes` L⁺ times `signs`."""

    def __init__(
        self, apply: Callable[[Array], Array], signs: Callable[[int], Array], rank: int
    ) -> None:
        self._apply = apply
        self.signs = signs(_PROBES)
        self.probes = apply(self.signs)
        self.image = apply(signs(rank))
        self.follow()

    def follow(self) -> None:
        """Take one step of subspace iteration."""
        self.basis = _orthonormal(self.image)
        del self.image  # before the solve needs its room
        self.image = self._apply(self.basis)

    def rest(self) -> Array:
        """The probes, less what the dominant subspace adds to them."""
        rest = self.image @ -(self.basis.T @ self.signs)
        rest += self.probes
        return rest

    def trace(self) -> float:
        """Hutch++: exact on the dominant subspace, sampled on the rest."""
        rest = self.rest()
        within = np.vdot(self.basis.T @ self.signs, self.basis.T @ rest)
        sampled = (np.vdot(self.signs, rest) - within) / _PROBES
        return float(np.vdot(self.basis, self.image) + sampled)

    def correct(self, correction: Array) -> None:
        """L⁺ fell by c cᵀ."""
        subtract_outer(self.image, correction, correction @ self.basis)
        subtract_outer(self.probes, correction, correction @ self.signs)


def subtract_outer(matrix: Array, x: Array, y: Array) -> None:
    """In place, and with no large array in between."""
    for start in range(0, len(matrix), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        matrix[rows] -= np.outer(x[rows], y)


def _orthonormal(columns: Array) -> Array:
    """From the Gram matrix if the columns are far from dependent, which is ten times quicker."""
    squares, axes = np.linalg.eigh(columns.T @ columns)
    if squares[0] > _INDEPENDENT * squares[-1]:
        return columns @ (axes / np.sqrt(squares))
    return np.linalg.qr(columns)[0]
