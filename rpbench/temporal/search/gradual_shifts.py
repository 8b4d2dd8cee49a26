"""Shifts that take a few windows, in a series that is known to be restless.

Where a network passes from one pattern to the next all the time, as in a school's day, few of
those passages stand out from the others: together they look like noise with memory. So they are
tested against independent noise alone. Drift would pass that test anywhere. It is made only near a
change that does stand out, and only in a series that is mostly independent noise, and yet far less
steady than such noise would be.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, fdtrc

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.findings import SHIFT, SHOCK, SIDE, TREND, Found
from rpbench.temporal.search.noise import step_dimension
from rpbench.temporal.search.stepwise import SHORTEST
from rpbench.temporal.views import View
from rpbench.temporal.views.geometry import gap_at

_FEWEST_WINDOWS = 16
_FEWEST_DIMENSIONS = 20  # of the noise, so that its size is known well
_SKEW = 0.8  # as in `Tails`, but lower: nothing here allows for uneven noise
_UNSTEADY = 0.001  # the p-value from which the steps differ too much in size to be steady
_MEMORY = 0.42  # of a step, which the gaps of four windows a side must reach; chance gives 1/4
_PEAK = 1.25  # times the median gap around it, which a shift must reach
_AROUND = 15  # places on each side in that median
_NEAR = 12  # windows, at most, from a change that stands out


def with_gradual_shifts(found: list[Found], view: View, alpha: float) -> list[Found]:
    """The findings, and the gradual shifts near them. A shock between two gives way to them.

    Null hypothesis: the two windows before a place and the two after it are independent draws.
    Statistic: the squared distance of their means, over half the usual squared step, at its local
    peaks (a moving sum; Eichinger & Kirch 2018).
    Reference: F(d, 4d), times the number of places. No shift is surer than the finding near it.
    """
    sudden = [each for each in found if each.kind != TREND]
    steps = np.diagonal(view.squares, 1)
    if not sudden or len(steps) < _FEWEST_WINDOWS:
        return found
    dimension = step_dimension(view.squares) ** _SKEW
    if dimension < _FEWEST_DIMENSIONS or not _is_restless(view, sudden, dimension):
        return found
    from scipy.ndimage import maximum_filter, median_filter  # slow to import

    gaps = _gaps(view, SHORTEST)
    usual = median_filter(gaps, min(2 * _AROUND + 1, len(gaps)), mode="mirror")
    ratios = gaps / usual.clip(1e-300)
    is_peak = (ratios == maximum_filter(ratios, 3)) & (ratios >= _PEAK)
    is_peak[[0, -1]] = False

    shifts = []
    for place in np.flatnonzero(is_peak).tolist():
        at = place + SHORTEST
        beside = np.append(steps[: at - 1][-3:], steps[at:][:3])
        noise = max(min(beside.mean(), np.median(steps)), 1e-300)
        p_value = fdtrc(dimension, 4 * dimension, 2 * gaps[place] / noise) * len(gaps)
        nearest = min(sudden, key=lambda each: abs(each.start - at))
        p_value = max(float(p_value), _UNSTEADY, nearest.p_value)
        is_new = all(abs(each.start - at) >= SHORTEST for each in sudden if each.kind == SHIFT)
        if p_value <= alpha and is_new and abs(nearest.start - at) <= _NEAR:
            shifts.append(Found(SHIFT, at, at, p_value, view))
    starts = {each.start for each in [*found, *shifts] if each.kind == SHIFT}
    return [each for each in found if not (shifts and _lies_between(each, starts))] + shifts


def _gaps(view: View, side: int) -> Array:
    cuts = range(side, len(view.squares) - side + 1)
    return np.array([gap_at(view.squares, cut, side) for cut in cuts])


def _lies_between(found: Found, shifts: set[int]) -> bool:
    sides = {found.start - 1, found.start}, {found.stop, found.stop + 1}
    return found.kind == SHOCK and all(side & shifts for side in sides)


def _is_restless(view: View, found: Sequence[Found], dimension: float) -> bool:
    """Whether the series has some memory, and steps that differ more than chance would make them.

    Null hypothesis: apart from the findings, the squared steps are χ²(d), with a scale that depends
    on the regime and on the number of contacts.
    Statistic: the residual sum of their cube roots, which are nearly normal with the variance
    2 / 9d (Wilson & Hilferty 1931).
    Reference: χ².
    """
    steps, gaps = np.diagonal(view.squares, 1), _gaps(view, SIDE)
    has_some_memory = _MEMORY * np.median(steps) < np.median(gaps) < np.median(steps)
    if not has_some_memory or gaps.mean() < _MEMORY * steps.mean():
        return False
    is_plain = np.ones(len(steps), dtype=bool)
    for each in found:
        is_plain[max(each.start - 1, 0) : each.stop] = False
    cuts = sorted(each.start for each in found if each.kind == SHIFT)
    regime = np.searchsorted(cuts, np.arange(len(steps)), "right")
    sampling_variance = np.log(1 / view.contacts[:-1] + 1 / view.contacts[1:])
    design = np.column_stack([regime[:, None] == np.unique(regime), sampling_variance])[is_plain]
    roots = np.cbrt(steps[is_plain] / steps[is_plain].mean())
    fit, _, rank, _ = np.linalg.lstsq(design, roots)
    statistic = np.sum((roots - design @ fit) ** 2) * 9 * dimension / 2
    return bool(chdtrc(len(roots) - rank, statistic) < _UNSTEADY)
