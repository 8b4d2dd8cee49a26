"""The ways of looking at a series in which a change may show."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.temporal.views.activity import Activity
from rpbench.temporal.views.geometry import mean_squares, scaled_squares
from rpbench.temporal.views.runs import runs_p_value
from rpbench.temporal.views.summaries import COHESION, NEIGHBOUR_DEGREE, NET_FLOW

# The least changes that count, where a number has a meaning of its own.
_LEAST_SUMMARIES = {COHESION.name: 0.02, NEIGHBOUR_DEGREE.name: 0.1}
_LEAST_VOLUME = 0.1  # in the logarithm
_LEAST_ACTIVE = 0.4  # in the root of the number of vertices
_LEAST_VARIABILITY = np.log(4)  # in the logarithm of a squared step

# Weights for alpha, where the other views have 1. One number needs more than many to show a step.
_METRIC, _STRENGTHS, _ACTIVE, _VOLUME = 4, 1.5, 3.5, 4.5

_STANDSTILL = 0.002  # the p-value from which steps of 0 come in runs
NEGLIGIBLE = 0.01  # of the mean of some squares: a 0 among them counts as this in a logarithm


class Tails(NamedTuple):
    """How far from Gaussian the noise of a view is taken to be.

    The first three bound its degrees of freedom ν, if it is taken for Student's.
    """

    independent: float  # the most, if the windows are independent
    walk: float  # the most, if they are a random walk, whose steps are made of few edges
    least: float = 1.0
    skew: float = 1.0  # directions differ in size, so d have the tail of d ** skew equal ones
    outlier: float = 4.5  # standard deviations, from which an effect is no part of the noise


_OF_COUNTS = Tails(independent=24, walk=54, least=8, outlier=3.3)
_OF_EVEN_METRICS = Tails(independent=400, walk=17, skew=0.9)
# In these, one edge at a small vertex moves the view far.
_OF_FEW_EDGES = Tails(independent=12, walk=12, skew=0.75, outlier=np.inf)
# A resistance, say, leaps if a vertex loses its last edge.
_OF_ANY_METRIC = Tails(independent=8, walk=4, skew=0.8)
_EVEN_METRICS = ("green", "hellinger", "edit", NET_FLOW.name)


@dataclass(frozen=True, eq=False)
class View:
    """The windows as points in space.

    Attributes
    ----------
    name, what
        What it measures, and what a change in it is called.
    squares
        The squared distances between all windows.
    contacts
        Of each window; see `Activity`.
    least
        The largest squared distance that is no change, however regular the series.
    fewest
        The windows that each side of a change must have to show in it.
    sees_shocks
        Whether single windows are searched for in it.
    is_smooth
        Whether its noise is spread over its directions, and not led by a few vertices.
    tails
        Those of its noise.
    weight
        Its share of alpha, against those of the other views.
    follows_volume
        Whether what it shares with the number of contacts is no shift or shock of its own.
    phase_variances
        If it had a rhythm: how many times noisier than usual the phase of each window is.
    """

    name: str
    what: str
    squares: Array
    contacts: Array
    least: float = 0.0
    fewest: int = 1
    sees_shocks: bool = True
    is_smooth: bool = False
    tails: Tails = _OF_COUNTS
    weight: float = 1.0
    follows_volume: bool = False
    phase_variances: Array | None = None

    @property
    def shows_trends(self) -> bool:
        return self.fewest == 1

    def sampling_variance_ratios(self) -> Array:
        """How many times noisier than usual each window is for its few contacts; at least 1."""
        contacts = self.contacts
        if self.what == "volume":  # or a fall would excuse itself
            contacts = np.median(sliding_window_view(np.pad(contacts, 2, "reflect"), 5), axis=1)
        least = 1.0 if self.phase_variances is None else self.phase_variances
        return np.maximum(np.median(contacts) / contacts, least)

    def part(self, windows: range) -> "View":
        """The view of a stretch of the series."""
        part = slice(windows.start, windows.stop)
        variances = None if self.phase_variances is None else self.phase_variances[part]
        squares, contacts = self.squares[part, part], self.contacts[part]
        return replace(self, squares=squares, contacts=contacts, phase_variances=variances)

    def pooled(self, borders: Array) -> "View":
        """The view of the means of the windows between each two borders."""
        starts, sizes = borders[:-1], np.diff(borders)
        means = mean_squares(self.squares, starts)
        own = np.diagonal(means) / 2
        contacts = np.add.reduceat(self.contacts, starts) / sizes
        squares = (means - own - own[:, None]).clip(0)
        return replace(self, squares=squares, contacts=contacts, phase_variances=None)


def are_defaults(metrics: Sequence[Metric]) -> bool:
    return any(metric.prepare is COHESION.prepare for metric in metrics)


def views_of(
    metrics: Sequence[Metric], matrices: Sequence[Array], activity: Activity
) -> list[View]:
    """A view for each metric that sees any difference.

    The size of the first metric's steps is one too, and the defaults come with views of activity.
    """
    contacts = activity.contacts
    views = []
    for metric, matrix in zip(metrics, matrices, strict=True):
        if are_defaults(metrics) and metric.name in _LEAST_SUMMARIES:
            least = _LEAST_SUMMARIES[metric.name] ** 2
            summary = View(metric.name, "structure", matrix**2, contacts, least)
            views.append(replace(summary, fewest=2, sees_shocks=False, tails=_OF_FEW_EDGES))
        elif matrix.any():
            squares = scaled_squares([matrix])[0]
            what = "direction" if metric.prepare is NET_FLOW.prepare else "structure"
            view = View(metric.name, what, squares, contacts, is_smooth=True)
            tails = _OF_EVEN_METRICS if metric.name in _EVEN_METRICS else _OF_ANY_METRIC
            weight = _METRIC if tails is _OF_EVEN_METRICS else _METRIC / 2
            views.append(replace(view, tails=tails, weight=weight))
    steps = np.diagonal(matrices[0], 1) ** 2
    if are_defaults(metrics) and len(steps):
        views += _activity_views(activity, steps)
    if steps.any():
        views.append(_variability(steps / steps.mean(), contacts))
    # Without a view of the volume, only its steady growth is set aside, and told as a trend.
    explains = _vary_widely if are_defaults(metrics) else grows_steadily
    if len(steps) and explains(contacts):
        views = [replace(view, follows_volume=view.what != "volume") for view in views]
    return [view for view in views if view.squares.any()]


def _vary_widely(contacts: Array) -> bool:
    """A slight change in their number comes with most changes of structure, and explains none."""
    low, high = np.quantile(contacts, [0.1, 0.9])
    return bool(high > 1.5 * low)


def grows_steadily(contacts: Array) -> bool:
    """Or shrinks: twofold at least, and more evenly than a step, whose correlation is 0.87."""
    correlation = np.corrcoef(contacts, np.arange(len(contacts)))[0, 1] if np.ptp(contacts) else 0
    return bool(contacts.max() > 2 * contacts.min() and abs(correlation) > 0.9)


def is_rescaling(steps: Array, volumes: Array) -> bool:
    """Whether one graph repeats, and only its unit of weight changes now and then."""
    moved = np.abs(np.diff(np.log(volumes))) > 1e-9
    return bool(not steps.any() and 0 < moved.sum() <= len(moved) / 10)


def _activity_views(activity: Activity, steps: Array) -> list[View]:
    view = partial(View, contacts=activity.contacts)
    lasting = partial(view, sees_shocks=False)
    active = _squares(np.sqrt(activity.vertices))
    arrivals = _OF_COUNTS._replace(outlier=3.0)  # which come in bursts
    views = [
        view(
            "strengths",
            "vertices",
            activity.vertex_squares(),
            tails=_OF_FEW_EDGES,
            weight=_STRENGTHS,
        ),
        lasting(
            "active", "vertices", active, least=_LEAST_ACTIVE**2, tails=arrivals, weight=_ACTIVE
        ),
    ]
    if not is_rescaling(steps, activity.volumes):
        volume = _squares(np.log(activity.volumes))
        views.append(view("volume", "volume", volume, least=_LEAST_VOLUME**2, weight=_VOLUME))
    return views


def _variability(steps: Array, contacts: Array) -> View:
    """The lesser of a window's two steps, which a shift beside it does not move."""
    is_still = steps == 0
    if runs_p_value(is_still) > _STANDSTILL:  # a network that moves by few edges pauses by chance
        steps = np.where(is_still, np.median(steps[~is_still]), steps)
    lesser = np.minimum(np.append(steps, np.inf), np.append(np.inf, steps))
    squares = _squares(np.log(lesser + NEGLIGIBLE))
    least = _LEAST_VARIABILITY**2
    return View("noise", "variability", squares, contacts, least, fewest=4, sees_shocks=False)


def edge_view(edges: Array) -> View:
    """The one view in which a window without edges has a place."""
    return View(
        "edges", "volume", _squares(np.log(edges + 0.5)), np.ones(len(edges)), np.log(20) ** 2
    )


def _squares(values: Array) -> Array:
    return (values[:, None] - values) ** 2
