"""Factors, inverses and eigenvalues of dense matrices, in place."""

import ctypes
import re
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import lapack

from rpbench.foundation.arrays import Array
from rpbench.foundation.costs import DENSE_OPERATION, seconds
from rpbench.foundation.errors import ConvergenceError, PrecisionError
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import blas_within_quota, one_blas_thread

_UNRESOLVED = "The weights span more than a dense factorization can resolve."
_TINY = 32  # rows; up to here the call costs more than the work
_SMALL = 500  # up to here a second thread gains nothing, and on a busy machine it stalls the first
_OPTIONS = {"dpotrf": {"overwrite_a": True, "clean": False}, "dpotri": {"overwrite_c": True}}
#: What the pointers point to. SciPy may also be built with integers of 64 bits.
_ARGUMENTS = {
    "dpotrf": "char int double int int",
    "dpotri": "char int double int int",
    "dsyev": "char char int double int double double int int",
}
_WORK_PER_ROW = 66  # for the blocks of dsyev


def cholesky(matrix: Array) -> Array:
    """Factorize a symmetric positive definite matrix in place. The result is upper triangular."""
    factor, info = _run("dpotrf", matrix, "Factorizing", len(matrix) ** 3 / 3)
    if info:
        raise PrecisionError(_UNRESOLVED)
    return factor


def invert(factor: Array) -> Array:
    """Turn the result of `cholesky` into the inverse, in place. The upper triangle is valid."""
    return _run("dpotri", factor, "Inverting", 2 * len(factor) ** 3 / 3)[0]


def invert_each(stack: Array) -> Array:
    """The inverses of positive definite matrices, in place. Their upper triangles are valid."""
    factorize, finish = _without_gil("dpotrf"), _without_gil("dpotri")
    if len(stack) == 1 or factorize is None or finish is None or not stack.flags.c_contiguous:
        for matrix in stack:
            if not np.may_share_memory(matrix, inverse := invert(cholesky(matrix))):
                matrix[:] = inverse
        return stack
    size = ctypes.byref(ctypes.c_int(stack.shape[1]))
    status = ctypes.c_int()
    to_status = ctypes.byref(status)
    for matrix in _addresses(stack):
        factorize(b"L", size, matrix, size, to_status)
        if status.value:
            raise PrecisionError(_UNRESOLVED)
        finish(b"L", size, matrix, size, to_status)
    return stack


def eigenvalues_of_each(stack: Array) -> Array:
    """A row for each symmetric matrix, in increasing order. The stack may be overwritten."""
    count, n = stack.shape[:2]
    solve = _without_gil("dsyev")
    if solve is None or not n:
        return np.linalg.eigvalsh(stack)
    stack = np.require(stack, np.float64, ["C_CONTIGUOUS", "WRITEABLE"])
    values = np.empty((count, n))
    work = np.empty(_WORK_PER_ROW * n)
    size, work_size = ctypes.byref(ctypes.c_int(n)), ctypes.byref(ctypes.c_int(len(work)))
    status = ctypes.c_int()
    others = work.ctypes.data, work_size, ctypes.byref(status)
    for matrix, row in zip(_addresses(stack), _addresses(values), strict=True):
        solve(b"N", b"L", size, matrix, size, row, *others)
        if status.value:
            raise ConvergenceError("The eigenvalues did not converge. Scale the weights to near 1.")
    return values


def _addresses(array: Array) -> range:
    """Of each item along the first axis of a C-ordered array."""
    start = array.ctypes.data
    return range(start, start + array.nbytes, array[0].nbytes)


def invert_asymmetric(matrix: Array) -> Array:
    """The inverse, by an LU factorization in place."""
    n = len(matrix)
    blas_threads = one_blas_thread() if n <= _SMALL else blas_within_quota()
    with blas_threads:
        factors, pivots, _ = lapack.dgetrf(matrix.T, overwrite_a=True)
        inverse, info = lapack.dgetri(factors, pivots, lwork=64 * n, overwrite_lu=True)
    if info:
        raise PrecisionError(_UNRESOLVED)
    return inverse.T


def _run(routine: str, matrix: Array, doing: str, operations: float) -> tuple[Array, int]:
    """Apply a routine to the transpose's lower triangle, for which LAPACK is faster."""
    n = len(matrix)
    if n <= _TINY:
        return _by_wrapper(routine, matrix)
    blas_threads = one_blas_thread() if n <= _SMALL else blas_within_quota()
    expected = seconds(shared=operations * DENSE_OPERATION)
    with blas_threads, progress(f"{doing} a matrix of {n:,} rows", expected=expected):
        function = _without_gil(routine)
        if function is None:
            return _by_wrapper(routine, matrix)
        matrix = np.require(matrix, np.float64, ["C_CONTIGUOUS", "WRITEABLE"])
        size = ctypes.byref(ctypes.c_int(n))
        status = ctypes.c_int()
        function(b"L", size, matrix.ctypes.data, size, ctypes.byref(status))
    return matrix, status.value


def _by_wrapper(routine: str, matrix: Array) -> tuple[Array, int]:
    result, info = getattr(lapack, routine)(matrix.T, lower=True, **_OPTIONS[routine])
    return result.T, info


@cache
def _without_gil(routine: str) -> Callable[..., None] | None:
    """The routine itself; or None unless SciPy exports it with the expected signature.

    SciPy's usual wrappers hold the GIL, which stops other threads and the progress.
    """
    from scipy.linalg import cython_lapack

    capsule = getattr(cython_lapack, "__pyx_capi__", {}).get(routine)
    if capsule is None:
        return None

    def python_api(name: str, result: Any, *arguments: Any) -> Any:
        return ctypes.PYFUNCTYPE(result, ctypes.py_object, *arguments)((name, ctypes.pythonapi))

    signature = python_api("PyCapsule_GetName", ctypes.c_char_p)(capsule)
    arguments = _ARGUMENTS[routine].split()
    expected = f"void ({', '.join(f'{each} *' for each in arguments)})"
    if re.sub(r"\w+_d\b", "double", (signature or b"").decode()) != expected:
        return None
    pointer_of = python_api("PyCapsule_GetPointer", ctypes.c_void_p, ctypes.c_char_p)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * len(arguments))(
        pointer_of(capsule, signature)
    )
