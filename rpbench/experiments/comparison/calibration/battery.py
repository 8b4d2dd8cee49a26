"""What a part of the calibration consists of."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from rpbench.experiments.base import Row

MISS = 0.05  # the share of 95 % intervals that may miss the truth
ALLOWED = 2  # times the stated rate, unless a verdict is held to less
LEAST_POWER = 0.8  # the share of plain effects that a verdict must find, unless it is held to more


class Outcome(NamedTuple):
    """How a verdict fared in one trial. `wrong` has a truth value for each time it was given."""

    verdict: str
    stated: float  # the chance of being wrong that the verdict claims
    wrong: Any
    allowed: float = ALLOWED  # times that chance

    @property
    def tests(self) -> int:
        return int(np.size(self.wrong))

    def row(self) -> Row:
        return {
            "verdict": self.verdict,
            "stated": self.stated,
            "allowed": self.allowed,
            "tests": self.tests,
            "value": float(np.mean(self.wrong)),
        }


class Power(NamedTuple):
    """How a verdict fared on a true effect. `found` has a truth value for each time it was due."""

    verdict: str  # as in its `Outcome`
    found: Any
    least: float = LEAST_POWER  # the share that it must find in this case

    @property
    def tests(self) -> int:
        return int(np.size(self.found))

    def row(self) -> Row:
        return {
            "verdict": self.verdict,
            "least": self.least,
            "tests": self.tests,
            "value": float(np.mean(self.found)),
        }


#: What one trial yields.
Trial = Iterator[Outcome | Power]


class Battery(NamedTuple):
    """Cases by name, and the function that runs one trial on a case."""

    name: str
    cases: Mapping[str, Any]
    judge: Callable[[Any, np.random.Generator], Iterable[Outcome | Power]]


def interval_outcome(verdict: str, low: Any, high: Any, truth: Any) -> Outcome:
    """An end that is NaN counts as a miss."""
    return Outcome(verdict, MISS, ~(np.less_equal(low, truth) & np.less_equal(truth, high)))


def interval_power(verdict: str, low: Any, high: Any, *wrong_values: Any) -> Power:
    """An interval's power is to exclude values that are plainly wrong. A NaN excludes none."""
    excluded = [np.less(value, low) | np.greater(value, high) for value in wrong_values]
    return Power(verdict, np.all(excluded, axis=0))


def seed_from(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))
