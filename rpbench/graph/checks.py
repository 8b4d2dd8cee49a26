"""From what a user calls an adjacency matrix to a valid one."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.errors import InputError
from rpbench.graph.labels import Labels, checked_labels, plain_label

NEGATIVE_ADVICE = (
    "Weights are conductances, which have no sign. Read it with negative='drop' to leave such "
    "edges out, or with negative='abs' to use their size (--negative)."
)
#: An entry may differ from its mirror image by this share: single precision, or six digits.
ROUNDING = 1e-5
#: Or by this share of a typical entry, since a small one has the error of those that it came from.
_NOISE = 2e-4


def square_matrix(matrix: Any) -> Sparse:
    """Copy a real square matrix into CSR form."""
    if np.ma.isMaskedArray(matrix):
        raise InputError("The matrix is masked. Pass matrix.filled(0) if that means no edge.")
    try:
        matrix = matrix if sp.issparse(matrix) else np.asarray(matrix)
        if matrix.dtype.kind in "Of":
            matrix = matrix.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise InputError("An adjacency matrix must be a square table of numbers.") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"An adjacency matrix must be square, not of shape {matrix.shape}. Pass an edge list "
            "as a pandas DataFrame, and a two-mode matrix to rp.read_graph with layout='two-mode'."
        )
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"Weights must be real numbers, not {matrix.dtype}.")
    return sp.csr_array(matrix.astype(np.float64, copy=False), copy=True)


def labelled_matrix(frame: Any) -> tuple[Array, Labels]:
    """The cells of a pandas table with its columns in the order of its rows, and their labels."""
    rows = tuple(frame.index.tolist())
    columns = tuple(frame.columns.tolist())
    cells = frame.to_numpy()
    numbered = tuple(range(len(rows)))
    if len(rows) == len(columns):
        checked_labels(columns, len(rows))
        plain_rows = rows if set(rows) == set(columns) else tuple(map(plain_label, rows))
        plain_columns = columns if plain_rows is rows else tuple(map(plain_label, columns))
        if set(plain_rows) == set(plain_columns):
            position = {label: i for i, label in enumerate(plain_columns)}
            return cells[:, [position[label] for label in plain_rows]], rows
        if numbered in (rows, columns):  # only one side is labelled
            return cells, columns if rows == numbered else rows
    raise InputError(
        "The table is no square matrix with the same labels on its rows and its columns. "
        "rp.read_graph(table) reads edge lists, cross tables and two-mode matrices."
    )


def checked_weights(matrix: Sparse, labels: Labels) -> Sparse:
    """Drop loops, refuse bad weights, then drop zeros and sort. Works in place."""
    data = matrix.data
    data[matrix.indices == entry_rows(matrix)] = 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        total = data.sum()
    smallest = data.min(initial=1.0)
    if not (smallest >= 0 and total < np.inf):
        raise _bad_weight(matrix, labels)
    if smallest == 0:
        matrix.eliminate_zeros()
    matrix.sum_duplicates()
    if matrix.nnz < 2**31:
        matrix.indices = matrix.indices.astype(np.int32, copy=False)
        matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    return matrix


def _bad_weight(matrix: Sparse, labels: Labels) -> InputError:
    bad = np.flatnonzero(~((matrix.data >= 0) & (matrix.data < np.inf)))
    if not len(bad):
        return InputError("The weights add up to more than a float holds. Scale them down.")
    value = matrix.data[bad[0]]
    pair = f"{labels[entry_rows(matrix)[bad[0]]]!r} and {labels[matrix.indices[bad[0]]]!r}"
    if -np.inf < value < 0:
        return InputError(
            f"The weight between {pair} is negative ({value:g}). {NEGATIVE_ADVICE} "
            "rp.read_graph takes graphs and matrices as well as files."
        )
    advice = ' To leave it out, read the graph with rp.read_graph(..., missing="drop").'
    return InputError(
        f"The weight between {pair} is {'NaN' if np.isnan(value) else 'infinite'}. "
        "Weights are conductances: finite and not negative, with 0 for no edge."
        f"{advice if np.isnan(value) else ''}"
    )


def first_asymmetry(matrix: Sparse) -> tuple[int, int] | None:
    """An entry that differs from its mirror image by more than rounding, if there is one."""
    differences = sp.coo_array(abs(matrix - matrix.T))
    if not differences.nnz:
        return None
    rows, columns = differences.row, differences.col
    larger = matrix.maximum(matrix.T)[rows, columns]
    typical = np.median(matrix.data)
    beyond = differences.data > np.maximum(ROUNDING * larger, _NOISE * typical)
    # Where few pairs have an edge, a light one may be a bridge, and zeros are exact.
    if matrix.nnz < matrix.shape[0] ** 2 / 2:
        beyond |= differences.data > larger / 2
    first = beyond.argmax()
    return (int(rows[first]), int(columns[first])) if beyond.any() else None


def symmetric(matrix: Sparse, labels: Labels) -> Sparse:
    """The matrix with its rounding evened out. A directed one is refused."""
    if not (matrix != matrix.T).nnz:
        return matrix
    if entry := first_asymmetry(matrix):
        i, j = entry
        raise InputError(
            f"The matrix is asymmetric: {labels[i]!r} to {labels[j]!r} weighs {matrix[i, j]:.17g}, "
            f"the reverse {matrix[j, i]:.17g}. If the two are meant to be equal, pass "
            "(A + A.T) / 2, or rp.read_graph(A, symmetrize='max'). If they are flows in each "
            "direction, symmetrize='sum' adds them up, and directed=True keeps them apart."
        )
    return matrix.maximum(matrix.T)


def entry_rows(matrix: Sparse) -> Array:
    """The row of each stored entry of a CSR matrix."""
    starts = matrix.indptr
    return np.arange(matrix.shape[0], dtype=np.int32).repeat(starts[1:] - starts[:-1])
