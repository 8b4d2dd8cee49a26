"""How well a number separates two groups, and how sure that is."""

from collections.abc import Callable

import numpy as np

from rpbench.foundation.arrays import Array


def auc(negatives: Array, positives: Array) -> float:
    """The chance that a positive outscores a negative; ties count half."""
    ordered = np.sort(negatives)
    below = np.searchsorted(ordered, positives, "left")
    not_above = np.searchsorted(ordered, positives, "right")
    return float((below + not_above).mean() / (2 * len(negatives)))


def auc_lead(negatives: Array, positives: Array) -> float:
    """The AUC of the first column less that of the second. Rows are cases that both scored."""
    return auc(negatives[:, 0], positives[:, 0]) - auc(negatives[:, 1], positives[:, 1])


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


def with_interval(
    statistic: Callable[[Array, Array], float], first: Array, second: Array, resamples: int = 400
) -> tuple[float, float, float]:
    """The statistic, and its 95 % bootstrap interval from resampling each group."""
    rng = np.random.default_rng(0)
    samples = (rng.choice(group, (resamples, len(group))) for group in (first, second))
    values = [statistic(x, y) for x, y in zip(*samples, strict=True)]
    low, high = np.quantile(values, [0.025, 0.975], method="nearest")
    return statistic(first, second), float(low), float(high)


def slope(x: Array, y: Array) -> float:
    """The exponent of a power law fitted to positive values."""
    return float(np.polyfit(np.log(np.asarray(x, float)), np.log(np.asarray(y, float)), 1)[0])
