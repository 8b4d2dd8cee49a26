import pandas as pd
import pytest
import yaml
from oracles import ROOT
from sweeps import SMALL

from rpbench.experiments.support import specs
from rpbench.runner.jobs import experiment_module
from rpbench.runner.outline import TIMINGS, page_of


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ("sede=1", "sede"),
        ("+sede=1", "sede"),
        ("seed=one", "one"),
        ("experiment=enrn", "Did you mean 'enron'"),
        ("experiment=sweep experiment.drws=1", "Did you mean 'draws'"),
        ("experiment=sweep experiment.draws=many", "many"),
        ("experiment=sweep experiment.draws=0", "at least 1"),
        ("graph=grid graph.widht=3", "widht"),
        ("experiment=sweep metric=rp metric.q=3", "Unknown option"),
        ("experiment=sweep metric=no.such", "Cannot import"),
        ("experiment=sweep solver=lu", "Unknown solver"),
        ("experiment=analytic graph=grid", "no effect"),
        ("scale=huge", "Unknown scale"),
        ("seed=1,2", "--multirun"),
        ("seed==", "Bad config"),
        ("graph=file", "file"),
        ("--config-dir nowhere", "no folder"),
        ("--config-name nothing", "no config"),
        ("experiment=sweep executor.workers=0", "at least 1"),
        ("experiment=sweep executor.name=slurm", "Unknown executor"),
        ("experiment=sweep executor.address=tcp://127.0.0.1:1", "needs executor=dask"),
        ("experiment=sweep ~experiment.draws", "draws"),
        ("experiment=sweep experiment.draws=1,0 --multirun", "at least 1"),
        ("solver=glob(lu*) --multirun", "matches nothing"),
        ("experiment=sweep output=${nothing}", "nothing"),
        ("--resolve", "--cfg"),
    ],
)
def test_a_bad_config_fails_before_any_work(cli, tmp_path, overrides, cause):
    status, _, err = cli("run", *overrides.split())
    assert status == 2 and cause in err
    assert not list(tmp_path.iterdir())


def test_a_users_configs_join_in(cli, tmp_path):
    for name, text in {
        "metric/cubic": "_target_: rp\np: 3",
        "graph/ring": "model: networkx.cycle_graph\nn: 9",
        "experiment/short": "defaults: [sweep, _self_]\ndraws: 1",
    }.items():
        (tmp_path / "conf" / name).parent.mkdir(parents=True)
        (tmp_path / "conf" / f"{name}.yaml").write_text(text)
    out = cli(
        "run", "experiment=short", "--config-dir", "conf", "metric=cubic", "graph=ring", "--cfg"
    )[1]
    config = yaml.safe_load(out)["experiments"]["short"]
    assert (config["draws"], list(config["graphs"])) == (1, ["ring"])
    assert config["metrics"]["cubic"] == {"_target_": "rp", "p": 3} and "edit" in config["metrics"]


def test_multirun_writes_a_folder_for_each_job(cli):
    assert (
        cli("run", *SMALL, "metric=edit,rp2", "output=a b", "--multirun", "executor=serial")[0] == 0
    )
    assert [set(pd.read_parquet(f"a b/{i}/results.parquet")["metric"]) for i in range(2)] == [
        {"edit"},
        {"rp2"},
    ]


def test_missing_data_is_a_skip_unless_asked_for(cli, tmp_path, monkeypatch):
    monkeypatch.delenv("RPBENCH_DATA", raising=False)
    monkeypatch.setattr("pooch.os_cache", lambda _: tmp_path / "cache")
    monkeypatch.setattr(
        "rpbench.experiments.paper.real_series.dataset_file", specs.dataset_file.__wrapped__
    )
    status, _, err = cli("run", "experiment=enron")
    assert status == 2 and "email_links.csv" in err and "RPBENCH_DATA" in err
    (tmp_path / "conf" / "experiment").mkdir(parents=True)
    (tmp_path / "conf" / "experiment" / "both.yaml").write_text(
        "include: [single_edge_scaling, enron]"
    )
    assert cli("run", "experiment=both", "--config-dir", "conf", "output=out")[0] == 0
    assert pd.read_parquet("out/results.parquet").query("experiment == 'enron'")[
        "status"
    ].tolist() == ["skipped"]


def test_the_published_run_has_every_experiment(cli):
    """Those that time rpbench itself have a run of their own."""

    def pages(name):
        status, out, _ = cli("run", "--config-name", ROOT / name, "--cfg")
        assert status == 0
        experiments = yaml.safe_load(out)["experiments"]
        return {x: page_of(experiment_module(each["module"])) for x, each in experiments.items()}

    results, timings = pages("published.yaml"), pages("published_timings.yaml")
    configs = (ROOT / "conf" / "experiment").glob("*.yaml")
    single = {file.stem for file in configs if "include:" not in file.read_text()}
    assert {*results, *timings} == single
    assert set(timings.values()) == {TIMINGS} and TIMINGS not in results.values()
