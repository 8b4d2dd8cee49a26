"""The test for one shift in a short series, which has too few other places to judge it against.

If the windows are independent, any order of them is as likely as the one seen, and shuffles give
the p-value. If near windows are more alike than far ones, a shuffle is no fair comparison. The
shift must then stand out from what the lag between two windows explains.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from rpbench.foundation.arrays import Array
from rpbench.foundation.permutations import p_value, shuffled
from rpbench.temporal.search.scan import Scan
from rpbench.temporal.search.usual import TINY
from rpbench.temporal.views import View

_LENGTHS = range(8, 25)  # windows
_SHORTEST = 2  # windows on a side
_SHORTEST_IN_DRIFT = 4  # the first few windows of a growing series are alike in being thin
_FEWEST_DIMENSIONS = 4  # in fewer, a wandering series often looks like two levels
_MEMORY = 1.0  # standard errors, from which far windows count as less alike than near ones
_FREEDOM = 8  # of the test that allows for the lag; its residuals are far from independent


class Split(NamedTuple):
    start: int
    p_value: float
    view: View


def best_split(views: Sequence[View]) -> Split | None:
    """The likeliest shift. Its p-value allows for all places and views."""
    views = [view for view in views if view.is_smooth and len(view.squares) in _LENGTHS]
    views = [view for view in views if Scan(view).dimension() >= _FEWEST_DIMENSIONS]
    if not views:
        return None
    length = len(views[0].squares)
    drifts = any(_drifts(view.contacts) for view in views)
    shortest = _SHORTEST_IN_DRIFT if drifts else _SHORTEST
    cuts = np.arange(shortest, length - shortest + 1)
    orders = np.vstack([np.arange(length), shuffled(np.arange(length), np.random.default_rng(0))])
    centred = [_without_thinness(view) for view in views]
    scores = np.array([_scores(each, orders, cuts) for each in centred])
    number, place = np.unravel_index(scores[:, 0].argmax(), (len(views), len(cuts)))
    best = scores.max(axis=(0, 2))
    beyond_lag = _beyond_lag(centred[number], cuts[place], drifts) * len(cuts) * len(views)
    return Split(int(cuts[place]), max(p_value(best[0], best[1:]), beyond_lag), views[number])


def _centred(squares: Array) -> Array:
    """Less what each window adds to all its distances (Székely & Rizzo 2014)."""
    n = len(squares)
    own = squares.sum(axis=1) / (n - 2)
    centred = squares - own - own[:, None] + squares.sum() / ((n - 1) * (n - 2))
    np.fill_diagonal(centred, 0.0)
    return centred


def _without_thinness(view: View) -> Array:
    """The centred distances, at norm 1. Windows differ less if they have as many contacts."""
    centred = _centred(view.squares)
    logs = np.log(view.contacts)
    by_contacts = _centred((logs[:, None] - logs) ** 2)
    slope = np.vdot(centred, by_contacts) / (np.vdot(by_contacts, by_contacts) + 1e-12)
    centred -= max(slope, 0.0) * by_contacts
    return centred / (np.linalg.norm(centred) + 1e-9 * view.squares.max())


def _scores(centred: Array, orders: Array, cuts: Array) -> Array:
    """For each order and cut, the standardized sum of the distances across the cut."""
    n = len(centred)
    # Rows add up to 0, so the sum across a cut is minus that within the first side.
    to_earlier = np.column_stack(
        [centred[orders[:, [k]], orders[:, :k]].sum(axis=1) for k in range(n)]
    )
    across = -2 * to_earlier.cumsum(axis=1)[:, cuts - 1]
    return across / np.sqrt(cuts * (cuts - 1) * (n - cuts) * (n - cuts - 1))


def _drifts(contacts: Array) -> bool:
    """Whether neighbours have about as many contacts, by von Neumann's ratio."""
    logs = np.log(contacts)
    return bool(np.mean(np.diff(logs) ** 2) < np.var(logs) * 0.75)


def _beyond_lag(squares: Array, cut: int, drifts: bool) -> float:
    """The p-value of the cut, given the lags; 0 if the series shows no memory to allow for."""
    n = len(squares)
    i, j = np.triu_indices(n, 1)
    own = np.eye(n)[i] + np.eye(n)[j]
    across = (i < cut) & (cut <= j)
    lags = j - i
    memory, error = _effect(squares[i, j], np.log(lags), [own, across])
    if memory <= _MEMORY * error and not drifts:
        return 0.0
    shift, error = _effect(squares[i, j], across, [own, lags == 1, np.log(lags), lags])
    if shift <= memory * np.log(n / 2):  # as a single long step of a walk would be
        return 1.0
    return float(stdtr(_FREEDOM, -shift / (error + TINY)))


def _effect(values: Array, cause: Array, others: list[Array]) -> tuple[float, float]:
    """The coefficient of `cause` in a regression with the `others`, and its standard error."""
    design = np.column_stack(others).astype(float)
    both = np.column_stack([values, cause])
    fit, _, rank, _ = np.linalg.lstsq(design, both)
    y, x = (both - design @ fit).T
    slope = x @ y / (x @ x)
    variance = np.sum((y - slope * x) ** 2) / (len(values) - rank - 1) / (x @ x)
    return float(slope), float(np.sqrt(variance))
