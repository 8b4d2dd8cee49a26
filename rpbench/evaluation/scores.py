"""How well a number separates two groups, and how sure that is."""

import numpy as np

from rpbench.evaluation.standings import Z_95, wilson_interval
from rpbench.foundation.arrays import Array


def auc(negatives: Array, positives: Array) -> float:
    """The chance that a positive outscores a negative; ties count half."""
    ordered = np.sort(negatives)
    below = np.searchsorted(ordered, positives, "left")
    not_above = np.searchsorted(ordered, positives, "right")
    return float((below + not_above).mean() / (2 * len(negatives)))


def auc_by_case(negatives: Array, positives: Array) -> Array:
    """Each draw's part in the `auc`, where a draw gives one negative and one positive.

    It is the sum of the draw's two placement values, less the AUC (DeLong et al. 1988). The parts
    have the AUC as their mean, and its variance as the variance of their mean.
    """
    wins = (1 + np.sign(positives - negatives[:, None])) / 2
    return wins.mean(axis=0) + wins.mean(axis=1) - wins.mean()


def precision(negatives: Array, positives: Array) -> float:
    """The share of positives among as many top scores as there are positives; ties share out."""
    scores = np.append(negatives, positives)
    bar = np.sort(scores)[-len(positives)]
    places_left = len(positives) - np.sum(scores > bar)
    share_of_tied = np.sum(positives == bar) / np.sum(scores == bar)
    return float((np.sum(positives > bar) + share_of_tied * places_left) / len(positives))


def contrast(null: Array, alternative: Array) -> float:
    """The median of (D₁ − mean D₀) / sd D₀ (Wills & Meyer, 2020). Infinite if D₀ is constant."""
    return float(contrasts(null[None], alternative[None])[0])


def contrasts(null: Array, alternative: Array) -> Array:
    """The `contrast` of each row."""
    mean = null.mean(axis=1)
    rounding = 1e-12 * np.abs(mean)
    gap = np.median(alternative, axis=1) - mean
    spread = null.std(axis=1, ddof=1)
    without_spread = np.where(np.abs(gap) <= rounding, 0.0, np.copysign(np.inf, gap))
    return np.divide(gap, spread, out=without_spread, where=spread > rounding)


def auc_with_interval(negatives: Array, positives: Array) -> tuple[float, float, float]:
    """The `auc`, and its 95 % interval."""
    value = auc(negatives, positives)
    return value, *auc_interval(value, len(negatives), len(positives))


def auc_interval(value: float, negatives: int, positives: int) -> tuple[float, float]:
    """The AUCs from which `value` is within two standard errors (Newcombe 2006, method 5).

    Unlike a bootstrap, it stays sound where the samples do not overlap.
    """
    true = np.linspace(0, 1, 2001)
    others = (negatives + positives) / 2 - 1
    shared = (1 - true) / (2 - true) + true / (1 + true)
    variance = true * (1 - true) * (1 + others * shared) / (negatives * positives)
    possible = np.append(true[(true - value) ** 2 <= Z_95**2 * variance], value)
    return float(possible.min()), float(possible.max())


def precision_with_interval(negatives: Array, positives: Array) -> tuple[float, float, float]:
    """The `precision`, and its 95 % interval."""
    value = precision(negatives, positives)
    return value, *wilson_interval(value, len(positives))


def lead_with_interval(negatives: Array, positives: Array) -> tuple[float, float, float]:
    """The AUC of the first column less that of the second, and its 95 % interval.

    Rows are cases that both scored. The two intervals are combined (Zou & Donner 2008), with the
    correlation that the cases' placements show (DeLong et al. 1988).
    """
    first, second = (auc_with_interval(negatives[:, k], positives[:, k]) for k in (0, 1))
    wins = (1 + np.sign(positives - negatives[:, None])) / 2  # by negative, positive and column
    placements = (wins.mean(axis=0), wins.mean(axis=1))
    covariance = sum(np.cov(each.T, ddof=0) / len(each) for each in placements)
    scale = np.sqrt(np.prod(np.diagonal(covariance)))
    correlation = np.asarray(covariance)[0, 1] / scale if scale else 0.0
    # A few cases can show a correlation by chance, so it is lowered by a standard error.
    cases = min(len(negatives), len(positives))
    error = (1 - correlation**2) / np.sqrt(max(cases - 3, 1))
    correlation = max(correlation - error, min(correlation, 0.0))

    def margin(a: float, b: float) -> float:
        return float(np.sqrt(max(a**2 + b**2 - 2 * correlation * a * b, 0.0)))

    lead = first[0] - second[0]
    below = margin(first[0] - first[1], second[2] - second[0])
    above = margin(first[2] - first[0], second[0] - second[1])
    return lead, lead - below, lead + above


def slope(x: Array, y: Array) -> float:
    """The exponent of a power law fitted to positive values."""
    return float(np.polyfit(np.log(np.asarray(x, float)), np.log(np.asarray(y, float)), 1)[0])
