"""The test of `changes`, for the newest windows of a series alone."""

from collections.abc import Sequence

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.change_type import size_of
from rpbench.temporal.search.patterns import STEP, Pattern
from rpbench.temporal.search.scan import Scan
from rpbench.temporal.views import View
from rpbench.temporal.views.geometry import gap, scatter_beside

WARM_UP = 5  # windows at the start of each regime that only show what is usual
_PATTERNS = (STEP, Pattern(4, 1), Pattern(2, 2), Pattern(4, 4))
_LOOK_BACK = 6  # the most windows that may have passed since the start of a change
_BACK = 0.25  # of a shock's squared distance, within which the series is back where it was


def latest_change(views: Sequence[View], regimes: Array) -> tuple[int, float]:
    """The likeliest start of a change in the last regime, and its p-value."""
    length = len(regimes)
    testable = int(np.count_nonzero(regimes == regimes[-1])) - WARM_UP
    tests = 0
    best: tuple[float, float, int] = (1.0, 0.0, 0)
    for number, view in enumerate(views if testable > 0 else ()):
        scan = Scan(view, regimes, wary=True)
        for pattern in _PATTERNS:
            if view.fewest <= pattern.width <= testable:
                tests += 1
                sizes = scan.contrasts(pattern)[1]
                if sizes[-1] > max(view.least, np.median(sizes)):  # else it is plainly usual
                    _, ratios, p_values = scan.scores(pattern)
                    best = min(best, (float(p_values[-1]), -ratios[-1], number))
    p_value = min(best[0] * max(tests, 1), 1.0)
    return _start(views[best[2]], length, testable) if p_value < 1 else length - 1, p_value


def _start(view: View, length: int, testable: int) -> int:
    """The place among the last few that leaves least scatter on its two sides."""
    near = np.arange(length - min(testable + WARM_UP, 3 * _LOOK_BACK), length)
    cuts = range(length - min(testable, _LOOK_BACK), length)
    return min(cuts, key=lambda cut: scatter_beside(view.squares, near, cut))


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
