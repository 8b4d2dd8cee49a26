"""The two sides of a user's repository: a commit, and the work tree."""

import json
import os
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from rpbench.foundation.errors import InputError
from rpbench.foundation.installed import is_installed
from rpbench.gate import metric
from rpbench.gate.comparison import compare_sides
from rpbench.gate.sides import Side, Unmeasured, files_at, git
from rpbench.gate.verdicts import Verdict
from rpbench.metrics.lookup import is_import_path


def compare_with_commit(
    metrics: list[str], options: dict[str, Any], pairs: list[list[str]], commit: str
) -> Verdict:
    """Judge metrics that the repository around the current folder defines."""
    repository = Path(os.fsdecode(git(Path(), "rev-parse", "--show-toplevel")).strip()).resolve()
    package = _package_of(metrics)
    root = _import_root(package, repository)
    request = {"metrics": metrics, "options": options, "pairs": pairs}
    environment = {metric.REQUEST: json.dumps(request), "PYTHONDONTWRITEBYTECODE": "1"}

    def side(name: str, folder: Path) -> Side:
        path = [folder / root, folder / Path.cwd().resolve().relative_to(repository)]
        return Side(name, metric.__name__, 0, package, folder, path, environment)

    with tempfile.TemporaryDirectory(prefix="rpbench-") as copy:
        for name, content in files_at(repository, commit).items():
            Path(copy, name).parent.mkdir(parents=True, exist_ok=True)
            Path(copy, name).write_bytes(content)
        return compare_sides(side("base", Path(copy)), side("work tree", repository))


def _package_of(metrics: list[str]) -> str:
    packages = {name.replace(":", ".").partition(".")[0] for name in metrics}
    if len(packages) > 1 or not all(map(is_import_path, metrics)):
        raise InputError("Name metrics of one package by their import paths, such as mine.gap.")
    return packages.pop()


def _import_root(package: str, repository: Path) -> Path:
    """The folder within the repository from which the package is imported."""
    sys.path[:0] = [str(Path.cwd()), str(Path.cwd() / "src")]
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise InputError(f"There is no module {package} here, in src/ or among those installed.")
    file = Path(spec.origin).resolve()
    if not file.is_relative_to(repository) or is_installed(file, package):
        raise Unmeasured(f"{file} is no file of the repository; install it with pip install -e")
    root = file.parent.parent if file.stem == "__init__" else file.parent
    return root.relative_to(repository)
