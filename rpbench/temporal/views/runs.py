"""Runs of marked windows, such as the empty ones, and whether they may be chance."""

from math import comb

import numpy as np

from rpbench.foundation.arrays import Array


def runs(marked: Array) -> list[list[int]]:
    """Where each starts and stops."""
    return np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2).tolist()


def runs_p_value(marked: Array) -> float:
    """The exact runs test of Wald & Wolfowitz (1940).

    Null hypothesis: every order of the windows is equally likely.
    Statistic: the number of switches between marked windows and others.
    Reference: the share of all orders with as few.
    """
    count = int(np.count_nonzero(marked))
    others = len(marked) - count
    if not count or not others:
        return 1.0
    orders = 0
    for switches in range(1, np.count_nonzero(np.diff(marked)) + 1):
        # The kind that comes first is cut into runs at `more` places, the other at `fewer`.
        more = switches // 2
        fewer = (switches - 1) // 2
        orders += comb(count - 1, more) * comb(others - 1, fewer)
        orders += comb(others - 1, more) * comb(count - 1, fewer)
    return orders / comb(len(marked), count)
