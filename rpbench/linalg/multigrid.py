"""Conjugate gradients preconditioned by pyamg's smoothed aggregation."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse, reciprocal
from rpbench.foundation.errors import UnavailableError
from rpbench.linalg.cg import JacobiCG
from rpbench.linalg.kernels.lanes import unsigned
from rpbench.linalg.laplacian import Laplacian


def import_pyamg() -> Any:
    """pyamg has no wheel on some platforms, such as Linux on ARM, so it may be missing."""
    try:
        import pyamg
    except ImportError as error:
        raise UnavailableError(
            f"The solver cg_amg needs pyamg, which cannot be imported ({error}). Install it with "
            "`pip install pyamg`, which may need a C++ compiler, or use solver='auto'."
        ) from None
    return pyamg


class MultigridCG(JacobiCG):
    """pyamg builds the hierarchy; the block kernel runs its V-cycle."""

    name = "cg_amg"
    allows_float32 = False
    allows_narrow_blocks = False
    bytes_per_entry = 100

    def __init__(self, laplacian: Laplacian, max_iterations: int | None = None) -> None:
        pyamg = import_pyamg()
        super().__init__(laplacian, max_iterations or 2000)
        matrix = laplacian.matrix()[self._order][:, self._order] / self._unit
        matrix.indices = matrix.indices.astype(np.int32)
        matrix.indptr = matrix.indptr.astype(np.int32)
        # The default weighting estimates a spectral radius from NumPy's global generator.
        # Local weighting draws nothing, so the set-up repeats and leaves that generator alone.
        levels = pyamg.smoothed_aggregation_solver(
            matrix, smooth=("jacobi", {"weighting": "local"}), improve_candidates=None
        ).levels
        matrices = [sp.csr_array(level.A) for level in levels]
        prolongations = [sp.csr_array(level.P) for level in levels[:-1]]
        bounds = np.cumsum([0] + [level.shape[0] for level in matrices])
        scales = [matrix.diagonal()]
        for prolongation in prolongations:
            scales.append(prolongation.power(2).T @ scales[-1])
        # All levels stand in one matrix, and all prolongations in another.
        stacked = sp.block_diag(matrices, format="csr")
        finest = sp.csr_array((0, bounds[1]))
        coarsest = sp.csr_array((bounds[-1] - bounds[-2], 0))
        transfer = sp.block_diag([finest, *prolongations, coarsest], format="csr")
        # An aggregate that is a whole component has rounding noise for a diagonal.
        pivots = stacked.diagonal()
        pivots[pivots < 1e-12 * np.concatenate(scales)] = 0.0
        self._levels = (bounds, _parts(stacked), _parts(transfer), reciprocal(pivots))

    def _preconditioner(self, dtype: type) -> tuple[Any, Any]:
        return None, self._levels


def _parts(matrix: Sparse) -> tuple[Array, Array, Array]:
    return unsigned(matrix.indptr), unsigned(matrix.indices), matrix.data
