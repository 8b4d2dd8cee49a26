"""Programs and stored runs of each release keep working. Results may gain keys, and lose none."""

import json
import pickle
import shutil
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
import yaml

import rpbench as rp

pytestmark = pytest.mark.usefixtures("unrendered")

HERE = Path(__file__).parent
RELEASES = ["0_1", "0_2", "0_3"]
RECORDED = {
    (release, case): values
    for release in RELEASES
    for case, values in json.loads((HERE / f"values_{release}.json").read_text("utf-8")).items()
}
PICKLED = RECORDED.pop(("0_3", "pickled results"))


def assert_kept(released, found, place):
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in found, f"{place} lacks {key}"
            assert_kept(value, found[key], f"{place}[{key}]")
    elif isinstance(released, list):
        assert len(found) == len(released), place
        for i, value in enumerate(released):
            assert_kept(value, found[i], f"{place}[{i}]")
    elif isinstance(released, float):
        assert found == pytest.approx(released, rel=1e-6, abs=1e-12), place
    else:
        assert found == released, place


def without_the_partial_week(recorded):
    """The program's log ends in mid-week, which the release took for a change."""
    if isinstance(recorded, list):
        return list(map(without_the_partial_week, recorded))
    if not isinstance(recorded, dict):
        return recorded
    if {"p_value", "alarm"} <= set(recorded):
        last = {"p_value": 1.0, "alarm": False}
        return recorded | {key: [*recorded[key][:-1], last[key]] for key in last}
    return {key: without_the_partial_week(value) for key, value in recorded.items()}


@pytest.mark.parametrize(("release", "case"), RECORDED)
def test_a_users_program_gives_the_released_values(release, case, cli):
    program = import_module(f"program_{release}")
    program.write_files()
    found = import_module("program_0_1").plain(program.CASES[case]())
    expected = RECORDED[release, case]
    if (release, case) == ("0_1", "detect"):
        expected = without_the_partial_week(expected)
    if (release, case) == ("0_1", "timeline command"):
        expected = [without_the_partial_week(expected[0]), *expected[1:]]
    assert_kept(expected, found, case)


@pytest.fixture(params=RELEASES)
def stored(request, tmp_path):
    """A copy of a release's quick run of every experiment."""
    return shutil.copytree(HERE / f"run_{request.param}", tmp_path / f"run_{request.param}")


def test_a_stored_run_of_every_experiment_reports_and_diffs(cli, stored):
    status, _, err = cli("report", stored)
    assert status == 0, err
    experiments = set(json.loads((stored / "run.json").read_text())["experiments"])
    tested = set(pd.read_csv(stored / "claims.csv")["experiment"])
    assert experiments - tested <= {"commands", "groups"}  # they claim nothing at quick scale
    assert cli("diff", HERE / stored.name, stored, "--slowdown", "inf")[0] == 0


def test_its_config_is_still_valid(cli, stored):
    status, out, err = cli("run", "--config-name", stored / "config.yaml", "--cfg")
    assert status == 0, err
    assert_kept(yaml.safe_load((stored / "config.yaml").read_text()), yaml.safe_load(out), "config")


def test_results_that_a_release_pickled_still_open():
    """They name each class by the module that it was in then."""
    estimate, error, graphs = pickle.loads((HERE / "results_0_2.pickle").read_bytes())
    assert type(estimate) is type(rp.estimate([[0, 1], [1, 0]], [[0, 2], [2, 0]]))
    assert estimate.value == pytest.approx(0.590216917)
    assert isinstance(error, rp.InputError)
    assert (len(graphs), graphs.classes) == (0, ["a class"])


def test_every_kind_of_result_that_release_0_3_pickled_is_whole():
    objects = pickle.loads((HERE / "results_0_3.pickle").read_bytes())
    found = import_module("program_0_1").plain(import_module("program_0_3").contents(objects))
    assert_kept(PICKLED, found, "pickled results")
