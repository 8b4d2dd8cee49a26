"""A test of whether the order of the windows is chance. It assumes nothing about the windows."""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.permutations import SHUFFLES, p_value, shuffled

_LAGS = (1, 2, 3, 4, 5, 7, 9, 12, 16, 24, 32, 48, 64, 96, 128)
_MOST_SHUFFLES = 20_000  # however small alpha is


def order_p_value(squares: Array, alpha: float) -> float:
    """The share of shuffles that show as much pattern in time as the true order.

    A pattern is that windows near in time are alike, on any of three scales, or that their
    distance depends on the lag, as in a rhythm. The most telling pattern and metric count, in the
    shuffles too. These are enough to resolve `alpha`; if none comes near, the result is 0.
    """
    length = squares.shape[1]
    shuffles = int(np.clip(10 / alpha, SHUFFLES, _MOST_SHUFFLES))
    true_order = np.arange(length, dtype=np.int32)
    orders = np.vstack([true_order, shuffled(true_order, np.random.default_rng(0), shuffles)])

    lags = [lag for lag in _LAGS if lag <= max(length // 3, 1)]
    flat = squares.reshape(len(squares), -1)
    by_lag = []
    for lag in lags:
        pairs = orders[:, :-lag].astype(np.intp) * length + orders[:, lag:]
        by_lag.append([each.take(pairs).sum(axis=1) for each in flat])
    scales = [0, len(lags) // 2, len(lags) - 1]
    nearness = -_standardized(np.cumsum(by_lag, axis=0)[scales])
    rhythm = _standardized(np.cbrt(np.sum(_standardized(np.array(by_lag)) ** 2, axis=0)))
    likeness = np.maximum(nearness.max(axis=(0, 1)), rhythm.max(axis=0))
    found = p_value(likeness[0], likeness[1:], rounding=1e-6)
    return found if found > 1 / len(orders) else 0.0


def _standardized(values: Array) -> Array:
    """In standard deviations from the mean of the shuffles, which the last axis runs over."""
    spread = np.maximum(values.std(axis=-1, keepdims=True), 1e-6)
    return (values - values.mean(axis=-1, keepdims=True)) / spread
