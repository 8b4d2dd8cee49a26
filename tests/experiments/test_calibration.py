"""The calibration passes sound verdicts, and catches those that claim too much."""

import pandas as pd
import pytest

from rpbench.evaluation import neighbours, standings
from rpbench.experiments.base import INCONCLUSIVE
from rpbench.experiments.comparison import calibration
from rpbench.groups import comparison
from rpbench.resistances.estimate import intervals
from rpbench.temporal import detection
from rpbench.temporal.search import scan


def verdict(part, battery, case, trials):
    rows = pd.DataFrame(calibration.trials(0, battery, case, 0, trials))
    claims = calibration.rates.as_stated(rows.assign(task="trials", case=case))
    (found,) = (claim for claim in claims if part in claim.claim)
    return found.holds


def divide_by_fifty(monkeypatch, owner, name):
    sound = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args, **options: sound(*args, **options) / 50)


@pytest.mark.parametrize(
    ("part", "battery", "case", "trials", "sources"),
    [
        ("Winner", "rankings", "three_scans", 4, [(neighbours, "p_value"), (standings, "p_value")]),
        ("Winner", "planted_hits", "usual_hits", 20, [(standings, "p_value")]),
        ("The p-value", "groups", "repeated_scans", 4, [(comparison, "corrected_p_values")]),
        ("rp.detect", "series", "persistent_edges", 2, [(detection, "_tail")]),
        ("rp.Monitor", "monitor", "redrawn", 6, [(scan, "stdtr")]),
        ("rp.regimes", "series", "persistent_edges", 10, [(scan, "stdtr")]),
        ("Shifts and shocks", "series", "partial_ends", 10, [(scan, "stdtr")]),
    ],
)
def test_a_p_value_that_is_divided_by_fifty_fails(
    monkeypatch, part, battery, case, trials, sources
):
    for owner, name in sources:
        divide_by_fifty(monkeypatch, owner, name)
    assert verdict(part, battery, case, trials) is False


def test_an_estimate_that_is_off_fails(monkeypatch):
    sound = intervals.interval
    monkeypatch.setattr(intervals, "interval", lambda x, *a, **k: sound(1.2 * x, *a, **k))
    assert verdict("green", "pair_estimates", "cut_path", 3) is False


@pytest.mark.parametrize(("trials", "expected"), [(3, INCONCLUSIVE), (100, True)])
def test_a_sound_verdict_holds_only_after_enough_trials(trials, expected):
    assert verdict("Slowdown", "timings", "three_tasks", trials) is expected
