"""Measures a suite's benchmarks on request, within a child process.

Its code is sent to the child. It imports nothing of rpbench, since it also measures older releases.

A suite is a module or a package of classes in asv's style. Beside asv's ``time_``, ``peakmem_`` and
``track_`` methods, a class may have ``value_`` methods, which return a list of numbers.
"""

import inspect
import math
import pkgutil
import time
from collections.abc import Iterator
from importlib import import_module
from itertools import product
from typing import Any

_UNITS = {"time": "seconds", "peakmem": "resident", "value": "value", "track": None}
_SAMPLE_SECONDS = 0.02  # for which a quick call is repeated


def cases(suite: str, size: int) -> Iterator[tuple[str, tuple[Any, tuple[Any, ...]]]]:
    """By name, each class with each set of its parameters. The last parameter is the size."""
    modules = [import_module(suite)]
    for inner in pkgutil.iter_modules(getattr(modules[0], "__path__", [])):
        modules.append(import_module(f"{suite}.{inner.name}"))
    for module in modules:
        prefix = module.__name__.rpartition(".")[2]
        for name, benchmarks in inspect.getmembers(module, inspect.isclass):
            if hasattr(benchmarks, "params"):
                *others, sizes = benchmarks.params
                for parameters in product(*others, [sizes[size]]):
                    listed = ", ".join(filter(None, map(str, parameters)))
                    yield f"{prefix}.{name}({listed})", (benchmarks, parameters)


class Probe:
    def __init__(self, suite: str, size: int) -> None:
        self._suite = suite
        self._size = size
        self._cases: dict[str, Any] = {}
        self._open: Any = None
        self._parameters: tuple[Any, ...] = ()

    def __call__(self, request: str, *arguments: str) -> tuple[Any, str | None]:
        """The result of the method of that name, or its error as text."""
        try:
            return getattr(self, request)(*arguments), None
        except Exception as error:
            return None, f"{type(error).__name__}: {error}"

    def describe(self, module: str) -> dict[str, Any]:
        """The cases, and the file from which the measured module comes."""
        self._cases = dict(cases(self._suite, self._size))
        return {"cases": list(self._cases), "code": import_module(module).__file__}

    def open(self, case: str) -> dict[str, str]:
        """Set a case up. Returns its benchmarks and their units: none if it is skipped."""
        self.close()
        benchmarks, self._parameters = self._cases[case]
        instance = benchmarks()
        try:
            getattr(instance, "setup", _nothing)(*self._parameters)
        except NotImplementedError:
            return {}
        self._open = instance
        return {
            name: _UNITS[kind] or getattr(benchmarks, name).unit
            for name in dir(benchmarks)
            if (kind := name.partition("_")[0]) in _UNITS
        }

    def close(self) -> None:
        getattr(self._open, "teardown", _nothing)(*self._parameters)
        self._open = None

    def measure(self, name: str) -> float | list[float]:
        """Values, a tracked figure, or the least time of as many calls as fill a sample."""
        method = getattr(self._open, name)
        if name.startswith("value"):
            return [float(number) for number in method(*self._parameters)]
        if name.startswith("track"):
            return float(method(*self._parameters))
        least = math.inf
        end = time.perf_counter() + _SAMPLE_SECONDS
        while least == math.inf or time.perf_counter() < end:
            start = time.perf_counter()
            method(*self._parameters)
            least = min(least, time.perf_counter() - start)
        return least


def _nothing(*_: Any) -> None:
    pass
