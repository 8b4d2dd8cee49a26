"""The suite that `rpbench gate` runs on a user's metric: its value, its time and its memory."""

import json
import os
from functools import partial
from typing import Any

from rpbench import models
from rpbench.api.distances import distance
from rpbench.foundation.errors import quietly
from rpbench.gate.figures import allocated, unit
from rpbench.graph import Graph, edge_count
from rpbench.io.arguments import as_graphs

#: The environment variable that holds the metrics, their options, and any pairs of files, as JSON.
REQUEST = "RPBENCH_GATE"

_REQUEST = json.loads(os.environ.get(REQUEST, '{"metrics": [], "options": {}, "pairs": []}'))
_FILES = {" against ".join(pair): pair for pair in _REQUEST["pairs"]}
_MODELS: dict[str, dict[str, Any]] = {
    "barabasi_albert": {"n": 300, "m": 3},
    "watts_strogatz": {"n": 300, "degree": 8, "beta": 0.1},
    "grid": {"n": 289},
}


def _graphs(pair: str) -> list[Graph]:
    """The user's files; or a model, and a copy with a tenth of its edges changed."""
    if pair in _FILES:
        with quietly():
            return as_graphs(_FILES[pair])
    first = models.until_connected(lambda rng: models.draw(pair, rng, **_MODELS[pair]), 0)[0]
    return [first, models.PERTURBATIONS["mixed"](first, edge_count(first) // 10, seed=1)]


class Distance:
    params = (list(_FILES or _MODELS), _REQUEST["metrics"], [""])

    def setup(self, pair: str, metric: str, _: str) -> None:
        a, b = _graphs(pair)
        self.work = partial(distance, a, b, metric, **_REQUEST["options"])
        self.result = self.work()

    def value_distance(self, *_: object) -> list[float]:
        return [self.result]

    def time_distance(self, *_: object) -> None:
        self.work()

    @unit("bytes")
    def track_allocated(self, *_: object) -> int:
        return allocated(self.work)
