"""Every experiment, through the real command."""

import re

import legibility
import pandas as pd
import pytest
import yaml
from oracles import ROOT
from planted_faults import FAULTS, verdicts

from rpbench.runner import jobs


def included(bundle):
    return yaml.safe_load((ROOT / "conf" / "experiment" / f"{bundle}.yaml").read_text())["include"]


TIMINGS = included("timings")
EXPERIMENTS = [name for name in included("all") if name != "timings"] + TIMINGS
FILES = {
    "retrieval": ["email_links.csv", "highschool_2012.csv.gz"],
    "enron": ["email_links.csv"],
    "reality_mining": ["download.tsv.mit.tar.bz2"],
    "primary_school": ["primaryschool.csv.gz"],
    "classification": ["MUTAG.zip", "participants.csv"],
    "expressiveness": ["basic.npy"],
}
#: Parts of the texts of the claims that a quick run does not show. All others must hold.
NOT_SHOWN = {
    "sensitivity": ["in a sparse graph"],
    "low_rank_bounds": ["few eigenpairs"],
    "latent_change": ["saturates early", "its own noise"],
    "edge_removal": ["does not depend on q"],
    "enron": ["track Enron's events"],
    "primary_school": ["marks the timetable"],
    "classification": ["On mutag some"],
    "detection": ["RP-2 beats the best baseline"],
    "calibration": ["rp.estimate", "rp.resistance", "rp.explain", "compare_groups"],  # few trials
}
#: Of those, these fail. The rest are inconclusive.
REFUTED = ["track Enron's events", "baseline on denser", "in a sparse graph"]
#: How the claims begin that rest on a clock. Only their faults are tried, on made-up times.
TIMED = "The time of"
#: A part of these has all their claims.
SMALLER = {"sensitivity": ["experiment.kinds=[rewire,bridges,triangles]"]}
#: These use the real networks where they are at hand.
WITH_DATA = [*FILES, "detection"]


@pytest.mark.parametrize(
    "name", [pytest.param(e, marks=pytest.mark.data) if e in WITH_DATA else e for e in EXPERIMENTS]
)
def test_an_experiment_runs_and_reports(cli, request, tmp_path, name):
    for file in FILES.get(name, []):
        request.getfixturevalue("real")(file)
    if name == "peers":
        pytest.importorskip("netrd")
    overrides = [f"experiment={name}", "output=out", "executor=serial", *SMALLER.get(name, [])]
    status, out, err = cli("run", *overrides)
    assert status == 0, err
    assert "report.html" in out
    done = pd.read_parquet("out/results.parquet").query("status == 'ok'")
    assert done[["seed", "seconds"]].notna().all(axis=None) and done["value"].notna().any()
    check_verdicts(name, tmp_path / "out")
    check_page(tmp_path / "out")
    legibility.check_run(tmp_path / "out")
    if name == "rp2_scaling":
        done = done.assign(seconds=1e-6 * done["edges"])
    if name in FAULTS:
        check_faults(name, done)
    if name == "enron":
        steps = done[done["metric"] == "rp2_renormalized"]
        assert steps.loc[steps["value"].idxmax(), "time"].startswith("2001-10-29")
    if name == "classification":
        accuracy = done.set_index(["collection", "metric"])["leave_one_out"].round(3)
        assert accuracy["mutag", "spectral_adjacency"] == 0.889
        assert accuracy["mice", "rp2"] == 0.781
        assert accuracy["mice", "edit"] == 1.0
        assert ("mutag", "edit") not in accuracy.index
        assert "labels mean nothing across" in err


def check_verdicts(name, folder):
    claims = pd.read_csv(folder / "claims.csv")
    assert len(claims) or (folder / "untested.csv").exists()
    listed = folder / "inconclusive.csv"
    undecided = set(pd.read_csv(listed)["claim"]) if listed.exists() else set()
    for claim in claims.itertuples():
        not_shown = any(part in claim.claim for part in NOT_SHOWN.get(name, []))
        assert claim.holds is not not_shown or claim.claim.startswith(TIMED), claim
        refuted = any(part in claim.claim for part in REFUTED)
        assert (claim.holds or claim.claim in undecided) is not refuted or claim.claim.startswith(
            TIMED
        ), claim
        assert not re.search(r"\bnan\b", str(claim.measured)), claim


def check_page(folder):
    pngs, pdfs = (len(list(folder.glob(f"figures/*.{suffix}"))) for suffix in ("png", "pdf"))
    page = (folder / "report.html").read_text("utf-8")
    assert page.count("data:image/png") == pngs == pdfs > 0
    assert not re.search(r"""(src=|href=|url\(|@import\s)["']?(https?:)?//""", page)


def check_faults(name, rows):
    module = jobs.experiment_module(name)
    for claim, holds in verdicts(module, rows).items():
        (alter,) = (alter for part, alter in FAULTS[name].items() if part in claim)
        assert verdicts(module, alter(rows))[claim] is not holds, claim


def test_all_holds_every_experiment_and_a_plain_run_leaves_out_the_timings(cli):
    def planned(*overrides):
        return set(yaml.safe_load(cli("run", *overrides, "--cfg")[1])["experiments"])

    names = {path.stem for path in (ROOT / "conf" / "experiment").glob("*.yaml")}
    assert names - {"all", "scorecard", "timings"} == set(EXPERIMENTS) == planned("experiment=all")
    assert planned() == set(EXPERIMENTS) - set(TIMINGS)
    assert planned("experiments.peers.rounds=1") == set(EXPERIMENTS)


def test_the_paper_scale_composes(cli):
    config = yaml.safe_load(cli("run", "scale=paper", "--cfg")[1])["experiments"]["latent_change"]
    assert (config["draws"], config["graphs"]["block_model"]["n"]) == (50, 2000)
