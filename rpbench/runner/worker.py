"""A process that runs tasks, so that one which hangs or crashes takes nothing else with it."""

import json
import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import warnings
from contextlib import suppress
from typing import IO, Any, NamedTuple

from rpbench.errors import InputError, NotApplicableError, RPBenchWarning

_THREAD_LIMITS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")
_ATTEMPTS = 3
_START_SECONDS = 300


class Outcome(NamedTuple):
    status: str  # "ok", "skipped", "failed" or "timeout"
    rows: str = "[]"  # JSON
    seconds: float | None = None
    reason: str | None = None  # why it is not ok; or the warnings of one that is


class Worker:
    """The parent's end. The process starts on first use, and again after each death."""

    def __init__(
        self, threads: int, time_limit: float, environment: dict[str, str] | None = None
    ) -> None:
        self.time_limit = time_limit
        self._environment = os.environ | {
            f"{name}_NUM_THREADS": str(threads) for name in _THREAD_LIMITS
        }
        self._environment["VECLIB_MAXIMUM_THREADS"] = str(threads)
        self._environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
        self._environment |= environment or {}
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def run(self, task: bytes) -> Outcome:
        """Run a pickled task. A death may be another's doing, so the task gets more attempts."""
        for _ in range(_ATTEMPTS):
            if self._closed:
                break
            process = self._process or self._start()
            assert process.stdin is not None
            with suppress(OSError, ValueError):
                pickle.dump(task, process.stdin)
                process.stdin.flush()
            try:
                # The first answer says that imports are done, so they do not count as its time.
                if self._answers.get(timeout=_START_SECONDS) and (
                    answer := self._answers.get(timeout=self.time_limit)
                ):
                    return Outcome(*answer)
            except queue.Empty:
                self._stop()
                return Outcome(
                    "timeout", reason=f"It passed its time limit of {self.time_limit:g} s."
                )
            code = self._stop()
        if self._closed:
            return Outcome("failed", reason="The run was stopped.")
        hint = " It may have run out of memory." if code == -9 else ""
        return Outcome(
            "failed", reason=f"Its process died {_ATTEMPTS} times, with status {code}.{hint}"
        )

    def _start(self) -> subprocess.Popen[bytes]:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=self._environment,
            start_new_session=True,  # Ctrl-C reaches the parent alone
        )
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(
            target=_relay, args=(self._process.stdout, self._answers), daemon=True
        ).start()
        return self._process

    def _stop(self) -> int | None:
        process, self._process = self._process, None
        if process is None:
            return None
        process.kill()
        with suppress(OSError):
            process.stdin.close()  # type: ignore[union-attr]
        return process.wait()

    def close(self) -> None:
        self._closed = True
        self._stop()


def _relay(stream: IO[bytes], messages: "queue.SimpleQueue[Any]") -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError), stream:
        while True:
            messages.put(pickle.load(stream))
    messages.put(None)


def execute(task: Any) -> Outcome:
    start = time.perf_counter()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RPBenchWarning)
        try:
            result = task.function(task.seed, **task.parameters)
        except NotApplicableError as error:
            return Outcome("skipped", reason=str(error))
        except (Exception, SystemExit) as error:
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            return Outcome("failed", reason=f"{kind}{error}")
    seconds = time.perf_counter() - start
    rows = (
        result
        if isinstance(result, list)
        else [result if isinstance(result, dict) else {"value": result}]
    )
    notes = dict.fromkeys(str(each.message) for each in caught if each.category is RPBenchWarning)
    return Outcome(
        "ok", json.dumps(rows, default=lambda x: x.item()), seconds, " ".join(notes) or None
    )


def serve() -> None:
    """The child's end. It exits when the parent does, even in the middle of a task."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a task prints must not reach the pipe
    said: set[str] = set()
    logging.getLogger("rpbench").addFilter(lambda r: r.msg not in said and not said.add(r.msg))  # type: ignore[func-returns-value]
    tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        _relay(incoming, tasks)
        os._exit(0)

    def answer(message: Any) -> None:
        pickle.dump(message, outgoing)
        outgoing.flush()

    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError):
        while message := tasks.get():
            task = pickle.loads(message)
            answer(True)
            answer(tuple(execute(task)))


if __name__ == "__main__":
    serve()
