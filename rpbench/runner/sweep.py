"""Running a job: plan its tasks, compute those that the store lacks, and write the results."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from itertools import chain
from typing import Any

from rpbench.experiments.base import Task
from rpbench.foundation.errors import InputError, UnavailableError, notice
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import cores
from rpbench.runner import cluster
from rpbench.runner.fingerprint import Dependencies
from rpbench.runner.folder import STORE, write_run
from rpbench.runner.jobs import Experiment, Job
from rpbench.runner.local import Batch, Outcomes, run_locally
from rpbench.runner.scorecard import Scorecard
from rpbench.runner.similarity_check import SimilarityCheck
from rpbench.runner.store import Store


def run_job(job: Job) -> None:
    """The caller holds the job's folder."""
    try:
        with closing(Store(job.output / STORE)) as store:
            _run(job, store)
    except sqlite3.OperationalError as error:
        raise OSError(f"Cannot write to {job.output}: {error}") from None
    except sqlite3.DatabaseError as error:
        raise InputError(
            f"{job.output / STORE} is damaged ({error}). Move it away to compute afresh; the "
            "results beside it still open."
        ) from None


def _run(job: Job, store: Store) -> None:
    dependencies = Dependencies()
    settings = job.settings.get("scorecard")
    scorecard = Scorecard(settings, store) if settings and settings["stored"] else None
    unavailable = []
    for each in job.experiments:
        try:
            store.plan(each.name, _keyed_tasks(each, dependencies, scorecard))
        except UnavailableError as error:
            if each.named:
                raise
            unavailable.append({"experiment": each.name, "status": "skipped", "reason": str(error)})
    total, pending = store.counts()
    notice(f"{total:,} tasks: {pending:,} to compute, {total - pending:,} already stored.")
    if scorecard:
        scorecard.announce(job.settings["executor"]["workers"] or cores())
    similarities = SimilarityCheck(job, dependencies, store)
    similarities.warn_of_new()
    _compute(job, dependencies, store, similarities, pending)
    if scorecard and (withdrawn := scorecard.withdraw_other_graphs()):
        _compute(job, dependencies, store, similarities, len(withdrawn), withdrawn)

    def rows() -> Iterator[dict[str, Any]]:
        yield from store.rows()
        yield from unavailable

    facts = {
        "scale": job.settings["scale"]["name"],
        "overrides": job.overrides,
        "experiments": job.modules,
        "fingerprint": dependencies.base,
        "parameters": {name: sorted(columns) for name, columns in store.parameters.items()},
    }
    if titles := job.own_titles():
        facts["titles"] = titles
    if similarities.found:
        facts["similarities"] = similarities.found
    if settings:
        facts["scorecard"] = {key: settings[key] for key in ("metrics", "against", "stored")}
    write_run(job.output, rows, job.resolved(), facts)


def _keyed_tasks(
    experiment: Experiment, dependencies: Dependencies, scorecard: Scorecard | None
) -> Iterator[tuple[str, Task]]:
    module = experiment.resolved["module"]
    tasks = experiment.module.tasks(experiment.config, experiment.setup)
    for task in scorecard.chosen(module, tasks) if scorecard else tasks:
        key = dependencies.key(task)
        if scorecard:
            scorecard.look_up(module, key, task)
        yield key, task


def _compute(
    job: Job,
    dependencies: Dependencies,
    store: Store,
    similarities: SimilarityCheck,
    count: int,
    among: set[str] | None = None,
) -> None:
    """The `count` pending tasks, after the check. Timed ones come last, and one at a time."""
    if not count and not similarities.pending():
        return
    with _executor(job, dependencies) as execute, progress("Computing", count) as advance:
        for exclusive in (False, True):
            first = [] if exclusive else similarities.pending()
            batches = chain(first, store.pending(exclusive, among))
            with closing(execute(batches, exclusive)) as outcomes:
                for key, outcome in outcomes:
                    store.save(key, outcome)
                    if key in similarities:
                        similarities.warn_of_new()
                    else:
                        advance()


@contextmanager
def _executor(
    job: Job, dependencies: Dependencies
) -> Iterator[Callable[[Iterable[Batch], bool], Outcomes]]:
    executor = job.settings["executor"]
    limit = job.settings["time_limit"]
    workers = executor["workers"] or cores()

    def locally(batches: Iterable[Batch], exclusive: bool) -> Outcomes:
        shape = (1, cores()) if exclusive else (workers, 1)
        return run_locally(batches, *shape, limit)

    def remotely(client: object, batches: Iterable[Batch], exclusive: bool) -> Outcomes:
        return cluster.run_on_cluster(client, batches, dependencies, exclusive, limit)

    with ExitStack() as stack:
        if executor["name"] == "local":
            yield locally
        else:
            yield partial(
                remotely, stack.enter_context(cluster.connect(executor["address"], workers))
            )
