"""`run` and `report` replace what rpbench wrote, and nothing else."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from oracles import ROOT
from sweeps import SMALL

TINY = [*SMALL, "metric=edit", "experiment.draws=1", "executor=serial"]


def put(name, text="mine"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    return Path(name)


@pytest.fixture
def release(tmp_path):
    """A folder of release 0.1, with a figure that an earlier command left."""
    folder = shutil.copytree(ROOT / "tests" / "runner" / "format_1", tmp_path / "old")
    for name in ("report.html", "figures/sweep.png", "figures/enron.png"):
        put(folder / name, "of the release")
    return folder


@pytest.mark.parametrize(
    "name",
    ["config.yaml", "run.json", "claims.csv", "figures/sweep.png", "tables/sweep_summary.csv"],
)
def test_a_users_file_stops_the_run_before_any_work(cli, name):
    mine = put(f"out/{name}")
    status, _, err = cli("run", *TINY, "output=out")
    assert status == 2 and name in err and "--force" in err
    assert [file for file in Path("out").rglob("*") if file.is_file()] == [mine]
    assert mine.read_text() == "mine"


def test_force_replaces_and_an_edited_file_is_the_users(cli):
    put("out/claims.csv")
    assert cli("run", *TINY, "output=out", "--force")[0] == 0
    assert cli("report", "out")[0] == 0
    put("out/claims.csv", "edited")
    assert cli("report", "out")[0] == 2


def test_a_multirun_checks_all_its_folders_first(cli):
    for name in ("a/1/report.html", "b/multirun.yaml"):
        put(name)
        assert cli("run", *TINY, "seed=1,2", f"output={name[0]}", "-m")[0] == 2
    assert not Path("a/0").exists() and not Path("b/0").exists()


def test_a_users_database_is_left_alone(cli):
    with closing(sqlite3.connect(put("out/store.sqlite", ""))) as database:
        database.execute("CREATE TABLE mine (x)")
    before = Path("out/store.sqlite").read_bytes()
    assert cli("run", *TINY, "output=out")[0] == 2
    assert Path("out/store.sqlite").read_bytes() == before


def test_only_rpbenchs_outdated_figures_are_removed(cli, release):
    mine = put(release / "figures" / "enron_mine.png")
    assert cli("report", release)[0] == 0
    assert {file.name for file in mine.parent.iterdir()} == {
        "sweep.png",
        "sweep.pdf",
        "sweep.csv",
        mine.name,
    }


@pytest.mark.parametrize("name", ["README.md", "claims.csv", "figures/sweep.png"])
def test_publishing_keeps_a_users_files(cli, release, name):
    mine = put(f"site/{name}")
    status, _, err = cli("report", release, "--publish", "site")
    assert status == 2 and "--force" in err and mine.read_text() == "mine"
    assert (release / "report.html").read_text() == "of the release"
