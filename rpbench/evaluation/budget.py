"""Sharing a time budget among the methods of a ranking.

A pilot run on a small part of the work predicts each method's time. Those that fit an equal share
of the budget run at once. The others follow, the quickest first, while time is left.
"""

import math
import time
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from rpbench.contract import Metric
from rpbench.evaluation.ranking_tasks import Evaluation, RankingTask
from rpbench.foundation.child import Child, ChildDiedError, NotTransferableError
from rpbench.foundation.errors import InputError, TooLargeError, quietly
from rpbench.foundation.progress import duration, progress

#: Seconds that a pilot run must take before a prediction is based on it.
_RELIABLE_PILOT = 0.1


@dataclass(frozen=True)
class TooSlow:
    """It would take this long; or, if the time was not `predicted`, at least this long."""

    seconds: float
    predicted: bool

    def __str__(self) -> str:
        kind = "about" if self.predicted else "more than"
        return f"{kind} {duration(self.seconds)}"


class Refused(NamedTuple):
    reason: str


Outcome = Evaluation | TooSlow | Refused


def evaluate_all(
    task: RankingTask, methods: Mapping[str, Any], budget: float
) -> dict[str, Outcome]:
    """Each method's outcome, within `budget` seconds in all."""
    with progress("Ranking the metrics", len(methods)) as advance:
        if budget < math.inf:
            with _TaskProcess(task) as process:
                with suppress(NotTransferableError):  # then each attempt is made here
                    process.start()
                return _within_budget(process, methods, budget, advance)
        outcomes = {}
        for name, method in methods.items():
            outcomes[name] = attempt(task, method, math.inf)
            advance()
        return outcomes


def _within_budget(
    process: "_TaskProcess",
    methods: Mapping[str, Any],
    budget: float,
    advance: Callable[[], None],
) -> dict[str, Outcome]:
    deadline = time.monotonic() + budget
    outcomes: dict[str, Outcome] = {}
    slow: dict[str, TooSlow] = {}
    for name, method in methods.items():
        left = deadline - time.monotonic()
        share = left / (len(methods) - len(outcomes))
        limit = max(1.2 * share, left / 6)
        outcomes[name] = outcome = process.attempt(method, share, limit, deadline)
        if isinstance(outcome, TooSlow):
            slow[name] = outcome
        else:
            advance()
    for name in sorted(slow, key=lambda name: (not slow[name].predicted, slow[name].seconds)):
        left = deadline - time.monotonic()
        if slow[name].seconds < left:
            allowance = math.inf if slow[name].predicted else left  # no second pilot run
            outcomes[name] = process.attempt(methods[name], allowance, left, deadline)
        advance()
    return outcomes


class _TaskProcess(Child):
    """A process that holds the task, because only a process can be stopped at any moment."""

    def __init__(self, task: RankingTask) -> None:
        super().__init__(partial(_quiet_attempt, task))
        self._task = task

    def attempt(self, method: Any, allowance: float, limit: float, deadline: float) -> Outcome:
        """An `attempt` that is stopped after `limit` seconds, or at the deadline."""
        limit = min(limit, deadline - time.monotonic())
        if limit <= 0:
            return TooSlow(0.0, predicted=False)
        try:
            return self.call(method, allowance, limit=limit, deadline=deadline)
        except TimeoutError:
            return TooSlow(limit, predicted=False)
        except ChildDiedError as error:
            return Refused(str(error))
        except NotTransferableError:
            return _in_this_process(self._task, method, allowance, limit)


def _quiet_attempt(task: RankingTask, method: Any, allowance: float) -> Outcome:
    """Pilot runs would repeat every notice and warning."""
    with quietly(), warnings.catch_warnings(action="ignore"):
        return attempt(task, method, allowance)


class _OvertimeError(BaseException):
    """Passes the handlers for a metric's own errors."""


def _in_this_process(task: RankingTask, metric: Any, allowance: float, limit: float) -> Outcome:
    """Here a function can be stopped only between its calls."""
    if not isinstance(metric, Metric):
        return attempt(task, metric, allowance)
    deadline = time.monotonic() + limit

    def compare(*graphs: Any, **options: Any) -> float:
        if time.monotonic() > deadline:
            raise _OvertimeError
        return metric.compare(*graphs, **options)

    try:
        return attempt(task, replace(metric, compare=compare), allowance)
    except _OvertimeError:
        return TooSlow(limit, predicted=False)


def attempt(task: RankingTask, method: Any, allowance: float) -> Outcome:
    """Evaluate it, unless a pilot run predicts more than `allowance` seconds."""
    try:
        return too_slow(task, method, allowance) or task.evaluate(method)
    except InputError as error:
        return Refused(str(error))
    except (Exception, SystemExit) as error:  # a user's function may refuse a graph in any way
        return Refused(f"It raised {type(error).__name__}: {error}")


def require_in_time(task: RankingTask, metric: Metric, most_seconds: float) -> None:
    """Skip a task of an experiment if it is predicted to take longer than this."""
    if slow := too_slow(task, metric, most_seconds):
        # Built-in metrics share one message, so that a report lists them together.
        takes = f"would take {slow}, and so" if metric.external else "takes"
        raise TooLargeError(
            f"It {takes} more than the {most_seconds:g} s that one collection may. Raise "
            f"experiment.most_seconds= (--budget) to include it.{metric.advice_if_slow}"
        )


def too_slow(task: RankingTask, method: Any, allowance: float) -> TooSlow | None:
    """Try ever larger parts, until their times tell that of the whole. This also warms up."""
    size = task.smallest
    seconds = _pilot_seconds(task, method, size)
    if seconds > allowance:
        return TooSlow(seconds, predicted=False)
    if allowance == math.inf:
        return None
    seconds = _pilot_seconds(task, method, size)  # the first one paid for imports and compiling
    power = 1.0
    while seconds < max(_RELIABLE_PILOT, allowance / 20) and 9 * size <= task.size:
        if seconds * (task.size / size) ** task.growth <= allowance:  # even at the worst
            return None
        size *= 3
        before = seconds
        seconds = _pilot_seconds(task, method, size)
        power = min(max(math.log(seconds / before, 3), 1.0), task.growth)
    predicted = seconds * (task.size / size) ** power
    return TooSlow(predicted, predicted=True) if predicted > allowance else None


def _pilot_seconds(task: RankingTask, method: Any, size: int) -> float:
    start = time.perf_counter()
    task.pilot_run(method, size)
    return max(time.perf_counter() - start, 1e-9)
