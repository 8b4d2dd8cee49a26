"""Matrices that were flattened into vectors, as connectivity is for machine learning.

nilearn's ``sym_matrix_to_vec`` takes the lower triangle row by row, with the diagonal unless
``discard_diagonal`` is set. SciPy's ``squareform`` and NumPy's ``triu_indices`` take the upper one.
"""

import math
from typing import Any

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs, from_matrix
from rpbench.io.options import VECTOR_LAYOUTS

_WIDEST_LIST = 4  # columns: two ends, a weight and a time
_WRITERS = {
    "lower-triangle": "nilearn with discard_diagonal=True",
    "lower-with-diagonal": "nilearn by default",
    "upper-triangle": "SciPy's squareform, np.triu_indices(n, 1), MATLAB's A(tril(true(n), -1))",
    "upper-with-diagonal": "np.triu_indices(n)",
    "flattened": "ravel() of the whole matrix",
}


def vertex_count(length: int, layout: str) -> int | None:
    """That of the matrix whose vector has this length. None if there is none of 3 or more.

    >>> vertex_count(15, "lower-triangle"), vertex_count(15, "lower-with-diagonal")
    (6, 5)
    """
    if layout == "flattened":
        n = math.isqrt(length)
        return n if n > 2 and n * n == length else None
    side = (math.isqrt(8 * length + 1) - 1) // 2  # length = side (side + 1) / 2
    n = side + layout.endswith("triangle")
    return n if n > 2 and side * (side + 1) == 2 * length else None


def rows_of(array: Any, layout: str) -> list[Array]:
    """The vectors of an array: itself, its rows, or else its columns. Empty if none fits."""
    if not isinstance(array, np.ndarray) or array.ndim not in (1, 2):
        return []
    if array.dtype.kind not in "biuf":
        return []
    table = np.atleast_2d(array)
    return next((list(x) for x in (table, table.T) if vertex_count(x.shape[1], layout)), [])


def vector_arcs(name: str, vector: Any, layout: str) -> Arcs:
    """The entries of one vector."""
    vector = np.asarray(vector)
    if vector.ndim != 1 or not rows_of(vector, layout):
        raise misfit(name, vector.shape, layout)
    n = vertex_count(len(vector), layout) or 0
    if layout == "flattened":
        return from_matrix(name, vector.reshape(n, n))
    off = int(layout.endswith("triangle"))
    u, v = np.tril_indices(n, -off) if layout.startswith("lower") else np.triu_indices(n, off)
    kept = (u != v) & (vector != 0)
    weights = vector[kept].astype(np.float64)
    return Arcs(name, tuple(range(n)), u[kept], v[kept], weights, two_way=True)


def misfit(name: str, shape: tuple[int, ...], layout: str) -> InputError:
    return InputError(
        f"{name}: numbers of shape {shape} make no matrices by layout={layout!r}.{advice(shape)}"
    )


def advice(shape: tuple[int, ...], of_columns: bool = True) -> str:
    """Lines that offer each layout that fits the rows, or else the columns. Empty if none does."""
    if len(shape) == 1 and (offers := _offers(shape[0])):
        return f"\nIf it is a vectorised matrix, say in which order:{offers}"
    if len(shape) != 2 or shape[1] <= _WIDEST_LIST or shape[0] == shape[1]:
        return ""
    lengths = {"row": shape[1], "column": shape[0]} if of_columns else {"row": shape[1]}
    for axis, length in lengths.items():
        if offers := _offers(length):
            return (
                f"\nIf each {axis} is a vectorised matrix, such as its triangle, read them with "
                f"rp.read_graphs, and say in which order:{offers}"
            )
    return ""


def _offers(length: int) -> str:
    return "".join(
        f"\n  {n:,} vertices, as from {_WRITERS[layout]}:"
        f'\n      layout="{layout}"  (--layout {layout})'
        for layout in VECTOR_LAYOUTS
        if (n := vertex_count(length, layout))
    )
