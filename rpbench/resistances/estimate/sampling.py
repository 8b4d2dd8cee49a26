"""Sampling without replacement, with more chance for what is likely to matter.

This is priority sampling (Duffield, Lund & Thorup 2007), with weights calibrated to known totals
(Deville & Särndal 1992). A larger sample contains the smaller ones, so no work is lost as it grows.
"""

from collections.abc import Callable, Sequence
from math import ceil

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.base import WIDTH
from rpbench.resistances.estimate.intervals import Estimate, margin, relative_width

#: The size of the first sample. A smaller one gives an error bar too rough to stop on.
FIRST_SAMPLE = 64

_RIDGE = 0.1  # in sampled items; keeps a guide that was hardly sampled from bending the weights


class Draw:
    """A random order of the items, in which those that the guides favour tend to come first.

    A guide is a guess at each item's share of the sum, in any unit. Each guide gets an equal part
    of the sample. An item to which all guides give zero is never drawn.
    """

    def __init__(self, guides: Sequence[Array], rng: np.random.Generator) -> None:
        shares = [guide / guide.sum() for guide in guides if 0 < guide.sum() < np.inf]
        self.guides = np.column_stack(shares)
        self.chances = self.guides.sum(axis=1)
        possible = np.flatnonzero(self.chances)
        with np.errstate(over="ignore"):
            keys = rng.random(len(possible)) / self.chances[possible]
        ranking = np.argsort(keys)
        self.order = possible[ranking]
        self._keys = keys[ranking]

    def __len__(self) -> int:
        return len(self.order)

    def first(self, count: int) -> "Sample":
        """The sample of the first `count` items."""
        threshold = self._keys[count] if count < len(self) else np.finfo(np.float64).max / 100
        return Sample(self, self.order[:count], threshold)


class Sample:
    """Items and their weights: ``weights @ values`` estimates the sum over all items."""

    def __init__(self, draw: Draw, items: Array, threshold: float) -> None:
        self.items = items
        self.whole = len(items) == len(draw)
        inclusion = np.minimum(threshold * draw.chances, 1.0)
        uncertain = (inclusion < 1) & (not self.whole)
        self._left_out = np.where(uncertain[items], 1 - inclusion[items], 0.0)
        plain = 1 / (1 - self._left_out)
        # Correct the weights, so that the sample gets the guides' own totals right.
        self._controls = draw.guides[items] * (threshold * uncertain[items] * plain)[:, None]
        shortfall = threshold * (uncertain @ draw.guides) - self._controls.sum(axis=0)
        weighted = self._controls * self._left_out[:, None]
        normal = weighted.T @ self._controls + _RIDGE * np.eye(len(shortfall))
        self._fit = np.linalg.solve(normal, weighted.T)
        self._plain = plain
        self.weights = plain * (1 + shortfall @ self._fit)
        # No weights can make up for a guide whose remaining items were all passed over.
        reached = self.weights @ (draw.guides[items] * uncertain[items, None])
        self._unrepresented = float(np.max(np.abs(uncertain @ draw.guides - reached)))

    def margin(self, influence: Array, total: float) -> float:
        """Half the width of the 95 % interval of the estimate `total`.

        `influence` is the estimate's derivative by each item's weight. For a sum, that is the
        item's value.
        """
        expanded = self._plain * influence
        leverage = np.einsum("ij,ji->i", self._controls, self._fit)
        residuals = (expanded - self._controls @ (self._fit @ expanded)) / (1 - leverage)
        parts = self._left_out * (residuals * self.weights / self._plain) ** 2
        variance = parts.sum()
        unrepresented = self._unrepresented * abs(total)
        if not variance > 0:
            return float(variance + unrepresented)
        # Satterthwaite's degrees of freedom: few, when a few items hold most of the variance.
        freedom = 3 / np.sum((parts / variance) ** 2)
        return float(np.hypot(margin(variance**0.5, freedom), unrepresented))


def grow_until_narrow(
    measure: Callable[[int], list[Estimate]], rtol: float, budget: int, first: int = FIRST_SAMPLE
) -> list[Estimate]:
    """Call `measure` with ever larger sample sizes, until its estimates have converged."""
    count = min(first, budget)
    while True:
        results = measure(count)
        if all(each.converged for each in results) or count >= budget:
            return results
        wanted = min(1.1 * size_needed(results, count, rtol), 2 * count)
        count = min(2 * WIDTH * ceil(wanted / (2 * WIDTH)), budget)


def size_needed(results: list[Estimate], count: int, rtol: float) -> float:
    """The sample size that would meet `rtol`, judged by estimates from a sample of `count`."""
    return count * min(max(map(relative_width, results)) / rtol, 1e6) ** 2


def random_signs(n: int, count: int, rng: np.random.Generator, dtype: type = float) -> Array:
    """An n × count array of ±1."""
    return (2 * rng.integers(2, size=(n, count), dtype=np.int8) - 1).astype(dtype, copy=False)
