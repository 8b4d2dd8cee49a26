"""The calibration of series catches p-values that are too small, and those that are too large."""

import pandas as pd
import pytest

from rpbench.experiments.comparison import calibration
from rpbench.experiments.comparison.calibration import rates, series
from rpbench.temporal import detection
from rpbench.temporal.search import stepwise
from rpbench.temporal.search.interventions import Residuals

#: The two tests of the search, and what proposes to them.
SEARCH = [(Residuals, "p_value"), (stepwise, "recurrence_p_value"), (stepwise, "chdtrc")]
STEPS = [(detection, "_tail")]


def rows_of(battery, case, trials):
    rows = pd.DataFrame(calibration.trials(0, battery, case, 0, trials))
    return rows.assign(task="trials", case=case)


def failed(monkeypatch, source, factor, claims, *trials):
    """The verdicts that fail if the p-values from a source are multiplied."""
    for owner, name in source:
        sound = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *args, sound=sound: sound(*args) * factor)
    return " ".join(each.claim for each in claims(rows_of(*trials)) if each.holds is False)


@pytest.mark.parametrize(
    ("battery", "case", "trials", "parts"),
    [
        ("series", "persistent_edges", 20, ["Shifts and shocks", "Trends"]),
        ("series", "wandering_volume", 20, ["rp.regimes"]),
        ("monitor", "short_wandering_volume", 8, ["rp.Monitor"]),
    ],
)
def test_p_values_that_are_divided_by_fifty_fail(monkeypatch, battery, case, trials, parts):
    found = failed(monkeypatch, SEARCH, 1 / 50, rates.as_stated, battery, case, trials)
    assert all(part in found for part in parts), found


@pytest.mark.parametrize(
    ("source", "battery", "case", "trials", "parts"),
    [
        (SEARCH, "series", "doubled_in_20_windows", 20, ["Shifts", "rp.regimes", "forced"]),
        (SEARCH, "series", "growth_in_20_windows", 20, ["Trends"]),
        (STEPS, "series", "one_large_step", 6, ["rp.detect"]),
        (SEARCH, "monitor", "more_than_doubled", 6, ["rp.Monitor"]),
    ],
)
def test_p_values_that_are_multiplied_by_fifty_fail(
    monkeypatch, source, battery, case, trials, parts
):
    found = failed(monkeypatch, source, 50, rates.finds_effects, battery, case, trials)
    assert all(part in found for part in parts), found


def test_every_verdict_has_a_case_with_a_true_effect():
    cases = {
        "series": [
            "short_redrawn",
            "doubled_in_20_windows",
            "growth_in_20_windows",
            "one_large_step",
        ],
        "one_change": ["fragments", "second_change"],
        "monitor": ["short_redrawn", "tripled_density"],
    }
    assert set(cases) == {battery.name for battery in series.BATTERIES} - {"long_series"}
    rows = pd.concat(rows_of(battery, case, 1) for battery in cases for case in cases[battery])
    assert set(rates.power(rows)["verdict"]) == set(rates.table(rows)["verdict"])
