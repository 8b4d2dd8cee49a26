"""Sharing a time budget among the methods of a ranking.

The built-in methods go by the rule of `skipping`: they run, the cheapest first, while their counted
seconds fit the budget. The clock only stops them if they overrun it. A user's metrics follow, and
are timed.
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
from rpbench.evaluation.similarities import is_similarity
from rpbench.evaluation.skipping import TooSlow, too_slow
from rpbench.foundation.child import Child, ChildDiedError, NotTransferableError
from rpbench.foundation.errors import InputError, quietly
from rpbench.foundation.progress import progress

#: The share of the budget that is kept for a user's metrics, if there are any.
_OWN_SHARE = 0.5


@dataclass(frozen=True)
class OverBudget:
    """It was not started, because its counted seconds do not fit."""


@dataclass(frozen=True)
class Stopped:
    """Its counted seconds fit, but the time ran out."""


class Refused(NamedTuple):
    reason: str


Outcome = Evaluation | OverBudget | Stopped | TooSlow | Refused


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


def skip_reasons(
    outcomes: Mapping[str, Outcome], metrics: Mapping[str, Metric], budget: float
) -> dict[str, str]:
    """Why each method that has no result was skipped."""
    late = f"Too slow for the time budget of {budget:g} s"
    advice = "Raise budget= (--budget), or name fewer."
    reasons = {}
    for name, outcome in outcomes.items():
        if isinstance(outcome, OverBudget):
            reasons[name] = f"{late}, by a count of its steps on one core. {advice}"
        elif isinstance(outcome, Stopped):
            reasons[name] = (
                f"The clock stopped it: by a count of its steps it fits the time budget of "
                f"{budget:g} s, but on this machine the time ran out. {advice}"
            )
        elif isinstance(outcome, TooSlow):
            reasons[name] = (
                f"{late}. It states no cost, so it was timed on this machine. {advice}"
                f"{metrics[name].advice_if_slow if name in metrics else ''}"
            )
        elif isinstance(outcome, Refused):
            reasons[name] = outcome.reason
    return reasons


def _within_budget(
    process: "_TaskProcess",
    methods: Mapping[str, Any],
    budget: float,
    advance: Callable[[], None],
) -> dict[str, Outcome]:
    deadline = time.monotonic() + budget
    counts = {name: process.count(method, deadline) for name, method in methods.items()}
    counted = {name: seconds for name, seconds in counts.items() if seconds is not None}
    timed = {name: method for name, method in methods.items() if name not in counted}
    kept = _OWN_SHARE * budget if timed else 0.0
    room = budget - kept
    outcomes: dict[str, Outcome] = {}
    for name in sorted(counted, key=counted.__getitem__):
        if counted[name] > room:
            outcomes[name] = OverBudget()
        else:
            # On a slow machine they may overrun into half of what is kept.
            outcome = process.attempt(methods[name], math.inf, math.inf, deadline - kept / 2)
            outcomes[name] = Stopped() if isinstance(outcome, TooSlow) else outcome
            room -= 0.0 if isinstance(outcome, Refused) else counted[name]
        advance()
    outcomes |= _by_the_clock(process, timed, deadline, advance)
    return {name: outcomes[name] for name in methods}


def _by_the_clock(
    process: "_TaskProcess",
    methods: Mapping[str, Any],
    deadline: float,
    advance: Callable[[], None],
) -> dict[str, Outcome]:
    """Those that fit an equal share run at once. The others follow, the quickest first."""
    outcomes: dict[str, Outcome] = {}
    slow: dict[str, TooSlow] = {}
    for name, method in methods.items():
        share = (deadline - time.monotonic()) / (len(methods) - len(outcomes))
        outcomes[name] = outcome = process.attempt(method, share, 1.2 * share, deadline)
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
        super().__init__(partial(_quiet_call, task))
        self._task = task

    def count(self, method: Any, deadline: float) -> float | None:
        """Its counted seconds. On large graphs, finding those can take a while too."""
        if isinstance(method, Metric) and method.cost is None:
            return None
        try:
            return self.call(_count, method, deadline=deadline)
        except (TimeoutError, ChildDiedError):
            return 0.0  # its attempt will end in the same way, and say so
        except NotTransferableError:
            return _count(self._task, method)

    def attempt(self, method: Any, allowance: float, limit: float, deadline: float) -> Outcome:
        """An `attempt` that is stopped after `limit` seconds, or at the deadline."""
        limit = min(limit, deadline - time.monotonic())
        if limit <= 0:
            return TooSlow(0.0, predicted=False)
        try:
            return self.call(attempt, method, allowance, limit=limit, deadline=deadline)
        except TimeoutError:
            return TooSlow(limit, predicted=False)
        except ChildDiedError as error:
            return Refused(str(error))
        except NotTransferableError:
            return _in_this_process(self._task, method, allowance, limit)


def _quiet_call(task: RankingTask, function: Callable[..., Any], *arguments: Any) -> Any:
    """Pilot runs would repeat every notice and warning."""
    with quietly(), warnings.catch_warnings(action="ignore"):
        return function(task, *arguments)


def _count(task: RankingTask, method: Any) -> float | None:
    try:
        return task.counted_seconds(method)
    except InputError:
        return 0.0  # its attempt will be refused in the same words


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
        if slow := too_slow(task, method, allowance):
            return slow
        result = task.evaluate(method)
        suspected = isinstance(method, Metric) and is_similarity(method, task.graphs)
        return result._replace(similarity_suspected=suspected)
    except InputError as error:
        return Refused(str(error))
    except (Exception, SystemExit) as error:  # a user's function may refuse a graph in any way
        return Refused(f"It raised {type(error).__name__}: {error}")
