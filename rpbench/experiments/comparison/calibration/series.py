"""Findings and alarms in series without a change."""

from collections.abc import Iterator

import numpy as np

from rpbench.experiments.comparison.calibration.battery import Battery, Outcome
from rpbench.experiments.comparison.calibration.quiet_series import (
    GROWING,
    LONG,
    RECORDED,
    STEADY,
    Draw,
    weekly_rhythm,
)
from rpbench.graph.sequence import GraphSequence
from rpbench.models.plantings import plant
from rpbench.temporal import detection
from rpbench.temporal.history import TREND
from rpbench.temporal.measuring import measured_history
from rpbench.temporal.monitor import Monitor, latest
from rpbench.temporal.regimes import segment

_PER_SERIES = 0.05  # the default alpha of rp.changes and rp.regimes
_PER_STEP = 0.01  # that of rp.detect and rp.Monitor


def _whole_series(draw: Draw, rng: np.random.Generator) -> Iterator[Outcome]:
    series = draw(rng)
    history = measured_history(series, None, _PER_SERIES, {})
    kinds = {each.kind for each in history.findings()}
    yield Outcome("Shifts and shocks of rp.changes", _PER_SERIES, bool(kinds - {TREND}))
    if draw not in GROWING.values():
        yield Outcome("Trends of rp.changes", _PER_SERIES, TREND in kinds)
    yield Outcome("Boundaries of rp.regimes", _PER_SERIES, len(segment(history).starts) > 1)
    forced = segment(history, 2).p_values[1]
    yield Outcome("P-value of a forced boundary", _PER_SERIES, forced <= _PER_SERIES)
    if draw is not weekly_rhythm:  # which only a whole series shows
        p_values = detection.detect(series)["p_value"][detection.WARM_UP :]
        yield Outcome("Alarms of rp.detect", _PER_STEP, p_values < _PER_STEP)


def _one_change(draw: Draw, rng: np.random.Generator) -> Iterator[Outcome]:
    """A true finding must not bring false ones with it."""
    series = draw(rng)
    step = len(series) // 2
    changed = GraphSequence.of(plant(list(series), "swap", step, rng))
    findings = measured_history(changed, None, _PER_SERIES, {}).findings()
    is_false = [each.kind != TREND and abs(each.start - step) > 2 for each in findings]
    yield Outcome("Further findings beside a true one", _PER_SERIES, any(is_false))


def _monitored(draw: Draw, rng: np.random.Generator) -> Iterator[Outcome]:
    verdicts = list(map(Monitor().update, draw(rng)))[latest.WARM_UP :]
    alarms = [each.alarm or each.p_value < _PER_STEP for each in verdicts]
    yield Outcome("Alarms of rp.Monitor", _PER_STEP, alarms)


_WITH_A_CHANGE = ("redrawn", "persistent_edges", "fragments", "wandering_volume", "turnover")
BATTERIES = [
    Battery("series", STEADY | GROWING | RECORDED, _whole_series),
    Battery("long_series", LONG, _whole_series),
    Battery("one_change", {name: STEADY[name] for name in _WITH_A_CHANGE}, _one_change),
    Battery("monitor", STEADY | GROWING, _monitored),
]
