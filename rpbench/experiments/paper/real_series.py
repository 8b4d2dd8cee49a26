"""What the experiments on real dynamic networks share."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd
from matplotlib.figure import Figure

from rpbench.batch.comparisons import step_distances
from rpbench.evaluation.baselines import BASELINES
from rpbench.evaluation.scores import auc
from rpbench.experiments.base import NoData, Row, Setup, Task, select_rows
from rpbench.experiments.support.specs import DataFile, MetricSpec, available, dataset_file
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import quietly
from rpbench.graph import Graph
from rpbench.io.arguments import as_sequence
from rpbench.io.catalogue import dataset
from rpbench.io.read import read_snapshots
from rpbench.io.time.snapshots import window_of
from rpbench.report import style
from rpbench.report.series import series_figure


@dataclass(frozen=True)
class SeriesSpec:
    """A data set with everything that its manifest says, so that a changed one is another."""

    name: str
    file: DataFile | str
    options: str
    events: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, name: str) -> "SeriesSpec":
        events = tuple((str(time), label) for time, label in dataset(name).events.items())
        return cls(name, dataset_file(name), json.dumps(dataset(name).read), events)

    def columns(self, key: str) -> Row:
        return {key: self.name}


@dataclass
class Config:
    dataset: str
    regularize: float  # for the metrics that need connected graphs
    metrics: list[str]
    solver: str


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    series = SeriesSpec.of(config.dataset)
    available(series.file)
    yield Task(total, 0, series=series)
    yield from series_tasks(series, setup.metrics, config.regularize)


def series_tasks(
    series: SeriesSpec, metrics: Sequence[MetricSpec], regularize: float
) -> Iterator[Task]:
    for metric in metrics:
        regularized = metric.offered(regularize=regularize) if metric.load().connected else metric
        yield Task(steps, 0, series=series, metric=regularized)
    for name in BASELINES:
        yield Task(baseline, 0, series=series, metric=name)


@lru_cache(1)
def _load(series: SeriesSpec) -> tuple[list[Graph], list[Row]]:
    """The graphs; and for each step, the later window's start and its events."""
    with quietly():
        snapshots = read_snapshots(available(series.file).locate(), **json.loads(series.options))
    windows = window_of(snapshots, pd.to_datetime([time for time, _ in series.events]))
    labels = (
        pd.Series([label for _, label in series.events], windows).groupby(level=0).agg("; ".join)
    )
    return list(snapshots), [
        {"time": str(time), "event": labels.get(i, "")} for i, time in enumerate(snapshots.times)
    ][1:]


def _rows(series: SeriesSpec, values: Array) -> list[Row]:
    return [
        step | {"value": float(value)} for step, value in zip(_load(series)[1], values, strict=True)
    ]


def steps(seed: int, series: SeriesSpec, metric: MetricSpec) -> list[Row]:
    return _rows(series, step_distances(as_sequence(_load(series)[0]), [metric.load()])[:, 0])


def baseline(seed: int, series: SeriesSpec, metric: str) -> list[Row]:
    return _rows(series, BASELINES[metric](_load(series)[0]))


def total(seed: int, series: SeriesSpec) -> float:
    return sum(graph.adjacency.sum() for graph in _load(series)[0]) / 2


def wide(results: pd.DataFrame, *needed: str) -> pd.DataFrame:
    """A column per metric or baseline, indexed by time."""
    for name in needed:
        select_rows(results, metric=name)
    results = select_rows(results, task=["steps", "baseline"])
    table = results.pivot(index="time", columns="metric", values="value")[
        results["metric"].unique()
    ]
    return table.set_axis(pd.to_datetime(table.index))


def events(results: pd.DataFrame) -> pd.Series:
    marked = results[results["event"].fillna("") != ""].drop_duplicates("time")
    return pd.Series(marked["event"].to_numpy(), pd.to_datetime(marked["time"]))


def split_by_event(results: pd.DataFrame, *names: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """These series at the steps into windows without an event, and into those with one."""
    table = wide(results, *names)[list(names)]
    marked = table.index.isin(events(results).index)
    if marked.all() or not marked.any():
        raise NoData("it takes windows with events, and windows without")
    return table[~marked], table[marked]


def event_auc(results: pd.DataFrame, *names: str) -> pd.Series:
    """How well each of these series tells the steps into event windows from the others."""
    ordinary, eventful = split_by_event(results, *names)
    return pd.Series(
        {name: auc(ordinary[name].to_numpy(), eventful[name].to_numpy()) for name in names}
    )


def series(results: pd.DataFrame) -> Figure:
    """The distance from each window to the next, over its maximum. Lines mark the windows that
    hold an event. The last panel has plain baselines."""
    table = wide(results)
    table /= table.max().where(table.max() > 0, 1.0)
    distances = results[results["task"] == "steps"].drop_duplicates("metric")
    regularized = distances["metric_options"].str.contains("regularize")
    renormalized = distances["metric"].str.endswith("renormalized")
    groups = {
        "Renormalized": renormalized,
        "Regularized": regularized & ~renormalized,
        "Other metrics": ~regularized & ~renormalized,
    }
    panels = {
        name: table[distances["metric"][chosen]] for name, chosen in groups.items() if chosen.any()
    }
    baselines = table.columns.drop(distances["metric"])
    if not style.has_choice():
        baselines = baselines.intersection(["volume", "turnover"])
    if len(baselines):
        panels["Baselines"] = table[baselines]
    figure = series_figure(panels, events(results))
    if table.index[0].year == 1970:  # the data set gives times of day
        figure.axes[-1].xaxis.get_offset_text().set_visible(False)
    return figure


def values(results: pd.DataFrame) -> pd.DataFrame:
    """Every step of every series."""
    return wide(results).assign(event=events(results)).rename_axis(columns=None).reset_index()
