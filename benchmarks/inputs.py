"""What the benchmarks share.

The gate runs this suite on older releases too, so it keeps to what those have: the public names,
`rpbench.models` and `rpbench.linalg`.
"""

import dataclasses
import logging
import os
import runpy
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse as sp

import rpbench as rp
from rpbench import models

logging.getLogger("rpbench").setLevel(logging.ERROR)  # notices of what a reader understood

# asv forks a process for each benchmark, and what is imported here is not imported in each.
for _name in rp.__all__:
    getattr(rp, _name)
import_module("rpbench.linalg.cg")

# By its path, because the rpbench that is being measured may not have it.
_figures = runpy.run_path(str(Path(__file__).parents[1] / "rpbench" / "gate" / "figures.py"))
unit = _figures["unit"]
allocated = _figures["allocated"]

_PARAMETERS: dict[str, dict[str, Any]] = {
    "barabasi_albert": {"m": 5},
    "watts_strogatz": {"degree": 10, "beta": 0.1},
    "grid": {},
    "power_law_path": {"constant": 3},
}


def sizes(smallest: int, middle: int, largest: int) -> list[int]:
    """asv takes the largest. The gate asks for all: its smoke test takes the smallest."""
    return [smallest, middle, largest] if os.environ.get("RPBENCH_ALL_SIZES") else [largest]


def drawn(model: str, n: int, seed: Any = 0) -> rp.Graph:
    return models.draw(model, seed, n=n, **_PARAMETERS[model])


@lru_cache(8)
def graph(model: str, n: int) -> rp.Graph:
    return models.until_connected(lambda rng: drawn(model, n, rng), 0)[0]


@lru_cache(8)
def pair(model: str, n: int, changes: int | None = None) -> tuple[rp.Graph, rp.Graph]:
    """A graph and a copy with mixed changes: by default, to a tenth of its edges."""
    first = graph(model, n)
    return first, models.PERTURBATIONS["mixed"](first, changes or first.adjacency.nnz // 20, seed=1)


@lru_cache(2)
def windows(n: int, count: int = 24) -> list[rp.Graph]:
    """Sparse, disconnected graphs of two blocks, which mix more from the middle on."""
    return [
        models.draw("block_model", i, n=n, p_in=6 / n, p_out=(0.2 if 2 * i < count else 3) / n)
        for i in range(count)
    ]


def laplacian(each: rp.Graph) -> Any:
    return sp.csr_array(sp.diags_array(each.adjacency.sum(axis=1)) - each.adjacency)


class Call(ABC):
    """A base for benchmarks of one call: its values, its time and its memory."""

    @abstractmethod  # which also keeps asv from taking this class for a benchmark
    def setup(self, *parameters: Any, **named: Any) -> None:
        """Make the input, and hand the call to `prepare`."""

    def prepare(self, work: Callable[[], Any]) -> None:
        self.work = work
        self.result = work()  # imports and compilation happen here

    def value_result(self, *_: object) -> list[float]:
        return list(numbers(self.result))

    def time_call(self, *_: object) -> None:
        self.work()

    def peakmem_call(self, *_: object) -> None:
        self.work()

    @unit("bytes")
    def track_allocated(self, *_: object) -> int:
        return allocated(self.work)


def numbers(result: Any) -> Iterator[float]:
    """Any result as numbers. Text becomes its checksum, and times are left out."""
    if isinstance(result, rp.Graph):
        entries = result.adjacency.tocoo()
        yield from numbers([str(result.labels), entries.row, entries.col, entries.data])
    elif isinstance(result, pd.DataFrame):
        table = result.drop(columns=["seconds", "counterexample"], errors="ignore").reset_index()
        yield from numbers([table[column].to_numpy() for column in table])
    elif isinstance(result, np.ndarray) and result.dtype.kind in "biuf":
        yield from result.astype(float).ravel().tolist()
    elif isinstance(result, list | tuple | np.ndarray):
        for part in result:
            yield from numbers(part)
    elif dataclasses.is_dataclass(result):
        yield from numbers(list(vars(result).values()))
    elif isinstance(result, int | float):
        yield float(result)
    else:
        yield zlib.crc32(str(result).encode()) / 2**32
