"""The calibration passes sound verdicts, and catches those that say too much or too little."""

import pandas as pd
import pytest
import yaml

from rpbench.evaluation import neighbours, paired, standings
from rpbench.experiments.base import INCONCLUSIVE, NoData
from rpbench.experiments.comparison import calibration
from rpbench.experiments.comparison.calibration import rates, series
from rpbench.groups import comparison, edges
from rpbench.resistances.estimate import intervals
from rpbench.temporal import detection


def rows_of(battery, case, trials):
    rows = pd.DataFrame(calibration.trials(0, battery, case, 0, trials))
    return rows.assign(task="trials", case=case)


def verdict(part, battery, case, trials, claims=rates.as_stated):
    (found,) = (each for each in claims(rows_of(battery, case, trials)) if part in each.claim)
    return found.holds


def multiply(monkeypatch, owner, name, factor):
    sound = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args, **options: sound(*args, **options) * factor)


@pytest.mark.parametrize(
    ("part", "battery", "case", "trials", "sources"),
    [
        ("Winner", "rankings", "three_scans", 4, [(neighbours, "p_value"), (standings, "p_value")]),
        ("Winner", "matches", "unrelated_scans", 6, [(standings, "p_value")]),
        ("Paired", "paired_matches", "equal_on_30_windows", 20, [(paired, "ndtr")]),
        ("Winner", "planted_hits", "usual_hits", 20, [(standings, "p_value")]),
        ("strengths: the paired p", "thresholds", "twenty_trials", 20, [(paired, "ndtr")]),
        ("these data: the p", "paired_cases", "equal_hits", 20, [(paired, "ndtr")]),
        (
            "like these: the p",
            "paired_data_sets",
            "eight_data_sets",
            20,
            [(paired, "_signed_rank_p_value")],
        ),
        ("The p-value", "groups", "repeated_scans", 4, [(comparison, "corrected_p_values")]),
        ("rp.detect", "series", "persistent_edges", 2, [(detection, "_tail")]),
    ],
)
def test_a_p_value_that_is_divided_by_fifty_fails(
    monkeypatch, part, battery, case, trials, sources
):
    for owner, name in sources:
        multiply(monkeypatch, owner, name, 1 / 50)
    assert verdict(part, battery, case, trials) is False


@pytest.mark.parametrize(
    ("part", "battery", "sources"),
    [
        ("Winner", "ranking_effects", [(neighbours, "p_value"), (standings, "p_value")]),
        ("Winner", "match_effects", [(standings, "p_value")]),
        ("Paired", "paired_match_effects", [(paired, "ndtr")]),
        ("Ranks", "event_effects", [(paired, "ndtr")]),
        ("strengths: the paired p", "threshold_effects", [(paired, "ndtr")]),
        ("these data: the p", "paired_case_effects", [(paired, "ndtr")]),
        ("like these: the p", "paired_data_set_effects", [(paired, "_signed_rank_p_value")]),
        ("The p-value", "group_effects", [(comparison, "corrected_p_values")]),
        ("Edges", "group_effects", [(edges, "shares_reaching")]),
        ("Vertices", "group_effects", [(edges, "shares_reaching")]),
    ],
)
def test_a_p_value_that_is_multiplied_by_fifty_fails_the_quick_run(
    cli, monkeypatch, part, battery, sources
):
    quick = yaml.safe_load(cli("run", "experiment=calibration", "--cfg")[1])
    quick = quick["experiments"]["calibration"]
    for owner, name in sources:
        multiply(monkeypatch, owner, name, 50)
    cases = (case for case in calibration.BATTERIES[battery].cases if case in quick["cases"])
    trials = quick["trials"][battery]
    assert any(verdict(part, battery, x, trials, rates.finds_effects) is False for x in cases)


def test_every_verdict_has_a_case_with_a_true_effect():
    """A battery's first case that counts errors stands for the rest, which a full run covers."""
    tried = []
    for battery in calibration.BATTERIES.values():
        if battery in series.BATTERIES:
            continue
        for case in battery.cases:
            tried.append(rows_of(battery.name, case, 1))
            if "stated" in tried[-1]:
                break
    rows = pd.concat(tried)
    assert set(rates.power(rows)["verdict"]) == set(rates.table(rows)["verdict"])


def test_an_interval_that_excludes_nothing_fails(monkeypatch):
    monkeypatch.setattr(standings, "wilson_interval", lambda *_: (0.0, 1.0))
    found = verdict("Mean AUC", "model_effects", "seen_in_8_draws", 3, rates.finds_effects)
    assert found is False


def test_a_run_without_true_effects_is_reported_and_leaves_the_power_untested():
    """Its rows have the columns that earlier releases stored."""
    rows = rows_of("timings", "three_tasks", 3)
    assert "least" not in rows
    assert len(rates.chart(rows).axes) == 1
    with pytest.raises(NoData, match="no case with a true effect"):
        list(rates.finds_effects(rows))

    rows = pd.concat([rows, rows_of("step_effects", "seen_in_10_events", 20)], ignore_index=True)
    assert len(rates.chart(rows).axes) == 2
    assert [each.holds for each in rates.finds_effects(rows)] == [None, None, True, True, True]


def test_an_estimate_that_is_off_fails(monkeypatch):
    sound = intervals.interval
    monkeypatch.setattr(intervals, "interval", lambda x, *a, **k: sound(1.2 * x, *a, **k))
    assert verdict("green", "pair_estimates", "cut_path", 3) is False


@pytest.mark.parametrize(("trials", "expected"), [(3, INCONCLUSIVE), (100, True)])
def test_a_sound_verdict_holds_only_after_enough_trials(trials, expected):
    assert verdict("Slowdown", "timings", "three_tasks", trials) is expected
