"""The part of `detection` that looks for known events in real series, and for harder plantings."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rpbench.evaluation.baselines import ruptures_changes
from rpbench.evaluation.events import Event, f1_by_series, f1_score, matched
from rpbench.evaluation.standings import CaseScores
from rpbench.experiments.base import (
    NoData,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    in_batch,
    named_values,
    select_each,
    select_rows,
)
from rpbench.experiments.comparison.detection_plantings import windows_of
from rpbench.experiments.paper.real_series import SeriesSpec
from rpbench.experiments.support.checksums import graph_columns
from rpbench.experiments.support.eventful_series import EVENTFUL
from rpbench.experiments.support.specs import MetricSpec
from rpbench.experiments.support.wording import Explained
from rpbench.foundation.errors import quietly
from rpbench.graph.sequence import GraphSequence
from rpbench.io.catalogue import dataset
from rpbench.temporal.changes import changes
from rpbench.temporal.history import TREND

DEFAULT = "changes_default"
PEER = "ruptures"
_ALL_EVENTS = 35
_FEWEST_DRAWS = 20  # to judge a rate
_COUNTS = ["value", "unmatched", "events"]


def event_tasks(
    names: Sequence[str], tuned_on: Sequence[str], metrics: Sequence[MetricSpec]
) -> Iterator[Task]:
    for name in names:
        series = SeriesSpec.of(name)
        for metric in (DEFAULT, PEER, *metrics):
            tags = {"held_out": name not in tuned_on}
            yield in_batch(name, Task(known_events, 0, tags=tags, series=series, metric=metric))


def kind_tasks(draws: int, setup: Setup) -> Iterator[Task]:
    for kind in EVENTFUL:
        for draw in range(draws):
            yield Task(planted_kind, setup.seed_for(kind, draw), kind=kind)


def known_events(seed: int, series: SeriesSpec, metric: MetricSpec | str) -> Row:
    """The value is the number of events that were hit."""
    windows = windows_of(series)
    if metric == PEER:
        findings = ruptures_changes(windows)
    else:
        findings = _starts(windows, None if isinstance(metric, str) else metric.load())
    as_time: Callable[[Any], Any] = pd.Timestamp if windows.times.dtype.kind == "M" else float

    def window(time: Any) -> int:
        return int(windows.times.searchsorted(as_time(time), side="right")) - 1

    manifest = dataset(series.name)
    ends = {start: window(end) for start, end in manifest.shocks.items()}
    events = [Event(window(start), ends.get(start)) for start in manifest.events]
    hits, unmatched = matched(findings, events)
    counts = {"value": hits, "unmatched": unmatched, "events": len(events)}
    return counts | graph_columns([list(windows)], events)


def planted_kind(seed: int, kind: str) -> float:
    series, truth = EVENTFUL[kind](np.random.default_rng(seed))
    return float(matched(_starts(series, None), list(map(Event, truth)))[0] == len(truth))


def _starts(series: GraphSequence, metric: Any) -> list[int]:
    """A trend has no place, so it can neither hit nor miss."""
    with quietly():
        found = changes(series, metric)
    starts = found.loc[found["kind"] != TREND, "start"]
    return list(starts if series.times is None else series.times.get_indexer(starts))


def _f1(rows: pd.DataFrame) -> float:
    return f1_score(*rows[_COUNTS].sum())


def known_event_scores(results: pd.DataFrame) -> pd.DataFrame:
    """Known events that rp.changes and ruptures hit, and their findings that match none. The events
    are model-labelled and incomplete, so a finding that matches none may be real."""
    rows = select_rows(results, task="known_events", metric=[DEFAULT, PEER])
    table = rows[["series", "held_out", "metric", *_COUNTS]].astype(dict.fromkeys(_COUNTS, int))
    return table.rename(columns={"value": "hits"})


def case_scores(results: pd.DataFrame) -> CaseScores:
    """The F1 on each series."""
    rows = select_rows(results, task="known_events")
    rows = rows.assign(f1=f1_score(*(rows[name] for name in _COUNTS)))
    return f1_by_series(rows.pivot_table("f1", "series", "metric", sort=False))


def _described(rows: pd.DataFrame) -> str:
    hits, unmatched, events = rows[_COUNTS].sum()
    return f"F1 {_f1(rows):.2f}: {hits:.0f} of {events:.0f} hit, {unmatched:.0f} unmatched"


@checks(f"rp.changes finds the {_ALL_EVENTS} known events, which are model-labelled", "F1 ≥ 0.55")
def finds_known_events(results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, task="known_events", metric=DEFAULT)
    if rows["events"].sum() < _ALL_EVENTS:
        raise NoData("not all the series with known events were run")
    hits, unmatched, events = rows[_COUNTS].sum()
    finding = (
        f"Real events are hard to find: rp.changes finds {hits:.0f} of {events:.0f} model-labelled "
        f"ones, and {unmatched:.0f} changes that match none (F1 {_f1(rows):.2f})."
    )
    return Explained(_described(rows), finding), _f1(rows) >= 0.55


@checks("rp.changes has a higher F1 than ruptures on the held-out series", "a higher F1 on these")
def beats_ruptures(results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, task="known_events", held_out=True)
    rows = select_each(rows, "metric", [DEFAULT, PEER])
    ours, theirs = (rows[rows["metric"] == name] for name in (DEFAULT, PEER))
    return f"{_described(ours)}; ruptures {_described(theirs)}", _f1(ours) > _f1(theirs)


@checks("rp.changes finds shocks, changes of volume, jumps amid growth and new hubs", "≥ 90 % each")
def finds_each_kind(results: pd.DataFrame) -> Verdict:
    hits = select_rows(results, task="planted_kind").groupby("kind", sort=False)["value"]
    if hits.size().min() < _FEWEST_DRAWS:
        raise NoData(f"{hits.size().min()} draws are too few to judge a rate")
    return named_values(hits.mean()), hits.mean().min() >= 0.9


CLAIMS = [finds_known_events, beats_ruptures, finds_each_kind]
