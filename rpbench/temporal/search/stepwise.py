"""Which effects one view of a series has: forward selection, and then backward elimination.

Several changes make each other look usual. So effects are added even where one alone is not
significant, and each is then tested given the others (Chen & Liu 1993). Its p-value is corrected
for all the effects that were tried, by Bonferroni's rule with weights.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, chdtri, fdtri

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.interventions import (
    FEWEST_RESIDUALS,
    RAMP_DIMENSION,
    Effect,
    Regression,
    Shape,
)
from rpbench.temporal.search.recurrence import recurrence_p_value
from rpbench.temporal.views import View, grows_steadily

SHORTEST = 2  # windows in a regime

# The shares of alpha, by the windows that a step is on its way and that a pulse lasts.
_STEPS = {0: 0.55, 1: 0.1, 2: 0.03, 4: 0.02}
_PULSES = {1: 0.2, 2: 0.07, 3: 0.03}
# Ramps have an alpha of their own. Half of it is for the one through the whole series.
_RAMPS = (6, 9, 13, 18, 24, 32, 42, 54)
_WHOLE_RAMP = 0  # its place among the candidates
_SLOPE_PENALTY = 1.5  # in log-likelihood, by which a ramp must fit better than a step

_LOOK_AHEAD = 2  # effects that are tried beyond the last significant one, and one per gross step
_MOST_DIMENSIONS = 50  # that the choice between effects relies on


class Term(NamedTuple):
    """A tested effect. Its p-value is corrected, and not yet capped at 1."""

    effect: Effect
    p_value: float
    square: float


class _Candidates(NamedTuple):
    """The effects that are tried. If the volume is one, it is the last."""

    effects: tuple[Effect, ...]
    shares: Array  # of alpha
    penalties: Array  # in log-likelihood, when one is chosen
    is_pulse: Array
    is_sudden_step: Array


@lru_cache(32)
def _candidates(length: int, with_volume: bool) -> _Candidates:
    families = [([Effect(Shape.RAMP, 1, length)], 0.5)]
    for width, share in _STEPS.items():
        places = range(SHORTEST, length - width - SHORTEST + 1)
        families.append(([Effect(Shape.STEP, at, at + width) for at in places], share))
    for width, share in _PULSES.items():
        places = range(length) if width < SHORTEST else range(1, length - width)
        families.append(([Effect(Shape.PULSE, at, at + width) for at in places], share))
    ramps = [
        Effect(Shape.RAMP, at, at + width)
        for width in _RAMPS
        if width < length - 3
        for at in [*range(1, length - width, width // _RAMPS[0]), length - width]
    ]
    families += [(ramps, 0.5), ([Effect(Shape.VOLUME)] * with_volume, 1.0)]

    effects = tuple(effect for family, _ in families for effect in family)
    shares = np.array([share / len(family) for family, share in families for _ in family])
    shapes, starts, stops = map(np.array, zip(*effects, strict=True))
    is_pulse, is_sudden_step = shapes == Shape.PULSE, (shapes == Shape.STEP) & (starts == stops)
    # An effect with a lesser share than the plainest of its kind must fit so much better.
    plainest = np.where(is_pulse, shares[is_pulse].max(), shares[is_sudden_step].max())
    penalties = np.log(plainest / shares).clip(0) + _SLOPE_PENALTY * (shapes == Shape.RAMP)
    return _Candidates(effects, shares, penalties, is_pulse, is_sudden_step)


class Selection:
    """The effects of one view.

    Attributes
    ----------
    terms
        Those that are significant at `alpha`.
    """

    def __init__(self, view: View, alpha: float) -> None:
        self._effects, self._shares, self._penalties, self._is_pulse, self._is_sudden_step = (
            _candidates(len(view.squares), view.follows_volume)
        )
        self._regression = Regression(view, self._effects)
        self._alpha = alpha
        self._chosen = self._without_nested_pulses(self._relocated(self._forward()))
        if any(self._effects[k].shape is Shape.STEP for k in self._chosen):
            self._chosen[:0] = self._drifts(self._chosen)
        self.terms = self._backward()
        if all(term.effect.shape is not Shape.RAMP for term in self.terms):
            self.terms += [term for term in [self.whole_ramp()] if term.p_value <= alpha]

    def further(self, only_steps: bool) -> Iterator[Term]:
        """The effects that would be added next, significant or not."""
        chosen = list(self._chosen)
        allowed = self._is_sudden_step | (not only_steps and self._is_pulse)
        allowed[_WHOLE_RAMP] = not only_steps
        while self._regression.length - len(chosen) > 2:
            best = self._best(chosen, allowed)
            if best is None:
                return
            yield self._term(best, chosen)
            chosen.append(best)

    def step_at(self, start: int) -> float:
        """The p-value of a step there, in place of any effect beside it."""
        step = Effect(Shape.STEP, start, start)
        if step not in self._effects:
            return 1.0
        number = self._effects.index(step)
        others = [k for k in self._chosen if not _is_beside(self._effects[k], start)]
        return self._term(number, self._drifts([*others, number]) + others).p_value

    def whole_ramp(self) -> Term:
        """The ramp through the whole series, in place of any other, and of steady growth."""
        is_growth = grows_steadily(self._regression.view.contacts)
        drifts = (Shape.RAMP, Shape.VOLUME) if is_growth else (Shape.RAMP,)
        others = [k for k in self._chosen if self._effects[k].shape not in drifts]
        return self._term(_WHOLE_RAMP, others)

    def _term(self, effect: int, others: Sequence[int]) -> Term:
        p_value, square, _ = self._regression.test(effect, others)
        return Term(self._effects[effect], self._corrected(p_value, effect, others), square)

    def _corrected(self, p_value: float, effect: int, others: Sequence[int]) -> float:
        """For the effects that were tried. A step in one number must pass a second test too."""
        p_value = float(p_value / self._shares[effect])
        tested, points = self._effects[effect], self._regression.coordinates
        has_outliers = self._is_pulse[list(others)].any()
        if tested.shape is Shape.STEP and points.shape[1] == 1 and has_outliers:
            fitted = [self._effects[k] for k in others]
            return max(p_value, recurrence_p_value(points[:, 0], tested, fitted))
        return p_value

    def _best(self, chosen: Sequence[int], allowed: Array | None = None) -> int | None:
        """The effect that adds most to the penalized likelihood, if any adds to the fit."""
        gains = self._regression.fit(chosen).gains
        dimension = min(self._regression.dimension, _MOST_DIMENSIONS)
        scores = gains * dimension / 2 - self._penalties
        if allowed is None:
            # In many dimensions any window gains 1 as a pulse, and would crowd out a weak step.
            allowed = ~self._is_pulse | (gains > chdtri(dimension, 0.05) / dimension)
        eligible = np.flatnonzero(allowed & (gains > 1e-9))
        if not len(eligible):
            return None
        # A step fits equally before and after a pulse. Rounding must not decide between them.
        return int(eligible[np.argmax(scores[eligible] > scores[eligible].max() - 1e-4)])

    def _forward(self) -> list[int]:
        """As many effects as give the most evidence, where each must pay for its place with alpha.

        The evidence is that of Gaussian noise, in which 2 d log λ ~ χ²(d). It only proposes.
        """
        length = self._regression.length
        dimension = min(self._regression.dimension, 2 * _MOST_DIMENSIONS)
        most = min(length // 3, length - 1 - FEWEST_RESIDUALS)
        gross = self._gross_steps()
        path: list[int] = []
        evidence, kept = [0.0], 0
        while len(path) < min(most, max(kept, gross) + _LOOK_AHEAD):
            best = self._best(path)
            if best is None:
                break
            best = self._or_volume(best, path)
            gain = self._regression.fit(path).gains[best]
            p_value = np.clip(chdtrc(dimension, gain * dimension) / self._shares[best], 1e-300, 1)
            surplus = np.log(self._alpha / p_value)
            is_free = self._is_nuisance(best, gain)
            evidence.append(evidence[-1] + (max(surplus, 1e-9) if is_free else surplus))
            path.append(best)
            kept = int(np.argmax(evidence))
        return path[:kept]

    def _or_volume(self, effect: int, chosen: list[int]) -> int:
        """Steadily growing contacts go before an effect that fits only a little better."""
        view, volume = self._regression.view, len(self._effects) - 1
        if not view.follows_volume or not grows_steadily(view.contacts):
            return effect
        gains = self._regression.fit(chosen).gains
        is_rival = gains[volume] > 2 / 3 * gains[effect] and self._is_nuisance(
            volume, gains[volume]
        )
        return volume if is_rival else effect

    def _drifts(self, chosen: list[int]) -> list[int]:
        """Those that add to the fit. A step must not stand in for growth."""
        drifts: list[int] = []
        for drift in [len(self._effects) - 1] * self._regression.view.follows_volume + [
            _WHOLE_RAMP
        ]:
            if self._is_nuisance(drift, self._regression.fit(drifts + chosen).gains[drift]):
                drifts.append(drift)
        return drifts

    def _is_nuisance(self, effect: int, gain: float) -> bool:
        """Whether it is fitted even if it is no finding, so that it does not pass for noise."""
        if effect == _WHOLE_RAMP or self._effects[effect].shape is Shape.VOLUME:
            most = RAMP_DIMENSION if effect == _WHOLE_RAMP else _MOST_DIMENSIONS
            dimension = min(self._regression.dimension, most)
            return bool(chdtrc(dimension, max(gain, 0.0) * dimension) < 0.05)
        return gain > self._regression.view.tails.outlier**2

    def _gross_steps(self) -> int:
        """How many lie beyond the 99th percentile of noise with somewhat heavy tails."""
        steps = np.diagonal(self._regression.view.squares, 1)
        median, high = fdtri(self._regression.dimension, 20, [0.5, 0.99])
        usual = max(np.median(steps), self._regression.least_variance)
        return int(np.count_nonzero(steps > usual * high / median))

    def _relocated(self, chosen: list[int]) -> list[int]:
        """A lasting effect that was chosen early may fit better elsewhere, given the later ones."""
        for k, effect in enumerate(chosen[:-1]):
            if not self._is_pulse[effect]:
                best = self._best(chosen[:k] + chosen[k + 1 :])
                chosen[k] = effect if best is None else best
        return chosen

    def _without_nested_pulses(self, chosen: list[int]) -> list[int]:
        """Two spikes around a usual window also fit as a long pulse less a short one."""
        pulses = {k: range(*self._effects[k][1:]) for k in chosen if self._is_pulse[k]}
        nested = [a for a in pulses for b in pulses if a != b and set(pulses[a]) & set(pulses[b])]
        windows = sorted({window for k in nested for window in pulses[k]})
        singles = [self._effects.index(Effect(Shape.PULSE, at, at + 1)) for at in windows]
        return [k for k in chosen if k not in nested] + singles

    def _backward(self) -> list[Term]:
        """Drop the effects that are not significant given the rest, the last chosen first."""
        while True:
            terms, before = [], len(self._chosen)
            for effect in self._chosen[::-1]:
                others = [k for k in self._chosen if k != effect]
                p_value, square, gain = self._regression.test(effect, others)
                p_value = self._corrected(p_value, effect, others)
                if p_value <= self._alpha and self._effects[effect].shape is not Shape.VOLUME:
                    terms.append(Term(self._effects[effect], p_value, square))
                elif not self._is_nuisance(effect, gain):
                    self._chosen.remove(effect)
            if len(self._chosen) == before:
                return terms


def _is_beside(effect: Effect, window: int) -> bool:
    return effect.shape in (Shape.STEP, Shape.PULSE) and abs(effect.start - window) <= 1
