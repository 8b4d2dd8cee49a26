"""A scorecard's tasks: those of the leaderboard, with the rivals' taken from the stored scores."""

from collections.abc import Iterable, Iterator
from typing import Any

from rpbench.evaluation.tuning import point_of
from rpbench.experiments.base import Row, Task
from rpbench.experiments.comparison.leaderboard.jobs import JOBS, MODULES, PRINCIPLES
from rpbench.foundation.errors import notice
from rpbench.foundation.progress import duration
from rpbench.runner.prediction import predicted_seconds
from rpbench.runner.store import Store
from rpbench.runner.stored_scores import (
    StoredTask,
    graphs_of,
    identity,
    job_of,
    metric_of,
    stored_tasks,
)
from rpbench.runner.worker import Outcome

#: These are timed here beside the user's metric. They span the range from cheap to costly.
_TIMED_RIVALS = ("edit", "green", "rp2", "deltacon0", "spectral_laplacian")
_NOT_STORED = "The stored scores leave it out. Name it with --against to compute it."
_MOST_NAMED = 5


class Scorecard:
    """Chooses the tasks of a run, and lends the store their outcomes where those are known."""

    def __init__(self, settings: dict[str, Any], store: Store) -> None:
        self._named = {*settings["metrics"], *settings["against"]}
        self._store = store
        self._lent: dict[str, StoredTask] = {}
        self._own_tasks: dict[str, tuple[str, Task]] = {}  # each with its experiment's module
        self._other_tasks: dict[str, Task] = {}

    def chosen(self, module: str, tasks: Iterable[Task]) -> Iterator[Task]:
        """Those of an experiment's tasks that the leaderboard uses."""
        if module not in MODULES or module == PRINCIPLES:
            yield from tasks
            return
        tasks = list(tasks)
        jobs = [job_of(module, task.function.__name__) for task in tasks]
        scored = {
            graphs_of(job, task.columns())
            for job, task in zip(jobs, tasks, strict=True)
            if job and task.function.__name__ == job.task
        }
        for job, task in zip(jobs, tasks, strict=True):
            if graphs_of(job, task.columns()) in scored or self._is_timed(task):
                yield task

    def _is_timed(self, task: Task) -> bool:
        metric = metric_of(task)
        if task.function.__name__ != "cost" or metric is None:
            return False
        return metric.own or self._is_named(task) or metric.name in _TIMED_RIVALS

    def _is_named(self, task: Task) -> bool:
        metric = metric_of(task)
        return metric is not None and point_of(metric.name)[0] in self._named

    def look_up(self, module: str, key: str, task: Task) -> None:
        """Take a planned task's outcome from the stored scores, if they have it."""
        if module not in MODULES or task.exclusive:
            return
        metric = metric_of(task)
        if metric and metric.own:
            self._own_tasks[key] = module, task
            return
        setting, name = identity(task)
        at_setting = stored_tasks().get(setting, {})
        stored = at_setting.get(name)
        if stored and (stored.status == "ok" or not self._is_named(task)):
            self._lent[key] = stored
            self._store.lend(key, stored.outcome())
        elif at_setting and metric and not metric.options and not self._is_named(task):
            self._store.lend(key, Outcome("skipped", '[{"stored": true}]', None, _NOT_STORED))
        else:
            self._other_tasks[key] = task

    def announce(self, workers: int) -> None:
        """Say how long the user's metrics will take, and what else must be computed."""
        own = [each for key, each in self._own_tasks.items() if not self._store.has_succeeded(key)]
        if own := [(module, task) for module, task in own if _has_its_data(task)]:
            names = dict.fromkeys(point_of(str(task.columns()["metric"]))[0] for _, task in own)
            seconds = predicted_seconds(own, workers)
            notice(
                f"Scoring {', '.join(names)} will take about {duration(seconds)} on {workers} "
                f"worker{'s' * (workers > 1)}."
            )
        pending = [
            task for key, task in self._other_tasks.items() if not self._store.has_succeeded(key)
        ]
        if count := sum(map(_has_its_data, pending)):
            notice(
                "Tasks of the built-in metrics and baselines that have no stored scores for these "
                f"data and settings, and are computed here, which adds to the time: {count:,}."
            )

    def withdraw_other_graphs(self) -> set[str]:
        """Take back the stored outcomes whose graphs are not those met here. Returns their keys."""
        here = {_graphs_of_row(row): row["checksum"] for row in self._store.rows() if _is_new(row)}
        others = {
            key: stored.graphs
            for key, stored in self._lent.items()
            if here.get(stored.graphs, stored.checksum) != stored.checksum
        }
        for key in others:
            self._store.withdraw(key)
        if others:
            places = list(dict.fromkeys(graphs.split(" ")[1] for graphs in others.values()))
            more = " and more" if len(places) > _MOST_NAMED else ""
            notice(
                "This machine draws or reads other graphs than the stored scores rest on, in "
                f"{', '.join(places[:_MOST_NAMED])}{more}. So the rivals are computed here too."
            )
        return set(others)


def _has_its_data(task: Task) -> bool:
    """A data set that is not at hand has the reason in place of its file."""
    return not any(isinstance(getattr(x, "file", None), str) for x in task.parameters.values())


def _is_new(row: Row) -> bool:
    return "checksum" in row and not row.get("stored")


def _graphs_of_row(row: Row) -> str:
    return graphs_of(next((job for job in JOBS if job.task == row["task"]), None), row)
