"""Users' own graphs, changes and metrics in `sensitivity`."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import rpbench as rp
from rpbench.experiments.comparison import sensitivity
from rpbench.experiments.comparison.leaderboard import tables

MINE = """
import networkx as nx

def heavier(graph, strength, seed):
    for _, _, data in graph.edges(data=True):
        data["weight"] *= 1 + FACTOR * strength
    return graph

def forgetful(graph, strength, seed):
    graph.clear_edges()

def two_arguments(graph, strength):
    return graph

def volume(a, b):
    return abs(a.size("weight") - b.size("weight"))

def closeness(a, b):
    return 1 / (1 + volume(a, b))

FACTOR = 8
"""


@pytest.fixture
def run(cli, tmp_path):
    (tmp_path / "changes_of_mine.py").write_text(MINE)
    nx.write_edgelist(nx.florentine_families_graph(), tmp_path / "families.txt", data=False)

    def run(kinds, metrics):
        graph = ["graph=file", "graph.file=families.txt", "experiment.copies=12"]
        chosen = [f"experiment.kinds=[{kinds}]", f"metric=[{metrics}]"]
        return cli("run", "experiment=sensitivity", *graph, *chosen, "executor=serial", "output=o")

    return run


def test_ones_own_graph_change_and_metric(run):
    metrics = "jaccard,rp2,changes_of_mine.volume,changes_of_mine.closeness"
    status, _, err = run("rewire,weights,changes_of_mine.heavier", metrics)
    assert status == 0, err
    done = rp.load_run("o")
    found = done.table("sensitivity_thresholds").set_index(["change", "metric"])["threshold"]
    assert found["changes_of_mine.heavier", "changes_of_mine.volume"] < 0.1
    assert np.isinf(found["changes_of_mine.heavier", "jaccard"])
    assert np.isinf(found["rewire", "changes_of_mine.volume"]) and found["rewire", "jaccard"] < 1
    assert done.leaderboard()["metric"].iloc[-1] == "changes_of_mine.closeness"

    rows = done.results.assign(module="sensitivity").query("status != 'ok'")
    reasons = tables.not_ranked(rows).set_index("metrics")["reason"]
    assert "connected" in "".join(reasons[["rp2"]]) and "weights are all equal" in "".join(reasons)


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("bridge", "Did you mean 'bridges'"),
        ("changes_of_mine.two_arguments", "a graph, a strength and a seed"),
        ("changes_of_mine.forgetful", "returned nothing"),
    ],
)
def test_a_faulty_change_is_named(run, kind, words):
    status, out, err = run(kind, "edit")
    assert status != 0 and words in out + err


def test_an_edited_change_is_computed_again(run, tmp_path):
    assert run("changes_of_mine.heavier", "edit")[0] == 0
    assert "0 to compute" in run("changes_of_mine.heavier", "edit")[2]
    (tmp_path / "changes_of_mine.py").write_text(MINE.replace("= 8", "= 0"))
    _, out, err = run("changes_of_mine.heavier", "edit")
    assert "1 to compute" in err and "leaves the graph as it is" in out + err


def test_the_summary_names_the_metric_that_sees_each_kind():
    seeing, blind = (json.dumps([list(places)] * 10) for places in (range(7), [0] * 7))
    sees = {"edit": "weights", "jaccard": "rewire"}
    rows = pd.DataFrame(
        {"metric": metric, "change": change, "places": seeing if sees[metric] == change else blind}
        for metric in sees
        for change in ("rewire", "weights", "hub")
    ).assign(task="detect", graph="sparse", edges_altered=10, value=0.5)
    assert set(sensitivity.summary(rows)) == {
        "No one metric sees every kind of change first.",
        "Edit distance is the most sensitive to shuffled weights.",
        "Jaccard is the most sensitive to rewired edges.",
        "None of the metrics detects a lost hub.",
    }
