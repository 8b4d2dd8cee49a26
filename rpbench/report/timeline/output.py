"""Which files in the output folder are rpbench's to replace."""

import re
from functools import partial
from pathlib import Path

from rpbench.foundation.errors import InputError
from rpbench.foundation.outputs import OutputFolder

_ALWAYS = [
    "timeline.csv",
    "changes.csv",
    "regimes.csv",
    "edges.csv",
    "vertices.csv",
    "distances.csv",
]
_SOMETIMES = [
    "boundary_edges.csv",
    "boundary_vertices.csv",
    "boundary_groups.csv",
    "distances_margin.csv",
]
_BOUNDARIES = ["boundary_[0-9]", "boundary_[0-9][0-9]", "boundary_[0-9][0-9][0-9]"]
_FIGURES = [
    f"figures/{name}.{kind}"
    for name in (
        "timeline",
        "heat_map",
        "largest_step",
        "first_to_last",
        "shock_[0-9]",
        "shock_[0-9][0-9]",
        *_BOUNDARIES,
    )
    for kind in ("png", "pdf")
]

#: What an earlier report may have left that this one does not write.
OUTDATED = [*_SOMETIMES, *_FIGURES]

#: How each file of release 0.1 begins.
_RELEASED = {
    "timeline.csv": rb"time,[^\n]*,p_value,alarm,volume,active_vertices\r?\n",
    "edges.csv": rb"time,source,target,score,before,after\r?\n",
    "vertices.csv": rb"time,vertex,score\r?\n",
    "distances.csv": rb"time,",
    "report.html": rb"(?s)\s*<!doctype html>.*<title>Changes in .*<h2 id=\"when\">When</h2>",
    "timeline.png": rb"(?s)\x89PNG.*Matplotlib",
    "heat_map.png": rb"(?s)\x89PNG.*Matplotlib",
    "timeline.pdf": rb"(?s)%PDF.*Matplotlib",
    "heat_map.pdf": rb"(?s)%PDF.*Matplotlib",
}
_MOST_BYTES = 1 << 24  # of a file that are read to recognise it


def claim_folder(path: Path, inputs: list[Path | None], force: bool) -> OutputFolder:
    """Check, before any work, that writing there loses nothing. `force` spares no input."""
    if (path / "run.json").exists():
        raise InputError(f"{path} holds a sweep. Choose another --output.")
    planned = ["report.html", *_ALWAYS, *_SOMETIMES, *_FIGURES]
    at_risk = {file.resolve() for pattern in planned for file in path.glob(pattern)}
    for source in filter(None, inputs):
        if source.resolve() in {path.resolve(), *at_risk}:
            raise InputError(
                f"The results would be written over or into {source}, which is an input. Choose "
                "another --output; --force does not replace an input."
            )
    return OutputFolder(path, planned, force=force, from_release=partial(_from_release, path))


def _from_release(folder: Path, file: Path) -> bool:
    """It must look the part, beside a table of steps that does, and not be newer than the page."""
    if not (_begins_as_released(file) and _begins_as_released(folder / "timeline.csv")):
        return False
    page = folder / "report.html"
    copying_time = 60  # seconds; a copy of the folder dates its files in any order
    return not page.is_file() or file.stat().st_mtime <= page.stat().st_mtime + copying_time


def _begins_as_released(file: Path) -> bool:
    if file.name not in _RELEASED or not file.is_file():
        return False
    with file.open("rb") as stream:
        return re.match(_RELEASED[file.name], stream.read(_MOST_BYTES)) is not None
