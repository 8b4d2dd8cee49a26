"""Detection thresholds and mean AUCs, on made-up distances whose detection curve is known."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from rpbench.evaluation.paired import ALPHA
from rpbench.evaluation.thresholds import (
    DETECTED,
    STRENGTHS,
    DetectionCurve,
    crossings,
    curve_scores,
)
from rpbench.experiments.comparison.calibration.battery import (
    Battery,
    Outcome,
    Power,
    Trial,
    interval_outcome,
    interval_power,
)
from rpbench.foundation.arrays import Array

_THRESHOLD = "Detection thresholds: the interval"
_MEAN = "Mean AUCs over the strengths: the interval"
_PAIRED = "Mean AUCs over the strengths: the paired p-value"


class Response(NamedTuple):
    """A metric whose distance rises with a power of the strength, in units of its noise."""

    trials: int
    threshold: float
    exponent: float = 1.0
    persistence: float = 0.9  # the correlation of a changed copy's noise with that of its own copy
    changes: int = 1  # kinds, which are all alike

    @property
    def shifts(self) -> Array:
        relative = np.array(STRENGTHS) / self.threshold
        return np.sqrt(2) * ndtri(DETECTED) * relative**self.exponent

    @property
    def true_aucs(self) -> Array:
        return ndtr(self.shifts / np.sqrt(2))

    def curve(self, shared: Array, rng: np.random.Generator) -> DetectionCurve:
        """Half of the noise's variance is `shared` with other metrics."""
        noise = (shared + rng.normal(size=self.trials))[:, None] / np.sqrt(2)
        fresh = rng.normal(size=(self.trials, len(STRENGTHS)))
        changed = self.persistence * noise + np.sqrt(1 - self.persistence**2) * fresh
        return DetectionCurve(np.hstack([noise, changed + self.shifts]))


def _curves(
    first: Response, second: Response, rng: np.random.Generator
) -> dict[tuple[str, str, str], DetectionCurve]:
    curves = {}
    for change in range(first.changes):
        shared = rng.normal(size=first.trials)
        curves["a", "graph", str(change)] = first.curve(shared, rng)
        curves["b", "graph", str(change)] = second.curve(shared, rng)
    return curves


def _equal_metrics(response: Response, rng: np.random.Generator) -> Trial:
    curves = _curves(response, response, rng)
    found = curves["a", "graph", "0"].threshold()
    yield interval_outcome(_THRESHOLD, found.low, found.high, crossings(response.true_aucs[None]))
    scores = curve_scores(curves)
    yield interval_outcome(_MEAN, *scores.interval("a"), response.true_aucs.mean())
    yield Outcome(_PAIRED, ALPHA, scores.difference("a", "b").p_value <= ALPHA)


def _twice_as_sensitive(response: Response, rng: np.random.Generator) -> Trial:
    """A threshold that is three times too high or too low is plainly wrong."""
    curves = _curves(response, response._replace(threshold=2 * response.threshold), rng)
    found = curves["a", "graph", "0"].threshold()
    wrong = response.threshold / 3, response.threshold * 3
    yield interval_power(_THRESHOLD, found.low, found.high, *wrong)
    scores = curve_scores(curves)
    yield interval_power(_MEAN, *scores.interval("a"), 0.5, 1.0)
    lead = scores.difference("a", "b")
    yield Power(_PAIRED, lead.p_value <= ALPHA and lead.difference > 0)


_EQUAL = {
    "twenty_trials": Response(20, 0.2),
    "eight_trials": Response(8, 0.2),
    "sixty_trials": Response(60, 0.2),
    "fresh_noise": Response(20, 0.2, persistence=0.0),
    "fresh_noise_in_eight_trials": Response(8, 0.2, persistence=0.0),
    "the_same_noise": Response(20, 0.2, persistence=1.0),
    "a_shallow_curve": Response(20, 0.2, exponent=0.25, persistence=0.5),
    "a_steep_curve": Response(20, 0.2, exponent=4.0),
    "barely_detected": Response(20, 0.95),
    "barely_missed": Response(20, 1.05),
    "a_blind_metric": Response(20, 1e9, persistence=0.5),
    "detected_at_once": Response(20, 0.02),
    "nine_kinds": Response(20, 0.3, persistence=0.5, changes=9),
}
_UNEQUAL = {
    "half_the_threshold": Response(30, 0.15),
    "half_the_threshold_in_sixty": Response(60, 0.15, persistence=0.5),
}
BATTERIES = [
    Battery("thresholds", _EQUAL, _equal_metrics),
    Battery("threshold_effects", _UNEQUAL, _twice_as_sensitive),
]
