"""What a part of the calibration consists of."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from rpbench.experiments.base import Row

MISS = 0.05  # the share of 95 % intervals that may miss the truth
ALLOWED = 2  # times the stated rate, unless a verdict is held to less


class Outcome(NamedTuple):
    """How a verdict fared in one trial. `wrong` has a truth value for each time it was given."""

    verdict: str
    stated: float  # the chance of being wrong that the verdict claims
    wrong: Any
    allowed: float = ALLOWED  # times that chance

    def row(self) -> Row:
        return {
            "verdict": self.verdict,
            "stated": self.stated,
            "allowed": self.allowed,
            "tests": int(np.size(self.wrong)),
            "value": float(np.mean(self.wrong)),
        }


class Battery(NamedTuple):
    """Cases by name, and the function that runs one trial on a case."""

    name: str
    cases: Mapping[str, Any]
    judge: Callable[[Any, np.random.Generator], Iterable[Outcome]]


def interval_outcome(verdict: str, low: Any, high: Any, truth: Any) -> Outcome:
    """An end that is NaN counts as a miss."""
    return Outcome(verdict, MISS, ~(np.less_equal(low, truth) & np.less_equal(truth, high)))


def seed_from(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))
