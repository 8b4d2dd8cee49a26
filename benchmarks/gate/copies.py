"""Copies of rpbench for the gate to measure: of a commit, or of the work tree."""

import shutil
from pathlib import Path

from rpbench.gate.sides import Side, files_at

ROOT = Path(__file__).parents[2]
SMALLEST = 0
MIDDLE = 1
_FOLDERS = ("rpbench", "conf", "datasets")


def sources(commit: str | None) -> dict[str, bytes]:
    """The package's files at a commit, or in the work tree."""
    if commit is not None:
        return files_at(ROOT, commit, _FOLDERS)
    paths = [path for folder in _FOLDERS for path in _files_below(ROOT / folder)]
    return {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in paths}


def side(name: str, files: dict[str, bytes], size: int) -> Side:
    """A side that runs these files on the work tree's benchmarks."""
    folder = ROOT / ".asv" / "gate" / name.replace(" ", "-")
    _lay_out(files, folder)
    return Side(
        name, "benchmarks", size, "rpbench", folder, [folder, ROOT], {"RPBENCH_ALL_SIZES": "1"}
    )


def _lay_out(files: dict[str, bytes], folder: Path) -> None:
    """As the wheel does. Where no file of a folder changed, its compiled kernels are kept."""
    wanted = {
        folder / (place if place.startswith("rpbench/") else f"rpbench/{place}"): content
        for place, content in files.items()
    }
    present = {path: path.read_bytes() for path in _files_below(folder)}
    for path in wanted.keys() | present.keys():
        if wanted.get(path) == present.get(path):
            continue
        shutil.rmtree(path.parent / "__pycache__", ignore_errors=True)
        if path in wanted:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(wanted[path])
        else:
            path.unlink()


def _files_below(folder: Path) -> list[Path]:
    return [
        path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts
    ]
