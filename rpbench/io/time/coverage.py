"""The span of time that a log covers, which its first and last window may exceed."""

from typing import Any

import numpy as np

from rpbench.foundation.arrays import Array

_SLACK = 0.02  # of a window, which may be missing from a whole one
_FEWEST = 3  # inner windows with events, to show how a whole one is filled


def covered_span(times: Array, index: Array, starts: Array, ends: Array) -> tuple[Any, Any] | None:
    """A window that starts before it or ends after it is partial. None if that cannot be told.

    `index` is the window of each event. A whole window has gaps at its ends too, as an office's
    week has its weekend, so the span reaches as far beyond the events as nine such gaps in ten.
    """
    numbers = times.view(np.int64) if times.dtype.kind == "M" else times
    earliest = np.full(len(starts), numbers.max())
    latest = np.full(len(starts), numbers.min())
    np.minimum.at(earliest, index, numbers)
    np.maximum.at(latest, index, numbers)
    inner = np.flatnonzero(np.bincount(index))[1:-1]
    if len(inner) < _FEWEST:
        return None
    slack = _SLACK * (ends - starts).min()
    leads = np.sort(earliest.view(times.dtype)[inner] - starts[inner])
    trails = np.sort(ends[inner] - latest.view(times.dtype)[inner])
    usual = int(0.9 * len(inner))
    return times.min() - leads[usual] - slack, times.max() + trails[usual] + slack
