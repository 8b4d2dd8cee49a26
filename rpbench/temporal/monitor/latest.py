"""The test of `changes`, for the newest windows of a series alone."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.change_type import size_of
from rpbench.temporal.search.interventions import Effect, Regression, Shape
from rpbench.temporal.views import View
from rpbench.temporal.views.geometry import gap

WARM_UP = 5  # windows at the start of each regime that only show what is usual
#: The shares of alpha, by the windows that have come since the start of a change.
_SHARES = {1: 0.4, 2: 0.2, 3: 0.15, 4: 0.1, 5: 0.1, 6: 0.05}
_HEAVY_ENOUGH = 6  # Student's degrees of freedom, for windows that look independent
_BACK = 0.25  # of a shock's squared distance, within which the series is back where it was


def latest_change(views: Sequence[View], regimes: Array) -> tuple[int, float]:
    """The likeliest start of a change in the last regime, and its p-value.

    Null hypothesis: each regime has a level, and the last one still holds.
    Statistic and reference: those of `Regression.test`, for the likeliest step among the last few
    windows of each view. Bonferroni's rule, with weights, allows for all the steps and views.
    """
    length = len(regimes)
    testable = int(np.count_nonzero(regimes == regimes[-1])) - WARM_UP
    ages = [age for age in _SHARES if age <= testable]
    total = sum(view.weight for view in views)
    boundaries = (np.flatnonzero(np.diff(regimes)) + 1).tolist()
    best = (1.0, length - 1)
    for view in views:
        starts = [length - age for age in ages if age >= view.fewest]
        if starts and view.squares.max() > view.least:
            start, p_value = _likeliest_step(view, starts, boundaries)
            best = min(best, (p_value * total / (view.weight * _SHARES[length - start]), start))
    return best[1], best[0]


def _likeliest_step(view: View, starts: list[int], boundaries: list[int]) -> tuple[int, float]:
    """The earlier boundaries are fitted too, and so is a drift that explains more than a step."""
    steps = [Effect(Shape.STEP, at, at) for at in [*starts, *boundaries]]
    drifts = [Effect(Shape.RAMP, 1, len(view.squares))] + [
        Effect(Shape.VOLUME)
    ] * view.follows_volume
    # So few windows cannot show that they are independent, and have the lighter tails of such.
    nu = np.clip(view.tails.walk, _HEAVY_ENOUGH, view.tails.independent)
    tails = view.tails._replace(independent=nu)
    regression = Regression(replace(view, tails=tails), (*steps, *drifts))
    known = list(range(len(starts), len(steps)))
    gains = regression.fit(known).gains
    drift = len(steps) + int(gains[len(steps) :].argmax())
    if gains[drift] > gains[: len(starts)].max():
        known.append(drift)
        gains = regression.fit(known).gains
    step = int(gains[: len(starts)].argmax())
    if gains[step] <= 1:  # which is what chance gives on average
        return starts[step], 1.0
    return starts[step], regression.test(step, known).p_value


def has_passed(views: Sequence[View], regimes: Array) -> bool:
    """Whether the last regime has just begun, and its newest window is like the regime before."""
    since = np.flatnonzero(regimes == regimes[-1])
    before = np.flatnonzero(regimes == regimes[-1] - 1)[-WARM_UP:]
    if not views or not len(before) or not 1 < len(since) <= WARM_UP:
        return False
    sharp = [view for view in views if view.fewest == 1]
    view = max(sharp, key=lambda each: size_of(each, gap(each.squares, before, since[:1])))
    back = gap(view.squares, before, since[-1:])
    left = gap(view.squares, since[:-1], since[-1:])
    return back <= _BACK * left or back < min(left, np.median(np.diagonal(view.squares, 1)))
