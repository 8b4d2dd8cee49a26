"""The jobs by which the leaderboard ranks metrics. This module is no experiment."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rpbench.evaluation.entrants import is_bound, resistance_metrics
from rpbench.evaluation.standings import with_ranks
from rpbench.experiments.base import NoData, select_rows
from rpbench.experiments.comparison import (
    classification,
    detection,
    detection_events,
    group_power,
    power,
)

#: Times closer than this factor are tied: another machine could order them otherwise.
_SAME_COST = 1.5
_MOST_NAMED = 5  # of the metrics that tie at the top
_ONE_PAIR = "Seconds for one pair"
_ALL_PAIRS = "Seconds for all pairs"


@dataclass(frozen=True)
class Job:
    """`standing` gives ``metric``, ``score``, ``low``, ``high``, ``rank``, ``seconds`` and
    ``baseline``, best first, from the finished rows of a run."""

    name: str
    score: str
    seconds: str
    standing: Callable[[pd.DataFrame], pd.DataFrame]


def pair_seconds(results: pd.DataFrame) -> pd.Series:
    """Each metric's seconds for one pair, where `power` timed it."""
    try:
        return select_rows(results, module="power", task="cost").groupby("metric")["seconds"].min()
    except NoData:
        return pd.Series(dtype=float)


def _unaligned(results: pd.DataFrame) -> pd.DataFrame:
    return classification.standing(results, module="classification", aligned=False)


def _aligned(results: pd.DataFrame) -> pd.DataFrame:
    return classification.standing(results, module="classification", aligned=True)


def _changes(results: pd.DataFrame) -> pd.DataFrame:
    table = detection.real_series_scores(select_rows(results, module="detection"))
    if table["baseline"].all():
        raise NoData
    return _timed(table, results)


def _events(results: pd.DataFrame) -> pd.DataFrame:
    return _timed(detection_events.standing(select_rows(results, module="detection")), results)


def _models(results: pd.DataFrame) -> pd.DataFrame:
    table = power.standing(select_rows(results, module="power"))
    return _timed(table.assign(baseline=False), results)


def _groups(results: pd.DataFrame) -> pd.DataFrame:
    return _timed(group_power.standing(select_rows(results, module="group_power")), results)


def _timed(table: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    return table.assign(seconds=table["metric"].map(pair_seconds(results)).astype(float))


def _cost(results: pd.DataFrame) -> pd.DataFrame:
    seconds = pair_seconds(results)
    seconds = seconds[[name for name in seconds.index if not is_bound(name)]]
    if seconds.empty:
        raise NoData
    table = pd.DataFrame({"metric": seconds.index, "score": 1 / seconds.to_numpy()})
    table = with_ranks(table, lambda first, second: _SAME_COST * seconds[first] < seconds[second])
    return _timed(table.assign(low=np.nan, high=np.nan, baseline=False), results)


COST = Job("Cost", "Pairs per second", _ONE_PAIR, _cost)
JOBS = [
    Job("Classifying unaligned graphs", "Mean accuracy", _ALL_PAIRS, _unaligned),
    Job("Classifying aligned graphs", "Accuracy", _ALL_PAIRS, _aligned),
    Job("Finding changes in real series", "Share of changes found", _ONE_PAIR, _changes),
    Job("Finding known events", "F1 on model-labelled events", _ONE_PAIR, _events),
    Job("Telling models apart", "Mean AUC", _ONE_PAIR, _models),
    Job("Telling groups apart", "Mean power", _ONE_PAIR, _groups),
    COST,
]


def standings(results: pd.DataFrame) -> dict[Job, pd.DataFrame]:
    """The standing in each job that the run has data for."""
    found = {}
    for job in JOBS:
        with suppress(NoData):
            found[job] = job.standing(results)
    return found


def finding(job: Job, table: pd.DataFrame) -> str:
    """A standing in a few sentences."""
    metrics = table[~table["baseline"]]
    if len(metrics) == 1:
        sentences = [f"Only {scored(metrics.iloc[0])} was measured ({job.score.lower()})."]
    else:
        sentences = [_leaders(job, metrics), _resistance(table)]
    return " ".join(filter(None, [*sentences, _baseline(table)]))


def scored(row: pd.Series) -> str:
    score = f"{row['score']:,.0f}" if row["score"] >= 100 else f"{row['score']:#.3g}"
    return f"{row['metric']} ({score})"


def first_place(metrics: pd.DataFrame) -> pd.DataFrame:
    return metrics[metrics["rank"] == metrics["rank"].iloc[0]]


def _leaders(job: Job, metrics: pd.DataFrame) -> str:
    first = first_place(metrics)
    names = ", ".join(scored(row) for _, row in first.head(_MOST_NAMED).iterrows())
    by = job.score[0].lower() + job.score[1:] if job.score[1].islower() else job.score
    if len(first) == 1:
        return f"By {by}, {names} leads."
    more = f" and {len(first) - _MOST_NAMED} more" if len(first) > _MOST_NAMED else ""
    sentence = f"By {by}, {len(first)} of {len(metrics)} metrics tie at the top: {names}{more}."
    if job is COST or first["seconds"].isna().all():
        return sentence
    return f"{sentence} The quickest of them is {scored(first.loc[first['seconds'].idxmin()])}."


def _resistance(table: pd.DataFrame) -> str:
    resistance = table[table["metric"].isin(resistance_metrics())]
    if resistance.empty:
        return ""
    best = resistance.iloc[0]
    verb = "shares" if (table["rank"] == best["rank"]).sum() > 1 else "has"
    return f"The best resistance metric, {scored(best)}, {verb} rank {best['rank']}."


def _baseline(table: pd.DataFrame) -> str:
    if not table["baseline"].any():
        return ""
    best = table[table["baseline"]].iloc[0]
    if best["rank"] == 1:
        return f"No metric is clearly ahead of the baseline {scored(best)}."
    return f"The best baseline is {scored(best)}."
