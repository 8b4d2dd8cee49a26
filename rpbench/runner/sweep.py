"""Running a job: plan its tasks, compute those that the store lacks, and write the results."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import Any

from rpbench.foundation.errors import InputError, UnavailableError, notice
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import cores
from rpbench.runner import cluster
from rpbench.runner.fingerprint import Dependencies
from rpbench.runner.folder import STORE, write_run
from rpbench.runner.jobs import Job
from rpbench.runner.local import Outcomes, run_locally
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
    unavailable = []
    for each in job.experiments:
        try:
            tasks = each.module.tasks(each.config, each.setup)
            store.plan(each.name, ((dependencies.key(task), task) for task in tasks))
        except UnavailableError as error:
            if each.named:
                raise
            unavailable.append({"experiment": each.name, "status": "skipped", "reason": str(error)})
    total, pending = store.counts()
    notice(f"{total:,} tasks: {pending:,} to compute, {total - pending:,} already stored.")
    if pending:
        with (
            _executor(job, dependencies, store) as execute,
            progress("Computing", pending) as advance,
        ):
            for exclusive in (False, True):  # timed tasks come last, and one at a time
                with closing(execute(exclusive)) as outcomes:
                    for key, outcome in outcomes:
                        store.save(key, outcome)
                        advance()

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
    write_run(job.output, rows, job.resolved(), facts)


@contextmanager
def _executor(
    job: Job, dependencies: Dependencies, store: Store
) -> Iterator[Callable[[bool], Outcomes]]:
    executor = job.settings["executor"]
    limit = job.settings["time_limit"]
    workers = executor["workers"] or cores()

    def locally(exclusive: bool) -> Outcomes:
        shape = (1, cores()) if exclusive else (workers, 1)
        return run_locally(store.pending(exclusive), *shape, limit)

    def remotely(client: object, exclusive: bool) -> Outcomes:
        return cluster.run_on_cluster(
            client, store.pending(exclusive), dependencies, exclusive, limit
        )

    with ExitStack() as stack:
        if executor["name"] == "local":
            yield locally
        else:
            yield partial(
                remotely, stack.enter_context(cluster.connect(executor["address"], workers))
            )
