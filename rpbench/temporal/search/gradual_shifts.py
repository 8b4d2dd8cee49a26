"""Shifts that take a few windows, in a stretch that is known to be restless.

Where a network passes from one pattern to the next all the time, as in a school's day, none of
those turns stands out from the others. They are judged against fresh noise alone. Drift would pass
that test anywhere, so it is made only near a change that stands out, and only in a series that is
mostly fresh noise and yet far less steady than such noise would be.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, fdtrc

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.findings import SHORTEST, Found
from rpbench.temporal.search.patterns import SHIFTS
from rpbench.temporal.search.scan import Scan
from rpbench.temporal.search.usual import TINY
from rpbench.temporal.views import View

_FEWEST_WINDOWS = 16
_FEWEST_DIMENSIONS = 20  # of the noise, so that its size is known well
_UNSTEADY = 0.001  # the p-value from which the steps differ too much in size to be steady
_MEMORY = 0.42  # of a step, which contrasts of four windows must reach; chance gives a quarter
_PEAK = 1.25  # times the median contrast around it, which a turn must reach
_AROUND = 31  # places in that median
_NEAR = 12  # windows, at most, from a change that stands out


def with_turns(found: list[Found], view: View, alpha: float) -> list[Found]:
    """The findings, and the turns near them. A shock between two turns gives way to them."""
    scan = Scan(view)
    if not found or not _is_restless(scan, found, view.contacts):
        return found
    pattern = SHIFTS[1]
    places, sizes = scan.contrasts(pattern)
    from scipy.ndimage import maximum_filter, median_filter  # slow to import

    ratios = sizes / (median_filter(sizes, min(_AROUND, len(sizes)), mode="mirror") + TINY)
    is_peak = (ratios == maximum_filter(ratios, 3)) & (ratios >= _PEAK)
    is_peak[[0, -1]] = False

    # Were the windows independent, their steps would be twice this pattern's contrast.
    noise = np.minimum(scan.local_steps(pattern, places), np.median(scan.steps))
    beyond_noise = 2 * sizes / (noise + TINY)
    dimension = scan.dimension()
    p_values = fdtrc(dimension, 4 * dimension, beyond_noise) * len(places)
    turns = [
        Found(int(places[k]) + pattern.before, None, max(float(p_values[k]), _UNSTEADY), view)
        for k in np.flatnonzero(is_peak & (p_values <= alpha))
    ]
    return _merged(found, [turn for turn in turns if turn.p_value <= alpha])


def _is_restless(scan: Scan, found: Sequence[Found], contacts: Array) -> bool:
    if len(scan.steps) < _FEWEST_WINDOWS or scan.dimension() < _FEWEST_DIMENSIONS:
        return False
    lasting = scan.contrasts(SHIFTS[2])[1]
    by_median = np.median(lasting) / (np.median(scan.steps) + TINY)
    if not _MEMORY < by_median < 1 or lasting.mean() < _MEMORY * scan.steps.mean():
        return False
    is_plain = np.ones(len(scan.steps), dtype=bool)
    for each in found:
        is_plain[max(each.start - 1, 0) : each.stop or each.start] = False
    # Steps may differ from regime to regime, and with the number of contacts.
    cuts = sorted(each.start for each in found if each.stop is None)
    regime = np.searchsorted(cuts, np.arange(len(is_plain)), "right")
    thinness = np.log(1 / contacts[:-1] + 1 / contacts[1:])
    design = np.column_stack([regime[:, None] == np.unique(regime), thinness])[is_plain]
    roots = np.cbrt(scan.steps[is_plain] / scan.steps[is_plain].mean())
    fit, _, rank, _ = np.linalg.lstsq(design, roots)
    statistic = np.sum((roots - design @ fit) ** 2) * 9 * scan.dimension() / 2
    return bool(chdtrc(len(roots) - rank, statistic) < _UNSTEADY)


def _merged(found: list[Found], turns: list[Found]) -> list[Found]:
    cuts = [each.start for each in found if each.stop is None]
    new = {}
    for turn in turns:
        nearest = min(found, key=lambda each: abs(each.start - turn.start))
        is_apart = all(abs(turn.start - cut) >= SHORTEST for cut in cuts)
        if is_apart and abs(nearest.start - turn.start) <= _NEAR:
            new[turn.start] = turn._replace(p_value=max(turn.p_value, nearest.p_value))
    kept = []
    for each in found:
        before = [at for at in new if each.stop and each.start - 1 <= at <= each.start]
        after = [at for at in new if each.stop and each.stop <= at <= each.stop + 1]
        if not (before and after):
            kept.append(each)
    return kept + list(new.values())
