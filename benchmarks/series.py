"""Many graphs: distance matrices, timelines, regimes and rankings."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import rpbench as rp

from .inputs import Call, numbers, sizes, windows


def _monitored(graphs: list[rp.Graph]) -> list[float]:
    monitor = rp.Monitor()
    return [monitor.update(graph).p_value for graph in graphs]


_CALLS: dict[str, Callable[[list[rp.Graph]], Any]] = {
    "timeline": lambda graphs: rp.timeline(graphs, ["rp2_renormalized", "edit"]),
    "detect": lambda graphs: rp.detect(graphs),
    "regimes": lambda graphs: rp.regimes(graphs),
    "Monitor": _monitored,
    "explain": lambda graphs: rp.explain(graphs[8:12], graphs[12:16]),
    "compare_groups": lambda graphs: rp.compare_groups(graphs, np.arange(len(graphs)) // 12),
    "against": lambda graphs: rp.pairwise(graphs[4:], "green", against=graphs[:4]),
}


class Pairwise(Call):
    param_names = ("metric", "n")
    params = (["rp2_renormalized", "green", "spectral_laplacian", "edit"], sizes(40, 100, 500))

    def setup(self, metric: str, n: int) -> None:
        self.prepare(partial(rp.pairwise, windows(n), metric))


class Changes(Call):
    param_names = ("function", "n")
    params = (list(_CALLS), sizes(40, 100, 500))

    def setup(self, function: str, n: int) -> None:
        if function == "compare_groups" and not hasattr(rp, function):
            raise NotImplementedError  # asv's way to skip, on an older release
        self.prepare(partial(_CALLS[function], windows(n)))


class Ranking:
    """Only its values: its time is that of starting a process, and of `Pairwise`."""

    param_names = ("n",)
    params = (sizes(40, 40, 40),)

    def setup(self, n: int) -> None:
        classes = [i // 12 for i in range(24)]
        self.result = rp.rank_metrics(windows(n), classes, ["edit", "spectral_laplacian"])

    def value_result(self, *_: object) -> list[float]:
        return list(numbers([self.result, np.log(self.result.attrs["p_value"])]))


class PValues:
    """The logarithms of p-values, in which a small one counts as much as a large one."""

    param_names = ("function", "n")
    params = (["detect", "regimes", "Monitor"], sizes(40, 40, 40))

    def setup(self, function: str, n: int) -> None:
        found = _CALLS[function](windows(n))
        self.p_values = found if function == "Monitor" else found["p_value"].dropna()

    def value_result(self, *_: object) -> list[float]:
        return list(numbers(np.log10(np.maximum(np.asarray(self.p_values), 1e-6))))
