"""A series' rhythm, such as its weeks: finding its period, and taking it out."""

from collections.abc import Iterator, Sequence

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array

_FEWEST_CYCLES = 3
_LONGEST = 200  # windows in a period
_ODD = 6  # times the usual squared distance, from which a window is unlike all of its phase
_CYCLES = 5  # on each side of a window, that tell what its phase usually adds
_CAPPED = 0.9  # the quantile of the distances, beyond which none counts for more
_SURE = 5.0  # standard errors by which windows a period apart must be nearer than others
_NEARLY = 0.8  # of the deepest dip, which a shorter period must reach to be preferred
_CLEAR = 0.85  # of the others' squared distance: the most for windows a period apart


def find_period(views: Sequence[Array], positions: Array) -> int | None:
    """The shortest lag at which windows are clearly nearer than at the lags before and after.

    Each view has the squared distances between the windows at these `positions`.

    Null hypothesis: the mean distance at a lag is no less than at the lags before it, or than at
    those after it up to its double. That holds for any drift.
    Statistic: the difference, over its standard error. This is a variogram's "hole effect".
    Reference: the normal distribution, far out in its tail, since many lags are tried.
    """
    if not views:
        return None
    length = positions[-1] - positions[0] + 1
    longest = min(length // _FEWEST_CYCLES, _LONGEST)
    index = np.full(length, -1)
    index[positions - positions[0]] = np.arange(len(positions))
    means = np.full((len(views), 2 * longest + 1), np.nan)
    errors = means.copy()
    # One flood must not swamp the standard errors.
    stride = 1 + len(positions) // _LONGEST
    caps = [[np.quantile(each[::stride], _CAPPED) or np.inf] for each in views]
    for lag in range(1, 2 * longest + 1):
        both = (index[:-lag] >= 0) & (index[lag:] >= 0)
        if both.sum() >= _FEWEST_CYCLES:
            squares = [each[index[:-lag][both], index[lag:][both]] for each in views]
            distances = np.sqrt(np.minimum(squares, caps))
            means[:, lag] = distances.mean(axis=1)
            errors[:, lag] = distances.std(axis=1) / np.sqrt(both.sum())

    depths = {}
    for period in range(2, longest + 1):
        earlier, later = means[:, 1:period], means[:, period + 1 : 2 * period]
        if np.isnan(means[0, period]) or np.isnan(earlier).all() or np.isnan(later).all():
            continue
        others = np.minimum(np.nanmean(earlier, axis=1), np.nanmean(later, axis=1))
        gap = others - means[:, period]
        error = np.hypot(errors[:, period], np.nanmean(errors[:, 1:period], axis=1))
        is_clear = (gap > _SURE * error) & (means[:, period] ** 2 < _CLEAR * others**2)
        if is_clear.any():
            depths[period] = float(np.sum(gap[is_clear] / others[is_clear]))
    deepest = max(depths.values(), default=0.0)
    for period, depth in depths.items():
        # A lag of 23 hours is nearly as good as one of 24, and would leave echoes.
        if depth > _NEARLY * deepest and depth >= depths.get(period + 1, 0.0):
            return period
    return None


def without_rhythm(views: Sequence[Array], positions: Array, period: int) -> Iterator[Array]:
    """The same windows, each less what its phase adds in the nearest other cycles."""
    apart = np.abs(positions[:, None] - positions)
    # A level is the mean of one whole period, also at the ends.
    centres = np.clip(positions, positions[0] + period // 2, positions[-1] - period // 2)
    level = _row_means(np.clip(period / 2 + 0.5 - np.abs(centres[:, None] - positions), 0, 1))
    in_phase = (apart % period == 0) & (apart > 0) & (apart <= _CYCLES * period)
    identity = sp.eye_array(len(positions))
    for squares in views:
        # A shock must not echo in the cycles around it, through its phase or their levels.
        sizes = (in_phase * squares).sum(axis=1) / np.maximum(in_phase.sum(axis=1), 1)
        nearest = np.where(in_phase, squares, np.inf).min(axis=1)
        is_usual = nearest <= _ODD * np.median(sizes)
        same_phase = _row_means(in_phase & is_usual)
        calm = sp.diags_array(1.0 * is_usual) + sp.diags_array(1.0 * ~is_usual) @ same_phase
        mixing = identity - same_phase @ (identity - level @ calm)
        products = mixing @ (mixing @ squares).T
        own = np.diagonal(products)
        yield (products - (own[:, None] + own) / 2).clip(0)


def phase_variances(squares: Array, contacts: Array, phases: Array) -> Array:
    """Some phases, such as Sundays, are noisier than the rest: by how much, for each window.

    A window's squared distance to its neighbours is its own variance plus theirs. A few cycles
    measure that badly, so a phase is also as noisy as its few contacts make it.
    """
    apart = np.array([np.median(row[max(t - 3, 0) : t + 4]) for t, row in enumerate(squares)])
    usual = np.median(apart)
    ratios = np.ones(len(phases))
    for phase in np.unique(phases) if usual else ():
        own = phases == phase
        measured = 2 * np.median(apart[own]) / usual - 1
        ratios[own] = max(measured, np.median(contacts) / np.median(contacts[own]))
    return ratios.clip(1)


def _row_means(weights: Array) -> sp.csr_array:
    return sp.csr_array(weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9))
