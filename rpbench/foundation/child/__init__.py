"""The one way to run a function in another process: one that can be stopped at any moment."""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from math import inf
from typing import IO, Any, Self, TypeVar

import cloudpickle

from rpbench.foundation.child import guardian, server

T = TypeVar("T")

#: Seconds that a process may take to start, or to import what a call needs.
_LOADING_SECONDS = 300
#: Seconds in which a process that was asked to end may finish before it is looked at again.
_ENDING_SECONDS = 0.2
#: Seconds for which Ctrl-C may go unnoticed.
_WAITING_SECONDS = 0.2
_DIED = "died"
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)

_pickling = threading.Lock()  # cloudpickle has one list of carried modules for all threads


class NotTransferableError(Exception):
    """The function or its arguments cannot be pickled, or not be rebuilt in the child."""


class ChildDiedError(ChildProcessError):
    """The process ended without an answer."""

    def __init__(self, status: int | None) -> None:
        super().__init__(f"Its process died, with status {status}.")
        self.status = status
        #: As the system does to a process that takes too much memory.
        self.was_killed = status == guardian.SIGNALLED + 9


class Child:
    """A process that holds `function`, and calls it on request.

    It starts on first use, and again after each death or timeout. It ends with every program that
    it started: when it is closed, when a call times out, and when this process dies. Whatever
    cloudpickle can carry may go to it and come back.

    Parameters
    ----------
    threads
        The most that its numerical libraries may use.
    path
        Folders that its imports search before those of this process.
    environment
        Further variables.
    carried
        Modules whose code is sent along. One that the child cannot import is added by itself.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        *,
        threads: int | None = None,
        path: Iterable[str | os.PathLike[str]] = (),
        environment: Mapping[str, str] | None = None,
        carried: Iterable[str] = (),
    ) -> None:
        self._function = function
        self._carried = set(carried)
        self._environment = dict(os.environ)
        self._environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, [*path, *sys.path]))
        if threads is not None:
            self._environment |= dict.fromkeys(_THREAD_VARIABLES, str(threads))
        self._environment |= environment or {}
        self._guardian: subprocess.Popen[bytes] | None = None
        self._answers: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
        self.closed = False
        self._lock = threading.Lock()  # another thread may close it in the middle of a call

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def start(self, deadline: float = inf) -> None:
        """Have the process ready, so that a later call does not wait for it."""
        with self._lock:
            if self.closed:
                raise ChildDiedError(None)
            if self._guardian is not None:
                return
            self._launch()
        try:
            self._load(self._function, deadline)
        except BaseException:
            self._stop()
            raise

    def call(self, *arguments: Any, limit: float = inf, deadline: float = inf) -> Any:
        """What the function returns or raises.

        `limit` is in seconds, from when the arguments are loaded. `deadline` is a time by
        `time.monotonic`, and holds for the loading too. Past either, this raises `TimeoutError`.
        """
        self.start(deadline)
        try:
            self._load(arguments, deadline)
            kind, *answer = self._receive(min(time.monotonic() + limit, deadline))
        except KeyboardInterrupt:  # else the next call would get this one's answer
            self._stop()
            raise
        if kind == server.RAISED:
            raise _rebuilt_error(*answer)
        return pickle.loads(answer[0])

    def close(self) -> None:
        self.closed = True
        self._stop()

    def _launch(self) -> None:
        python = [sys.executable, "-P"]
        self._guardian = subprocess.Popen(
            [*python, guardian.__file__, str(os.getpid()), *python, server.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=self._environment,
            # Ctrl-C reaches the parent alone. Windows has process groups in place of sessions.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._answers = queue.SimpleQueue()
        relay = (self._guardian.stdout, self._answers)
        threading.Thread(target=_relay, args=relay, daemon=True).start()

    def _load(self, thing: Any, deadline: float) -> None:
        """Send it, with the code of each module that it needs and the child lacks."""
        while True:
            request = pickled(thing, self._carried)
            if (process := self._guardian) and process.stdin:
                with suppress(OSError, ValueError):  # a death shows in the answers
                    server.send(process.stdin, request)
            kind, *failure = self._receive(min(time.monotonic() + _LOADING_SECONDS, deadline))
            if kind == server.LOADED:
                return
            text, missing = failure
            if missing not in sys.modules or missing in self._carried:
                raise NotTransferableError(text)
            self._carried.add(missing)

    def _receive(self, deadline: float) -> tuple[Any, ...]:
        try:
            answer = next_from(self._answers, deadline)
        except queue.Empty:
            self._stop()
            raise TimeoutError from None
        if answer[0] == _DIED:
            raise ChildDiedError(self._stop())
        return answer

    def _stop(self) -> int | None:
        """End the process and all that it started. Returns its status."""
        with self._lock:
            process = self._guardian
            self._guardian = None
        if process is None:
            return None
        while process.poll() is None:  # the guardian may not have started its child yet
            guardian.end_descendants(process.pid)
            with suppress(subprocess.TimeoutExpired):
                process.wait(_ENDING_SECONDS)
        assert process.stdin is not None
        with suppress(OSError):
            process.stdin.close()
        return process.returncode


def next_from(items: "queue.SimpleQueue[T]", deadline: float = inf) -> T:
    """The next item, or `queue.Empty` at the deadline, which is a time by `time.monotonic`.

    It waits in short spells, because on Windows Ctrl-C does not interrupt a wait.
    """
    while (left := deadline - time.monotonic()) > _WAITING_SECONDS:
        with suppress(queue.Empty):
            return items.get(timeout=_WAITING_SECONDS)
    return items.get(timeout=max(left, 0))


def pickled(thing: Any, carried: Iterable[str]) -> bytes:
    """With the code of the `carried` modules, in place of their names."""
    with _pickling:
        names = set(carried) - cloudpickle.list_registry_pickle_by_value()
        modules = [sys.modules[name] for name in names if name in sys.modules]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            return cloudpickle.dumps(thing)
        except Exception as error:
            raise NotTransferableError(server.error_text(error)) from error
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


def _rebuilt_error(text: str, pickled: bytes) -> BaseException:
    """The child's error; or, if that cannot be had here, one that quotes it."""
    with suppress(Exception):
        error = pickle.loads(pickled)
        if isinstance(error, Exception):  # a SystemExit must not end this process too
            return error
    return RuntimeError(text)


def _relay(stream: IO[bytes], answers: "queue.SimpleQueue[tuple[Any, ...]]") -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError), stream:
        while True:
            answers.put(pickle.load(stream))
    answers.put((_DIED,))
