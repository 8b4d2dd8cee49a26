"""Reading files."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io

import rpbench as rp

from .inputs import Call, graph, sizes, windows


def _write_edges(each: rp.Graph, path: Path) -> None:
    nx.to_pandas_edgelist(each.to_networkx()).to_csv(path, index=False)


_WRITERS: dict[str, Callable[[rp.Graph, Path], Any]] = {
    "csv": _write_edges,
    "mtx": lambda each, path: scipy.io.mmwrite(path, each.adjacency),
    "graphml": lambda each, path: nx.write_graphml(each.to_networkx(), path),
    "gexf": lambda each, path: nx.write_gexf(each.to_networkx(), path),
    "gml": lambda each, path: nx.write_gml(each.to_networkx(), path),
    "net": lambda each, path: nx.write_pajek(each.to_networkx(), path),
}


class _InFolder(Call):
    def scratch(self) -> Path:
        self._folder = tempfile.TemporaryDirectory()
        return Path(self._folder.name)

    def teardown(self, *_: object) -> None:
        self._folder.cleanup()


class OneGraph(_InFolder):
    param_names = ("format", "n")
    params = (list(_WRITERS), sizes(200, 500, 10_000))

    def setup(self, suffix: str, n: int) -> None:
        path = self.scratch() / f"graph.{suffix}"
        _WRITERS[suffix](graph("barabasi_albert", n), path)
        self.prepare(lambda: rp.read_graph(path))


class Log(_InFolder):
    param_names = ("rows",)
    params = (sizes(20_000, 100_000, 3_000_000),)

    def setup(self, rows: int) -> None:
        path = self.scratch() / "log.csv"
        u, v, time = np.random.default_rng(0).integers(10_000, size=(3, rows))
        log = pd.DataFrame({"source": u, "target": v, "time": 1_600_000_000 + 1000 * time})
        log.to_csv(path, index=False)
        self.prepare(lambda: [each.adjacency.sum() for each in rp.read_snapshots(path)])


class Collection(_InFolder):
    param_names = ("n",)
    params = (sizes(40, 100, 10_000),)

    def setup(self, n: int) -> None:
        folder = self.scratch()
        for i, each in enumerate(windows(n)[:8]):
            _write_edges(each, folder / f"{i}.csv")
        self.prepare(lambda: list(rp.read_graphs(folder)))
