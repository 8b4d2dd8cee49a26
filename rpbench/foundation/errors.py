"""What rpbench raises, warns and says, and the checks on plain arguments."""

import difflib
import logging
import math
import numbers
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

_log = logging.getLogger("rpbench")


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the way out.

    It is a `ValueError`.

    Examples
    --------
    >>> import rpbench as rp
    >>> try:
    ...     rp.Graph([[0, 1], [1, 0]], labels=["ann"])
    ... except rp.InputError as error:
    ...     print(error)
    There are 1 labels for 2 vertices.
    """


class MissingFileError(InputError, FileNotFoundError):
    """There is no such file."""


class NotApplicableError(InputError):
    """The input is sound, but this computation does not apply to it. Sweeps record a skip."""


class DisconnectedError(NotApplicableError):
    """A resistance is infinite."""


class TooLargeError(NotApplicableError):
    """The job exceeds the memory or a stated limit."""


class UnavailableError(NotApplicableError):
    """A data set or an optional package is not at hand."""


class PrecisionError(InputError):
    """Floating point cannot resolve the answer."""


class ConvergenceError(PrecisionError):
    """An iterative solver stopped short of its tolerance."""


class RPBenchWarning(UserWarning):
    """The result stands, but may not be what was meant.

    Examples
    --------
    In a script that nobody watches, make each such warning an error:

    >>> import warnings, rpbench as rp
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", rp.RPBenchWarning)
    ...     rp.distance([[0, 1], [1, 0]], [[0, 2], [2, 0]], "edit")
    2.0
    """


def warn(message: str) -> None:
    """Issue an `RPBenchWarning`, attributed to the first caller outside the package."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(message, RPBenchWarning, stacklevel=level)


def notice(message: str) -> None:
    """Tell the user what was understood: on standard error, unless they configure logging."""
    _log.warning(message)


@contextmanager
def quietly() -> Iterator[None]:
    """Hold back notices, for files that the user did not choose."""
    before = _log.disabled
    _log.disabled = True
    try:
        yield
    finally:
        _log.disabled = before


def is_quiet() -> bool:
    """Whether notices are being held back."""
    return _log.disabled


def check_choice(kind: str, name: object, known: Iterable[str]) -> None:
    """Refuse a name that is not known, and suggest the nearest one."""
    names = sorted(known)
    if isinstance(name, str) and name in names:
        return
    near = difflib.get_close_matches(str(name), names, n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    choices = f"Choose from: {', '.join(names)}." if names else "There are none."
    raise InputError(f"Unknown {kind} {name!r}.{hint} {choices}")


def check_number(
    name: str, value: Any, low: float = 0, high: float = sys.float_info.max, *, strict: bool = False
) -> float:
    """Return `value` if it lies between `low` and `high`; `strict` excludes both ends."""
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if real and (low < value < high if strict else low <= value <= high):
        return float(value)
    if high in (sys.float_info.max, math.inf):
        kind = "number" if high == math.inf else "finite number"
        relation = "above" if strict else "of at least"
        wanted = f"a {kind} {relation} {low:g}"
    else:
        relation = "strictly between" if strict else "between"
        wanted = f"a number {relation} {low:g} and {high:g}"
    raise InputError(f"{name} must be {wanted}, not {value!r}.")


def check_count(name: str, value: Any, low: int = 1) -> int:
    """Return `value` if it is a whole number of at least `low`."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool) and int(value) >= low:
        return int(value)
    raise InputError(f"{name} must be a whole number of at least {low}, not {value!r}.")
