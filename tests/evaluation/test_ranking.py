import os
import subprocess
import sys
import threading
import time
from collections import namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import psutil
import pytest
from scipy.spatial.distance import cdist

import rpbench as rp
from rpbench.evaluation.methods import labels_look_shared, usual_metrics
from rpbench.evaluation.ranking_tasks import Classification
from rpbench.evaluation.verdict import case_scores_of, judge

#: Trees of the same sizes in both classes, so that counts tell nothing.
TREES = [make(n) for make in (nx.path_graph, lambda n: nx.star_graph(n - 1)) for n in range(8, 24)]
SHAPES = ["path"] * 16 + ["star"] * 16


def hub_gap(a, b):
    return abs(max(d for _, d in a.degree) / len(a) - max(d for _, d in b.degree) / len(b))


def endless(a, b):
    time.sleep(1e6)


def rank(*arguments, **options):
    return rp.rank_metrics(*arguments, **{"budget": None} | options)


def test_a_collection_is_ranked_with_intervals_seconds_and_baselines():
    table = rank(TREES, SHAPES, [lambda a, b: 1.0, hub_gap, "edit"])
    assert list(table) == ["metric", "score", "low", "high", "seconds", "baseline"]
    assert table["score"].is_monotonic_decreasing
    assert table["score"].between(table["low"], table["high"]).all()
    rows = table.set_index("metric")
    assert rows.index[0] == table.attrs["winner"] == "hub_gap"
    assert rows.loc["hub_gap", "score"] == 1 > rows.loc["hub_gap", "low"]
    assert rows.loc["hub_gap", "seconds"] > 0
    assert set(rows.index[rows["baseline"]]) == {"majority_class", "vertex_and_edge_counts"}
    assert rows.loc["majority_class", "score"] == 0.5
    assert "labels mean nothing" in table.attrs["skipped"]["edit"]
    assert table.attrs["recommendation"].startswith("Use hub_gap")


def test_shuffled_classes_are_no_finding(notices):
    shuffled = np.random.default_rng(0).permutation(SHAPES)
    table = rank(TREES, shuffled, ["spectral_adjacency", "degree_divergence", hub_gap])
    assert table.attrs["winner"] is None
    assert "No metric beats the baseline" in notices.text


def test_the_best_of_many_useless_metrics_is_rarely_called_a_winner():
    classes = np.arange(30) % 2
    task = Classification([rp.Graph(np.zeros((2, 2)))] * 30, classes, seed=0, repeats=1)
    rng = np.random.default_rng(0)
    winners = seemingly_better = 0
    for _ in range(20):
        results = task.baselines()
        for number, points in enumerate(rng.normal(size=(25, 30, 2))):
            results[f"metric {number}"] = task.result(cdist(points, points), 1.0)
        table = case_scores_of(results, task).standing().assign(seconds=1.0)
        table["baseline"] = ~table["metric"].str.startswith("metric")
        winners += judge(table, results, task).winner is not None
        seemingly_better += table.loc[0, "score"] >= 0.65
    assert winners <= 2 and seemingly_better >= 13


def test_a_metric_that_only_counts_does_not_beat_the_baseline():
    graphs = [nx.path_graph(n) for n in [*range(5, 20), *range(30, 45)]]
    table = rank(graphs, [0] * 15 + [1] * 15, ["spectral_adjacency"])
    assert table.loc[0, "metric"] == "vertex_and_edge_counts"
    assert table.attrs["winner"] is None
    assert "baseline vertex_and_edge_counts" in table.attrs["recommendation"]


@pytest.mark.filterwarnings("ignore:classes has nothing for")
def test_classes_by_name_missing_classes_and_metrics_of_one_name():
    graphs = {f"tree {i}": tree for i, tree in enumerate(TREES)}
    by_name = pd.Series(SHAPES, list(graphs)).sample(frac=1, random_state=0)
    by_name["tree 3"] = None
    for classes in (by_name, by_name.dropna().to_dict()):
        table = rank(graphs, classes, [lambda a, b: hub_gap(a, b), lambda a, b: 0]).set_index(
            "metric"
        )
        assert table.loc["<lambda>", "score"] == 1
        assert table.loc["<lambda> (2)", "score"] < 0.6
        assert table.loc["majority_class", "score"] == pytest.approx(16 / 31)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"classes": SHAPES[1:]}, "32 graphs, but 31 classes"),
        ({"classes": ["one"] * 32}, "two classes or more"),
        ({"classes": np.linspace(0, 1, 32)}, "group them"),
        ({"classes": "shape"}, "names a column"),
        ({"metrics": []}, "empty"),
        ({"metrics": ["edti"]}, "Did you mean 'edit'"),
        ({"metrics": ["edit"]}, "aligned=True"),
        ({"metrics": [lambda a, b: 1 / 0]}, "ZeroDivisionError"),
        ({"metrics": [lambda a, b: float("nan")]}, "NaN"),
        ({"budget": 0}, "budget"),
        ({"graphs": TREES[:5], "classes": None}, "12 windows"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(rp.InputError, match=words):
        rank(**{"graphs": TREES, "classes": SHAPES, "metrics": [hub_gap]} | arguments)


def test_labels_are_shared_where_they_recur_and_are_no_mere_numbering():
    def shared(*label_sets):
        return labels_look_shared([rp.read_graph(nx.path_graph(each)) for each in label_sets])

    assert shared(range(9), range(9))
    assert shared("abcdefg", "abx")
    assert not shared(range(9), range(5))
    assert not shared("abc", "xyz")


def test_bounds_and_estimates_are_not_ranked_by_default():
    assert {"rp2", "edit", "green"} <= set(usual_metrics())
    assert not {"cut_lower_bound", "cut_upper_bound", "rp2_sketch"} & set(usual_metrics())


def test_the_budget_stops_a_call_that_never_ends(notices):
    lock = threading.Lock()  # cannot be sent to another process

    def stays_here(a, b):
        with lock:
            return hub_gap(a, b)

    before = set(psutil.Process().children())
    metrics = {
        "quick": "degree_divergence",
        "here": stays_here,
        "slow": lambda a, b: time.sleep(0.1) or 1.0,
        "endless": endless,
    }
    table = rp.rank_metrics(TREES, SHAPES, metrics, budget=4)
    assert set(table.query("not baseline")["metric"]) == {"quick", "here"}
    assert "Skipped slow, endless: Too slow for the time budget" in notices.text
    assert set(psutil.Process().children()) == before


def test_a_metric_that_crashes_takes_nothing_with_it():
    metrics = {"crash": lambda a, b: os._exit(3), "sound": "degree_divergence"}
    table = rp.rank_metrics(TREES, SHAPES, metrics)
    assert "status 3" in table.attrs["skipped"]["crash"]
    expected = rank(TREES, SHAPES, {"sound": "degree_divergence"})
    assert table.drop(columns="seconds").equals(expected.drop(columns="seconds"))


def steady_series(count=14):
    rng = np.random.default_rng(0)
    usual = np.triu(rng.random((24, 24)) < 0.25, 1)
    windows = [usual * (rng.random((24, 24)) < 0.95) for _ in range(count)]
    return [(each + each.T).astype(float) for each in windows]


def test_a_series_is_ranked_by_planted_changes():
    table = rank(steady_series(), metrics=["hellinger", "degree_divergence", "rp2"])
    rows = table.set_index("metric")
    assert rows.index[0] == table.attrs["winner"] == "hellinger"
    assert rows.loc["hellinger", "score"] > 0.85
    assert rows.loc["degree_divergence", "score"] < 0.85  # it cannot see identities swapped
    assert rows.loc["always_the_middle", "score"] == pytest.approx(3 / 9)
    assert rows.loc["volume", "baseline"]
    assert "disconnected" in table.attrs["skipped"]["rp2"]


def test_vertices_may_be_of_a_class_from_the_users_script():
    region = namedtuple("Region", "side number")
    graphs = [nx.relabel_nodes(tree, lambda v: region("left", v)) for tree in TREES]
    table = rp.rank_metrics(graphs, SHAPES, ["degree_divergence"])
    assert table.attrs["winner"] == "degree_divergence"


def test_the_programs_of_a_metric_that_is_stopped_end_too(tmp_path):
    def runs_a_program(a, b):
        program = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"])
        (tmp_path / str(program.pid)).touch()
        program.wait()

    rp.rank_metrics(TREES, SHAPES, ["degree_divergence", runs_a_program], budget=2)
    started = [int(file.name) for file in tmp_path.iterdir()]
    running = [each for each in started if psutil.pid_exists(each)]
    assert started and all(psutil.Process(each).status() == "zombie" for each in running)
