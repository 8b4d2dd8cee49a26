"""A user's metric among the stored scores, through the command and from Python."""

import json
import re
import threading

import legibility
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import yaml
from oracles import ROOT
from scipy.stats import mannwhitneyu

import rpbench as rp
from rpbench.experiments.comparison.leaderboard.jobs import JOBS
from rpbench.runner import scorecard, stored_scores
from rpbench.runner.configs.plan import Plan
from rpbench.runner.jobs import Job
from rpbench.runner.worker import execute

MINE = """
import rpbench as rp

def weights(matrix, power=1):
    return matrix**power

again = rp.make_metric(weights, "cityblock", takes="dense")  # this is `edit`

def nothing(a, b):
    return 0.0
"""
GROUPS = "Telling groups apart"
#: Two quick scenarios, and nothing else.
PART = [
    "experiment.kinds=[]",
    "experiment.collections=[]",
    "experiment.real_series=[]",
    "experiment.logs=[]",
    "experiment.scans=[]",
    "experiment.event_series=[]",
    "experiment.scenarios=[clique,two_edges]",
    "~experiments.power.contrasts",
    "+experiments.power.contrasts={}",
    "experiments.power.n=50",
    "experiments.power.timed_on.p=0.3",
    "executor=serial",
]
#: Quick tasks of the same kind, which have no stored scores.
SMALL = ["experiment.trials=6", "experiment.permutations=19", "executor=serial"]


@pytest.fixture
def mine(cli, tmp_path):
    (tmp_path / "mine.py").write_text(MINE)


def test_a_metric_is_ranked_among_rivals_that_are_not_computed(cli, mine):
    status, out, err = cli("scorecard", "mine.again", *PART, "--against", "edit", "hamming")
    assert status == 0, err
    assert re.search(r"Scoring mine.again will take about \d+ s", err)
    assert "computed here" not in err
    run = rp.load_run("runs/scorecard-mine.again")
    here = run.results[run.results["stored"].isna()]
    assert set(here.loc[here["task"] != "cost", "metric"]) == {"mine.again"}
    assert run.results.loc[run.results["stored"].notna(), "seconds"].isna().all()
    assert {"mine.again", "edit", "rp2"} <= set(here.loc[here["task"] == "cost", "metric"])

    board = run.leaderboard().set_index(["job", "metric"]).loc[GROUPS]
    assert len(board) > 30 and "nbs" in board.index
    assert board.loc["mine.again"].equals(board.loc["edit"].rename("mine.again"))
    same = run.compare("again", "edit")
    assert same["case"].tolist()[:2] == ["all, on these data", "all, on data like these"]
    assert (same["difference"] == 0).all() and (same["p_value"] == 1).all()
    ahead = run.compare("mine.again", "netlsd").set_index("case")
    lead = board.loc["mine.again", "score"] - board.loc["netlsd", "score"]
    assert ahead.loc["all, on these data", "difference"] == pytest.approx(lead)

    page = (run.folder / "report.html").read_text("utf-8")
    assert page.index("Where mine.again stands") < page.index("Who leads")
    for text in (out, page, repr(run), run._repr_html_()):
        assert "Left out of finding known events" in text
        rival = "Edit distance" if text is page else "edit"
        assert f"Against {rival} it is not shown to differ on these data: +0.000" in text
    assert {"critical_difference", "leaderboard_paired"} <= set(run.figures)
    assert len(run.figure("critical_difference").axes) == 1
    assert set(run.table("leaderboard_differences")["against"]) == {"edit", "hamming"}
    assert r"\toprule" in run.latex("leaderboard_rivals")


def test_rivals_are_computed_where_the_graphs_differ(cli, mine, monkeypatch):
    spoilt = {
        setting: {
            name: each._replace(checksum="other", rows=[]) if "clique" in each.graphs else each
            for name, each in tasks.items()
        }
        for setting, tasks in stored_scores.stored_tasks().items()
    }
    monkeypatch.setattr(scorecard, "stored_tasks", lambda: spoilt)
    overrides = ["experiment=scorecard", "scale=paper", "metric=[edit,mine.again]", "output=out"]
    status, _, err = cli("run", *overrides, *PART, "experiment.trials=20")
    assert status == 0, err
    assert "other graphs than the stored scores rest on, in clique. So" in err
    assert "computed here, which adds to the time: 2." in err
    rows = pd.read_parquet("out/results.parquet").query("task == 'whole_tests'")
    assert rows.groupby("scenario")["stored"].count().to_dict() == {"clique": 0, "two_edges": 80}
    assert rows.groupby("scenario").size().tolist() == [80, 80]


def test_a_job_that_is_too_slow_is_listed_with_its_option(cli, mine):
    status, out, err = cli("scorecard", "mine.nothing", *PART, "--budget", "0.001")
    assert status == 0, err
    (line,) = (line for line in out.splitlines() if "Left out of telling groups" in line)
    assert "two_edges and clique" in line and "--budget" in line and "rp.make_metric" in line


def planned_tasks(cli):
    config = yaml.safe_load(cli("run", "experiment=scorecard", "scale=paper", "--cfg")[1])
    job = Job.of(Plan(config, config["experiments"], [], {}, []), [], None)
    chooser = scorecard.Scorecard(config["scorecard"], None)
    for each in job.experiments:
        module = job.modules[each.name]
        for task in chooser.chosen(module, each.module.tasks(each.config, each.setup)):
            if not task.exclusive:
                yield module, task


def test_the_stored_scores_are_complete_and_a_sample_comes_out_the_same(cli, real):
    """After an intended change, `make publish` writes them again."""
    real("MUTAG.zip")
    assert sum(file.stat().st_size for file in stored_scores.FOLDER.iterdir()) < 3e6
    stored_metrics = {name for each in stored_scores.stored_tasks().values() for name in each}
    by_job = {}
    for module, task in planned_tasks(cli):
        setting, metric = stored_scores.identity(task)
        at_setting = stored_scores.stored_tasks()[setting]
        assert metric in at_setting or metric not in stored_metrics or "nonback" in metric
        if {"mutag", "workplace", "internationals_early", "latent_rewiring", "clique", "karate"} & {
            each for each in task.columns().values() if isinstance(each, str)
        } or module == "principles":
            key = task.function.__name__, task.columns().get("metric")
            by_job.setdefault(key, (task, at_setting.get(metric)))
    wanted = ["green", "spectral_laplacian", "regimes_default", "changes_default", None]
    sample = [each for (_, metric), each in by_job.items() if metric in wanted]
    assert {job.task for job in JOBS} <= {task.function.__name__ for task, _ in sample}
    for task, stored in sample:
        outcome = execute(task)
        assert outcome.status == stored.status, task.columns()
        # The evidence for a principle may quote a rounding error.
        fresh, kept = (
            pd.DataFrame(rows).drop(columns=["seconds", "evidence"], errors="ignore")
            for rows in (json.loads(outcome.rows), stored.rows)
        )
        pd.testing.assert_frame_equal(fresh, kept, check_like=True, rtol=1e-6)


def test_a_run_is_written_as_stored_scores(cli, tmp_path):
    overrides = ["experiment=groups", "metric=edit", "experiment.scenarios=[clique]", *SMALL]
    assert cli("run", *overrides, "output=out")[0] == 0
    stored_scores.write_scores(stored_scores.outcomes_in(tmp_path / "out"), tmp_path)
    baselines, edit = stored_scores.read_scores(tmp_path / "by_metric.jsonl.xz")
    results = pd.read_parquet("out/results.parquet").query("metric == 'edit'")
    assert [row["p_value"] for row in edit.rows] == results["p_value"].tolist()
    assert baselines.checksum == edit.checksum == results["checksum"].iloc[0]


def test_the_scorecard_has_every_job_of_the_leaderboard(cli):
    config = yaml.safe_load(cli("run", "experiment=scorecard", "--cfg")[1])
    assert set(config["experiments"]) == {"principles", *(job.experiment for job in JOBS)}
    assert {"classification", "groups"} < set(config["experiments"])


def write_own_data(folder):
    (folder / "study").mkdir()
    for k in range(16):
        graph = nx.gnp_random_graph(12, 0.25 + 0.5 * (k // 2 % 2), seed=k // 2)
        np.savetxt(folder / f"study/sub-{k // 2}_ses-{k % 2}.csv", nx.to_numpy_array(graph) + k % 2)
    people = "".join(f"sub-{k}\t{'ab'[k % 2]}\n" for k in range(8))
    (folder / "study/participants.tsv").write_text(f"participant_id\tkind\n{people}")
    days = pd.date_range("2024-01-01", periods=14)
    log = [
        (u, v, day) for k, day in enumerate(days) for u, v in nx.gnm_random_graph(15, 30, k).edges
    ]
    pd.DataFrame(log, columns=["source", "target", "date"]).to_csv(folder / "log.csv", index=False)


def test_a_grid_on_ones_own_data(cli, mine, tmp_path):
    write_own_data(tmp_path)
    few = [
        "metric=[edit,mine.again]",
        "experiment.metric_trials=2",
        "experiments.detection.trials=2",
    ]
    data = ["--data", "study", "log.csv", "--classes", "kind", "--window", "1D"]
    status, out, err = cli(
        "scorecard", "mine.again", *PART, *few, *data, "--grid", "power=1,3", "--output", "out"
    )
    assert status == 0, err
    run = rp.load_run("out")
    cases = set(run.compare("again (power=3)", "edit")["case"])
    assert {"study", "log.csv", "swap", "clique"} < cases
    credits = run.results.query("collection == 'study' and metric == 'edit'")["credits"]
    assert len(json.loads(credits.iloc[0])) == 8  # subjects, and not their 16 scans
    rivals = run.results.query("metric == 'edit' and task == 'classify'")
    assert len(rivals) == 1
    assert "mine.again (tuned)" in set(run.leaderboard()["metric"])
    legibility.check_run("out")
    assert "leaderboard_grid" in run.figures and "the value that is best on the others" in out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["mine.agian"], "Cannot import"),
        (["mine.again", "--against", "gren"], "Did you mean 'green'"),
        (["mine.again", "--grid", "powr=1,2"], "Did you mean 'power'"),
        (["mine.again", "--grid", "power"], "KEY=A,B,C"),
        (["mine.again", "--data", "absent.csv"], "no file or folder absent.csv"),
        (["seed=1"], "Name a metric"),
    ],
)
def test_a_mistake_is_named_before_any_work(cli, mine, tmp_path, arguments, words):
    status, _, err = cli("scorecard", *arguments)
    assert status == 2 and words in err
    assert not (tmp_path / "runs").exists()


def test_a_multirun_over_an_option_is_one_report(cli, mine):
    overrides = ["experiment=groups", "metric=[edit,mine.again]", "metric.power=1,2", "seed=0,1"]
    assert cli("run", "-m", *overrides, *SMALL, "output=out")[0] == 0
    status, _, err = cli("report", "out")
    assert status == 0, err
    run = rp.load_run("out")
    assert len(run.results) == 4 * len(pd.read_parquet("out/0/results.parquet"))
    board = run.leaderboard().set_index(["job", "metric"])["score"]
    for seed in (0, 1):
        scores = board[f"{GROUPS} (seed={seed})"]
        alone = rp.load_run(f"out/{seed}").leaderboard().set_index("metric")["score"]
        assert scores["mine.again (power=1)"] == scores["edit"] == alone["mine.again"]
        assert {"mine.again (power=2)", "mine.again (tuned)"} < set(scores.index)


def test_an_option_that_no_metric_takes_is_refused(cli, mine):
    status, _, err = cli("run", "experiment=groups", "metric=[edit,mine.again]", "metric.t=1")
    assert status == 2 and "'t'" in err


def local_metric(scale):
    """No worker can import it, as with a notebook's."""
    return rp.make_metric(lambda matrix: scale * matrix.sum(), takes="dense", name="volume")


SWEEP = ["graph=grid", "graph.n=16", "experiment.change=add", "experiment.amounts=[3]"]
SWEEP += ["experiment.draws=1", "experiment.solvers=[auto]"]


def test_a_function_from_a_notebook_is_run_resumed_and_tracked(cli, notices):
    def values(metrics):
        notices.clear()
        results = rp.run("sweep", metrics, [*SWEEP, "executor=serial"], "out").results
        return results.set_index("metric")["value"].to_dict()

    def edit(a, b):
        return abs(a.size() - b.size())

    assert values([local_metric(1), edit, "edit"]) == {"volume": 6, "edit (2)": 3, "edit": 6}
    assert values({"volume": local_metric(1), "edit": "edit"}) == {"volume": 6, "edit": 6}
    assert "0 to compute" in notices.text
    assert values([local_metric(2), "edit"]) == {"volume": 12, "edit": 6}
    with pytest.raises(rp.InputError, match="no job of the leaderboard"):
        rp.load_run("out").leaderboard()


def test_a_function_from_a_notebook_reaches_a_cluster(cluster):
    cluster.add_workers(1)
    run = rp.run("sweep", [local_metric(2), "edit"], [*SWEEP, *cluster.overrides], "out")
    assert run.results["value"].tolist() == [12, 6]


def test_what_cannot_run_is_said(cli):
    lock = threading.Lock()
    with pytest.raises(rp.InputError, match="cannot be sent to a worker"):
        rp.run("sweep", [lambda a, b: lock.locked()], SWEEP)
    with pytest.warns(rp.RPBenchWarning, match="1 tasks failed. The first: ZeroDivisionError"):
        rp.run("sweep", [lambda a, b: 1 / 0, "edit"], [*SWEEP, "executor=serial"])


@pytest.mark.parametrize("release", ["0_1", "0_2", "0_3"])
def test_a_run_of_each_release_is_loaded(release):
    folder = ROOT / "tests" / "release" / f"run_{release}"
    run = rp.load_run(folder)
    assert run.results.equals(pd.read_parquet(folder / "results.parquet"))
    rows = run.results.query(
        "task == 'distances' and experiment == 'power' and graph == 'two_blocks'"
    )
    null, alternative = (
        rows[rows["against"] == kind].pivot(index="draw", columns="metric", values="value")
        for kind in ("null", "alternative")
    )
    aucs = (
        mannwhitneyu(alternative[["edit", "rp2"]], null[["edit", "rp2"]]).statistic / len(null) ** 2
    )
    found = run.compare("edit", "rp2").set_index("case")["difference"]
    assert found["two_blocks"] == pytest.approx(aucs[0] - aucs[1])
    if release == "0_1":  # its claims.csv is not kept, so they are judged again
        assert run.claims.query("experiment == 'analytic'")["holds"].all() and len(run.claims) > 50
