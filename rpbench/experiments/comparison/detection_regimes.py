"""The part of `detection` that checks rp.regimes and rp.Monitor with their defaults."""

from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rpbench import models
from rpbench.batch.comparisons import distance_matrices
from rpbench.experiments.base import (
    Check,
    NoData,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    select_rows,
)
from rpbench.experiments.comparison.detection_plantings import windows_of
from rpbench.experiments.comparison.detection_steps import judge_false_findings
from rpbench.experiments.paper.real_series import SeriesSpec
from rpbench.experiments.support.specs import GraphSpec
from rpbench.graph import Graph
from rpbench.graph.sequence import GraphSequence
from rpbench.models.series import evolve
from rpbench.temporal.measuring import history_from, regime_metrics
from rpbench.temporal.monitor import Monitor
from rpbench.temporal.monitor.latest import WARM_UP
from rpbench.temporal.regimes import regimes, segment

_LENGTH = 40  # windows in a stationary series
_OVERLAP = 3  # of the sliding windows
_QUIET_STEPS = 20  # that the monitor sees before the change
_FEWEST_DRAWS = 20  # to judge a rate
_ALPHA = 0.05  # at which regimes are sought
_MONITOR_ALPHA = 0.01  # per step
_WINTER_BREAK = ("2004-12-20", "2005-01-03")


def stationary_tasks(plans: dict[str, Any], draws: int, setup: Setup) -> Iterator[Task]:
    for name, plan in plans.items():
        graph = GraphSpec.parse(name, plan["graph"])
        kind = "redrawn" if plan["renewal"] == 1 else "evolving"
        for draw in range(draws):
            seed = setup.seed_for(name, "regimes", draw)
            tags = {"kind": kind, "series": name}
            yield Task(modelled, seed, tags=tags, graph=graph, renewal=plan["renewal"])
            if kind == "redrawn":
                yield Task(sliding, seed, tags=tags | {"kind": "sliding"}, graph=graph)


def shuffle_tasks(series: SeriesSpec, draws: int, setup: Setup) -> Iterator[Task]:
    if draws:
        seed = setup.seed_for(series.name, "shuffled")
        yield Task(shuffled, seed, tags={"kind": "shuffled"}, series=series, draws=draws)


def calendar_tasks(names: Collection[str]) -> Iterator[Task]:
    for name in names:
        yield Task(real_regimes, 0, series=SeriesSpec.of(name))


def monitor_tasks(draws: int, setup: Setup) -> Iterator[Task]:
    for draw in range(draws):
        yield Task(monitored, setup.seed_for("monitor", draw))


def modelled(seed: int, graph: GraphSpec, renewal: float) -> int:
    """The number of boundaries in a series without a change."""
    graphs = evolve(lambda _, rng: graph.draw(rng), _LENGTH, renewal, seed)
    return len(regimes(graphs, alpha=_ALPHA)) - 1


def sliding(seed: int, graph: GraphSpec) -> int:
    """The same, where each window sums several redrawn graphs, and the next drops one."""
    rng = np.random.default_rng(seed)
    parts = [graph.draw(rng).adjacency for _ in range(_LENGTH + _OVERLAP)]
    windows = [Graph(sum(parts[first : first + _OVERLAP + 1])) for first in range(_LENGTH)]
    return len(regimes(GraphSequence.of(windows, overlap=_OVERLAP), alpha=_ALPHA)) - 1


def shuffled(seed: int, series: SeriesSpec, draws: int) -> list[Row]:
    """The same, for all the windows of a real series, empty ones too, in random orders."""
    windows = windows_of(series)
    metrics = regime_metrics(None, windows)
    matrices = distance_matrices(windows, metrics)
    rng = np.random.default_rng(seed)
    rows = []
    for draw in range(draws):
        order = rng.permutation(len(windows))
        graphs = GraphSequence.of([windows[position] for position in order])
        reordered = [each[np.ix_(order, order)] for each in matrices]
        found = segment(history_from(graphs, metrics, reordered, _ALPHA))
        rows.append({"draw": draw, "value": len(found.starts) - 1})
    return rows


def real_regimes(seed: int, series: SeriesSpec) -> list[Row]:
    """A row per regime, whose value is its state; and a row per known event."""
    table = regimes(windows_of(series))
    found = [
        {"time": str(start), "event": "", "value": state, "p_value": p_value}
        for start, state, p_value in table[["start", "state", "p_value"]].to_numpy().tolist()
    ]
    return found + [{"time": time, "event": label} for time, label in series.events]


def monitored(seed: int) -> list[Row]:
    """The alarm at each step that can be tested. The steps count from the change."""
    rng = np.random.default_rng(seed)
    monitor = Monitor(alpha=_MONITOR_ALPHA)
    rows = []
    for step in range(-_QUIET_STEPS, 3):
        p_out = 0.005 if step < 0 else 0.01
        monitor.update(models.draw("block_model", rng, n=400, p_in=0.5, p_out=p_out))
        rows.append({"step": step, "value": float(monitor.alarm)})
    return rows[WARM_UP:]


def _enough(draws: int) -> None:
    if draws < _FEWEST_DRAWS:
        raise NoData(f"{draws} draws are too few to judge a rate")


def _false_boundaries(kind: str, results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, task=["modelled", "sliding", "shuffled"], kind=kind)
    _enough(rows.groupby("series").size().min())
    return judge_false_findings(rows["series"], rows["value"] > 0, 1, _ALPHA)


def _boundaries_and_events(results: pd.DataFrame, series: str) -> tuple[pd.Series, pd.Series]:
    rows = select_rows(results, task="real_regimes", series=series)
    times = pd.to_datetime(rows["time"], format="ISO8601")
    return times[rows["event"] == ""].sort_values().iloc[1:], times[rows["event"] != ""]


def _matched(times: Collection[Any], boundaries: pd.Series, within: str) -> int:
    return sum(((boundaries - time).abs() <= pd.Timedelta(within)).any() for time in times)


@checks(
    "rp.regimes finds the timetable of the school's first day",
    "≥ 5 of its 7 times within 20 minutes, with ≤ 10 boundaries",
)
def school_day(results: pd.DataFrame) -> Verdict:
    found, timetable = _boundaries_and_events(results, "primary_school")
    matched = _matched(timetable, found, "20min")
    times = ", ".join(found.dt.strftime("%H:%M"))
    return f"{matched} times, by {len(found)} boundaries: {times}", matched >= 5 and len(
        found
    ) <= 10


@checks(
    "rp.regimes finds the winter break at MIT",
    "boundaries within a week of 2004-12-20 and of 2005-01-03, with ≤ 10 in all",
)
def winter_break(results: pd.DataFrame) -> Verdict:
    found, _ = _boundaries_and_events(results, "reality_mining")
    ends = pd.to_datetime(list(_WINTER_BREAK))
    # One boundary in the middle of the break is near both ends, and must not count twice.
    near = sum(_matched(ends, pd.Series([time]), "7D") > 0 for time in found)
    holds = _matched(ends, found, "7D") == 2 and near >= 2 and len(found) <= 10
    days = ", ".join(found.dt.strftime("%Y-%m-%d"))
    return f"{len(found)} boundaries: {days}", holds


def _monitored(results: pd.DataFrame) -> pd.DataFrame:
    rows = select_rows(results, task="monitored")
    _enough(rows["seed"].nunique())
    return rows


@checks(
    "rp.Monitor finds p_out moving from 0.005 to 0.01 (n = 400)",
    "an alarm within three steps in ≥ 95 % of seeds",
)
def monitor_power(results: pd.DataFrame) -> Verdict:
    alarmed = _monitored(results).query("step >= 0").groupby("seed")["value"].max()
    return f"{alarmed.sum():.0f} of {len(alarmed)}", alarmed.mean() >= 0.95


@checks("False alarms of rp.Monitor at alpha = 0.01", "≤ 0.02 per step before that change")
def monitor_false_alarms(results: pd.DataFrame) -> Verdict:
    alarms = _monitored(results).query("step < 0").groupby("seed")["value"]
    shares, steps = alarms.mean(), int(alarms.size().min())
    return judge_false_findings(pd.Series("blocks", shares.index), shares, steps, _MONITOR_ALPHA)


def boundaries(results: pd.DataFrame) -> pd.DataFrame:
    """The regimes that rp.regimes finds in real series, with all its defaults. The school's day
    and MIT's year were in view while its test was designed."""
    rows = select_rows(results, task="real_regimes", event="")
    table = rows[["series", "time", "value", "p_value"]].astype({"value": int})
    return table.rename(columns={"time": "start", "value": "state"})


_STATIONARY = {
    "redrawn": "redrawn series",
    "evolving": "slowly evolving series",
    "shuffled": "real windows in shuffled order",
    "sliding": "sliding windows over redrawn series",
}
CLAIMS = [
    *(
        Check(
            f"rp.regimes finds one regime in {wording}",
            f"any boundary in ≤ {2 * _ALPHA:.0%} of the draws of each series, at alpha = {_ALPHA}",
            partial(_false_boundaries, kind),
        )
        for kind, wording in _STATIONARY.items()
    ),
    school_day,
    winter_break,
    monitor_power,
    monitor_false_alarms,
]
