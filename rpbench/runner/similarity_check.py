"""At the start of a run that ranks metrics: is a user's metric a similarity, passed by mistake?

The check is a task, since a user's code runs only in workers. It belongs to no experiment, so it
adds no row to the results.
"""

import json
import pickle

import numpy as np

from rpbench.evaluation.similarities import is_similarity, similarity_warning
from rpbench.evaluation.tuning import point_of
from rpbench.experiments.base import Row, Task
from rpbench.experiments.comparison.leaderboard.jobs import MODULES
from rpbench.experiments.support.specs import MetricSpec
from rpbench.foundation.errors import warn
from rpbench.graph import edges, from_edges
from rpbench.models import draw
from rpbench.runner.fingerprint import Dependencies
from rpbench.runner.jobs import Job
from rpbench.runner.local import Batch
from rpbench.runner.store import Store


def check(seed: int, metric: MetricSpec) -> Row:
    """On small connected graphs that have the same vertices, and differ in all else."""
    rng = np.random.default_rng(seed)
    graphs = []
    for count in range(2, 10):
        u, v, _ = edges(draw("barabasi_albert", rng, n=20, m=count).adjacency)
        graphs.append(from_edges(20, u, v, rng.integers(1, 4, len(u))))
    return {"value": is_similarity(metric.load(), graphs)}


class SimilarityCheck:
    """`found` has the names of the metrics that have been warned of."""

    def __init__(self, job: Job, dependencies: Dependencies, store: Store) -> None:
        ranking = [each for each in job.experiments if job.modules[each.name] in MODULES]
        metrics = (metric for each in ranking for metric in each.setup.metrics)
        own = {point_of(x.name)[0]: x for x in metrics if x.load().external}  # a grid counts once
        self._tasks = {name: Task(check, 0, metric=metric) for name, metric in own.items()}
        self._keys = {name: dependencies.key(task) for name, task in self._tasks.items()}
        self._store = store
        self.found: list[str] = []

    def pending(self) -> list[Batch]:
        return [
            [(key, pickle.dumps(self._tasks[name]))]
            for name, key in self._keys.items()
            if not self._store.has_succeeded(key)
        ]

    def __contains__(self, key: str) -> bool:
        return key in self._keys.values()

    def warn_of_new(self) -> None:
        """Of those that the store has an answer for by now."""
        for name, key in self._keys.items():
            outcome = self._store.outcome(key)
            rows = json.loads(outcome.rows) if outcome else []
            if rows and rows[0]["value"] and name not in self.found:
                self.found.append(name)
                warn(similarity_warning(name))
