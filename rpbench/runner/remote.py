"""What runs on a Dask worker: chunks of tasks, each in a process of rpbench's own."""

import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rpbench.experiments.support.specs import SHIPPED
from rpbench.foundation.errors import InputError
from rpbench.foundation.resources import cores
from rpbench.runner import fingerprint
from rpbench.runner.local import Batch
from rpbench.runner.worker import Outcome, Worker

_POLL_SECONDS = 0.5  # between looks at whether a task was cancelled


# Dask searches the arguments of a call for its own keys. It leaves a callable's fields alone.
class Shipment:
    """The files of one run. As a task, unlike scattered data, they outlive any worker."""

    def __init__(self, run: str, files: dict[str, Path]) -> None:
        self.run = run
        self.contents = [(place, path.read_bytes()) for place, path in files.items()]

    def __call__(self) -> "Shipment":
        # A new object, which lives only as long as Dask keeps this task's result.
        return copy(self)


class Chunk:
    """Tasks that travel together."""

    def __init__(
        self, tasks: Batch, exclusive: bool, time_limit: float, versions: dict[str, str]
    ) -> None:
        self.tasks = tasks
        self.exclusive = exclusive
        self.time_limit = time_limit
        self.versions = versions

    def __call__(self, shipment: Shipment) -> list[Outcome]:
        from distributed import get_worker

        dask_worker = get_worker()
        check_versions(self.versions, dask_worker)  # it may have joined after the run began
        slot = _Slot(shipment.run, id(shipment), threading.get_ident())
        if slot not in _processes:
            _processes[slot] = self._process(shipment)
            # Dask drops the shipment when its client is gone, even if that was killed.
            weakref.finalize(shipment, _close, slot)
        worker = _processes[slot][0]
        with _closing_if_cancelled(dask_worker, slot):
            return [worker.run(task) for _, task in self.tasks]

    def _process(self, shipment: Shipment) -> "_Process":
        folder = tempfile.TemporaryDirectory(prefix="rpbench-")
        for place, content in shipment.contents:
            Path(folder.name, place).parent.mkdir(parents=True, exist_ok=True)
            Path(folder.name, place).write_bytes(content)
        threads = cores() if self.exclusive else 1
        return Worker(threads, self.time_limit, [folder.name], {SHIPPED: folder.name}), folder


@dataclass(frozen=True)
class _Slot:
    run: str
    shipment: int
    thread: int


_Process = tuple[Worker, tempfile.TemporaryDirectory[str]]
_processes: dict[_Slot, _Process] = {}


def check_versions(wanted: dict[str, str], dask_worker: Any) -> None:
    """Results are stored under the client's versions, so a worker must have the same."""
    found = fingerprint.versions(name for name in wanted if name != "rpbench")
    differences = [
        f"{name} {found[name]} (here {version})"
        for name, version in wanted.items()
        if found[name] != version
    ]
    if differences:
        raise InputError(
            f"The Dask worker {dask_worker.name} has {', '.join(differences)}. Its results would "
            "mix with this machine's. Install the same versions; the same command then resumes."
        )


def release(run: str) -> None:
    """End a run's processes on this worker, and remove its files."""
    for slot in list(_processes):
        if slot.run == run:
            _close(slot)


def _close(slot: _Slot) -> None:
    if process := _processes.pop(slot, None):
        worker, folder = process
        worker.close()
        folder.cleanup()


@contextmanager
def _closing_if_cancelled(dask_worker: Any, slot: _Slot) -> Iterator[None]:
    """Dask cannot stop a running call, but it marks one that nobody waits for any more.

    That mark is private to Dask. Without it, the process ends when the run's files are dropped.
    """
    task = None
    with suppress(AttributeError, KeyError):
        task = dask_worker.state.tasks[dask_worker.get_current_task()]
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_POLL_SECONDS):
            if getattr(task, "state", None) == "cancelled":
                _close(slot)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
