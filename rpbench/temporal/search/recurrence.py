"""A level that a series keeps visiting is no new regime.

Outliers are fitted as pulses, and so left out of the noise. Where a few of them happen to fall
together, as thin windows do at the end of a record, they then pass for a clear step.
"""

from collections.abc import Sequence
from math import comb

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.interventions import Effect, Shape


def recurrence_p_value(values: Array, step: Effect, others: Sequence[Effect]) -> float:
    """Test a step in one number a window, with the outliers counted in.

    The two sides reach to the next steps. A window is *high* if it lies above the midpoint of the
    sides' medians.

    Null hypothesis: the windows are exchangeable.
    Statistic: the number of high windows on the higher side.
    Reference: the hypergeometric distribution, as in the median test (Mood 1950), doubled.

    It is 0, and so says nothing, unless some pulse lies at the level of the other side.
    """
    steps = [each for each in others if each.shape is Shape.STEP]
    first = max((each.stop for each in steps if each.stop < step.start), default=0)
    last = min((each.start for each in steps if each.start > step.stop), default=len(values))
    sides = np.arange(first, step.start), np.arange(step.stop, last)
    lower, higher = sorted(sides, key=lambda side: np.median(values[side]))
    is_high = values > (np.median(values[lower]) + np.median(values[higher])) / 2

    astray = {*lower[is_high[lower]], *higher[~is_high[higher]]}
    pulses = (each for each in others if each.shape is Shape.PULSE)
    if not any(astray.intersection(range(each.start, each.stop)) for each in pulses):
        return 0.0
    # SciPy has this distribution, but importing scipy.stats takes longer than most searches.
    hits = int(is_high[higher].sum())
    highs = hits + int(is_high[lower].sum())
    ways = sum(comb(len(higher), k) * comb(len(lower), highs - k) for k in range(hits, highs + 1))
    return 2 * ways / comb(len(lower) + len(higher), highs)
