import ctypes

import numpy as np
import pytest
from scipy.linalg import cython_lapack

from rpbench.linalg import lapack

WIDE = b"void (char *, int64_t *, double *, int64_t *, int64_t *)"


@pytest.fixture(autouse=True)
def looked_up_afresh():
    lapack._without_gil.cache_clear()
    yield
    lapack._without_gil.cache_clear()


@pytest.mark.parametrize("exported", ["as it is", "with wide integers", "not at all"])
def test_a_routine_is_called_by_its_address_only_with_the_expected_signature(exported, monkeypatch):
    calls = []
    routine = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5)(lambda *_: calls.append("wrong"))
    if exported == "with wide integers":
        kinds = ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p
        capsule = ctypes.PYFUNCTYPE(*kinds)(("PyCapsule_New", ctypes.pythonapi))(
            routine, WIDE, None
        )
        monkeypatch.setattr(cython_lapack, "__pyx_capi__", {"dpotrf": capsule, "dpotri": capsule})
    elif exported == "not at all":
        monkeypatch.delattr(cython_lapack, "__pyx_capi__")
    matrix = np.eye(50) + 0.1
    inverse = lapack.invert(lapack.cholesky(matrix.copy()))
    assert np.triu(inverse) == pytest.approx(np.triu(np.linalg.inv(matrix)))
    assert calls == []
    assert (lapack._without_gil("dpotrf") is not None) is (exported == "as it is")
