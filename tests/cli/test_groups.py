from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io

import rpbench as rp

NASTY = "=<b>$x_"
NAMES = [NASTY, *"bcdef"]


@pytest.fixture
def study(cli):
    Path("study").mkdir()
    rng = np.random.default_rng(0)
    u, v = np.triu_indices(6, 1)
    rows = []
    for k in range(20):
        weights = rng.uniform(1, 2, len(u)) + 2 * (k % 2) * (u + v == 1)
        edges = {"source": np.take(NAMES, u), "target": np.take(NAMES, v), "weight": weights}
        pd.DataFrame(edges).to_csv(f"study/sub-{k:02}.csv", index=False)
        rows.append(
            (f"sub-{k:02}", ["well", NASTY][k % 2], "ab"[k // 10], "ab"[k % 2], 20 + 1.5 * k)
        )
    table = pd.DataFrame(rows, columns=["participant_id", "group", "site", "ward", "age"])
    table.to_csv("study/participants.csv", index=False)
    return ["groups", "study", "--output", "out"]


def test_it_writes_the_answer_and_what_the_function_returns(cli, study):
    status, out, err = cli(*study, "--classes", "group", "--strata", "site", "--covariates", "age")
    assert status == 0, err
    assert out.startswith(f"The classes {NASTY} and well differ") and "traced to 1 edge " in out
    expected = rp.compare_groups("study", "group", strata="site", covariates=["age"])
    pd.testing.assert_frame_equal(pd.read_csv("out/metrics.csv"), expected.metrics)
    assert pd.read_csv("out/edges.csv")["source"][0] == f"'{NASTY}"
    assert r"=\textless{}b\textgreater{}\$x\_" in Path("out/edges.tex").read_text()
    page = Path("out/report.html").read_text("utf-8")
    assert NASTY not in page and page.index("differ (p") < page.index("<img")
    assert page.count("data:image/png") == len(list(Path("out/figures").glob("*.pdf"))) == 3


def test_a_second_run_leaves_no_figure_of_the_first(cli, study, unrendered):
    assert cli(*study, "--classes", "group")[0] == 0
    status, out, err = cli(*study, "--classes", "age", "--permutations", "9")
    assert status == 0 and "not shown to vary" in out and "too few permutations" in err
    assert "too few permutations" in Path("out/report.html").read_text("utf-8")
    assert not Path("out/figures/network.png").exists()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--strata ward", "same as a site"),
        ("--covariates aeg", "'age'"),
        ("--output study", "over or into"),
        ("--regularize 1", "--metric"),
    ],
)
def test_bad_input(cli, study, flags, cause):
    status, _, err = cli(*study, "--classes", "group", *flags.split())
    assert status == 2 and cause in err


def test_vectors_beside_a_stack_are_its_columns(tmp_path):
    stack = np.ones((4, 4, 6))
    scipy.io.savemat(tmp_path / "all.mat", {"A": stack, "ill": [0, 1] * 3, "other": [1, 2]})
    np.savez(tmp_path / "all.npz", A=stack.T, ill=["no", "yes"] * 3)
    assert rp.read_graphs(tmp_path / "all.mat", "ill").classes == [0, 1] * 3
    assert rp.read_graphs(tmp_path / "all.npz", "ill").classes == ["no", "yes"] * 3
    with pytest.raises(ValueError, match="ill"):
        rp.read_graphs(tmp_path / "all.mat", "other")


def test_the_mice_differ_by_sex_only_within_their_genotype(real):
    mice = rp.read_graphs(real("participants.csv").parent, "sex")
    options = {"metrics": {"rp": "rp2_renormalized"}, "permutations": 199}
    assert rp.compare_groups(mice, **options).p_value > 0.08
    assert rp.compare_groups(mice, strata="genotype", **options).p_value < 0.04
