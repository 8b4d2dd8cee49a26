"""How well distances tell two models apart, over several contrasts between models."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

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

    def row(self) -> dict[str, object]:
        score_low, score_high = _interval(self.scores)
        auc_low, auc_high = _interval(self.aucs)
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
    picks = np.random.default_rng(seed).integers(len(null), size=(_RESAMPLES, len(null)))
    counts = (picks[:, :, None] == np.arange(len(null))).sum(axis=1)
    wins = (1 + np.sign(alternative - null[:, None])) / 2
    aucs = np.sum((counts @ wins) * counts, axis=1) / wins.size
    auc = scores.auc(null, alternative)
    return Separation(
        scores.contrast(null, alternative),
        scores.contrasts(null[picks], alternative[picks]),
        max(auc, 1 - auc),
        1 - aucs if auc < 0.5 else aucs,
        auc < 0.5,
        len(null),
    )


def standing(found: Mapping[tuple[str, str], Separation], contrasts: int) -> pd.DataFrame:
    """The metrics by mean AUC, given by metric and contrast. A missing contrast counts as 0.5."""
    means: dict[str, float] = {}
    resampled: dict[str, Array] = {}
    for (metric, _), each in found.items():
        means[metric] = means.get(metric, 0.5) + (each.auc - 0.5) / contrasts
        resampled[metric] = resampled.get(metric, 0.5) + (each.aucs - 0.5) / contrasts

    def is_ahead(first: str, second: str) -> bool:
        return _interval(resampled[first] - resampled[second])[0] > 1e-12

    rows = [(name, round(mean, 12), *_interval(resampled[name])) for name, mean in means.items()]
    return with_ranks(pd.DataFrame(rows, columns=["metric", "score", "low", "high"]), is_ahead)


def _interval(resampled: Array) -> tuple[float, float]:
    low, high = np.quantile(resampled, [0.025, 0.975], method="nearest")
    return float(low), float(high)
