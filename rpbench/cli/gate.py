"""Check your metric against a git commit. Exit with 1 if its value moved, or its cost grew."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from rpbench.cli import shared
from rpbench.foundation.errors import MissingFileError


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("metric", nargs="+", metavar="METRIC", help="an import path, such as mine.degree_gap")
    add("--base", default="HEAD", metavar="COMMIT", help="what to compare with (default HEAD)")
    add(
        "--pair",
        nargs=2,
        action="append",
        default=[],
        metavar=("A", "B"),
        help="two graph files to measure on, in place of the models",
    )
    shared.add_option(parser, help="an option of the metrics")
    parser.set_defaults(regularize=None)


def main(options: Namespace) -> int:
    from rpbench.gate.comparison import report
    from rpbench.gate.own_metric import compare_with_commit

    for pair in options.pair:
        for file in pair:
            if not Path(file).exists():
                raise MissingFileError(f"There is no file {file}.")
    metrics = shared.metric_names(options)
    chosen = shared.metric_options(options)
    return report(
        lambda: compare_with_commit(metrics, chosen, options.pair, options.base), options.base
    )
