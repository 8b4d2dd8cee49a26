"""A process that measures the suite's benchmarks on request, on one copy of rpbench."""

import inspect
import json
import math
import pkgutil
import sys
import time
from collections.abc import Iterator
from importlib import import_module
from itertools import product
from typing import Any

import benchmarks


def cases(size: int) -> Iterator[tuple[str, Any, tuple[Any, ...]]]:
    """Each class of the suite with each set of its parameters, at one size."""
    for module in pkgutil.iter_modules(benchmarks.__path__):
        members = vars(import_module(f"benchmarks.{module.name}")).values()
        for suite in filter(
            lambda each: inspect.isclass(each) and hasattr(each, "params"), members
        ):
            for parameters in product(*suite.params[:-1], [suite.params[-1][size]]):
                yield (
                    f"{module.name}.{suite.__name__}({', '.join(map(str, parameters))})",
                    suite,
                    parameters,
                )


class Probe:
    def __init__(self, size: int) -> None:
        self.cases = {name: rest for name, *rest in cases(size)}

    def describe(self) -> dict[str, Any]:
        return {"cases": list(self.cases), "code": import_module("rpbench").__file__}

    def open(self, case: str) -> dict[str, str]:
        """Set a case up. Returns its benchmarks and their units: none if it is skipped."""
        suite, self.parameters = self.cases[case]
        self.suite = suite()
        try:
            getattr(self.suite, "setup", lambda *_: None)(*self.parameters)
        except NotImplementedError:
            return {}
        units = {"time": "seconds", "peakmem": "resident"}
        return {
            name: units.get(kind) or getattr(suite, name).unit
            for name in vars(suite)
            if (kind := name.partition("_")[0]) in ("time", "peakmem", "track")
        }

    def measure(self, name: str) -> float:
        """A tracked figure; or the least time of as many calls as fill 20 ms."""
        method, least, end = getattr(self.suite, name), math.inf, time.perf_counter() + 0.02
        if name.startswith("track"):
            return float(method(*self.parameters))
        while least == math.inf or time.perf_counter() < end:
            start = time.perf_counter()
            method(*self.parameters)
            least = min(least, time.perf_counter() - start)
        return least


def main() -> None:
    answers, sys.stdout = sys.stdout, sys.stderr
    probe = Probe(int(sys.argv[1]))
    for line in sys.stdin:
        request, *arguments = json.loads(line)
        try:
            answer = {"result": getattr(probe, request)(*arguments)}
        except Exception as error:
            answer = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(answer), file=answers, flush=True)


if __name__ == "__main__":
    main()
