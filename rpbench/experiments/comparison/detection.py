"""Finding changes.

rp.changes looks for the known events of eight series. Those are model-labelled and incomplete.
Changes are also planted in real series, and each detector names the strongest boundary: the default
of rp.regimes, single metrics, plain counts, consecutive steps, Laplacian Anomaly Detection (lad)
and the package ruptures. Arcs are reversed in directed series.
Series without a change check the p-values of rp.regimes, rp.Monitor and
rp.detect. Lastly, each metric scores every single step of model series with planted changes, and of
real series with known events. On real series, metrics that need connected graphs are regularized.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from rpbench.experiments.base import Setup, Task
from rpbench.experiments.comparison import detection_events as events
from rpbench.experiments.comparison import detection_plantings as plantings
from rpbench.experiments.comparison import detection_regimes as regimes
from rpbench.experiments.comparison import detection_reversals as reversals
from rpbench.experiments.comparison import detection_steps as steps


@dataclass
class Config:
    planted: dict[str, Any]  # per series: its two regimes, and the share of pairs renewed each step
    steps: int
    draws: int
    datasets: dict[str, float]  # with the regularization of each
    stationary: dict[str, Any]
    alarm_draws: int
    metrics: list[str]
    solver: str
    real_series: list[str] = field(default_factory=list)  # to plant changes in, and to shuffle
    reading: dict[str, Any] = field(default_factory=dict)  # per series, beyond its manifest
    tuned_on: list[str] = field(default_factory=list)
    ranked_on: list[str] = field(default_factory=list)  # where single metrics are tried too
    trials: int = 0  # per series and planting
    metric_trials: int = 0
    slowest_trial: float = 0.08  # counted seconds, above which a built-in metric is skipped
    stationary_draws: int = 0
    monitor_draws: int = 0
    event_series: list[str] = field(default_factory=list)  # with known events
    event_metrics: list[str] = field(default_factory=list)  # tried alone on those, as yours are
    kind_draws: int = 0  # of each hard kind of change
    directed_series: list[str] = field(default_factory=list)  # to reverse arcs in
    reversal_trials: int = 0  # per series and reversal


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    yield from steps.model_tasks(config.planted, config.steps, config.draws, setup)
    yield from steps.event_tasks(config.datasets, setup)
    yield from steps.alarm_tasks(config.stationary, config.alarm_draws, setup)
    for name in config.real_series:
        series = plantings.series_spec(name, config.reading.get(name, {}))
        tags = {"held_out": name not in config.tuned_on}
        yield from plantings.detector_tasks(series, config.trials, tags, setup)
        if name in config.ranked_on:
            trials = min(config.metric_trials, config.trials)
            yield from plantings.metric_tasks(series, trials, config.slowest_trial, tags, setup)
        yield from regimes.shuffle_tasks(series, config.stationary_draws, setup)
    yield from regimes.stationary_tasks(config.stationary, config.stationary_draws, setup)
    yield from regimes.calendar_tasks(config.datasets)
    yield from regimes.monitor_tasks(config.monitor_draws, setup)
    alone = [each for each in setup.metrics if each.own or each.name in config.event_metrics]
    yield from events.event_tasks(config.event_series, config.tuned_on, alone)
    yield from events.kind_tasks(config.kind_draws, setup)
    yield from reversals.reversal_tasks(config.directed_series, config.reversal_trials, setup)


CLAIMS = [
    *events.CLAIMS,
    *plantings.CLAIMS,
    reversals.places_reversals,
    *regimes.CLAIMS,
    *steps.CLAIMS,
]
FIGURES = [plantings.hit_rates, steps.areas]
MAIN_FIGURE = steps.areas
TABLES = [
    events.known_event_scores,
    plantings.planted_changes,
    reversals.reversed_arcs,
    regimes.boundaries,
    steps.ranking,
]
