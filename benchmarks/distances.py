"""Exact distances between two graphs."""

from functools import partial

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import cg

import rpbench as rp
from rpbench.metrics import METRICS

from .inputs import Call, laplacian, pair, sizes, unit


class EveryMetric(Call):
    param_names = ("metric", "n")
    params = (sorted(METRICS), sizes(30, 80, 400))

    def setup(self, metric: str, n: int) -> None:
        # The exact cut distance stops at 22 changed vertices.
        changes = 8 if metric == "cut" and n > 30 else None
        self.prepare(partial(rp.distance, *pair("barabasi_albert", n, changes), metric))


class ManyChanges(Call):
    param_names = ("metric", "model", "n")
    params = (
        ["rp1", "rp2", "rp2_renormalized", "deltacon0", "edit"],
        ["barabasi_albert", "grid"],
        sizes(200, 600, 3000),
    )

    def setup(self, metric: str, model: str, n: int) -> None:
        self.prepare(partial(rp.distance, *pair(model, n), metric))


class FewChanges(Call):
    param_names = ("model", "n")
    params = (["barabasi_albert", "grid"], sizes(3000, 5000, 50_000))

    def setup(self, model: str, n: int) -> None:
        self.prepare(partial(rp.distance, *pair(model, n, 6)))

    @unit("error")
    def track_error(self, model: str, n: int) -> float:
        """Against the low-rank formula on SciPy's own solves."""
        a, b = pair(model, n, 6)
        changed = sp.triu(b.adjacency - a.adjacency).tocoo()
        currents = np.zeros((changed.nnz, n))
        currents[range(changed.nnz), changed.row] = 1
        currents[range(changed.nnz), changed.col] = -1
        x, y = (np.array([cg(laplacian(g), c, rtol=1e-12)[0] for c in currents]) for g in (a, b))
        x *= changed.data[:, None]
        d = (x * y).sum(axis=0)
        exact = np.sqrt(2 * d.sum() ** 2 + 2 * n * d @ d + 4 * np.vdot(x @ x.T, y @ y.T))
        return float(abs(self.result / exact - 1))
