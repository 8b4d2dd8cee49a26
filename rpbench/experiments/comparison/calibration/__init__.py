"""Error rates and power of every verdict.

Every kind of interval, p-value, alarm and recommendation that rpbench prints is tried where the
truth is known, on cases that are chosen to be awkward. An interval is wrong if it misses the
truth, and a finding is wrong if there was nothing to find. Each may be wrong at most twice as often
as it states, in every case. Since silence is never wrong, each is also tried on plain true effects,
and must find a stated share of them. An interval does so by excluding a value that is plainly
wrong. The commands print the numbers of the same functions.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rpbench.experiments.base import Row, Setup, Task
from rpbench.experiments.comparison.calibration import (
    estimates,
    groups,
    matches,
    paired,
    rankings,
    rates,
    samples,
    series,
    thresholds,
)
from rpbench.foundation.errors import RPBenchWarning, check_choice, check_count, quietly

BATTERIES = {
    battery.name: battery
    for module in (estimates, rankings, matches, groups, series, samples, paired, thresholds)
    for battery in module.BATTERIES
}
_TRIALS_PER_TASK = 20


@dataclass
class Config:
    trials: dict[str, int]  # by battery, for each of its cases
    cases: list[str]  # of any battery; or "all"


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    known = {case for battery in BATTERIES.values() for case in battery.cases}
    for case in config.cases:
        check_choice("case", case, ["all", *sorted(known)])
    for name, count in config.trials.items():
        check_choice("battery", name, list(BATTERIES))
        check_count(f"trials.{name}", count, 0)
        for case in BATTERIES[name].cases:
            if not {case, "all"} & set(config.cases):
                continue
            for first in range(0, count, _TRIALS_PER_TASK):
                last = min(first + _TRIALS_PER_TASK, count)
                seed = setup.seed_for(name, case)
                yield Task(trials, seed, battery=name, case=case, first=first, last=last)


def trials(seed: int, battery: str, case: str, first: int, last: int) -> list[Row]:
    """A row for each trial and verdict. Its value is the share of its tests that were wrong; or,
    in a row with a ``least`` power, the share that found the effect."""
    chosen = BATTERIES[battery]
    rows = []
    for trial in range(first, last):
        with quietly(), warnings.catch_warnings():
            warnings.simplefilter("ignore", RPBenchWarning)  # a warning excuses no error
            outcomes = list(chosen.judge(chosen.cases[case], np.random.default_rng([seed, trial])))
        rows += [{"trial": trial} | each.row() for each in outcomes if each.tests]
    return rows


CLAIMS = [rates.as_stated, rates.finds_effects]
FIGURES = [rates.chart]
TABLES = [rates.table, rates.power]
