"""How much a boundary stands out from the noise and the drift of a series.

Each metric makes the windows points in space. Without a change, a point is a level plus fresh
noise, and the level wanders as a random walk: the local level model. A boundary lets the level
jump. Its evidence is the likelihood ratio of the model with that jump to the model without,
each with the share of drift that suits it best.

The cosine transform diagonalizes the model on any stretch, and needs only squared distances.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.fft import dctn, idctn
from scipy.special import chdtrc, chdtri, expit, fdtrc

from rpbench.foundation.arrays import Array

#: The shares of a step's variance that drift may have, from pure noise to a pure random walk.
DRIFTS = np.concatenate([[0.0], expit(np.arange(-10, 4, 0.25)), [1.0]])

_MISFIT = 0.004  # relative variance of a jump's expected size that the model cannot account for
_SKEW = 0.8  # directions differ in size, so the tail is that of dimension ** _SKEW equal ones
_SHARED_DRIFT = 0.8  # of the leading metric's drift, which the other metrics must allow for
_SHORT = 6  # so few windows may well have missed the noise's largest direction
_FARTHEST_LAG = 30  # between the steps whose angles tell the dimension of the noise
_ROUNDING = 1e-12  # of a squared distance, relative to their mean
_TINY = 1e-300  # stands in for 0 in a logarithm or a divisor


class Noise(NamedTuple):
    """What the steps inside regimes look like, for each metric."""

    dimension: Array  # the effective number of directions that they take
    unevenness: Array  # the relative variance of their squared size, beyond a Gaussian's

    @property
    def tail_dimension(self) -> Array:
        return self.dimension**_SKEW


class Evidence:
    """Tests of boundaries in one series. A cut is the position of the first window after one.

    Parameters
    ----------
    squares
        A matrix of squared distances per metric, as `scaled_squares` returns them.
    cautious
        Allow for single windows that lie far out, and for a short series' poor view of its
        noise. Without it, the caller must rule out that the order of the windows is chance.

    Attributes
    ----------
    leader
        The metric whose noise has most dimensions. It measures the drift best.
    """

    def __init__(self, squares: Array, cautious: bool = False) -> None:
        self.squares = squares
        self.length = squares.shape[1]
        self.steps = np.diagonal(squares, 1, 1, 2)
        self._cautious = cautious
        self._fits: dict[tuple[int, int], Array] = {}
        self._step_products = _step_products(squares)
        self.leader = int(self.noise([]).dimension.argmax())

    def p_values(self, cuts: Sequence[int], drifting: bool = True) -> Array:
        """The p-value of each cut, given the others, as though its place had been foretold."""
        edges = [0, *cuts, self.length]
        sizes = np.diff(edges)
        freedom = self.length - len(sizes)
        if freedom < 1 or not cuts:
            return np.ones(len(cuts))

        # These arrays run over cuts, metrics and drifts.
        apart = np.array([self._fit(*ends) for ends in pairwise(edges)])
        joined = np.array([self._fit(*ends) for ends in zip(edges, edges[2:], strict=False)])
        residual = apart.sum(axis=0) + _ROUNDING * freedom
        gain = np.maximum(joined - apart[:-1] - apart[1:], _TINY)
        volumes = _log_volumes(sizes)
        added_volume = _log_volumes(sizes[:-1] + sizes[1:]) - volumes[:-1] - volumes[1:]

        allowed = self._allowed_drifts(cuts) if drifting else DRIFTS == 0
        volume = np.where(allowed, volumes.sum(axis=0) + added_volume[:, None], np.inf)
        ratio, drift = _jump_ratio(gain, residual, volume, freedom)

        noise = self.noise(cuts)
        ratio /= _local_noise(apart * freedom / residual, drift, sizes, noise.dimension)

        # Uneven steps matter as far as the jump's estimate rests on a few of them.
        jump_variance = np.exp(added_volume) * (1 / sizes[:-1] + 1 / sizes[1:])[:, None]
        reliance = np.maximum(_at(jump_variance[:, None], drift), _concentration(sizes)[:, None])
        unevenness = noise.unevenness if self._cautious else noise.unevenness * DRIFTS[drift]
        doubt = 2 / (noise.dimension * freedom) + unevenness * (reliance + 1 / freedom) + _MISFIT
        trust = freedom / (freedom + _SHORT) if self._cautious else 1.0
        return _least_of(fdtrc(noise.tail_dimension**trust, 2 / doubt, ratio))

    def drifts(self, cuts: Sequence[int]) -> Array:
        """The likeliest drift of each metric, as a position in `DRIFTS`."""
        sizes = np.diff([0, *cuts, self.length])
        freedom = self.length - len(sizes)
        deviance = freedom * np.log(self._residual(cuts)) + _log_volumes(sizes).sum(axis=0)
        return deviance.argmin(axis=1)

    def steadiness(self, cuts: Sequence[int]) -> float:
        """The p-value of the hypothesis that the leader's steps inside regimes have one size."""
        sizes = np.delete(self.steps[self.leader], np.array(cuts, dtype=int) - 1)
        if len(sizes) < 2 or not sizes.any():
            return 1.0
        roots = np.cbrt(sizes / sizes.mean())  # nearly normal, after Wilson and Hilferty
        variance = 2 / (9 * self.noise(cuts).tail_dimension[self.leader])
        return float(chdtrc(len(sizes) - 1, len(sizes) * roots.var() / variance))

    def best_place(self, cuts: Sequence[int], index: int, shortest: int) -> int:
        """Where between its neighbours the cut ``cuts[index]`` explains the most."""
        edges = [0, *cuts, self.length]
        first = edges[index]
        last = edges[index + 2]
        variances = self._residual(cuts) / (self.length - len(cuts) - 1)
        dimensions = self.noise(cuts).tail_dimension
        support = np.zeros(last - first - 1)
        for metric, drift in enumerate(self.drifts(cuts)):
            gains = jump_gains(self.squares[metric, first:last, first:last], drift)
            ratio = np.maximum(gains / variances[metric, drift], 1)
            support += dimensions[metric] * (ratio - 1 - np.log(ratio))
        support = support[shortest - 1 : last - first - shortest]
        return first + shortest + int(support.argmax()) if support.any() else cuts[index]

    def noise(self, cuts: Sequence[int]) -> Noise:
        """The noise of the steps that cross no cut."""
        inside = np.ones(self.length - 1)
        inside[np.array(cuts, dtype=int) - 1] = 0
        sizes = self.steps * inside
        aligned = np.full(len(sizes), _TINY)
        possible = np.full(len(sizes), _TINY)
        for lag, products in self._step_products.items():
            aligned += products**2 @ (inside[:-lag] * inside[lag:])
            possible += np.sum(sizes[:, :-lag] * sizes[:, lag:], axis=1)
        dimension = np.clip(possible / aligned, 1, 1e4)
        spread = inside.sum() * np.sum(sizes**2, axis=1) / (sizes.sum(axis=1) ** 2 + _TINY) - 1
        return Noise(dimension, np.maximum((1 + spread) / (1 + 2 / dimension) - 1, 0))

    def _allowed_drifts(self, cuts: Sequence[int]) -> Array:
        """By metric and drift. Alone, a metric of few dimensions mistakes drift for jumps."""
        least = np.full(len(self.squares), _SHARED_DRIFT * DRIFTS[self.drifts(cuts)[self.leader]])
        least[self.leader] = 0
        return least[:, None] <= DRIFTS

    def _residual(self, cuts: Sequence[int]) -> Array:
        regimes = pairwise([0, *cuts, self.length])
        return np.sum([self._fit(*ends) for ends in regimes], axis=0) + _ROUNDING

    def _fit(self, first: int, last: int) -> Array:
        """The whitened sum of squares of a stretch about its mean, by metric and drift."""
        if (first, last) not in self._fits:
            transformed = _cosine_transform(self.squares[:, first:last, first:last])
            power = np.maximum(np.diagonal(transformed, 0, 1, 2)[:, 1:], 0)
            self._fits[first, last] = power @ (1 / _variances(last - first))
        return self._fits[first, last]


def jump_gains(squares: Array, drift: int) -> Array:
    """How far a jump at each step lowers the whitened sum of squares, at ``DRIFTS[drift]``."""
    size = len(squares)
    precision = np.append(0, 1 / _variances(size)[:, drift])
    weighted = _cosine_transform(squares) * np.outer(precision, precision)
    gains, norms = (
        idctn(matrix, norm="ortho").cumsum(axis=0).cumsum(axis=1).diagonal()[:-1]
        for matrix in (weighted, np.diag(precision))
    )
    return gains / norms


def _cosine_transform(squares: Array) -> Array:
    """Inner products between the cosine components of the points. Row and column 0 are void."""
    return dctn(squares, axes=(-2, -1), norm="ortho") / -2


def _variances(size: int) -> Array:
    """The variance of each cosine component of a stretch, by drift, if a step's is 1."""
    frequency = 4 * np.sin(np.pi * np.arange(1, size) / (2 * size)) ** 2
    return (1 - DRIFTS) / 2 + DRIFTS / frequency[:, None]


@lru_cache(1024)
def _log_volume(size: int) -> Array:
    return np.log(_variances(size)).sum(axis=0)


def _log_volumes(sizes: Array) -> Array:
    """The logarithm of the determinant of each stretch's covariance, by drift."""
    return np.array([_log_volume(size) for size in sizes.tolist()])


def _step_products(squares: Array) -> dict[int, Array]:
    """The inner products of steps that share no window, by the lag between them."""
    products = {}
    for lag in range(2, min(_FARTHEST_LAG, squares.shape[1] - 2) + 1):
        near, middle, far = (np.diagonal(squares, lag + shift, 1, 2) for shift in (-1, 0, 1))
        products[lag] = (far + near[:, 1:-1] - middle[:, :-1] - middle[:, 1:]) / 2
    return products


def _at(values: Array, drift: Array) -> Array:
    return np.take_along_axis(values, drift[..., None], axis=2)[..., 0]


def _jump_ratio(gain: Array, residual: Array, volume: Array, freedom: int) -> tuple[Array, Array]:
    """Each jump's squared size over that expected, and the likeliest drift beside it.

    More drift would explain part of a jump. So the ratio is lowered to the one that would give
    the same likelihood ratio if the drift were known.
    """
    ratio = gain * freedom / residual
    without_jump = (freedom + 1) * np.log(residual + gain) + volume
    with_jump = without_jump - _deviance(np.maximum(ratio, 1), freedom)
    drift = with_jump.argmin(axis=2)
    support = without_jump.min(axis=2) - with_jump.min(axis=2)
    return np.minimum(_at(ratio, drift), _ratio_of(support, freedom)), drift


def _deviance(ratio: Array, freedom: int) -> Array:
    """What freeing the variance of one contrast gains, if it is `ratio` times the others'."""
    return (freedom + 1) * np.log((freedom + ratio) / (freedom + 1)) - np.log(ratio)


def _ratio_of(deviance: Array, freedom: int) -> Array:
    """The inverse of `_deviance`."""
    ratios = np.exp(np.linspace(0, 6, 400) ** 2)
    return np.interp(np.sqrt(deviance.clip(0)), np.sqrt(_deviance(ratios, freedom).clip(0)), ratios)


def _local_noise(scatter: Array, drift: Array, sizes: Array, dimension: Array) -> Array:
    """How many times noisier than the whole series it is around each cut; at least 1.

    Were the two regimes one, they would have one level of noise. The longer tells it, unless the
    other is surely quieter. `scatter` is by regime, in units of the series' variance.
    """
    freedom = np.maximum(sizes - 1, 1)[:, None]
    before = _at(scatter[:-1], drift) / freedom[:-1]
    after = _at(scatter[1:], drift) / freedom[1:]
    longer = np.where(freedom[1:] > freedom[:-1], after, before)
    margin = dimension * freedom / chdtri(dimension * freedom, 0.95)
    surely_below = np.minimum(before * margin[:-1], after * margin[1:])
    measured = np.minimum(sizes[:-1], sizes[1:])[:, None] > 1
    return np.maximum(np.where(measured, np.minimum(longer, surely_below), longer), 1)


def _concentration(sizes: Array) -> Array:
    """How far the contrast of two neighbouring regimes rests on single windows; 1 for a step."""
    before = sizes[:-1].astype(float)
    after = sizes[1:].astype(float)
    return 2 * (before**-3 + after**-3) / (1 / before + 1 / after) ** 2


def _least_of(p_values: Array) -> Array:
    """The least p-value of each row, corrected for their number after Šidák."""
    least = p_values.min(axis=1).clip(_TINY, 1 - 1e-16)
    return -np.expm1(p_values.shape[1] * np.log1p(-least))
