"""Running tasks on a Dask cluster that shares no files with this machine."""

import logging
import time
import uuid
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from typing import Any

from rpbench.foundation.errors import InputError, notice
from rpbench.runner import fingerprint, remote
from rpbench.runner.local import Batch, Outcomes
from rpbench.runner.worker import Outcome

#: Seconds to wait for a scheduler's answer.
TIMEOUT = 10
_CHUNK_SECONDS = 0.3  # tiny tasks travel together, for Dask's sake
_MAX_CHUNK = 500  # tasks that travel together


@contextmanager
def connect(address: str | None, workers: int) -> Iterator[Any]:
    """A client of the cluster at `address`, or of a new one that listens on loopback alone.

    Both are closed on every way out. A cluster that was there before is left running.
    """
    try:
        from distributed import Client
    except ImportError:
        raise InputError("executor=dask needs Dask. Install rpbench's `dask` extra.") from None
    with ExitStack() as stack:
        stack.enter_context(_without_dasks_log())
        target = address or stack.enter_context(_local_cluster(workers))
        try:
            client = stack.enter_context(Client(target, timeout=TIMEOUT, set_as_default=False))
        except Exception as error:
            cause = "it does not answer" if isinstance(error, OSError) else error
            raise InputError(
                f"Cannot reach a Dask scheduler at {address}: {cause}. Check executor.address."
            ) from None
        yield client


def run_on_cluster(
    client: Any,
    batches: Iterable[Batch],
    dependencies: fingerprint.Dependencies,
    exclusive: bool,
    time_limit: float,
) -> Outcomes:
    """Yield outcomes as their chunks finish. Dask reruns the chunks of a worker that is lost."""
    remaining = iter(batches)
    if (first := next(remaining, None)) is None:
        return
    dispatch = _Dispatch(client, exclusive, time_limit, fingerprint.versions(dependencies.packages))
    try:
        with _cluster_errors():
            dispatch.start(remote.Shipment(dispatch.run, dependencies.files))
        yield from dispatch.outcomes(chain([first], remaining))
    finally:
        dispatch.stop()


class _Dispatch:
    """Keeps the cluster supplied with chunks."""

    def __init__(
        self, client: Any, exclusive: bool, time_limit: float, versions: dict[str, str]
    ) -> None:
        from distributed import as_completed

        self.run = uuid.uuid4().hex
        self._client = client
        self._exclusive = exclusive
        self._time_limit = time_limit
        self._versions = versions
        self._completed = as_completed(loop=client.loop)
        self._under_way: dict[Any, Batch] = {}
        self._chunk_size = 1
        self._threads = 1
        self._counted_at = -1.0

    def start(self, shipment: remote.Shipment) -> None:
        """Check each worker, and send the run's files."""
        self._client.run(remote.check_versions, self._versions)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._shipment = self._client.submit(shipment, key=f"files-{self.run}")
        if not self._client.nthreads():
            notice("Waiting for the cluster's first worker.")

    def outcomes(self, batches: Iterator[Batch]) -> Outcomes:
        while True:
            with _cluster_errors():
                self._supply(batches)
                if not self._under_way:
                    return
                chunk, outcomes = self._next_finished()
            self._adapt_chunk_size(outcomes)
            yield from zip((key for key, _ in chunk), outcomes, strict=True)

    def stop(self) -> None:
        if self._client.status != "running":
            return
        with suppress(Exception):  # the cluster may be gone
            self._client.cancel(list(self._under_way))
            self._client.run(remote.release, self.run, on_error="ignore")

    def _supply(self, batches: Iterator[Batch]) -> None:
        while len(self._under_way) < self._slots() and (tasks := _take(batches, self._chunk_size)):
            chunk = remote.Chunk(tasks, self._exclusive, self._time_limit, self._versions)
            future = self._client.submit(chunk, self._shipment, pure=False)
            self._under_way[future] = tasks
            self._completed.add(future)

    def _slots(self) -> int:
        """How many chunks may be under way. Workers come and go, so count once a second."""
        if self._exclusive:
            return 1
        if time.monotonic() > self._counted_at + 1:
            self._threads = max(sum(self._client.nthreads().values()), 1)
            self._counted_at = time.monotonic()
        return 2 * self._threads

    def _next_finished(self) -> tuple[Batch, list[Outcome]]:
        from distributed import KilledWorker

        future = next(self._completed)
        chunk = self._under_way.pop(future)
        try:
            return chunk, future.result()
        except KilledWorker:
            return chunk, [Outcome("failed", reason="Its Dask workers died.")] * len(chunk)

    def _adapt_chunk_size(self, outcomes: list[Outcome]) -> None:
        if not self._exclusive:
            each = sum(outcome.seconds or 1.0 for outcome in outcomes) / len(outcomes)
            fitting = 1 + int(_CHUNK_SECONDS / each)
            self._chunk_size = min(2 * self._chunk_size, _MAX_CHUNK, fitting)


def _take(batches: Iterator[Batch], size: int) -> Batch:
    chunk: Batch = []
    while len(chunk) < size and (batch := next(batches, None)):
        chunk += batch
    return chunk


def _local_cluster(workers: int) -> Any:
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=False,  # each task runs in a process of rpbench's own
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )


@contextmanager
def _cluster_errors() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(
            f"The cluster failed ({type(error).__name__}: {cause}). Check that its scheduler runs, "
            "and that its workers have the same rpbench. The same command resumes."
        ) from None


@contextmanager
def _without_dasks_log() -> Iterator[None]:
    """Dask logs a traceback for each error that it also raises."""
    # Each of these has a handler of its own.
    logs = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado")]
    levels = [log.level for log in logs]
    for log in logs:
        log.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for log, level in zip(logs, levels, strict=True):
            log.setLevel(level)
