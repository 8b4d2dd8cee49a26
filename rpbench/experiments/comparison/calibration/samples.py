"""The intervals of the reports and of ``rpbench diff``, on numbers from known distributions."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr
from scipy.stats import lognorm

from rpbench.evaluation import power, scores
from rpbench.evaluation.events import event_standing
from rpbench.evaluation.slowdowns import timing_summary
from rpbench.evaluation.standings import Credits
from rpbench.evaluation.verdict import ALPHA
from rpbench.experiments.comparison.calibration.battery import (
    Battery,
    Outcome,
    interval_outcome,
    seed_from,
)

_SKEW = 0.4  # the standard deviation of a distance's logarithm
_CONTRASTS = 8  # that a mean AUC is taken over
_SLOWDOWN = 1.5  # that `diff` looks for


class Groups(NamedTuple):
    """Two log-normal samples. `shift` parts their logarithms, in standard deviations."""

    negatives: int
    positives: int
    shift: float

    @property
    def auc(self) -> float:
        return float(ndtr(self.shift / np.sqrt(2)))

    @property
    def contrast(self) -> float:
        return float((np.exp(_SKEW * self.shift) - lognorm.mean(_SKEW)) / lognorm.std(_SKEW))

    def draw(self, rng: np.random.Generator, *shape: int) -> tuple[np.ndarray, np.ndarray]:
        return (
            rng.lognormal(0, _SKEW, (self.negatives, *shape)),
            rng.lognormal(_SKEW * self.shift, _SKEW, (self.positives, *shape)),
        )


def _model_power(groups: Groups, rng: np.random.Generator) -> Iterator[Outcome]:
    found = {
        (metric, str(contrast)): power.separation(*groups.draw(rng), contrast)
        for metric in "ab"
        for contrast in range(_CONTRASTS)
    }
    rows = pd.DataFrame(each.row() for each in found.values())
    yield interval_outcome("AUC of power", rows["auc low"], rows["auc high"], groups.auc)
    yield interval_outcome("Score of power", rows["score low"], rows["score high"], groups.contrast)
    means = power.standing(found, _CONTRASTS)
    yield interval_outcome("Mean AUC of power", means["low"], means["high"], groups.auc)
    yield Outcome("Ranks that part equal metrics", ALPHA, means["rank"].max() > 1)


def _step_scores(groups: Groups, rng: np.random.Generator) -> Iterator[Outcome]:
    quiet, eventful = groups.draw(rng, 2)
    _, low, high = scores.auc_with_interval(quiet[:, 0], eventful[:, 0])
    yield interval_outcome("AUC of detection", low, high, groups.auc)
    _, low, high = scores.lead_with_interval(quiet, eventful)
    yield interval_outcome("Lead in AUC of detection", low, high, 0.0)
    many = Groups(1000 * groups.negatives, 1000 * groups.positives, groups.shift)
    truth = scores.precision(*many.draw(rng))
    _, low, high = scores.precision_with_interval(quiet[:, 0], eventful[:, 0])
    yield interval_outcome("Precision of detection", low, high, truth)


def _planted_hits(rate: float, rng: np.random.Generator) -> Iterator[Outcome]:
    """A ranking on a series, where ten metrics and a baseline hit equally often."""
    names = list("abcdefghij")
    credits = Credits(pd.DataFrame(rng.random((60, 11)) < rate, columns=[*names, "base"]) * 1.0)
    table = credits.standing().query("metric != 'base'")
    yield interval_outcome("Intervals of rp.rank_metrics", table["low"], table["high"], rate)
    p_value = credits.lead_p_value(table["metric"].iloc[0], names, "base", seed_from(rng))
    yield Outcome("Winner and p-value of rp.rank_metrics", ALPHA, p_value <= ALPHA)


def _known_events(series: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """Four equal detectors, on series that differ in their events and in how hard those are."""
    events = rng.integers(1, 8, series)
    ease = rng.random(series)
    counts = {
        name: np.column_stack([rng.binomial(events, ease), rng.poisson(4 * ease), events])
        for name in "abcd"
    }
    parted = event_standing(counts)["rank"].max() > 1
    yield Outcome("Ranks that part equal metrics", ALPHA, parted)


def _timings(tasks: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """Two runs of equal speed. One time in ten is disturbed, and takes three times as long."""
    before, after = rng.lognormal(0, 0.2, (2, tasks)) * np.where(rng.random((2, tasks)) < 0.1, 3, 1)
    found = timing_summary(before, after, _SLOWDOWN)
    yield interval_outcome("Time ratio of rpbench diff", found.low, found.high, 1.0)
    yield Outcome("Slowdown found by rpbench diff", ALPHA, found.slower)


_SHIFTS = {"equal": 0.0, "apart": 1.0, "far_apart": 3.0}
_DRAWS = {f"{name}_{n}_draws": Groups(n, n, x) for n in (8, 50) for name, x in _SHIFTS.items()}
_EVENTS = {f"{name}_{n}_events": Groups(60, n, x) for n in (5, 20) for name, x in _SHIFTS.items()}
BATTERIES = [
    Battery("model_power", _DRAWS, _model_power),
    Battery("step_scores", _EVENTS, _step_scores),
    Battery("planted_hits", {"rare_hits": 0.15, "usual_hits": 0.7}, _planted_hits),
    Battery("known_events", {"eight_series": 8, "thirty_series": 30}, _known_events),
    Battery("timings", {"three_tasks": 3, "thirty_tasks": 30}, _timings),
]
