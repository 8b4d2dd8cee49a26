"""Exact distances."""

from functools import partial

import numpy as np
from scipy.sparse.linalg import cg

import rpbench as rp
from rpbench.graph import edges
from rpbench.linalg.laplacian import incidence
from rpbench.metrics.spectral import laplacian_matrix

from .inputs import allocated, pair, unit


class ManyChanges:
    param_names = ("metric", "model", "n")
    params = (
        [
            "rp1",
            "rp2",
            "rp2_renormalized",
            "cad",
            "deltacon0",
            "spectral_laplacian",
            "netsimile",
            "edit",
        ],
        ["barabasi_albert", "grid"],
        [200, 800, 3000],
    )

    def setup(self, metric: str, model: str, n: int) -> None:
        self.work = partial(rp.distance, *pair(model, n), metric)
        self.work()

    def time_distance(self, *_: object) -> None:
        self.work()

    def peakmem_distance(self, *_: object) -> None:
        self.work()

    @unit("bytes")
    def track_allocated(self, *_: object) -> int:
        return allocated(self.work)


class FewChanges:
    param_names = ("model", "n")
    params = (["barabasi_albert", "grid"], [3000, 10_000, 50_000])

    def setup(self, model: str, n: int) -> None:
        self.graphs = pair(model, n, 6)
        self.work = partial(rp.distance, *self.graphs)
        self.value = self.work()

    def time_rp2(self, *_: object) -> None:
        self.work()

    @unit("bytes")
    def track_allocated(self, *_: object) -> int:
        return allocated(self.work)

    @unit("error")
    def track_error(self, model: str, n: int) -> float:
        """Against the low-rank formula on SciPy's own solves."""
        a, b = self.graphs
        u, v, delta = edges(b.adjacency - a.adjacency)
        currents = incidence(n, u, v).toarray().T
        x, y = (
            np.array([cg(laplacian_matrix(g), c, rtol=1e-12)[0] for c in currents]) for g in (a, b)
        )
        x *= delta[:, None]
        d = (x * y).sum(axis=0)
        exact = np.sqrt(2 * d.sum() ** 2 + 2 * n * d @ d + 4 * np.vdot(x @ x.T, y @ y.T))
        return float(abs(self.value / exact - 1))
