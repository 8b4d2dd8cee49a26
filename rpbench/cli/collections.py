"""What the commands `rank` and `groups` share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from rpbench.cli import shared
from rpbench.foundation.errors import InputError
from rpbench.foundation.outputs import OutputFolder

#: By command, a file that shows a folder to be its own.
_MARKS = {
    "run": "run.json",
    "timeline": "timeline.csv",
    "rank": "ranking.csv",
    "groups": "metrics.tex",
}


def add_subjects(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--subjects", metavar="COLUMN", help="the column that says whose each graph is")
    add("--aligned", action="store_true", default=None, help="labels match across the graphs")
    add("--unaligned", dest="aligned", action="store_false", default=None, help="they do not")


def add_output(parser: ArgumentParser, command: str) -> None:
    add = parser.add_argument
    add("--output", type=Path, metavar="DIR", help=f"default: runs/{command}-NAME")
    add("--force", action="store_true", help="replace files that rpbench did not write")


def claim_folder(options: Namespace, command: str, files: list[str]) -> OutputFolder:
    """Not even --force replaces the input, or another command's report."""
    source = options.path.resolve()
    folder = options.output or Path("runs", f"{command}-{source.name.partition('.')[0]}")
    target = folder.resolve()
    if target.is_relative_to(source) or source in {target / name for name in files}:
        raise InputError(
            f"The results would be written over or into {source}. Choose another --output."
        )
    if any((folder / mark).exists() for other, mark in _MARKS.items() if other != command):
        raise InputError(f"{folder} holds another command's results. Choose another --output.")
    return OutputFolder(folder, files, force=options.force)


def metrics(options: Namespace, default: list[str]) -> list[Any]:
    """Those that --metric names, of which "all" stands for many, with their options."""
    from rpbench.evaluation.entrants import usual_metrics
    from rpbench.temporal.timelines import with_shared_options

    shared_options = shared.metric_options(options)
    names: list[str] = []
    for name in shared.metric_names(options) or default:
        names += usual_metrics() if name == "all" else [name]
    return with_shared_options(list(dict.fromkeys(names)), shared_options)
