import os
import shutil
import zipfile

import grimp
import networkx as nx
from oracles import ROOT, python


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


def test_no_modules_import_each_other_in_a_circle():
    found = grimp.build_graph("rpbench", cache_dir=None)
    imports = {name: found.find_modules_directly_imported_by(name) for name in found.modules}
    graph = nx.DiGraph(imports)
    graph.remove_node("rpbench")  # it names the public functions, and gives the version
    assert [each for each in nx.strongly_connected_components(graph) if len(each) > 1] == []
