"""The shapes that a change can have, and how much of each a series shows at each place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rpbench.foundation.arrays import Array


@dataclass(frozen=True, order=True)
class Pattern:
    """It compares `width` windows with some `before` them; for a shock, also with some `after`."""

    before: int
    width: int
    after: int = 0

    @property
    def length(self) -> int:
        return self.before + self.width + self.after

    @cached_property
    def weights(self) -> Array:
        weights = np.full(self.length, -1 / (self.before + self.after))
        weights[self.before : self.before + self.width] = 1 / self.width
        return weights

    @cached_property
    def memory(self) -> float:
        """How many neighbouring places say as much as one, if the windows are independent."""
        overlaps = np.correlate(self.weights, self.weights, "full")
        return float(np.sum((overlaps / overlaps.max()) ** 2))

    def places(self, regimes: Array) -> Array:
        """The first window of each place where it fits within one of the numbered regimes."""
        count = max(len(regimes) - self.length + 1, 0)
        return np.flatnonzero(regimes[:count] == regimes[self.length - 1 :])

    def contrasts(self, squares: Array, places: Array) -> Array:
        """The squared distance between the means of its two sides, from those between windows.

        >>> points = np.array([0.0, 0, 0, 3, 3])
        >>> Pattern(2, 2).contrasts((points[:, None] - points) ** 2, np.arange(2)).tolist()
        [2.25, 9.0]
        """
        if not len(places):
            return np.zeros(0)
        blocks = np.diagonal(sliding_window_view(squares, (self.length, self.length)))
        sizes = np.einsum("a,b,abt->t", self.weights, self.weights, blocks) / -2
        return sizes[places].clip(0)


STEP = Pattern(1, 1)
SHIFTS = (STEP, Pattern(2, 2), Pattern(4, 4), Pattern(8, 8))
SHOCKS = (Pattern(2, 1, 2), Pattern(3, 2, 3))
