"""Find the metric that suits your graphs: a collection with classes, or a series."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from rpbench.cli import collections, shared
from rpbench.foundation.errors import InputError
from rpbench.foundation.outputs import OutputFolder


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("path", type=Path, metavar="PATH", help="a folder or archive of graphs, or an event log")
    kind = parser.add_mutually_exclusive_group().add_argument
    kind("--classes", metavar="COLUMN", help="the column of the classes, in the table of subjects")
    kind("--window", help="take it as a series, with windows such as 10min, 1D, 1W or auto")
    collections.add_subjects(parser)
    add("--start", help="for a series: the first time to keep")
    add("--end", help="for a series: the first time to leave out")
    shared.add_metrics(parser)
    add(
        "--budget",
        type=float,
        default=60,
        metavar="SECONDS",
        help="for all metrics together (default 60); inf sets no limit",
    )
    add("--seed", type=int, default=0, help="of the folds and the planted changes (default 0)")
    shared.add_output(parser, "rank")
    shared.add_times(shared.add_reading(parser))


def main(options: Namespace) -> int:
    from rpbench.report.ranking import FILES

    with collections.output_folder(options, FILES).claimed() as output:
        _rank(options, output)
    return 0


def _rank(options: Namespace, output: OutputFolder) -> None:
    from rpbench.evaluation.ranking import rank
    from rpbench.report.ranking import printed_table, write_ranking
    from rpbench.report.text import cells

    metrics = collections.metrics(options, ["all"])
    ranking = rank(
        _read(options),
        None,
        metrics,
        options.seed,
        budget=options.budget,
        aligned=options.aligned,
        subjects=options.subjects,
    )
    shared.print_table(cells(printed_table(ranking)))
    print(f"\n{ranking.verdict.sentence}")
    with output.writing():
        page = write_ranking(ranking, options.path.resolve().name, output.path)
    print(f"Table: {output.path / 'ranking.csv'}\nReport: {page}")


def _read(options: Namespace) -> Any:
    from rpbench.evaluation.cases import collection_or_series

    reading = shared.reading(options) | {"dayfirst": options.dayfirst, "tz": options.tz}
    limits = {"start": options.start, "end": options.end}
    if options.classes and (options.start or options.end):
        raise InputError("--start and --end are for a series, and --classes is for a collection.")
    window = options.window or ("auto" if options.start or options.end else None)
    return collection_or_series(options.path, options.classes, window, limits, reading)
