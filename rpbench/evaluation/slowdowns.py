"""Whether the same tasks took longer in a second run."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from rpbench.foundation.arrays import Array

_TOO_QUICK = 1e-3  # mean seconds below which a time is mostly the clock's and the cache's doing


class TimeRatio(NamedTuple):
    ratio: float
    low: float
    high: float
    slower: bool


def timing_summary(before: Array, after: Array, slowdown: float) -> TimeRatio:
    """The geometric mean of the tasks' time ratios, with Student's 95 % interval."""
    logs = np.log(after / before)
    ratio = np.exp(logs.mean()) if len(logs) else np.nan
    if len(logs) < 2:
        return TimeRatio(ratio, np.nan, np.nan, False)
    margin = np.exp(stdtrit(len(logs) - 1, 0.975) * logs.std(ddof=1) / len(logs) ** 0.5)
    low = ratio / margin
    slower = ratio >= slowdown and low > slowdown**0.5 and after.mean() > _TOO_QUICK
    return TimeRatio(ratio, low, ratio * margin, bool(slower))
