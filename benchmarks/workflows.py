"""Drawing graphs, reading files, and the analyses built on the distances."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import rpbench as rp
from rpbench.errors import quietly

from .inputs import allocated, graph, pair, spec, unit


class Draw:
    param_names = ("model", "n")
    params = (["barabasi_albert", "watts_strogatz", "power_law_path"], [2000, 20_000, 200_000])

    def setup(self, model: str, n: int) -> None:
        self.work = partial(spec(model).with_parameters(n=n).draw, 0)

    def time_draw(self, *_: object) -> None:
        self.work()

    @unit("bytes")
    def track_allocated(self, *_: object) -> int:
        return allocated(self.work)


class Read:
    param_names = ("rows",)
    params = ([20_000, 300_000, 3_000_000],)

    def setup(self, rows: int) -> None:
        self.folder = tempfile.TemporaryDirectory()
        self.path = Path(self.folder.name, "log.csv")
        u, v, time = np.random.default_rng(0).integers(10_000, size=(3, rows))
        log = pd.DataFrame({"source": u, "target": v, "time": 1_600_000_000 + 1000 * time})
        log.to_csv(self.path, index=False)

    def teardown(self, rows: int) -> None:
        self.folder.cleanup()

    def time_read_snapshots(self, rows: int) -> None:
        with quietly():
            list(rp.read_snapshots(self.path))


class Analyses:
    param_names = ("function", "n")
    params = (["best_edges", "explain"], [1200, 4000, 40_000])

    def setup(self, function: str, n: int) -> None:
        arguments: Any = (graph("grid", n), 3) if function == "best_edges" else pair("grid", n, 30)
        self.work = partial(getattr(rp, function), *arguments)
        self.work()

    def time_call(self, *_: object) -> None:
        self.work()

    @unit("bytes")
    def track_allocated(self, *_: object) -> int:
        return allocated(self.work)
