from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

NASTY = "=$<b>star$"


@pytest.fixture
def study(cli):
    Path("study").mkdir()
    subjects = []
    for i in range(24):
        size = 8 + i // 2
        graph = nx.star_graph(size - 1) if i % 2 else nx.path_graph(size)
        nx.write_edgelist(graph, f"study/sub-{i:02}.edgelist", data=False)
        subjects.append((f"sub-{i:02}", NASTY if i % 2 else "path", "ab"[i // 2 % 2]))
    table = pd.DataFrame(subjects, columns=["participant_id", "shape", "site"])
    table.to_csv("study/participants.csv", index=False)
    return ["rank", "study", "--classes", "shape", "--budget", "inf", "--output", "out"]


def test_a_collection_gets_a_table_a_sentence_and_a_report(cli, study):
    status, out, err = cli(*study, "--metric", "degree_divergence", "edit")
    assert status == 0, err
    assert "Use degree_divergence" in out and "Skipped edit" in err
    assert pd.read_csv("out/ranking.csv").loc[0, "score"] == 1
    distances = pd.read_csv("out/distances.csv", index_col=0).to_numpy()
    assert distances.shape == (24, 24) and (distances == distances.T).all()
    assert set(pd.read_csv("out/embedding.csv")["class"]) == {"path", f"'{NASTY}"}
    page = Path("out/report.html").read_text("utf-8")
    assert page.count("data:image/png") == 3
    assert page.index("Use degree_divergence") < page.index("<table")


def test_nothing_of_the_users_is_replaced(cli, study):
    Path("out").mkdir()
    Path("out/ranking.csv").write_text("mine")
    status, _, err = cli(*study)
    assert status == 2 and "--force" in err
    assert Path("out/ranking.csv").read_text() == "mine"
    status, _, err = cli(*study, "--force", "--output", "study")
    assert status == 2 and "over or into" in err


def test_subjects_without_an_obvious_class_are_not_taken_for_a_series(cli, study):
    status, _, err = cli("rank", "study")
    assert status == 2 and "shape, site" in err and "--window auto" in err


def test_a_log_is_a_series(cli):
    rng = np.random.default_rng(0)
    usual = list(nx.gnm_random_graph(20, 50, seed=0).edges)
    days = pd.date_range("2024-01-01", periods=12).strftime("%Y-%m-%d")
    rows = [(day, u, v) for day in days for u, v in usual if rng.random() < 0.9]
    pd.DataFrame(rows, columns=["time", "source", "target"]).to_csv("log.csv", index=False)
    status, out, err = cli("rank", "log.csv", "--window", "1D", "-m", "edit", "--budget", "inf")
    assert status == 0, err
    assert out.splitlines()[1].startswith("edit") and "volume" in out
    assert "by kind of change" in Path("runs/rank-log/report.html").read_text("utf-8")


def test_a_timeline_leaves_the_ranking_in_its_folder_alone(cli, study, unrendered):
    assert cli(*study)[0] == 0
    page = Path("out/report.html").read_bytes()
    status, _, err = cli("timeline", "study", "--output", "out", "--force")
    assert status == 2 and "rpbench rank" in err
    assert Path("out/report.html").read_bytes() == page
