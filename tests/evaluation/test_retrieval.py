import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import rpbench as rp
from rpbench.evaluation.log_splits import SPLITS, among_busiest, equal_windows, split_windows
from rpbench.evaluation.methods import QUICK_METRICS
from rpbench.evaluation.retrieval import subject_scores
from rpbench.experiments.comparison import retrieval as experiment
from rpbench.io.options import Options
from rpbench.io.time.series import read_log


def retrieve(graphs, metrics=("edit",), **options):
    return rp.rank_metrics(graphs, metrics=metrics, job="retrieval", budget=None, **options)


def score(table, name="edit"):
    return table.set_index("metric").loc[name, "score"]


def daily_log(days=30, events=40, drifts=True):
    """Each day has five busy people of its own, or the same five. Rows are sorted by vertex."""
    rng = np.random.default_rng(0)
    rows = []
    for day in range(days):
        busy = rng.choice(25, 5, replace=False) if drifts else np.arange(5)
        rows += [(*rng.choice(busy, 2, replace=False), day) for _ in range(events)]
    log = pd.DataFrame(rows, columns=["source", "target", "time"])
    return log.sort_values(["time", "source", "target"], ignore_index=True)


def scans(sizes):
    rng = np.random.default_rng(0)
    people = [np.triu(rng.random((12, 12)), 1) for _ in sizes]
    subjects = np.repeat(np.arange(len(sizes)), sizes)
    noisy = [people[k] * rng.uniform(0.9, 1.1, (12, 12)) for k in subjects]
    return [each + each.T for each in noisy], subjects


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.integers(1, 4), max_size=5), st.integers(0, 99))
def test_the_score_is_that_of_counting_all_triples(sizes, seed):
    rng = np.random.default_rng(seed)
    subjects = rng.permutation(np.repeat(np.arange(len(sizes) + 2), [2, 3, *sizes]))
    points = rng.integers(0, 3, (len(subjects), 2))  # with many ties
    d = cdist(points, points)
    groups = [np.flatnonzero(subjects == k) for k in np.unique(subjects)]
    shares = [
        np.mean([np.sign(d[a, c] - d[a, b]) / 2 + 0.5 for a in i for b in i if a != b for c in j])
        for i in groups
        for j in groups
        if i is not j and len(i) > 1
    ]
    rounded = d * (1 + 1e-13 * rng.random(d.shape))
    assert subject_scores(rounded, subjects).mean() == pytest.approx(np.mean(shares))


def test_a_match_is_sought_on_its_own_side():
    subjects, sides = np.divmod(np.arange(12), 2)
    points = np.column_stack([subjects, 100 * sides])
    assert subject_scores(cdist(points, points), subjects, sides).tolist() == [1] * 6
    assert subject_scores(cdist(points, points), subjects).mean() == 0.5


def test_scans_with_one_two_or_three_of_a_subject(notices):
    graphs, subjects = scans([1, 3, 1, *[2] * 12])
    table = retrieve(graphs, subjects=subjects)
    assert score(table) == 1 and table.attrs["winner"] == "edit"
    assert table.attrs["measure"] == "discriminability"
    assert set(table.query("baseline")["metric"]) == {"chance", "vertex_and_edge_counts", "volume"}
    assert score(table, "vertex_and_edge_counts") == 0.5
    assert "only as a wrong answer: 2" in notices.text
    shuffled = retrieve(graphs, subjects=np.random.default_rng(0).permutation(subjects))
    assert shuffled.attrs["winner"] is None


@pytest.mark.parametrize("name", ["sub-{}_ses-{}", "site4_00{}_{}_atlas"])
def test_names_tell_the_subjects_and_a_matrix_takes_part(name):
    graphs, subjects = scans([2] * 10)
    named = {name.format(subjects[k], k % 2): graph for k, graph in enumerate(graphs)}
    table = retrieve(named, {"edit": "edit", "mine": rp.pairwise(graphs, "edit")})
    assert score(table) == score(table, "mine") == 1


def test_unaligned_scans_skip_the_metrics_that_go_by_label():
    graphs = [nx.path_graph(n) for n in np.repeat(np.arange(5, 45, 4), 2) + np.arange(20) % 2]
    table = retrieve(graphs, ["edit", "spectral_laplacian"], subjects=np.arange(20) // 2)
    assert "labels mean nothing" in table.attrs["skipped"]["edit"]
    assert score(table, "spectral_laplacian") == 1


@pytest.mark.parametrize("form", ["table", "file", "windows", "sliding", "spells", "weights"])
def test_a_log_in_any_form(form, tmp_path):
    log = daily_log(events=120)
    if form == "file":
        log.to_csv(log := tmp_path / "log.csv", index=False)
    elif form == "spells":
        log = log.rename(columns={"time": "start"}).eval("end = start + 0.5")
        log = rp.read_snapshots(log, window=1)
    elif form == "weights":
        log["weight"] = np.random.default_rng(0).uniform(0.5, 2, len(log))
    elif form != "table":
        log = rp.read_snapshots(log, window=1, step=0.5 if form == "sliding" else None)
    table = retrieve(log, ["hellinger"])
    assert score(table, "hellinger") > 0.75 and table.attrs["winner"] == "hellinger"


def test_the_order_of_the_rows_within_a_moment_gives_nothing_away():
    table = retrieve(rp.read_snapshots(daily_log(drifts=False), window=1), ["jaccard"])
    assert table.attrs["winner"] is None and abs(score(table, "jaccard") - 0.5) < 0.1


def test_graphs_without_events_are_matched_with_their_neighbours(notices):
    table = retrieve(rp.read_snapshots(scans([2] * 30)[0]))
    assert score(table) == 1 and "each two in a row" in notices.text


def test_the_splits_share_no_event_and_keep_the_weights():
    table = daily_log().assign(weight=2.5)
    log = among_busiest(read_log(table, Options()), 20)
    windows = equal_windows(log, 12, np.random.default_rng(0))
    assert len({len(window) for window in windows}) == 1
    assert (np.diff(np.concatenate([window.times for window in windows])) >= 0).all()
    whole = np.array([window().adjacency.toarray() for window in windows])
    assert whole.shape == (12, 20, 20) and whole[0].sum() == 2 * 2.5 * len(windows[0])
    for split in SPLITS:
        graphs = np.array([x.adjacency.toarray() for x in split_windows(windows, split, 0).graphs])
        first, second = graphs[::2], graphs[1::2]
        if split == "samples":
            assert (first + second <= whole).all() and first[0].sum() == 2 * 2.5 * 16
        else:
            assert (first + second == whole).all()
    assert not (first.sum(axis=0) * second.sum(axis=0)).any()  # by pairs, in any two windows


@pytest.mark.parametrize(
    ("graphs", "options", "words"),
    [
        (daily_log(events=5), {}, "260 events or more.*has 150 at 30"),
        (daily_log(days=3, events=200), {}, "12 distinct times"),
        (daily_log().drop(columns="time"), {}, "time"),
        (daily_log(), {"subjects": [1, 2]}, "This is a log"),
        (daily_log(), {"metrics": {"mine": np.zeros((3, 3))}}, "is a matrix"),
        (scans([2] * 5)[0], {}, "neither subjects nor events"),
        (scans([2] * 5)[0], {"subjects": range(10)}, "two graphs each"),
        (scans([2] * 5)[0], {"subjects": [0] * 10}, "two subjects or more"),
        (scans([2] * 5)[0], {"subjects": [0, 0, 1]}, "10 graphs, but 3"),
        (scans([2] * 5)[0], {"classes": [0, 1] * 5}, "takes no classes"),
    ],
)
def test_bad_input_is_named(graphs, options, words):
    with pytest.raises(rp.InputError, match=words):
        retrieve(graphs, **options)


def test_too_few_cases_give_no_ranks():
    graphs, subjects = scans([2] * 3)
    table = retrieve(graphs, subjects=subjects)
    assert set(table.attrs["rank"].values()) == {None} and table.attrs["winner"] is None
    assert "no ranks, since 3 cases are too few" in table.attrs["recommendation"]


@pytest.mark.slow
def test_the_command_on_a_log_and_on_few_scans(cli, tmp_path):
    daily_log().to_csv("log.csv", index=False)
    options = ["--job", "retrieval", "-m", "edit", "rp2", "--budget", "inf"]
    status, out, err = cli("rank", "log.csv", *options, "--output", "log")
    assert status == 0, err
    assert "Use edit" in out and "skipped.csv: rp2" in out
    assert "disconnected" in pd.read_csv("log/skipped.csv").set_index("metric").loc["rp2", "reason"]
    (tmp_path / "scans").mkdir()
    for k, graph in enumerate(scans([2] * 3)[0]):
        np.save(f"scans/sub-{k // 2}_ses-{k % 2}.npy", graph)
    status, out, err = cli("rank", "scans", *options, "--output", "few")
    assert status == 0, err
    assert "rank" not in out.splitlines()[0] and pd.read_csv("few/ranking.csv")["rank"].isna().all()
    assert "too few to tell any" in (tmp_path / "few" / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_users_log_and_scans_join_the_scorecard(cli, tmp_path):
    daily_log().to_csv("log.csv", index=False)
    (tmp_path / "scans").mkdir()
    for k, graph in enumerate(scans([2] * 3)[0]):
        np.save(f"scans/p{k // 2}_{k % 2}.npy", graph)
    status, out, err = cli("run", "experiment=scorecard", "scorecard.data=[log.csv,scans]", "--cfg")
    assert status == 0, err
    configs = yaml.safe_load(out)["experiments"]
    assert (configs["retrieval"]["logs"][-1], configs["retrieval"]["scans"]) == (
        "log.csv",
        ["scans"],
    )
    assert configs["detection"]["real_series"][-1] == "log.csv"


@pytest.mark.parametrize("spread", [0.0, 0.4])
def test_the_claims_hold_just_where_the_metrics_differ(spread):
    rng = np.random.default_rng(0)
    means = dict(zip(QUICK_METRICS, 0.5 + spread * np.linspace(0, 1, 15), strict=True))
    rows = pd.DataFrame(
        {"task": task, "source": "a", "split": "time", "metric": name, "step": 0.1}
        | {"credits": json.dumps(rng.normal(mean, 0.05, 40).tolist())}
        for task in ("match", "match_again")
        for name, mean in (means | {"chance": 0.5}).items()
    )
    verdicts = [bool(claim.holds) for check in experiment.CLAIMS for claim in check(rows)]
    assert verdicts == [spread > 0] * 3
