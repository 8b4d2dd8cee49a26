"""Detection thresholds: the least strength at which a metric tells a change from noise.

A trial gives one distance D₀ from a graph to a noisy copy, and one distance D(s) to that copy after
a change of each strength s. The detection curve is the one-sided AUC

    A(s) = P(D(s) > D₀) + ½ P(D(s) = D₀),

where D(s) and D₀ come from different trials. The threshold is where the curve first reaches 0.8,
interpolated in log s, as for a psychometric function (Green & Swets 1966).
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from rpbench.evaluation.paired import on_these_data
from rpbench.evaluation.standings import CaseScores
from rpbench.foundation.arrays import Array

STRENGTHS = (1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1.0)
DETECTED = 0.8  # the AUC that counts as telling a change from noise
_ROUNDING = 1e-9  # distances that differ by a smaller share are equal
#: A trial's score is a mean of many comparisons, so one miss moves it less than a whole step.
_STEP = 0.25


class Threshold(NamedTuple):
    """A strength with its 95 % interval.

    It is infinite if no strength is detected, and the least strength if that one already is.
    """

    threshold: float
    low: float
    high: float


def places_among_noise(distances: Array) -> Array:
    """Twice the mid-rank of each distance among those of the first column, which are the D₀.

    These small integers compare with each D₀ as the distances do, which is all that an AUC needs.

    >>> places_among_noise(np.array([[1.0, 1.5], [2.0, 9.0], [3.0, 2.0]])).tolist()
    [[1, 2], [3, 6], [5, 3]]
    """
    noise = np.sort(distances[:, 0])
    slack = _ROUNDING * np.abs(distances)
    below = np.searchsorted(noise, distances - slack, "left")
    return below + np.searchsorted(noise, distances + slack, "right")


@dataclass(frozen=True)
class DetectionCurve:
    """`distances` has a row for each trial: D₀, and then D(s) for each of the `STRENGTHS`."""

    distances: Array

    @property
    def aucs(self) -> Array:
        return self._parts.mean(axis=1)

    def threshold(self) -> Threshold:
        """Its interval runs from where the curve's 95 % band first reaches `DETECTED` to where all
        of the band does."""
        trials = len(self.distances)
        weights, strata = np.full(trials, 1 / trials), np.zeros(trials, dtype=int)
        band = [on_these_data(parts, weights, strata, 1.0, _STEP) for parts in self._parts]
        curves = np.array([(at.difference, at.high, at.low) for at in band]).T
        return Threshold(*crossings(curves).tolist())

    def trial_scores(self) -> Array:
        """Each trial's part in the mean of the curve."""
        return self._parts.mean(axis=0)

    @cached_property
    def _parts(self) -> Array:
        """By strength, each trial's part in the AUC: its jackknife pseudo-value (Arvesen 1969).

        The parts have the AUC as their mean, and its variance as the variance of their mean.
        """
        noise, changed = self.distances[:, 0], self.distances[:, 1:].T
        n = len(noise)
        wins = (1 + np.sign(changed[:, :, None] - noise)) / 2
        wins *= 1 - np.eye(n)  # a trial does not meet itself
        total = wins.sum(axis=(1, 2))[:, None]
        without_trial = (total - wins.sum(axis=1) - wins.sum(axis=2)) / ((n - 1) * (n - 2))
        return total / (n - 1) - (n - 1) * without_trial


def crossings(curves: Array) -> Array:
    """The strength at which each row first reaches `DETECTED`."""
    curves = np.maximum.accumulate(curves.round(12), axis=1)
    found = np.full(len(curves), np.inf)
    found[curves[:, 0] >= DETECTED] = STRENGTHS[0]
    rows, steps = np.nonzero((curves[:, :-1] < DETECTED) & (curves[:, 1:] >= DETECTED))
    before, after = curves[rows, steps], curves[rows, steps + 1]
    position = steps + (DETECTED - before) / (after - before)
    found[rows] = np.exp(np.interp(position, range(len(STRENGTHS)), np.log(STRENGTHS)))
    return found


def curve_scores(curves: Mapping[tuple[str, str, str], DetectionCurve]) -> CaseScores:
    """The `trial_scores`, from the curves by metric, graph and kind of change.

    Their mean is the area under the detection curves, in which a threshold of "never" counts too.
    """
    parts: dict[tuple[str, str], dict[str, pd.Series]] = {}
    for (metric, graph, change), curve in curves.items():
        parts.setdefault((graph, change), {})[metric] = pd.Series(curve.trial_scores())
    tables = {key: pd.DataFrame(columns) for key, columns in parts.items()}
    table = pd.concat(tables, names=["data_set", "change", "trial"])
    return replace(CaseScores.stratified(table, ["data_set", "change"]), step=_STEP, averaged=True)
