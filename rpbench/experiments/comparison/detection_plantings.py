"""The part of `detection` that plants changes in real series and asks where they are."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rpbench.batch.comparisons import distance_matrices, step_distances
from rpbench.contract import Metric
from rpbench.evaluation.baselines import BOUNDARY_BASELINES, ruptures_boundary
from rpbench.evaluation.cases import FEWEST_WINDOWS
from rpbench.evaluation.skipping import skip_if_slow
from rpbench.evaluation.standings import CaseScores, wilson_interval
from rpbench.experiments.base import (
    NoData,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    named_values,
    own_metrics,
    select_each,
    select_rows,
)
from rpbench.experiments.paper.real_series import SeriesSpec
from rpbench.experiments.support.checksums import graph_columns
from rpbench.experiments.support.specs import DataFile, MetricSpec, available, own_path
from rpbench.foundation.errors import quietly
from rpbench.graph import Graph
from rpbench.graph.sequence import GraphSequence, rebuilt
from rpbench.io.catalogue import catalogue, dataset
from rpbench.io.read import read_snapshots
from rpbench.io.recipes import log_of
from rpbench.metrics import find_metric
from rpbench.models.plantings import PLANTINGS, TRIAL_LENGTH, Trial, draw_trial, usable_windows
from rpbench.report import style
from rpbench.temporal.measuring import regime_metrics
from rpbench.temporal.search.strongest import strongest_boundary

DEFAULT = "regimes_default"
_FEWEST_TRIALS = 100  # to judge a rate of hits
_REGULARIZE = 0.1  # for the metrics that need connected graphs

Detector = Callable[[Sequence[Graph]], int]


def _by_stretches(metrics: Sequence[Metric], graphs: Sequence[Graph]) -> int:
    return strongest_boundary(distance_matrices(GraphSequence.of(graphs), metrics))


def _by_default(graphs: Sequence[Graph]) -> int:
    return _by_stretches(regime_metrics(None, graphs), graphs)


def _by_largest_step(graphs: Sequence[Graph]) -> int:
    distances = step_distances(GraphSequence.of(graphs), [find_metric("rp2_renormalized")])
    return int(distances.argmax()) + 1


RIVALS: dict[str, Detector] = BOUNDARY_BASELINES | {
    "consecutive_steps": _by_largest_step,
    "ruptures": ruptures_boundary,
}


def series_spec(name: str, reading: dict[str, Any]) -> SeriesSpec:
    """A data set or a user's file, read with these options in place of a manifest's."""
    path = own_path(name)
    spec = SeriesSpec(name, DataFile.at(path), "{}", ()) if path else SeriesSpec.of(name)
    return replace(spec, options=json.dumps(json.loads(spec.options) | reading))


def log_file(series: SeriesSpec) -> Any:
    """Its file; or the table that its manifest's recipe makes of that."""
    recipe = dataset(series.name).recipe if series.name in catalogue() else None
    return log_of(recipe, available(series.file).locate())


def regularized(metric: MetricSpec) -> MetricSpec:
    """Real windows are seldom connected, which some metrics need."""
    return metric.offered(regularize=_REGULARIZE) if metric.load().connected else metric


@lru_cache(1)
def windows_of(series: SeriesSpec) -> GraphSequence:
    with quietly():
        snapshots = read_snapshots(log_file(series), **json.loads(series.options))
    graphs = list(snapshots)
    return rebuilt(
        snapshots, [partial(graphs.__getitem__, k) for k in range(len(graphs))], snapshots.times
    )


def detector_tasks(series: SeriesSpec, trials: int, tags: Row, setup: Setup) -> Iterator[Task]:
    for kind in PLANTINGS if trials else ():
        seed = setup.seed_for(series.name, kind)
        for name in (DEFAULT, *RIVALS):
            yield Task(
                detector_hits, seed, tags=tags, series=series, kind=kind, trials=trials, metric=name
            )


def metric_tasks(
    series: SeriesSpec, trials: int, slowest: float, tags: Row, setup: Setup
) -> Iterator[Task]:
    """Single metrics meet the first of the detectors' trials."""
    for kind in PLANTINGS if trials else ():
        seed = setup.seed_for(series.name, kind)
        shared: Row = {"series": series, "kind": kind, "trials": trials, "slowest": slowest}
        for metric in map(regularized, setup.metrics):
            if not metric.load().bound:
                yield Task(metric_hits, seed, tags=tags, metric=metric, **shared)


def detector_hits(seed: int, series: SeriesSpec, kind: str, trials: int, metric: str) -> list[Row]:
    detector = _by_default if metric == DEFAULT else RIVALS[metric]
    return _hits(detector, _trials(seed, series, kind, trials))


def metric_hits(
    seed: int, series: SeriesSpec, kind: str, trials: int, metric: MetricSpec, slowest: float
) -> list[Row]:
    drawn = _trials(seed, series, kind, trials)
    if not metric.own:
        skip_if_slow(metric.load(), drawn[0].graphs, slowest, option="experiment.slowest_trial=")
    columns = graph_columns([trial.graphs for trial in drawn], [trial.step for trial in drawn])
    return [row | columns for row in _hits(partial(_by_stretches, [metric.load()]), drawn)]


@lru_cache(1)
def _trials(seed: int, series: SeriesSpec, kind: str, count: int) -> list[Trial]:
    windows = usable_windows(windows_of(series))
    length = min(TRIAL_LENGTH, max(len(windows), FEWEST_WINDOWS))
    return [draw_trial(windows, kind, seed + number, length) for number in range(count)]


def _hits(detector: Detector, trials: list[Trial]) -> list[Row]:
    return [
        {"trial": number, "value": float(trial.is_hit(detector(trial.graphs)))}
        for number, trial in enumerate(trials)
    ]


def _rate(hits: pd.Series) -> tuple[float, float, float]:
    """The share of hits, and its 95 % interval after Wilson."""
    return float(hits.mean()), *wilson_interval(hits.mean(), len(hits))


def _held_out(results: pd.DataFrame, *names: str) -> pd.DataFrame:
    rows = select_rows(results, task="detector_hits", held_out=True)
    rows = select_each(rows, "metric", list(names))
    if (trials := len(rows) // len(names)) < _FEWEST_TRIALS:
        raise NoData(f"{trials} trials on held-out series are too few to judge a rate")
    return rows


def case_scores(results: pd.DataFrame) -> CaseScores:
    """Each hit or miss, on the trials that the single metrics met."""
    rows = select_rows(results, task=["metric_hits", "detector_hits"])
    key = ["series", "kind", "trial"]
    trials = select_rows(rows, task="metric_hits")[key].drop_duplicates()
    hits = rows.merge(trials, on=key).pivot_table("value", key, "metric", sort=False)
    return CaseScores.stratified(hits.rename_axis(["data_set", *key[1:]]), ["data_set", "kind"])


@checks(
    "rp.regimes places a change planted in a real series within one window of 20",
    "≥ 70 % of trials, on the series that no setting was chosen on",
)
def places_changes(results: pd.DataFrame) -> Verdict:
    rows = _held_out(results, DEFAULT)
    rate, low, high = _rate(rows["value"])
    by_series = named_values(rows.groupby("series", sort=False)["value"].mean())
    return f"{rate:.2f} ({low:.2f} to {high:.2f}) of {len(rows)}: {by_series}", rate >= 0.7


@checks("rp.regimes places planted changes twice as often as LAD", "a ratio ≥ 2, on those series")
def beats_lad(results: pd.DataFrame) -> Verdict:
    rates = _held_out(results, DEFAULT, "lad").groupby("metric", sort=False)["value"].mean()
    return named_values(rates), rates[DEFAULT] > 0 and rates[DEFAULT] >= 2 * rates["lad"]


def planted_changes(results: pd.DataFrame) -> pd.DataFrame:
    """The share of planted changes placed within one window, with 95 % intervals. The settings of
    rp.regimes were chosen on the series marked "tuned on". Trials on one series share windows, so
    an interval speaks for these series only."""
    rows = select_rows(results, task="detector_hits")
    table = [
        ("held out" if held_out else "tuned on", metric, len(part), *_rate(part["value"]))
        for (held_out, metric), part in rows.groupby(["held_out", "metric"], sort=False)
    ]
    columns = ["series", "detector", "trials", "hits", "low", "high"]
    return pd.DataFrame(table, columns=columns).sort_values(["series", "hits"], ascending=[1, 0])


def hit_rates(results: pd.DataFrame) -> Figure:
    """The share of planted changes placed within one window: in all and by planting, on the
    held-out series, and then by series. A star marks those that settings were chosen on. A guess
    scores about 0.2."""
    rows = select_rows(results, task="detector_hits")
    held_out = select_rows(rows, held_out=True)
    stars = rows["held_out"].map({True: "", False: " *"})
    parts = [
        held_out.groupby("metric")["value"].mean().rename("all held out"),
        held_out.pivot_table("value", "metric", "kind", sort=False),
        rows.assign(series=rows["series"] + stars).pivot_table(
            "value", "metric", "series", sort=False
        ),
    ]
    table = pd.concat(parts, axis=1).sort_values("all held out", ascending=False)
    options: dict[str, Any] = {
        "cmap": "Blues",
        "vmin": 0,
        "vmax": 1,
        "cbar_kws": {"label": "Share of hits"},
    }
    return style.grid(table, table.map("{:.2f}".format), own_metrics(results), **options)


CLAIMS = [places_changes, beats_lad]
