"""What Hydra's own manual promises."""

from pathlib import Path

import pandas as pd
import pytest
import yaml
from oracles import python
from sweeps import SMALL

from rpbench.linalg import SOLVERS

TINY = [*SMALL, "metric=edit", "experiment.draws=1"]


@pytest.fixture
def shown(cli):
    """The config of each job."""

    def show(*arguments):
        status, out, err = cli("run", *arguments, "-c", "job", "--resolve")
        assert status == 0, err
        return list(yaml.safe_load_all(out))

    return show


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def test_glob_sweeps_over_a_group_with_the_users_options(shown):
    jobs = shown("experiment=sweep", "solver=glob(*)", "--multirun")
    assert sorted(job["experiments"]["sweep"]["solvers"][0] for job in jobs) == sorted(SOLVERS)
    write("mine/graph/paths.yaml", "model: path\nn: 5")
    jobs = shown("graph=glob(pa*)", "-m", "-cd", "mine")
    assert [list(job["experiments"]["sweep"]["graphs"]) for job in jobs] == [["path"], ["paths"]]


@pytest.mark.parametrize(
    ("arguments", "folders"),
    [
        ("output=null", ["runs/sweep-quick"]),
        ("~output", ["runs/sweep-quick"]),
        ("output=a,b", ["a,b"]),
        ("hydra.run.dir=x", ["x"]),
        ("output=n${graph.n}", ["n30"]),
        ("seed=1,2 -m", ["runs/sweep-quick/0", "runs/sweep-quick/1"]),
        ("seed=1,2 output=s${seed} -m", ["s1", "s2"]),
        ("seed=1,2 output=s${graph.n} -m", ["s30/0", "s30/1"]),
        ("seed=range(2) output=job${hydra.job.num} -m", ["job0", "job1"]),
        ("seed=1,2 output=x hydra.sweep.subdir=s${seed} -m", ["x/s1", "x/s2"]),
        ("metric=rp1,rp2 output=${hydra:runtime.choices.metric} -m", ["rp1", "rp2"]),
        ("seed=1,2 output=x hydra.mode=MULTIRUN", ["x/0", "x/1"]),
    ],
)
def test_each_job_has_its_folder(shown, arguments, folders):
    jobs = shown(*SMALL, *arguments.split())
    assert [Path(job["output"]).as_posix() for job in jobs] == folders


def test_a_key_goes_to_all_experiments_or_to_one(shown):
    keys = ["experiment.draws=6", "experiments.power.draws=9"]
    (job,) = shown("experiment=[sweep,power,principles]", *keys)
    assert [each["draws"] for each in job["experiments"].values()] == [6, 9, 6]


def test_keys_can_be_deleted(shown):
    (job,) = shown("experiment=sweep", "~experiment.graphs.grid", "~time_limit", "~executor")
    assert list(job["experiments"]["sweep"]["graphs"]) == ["barabasi_albert", "watts_strogatz"]
    assert job["time_limit"] == float("inf") and job["executor"]["name"] == "local"
    (job,) = shown("experiment=sweep", "metric=rp_max", "~metric.p", "~graph")
    assert job["experiments"]["sweep"]["metrics"]["rp_max"] == {"_target_": "rp"}


GLOBAL = """# @package _global_
defaults: [sweep, {override /executor: serial}, {override /graph: cycle}, _self_]
seed: 7
scale: {name: paper}
experiment: {change: add}
"""


def test_an_experiments_file_sets_the_whole_job(shown):
    write("mine/experiment/wide.yaml", GLOBAL)
    (job,) = shown("-cd", "mine", "experiment=[wide,latent_change]")
    assert (job["seed"], job["executor"]["workers"]) == (7, 1)
    assert list(job["experiments"]["wide"]["graphs"]) == ["cycle"]
    assert job["experiments"]["latent_change"]["draws"] == 50
    (job,) = shown("-cd", "mine", "experiment=wide", "seed=2", "executor=dask")
    assert (job["seed"], job["executor"]["name"]) == (2, "dask")


def test_two_experiments_may_not_disagree_on_a_setting(cli):
    write("mine/experiment/seven.yaml", GLOBAL)
    write("mine/experiment/eight.yaml", GLOBAL.replace("7", "8"))
    status, _, err = cli("run", "-cd", "mine", "experiment=[seven,eight]")
    assert status == 2 and "set seed differently" in err


@pytest.mark.parametrize(
    "defaults",
    [
        "defaults: [config, {override experiment: sweep}, _self_]",
        "defaults: [{experiment: sweep}, _self_]",
    ],
)
@pytest.mark.parametrize(
    "flags", ["-cd mine -cn study", "-cp mine -cn study", "-cn mine/study.yaml"]
)
def test_a_primary_config_of_ones_own(shown, defaults, flags):
    write("mine/study.yaml", defaults + "\nseed: 4\nexperiment: {draws: 9}")
    (job,) = shown(*flags.split())
    assert (job["seed"], job["experiments"]["sweep"]["draws"]) == (4, 9)


def test_a_printed_config_composes_to_itself_and_takes_overrides(cli, shown):
    printed = cli("run", "experiment=[sweep,analytic]", "metric=rp_max", "seed=3", "--cfg")[1]
    write("stored/config.yaml", printed)
    assert shown("-cp", "stored") == [yaml.safe_load(printed)]
    (job,) = shown("-cp", "stored", "experiment=sweep", "experiment.draws=8", "executor=dask")
    assert list(job["experiments"]) == ["sweep"]
    assert (job["experiments"]["sweep"]["draws"], job["executor"]["name"]) == (8, "dask")


def test_hydra_describes_itself(cli):
    assert yaml.safe_load(cli("run", *TINY, "-c", "job", "-p", "experiment")[1])["draws"] == 1
    hydra = yaml.safe_load(cli("run", *TINY, "-c", "hydra", "--resolve")[1])["hydra"]
    assert hydra["run"]["dir"] == "runs/sweep-quick"
    done = python("-m", "rpbench", "run", "experiment=[sweep,analytic]", "--info")
    assert "experiment/sweep" in done.stdout and "pkg://rpbench.conf" in done.stdout, done.stderr


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("rpbench ru", "run"),
        ("rpbench run experiment=lat", "experiment=latent_change"),
        ("rpbench run experiment=sweep experiment.dr", "experiment.draws="),
        ("rpbench run -cd mine graph=cav", "graph=caves"),
        ("rpbench compare a", ""),
    ],
)
def test_tab_completion(cli, monkeypatch, line, offered):
    write("mine/graph/caves.yaml", "model: path")
    monkeypatch.setattr("sys.argv", ["rpbench"])
    monkeypatch.setenv("COMP_LINE", line)
    assert cli("-sc", "query=bash")[1].strip() == offered


def test_a_launcher_plug_in_runs_the_jobs(tmp_path):
    pytest.importorskip("hydra_plugins.hydra_joblib_launcher")
    launcher = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2", "executor=serial"]
    arguments = [*TINY, *launcher, "seed=1,2", "output=out/s${seed}", "-m"]
    done = python("-m", "rpbench", "run", *arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    seeds = [pd.read_parquet(tmp_path / f"out/s{i}/results.parquet")["seed"][0] for i in (1, 2)]
    assert seeds[0] != seeds[1]


def test_hydras_own_help(cli):
    status, out, _ = cli("run", "--hydra-help")
    assert status == 0 and "hydra/launcher" in out and "--multirun" in out


@pytest.mark.parametrize(
    ("overrides", "output", "warns"),
    [
        ("output=a hydra.run.dir=b", "b", True),
        ("hydra.sweep.dir=b output=a", "a", True),
        ("output=a hydra.run.dir=a", "a", False),
        ("output=a --config-name mine", "a", True),
    ],
)
def test_two_names_for_the_output_folder_get_a_warning(cli, tmp_path, overrides, output, warns):
    (tmp_path / "mine.yaml").write_text("hydra: {run: {dir: b}}")
    _, out, err = cli("run", "experiment=sweep", *overrides.split(), "--cfg")
    assert f"output: {output}\n" in out
    assert ("warning" in err and ".dir" in err) is warns
