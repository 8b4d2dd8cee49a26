"""Running tasks on this machine."""

import queue
import threading
from collections.abc import Generator, Iterable
from typing import Any

from rpbench.foundation.child import next_from
from rpbench.runner.worker import Outcome, Worker

#: Tasks that share their graphs, each as its key and its pickle. One worker runs them in turn.
Batch = list[tuple[str, bytes]]
Outcomes = Generator[tuple[str, Outcome], None, None]


def run_locally(
    batches: Iterable[Batch], workers: int, threads: int, time_limit: float
) -> Outcomes:
    """Yield each task's outcome as it finishes. Only a few batches are held at a time."""
    waiting: queue.SimpleQueue[Batch | None] = queue.SimpleQueue()
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    pool = [Worker(threads, time_limit) for _ in range(workers)]

    def drive(worker: Worker) -> None:
        try:
            while batch := waiting.get():
                for key, task in batch:
                    finished.put((key, worker.run(task)))
                finished.put(None)
        except Exception as error:
            finished.put(error)

    for worker in pool:
        threading.Thread(target=drive, args=(worker,), daemon=True).start()
    try:
        remaining = iter(batches)
        under_way = 0
        while True:
            while under_way < 2 * workers and (batch := next(remaining, None)):
                waiting.put(batch)
                under_way += 1
            if not under_way:
                return
            if (item := next_from(finished)) is None:
                under_way -= 1
            elif isinstance(item, Exception):
                raise item
            else:
                yield item
    finally:
        for worker in pool:
            waiting.put(None)
            worker.close()
