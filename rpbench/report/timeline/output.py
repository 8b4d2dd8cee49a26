"""Which files in the output folder are rpbench's to replace."""

from collections.abc import Iterable
from pathlib import Path

from rpbench.foundation.outputs import begins_with
from rpbench.report.options import FORMATS, figure_files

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
_FIGURES = ["timeline", "heat_map", "largest_step", "first_to_last", *_BOUNDARIES]
_FIGURES += ["trend_[0-9]", "trend_[0-9][0-9]", "shock_[0-9]", "shock_[0-9][0-9]"]

#: What an earlier report may have left that this one does not write.
OUTDATED = [*_SOMETIMES, *figure_files(_FIGURES, FORMATS)]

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


def planned_files(formats: Iterable[str]) -> list[str]:
    """All that a report may write."""
    return ["report.html", *_ALWAYS, *_SOMETIMES, *figure_files(_FIGURES, formats)]


def from_release(file: Path) -> bool:
    """It must look the part, beside a table of steps that does, and not be newer than the page."""
    if not (_begins_as_released(file) and _begins_as_released(file.with_name("timeline.csv"))):
        return False
    page = file.with_name("report.html")
    copying_time = 60  # seconds; a copy of the folder dates its files in any order
    return not page.is_file() or file.stat().st_mtime <= page.stat().st_mtime + copying_time


def _begins_as_released(file: Path) -> bool:
    return file.name in _RELEASED and begins_with(file, _RELEASED[file.name])
