"""Permutation tests: the random draws, and the p-value that they give."""

import numpy as np

from rpbench.foundation.arrays import Array

#: The draws of a test, which resolve a p-value of 0.001.
SHUFFLES = 999
_ROUNDING = 1e-12  # a draw this close below the observed value reaches it
_TAIL = 0.9  # the quantile at which the tail of the draws starts


def p_value(observed: float, by_chance: Array, rounding: float = _ROUNDING) -> float:
    """The share of draws, the observed one included, that reach the observed value.

    >>> p_value(3.0, np.array([1.0, 2.0, 3.0]))
    0.5
    """
    return float((1 + np.sum(by_chance >= observed - rounding)) / (1 + len(by_chance)))


def shuffled(values: Array, rng: np.random.Generator, count: int = SHUFFLES) -> Array:
    """A row for each random order of the values."""
    return rng.permuted(np.tile(values, (count, 1)), axis=1)


def orders_within(blocks: Array, rng: np.random.Generator, count: int) -> Array:
    """A row of positions for each random order, in which each item stays in its block."""
    by_block = np.argsort(blocks, kind="stable")
    orders = np.empty((count, len(blocks)), dtype=int)
    orders[:, by_block] = np.argsort(blocks + rng.random(orders.shape) / 2, axis=1)
    return orders


def wild_weights(cases: int, rng: np.random.Generator, count: int) -> Array:
    """A row of factors for each draw, which keep a residual's variance and skew (Mammen 1993)."""
    golden = (1 + 5**0.5) / 2
    return np.where(rng.random((count, cases)) < golden / 5**0.5, 1 - golden, golden)


def random_signs(cases: int, rng: np.random.Generator) -> Array:
    """A row of ±1 for each draw, for differences that could as well have the other sign."""
    return rng.choice([-1.0, 1.0], (SHUFFLES, cases))


def shuffled_by_subject(classes: Array, subjects: Array, rng: np.random.Generator) -> Array:
    """A row of classes for each draw, in which the graphs of a subject stay together.

    Subjects of one class exchange their classes. A subject of several has its own shuffled.
    `subjects` are whole numbers from 0.
    """
    first = np.unique(subjects, return_index=True)[1]
    is_mixed = np.bincount(subjects, classes != classes[first][subjects]) > 0
    by_subject = np.tile(classes[first], (SHUFFLES, 1))
    by_subject[:, ~is_mixed] = shuffled(classes[first][~is_mixed], rng)
    draws = by_subject[:, subjects]
    for subject in np.flatnonzero(is_mixed):
        draws[:, subjects == subject] = shuffled(classes[subjects == subject], rng)
    return draws


def shares_reaching(values: Array, draws: Array, rounding: float = _ROUNDING) -> Array:
    """The p-value of each value, from `draws` that include the observed one.

    >>> shares_reaching(np.array([3.0, 2.0]), np.array([3.0, 1.0, 2.0, 0.0])).tolist()
    [0.25, 0.5]
    """
    return (len(draws) - np.searchsorted(np.sort(draws), values - rounding)) / len(draws)


def corrected_p_values(statistics: Array, weights: Array, rounding: float = _ROUNDING) -> Array:
    """For each of several tests, a p-value that allows for all (Westfall & Young 1993).

    `statistics` has a row for each test: the observed value, and then those of the shared draws.
    Each test gets a part of alpha in proportion to its weight.
    """
    surprises = np.array([_surprise(row, rounding) for row in statistics])
    surprises += np.log(weights)[:, None]
    return shares_reaching(surprises[:, 0], surprises.max(axis=0))


def _surprise(draws: Array, rounding: float) -> Array:
    """Minus the logarithm of each draw's p-value.

    Ranks alone cannot tell a large lead from a small one. So the highest draws also get their lead
    over the next, in units of the tail's length. That treats all draws alike, so p stays exact.
    """
    surprises = -np.log(shares_reaching(draws, draws, rounding))
    is_highest = draws >= draws.max() - rounding
    if not is_highest.all():
        others = draws[~is_highest]
        tail = others[others >= np.quantile(others, _TAIL, method="lower")]
        length = max(tail.mean() - tail.min(), others.std() / 4, rounding)
        surprises[is_highest] += (draws.max() - others.max()) / length
    return surprises


def shown_p(p: float) -> str:
    """A p-value with the digits that any of rpbench's tests supports.

    >>> [shown_p(p) for p in (1.3e-19, 0.001, 0.0042, 0.0537, 0.5)]
    ['< 0.001', '0.001', '0.004', '0.054', '0.50']
    """
    if p < 1 / (SHUFFLES + 1):
        return "< 0.001"
    return f"{p:.3f}" if p < 0.1 else f"{p:.2f}"


def p_phrase(p: float) -> str:
    """Such as "p = 0.03" or "p < 0.001"."""
    text = shown_p(p)
    return f"p {text}" if text.startswith("<") else f"p = {text}"
