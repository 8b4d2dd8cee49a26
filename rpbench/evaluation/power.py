"""How well distances tell two models apart, over several contrasts between models."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from rpbench.evaluation import scores
from rpbench.evaluation.standings import with_ranks
from rpbench.foundation.arrays import Array

_RESAMPLES = 1000  # of the draws, for the intervals


@dataclass(frozen=True)
class Separation:
    """One metric on one contrast. Each array has a value for each resampling of the draws."""

    score: float
    scores: Array
    auc: float  # two-sided
    aucs: Array  # in the direction that the whole sample shows
    nearer: bool  # the alternative comes out nearer than another null draw
    draws: int

    @property
    def auc_interval(self) -> tuple[float, float]:
        return scores.auc_interval(self.auc, self.draws, self.draws)

    @property
    def flattery(self) -> float:
        """The part of the AUC that may come only from choosing its direction by the sample."""
        return self.auc - 0.5 if self.auc_interval[0] <= 0.5 else 0.0

    def row(self) -> dict[str, object]:
        score_low, score_high = _interval(self.scores, self.draws)
        auc_low, auc_high = self.auc_interval
        return {
            "score": self.score,
            "score low": score_low,
            "score high": score_high,
            "auc": self.auc,
            "auc low": auc_low,
            "auc high": auc_high,
            "alternative is": "nearer" if self.nearer else "further",
            "draws": self.draws,
        }


def separation(null: Array, alternative: Array, seed: int) -> Separation:
    """Compare D₀ and D₁, given for the same draws.

    The resamples follow from the seed and the number of draws, so that metrics can be paired.
    """
    rng = np.random.default_rng(seed)
    picks = rng.integers(len(null), size=(_RESAMPLES, len(null)))
    # No resample shows a tail that the draws missed, so the null's spread gets a doubt of its own.
    doubt = np.sqrt(rng.chisquare(len(null) - 1, _RESAMPLES) / (len(null) - 1))
    counts = (picks[:, :, None] == np.arange(len(null))).sum(axis=1)
    wins = (1 + np.sign(alternative - null[:, None])) / 2
    aucs = np.sum((counts @ wins) * counts, axis=1) / wins.size
    auc = scores.auc(null, alternative)
    return Separation(
        scores.contrast(null, alternative),
        doubt * scores.contrasts(null[picks], alternative[picks]),
        max(auc, 1 - auc),
        1 - aucs if auc < 0.5 else aucs,
        auc < 0.5,
        len(null),
    )


def standing(found: Mapping[tuple[str, str], Separation], contrasts: int) -> pd.DataFrame:
    """The metrics by mean AUC, given by metric and contrast. A missing contrast counts as 0.5."""
    by_metric: dict[str, list[Separation]] = {}
    for (metric, _), each in found.items():
        by_metric.setdefault(metric, []).append(each)

    def is_ahead(first: str, second: str) -> bool:
        leader, other = by_metric[first], by_metric[second]
        leads = np.sum([each.aucs - each.flattery - 0.5 for each in leader], axis=0)
        leads -= np.sum([each.aucs - 0.5 for each in other], axis=0)
        return _interval(leads, min(each.draws for each in leader + other))[0] > 1e-12

    rows = [(name, *_mean_auc(each, contrasts)) for name, each in by_metric.items()]
    return with_ranks(pd.DataFrame(rows, columns=["metric", "score", "low", "high"]), is_ahead)


def _mean_auc(found: list[Separation], contrasts: int) -> tuple[float, float, float]:
    """With its 95 % interval. The contrasts have draws of their own, so their errors add up so."""
    aucs = np.array([each.auc for each in found])
    reaches = np.abs(np.array([each.auc_interval for each in found]) - aucs[:, None]).max(axis=1)
    margin = np.linalg.norm(reaches) / contrasts
    mean = round(0.5 + np.sum(aucs - 0.5) / contrasts, 12)
    flattery = sum(each.flattery for each in found) / contrasts
    return mean, max(mean - margin - flattery, 0.5), min(mean + margin, 1.0)


def _interval(resampled: Array, draws: int) -> tuple[float, float]:
    """The 95 % interval, widened for the few draws that were resampled (Hesterberg 2015)."""
    tail = ndtr(np.sqrt(draws / (draws - 1)) * stdtrit(draws - 1, 0.025))
    low, high = np.quantile(resampled, [tail, 1 - tail], method="nearest")
    return float(low), float(high)
