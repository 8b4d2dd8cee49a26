"""Predicted times against measured ones.

The commands go by a prediction to choose between exact distances and estimates, and to say how
long they will take. Each metric is timed here on one pair, and on all pairs of a collection. Work
that is predicted to take longer than most_seconds is skipped.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.batch.comparisons import distance_matrix, step_distances
from rpbench.batch.cost import matrix_seconds, step_seconds
from rpbench.experiments.base import NoData, Row, Setup, Task, Verdict, checks, select_rows
from rpbench.experiments.support.specs import GraphSpec, MetricSpec
from rpbench.experiments.support.timing import side_by_side
from rpbench.experiments.support.wording import TARGET
from rpbench.foundation.errors import TooLargeError, check_count
from rpbench.graph.sequence import GraphSequence
from rpbench.report import style

#: By which factor a prediction may be off, either way.
_TARGET = 5
#: Shorter times decide nothing, and are mostly noise.
_SHORTEST = 0.005


@dataclass
class Config:
    cases: dict[str, Any]  # each a `graph`, and the `count` of its draws
    most_seconds: float
    metrics: list[str]


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    for name, case in config.cases.items():
        shared: Row = {
            "graph": GraphSpec.parse(name, case["graph"]),
            "count": check_count("count", case["count"], 2),
            "most_seconds": config.most_seconds,
        }
        for metric in setup.metrics:
            yield Task(timed, setup.seed_for(name), exclusive=True, metric=metric, **shared)


@lru_cache(1)
def _drawn(seed: int, graph: GraphSpec, count: int) -> GraphSequence:
    rng = np.random.default_rng(seed)
    return GraphSequence.of([graph.connected(rng)[0] for _ in range(count)])


def timed(seed: int, graph: GraphSpec, count: int, metric: MetricSpec, most_seconds: float) -> Row:
    """The value is the predicted time over the measured one."""
    graphs = _drawn(seed, graph, count)
    loaded = metric.load()
    if count == 2:
        predicted = step_seconds(graphs, [loaded])
        work = partial(step_distances, graphs, [loaded])
    else:
        predicted = matrix_seconds(graphs, [loaded])
        work = partial(distance_matrix, graphs, loaded)
    if predicted > most_seconds:
        raise TooLargeError(f"It is predicted to take over {most_seconds:g} s.")
    (timing,) = side_by_side({"work": work}, rounds=1).values()
    return {"value": predicted / timing.seconds, "predicted": predicted, "seconds": timing.seconds}


def _judged(results: pd.DataFrame) -> pd.DataFrame:
    rows = select_rows(results, task="timed")
    rows = rows[rows[["predicted", "seconds"]].max(axis=1) >= _SHORTEST]
    if rows.empty:
        raise NoData(f"nothing took {_SHORTEST:g} s")
    return rows


def by_metric(results: pd.DataFrame) -> pd.DataFrame:
    """Each metric's least and greatest ratio of predicted to measured time."""
    ratios = _judged(results).groupby("metric")["value"]
    return ratios.agg(cases="size", least="min", greatest="max").reset_index()


@checks(
    "The time of each metric, against its prediction",
    f"within {_TARGET}× in every case of 5 ms or more",
    TARGET,
)
def close_enough(results: pd.DataFrame) -> Verdict:
    rows = _judged(results)
    factors = np.maximum(rows["value"], 1 / rows["value"])
    worst = rows.loc[factors.idxmax()]
    measured = (
        f"{len(rows)} cases of {rows['metric'].nunique()} metrics: the median is "
        f"{factors.median():.1f}× off, and the worst {factors.max():.1f}× ({worst['metric']} on "
        f"{worst['graph']})"
    )
    return measured, factors.max() <= _TARGET


def agreement(results: pd.DataFrame) -> Figure:
    """A point for each metric and case. The dotted lines are a factor of five from the truth."""
    rows = select_rows(results, task="timed")
    figure = style.canvas(7.0, 4.8, keep_shape=True)
    labels = {"xlabel": "Measured seconds", "ylabel": "Predicted seconds"}
    ax = figure.add_subplot(xscale="log", yscale="log", **labels)
    for number, (name, part) in enumerate(rows.groupby("graph", sort=False)):
        colour, marker = style.look(number)
        ax.plot(part["seconds"], part["predicted"], marker, color=colour, label=style.title(name))
    style.record(ax, rows[["metric", "graph", "seconds", "predicted"]])
    ends = np.array([rows["seconds"].min(), rows["seconds"].max()])
    for factor, line in ((1, "-"), (_TARGET, ":"), (1 / _TARGET, ":")):
        ax.plot(ends, factor * ends, line, color=style.GREY, linewidth=0.8)
    style.legend(figure)
    return figure


CLAIMS = [close_enough]
FIGURES = [agreement]
TABLES = [by_metric]
