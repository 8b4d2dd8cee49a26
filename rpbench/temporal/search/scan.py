"""How far each place in a series stands out from the other places in it.

A metric makes the windows points in space. A *pattern* compares some neighbouring windows, such as
four after a step with four before it, and its *contrast* is the squared distance of their means.
If nothing happens, the contrasts of a pattern are alike all along the series, whatever its noise,
memory or drift. So each is judged against the others nearby.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import fdtrc, ndtri, stdtr

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.patterns import SHIFTS, STEP, Pattern
from rpbench.temporal.search.usual import TINY, nearest_places, shape_of_all, usual_contrasts
from rpbench.temporal.views import View

_FEWEST = 3  # other places that a place is judged against
_EFFICIENCY = 0.7  # of a mean that leaves out the largest values
_PRIOR = 2  # independent places, as which the steps' own spread counts
_MISFIT = 0.002  # relative variance of a usual contrast that no data remove
_FLOOR = 12  # a usual contrast is at least the view's least change over this
_SUREST = 0.25  # of its doubt, which a usual contrast keeps if that floor replaces it
_HEAVY_TAIL = 0.2  # further relative variance, where single windows may lie far out by chance
_NEAR = (3, 10)  # steps on each side that tell a place's noise: in many dimensions, and in one
_SKEW = 0.8  # directions differ in size, so the tail is that of dimension ** _SKEW equal ones
_SHORT = 14  # steps, up to which a series has few angles
_MANY = 15  # dimensions, from which a few steps measure the noise well
_FRESH = 0.8  # of a step, below which a contrast of four windows a side is mostly fresh noise
_FARTHEST_LAG = 30  # between the contrasts whose angles tell the dimension


class Scores(NamedTuple):
    """For each place where a pattern fits: the first of its `width` windows, and how it did."""

    starts: Array
    ratios: Array  # of the contrast to the usual one
    p_values: Array  # as though the place had been foretold


class Scan:
    """The contrasts of one view of a series.

    Parameters
    ----------
    view
        The distances, and what counts as a change in them.
    regimes
        A number for each window. No pattern reaches across two of them. By default there is one.
    phases
        Each window's place in the series' rhythm, if it has one.
    wary
        Ask more of a finding that rests on a single window.
    """

    def __init__(
        self,
        view: View,
        regimes: Array | None = None,
        phases: Array | None = None,
        wary: bool = False,
    ) -> None:
        self._view = view
        self._regimes = np.zeros(len(view.squares)) if regimes is None else regimes
        self._phases = phases
        self._wary = wary
        self._dimensions: dict[Pattern, float] = {}
        self.steps = np.where(np.diff(self._regimes), np.nan, np.diagonal(view.squares, 1))

    def contrasts(self, pattern: Pattern) -> tuple[Array, Array]:
        """The places where the pattern fits, and its contrast at each."""
        places = pattern.places(self._regimes)
        return places, pattern.contrasts(self._view.squares, places)

    def scores(self, pattern: Pattern) -> Scores:
        places, sizes = self.contrasts(pattern)
        starts = places + pattern.before
        if len(places) <= _FEWEST:
            return Scores(starts, np.ones(len(places)), np.ones(len(places)))
        is_fresh = self._is_fresh_noise(pattern, sizes)
        calmed = sizes / self._noise(pattern, places, is_fresh) / self._thinness(pattern, places)
        if self._phases is not None:
            calmed /= _noise_by_phase(calmed, self._phases[starts])

        dimension = self.dimension(pattern)
        usual = usual_contrasts(calmed, places, pattern, dimension)
        # Windows that happen to cancel each other give no sharper view than independent ones.
        if_independent = np.nanmedian(self.steps) * np.sum(pattern.weights**2) / 2
        mean = usual.mean.clip(if_independent / 2)
        floored = mean.clip(max(self._view.least / _FLOOR, 1e-12 * sizes.max(), TINY))
        ratios = calmed / floored
        independent = np.maximum(usual.others / pattern.memory, 1)
        expected_shape = dimension if is_fresh else min(dimension, self._step_shape)
        shape = (independent + _PRIOR) / (independent / usual.shape + _PRIOR / expected_shape)
        doubt = 2 / (shape * independent * _EFFICIENCY) + _MISFIT
        doubt *= np.maximum(mean / floored, _SUREST)
        if self._is_wary and (pattern.width == 1 or pattern.after):
            doubt += _HEAVY_TAIL
        tails = fdtrc(shape, 2 / doubt, ratios)

        # Where the spread is more than the dimension explains, it too was only estimated.
        freedom = (independent + _PRIOR) / np.maximum(1 - shape / dimension, 1e-3) ** 2
        p_values = stdtr(freedom, ndtri(tails.clip(TINY, 1 - 1e-12)))
        p_values[(usual.others < _FEWEST) | (sizes <= self._view.least)] = 1.0
        return Scores(starts, ratios, p_values)

    def dimension(self, pattern: Pattern = STEP) -> float:
        """The effective number of directions that the contrasts take, from their angles."""
        if pattern not in self._dimensions:
            self._dimensions[pattern] = self._dimension(pattern)
        return self._dimensions[pattern]

    def local_steps(self, pattern: Pattern, places: Array) -> Array:
        """The mean squared step around each place, less the largest, which may be changes."""
        near = self._near
        start = places[:, None] + pattern.before
        end = start + (pattern.width if pattern.after else 0)
        earlier = start - 2 - np.arange(max(pattern.before - 1, near))
        later = end + np.arange(max((pattern.after or pattern.width) - 1, near))
        around = np.hstack([earlier, later])
        steps = np.append(self.steps, np.nan)[
            np.where(around < len(self.steps), around, -1).clip(-1)
        ]
        count = np.isfinite(steps).sum(axis=1)
        steps = np.sort(np.nan_to_num(steps), axis=1)
        capped = 2 if near > 5 else int(pattern == STEP or pattern.after > 0)
        return np.minimum(steps, steps[:, [-1 - capped]]).sum(axis=1) / np.maximum(count, 1)

    @cached_property
    def _near(self) -> int:
        return int(np.clip(_NEAR[1] / self.dimension(), *_NEAR))

    @cached_property
    def _is_wary(self) -> bool:
        """Where edges persist, a step is made of few, and one heavy edge moves its ends far."""
        if self._wary or self._view.is_smooth or self.dimension() < 1.5:
            return self._wary
        sizes = self.contrasts(SHIFTS[1])[1]
        return bool(len(sizes) and np.median(sizes) > np.nanmedian(self.steps))

    @cached_property
    def _step_shape(self) -> float:
        return shape_of_all(self.contrasts(STEP)[1], self.dimension())

    def _dimension(self, pattern: Pattern) -> float:
        places, sizes = self.contrasts(pattern)
        is_measurable = not pattern.after and len(places) >= 4 * pattern.length
        if pattern != STEP and not (is_measurable and self.dimension() >= 1.5):
            return self.dimension()
        places, sizes = places[sizes > 0], sizes[sizes > 0]
        lags = np.arange(pattern.length, pattern.length + _FARTHEST_LAG, pattern.length)
        i = np.tile(np.arange(len(places)), len(lags))
        j = i + np.repeat(lags, len(places))
        i, j = i[j < len(places)], j[j < len(places)]
        if not len(i):
            return 1.0
        windows = places[:, None] + np.arange(pattern.length)
        blocks = self._view.squares[windows[i, :, None], windows[j, None, :]]
        products = blocks @ pattern.weights @ pattern.weights / 2
        squared_cosine = np.mean(products / sizes[i] * products / sizes[j])
        # In the norm that singles out vertices, a few angles count too few directions already.
        skew = _SKEW if self._view.is_smooth or len(self.steps) > _SHORT else 1.0
        found = float(np.clip(1 / (squared_cosine + TINY), 1, 1e4) ** skew)
        return found if pattern == STEP else min(found, self.dimension())

    def _is_fresh_noise(self, pattern: Pattern, sizes: Array) -> bool:
        """Whether averaging the pattern's windows removes most of what moves them."""
        if pattern.after or pattern == STEP or self.dimension(pattern) <= _MANY:
            return False
        limit = _FRESH * (4 / pattern.width) ** 0.25 * np.nanmedian(self.steps)
        return self._view.is_smooth and bool(np.median(sizes) < limit)

    def _noise(self, pattern: Pattern, places: Array, is_fresh: bool) -> Array:
        """How many times noisier than usual each place surely is. Only fresh noise gets below 1."""
        local = self.local_steps(pattern, places)
        usual = np.median(local[nearest_places(len(places), pattern)], axis=1)
        noise = np.divide(local, usual, out=np.ones(len(local)), where=(usual > 0) & (local > 0))
        slack = 1 + 1 / np.sqrt(self._step_shape * max(self._near, pattern.before - 1))
        quiet = np.minimum(noise * slack**2, 1) if is_fresh else 1
        return np.maximum(noise / slack, 1) * quiet

    def _thinness(self, pattern: Pattern, places: Array) -> Array:
        """Windows with few contacts are noisy samples: by how much, at each place; at least 1."""
        view = self._view
        variances = sliding_window_view(1 / view.contacts, pattern.length)[places]
        if view.what == "volume":  # or a fall would excuse itself
            sides = (pattern.weights.clip(0), -pattern.weights.clip(max=0))
            thinness = np.minimum(*(variances @ side for side in sides))
        else:
            thinness = variances @ pattern.weights**2
        usual = np.median(thinness[nearest_places(len(places), pattern)], axis=1)
        return np.maximum(thinness / usual, 1) ** view.thinning


def _noise_by_phase(sizes: Array, phases: Array) -> Array:
    """Some phases of a rhythm, such as quiet Sundays, are noisier than the rest."""
    noise = np.ones(len(sizes))
    usual = np.median(sizes)
    for phase in np.unique(phases) if usual else ():
        noise[phases == phase] = np.median(sizes[phases == phase]) / usual
    return np.maximum(noise, 1)
