"""Whether a series moves one way from its start to its end."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.special import fdtrc

from rpbench.temporal.search.usual import TINY
from rpbench.temporal.views import View
from rpbench.temporal.views.geometry import gap

_BLOCKS = 8  # that the windows are averaged in
_FAR = 4  # times a view's least change, squared, which a trend must cover


def strongest_trend(views: Sequence[View]) -> tuple[float, View] | None:
    """The p-value of the clearest trend, which allows for each kind of view; and its view.

    The moves from block to block are tested for a common direction. A random walk has none, and a
    series that stays around one level has even less.
    """
    tested = [view for view in views if view.fewest == 1 and len(view.squares) >= _BLOCKS]
    p_values = [_p_value(view) for view in tested]
    if not tested:
        return None
    kinds = len({view.what for view in tested})
    return min(min(p_values) * kinds, 1.0), tested[int(np.argmin(p_values))]


def _p_value(view: View) -> float:
    blocks = np.array_split(np.arange(len(view.squares)), _BLOCKS)
    moves = [gap(view.squares, *pair) for pair in pairwise(blocks)]
    whole = gap(view.squares, blocks[0], blocks[-1])
    if whole <= _FAR * view.least:
        return 1.0
    common = whole / len(moves)
    rest = max(sum(moves) - common, TINY + 1e-12 * common) / (len(moves) - 1)
    return float(fdtrc(1, len(moves) - 1, common / rest))
