"""Drawing graphs, and the analyses of one graph or one pair."""

from collections.abc import Callable
from functools import partial
from typing import Any

import rpbench as rp

from .inputs import Call, drawn, graph, numbers, pair, sizes

_CALLS: dict[str, Callable[[int], Any]] = {
    "best_edges": lambda n: rp.best_edges(graph("power_law_path", n), 3),
    "critical_edges": lambda n: rp.critical_edges(graph("power_law_path", n), 10),
    "explain": lambda n: rp.explain(*pair("power_law_path", n, 30)),
    "kirchhoff_index": lambda n: rp.kirchhoff_index(graph("grid", n)),
    "resistance": lambda n: rp.resistance(graph("grid", n), [(0, 1), (2, n - 1)]),
    "resistance_matrix": lambda n: rp.resistance_matrix(graph("grid", min(n, 400)))[::20],
}


class Draw(Call):
    param_names = ("model", "n")
    params = (["barabasi_albert", "watts_strogatz", "power_law_path"], sizes(2000, 5000, 100_000))

    def setup(self, model: str, n: int) -> None:
        self.prepare(partial(drawn, model, n))


class Analyses(Call):
    param_names = ("function", "n")
    params = (list(_CALLS), sizes(400, 900, 20_000))

    def setup(self, function: str, n: int) -> None:
        self.prepare(partial(_CALLS[function], n))


class Principles:
    param_names = ("draws",)
    params = (sizes(1, 1, 1),)

    def value_result(self, draws: int) -> list[float]:
        return list(numbers(rp.check_metric("edit", draws=draws)))
