"""Running tasks in a child process, so that one which hangs or crashes takes nothing with it."""

import json
import logging
import pickle
import sys
import time
import warnings
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

from rpbench.foundation.child import Child, ChildDiedError, NotTransferableError
from rpbench.foundation.errors import InputError, NotApplicableError, RPBenchWarning

#: How often a task may start. A death may be another's doing.
_ATTEMPTS = 3


class Outcome(NamedTuple):
    status: str  # "ok", "skipped", "failed" or "timeout"
    rows: str = "[]"  # JSON
    seconds: float | None = None
    reason: str | None = None  # why it is not ok; or the warnings of one that is


class Worker:
    """`path` and `environment` are those of a `Child`."""

    def __init__(
        self,
        threads: int,
        time_limit: float,
        path: Iterable[str] = (),
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self._time_limit = time_limit
        self._child = Child(execute, threads=threads, path=path, environment=environment)

    def run(self, task: bytes) -> Outcome:
        """Run a pickled task. Its imports do not count towards the time limit."""
        for _ in range(_ATTEMPTS):
            try:
                return self._child.call(_Unpickled(task), limit=self._time_limit)
            except TimeoutError:
                reason = f"It passed its time limit of {self._time_limit:g} s."
                return Outcome("timeout", reason=reason)
            except NotTransferableError as error:
                return Outcome("failed", reason=str(error))
            except ChildDiedError as error:
                death = error
            if self._child.closed:
                return Outcome("failed", reason="The run was stopped.")
        hint = " It may have run out of memory." if death.was_killed else ""
        reason = f"Its process died {_ATTEMPTS} times, with status {death.status}.{hint}"
        return Outcome("failed", reason=reason)

    def close(self) -> None:
        self._child.close()


class _Unpickled:
    """A pickle that arrives in the child as what it holds."""

    def __init__(self, pickled: bytes) -> None:
        self._pickled = pickled

    def __reduce__(self) -> tuple[Any, ...]:
        return _loads, (self._pickled,)


def _loads(pickled: bytes) -> Any:
    _set_up_process()
    return pickle.loads(pickled)


@cache
def _set_up_process() -> None:
    sys.dont_write_bytecode = True  # it could outlive a quick edit of the user's module
    logging.getLogger("rpbench").addFilter(_OnlyOnce())


def execute(task: Any) -> Outcome:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RPBenchWarning)
        try:
            start = time.perf_counter()
            result = task.function(task.seed, **task.parameters)
            seconds = time.perf_counter() - start
            rows = json.dumps(_rows(result), default=_plain_number)
        except NotApplicableError as error:
            return Outcome("skipped", reason=str(error))
        except (Exception, SystemExit) as error:
            return _failure(error)
    notes = dict.fromkeys(str(each.message) for each in caught if each.category is RPBenchWarning)
    return Outcome("ok", rows, seconds, " ".join(notes) or None)


class _OnlyOnce(logging.Filter):
    """Lets each notice pass the first time only."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        is_new = record.msg not in self._said
        self._said.add(record.msg)
        return is_new


def _rows(result: Any) -> list[dict[str, Any]]:
    if isinstance(result, dict):
        return [result]
    if not isinstance(result, list):
        return [{"value": result}]
    if not all(isinstance(row, dict) for row in result):
        raise InputError("A task must return a number, a dict, or a list of dicts.")
    return result


def _plain_number(value: Any) -> Any:
    if getattr(value, "size", None) != 1:
        raise InputError(f"A task's rows must hold numbers and text, not a {type(value).__name__}.")
    return value.item()


def _failure(error: BaseException) -> Outcome:
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return Outcome("failed", reason=f"{kind}{error}")
