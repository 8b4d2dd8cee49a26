"""The decorators that compile a kernel, and keep its machine code on disk.

Numba drops a cached function only when the function's own file changes, although the machine code
also holds every kernel that it calls. So each kernel is cached under a name that ends in a digest
of all the sources that can be part of it. An edit or an upgrade changes the name.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from numba import njit
from numba.extending import is_jitted

F = TypeVar("F", bound=Callable[..., Any])

_MARK = "_sources_"


def kernel(function: F) -> F:
    """Compile a function on first use, without the GIL, and cache it if there is a place to.

    The cache is keyed on every file of this folder, on the function's own file, and on the kernels
    and numbers that this file has imported by name.
    """
    return _compiled(function)


def step(function: F) -> F:
    """A part of other kernels, which allocates no array and is never called from Python.

    It compiles faster than a kernel, and is spared the counting of references to its arrays.
    """
    return _compiled(function, **_if_known(_nrt=False, no_cpython_wrapper=True))


def summing_kernel(function: F) -> F:
    """A kernel whose sums may be taken in any order, which lets them use SIMD."""
    return _compiled(function, fastmath={"reassoc"})


def _if_known(**options: Any) -> dict[str, Any]:
    """Those of these undocumented options that numba has. They only save time."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _compiled(function: F, **options: Any) -> F:
    options |= {"nogil": True, "error_model": "numpy"} | _if_known(no_cfunc_wrapper=True)
    try:
        function.__qualname__ += _MARK + _digest(function)
        compiled = njit(function, cache=True, **options)
    except (OSError, RuntimeError):  # there is no source to read, or no folder to write to
        return njit(function, **options)
    with suppress(AttributeError):  # `stats` is undocumented, and NUMBA_DISABLE_JIT gives none
        _remove_outdated(Path(compiled.stats.cache_path), function)
    return compiled


def _digest(function: Callable[..., Any]) -> str:
    digest = hashlib.sha256(_folder_digest())
    digest.update(Path(function.__code__.co_filename).read_bytes())
    for name, value in function.__globals__.items():
        if isinstance(value, int | float):
            digest.update(f"{name}={value!r}".encode())
        elif is_jitted(value):  # a kernel, whose name holds its own digest
            digest.update(value.py_func.__qualname__.encode())
    return digest.hexdigest()[:12]


@cache
def _folder_digest() -> bytes:
    files = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).digest()


def _remove_outdated(folder: Path, function: Callable[..., Any]) -> None:
    """Delete what was compiled from other sources, so that the cache does not grow."""
    module = Path(function.__code__.co_filename).stem
    name = function.__qualname__.rpartition(_MARK)[0]
    for file in folder.glob(f"{module}.{name}{_MARK}*.nb[ic]"):
        if function.__qualname__ not in file.name:
            with suppress(OSError):
                file.unlink()
