"""Boundaries and alarms in series without a change."""

from collections.abc import Iterator

import numpy as np

from rpbench.experiments.comparison.calibration.battery import Battery, Outcome
from rpbench.experiments.comparison.calibration.quiet_series import QUIET, Draw
from rpbench.temporal import detection, monitor
from rpbench.temporal.regimes import regimes

_PER_SERIES = 0.05  # the default alpha of rp.regimes
_PER_STEP = 0.01  # that of rp.detect and rp.Monitor


def _whole_series(draw: Draw, rng: np.random.Generator) -> Iterator[Outcome]:
    series = draw(rng)
    yield Outcome("Boundaries of rp.regimes", _PER_SERIES, len(regimes(series)) > 1)
    forced = regimes(series, count=2)["p_value"].iloc[1]
    yield Outcome("P-value of a forced boundary", _PER_SERIES, forced <= _PER_SERIES)
    steps = detection.detect(series)[detection.WARM_UP :]
    yield Outcome("Alarms of rp.detect", _PER_STEP, steps["alarm"] | (steps["p_value"] < _PER_STEP))


def _monitored(draw: Draw, rng: np.random.Generator) -> Iterator[Outcome]:
    verdicts = list(map(monitor.Monitor().update, draw(rng)))[monitor.WARM_UP :]
    alarms = [each.alarm or each.p_value < _PER_STEP for each in verdicts]
    yield Outcome("Alarms of rp.Monitor", _PER_STEP, alarms)


BATTERIES = [Battery("series", QUIET, _whole_series), Battery("monitor", QUIET, _monitored)]
