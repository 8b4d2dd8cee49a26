import shutil
import subprocess

import pytest
from oracles import ROOT, python


@pytest.fixture
def clone(tmp_path):
    """A repository of its own, with the work tree as its one commit."""
    for name in ("rpbench", "conf", "datasets", "benchmarks"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for command in (
        "init -q",
        "add .",
        "-c user.name=test -c user.email=test@example.invalid commit -qm base",
    ):
        subprocess.run(["git", *command.split()], cwd=tmp_path, check=True)
    return tmp_path


def gate(clone, *arguments):
    return python(
        "-m", "benchmarks.gate", "--only", "ManyChanges(edit, grid", *arguments, cwd=clone
    )


def test_an_allocation_in_the_work_tree_is_caught(clone):
    assert gate(clone).returncode == 0
    path = clone / "rpbench" / "metrics" / "edgewise.py"
    path.write_text(
        path.read_text().replace(
            "(a.adjacency - b.adjacency).data).sum()",
            "a.adjacency.toarray() - b.adjacency.toarray()).sum()",
        )
    )
    for arguments in (["--base", "HEAD"], []):
        done = gate(clone, *arguments)
        assert done.returncode == 1 and "track_allocated` | bytes" in done.stdout


@pytest.mark.parametrize(
    "arguments", [["--base", "no-such-commit"], ["--base", "HEAD", "--only", "no such case"]]
)
def test_measuring_nothing_is_a_failure_of_its_own(clone, arguments):
    done = gate(clone, *arguments)
    assert done.returncode == 2 and "Nothing was measured" in done.stdout
