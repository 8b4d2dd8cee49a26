"""Sharing a time budget among the entrants of a contest.

Each entrant rehearses a small part of the work, which predicts its time. Those that fit an equal
share of the budget play at once. The others follow, the quickest first, while time is left.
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
from rpbench.evaluation.contests import Contest, Result
from rpbench.foundation.child import Child, ChildDiedError, NotTransferableError
from rpbench.foundation.errors import InputError, TooLargeError, quietly
from rpbench.foundation.progress import duration, progress

#: Seconds that a rehearsal must take before a prediction is based on it.
_RELIABLE_REHEARSAL = 0.1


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


Outcome = Result | TooSlow | Refused


def play_all(contest: Contest, entrants: Mapping[str, Any], budget: float) -> dict[str, Outcome]:
    """Each entrant's outcome, within `budget` seconds in all."""
    with progress("Ranking the metrics", len(entrants)) as advance:
        if budget < math.inf:
            with _ContestProcess(contest) as process:
                with suppress(NotTransferableError):  # then each attempt is made here
                    process.start()
                return _within_budget(process, entrants, budget, advance)
        outcomes = {}
        for name, entrant in entrants.items():
            outcomes[name] = attempt(contest, entrant, math.inf)
            advance()
        return outcomes


def _within_budget(
    process: "_ContestProcess",
    entrants: Mapping[str, Any],
    budget: float,
    advance: Callable[[], None],
) -> dict[str, Outcome]:
    deadline = time.monotonic() + budget
    outcomes: dict[str, Outcome] = {}
    slow: dict[str, TooSlow] = {}
    for name, entrant in entrants.items():
        left = deadline - time.monotonic()
        share = left / (len(entrants) - len(outcomes))
        limit = max(1.2 * share, left / 6)
        outcomes[name] = outcome = process.attempt(entrant, share, limit, deadline)
        if isinstance(outcome, TooSlow):
            slow[name] = outcome
        else:
            advance()
    for name in sorted(slow, key=lambda name: (not slow[name].predicted, slow[name].seconds)):
        left = deadline - time.monotonic()
        if slow[name].seconds < left:
            allowance = math.inf if slow[name].predicted else left  # no second rehearsal
            outcomes[name] = process.attempt(entrants[name], allowance, left, deadline)
        advance()
    return outcomes


class _ContestProcess(Child):
    """A process that holds the contest, because only a process can be stopped at any moment."""

    def __init__(self, contest: Contest) -> None:
        super().__init__(partial(_quiet_attempt, contest))
        self._contest = contest

    def attempt(self, entrant: Any, allowance: float, limit: float, deadline: float) -> Outcome:
        """An `attempt` that is stopped after `limit` seconds, or at the deadline."""
        limit = min(limit, deadline - time.monotonic())
        if limit <= 0:
            return TooSlow(0.0, predicted=False)
        try:
            return self.call(entrant, allowance, limit=limit, deadline=deadline)
        except TimeoutError:
            return TooSlow(limit, predicted=False)
        except ChildDiedError as error:
            return Refused(str(error))
        except NotTransferableError:
            return _in_this_process(self._contest, entrant, allowance, limit)


def _quiet_attempt(contest: Contest, entrant: Any, allowance: float) -> Outcome:
    """Rehearsals would repeat every notice and warning."""
    with quietly(), warnings.catch_warnings(action="ignore"):
        return attempt(contest, entrant, allowance)


class _OvertimeError(BaseException):
    """Passes the handlers for a metric's own errors."""


def _in_this_process(contest: Contest, metric: Any, allowance: float, limit: float) -> Outcome:
    """Here a function can be stopped only between its calls."""
    if not isinstance(metric, Metric):
        return attempt(contest, metric, allowance)
    deadline = time.monotonic() + limit

    def compare(*graphs: Any, **options: Any) -> float:
        if time.monotonic() > deadline:
            raise _OvertimeError
        return metric.compare(*graphs, **options)

    try:
        return attempt(contest, replace(metric, compare=compare), allowance)
    except _OvertimeError:
        return TooSlow(limit, predicted=False)


def attempt(contest: Contest, entrant: Any, allowance: float) -> Outcome:
    """Play, unless a rehearsal predicts more than `allowance` seconds."""
    try:
        return too_slow(contest, entrant, allowance) or contest.play(entrant)
    except InputError as error:
        return Refused(str(error))
    except (Exception, SystemExit) as error:  # a user's function may refuse a graph in any way
        return Refused(f"It raised {type(error).__name__}: {error}")


def require_in_time(contest: Contest, metric: Metric, most_seconds: float) -> None:
    """Skip a task of an experiment if it is predicted to take longer than this."""
    if slow := too_slow(contest, metric, most_seconds):
        # Built-in metrics share one message, so that a report lists them together.
        takes = f"would take {slow}, and so" if metric.external else "takes"
        raise TooLargeError(
            f"It {takes} more than the {most_seconds:g} s that one collection may. Raise "
            f"experiment.most_seconds= (--budget) to include it.{metric.advice_if_slow}"
        )


def too_slow(contest: Contest, entrant: Any, allowance: float) -> TooSlow | None:
    """Rehearse ever larger parts, until their times tell that of the whole. This also warms up."""
    size = contest.smallest
    seconds = _rehearsal(contest, entrant, size)
    if seconds > allowance:
        return TooSlow(seconds, predicted=False)
    if allowance == math.inf:
        return None
    seconds = _rehearsal(contest, entrant, size)  # the first one paid for imports and compiling
    power = 1.0
    while seconds < max(_RELIABLE_REHEARSAL, allowance / 20) and 9 * size <= contest.size:
        if seconds * (contest.size / size) ** contest.growth <= allowance:  # even at the worst
            return None
        size *= 3
        before = seconds
        seconds = _rehearsal(contest, entrant, size)
        power = min(max(math.log(seconds / before, 3), 1.0), contest.growth)
    predicted = seconds * (contest.size / size) ** power
    return TooSlow(predicted, predicted=True) if predicted > allowance else None


def _rehearsal(contest: Contest, entrant: Any, size: int) -> float:
    start = time.perf_counter()
    contest.rehearse(entrant, size)
    return max(time.perf_counter() - start, 1e-9)
