"""Finding a graph's other half.

Each graph has a match: the other half of its window in a log, or its subject's other scan. The
score is the chance that another graph lies further than the match, so 0.5 is chance. Beside the
metrics stand the numbers of active vertices and edges, and the total weight.

A log is cut into windows of equally many events among its busiest vertices. Each window is split in
three ways: into its first and second half (time), into two samples of 16 events (samples), and by
its pairs of vertices, so that the two graphs share no edge (pairs). Three windows in a row, in all
their splits, count as one case. In the brain scans (swu4), a case is a person. Metrics that need
connected graphs are regularized.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.evaluation.log_splits import SPLITS, among_busiest, equal_windows, split_windows
from rpbench.evaluation.methods import (
    QUICK_METRICS,
    UNSHARED_LABELS,
    is_bound,
    labels_look_shared,
    needs_shared_labels,
)
from rpbench.evaluation.paired import ALPHA
from rpbench.evaluation.ranking_tasks import Evaluation
from rpbench.evaluation.retrieval import BASELINES, BLOCK_DEPENDENCE, Retrieval
from rpbench.evaluation.retrieval_cases import of_scans
from rpbench.evaluation.skipping import skip_if_slow
from rpbench.evaluation.standings import CaseScores
from rpbench.experiments.base import (
    INCONCLUSIVE,
    NoData,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    named_values,
    own_metrics,
    select_rows,
)
from rpbench.experiments.comparison.detection_plantings import log_file, regularized, series_spec
from rpbench.experiments.paper.real_series import SeriesSpec
from rpbench.experiments.support.checksums import graph_columns
from rpbench.experiments.support.specs import (
    CollectionSpec,
    DataFile,
    MetricSpec,
    available,
    load_collection,
)
from rpbench.foundation.errors import (
    NotApplicableError,
    check_count,
    check_number,
    quietly,
)
from rpbench.foundation.permutations import p_phrase
from rpbench.io.options import Options
from rpbench.io.time.logs import EventLog
from rpbench.io.time.series import read_log
from rpbench.report import style

SCANS = "scans"  # in the place of a split
_LEAST_PARTED = 0.75
_LEAST_AGREEMENT = 0.8


@dataclass
class Config:
    logs: list[str]  # data sets, or paths
    scans: list[str]
    log_vertices: int  # the busiest
    log_windows: int
    most_seconds: float  # a metric that would take longer on a data set is skipped there
    second_seed: bool  # whether the quick metrics also meet the logs as another seed cuts them
    metrics: list[str]
    reading: dict[str, Any] = field(default_factory=dict)  # per log, beyond its manifest


@dataclass(frozen=True)
class LogSpec:
    """A log, and how it is cut."""

    series: SeriesSpec
    vertices: int
    windows: int

    @property
    def file(self) -> DataFile | str:
        return self.series.file

    def columns(self, key: str) -> Row:
        return self.series.columns(key)


Source = LogSpec | CollectionSpec


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    most_seconds = check_number("most_seconds", config.most_seconds, strict=True)
    cut = (
        check_count("log_vertices", config.log_vertices, 2),
        check_count("log_windows", config.log_windows, 12),
    )
    sources: list[Source] = [
        *(LogSpec(series_spec(name, config.reading.get(name, {})), *cut) for name in config.logs),
        *map(CollectionSpec.of, config.scans),
    ]
    if sources and not any(isinstance(each.file, DataFile) for each in sources):
        available(sources[0].file)
    metrics = [regularized(each) for each in setup.metrics if not is_bound(each.target)]
    for source in sources:
        name = source.columns("source")["source"]
        yield Task(match_by_baselines, setup.seed_for(name), source=source)
        shared: Row = {"source": source, "most_seconds": most_seconds}
        for metric in metrics:
            yield Task(match, setup.seed_for(name), **shared, metric=metric)
        for metric in metrics if config.second_seed and isinstance(source, LogSpec) else ():
            if metric.name in QUICK_METRICS:
                yield Task(match_again, setup.seed_for(name, "again"), **shared, metric=metric)


@lru_cache(1)
def _events(log: LogSpec) -> EventLog:
    reading = json.loads(log.series.options)
    limits = {key: reading.pop(key, None) for key in ("start", "end")}
    reading = {key: value for key, value in reading.items() if key not in ("window", "step")}
    with quietly():
        events = read_log(log_file(log.series), Options.of(reading), **limits)
    if events is None:
        raise NotApplicableError(f"{log.series.name} holds graphs, and no events to split.")
    return among_busiest(events, log.vertices)


@lru_cache(1)
def _splits(seed: int, source: Source) -> tuple[dict[str, Retrieval], bool, Row]:
    """The task of each split, whether their graphs are aligned, and the columns about those."""
    if isinstance(source, LogSpec):
        windows = equal_windows(_events(source), source.windows, np.random.default_rng(seed))
        found = {split: split_windows(windows, split, seed) for split in SPLITS}
        aligned = True
    else:
        with quietly():
            task, _, shared_labels = of_scans(load_collection(source), None, seed, "weight", False)
        found = {SCANS: task}
        aligned = shared_labels and labels_look_shared(task.graphs)
    subjects = np.concatenate([task.subjects for task in found.values()])
    return found, aligned, graph_columns([task.graphs for task in found.values()], subjects)


def match_by_baselines(seed: int, source: Source) -> list[Row]:
    return [
        _row(split, task, result) | {"metric": name}
        for split, task in _splits(seed, source)[0].items()
        for name, result in task.baselines().items()
    ]


def match(seed: int, source: Source, most_seconds: float, metric: MetricSpec) -> list[Row]:
    splits, aligned, columns = _splits(seed, source)
    loaded = metric.load()
    if needs_shared_labels(loaded) and not aligned:
        raise NotApplicableError(UNSHARED_LABELS)
    skip_if_slow(loaded, next(iter(splits.values())).graphs, most_seconds, times=len(splits))
    return [_row(split, task, task.evaluate(loaded)) | columns for split, task in splits.items()]


def match_again(seed: int, source: Source, most_seconds: float, metric: MetricSpec) -> list[Row]:
    """Under a name of its own, so that the leaderboard does not count it."""
    return match(seed, source, most_seconds, metric)


def _row(split: str, task: Retrieval, result: Evaluation) -> Row:
    """Each case's score is kept, so that two metrics can be compared case by case."""
    scores = task.case_scores(pd.DataFrame({"score": result.credits}))
    nearest = task.nearest_is_match(result)
    return {
        "split": split,
        "value": scores.mean("score"),
        "nearest": None if np.isnan(nearest) else nearest,
        "seconds": result.seconds,
        "credits": json.dumps(scores.table["score"].round(4).tolist(), separators=(",", ":")),
        "step": task.step,
    }


def case_scores(results: pd.DataFrame) -> CaseScores:
    """The score on each block of windows, over its splits, or on each person.

    Each data set weighs the same.
    """
    rows = results[results["task"] != match_again.__name__]
    rows = select_rows(rows).drop_duplicates(["source", "split", "metric"])
    cases = rows.assign(score=rows["credits"].map(json.loads)).explode("score")
    cases["case"] = cases.groupby(["source", "split", "metric"]).cumcount()
    table = cases.astype({"score": float}).pivot_table(
        "score", ["source", "case"], "metric", sort=False
    )
    dependence = 1.0 if rows["split"].eq(SCANS).all() else BLOCK_DEPENDENCE
    scores = CaseScores.stratified(
        table.rename_axis(["data_set", "case"]), ["data_set"], dependence
    )
    # The test allows for one lost match on the heaviest case, so the step is that case's.
    heaviest = table.index[scores.case_weights.argmax()][0]
    step = float(rows.loc[rows["source"] == heaviest, "step"].iloc[0])
    return replace(scores, step=step, averaged=True)


def tuned_on(results: pd.DataFrame) -> pd.DataFrame:
    """The rows of the logs on which `detection` chose its settings."""
    return results[results["source"].isin(["enron", "primary_school", "high_school"])]


def _first_seed(results: pd.DataFrame) -> pd.DataFrame:
    return select_rows(results, task=[match.__name__, match_by_baselines.__name__])


def _quick(results: pd.DataFrame) -> CaseScores:
    scores = case_scores(results)
    if lacking := [name for name in QUICK_METRICS if name not in scores.complete]:
        raise NoData(f"{len(lacking)} of the {len(QUICK_METRICS)} quick metrics lack scores")
    return scores


@checks(
    "Retrieval tells the fifteen quick metrics apart",
    f"≥ {100 * _LEAST_PARTED:.0f} % of their pairs, by a paired test at 5 %",
)
def parts_metrics(results: pd.DataFrame) -> Verdict:
    scores = _quick(results)
    share = scores.parted(QUICK_METRICS)
    return f"{100 * share:.0f} %, on {len(scores.table):,} cases", share >= _LEAST_PARTED


@checks("Another seed puts them in the same order", f"Kendall's τ ≥ {_LEAST_AGREEMENT} on the logs")
def order_repeats(results: pd.DataFrame) -> Verdict:
    """The scans are left out, since no seed changes them."""
    again = select_rows(results, task=match_again.__name__)
    first = select_rows(results, task=match.__name__, source=list(again["source"].unique()))
    orders = [_quick(rows.assign(task=match.__name__)) for rows in (first, again)]
    means = [pd.Series(map(scores.mean, QUICK_METRICS)) for scores in orders]
    tau = means[0].corr(means[1], method="kendall")
    return f"τ = {tau:.2f}", tau >= _LEAST_AGREEMENT


@checks("Some metric finds the matches better than every baseline", "p ≤ 0.05, as the best of all")
def beats_baselines(results: pd.DataFrame) -> Verdict:
    scores = case_scores(results)
    order = scores.standing()["metric"]
    rivals, plain = (order[order.isin(BASELINES) == each].tolist() for each in (False, True))
    if not rivals or not plain:
        raise NoData("no metric finished every data set")
    p_value = max(scores.lead_p_value(rivals[0], rivals, name, 0) for name in plain)
    leaders = {name: scores.mean(name) for name in (rivals[0], plain[0])}
    return f"{named_values(leaders)}; {p_phrase(p_value)}", p_value <= ALPHA or INCONCLUSIVE


def by_split(results: pd.DataFrame) -> pd.DataFrame:
    """The score in each split, as a mean over the data sets, with its 95 % interval and its rank,
    which ties share. `nearest` is the share of the graphs whose nearest neighbour is their match.
    A metric that was skipped on a data set has no row for its splits."""
    parts = []
    for split, rows in _first_seed(results).groupby("split", sort=False):
        table = case_scores(rows).standing()
        table.insert(1, "split", split)
        nearest = rows.groupby("metric")["nearest"].mean()
        parts.append(table.assign(nearest=table["metric"].map(nearest)))
    return pd.concat(parts, ignore_index=True)


def by_data_set(results: pd.DataFrame) -> pd.DataFrame:
    """The score on each data set, as a mean over its splits."""
    table = _first_seed(results).pivot_table("value", "metric", "source", sort=False)
    order = table.fillna(0).mean(axis=1).sort_values(ascending=False, kind="stable").index
    return table.loc[order].rename_axis(columns=None).reset_index()


def discriminability(results: pd.DataFrame) -> Figure:
    """The chance that another graph lies further than the match, in each split of the logs and in
    the scans. Grey cells were skipped on some data set."""
    table = by_split(results).pivot_table("score", "metric", "split", sort=False)
    order = table.fillna(0).mean(axis=1).sort_values(ascending=False, kind="stable").index
    table = table.loc[order]
    bar = {"label": "Discriminability"}
    options: dict[str, Any] = {"cmap": "Blues", "vmin": 0.5, "vmax": 1, "cbar_kws": bar}
    return style.grid(table, table.map("{:.2f}".format), own_metrics(results), **options)


CLAIMS = [parts_metrics, order_repeats, beats_baselines]
AT_PAPER_SCALE = CLAIMS
FIGURES = [discriminability]
TABLES = [by_split, by_data_set]
