"""The ways of looking at a series in which a change may show."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.temporal.views.activity import Activity
from rpbench.temporal.views.geometry import scaled_squares
from rpbench.temporal.views.summaries import COHESION, NEIGHBOUR_DEGREE, NET_FLOW

# The least changes that count, where a number has a meaning of its own.
_LEAST_SUMMARIES = {COHESION.name: 0.02, NEIGHBOUR_DEGREE.name: 0.1}
_LEAST_VOLUME = 0.1  # in the logarithm
_LEAST_ACTIVE = 0.4  # in the root of the number of vertices
_LEAST_VARIABILITY = np.log(4)  # in the logarithm of a squared step

_QUIETEST = 0.01  # of the mean squared step: a step of 0 counts as this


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
    thinning
        The power by which its noise grows as contacts get fewer.
    """

    name: str
    what: str
    squares: Array
    contacts: Array
    least: float = 0.0
    fewest: int = 1
    sees_shocks: bool = True
    is_smooth: bool = False
    thinning: float = 1.0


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
            views.append(replace(summary, fewest=2, sees_shocks=False))
        elif matrix.any():
            squares = scaled_squares([matrix])[0]
            what = "direction" if metric.prepare is NET_FLOW.prepare else "structure"
            views.append(View(metric.name, what, squares, contacts, is_smooth=True))
    steps = np.diagonal(matrices[0], 1) ** 2
    if are_defaults(metrics) and len(steps):
        views += _activity_views(activity, steps)
    if steps.any():
        views.append(_variability(steps / steps.mean(), contacts))
    return [view for view in views if view.squares.any()]


def is_rescaling(steps: Array, volumes: Array) -> bool:
    """Whether one graph repeats, and only its unit of weight changes now and then."""
    moved = np.abs(np.diff(np.log(volumes))) > 1e-9
    return bool(not steps.any() and 0 < moved.sum() <= len(moved) / 10)


def _activity_views(activity: Activity, steps: Array) -> list[View]:
    view = partial(View, contacts=activity.contacts)
    lasting = partial(view, sees_shocks=False)
    active = _squares(np.sqrt(activity.vertices))
    views = [
        view("strengths", "vertices", activity.vertex_squares()),
        lasting("active", "vertices", active, least=_LEAST_ACTIVE**2, thinning=2),
    ]
    if not is_rescaling(steps, activity.volumes):
        volume = _squares(np.log(activity.volumes))
        views.append(view("volume", "volume", volume, least=_LEAST_VOLUME**2))
    return views


def _variability(steps: Array, contacts: Array) -> View:
    """The lesser of a window's two steps, which a shift beside it does not move."""
    lesser = np.minimum(np.append(steps, np.inf), np.append(np.inf, steps))
    squares = _squares(np.log(lesser + _QUIETEST))
    least = _LEAST_VARIABILITY**2
    return View("noise", "variability", squares, contacts, least, fewest=4, sees_shocks=False)


def edge_view(edges: Array) -> View:
    """The one view in which a window without edges has a place."""
    return View(
        "edges", "volume", _squares(np.log(edges + 0.5)), np.ones(len(edges)), np.log(20) ** 2
    )


def _squares(values: Array) -> Array:
    return (values[:, None] - values) ** 2
