"""Each claim of the experiment `detection` holds on sound rows, and fails on a planted fault."""

import pandas as pd
import pytest

from rpbench.experiments.base import INCONCLUSIVE, NoData
from rpbench.experiments.comparison import (
    detection,
    detection_events,
    detection_plantings,
    detection_steps,
)


def verdict(words, rows):
    found = []
    for check in detection.CLAIMS:
        try:
            found += [claim.holds for claim in check(pd.DataFrame(rows)) if words in claim.claim]
        except NoData:
            continue
    [holds] = found
    return holds if holds is None or holds is INCONCLUSIVE else bool(holds)


def hits(metric, share, trials=100, task="detector_hits", held_out=True):
    shared = {"task": task, "metric": metric, "series": "office", "kind": "mix"}
    return [
        shared | {"held_out": held_out, "trial": trial, "value": float(trial < share * trials)}
        for trial in range(trials)
    ]


def stationary(kind, split, series="blocks"):
    shared = {"task": "modelled", "kind": kind, "series": series}
    return [shared | {"value": int(draw < split)} for draw in range(40)]


def calendar(series, starts, events=()):
    shared = {"task": "real_regimes", "series": series}
    found = [shared | {"time": time, "event": ""} for time in ["1970-01-01 00:00:00", *starts]]
    return found + [shared | {"time": time, "event": "bell"} for time in events]


def school(hours):
    starts, bells = ([f"1970-01-01 {h:02}:00:00" for h in each] for each in (hours, range(9, 16)))
    return calendar("primary_school", starts, bells)


def monitored(found, false):
    return [
        {"task": "monitored", "seed": seed, "step": step, "value": float(seed < alarmed)}
        for seed in range(40)
        for step, alarmed in [(-2, 0), (-1, false), (0, 0), (1, found), (2, 0)]
    ]


def steps(metric, values):
    shared = {"task": "planted", "series": "hubs", "metric": metric}
    return [
        shared | {"event": "change" if step % 2 else "", "value": value}
        for step, value in enumerate(values)
    ]


DEFAULT = "regimes_default"
NOISE = steps("volume", [0, 0, 1, 1] * 10)
CASES = {
    "within one window": (
        hits(DEFAULT, 0.7),
        hits(DEFAULT, 0.69) + hits(DEFAULT, 1, 50, held_out=False),
    ),
    "twice as often": (
        hits(DEFAULT, 0.7) + hits("lad", 0.3),
        hits(DEFAULT, 0.7) + hits("lad", 0.4),
    ),
    "in redrawn": (stationary("redrawn", 4), stationary("redrawn", 9)),
    "slowly evolving": (stationary("evolving", 4), stationary("evolving", 9)),
    "shuffled": (stationary("shuffled", 4), stationary("shuffled", 9)),
    "sliding": (stationary("sliding", 4), stationary("sliding", 9)),
    "timetable": (school(range(9, 14)), school(range(9, 13))),
    "school's": (school(range(8, 18)), school(range(8, 19))),
    "winter break": (
        calendar("reality_mining", ["2004-12-13", "2005-01-10"]),
        calendar("reality_mining", ["2004-12-27"]),
    ),
    "Monitor finds": (monitored(38, 0), monitored(37, 0)),
    "alarms of rp.Monitor": (monitored(40, 1) * 2, monitored(40, 8)),
    "alarms of rp.detect": tuple(
        [{"task": "false_alarms", "alpha": 0.01, "graph": "blocks", "value": rate}] * 100
        for rate in (0.02, 0.07)
    ),
    "rp.detect finds": tuple([{"task": "true_alarm", "value": hit}] for hit in (1.0, 0.0)),
    "best baseline": (
        steps("rp2_renormalized", [0, 1] * 20) + NOISE,
        steps("rp2_renormalized", [1, 0] * 20) + NOISE,
    ),
}


@pytest.mark.parametrize("words", CASES)
def test_a_fault_flips_the_claim(words):
    sound, faulty = CASES[words]
    assert verdict(words, sound) is True
    assert verdict(words, faulty) is False


def test_false_findings_are_judged_case_by_case():
    sound = [row for name in "abcdef" for row in stationary("shuffled", 0, name)]
    assert verdict("shuffled", sound + stationary("shuffled", 9, "conference")) is False
    assert verdict("shuffled", sound + stationary("shuffled", 5, "conference")) is INCONCLUSIVE


def test_few_trials_leave_a_claim_untested():
    assert verdict("within one window", hits(DEFAULT, 1, trials=8)) is None


def test_a_constant_baseline_is_no_rival():
    rows = pd.DataFrame(steps("rp2_renormalized", [0, 1] * 20) + steps("turnover", [0] * 40))
    assert not list(detection_steps.against_baselines(rows))


def test_scores_rest_on_the_same_trials():
    rows = hits("lad", 0.05) + hits("green", 0.8, 10, "metric_hits")
    scores = detection_plantings.case_scores(pd.DataFrame(rows)).standing()
    assert scores[["metric", "score"]].to_numpy().tolist() == [["green", 0.8], ["lad", 0.5]]
    assert scores[["low", "high"]].iloc[1].tolist() == pytest.approx([0.2366, 0.7634], abs=1e-4)


def test_scores_on_known_events_have_intervals():
    rows = pd.DataFrame({"series": list("abcdefgh"), "value": [4, 0] * 4})
    rows = rows.assign(task="known_events", metric="green", unmatched=0, events=4)
    (scores,) = detection_events.case_scores(rows).standing()[["score", "low", "high"]].to_numpy()
    assert scores == pytest.approx([0.5, 0.2152, 0.7848], abs=1e-4)  # Wilson's, for 4 of 8
