import inspect
import os
import shutil
import zipfile

import pytest
from oracles import ROOT, python

import rpbench as rp

#: The released parameters. New ones may follow these; none may go or move.
RELEASED = {
    "distance": "a b metric weight",
    "pairwise": "graphs metric weight",
    "estimate_rp2": "a b rtol seed solver regularize max_solves weight",
    "resistance_matrix": "g regularize solver weight",
    "kirchhoff_index": "g regularize solver weight",
    "read_graph": "path",
    "read_snapshots": "path window start end columns",
    "timeline": "snapshots metrics weight",
    "detect": "snapshots metric alpha history weight",
    "explain": "a b metric weight",
    "best_edges": "g k method edge_weight allowed allow_existing p seed largest_component weight",
    "critical_edges": "g k largest_component weight",
    "check_metric": "metric draws seed",
    "Graph": "adjacency labels",
}


@pytest.mark.parametrize("name", RELEASED)
def test_released_signatures_stand(name):
    released = RELEASED[name].split()
    assert list(inspect.signature(getattr(rp, name)).parameters)[: len(released)] == released


def test_the_wheel_runs_from_any_folder(tmp_path):
    source = tmp_path / "source"
    for name in ("rpbench", "conf", "datasets"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    built = python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source)
    assert built.returncode == 0, built.stdout + built.stderr
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        assert {name.split("/")[0] for name in wheel.namelist() if "dist-info" not in name} == {
            "rpbench"
        }
        assert "rpbench/datasets/enron.yaml" in wheel.namelist()
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    assert (
        str(tmp_path / "site")
        in python("-c", "import rpbench.conf as c; print(c.__file__)", **options).stdout
    )
    done = python("-m", "rpbench", "run", "experiment=single_edge_scaling", **options)
    assert "2 of 2 claims hold" in done.stdout, done.stderr
