"""Is one metric better than another? Two paired tests, which answer two questions.

*On these data* takes the data sets as fixed, and their graphs or trials as the random part.
*On data like these* takes the data sets themselves as a sample, so it needs many of them.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from rpbench.foundation.arrays import Array

ALPHA = 0.05
FEWEST_DATA_SETS = 6  # with which Wilcoxon's two-sided test can reach ALPHA


class Difference(NamedTuple):
    """The first score less the second, its 95 % interval, and the two-sided p-value of 0."""

    difference: float
    low: float
    high: float
    p_value: float


def on_these_data(
    leads: Array, weights: Array, strata: Array, dependence: float, step: float = 1.0
) -> Difference:
    """The weighted mean D of each case's lead, by a score test that is inverted for its interval.

    Null hypothesis: the expected lead is δ. The statistic is z = (D − δ) / √V(δ), with

        V(δ) = dependence × [Σ wᵢ² (rᵢ + D − δ)² + (step × max wᵢ)²],

    where rᵢ is a lead less the mean of its stratum. For hits and misses at δ = 0 this is McNemar's
    test (1947), with one more case on which the two might differ by a `step`. That case keeps the
    interval open where all the cases agree. Scores lie from 0 to 1, so differences lie within ±1.
    """
    mean = float(weights @ leads)
    residuals = _residuals(leads, weights, strata, mean)
    # V(δ) = a + 2bx + cx², where x = D − δ.
    a = dependence * (np.sum((weights * residuals) ** 2) + (step * weights.max()) ** 2)
    b = dependence * np.sum(weights**2 * residuals)
    c = dependence * np.sum(weights**2)
    p_value = float(2 * ndtr(-abs(mean) / np.sqrt(a + 2 * b * mean + c * mean**2)))
    z_squared = ndtri(ALPHA / 2) ** 2
    room = 1 - z_squared * c
    if room <= 0:  # so few cases exclude nothing
        return Difference(mean, min(mean, -1.0), max(mean, 1.0), p_value)
    centre = mean - z_squared * b / room
    margin = np.sqrt((z_squared * b) ** 2 + room * z_squared * a) / room
    low = max(centre - margin, min(mean, -1.0))
    high = min(centre + margin, max(mean, 1.0))
    return Difference(mean, float(low), float(high), p_value)


def _residuals(leads: Array, weights: Array, strata: Array, mean: float) -> Array:
    """Widened for the means that were fitted. A stratum of one case cannot show its own spread."""
    _, numbers, sizes = np.unique(strata, return_inverse=True, return_counts=True)
    means = np.bincount(numbers, weights * leads) / np.bincount(numbers, weights)
    residuals = leads - np.where(sizes > 1, means, mean)[numbers]
    fitted = int(np.sum(sizes > 1) + np.any(sizes == 1))
    return residuals * np.sqrt((len(leads) - 1) / max(len(leads) - fitted, 1))


def on_data_like_these(leads: Array) -> Difference:
    """Wilcoxon's signed-rank test on the lead in each data set (Demšar 2006).

    Null hypothesis: the leads are symmetric about 0. The p-value is exact, also with ties, and
    leads of 0 count in the ranks (Pratt 1959). The difference is the median of the means of all two
    leads, whose order statistics give the interval (Hodges & Lehmann 1963).
    """
    leads = np.round(leads, 9)
    p_value = min(_signed_rank_p_value(leads), 1.0)
    means = np.sort(np.add.outer(leads, leads)[np.triu_indices(len(leads))] / 2)
    tail = np.cumsum(_sum_distribution(np.arange(1, len(leads) + 1)))
    excluded = int(np.sum(tail <= ALPHA / 2))
    low, high = (means[excluded - 1], means[-excluded]) if excluded else (-1.0, 1.0)
    return Difference(float(np.median(means)), float(low), float(high), p_value)


def _signed_rank_p_value(leads: Array) -> float:
    from scipy.stats import rankdata

    doubled_ranks = np.round(2 * rankdata(np.abs(leads))).astype(int)  # ties give half ranks
    chances = _sum_distribution(doubled_ranks[leads != 0])
    smaller_sum = min(doubled_ranks[leads > 0].sum(), doubled_ranks[leads < 0].sum())
    return 2 * float(chances[: smaller_sum + 1].sum())


def _sum_distribution(ranks: Array) -> Array:
    """The chance of each sum, if every rank is taken with the chance ½.

    SciPy's exact test allows no ties, and it gives no interval.
    """
    chances = np.ones(1)
    for rank in ranks.tolist():
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return chances


def holm(p_values: Array) -> Array:
    """Adjusted so that the chance of any false finding is at most the level (Holm 1979).

    >>> holm(np.array([0.04, 0.01, 0.03])).tolist()
    [0.06, 0.03, 0.06]
    """
    order = np.argsort(p_values, kind="stable")
    stepped = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(stepped, 1.0)[np.argsort(order)]


def parted_pairs(means: pd.DataFrame) -> set[frozenset[str]]:
    """The columns that differ on data like these rows: by Wilcoxon's test with Holm's correction.

    Unlike Nemenyi's test of mean ranks, it judges two methods by their own scores alone (Benavoli,
    Corani & Mangili 2016).
    """
    pairs = list(combinations(means, 2))
    tests = [on_data_like_these((means[a] - means[b]).to_numpy()) for a, b in pairs]
    adjusted = holm(np.array([test.p_value for test in tests]))
    return {frozenset(pair) for pair, p in zip(pairs, adjusted, strict=True) if p <= ALPHA}
