"""A metric at several values of its options, and its score with the best of them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from rpbench.evaluation.standings import CaseScores

_AT_POINT = re.compile(r"(.+?) \((\w+=.*)\)")

#: For each metric that was tried on a grid, its name at each point.
Grids = dict[str, list[str]]


def name_at(metric: str, options: Mapping[str, Any]) -> str:
    """The name of a metric at one point of a grid.

    >>> name_at("heat", {"t": 0.1, "k": 3})
    'heat (t=0.1, k=3)'
    """
    point = ", ".join(f"{key}={value}" for key, value in options.items())
    return f"{metric} ({point})" if point else metric


def point_of(name: str) -> tuple[str, dict[str, str]]:
    """The inverse of `name_at`, with the values as text."""
    if not (match := _AT_POINT.fullmatch(name)):
        return name, {}
    settings = (each.split("=", 1) for each in re.split(r", (?=\w+=)", match[2]))
    return match[1], dict(settings)


def tuned_name(metric: str) -> str:
    return f"{metric} (tuned)"


def grids_among(names: Iterable[str]) -> Grids:
    grids: Grids = {}
    for name in names:
        metric, options = point_of(name)
        if options:
            grids.setdefault(metric, []).append(name)
    return {metric: points for metric, points in grids.items() if len(points) > 1}


def with_tuned(scores: CaseScores, grids: Grids, level: str) -> CaseScores:
    """The scores, with a further column for each grid: that of the `chosen_points`."""
    table = scores.table.copy()
    data_sets = table.index.get_level_values(level)
    for metric, points in grids.items():
        for data_set, point in chosen_points(scores, points, level).items():
            table.loc[data_sets == data_set, tuned_name(metric)] = table[point][
                data_sets == data_set
            ]
    return replace(scores, table=table)


def chosen_points(scores: CaseScores, points: list[str], level: str) -> dict[str, str]:
    """For each data set, the point that scores best on all the others.

    The best of several scores is too high by its luck. Leaving one data set out removes that
    selection bias, since no case helps to choose the point that it scores (Stone 1974).
    """
    data_sets = scores.table.index.get_level_values(level)
    points = [name for name in points if name in scores.complete]
    if data_sets.nunique() < 2 or len(points) < 2:
        return {}
    chosen = {}
    for data_set in pd.unique(data_sets):
        others = scores.where(data_sets != data_set)
        chosen[data_set] = max(points, key=others.mean)
    return chosen
