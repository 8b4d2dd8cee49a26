"""Findings and alarms: in series without a change, and in series with a plain one."""

from collections.abc import Callable
from functools import partial

import numpy as np

from rpbench.experiments.comparison.calibration.battery import Battery, Outcome, Power, Trial
from rpbench.experiments.comparison.calibration.quiet_series import (
    GROWING,
    LONG,
    RECORDED,
    RHYTHMIC,
    STEADY,
    Draw,
)
from rpbench.experiments.support import eventful_series as eventful
from rpbench.graph.sequence import GraphSequence
from rpbench.models.plantings import plant
from rpbench.temporal import detection
from rpbench.temporal.history import SHIFT, SHOCK, TREND, History
from rpbench.temporal.measuring import measured_history
from rpbench.temporal.monitor import Monitor, latest
from rpbench.temporal.regimes import segment

_PER_SERIES = 0.05  # the default alpha of rp.changes and rp.regimes
_PER_STEP = 0.01  # that of rp.detect and rp.Monitor

_CHANGES = "Shifts and shocks of rp.changes"
_ONE_METRIC = "Shifts and shocks of rp.changes with one metric"
_TRENDS = "Trends of rp.changes"
_BOUNDARIES = "Boundaries of rp.regimes"
_FORCED = "P-value of a forced boundary"
_FURTHER = "Further findings beside a true one"
_DETECT = "Alarms of rp.detect"
_MONITOR = "Alarms of rp.Monitor"

Case = Callable[[np.random.Generator], Trial]
DrawEventful = Callable[[np.random.Generator], eventful.Eventful]


def _history(series: GraphSequence, metric: str | None = None) -> History:
    return measured_history(series, metric, _PER_SERIES, {})


def _finds(history: History, kind: str, start: int) -> bool:
    return any(each.kind == kind and abs(each.start - start) <= 1 for each in history.findings())


def _quiet(draw: Draw, rng: np.random.Generator) -> Trial:
    series = draw(rng)
    history = _history(series)
    kinds = {each.kind for each in history.findings()}
    yield Outcome(_CHANGES, _PER_SERIES, bool(kinds - {TREND}))
    if draw not in GROWING.values():
        yield Outcome(_TRENDS, _PER_SERIES, TREND in kinds)
    yield Outcome(_BOUNDARIES, _PER_SERIES, len(segment(history).starts) > 1)
    yield Outcome(_FORCED, _PER_SERIES, segment(history, 2).p_values[1] <= _PER_SERIES)
    if draw not in RHYTHMIC.values():  # which only a whole series shows
        p_values = detection.detect(series)["p_value"][detection.WARM_UP :]
        yield Outcome(_DETECT, _PER_STEP, p_values < _PER_STEP)


def _quiet_by(metric: str, draw: Draw, rng: np.random.Generator) -> Trial:
    kinds = {each.kind for each in _history(draw(rng), metric).findings()}
    yield Outcome(_ONE_METRIC, _PER_SERIES, bool(kinds - {TREND}))


def _found_by(metric: str, kind: str, draw: DrawEventful, rng: np.random.Generator) -> Trial:
    series, starts = draw(rng)
    history = _history(series, metric)
    yield Power(_ONE_METRIC, [_finds(history, kind, start) for start in starts])


def _swapped(draw: Draw, rng: np.random.Generator) -> eventful.Eventful:
    """Half-way, a third of the vertices exchange identities."""
    series = list(draw(rng))
    step = len(series) // 2
    return GraphSequence.of(plant(series, "swap", step, rng)), [step]


def _shift(draw: DrawEventful, least: float, rng: np.random.Generator) -> Trial:
    series, (start,) = draw(rng)
    history = _history(series)
    yield Power(_CHANGES, _finds(history, SHIFT, start), least)
    yield Power(_BOUNDARIES, any(abs(at - start) <= 1 for at in segment(history).starts), least)
    yield Power(_FORCED, segment(history, 2).p_values[1] <= _PER_SERIES, least)


def _shocks(draw: DrawEventful, least: float, rng: np.random.Generator) -> Trial:
    series, starts = draw(rng)
    history = _history(series)
    yield Power(_CHANGES, [_finds(history, SHOCK, start) for start in starts], least)


def _trend(draw: DrawEventful, least: float, rng: np.random.Generator) -> Trial:
    """A trend must span the passage, to a quarter of its length at either end."""
    series, (first, last) = draw(rng)
    slack = (last - first) / 4
    trends = [each for each in _history(series).findings() if each.kind == TREND]
    spans = [each.start <= first + slack and each.end >= last - slack for each in trends]
    yield Power(_TRENDS, any(spans), least)


def _large_step(rng: np.random.Generator) -> Trial:
    """A third of the vertices exchange identities, in a network that moves little."""
    series = plant(list(STEADY["persistent_edges"](rng)[:25]), "swap", 24, rng)
    yield Power(_DETECT, detection.detect(series, "edit")["alarm"].iloc[-1])


def _one_change(draw: Draw, rng: np.random.Generator) -> Trial:
    """A true finding must not bring false ones with it."""
    series, (step,) = _swapped(draw, rng)
    findings = _history(series).findings()
    is_false = [each.kind != TREND and abs(each.start - step) > 2 for each in findings]
    yield Outcome(_FURTHER, _PER_SERIES, any(is_false))


def _second_change(rng: np.random.Generator) -> Trial:
    """Nor must it hide a lesser one."""
    series, (step,) = eventful.volume_step(rng, 100, 160, 40)
    flooded = [*series[:32], *eventful.volume_step(rng, 2000, 2000, 8)[0]]
    yield Power(_FURTHER, _finds(_history(GraphSequence.of(flooded)), SHIFT, step))


def _monitored(draw: Draw, rng: np.random.Generator) -> Trial:
    states = list(map(Monitor().update, draw(rng)))[latest.WARM_UP :]
    yield Outcome(_MONITOR, _PER_STEP, [each.p_value < _PER_STEP for each in states])


def _alarmed(draw: DrawEventful, least: float, rng: np.random.Generator) -> Trial:
    """The series are short, so a trial takes three."""
    found = []
    for series, (start,) in (draw(rng) for _ in range(3)):
        states = list(map(Monitor().update, series))
        found.append(any(states[start:]))
    yield Power(_MONITOR, found, least)


def _each(judge: Callable[..., Trial], draws: dict[str, Draw]) -> dict[str, Case]:
    return {name: partial(judge, draw) for name, draw in draws.items()}


def _effect(judge: Callable[..., Trial], least: float, draw: Callable, *sizes: float) -> Case:
    return partial(judge, lambda rng: draw(rng, *sizes), least)


def _run(case: Case, rng: np.random.Generator) -> Trial:
    return case(rng)


_EFFECTS: dict[str, Case] = {
    "doubled_in_20_windows": _effect(_shift, 0.7, eventful.volume_step, 30, 60, 20),
    "doubled_in_40_windows": _effect(_shift, 0.9, eventful.volume_step, 30, 60, 40),
    "half_more_in_20_windows": _effect(_shift, 0.7, eventful.volume_step, 100, 150, 20),
    "half_more_in_40_windows": _effect(_shift, 0.9, eventful.volume_step, 100, 150, 40),
    "six_tenfold_spikes": _effect(_shocks, 0.9, eventful.spikes, 6, 10),
    "one_odd_window": _effect(_shocks, 0.9, eventful.odd_window, 30),
    "three_dips": _effect(_shocks, 0.9, eventful.spikes, 3, 0.5),
    "storms_in_a_rhythm": _effect(_shocks, 0.9, eventful.storms, 5, 0.7),
    "new_classes_in_13_windows": _effect(_shift, 0.7, eventful.restless_swap, 28),
    "swap_in_persistent_edges": _effect(_shift, 0.9, partial(_swapped, STEADY["persistent_edges"])),
    "replaced_in_15_windows": _effect(_trend, 0.9, eventful.replacement, 15),
    "replaced_in_30_windows": _effect(_trend, 0.9, eventful.replacement, 30),
    "growth_in_20_windows": _effect(_trend, 0.8, eventful.growth, 100, 230, 20),
    "one_large_step": _large_step,
}
_QUIET = _each(_quiet, STEADY | GROWING | RECORDED)
_QUIET_BY: dict[str, Case] = {
    f"{name}_by_{metric}": partial(_quiet_by, metric, (STEADY | GROWING)[name])
    for metric, name in [
        ("forest", "redrawn"),
        ("forest", "persistent_edges"),
        ("spectral_laplacian", "persistent_edges"),
        ("rp2_renormalized", "short_persistent_edges"),
        ("rp2_renormalized", "fragments"),
        ("hellinger", "slow_edges"),
        ("edit", "bursty_volume"),
        ("green", "short_growth"),
    ]
}
_FOUND_BY: dict[str, Case] = {
    "one_odd_window_by_hellinger": partial(
        _found_by, "hellinger", SHOCK, partial(eventful.odd_window, length=30)
    ),
    "swap_in_12_windows_by_hellinger": partial(
        _found_by, "hellinger", SHIFT, partial(_swapped, STEADY["short_redrawn"])
    ),
    "storms_by_green": partial(
        _found_by, "green", SHOCK, partial(eventful.storms, count=5, spread=0.7)
    ),
    "calmer_regime_by_rp2_renormalized": partial(
        _found_by, "rp2_renormalized", SHIFT, eventful.calmer_regime
    ),
}
_ALARMS: dict[str, Case] = {
    "tripled_density": _effect(_alarmed, 0.95, eventful.density_step, 0.15, 0.5, 10),
    "halved_density": _effect(_alarmed, 0.95, eventful.density_step, 0.4, 0.2, 10),
    "more_than_doubled": _effect(_alarmed, 0.8, eventful.late_volume_step, 100, 250, 6),
}
_WITH_A_CHANGE = ("redrawn", "persistent_edges", "fragments", "wandering_volume", "turnover")
_CHANGED = _each(_one_change, {name: STEADY[name] for name in _WITH_A_CHANGE})
BATTERIES = [
    Battery("series", _QUIET | _QUIET_BY | _EFFECTS | _FOUND_BY, _run),
    Battery("long_series", LONG, _quiet),
    Battery("one_change", _CHANGED | {"second_change": _second_change}, _run),
    Battery("monitor", _each(_monitored, STEADY | GROWING) | _ALARMS, _run),
]
