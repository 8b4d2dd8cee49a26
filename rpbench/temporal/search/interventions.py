"""The likelihood-ratio test for a step, a pulse or a ramp in noise of unknown memory.

This is intervention analysis (Box & Tiao 1975; Tsay 1988), for windows that are points in space:

    xₜ = level + Σⱼ βⱼ zⱼ(t) + noiseₜ,

where each z is the shape of an `Effect`, and the noise is of one of the kinds in `noise`. The
regression is by generalized least squares, for all the kinds at once.
"""

from collections.abc import Sequence
from enum import Enum
from functools import cached_property, lru_cache
from typing import NamedTuple
from weakref import proxy

import numpy as np
import scipy.sparse as sp
from scipy.special import fdtrc, polygamma

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.noise import KINDS, effective_dimension, step_dimension, whitening
from rpbench.temporal.views import NEGLIGIBLE, Tails, View
from rpbench.temporal.views.geometry import coordinates

FEWEST_RESIDUALS = 3  # degrees of freedom that a test must have left for the noise

RAMP_DIMENSION = 6  # the most that a ramp is tested in
_STEP_DIMENSION = 1500  # the same for a step, over the number of windows that it rests on
_SLOW_WAVES = 8  # the lowest frequencies, which show the noise that a lasting effect competes with
_NEIGHBOURS = (2, 7)  # the windows that show the noise at a place: in many dimensions, and in one
#: The relative variance of the scale that no data remove: without memory, and with nothing else.
_MODEL_ERROR = (0.002, 0.017)
_RESOLUTION = 1 / 24  # of a view's least change, squared: the least variance of its noise
_WINDOWS_PER_JUMP = 8  # more jumps than one in so many windows are common


class Shape(Enum):
    STEP = "step"  # a new level
    PULSE = "pulse"  # a few windows apart from the rest
    RAMP = "ramp"  # a slow passage to a new level
    VOLUME = "volume"  # whatever follows the number of contacts, which is no finding


class Effect(NamedTuple):
    """From `start` up to `stop` a pulse lasts, and a step or ramp is on its way."""

    shape: Shape
    start: int = 0
    stop: int = 0

    def values(self, length: int) -> Array:
        """z(t).

        >>> Effect(Shape.STEP, 2, 3).values(5).tolist()
        [0.0, 0.0, 0.5, 1.0, 1.0]
        """
        time = np.arange(length)
        if self.shape is Shape.PULSE:
            return 1.0 * ((self.start <= time) & (time < self.stop))
        return np.clip((time - self.start + 1) / (self.stop - self.start + 1), 0, 1)


class Evidence(NamedTuple):
    p_value: float  # as though the effect had been foretold
    square: float  # ‖β‖², the squared size of the effect
    gain: float  # 2 log λ


def _hinges(length: int) -> Array:
    """A column for each window: 0 before it, and 1, 2, 3 … from it on."""
    return np.tri(length).cumsum(axis=0)


@lru_cache(8)
def _bends(effects: tuple[Effect, ...], length: int) -> tuple[Array, sp.csr_array]:
    """Each effect as a sum of `_hinges`, and the products of each two of its coefficients.

    An effect bends at four windows at most. So hundreds of them cost little more than the hinges.
    The volume counts as one more hinge.
    """
    bends = np.zeros((len(effects), length + 1))
    for row, effect in zip(bends, effects, strict=True):
        if effect.shape is Shape.VOLUME:
            row[-1] = 1
        else:
            row[:-1] = np.diff(effect.values(length), 2, prepend=[0, 0])
    bends[np.abs(bends) < 1e-9] = 0
    rows, first, second = np.nonzero((bends != 0)[:, :, None] & (bends != 0)[:, None])
    products = bends[rows, first] * bends[rows, second]
    places = rows, first * (length + 1) + second
    return bends, sp.csr_array((products, places), shape=(len(effects), (length + 1) ** 2))


class Regression:
    """One view of a series, and the `effects` that may be fitted to it. Their numbers name them."""

    def __init__(self, view: View, effects: tuple[Effect, ...]) -> None:
        self.view = view
        self.effects = effects
        self.length = len(view.squares)
        self.coordinates = coordinates(view.squares)
        self.dimension = step_dimension(view.squares) ** view.tails.skew
        self.least_variance = _least_variance(view)

        # Windows with few contacts are noisy samples, and count for less.
        weights = view.sampling_variance_ratios() ** -0.5
        whiten = whitening(self.length) * weights[:, None]
        self.log_determinants = -2 * np.log(np.diagonal(whiten, axis1=1, axis2=2)).sum(axis=1)
        self.points = whiten @ self.coordinates
        self.level = whiten.sum(axis=2)
        self.bends, self._products_of_bends = _bends(effects, self.length)
        self.hinges = (whiten @ np.column_stack([_hinges(self.length), view.contacts**-0.5])).mT
        self.squared_norms = self.squares_of_each(self.hinges)
        self._fits: dict[tuple[int, ...], Fit] = {}

    def squares_of_each(self, of_hinges: Array) -> Array:
        """By kind and effect, the squared norm of a linear map; from its values at the hinges."""
        products = of_hinges @ of_hinges.mT
        return (self._products_of_bends @ products.reshape(len(products), -1).T).T

    def fit(self, chosen: Sequence[int]) -> "Fit":
        key = tuple(chosen)
        if key not in self._fits:
            self._fits = dict(list(self._fits.items())[-2:]) | {key: Fit(self, key)}
        return self._fits[key]

    def test(self, effect: int, others: Sequence[int] = ()) -> Evidence:
        """Test one effect, given some others.

        Null hypothesis: β = 0, and the noise is of any of the kinds.
        Statistic: the likelihood ratio λ of the best kind with the effect to the best without it,
        in each of the n residual degrees of freedom: F = (n − 1) (exp(2 log λ / n) − 1). For one
        known kind this is the usual F of a regression.
        Reference: F(d, (n − 1) d), with d the effective dimension of the noise (Box 1954).
        `Residuals` allows for noise that is not so regular.
        """
        null, full = self.fit(others), self.fit([*others, effect])
        if full.freedom < FEWEST_RESIDUALS or full.is_singular:
            return Evidence(1.0, 0.0, 0.0)
        deviances = null.deviances(full.residual_sums)
        kind = int(deviances.argmin())
        gain = null.deviances(null.residual_sums).min() - deviances[kind]
        statistic = full.freedom * np.expm1(gain / null.freedom)

        explained = null.residual_sums[kind] - full.residual_sums[kind]
        square = float(explained / full.pivots[kind, -1] ** 2)
        if square <= self.view.least or statistic <= 0:
            return Evidence(1.0, square, gain)
        residuals = Residuals(full, kind, self.view.tails)
        return Evidence(residuals.p_value(statistic, self.effects[effect].shape), square, gain)


class Fit:
    """The regression on the level and some effects. Each array has a row for each kind of noise."""

    def __init__(self, regression: Regression, chosen: tuple[int, ...]) -> None:
        self.least_variance = regression.least_variance
        self.freedom = regression.length - 1 - len(chosen)
        self._regression = proxy(regression)  # which keeps its last fits
        regressors = regression.bends[list(chosen)] @ regression.hinges
        design = np.hstack([regression.level[:, None], regressors])
        self.basis, triangle = np.linalg.qr(design.mT)
        self.pivots = np.abs(np.diagonal(triangle, axis1=1, axis2=2)).clip(1e-100)
        self.is_singular = self.pivots.min() < 1e-7
        self.residuals = regression.points - self.basis @ (self.basis.mT @ regression.points)
        self.residual_sums = np.einsum("ktd,ktd->k", self.residuals, self.residuals)
        self._penalties = regression.log_determinants + 2 * np.log(self.pivots).sum(axis=1)

    def deviances(self, residual_sums: Array) -> Array:
        """−2 log of the restricted likelihood (Patterson & Thompson 1971), for one direction.

        The kinds of noise are on the last axis.
        """
        variances = np.maximum(residual_sums / self.freedom, self.least_variance)
        return self.freedom * np.log(variances) + residual_sums / variances + self._penalties

    @cached_property
    def gains(self) -> Array:
        """For each effect, 2 log λ in one direction if it were added."""
        regression = self._regression
        fitted = regression.squares_of_each(regression.hinges @ self.basis)
        norms = regression.squared_norms - fitted
        norms[norms < 1e-8 * regression.squared_norms] = np.inf
        explained = regression.squares_of_each(regression.hinges @ self.residuals) / norms
        with_each = self.deviances(self.residual_sums - explained.T).min(axis=1)
        return self.deviances(self.residual_sums).min() - with_each


class Residuals:
    """What the residuals of one kind of noise say about the F statistic of a fit's last effect.

    That statistic is ‖Σ wₜ eₜ‖² / σ², for the whitened noise e and weights with Σ wₜ² = 1. Real
    noise is not Gaussian with one σ. So σ² is taken where the weights lie, and the degrees of
    freedom from how much that may be off.
    """

    def __init__(self, fit: Fit, kind: int, tails: Tails) -> None:
        basis = fit.basis[kind]
        self._tails = tails
        self._persistence = float(np.prod(KINDS[kind]))
        self._freedom = fit.freedom
        self._weights = basis[:, -1] ** 2
        self._projection = np.eye(len(basis)) - basis @ basis.T
        self._free = np.diagonal(self._projection).clip(1e-12)  # what is unfitted of each window
        variance = max(fit.residual_sums[kind] / fit.freedom, fit.least_variance)
        self._residuals = fit.residuals[kind] / np.sqrt(variance)
        self._squares = np.sum(self._residuals**2, axis=1)
        # The share of the effect's variance that comes from the noise's memory.
        self._memory = max(1 - (fit.pivots[kind, -1] / fit.pivots[0, -1]) ** 2, 0.0)

    def p_value(self, statistic: float, shape: Shape) -> float:
        """From F(d, 2 / v), where v is the relative variance of the scale (Satterthwaite 1946)."""
        concentration = self._weights @ self._weights  # 1 / k, if the effect rests on k windows
        dimension = self._dimension()
        nu = self._student_freedom(dimension)

        scale = max(1.0, self._scale_around(dimension))
        # The slowest drift is seen only once, and may take few directions.
        most = RAMP_DIMENSION if shape is Shape.RAMP else _STEP_DIMENSION * concentration
        tested_dimension = min(dimension**self._tails.skew, most)
        if concentration < 1 / 3 and dimension > 1:
            # An effect that rests on many windows competes with the slow part of the noise.
            slow = self._slow_waves().T @ self._residuals
            scale = max(scale, np.sum(slow**2) / len(slow))
            tested_dimension = min(tested_dimension, effective_dimension(slow @ slow.T))

        # The tails matter as far as the effect rests on windows whose scale no residual shows.
        if shape is Shape.PULSE:
            # In persistent noise its rise and its fall are one edge that comes and goes.
            unseen = min(concentration * (1 + self._persistence), 1.0)
        else:
            unseen = self._weights.max() ** 2
            # The other windows show theirs, which count d against ν (Smyth 2004).
            own = self._mean_square(self._weights)
            scale = max(scale, (nu + dimension * own) / (nu + dimension))

        from_tails = unseen * 2 / nu
        from_sampling = 2 / (self._freedom * dimension)
        from_model = np.interp(self._memory**2, (0, 1), _MODEL_ERROR)
        relative_variance = from_tails + from_sampling + from_model
        return float(fdtrc(tested_dimension, 2 / relative_variance, statistic / scale))

    def _mean_square(self, weights: Array) -> float:
        return float((weights @ self._squares) / (weights @ self._free))

    def _dimension(self) -> float:
        if self._residuals.shape[1] == 1:
            return 1.0
        rows = np.flatnonzero(self._free > 1 / 3)
        norms = np.sqrt(self._free[rows])
        correlations = self._projection[np.ix_(rows, rows)] / norms / norms[:, None]
        return effective_dimension(self._residuals[rows] @ self._residuals[rows].T, correlations)

    def _student_freedom(self, dimension: float) -> float:
        """ν, if the scale varies from window to window so that the noise is Student's.

        The logarithm of a squared norm then has the variance ψ′(d / 2) + ψ′(ν / 2), where the
        second term is about 2 / (ν − 1) (Smyth 2004). A few shocks add little to that, so they do
        not hide each other. For one number, the logarithms tell mostly of the residuals near 0,
        and the excess kurtosis 6 / (ν − 4) is used. Either counts beyond its standard error.
        """
        squares = (self._squares / self._free)[self._free > 1 / 3]
        squares /= max(squares.mean(), NEGLIGIBLE)
        margin = 1 + np.sqrt((2 + 4 / dimension) / self._freedom)
        if self._residuals.shape[1] == 1:
            nu = 4 + 6 / max(squares.var() - 2 * margin, 1e-9)
        else:
            # Successive differences leave out a slow change of the scale (von Neumann 1941).
            variance = np.sum(np.diff(np.log(squares + NEGLIGIBLE)) ** 2) / (2 * len(squares))
            excess = variance - polygamma(1, dimension / 2) * margin
            nu = 1 + 2 / max(excess, 1e-9)
        tails = self._tails
        most = 1 / np.interp(self._persistence, (0, 1), (1 / tails.independent, 1 / tails.walk))
        return float(np.clip(nu, tails.least, most))

    def _scale_around(self, dimension: float) -> float:
        time = np.arange(len(self._weights))
        reach = np.clip(_NEIGHBOURS[1] / dimension, *_NEIGHBOURS)
        kernel = np.exp(-(((time[:, None] - time) / reach) ** 2) / 2)
        return self._mean_square(kernel @ self._weights)

    def _slow_waves(self) -> Array:
        """Orthonormal columns that span the slowest cosines among the residuals."""
        length = len(self._weights)
        frequencies = np.arange(1, min(_SLOW_WAVES + length - self._freedom, length))
        cosines = np.cos(np.pi * np.outer(np.arange(length) + 0.5, frequencies) / length)
        waves = np.linalg.svd(self._projection @ cosines, full_matrices=False)[0]
        return waves[:, : min(_SLOW_WAVES, self._freedom)]


def _least_variance(view: View) -> float:
    """If a series often jumps and else stands still, those jumps are its noise.

    A jump is the least distance across a cut among the nearest windows, so a shock makes none. The
    variability comes in short runs by its nature, and there each step is a jump.
    """
    squares = view.squares
    side, share = (1, 1 / 2) if view.what == "variability" else (4, 1 / _WINDOWS_PER_JUMP)
    cuts = range(1, len(squares))
    jumps = sorted(squares[max(at - side, 0) : at, at : at + side].min() for at in cuts)
    common = jumps[: -max(3, len(squares) // _WINDOWS_PER_JUMP)] or [0.0]
    return float(max(share * common[-1], _RESOLUTION * view.least, 1e-9 * squares.max()))
