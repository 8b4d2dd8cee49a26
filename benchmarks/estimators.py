"""Estimates: cost, error and scaling."""

import timeit
from functools import partial
from typing import Any

import numpy as np

import rpbench as rp

from .inputs import Call, graph, pair, sizes, unit

_MODELS = ["barabasi_albert", "watts_strogatz", "grid"]
_OPTIONS: dict[str, Any] = {"rp2_randomized": {}, "rp2_sketch": {"projections": 32}}


class Cost(Call):
    param_names = ("metric", "model", "n")
    params = (list(_OPTIONS), _MODELS, sizes(1500, 3000, 50_000))

    def setup(self, metric: str, model: str, n: int) -> None:
        self.prepare(partial(rp.distance, *pair(model, n), metric, **_OPTIONS[metric]))


class AnyMetric(Call):
    param_names = ("metric", "n")
    params = (["rp2_renormalized", "rp1", "green"], sizes(3000, 3000, 50_000))

    def setup(self, metric: str, n: int) -> None:
        self.prepare(partial(rp.estimate, *pair("barabasi_albert", n), metric, 0.05))

    @unit("solves")
    def track_solves(self, *_: object) -> int:
        return self.result.solves


class OneGraph(Call):
    param_names = ("function", "n")
    params = (["kirchhoff_index", "resistance"], sizes(3000, 3000, 50_000))

    def setup(self, function: str, n: int) -> None:
        self.prepare(partial(getattr(rp, function), graph("barabasi_albert", n), rtol=0.3))


class Accuracy:
    param_names = ("model", "n")
    params = (_MODELS, sizes(1200, 1200, 4000))

    def setup(self, model: str, n: int) -> None:
        self.exact = rp.distance(*pair(model, n))
        self.results = [rp.estimate_rp2(*pair(model, n), seed=seed) for seed in range(8)]

    @unit("error")
    def track_error(self, *_: object) -> float:
        errors = np.array([each.value / self.exact - 1 for each in self.results])
        return float(np.sqrt(np.mean(errors**2)))

    @unit("solves")
    def track_solves(self, *_: object) -> float:
        return float(np.mean([each.solves for each in self.results]))


class Scaling:
    """The exponent of time in the edges, over sizes from n to 8n."""

    param_names = ("metric", "model", "n")
    params = (list(_OPTIONS), ["barabasi_albert", "power_law_path"], sizes(600, 1200, 5000))

    @unit("exponent")
    def track_exponent(self, metric: str, model: str, n: int) -> float:
        pairs = [pair(model, factor * n) for factor in (1, 3, 8)]
        calls = [partial(rp.distance, *each, metric, **_OPTIONS[metric]) for each in pairs]
        seconds = [min(timeit.repeat(call, number=1, repeat=2)) for call in calls]
        edges = [a.adjacency.nnz for a, _ in pairs]
        return float(np.polyfit(np.log(edges), np.log(seconds), 1)[0])
