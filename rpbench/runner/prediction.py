"""How long a scorecard will take: the user's metric is timed on graphs of the cases' sizes."""

import json
import math
import pickle
from collections.abc import Iterable
from contextlib import closing

import numpy as np

from rpbench.batch.cost import timed_steps
from rpbench.experiments.base import Row, Task
from rpbench.experiments.support.specs import MetricSpec
from rpbench.graph import Graph, from_edges
from rpbench.runner.stored_scores import graphs_of, job_of, metric_of, stored_tasks
from rpbench.runner.worker import Worker

_PILOT_LIMIT = 10.0  # seconds, for two graphs
#: For starting the workers, checking the principles, timing the rivals, and drawing the report.
_FIXED_SECONDS = 50.0


def predicted_seconds(tasks: Iterable[tuple[str, Task]], workers: int) -> float:
    """For the tasks of the user's metrics, each with its experiment's module.

    A task takes its job's `task_seconds`, and the metric's time for each graph and each pair. The
    stored scores tell how many there are, and how large. A task of which they know nothing counts
    with its `task_seconds` alone.
    """
    sizes = {
        stored.graphs: stored.rows[0]
        for at_setting in stored_tasks().values()
        for stored in at_setting.values()
        if stored.rows and "graph_count" in stored.rows[0]
    }
    total = 0.0
    with closing(_Pilot()) as pilot:
        for module, task in tasks:
            job = job_of(module, task.function.__name__)
            metric = metric_of(task)
            if job is None or metric is None:
                continue
            total += job.task_seconds
            if size := sizes.get(graphs_of(job, task.columns())):
                per_graph, per_pair = pilot.seconds(
                    metric, size["mean_vertices"], size["mean_edges"]
                )
                seconds = size["graph_count"] * per_graph + size["pair_count"] * per_pair
                total += seconds if seconds < task.parameters.get("most_seconds", math.inf) else 0
    return _FIXED_SECONDS + total / workers


class _Pilot:
    """Times each metric once for all cases whose sizes are within a factor of two or so."""

    def __init__(self) -> None:
        self._worker = Worker(1, _PILOT_LIMIT)
        self._timed: dict[tuple[str, int, int], tuple[float, float]] = {}

    def close(self) -> None:
        self._worker.close()

    def seconds(self, metric: MetricSpec, vertices: int, edges: int) -> tuple[float, float]:
        """For a graph, and for a pair. One that fails will fail as quickly in its tasks."""
        key = metric.target, round(math.log(vertices + 1, 2)), round(math.log(edges + 1, 4))
        if key not in self._timed:
            task = Task(pilot_run, 0, metric=metric, vertices=vertices, edges=edges)
            outcome = self._worker.run(pickle.dumps(task))
            rows = json.loads(outcome.rows)
            at_least = _PILOT_LIMIT / 4 if outcome.status == "timeout" else 0.0
            self._timed[key] = (rows[0]["graph"], rows[0]["pair"]) if rows else (at_least, 0.0)
        return self._timed[key]


def pilot_run(seed: int, metric: MetricSpec, vertices: int, edges: int) -> Row:
    rng = np.random.default_rng(seed)
    metric.load()(_connected(10, 20, rng), _connected(10, 20, rng))  # for imports and compiling
    pair = _connected(vertices, edges, rng), _connected(vertices, edges, rng)
    return dict(zip(["graph", "pair"], timed_steps(metric.load(), *pair), strict=True))


def _connected(vertices: int, edges: int, rng: np.random.Generator) -> Graph:
    """A path, with further edges at random."""
    path = np.arange(vertices - 1)
    ends = rng.integers(vertices, size=(2, max(edges - len(path), 0)))
    return from_edges(vertices, np.append(path, ends[0]), np.append(path + 1, ends[1]))
