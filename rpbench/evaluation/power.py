"""How well distances tell two models apart."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from rpbench.evaluation import scores
from rpbench.evaluation.standings import CaseScores
from rpbench.foundation.arrays import Array

_RESAMPLES = 1000  # of the draws, for the intervals


@dataclass(frozen=True)
class Separation:
    """One metric on one contrast. `scores` has a value for each resampling of the draws."""

    score: float
    scores: Array
    auc: float  # two-sided
    nearer: bool  # the alternative comes out nearer than another null draw
    draws: int

    @property
    def auc_interval(self) -> tuple[float, float]:
        return scores.auc_interval(self.auc, self.draws, self.draws)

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
    """Compare D₀ and D₁, given for the same draws."""
    rng = np.random.default_rng(seed)
    picks = rng.integers(len(null), size=(_RESAMPLES, len(null)))
    # No resample shows a tail that the draws missed, so the null's spread is drawn as well.
    spread_ratio = np.sqrt(rng.chisquare(len(null) - 1, _RESAMPLES) / (len(null) - 1))
    auc = scores.auc(null, alternative)
    return Separation(
        scores.contrast(null, alternative),
        spread_ratio * scores.contrasts(null[picks], alternative[picks]),
        max(auc, 1 - auc),
        auc < 0.5,
        len(null),
    )


def auc_scores(distances: Mapping[tuple[str, str], tuple[Any, Any]]) -> CaseScores:
    """Each draw's part in the one-sided AUC, from D₀ and D₁ by metric and contrast.

    Each contrast weighs the same. The distances are arrays, or Series that are indexed by draw.
    """
    parts: dict[str, dict[str, pd.Series]] = {}
    for (metric, contrast), (null, alternative) in distances.items():
        by_draw = scores.auc_by_case(np.asarray(null), np.asarray(alternative))
        parts.setdefault(contrast, {})[metric] = pd.Series(by_draw, pd.Series(null).index)
    tables = {contrast: pd.DataFrame(columns) for contrast, columns in parts.items()}
    return CaseScores.stratified(pd.concat(tables, names=["data_set", "draw"]), ["data_set"])


def _interval(resampled: Array, draws: int) -> tuple[float, float]:
    """The 95 % interval, widened for the few draws that were resampled (Hesterberg 2015)."""
    tail = ndtr(np.sqrt(draws / (draws - 1)) * stdtrit(draws - 1, 0.025))
    low, high = np.quantile(resampled, [tail, 1 - tail], method="nearest")
    return float(low), float(high)
