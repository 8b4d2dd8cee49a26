"""Dense Cholesky through LAPACK: the fastest solver for small or filled graphs."""

from functools import cached_property

import numpy as np
from scipy.linalg import blas, lapack

from rpbench.foundation.arrays import EPS, Array, column_norms
from rpbench.foundation.resources import require_memory
from rpbench.linalg.base import Solver
from rpbench.linalg.lapack import cholesky, invert
from rpbench.linalg.laplacian import Laplacian


class DenseSolver(Solver):
    """Factorizes L + shift·I + αP on the vertices that have an edge; α is a mean degree."""

    name = "dense"
    factorized = True
    block_width = 64

    def __init__(self, laplacian: Laplacian) -> None:
        super().__init__(laplacian)
        active = laplacian.active
        adjacency = laplacian.adjacency
        require_memory(
            8 * len(active) ** 2,
            f"A dense factorization on {len(active):,} vertices",
            "Use solver='auto', or rp.estimate_rp2.",
        )
        self._all_active = len(active) == laplacian.n
        self._component = laplacian.component[active]
        sizes = laplacian.sizes[self._component]
        alpha = np.bincount(laplacian.component, laplacian.degrees)[self._component] / sizes
        self._offset = 1 / (sizes * (alpha + laplacian.shift))  # the inverse is M plus this
        self._pivots = laplacian.degrees[active] + laplacian.shift + alpha / sizes
        matrix = (adjacency if self._all_active else adjacency[active][:, active]).toarray()
        np.subtract(self._per_component(alpha / sizes), matrix, out=matrix)
        np.fill_diagonal(matrix, self._pivots)
        self._matrix = cholesky(matrix) if len(active) else matrix
        self._inverted = not len(active)

    def _per_component(self, values: Array) -> Array:
        if self.laplacian.connected:
            return values[:1]
        return (self._component[:, None] == self._component) * values

    def solve(self, rhs: Array, tol: float = 1e-8) -> Array:
        active = self.laplacian.active
        x = np.zeros(rhs.shape)
        if len(active) and rhs.size:
            b = self.laplacian.center(rhs)[active]
            if self._inverted:
                x[active] = blas.dsymm(1.0, self._matrix.T, b, lower=True)
            else:
                x[active] = lapack.dpotrs(self._matrix.T, b, lower=True)[0]
        return self.laplacian.center(x)

    def solve_within(self, rhs: Array, accuracy: float) -> tuple[Array, Array]:
        x = self.solve(rhs)
        return x, EPS * self._condition * column_norms(x)

    @cached_property
    def _condition(self) -> float:
        if self._inverted:
            return float(2 * self._pivots.max(initial=0.0) * self.diagonal.sum() + 1)
        return 1 / max(lapack.dpocon(self._matrix.T, 2 * self._pivots.max(), "L")[0], 1e-300)

    @cached_property
    def diagonal(self) -> Array:
        if not self._inverted:
            self._matrix = invert(self._matrix)
            self._inverted = True
            self._matrix -= self._per_component(self._offset)
        diagonal = np.zeros(self.laplacian.n)
        diagonal[self.laplacian.active] = self._matrix.diagonal()
        return diagonal

    @property
    def entry_error(self) -> float:
        # Rounding acts as a leak of EPS · pivot from each vertex to the ground.
        inverse = np.abs(self.diagonal[self.laplacian.active]) + self._offset
        return float(EPS * inverse.max(initial=0.0) * (self._pivots @ inverse))

    def between(self, u: Array, v: Array) -> tuple[Array, Array]:
        diagonal = self.diagonal
        has_edge = diagonal != 0
        place = np.cumsum(has_edge) - 1
        both = has_edge[u] & has_edge[v]
        values = diagonal[u] + diagonal[v]
        values[both] -= 2 * self._matrix[place[u[both]], place[v[both]]]
        return values, np.full(len(u), 4 * self.entry_error)

    def entries(self, rows: Array, columns: Array) -> Array:
        has_edge = self.diagonal != 0  # inverts, the first time
        if self._all_active:
            i, j = _as_slice(rows), _as_slice(columns)
            return self._matrix[i, j] if isinstance(i, slice) else self._matrix[:, j][i]
        place = np.cumsum(has_edge) - 1
        keep_rows, keep_columns = has_edge[rows], has_edge[columns]
        block = np.zeros((len(rows), len(columns)))
        inner = np.ix_(place[rows[keep_rows]], place[columns[keep_columns]])
        block[np.ix_(keep_rows, keep_columns)] = self._matrix[inner]
        return block


def _as_slice(indices: Array) -> Array | slice:
    contiguous = indices[-1] - indices[0] == len(indices) - 1
    return slice(indices[0], indices[-1] + 1) if contiguous else indices
