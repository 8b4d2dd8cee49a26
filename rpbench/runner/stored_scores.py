"""The built-in metrics' scores on every case of the leaderboard, which ship with the package.

``python -m rpbench.runner.stored_scores RUN`` writes them from a finished run of this code. It
replaces the files of the jobs that the run has. With ``--add``, their other tasks are kept.

Each file is compressed JSON, with a line for each task. A task is known by its function, its seed
and its parameters, less the limits on its time. No time is kept, as none would hold elsewhere.
"""

import hashlib
import json
import lzma
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from rpbench.experiments.base import Row, Task
from rpbench.experiments.comparison.leaderboard.jobs import (
    JOBS,
    MODULES,
    PRINCIPLES,
    LeaderboardJob,
)
from rpbench.experiments.support.specs import MetricSpec
from rpbench.foundation.errors import InputError
from rpbench.foundation.files import write_atomically
from rpbench.runner.configs.plan import Plan
from rpbench.runner.fingerprint import Dependencies
from rpbench.runner.folder import STORE
from rpbench.runner.jobs import Job
from rpbench.runner.store import Store
from rpbench.runner.worker import Outcome

FOLDER = Path(__file__).with_name("scores")
_SUFFIX = ".jsonl.xz"
_LIMITS = ("most_seconds", "slowest")


class StoredTask(NamedTuple):
    """A line of a file.

    Attributes
    ----------
    setting
        A digest of all that defines the task but its metric.
    metric
        The metric with its options; nothing for a task that has none.
    graphs
        The `graphs_of` the task.
    checksum
        Of those graphs, where a job has them.
    """

    setting: str
    metric: str
    graphs: str
    checksum: str | None
    status: str
    rows: list[Row]
    reason: str | None

    @property
    def file_name(self) -> str:
        """After the task that scores a metric in its job."""
        return (self.graphs.partition(" ")[0] or PRINCIPLES) + _SUFFIX

    def outcome(self) -> Outcome:
        rows = [row | {"stored": True} for row in self.rows or [{}]]
        reason = self.reason and f"When the scores were stored: {self.reason}"
        return Outcome(self.status, json.dumps(rows), None, reason)


@cache
def stored_tasks() -> dict[str, dict[str, StoredTask]]:
    """By setting, and then by metric."""
    found: dict[str, dict[str, StoredTask]] = {}
    for file in sorted(FOLDER.glob(f"*{_SUFFIX}")):
        for task in read_scores(file):
            found.setdefault(task.setting, {})[task.metric] = task
    return found


def read_scores(file: Path) -> list[StoredTask]:
    with lzma.open(file, "rt", encoding="utf-8") as lines:
        return [StoredTask(*json.loads(line)) for line in lines]


def job_of(module: str, task: str) -> LeaderboardJob | None:
    """The first job that a task serves."""
    return next((job for job in JOBS if job.module == module and task in job.tasks), None)


def metric_of(task: Task) -> MetricSpec | None:
    return next((each for each in task.parameters.values() if isinstance(each, MetricSpec)), None)


def identity(task: Task) -> tuple[str, str]:
    """The ``setting`` and the ``metric`` under which a task is stored."""
    metric = metric_of(task)
    given = sorted(task.parameters.items())
    others = [(key, value) for key, value in given if value is not metric and key not in _LIMITS]
    # The seed of a check of the principles follows from its metric, and is not used.
    seed = None if "trial_seed" in task.parameters else task.seed
    setting = hashlib.sha256(repr((task.function.__name__, seed, others)).encode()).hexdigest()
    return setting[:16], f"{metric.target} {metric.frozen}" if metric else ""


def graphs_of(job: LeaderboardJob | None, columns: Row) -> str:
    """A name for the graphs of a job's task or row, which the tasks of all methods share."""
    return "" if job is None else " ".join([job.task, *(str(columns[x]) for x in job.graphs_by)])


def write_scores(
    outcomes: Iterable[tuple[str, Task, Outcome]], folder: Path = FOLDER, *, add: bool = False
) -> None:
    """From each task of a run, with its experiment's module and its outcome.

    With `add`, they join those of their file, and replace any of the same setting and metric.
    """
    by_file: dict[Path, list[StoredTask]] = {}
    for task in _to_store(outcomes):
        by_file.setdefault(folder / task.file_name, []).append(task)
    for file, tasks in by_file.items():
        kept = read_scores(file) if add and file.exists() else []
        _write_file(file, [*kept, *tasks])


def _write_file(file: Path, tasks: list[StoredTask]) -> None:
    latest = {(task.setting, task.metric): task for task in tasks}.values()
    checksums: dict[str, str] = {}
    for task in latest:
        if task.checksum and checksums.setdefault(task.graphs, task.checksum) != task.checksum:
            raise InputError(f"The graphs of {task.graphs} have changed. Write all scores again.")
    # A baseline's rows have no checksum. One on graphs that no metric met is of no use.
    used = (task for task in latest if not task.graphs or task.graphs in checksums)
    lines = (task._replace(checksum=checksums.get(task.graphs)) for task in used)
    text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
    write_atomically(file, lzma.compress(text.encode()))


def _to_store(outcomes: Iterable[tuple[str, Task, Outcome]]) -> Iterator[StoredTask]:
    for module, task, outcome in outcomes:
        job = job_of(module, task.function.__name__)
        metric = metric_of(task)
        if (job is None and module != PRINCIPLES) or (metric and metric.own):
            continue
        if outcome.status not in ("ok", "skipped"):
            raise InputError(f"A task did not finish: {task.columns()}. {outcome.reason}")
        rows = [_without_time(row) for row in json.loads(outcome.rows)]
        checksum = rows[0].get("checksum") if rows else None
        graphs = graphs_of(job, task.columns())
        yield StoredTask(*identity(task), graphs, checksum, outcome.status, rows, outcome.reason)


def _without_time(row: Row) -> Row:
    return {key: value for key, value in row.items() if key != "seconds"}


def outcomes_in(folder: Path) -> Iterator[tuple[str, Task, Outcome]]:
    """The tasks of a run's config that the leaderboard can use, and what its store has for them."""
    config: Any = yaml.safe_load((folder / "config.yaml").read_text("utf-8"))
    job = Job.of(Plan(config, config["experiments"], [], {}, []), [], folder)
    dependencies = Dependencies()
    with closing(Store(folder / STORE)) as store:
        for experiment in job.experiments:
            module = job.modules[experiment.name]
            tasks = experiment.module.tasks(experiment.config, experiment.setup)
            for task in tasks if module in MODULES else ():
                if outcome := store.outcome(dependencies.key(task)):
                    yield module, task, outcome
                elif module == PRINCIPLES or job_of(module, task.function.__name__):
                    raise InputError(f"{folder} was computed by other code. Make the run again.")


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path, metavar="RUN")
    parser.add_argument("--add", action="store_true")
    options = parser.parse_args()
    write_scores(outcomes_in(options.run), add=options.add)
