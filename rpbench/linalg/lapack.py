"""Factorization and inversion of a dense matrix, in place."""

import ctypes
import re
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import lapack

from rpbench.foundation.arrays import Array
from rpbench.foundation.costs import DENSE_OPERATION, seconds
from rpbench.foundation.errors import PrecisionError
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import blas_within_quota, one_blas_thread

_TINY = 32  # rows; up to here the call costs more than the work
_SMALL = 500  # up to here a second thread gains nothing, and on a busy machine it stalls the first
_OPTIONS = {"dpotrf": {"overwrite_a": True, "clean": False}, "dpotri": {"overwrite_c": True}}
#: What `_run` passes. SciPy may also be built with integers of 64 bits, which read otherwise.
_SIGNATURE = re.compile(rb"void \(char \*, int \*, (double|\w+_d) \*, int \*, int \*\)")


def cholesky(matrix: Array) -> Array:
    """Factorize a symmetric positive definite matrix in place. The result is upper triangular."""
    factor, info = _run("dpotrf", matrix, "Factorizing", len(matrix) ** 3 / 3)
    if info:
        raise PrecisionError("The weights span more than a dense factorization can resolve.")
    return factor


def invert(factor: Array) -> Array:
    """Turn the result of `cholesky` into the inverse, in place. The upper triangle is valid."""
    return _run("dpotri", factor, "Inverting", 2 * len(factor) ** 3 / 3)[0]


def invert_asymmetric(matrix: Array) -> Array:
    """The inverse, by an LU factorization in place."""
    n = len(matrix)
    blas_threads = one_blas_thread() if n <= _SMALL else blas_within_quota()
    with blas_threads:
        factors, pivots, _ = lapack.dgetrf(matrix.T, overwrite_a=True)
        inverse, info = lapack.dgetri(factors, pivots, lwork=64 * n, overwrite_lu=True)
    if info:
        raise PrecisionError("The weights span more than a dense factorization can resolve.")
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
    if not _SIGNATURE.fullmatch(signature or b""):
        return None
    pointer_of = python_api("PyCapsule_GetPointer", ctypes.c_void_p, ctypes.c_char_p)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5)(pointer_of(capsule, signature))
