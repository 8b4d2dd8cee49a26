"""What the commands `rank` and `groups` share."""

from argparse import ArgumentParser, Namespace
from typing import Any

from rpbench.cli import shared
from rpbench.foundation.errors import InputError
from rpbench.foundation.outputs import OutputFolder


def add_subjects(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--subjects", metavar="COLUMN", help="the column that says whose each graph is")
    add("--aligned", action="store_true", default=None, help="labels match across the graphs")
    add("--unaligned", dest="aligned", action="store_false", default=None, help="they do not")


def output_folder(options: Namespace, planned: list[str]) -> OutputFolder:
    """It must lie outside the collection, of which its tables would else become graphs."""
    output = shared.output_folder(options, options.path, planned)
    if output.path.resolve().is_relative_to(options.path.resolve()):
        raise InputError(
            f"The results would be written over or into {options.path}, which is an input. Choose "
            "another --output."
        )
    return output


def metrics(options: Namespace, default: list[str]) -> list[Any]:
    """Those that --metric names, of which "all" stands for many, with their options."""
    from rpbench.evaluation.methods import usual_metrics
    from rpbench.temporal.timelines import with_shared_options

    shared_options = shared.metric_options(options)
    names: list[str] = []
    for name in shared.metric_names(options) or default:
        names += usual_metrics() if name == "all" else [name]
    return with_shared_options(list(dict.fromkeys(names)), shared_options)
