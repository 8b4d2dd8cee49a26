"""Claims that the quick scale does not test, and faults planted in the code itself."""

import numpy as np
import pandas as pd
import pytest
from planted_faults import put, times, verdicts

from rpbench.experiments.base import Setup
from rpbench.experiments.comparison import power, principles
from rpbench.experiments.comparison.leaderboard import sentences, tables
from rpbench.experiments.paper import edge_addition, latent_change
from rpbench.experiments.support.specs import GraphSpec, MetricSpec
from rpbench.robustness import fortify

THEIRS = {"edit": 0.06, "spectral_adjacency": 21.2, "spectral_laplacian": 0.14}
THEIRS["spectral_normalized"] = 19.5


def power_rows(shifts, contrast="two_blocks", draws=40):
    """D₁ is a copy of D₀, moved by so many standard deviations."""
    null = np.random.default_rng(0).normal(size=draws)
    null = np.append(null[: draws // 2], -null[: draws // 2])
    null = 100 + null / null.std(ddof=1)
    parts = [
        pd.DataFrame({"metric": metric, "against": against, "value": values, "draw": range(draws)})
        for metric, shift in shifts.items()
        for against, values in (("null", null), ("alternative", null[::-1] + shift))
    ]
    rows = pd.concat(parts, ignore_index=True)
    return rows.assign(task="distances", graph=contrast, n=1000, module="power")


def verdict(module, rows, part):
    (holds,) = (holds for claim, holds in verdicts(module, rows).items() if part in claim)
    return holds


def test_a_published_score_must_lie_in_the_interval_itself():
    assert verdict(power, power_rows(THEIRS), "two blocks match")
    rows = power_rows(THEIRS | {"spectral_adjacency": 31.0})
    ours = power.table(rows).set_index("metric").loc["spectral_adjacency"]
    assert 21.2 < ours["score low"] < 21.2 + (ours["score high"] - ours["score low"]) / 4
    assert not verdict(power, rows, "two blocks match")


def test_an_alternative_that_is_always_nearer_is_told_apart():
    table = power.table(power_rows({"rp2": -10, "edit": 10, "cad": 0})).set_index("metric")
    assert table["auc"].tolist() == [1.0, 1.0, 0.5]
    assert table["alternative is"].tolist()[:2] == ["nearer", "further"]


def test_equal_power_is_a_tie_and_bounds_are_not_ranked():
    rows = power_rows({"cut_lower_bound": 10, "rp2": 9, "edit": 10, "cad": 0.5, "cut": -10})
    assert power.standing(rows)["rank"].tolist() == [1, 1, 3, 4]
    board = tables.by_job(rows).set_index("metric")["Telling models apart"]
    assert board.to_dict() == {"rp2": "1=", "edit": "1=", "cad": "3", "cut": "4"}
    assert "cut_lower_bound" not in set(tables.ranking(rows)["metric"])
    assert "cut_lower_bound" in set(power.table(rows)["metric"])


@pytest.mark.parametrize(("shift", "holds"), [(1.5, True), (0.7, False)])
def test_a_resistance_metric_in_the_top_three(shift, holds):
    rows = power_rows({"edit": 3, "cad": 2, "deltacon0": 1, "green": shift})
    assert verdict(power, rows, "resistance metric") is holds


def test_the_power_table_is_computed_once(monkeypatch):
    rows = power_rows({"edit": 1.25, "rp2": 2})
    calls = []
    separation = power.power.separation
    monkeypatch.setattr(power.power, "separation", lambda *a: calls.append(1) or separation(*a))
    for make in (power.table, tables.ranking, tables.by_job, tables.by_contrast):
        make(rows.copy())
    assert len(calls) == 2


def test_slow_metrics_get_the_first_draws():
    model = {"model": "erdos_renyi", "p": 0.5}
    config = power.Config(20, {"a": {"alternative": model}}, 5, model, [], "auto", ["cad"], 2)
    config.left_out = ["rp2"]
    setup = Setup(0, [MetricSpec(name, name) for name in ("edit", "cad", "rp2")])
    rows = pd.DataFrame(task.columns() for task in power.tasks(config, setup))
    draws = rows.query("task == 'distances'").groupby("metric")["draw"].agg(list)
    assert draws.to_dict() == {"cad": [0, 1], "edit": [0, 1, 2, 3, 4]}
    assert rows.query("metric == 'rp2'")["task"].tolist() == ["left_out"]


def test_passes_that_a_stored_run_borrowed_do_not_count():
    evidence = "Holds in 9 cases, renormalized where disconnected."
    names = ["weight_awareness", "edge_importance", "focus_awareness"]
    rows = pd.DataFrame({"property": names, "value": 1.0, "cases": 9, "evidence": evidence})
    assert principles.as_itself(rows)["value"].notna().tolist() == [True, False, False]


def test_cad_starts_near_its_maximum():
    rows = pd.DataFrame({"rise": [0.0, 0.005], "value": [73.0, 100.0]})
    rows = rows.assign(graph="block_model", metric="cad", n=2000, draw=0)
    assert verdict(latent_change, rows, "CAD starts")
    assert not verdict(latent_change, put("rise == 0", times(0.5))(rows), "CAD starts")


def test_a_broken_shortlist_fails_the_claim_on_the_default(monkeypatch):
    model = GraphSpec.parse("tree", {"model": "barabasi_albert", "n": 50, "m": 2})
    config = edge_addition.Config({}, [2], 1)
    *_, task = edge_addition.tasks(config, Setup(0, graphs=[model]))

    def holds():
        row = task.columns() | task.function(task.seed, **task.parameters)
        return verdict(edge_addition, pd.DataFrame([row]), "default's")

    assert holds()
    monkeypatch.setattr(fortify, "Shortlist", fortify.METHODS["random"])
    assert not holds()


def test_the_default_stands_beside_the_ranking_and_its_tuning_is_marked():
    """It hits every trial of the scenario that it was tuned on, and half of the other."""
    rates = {"groups_default": (1.0, 0.5), "edit": (0.7, 0.7), "rp2": (0.1, 0.1)}
    rows = pd.DataFrame(
        {
            "task": "whole_tests" if metric == "groups_default" else "by_metric",
            "metric": metric,
            "scenario": scenario,
            "held_out": scenario == "chain",
            "trial": trial,
            "value": float(trial < 20 * rate),
        }
        for metric in rates
        for scenario, rate in zip(("clique", "chain"), rates[metric], strict=True)
        for trial in range(20)
    ).assign(module="group_power", family="simulated")
    cells = tables.by_job(rows).set_index("metric")["Telling groups apart"].to_dict()
    assert cells == {"edit": "1", "rp2": "2", "combination: groups_default": "(0.75) †"}
    tuned = tables.tuned(rows).iloc[0]
    assert (tuned["tuned on"], tuned["score on the others"]) == ("clique", 0.5)

    few = rows[(rows["trial"] >= 12) & (rows["trial"] < 16)]
    assert tables.scores(few)["rank"].isna().all()
    assert "too few" in dict(sentences.findings(few))["Telling groups apart"]
