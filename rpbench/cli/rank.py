"""Find the metric that suits your graphs: with classes, in a series, or in repeated scans."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rpbench.cli import collections, shared
from rpbench.foundation.errors import InputError
from rpbench.foundation.outputs import OutputFolder

if TYPE_CHECKING:
    from rpbench.report.options import FigureOptions


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("path", type=Path, metavar="PATH", help="a folder or archive of graphs, or an event log")
    kind = parser.add_mutually_exclusive_group().add_argument
    kind("--classes", metavar="COLUMN", help="the column of the classes, in the table of subjects")
    kind("--window", help="take it as a series, with windows such as 10min, 1D, 1W or auto")
    add(
        "--job",
        choices=["classification", "detection", "retrieval"],
        help="what the metrics must do; retrieval finds a window's other half, or another scan",
    )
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
    add("--seed", type=int, default=0, help="of all that is random (default 0)")
    shared.add_output(parser, "rank")
    shared.add_figures(parser)
    shared.add_times(shared.add_reading(parser))


def main(options: Namespace) -> int:
    from rpbench.report.ranking import planned_files

    figures = shared.figure_options(options)
    with collections.output_folder(options, planned_files(figures.formats)).claimed() as output:
        _rank(options, figures, output)
    return 0


def _rank(options: Namespace, figures: "FigureOptions", output: OutputFolder) -> None:
    from rpbench.evaluation.ranking import rank
    from rpbench.report.options import FORMATS
    from rpbench.report.ranking import planned_files, printed_table, write_ranking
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
        job=options.job,
    )
    shared.print_table(cells(printed_table(ranking)))
    if ranking.skipped:
        print(f"\nSkipped, for the reasons in skipped.csv: {', '.join(ranking.skipped)}.")
    print(f"\n{ranking.verdict.sentence}")
    with output.writing(outdated=planned_files(FORMATS)):
        page = write_ranking(ranking, options.path.resolve().name, output.path, figures)
    print(f"Table: {output.path / 'ranking.csv'}\nReport: {page}")


def _read(options: Namespace) -> Any:
    from rpbench.evaluation.cases import collection_or_series
    from rpbench.evaluation.retrieval_cases import log_or_collection
    from rpbench.io.collections import read_graphs

    reading = shared.reading(options) | {"dayfirst": options.dayfirst, "tz": options.tz}
    limits = {"start": options.start, "end": options.end}
    if options.classes and (options.start or options.end):
        raise InputError("--start and --end are for a series, and --classes is for a collection.")
    if options.classes and options.job in ("detection", "retrieval"):
        raise InputError(f"--job {options.job} takes no --classes. Leave that out.")
    if options.job == "retrieval" and not options.window:
        return log_or_collection(options.path, limits, reading)
    if options.job == "classification" and not options.window:
        return read_graphs(options.path, options.classes, **reading)
    as_series = options.start or options.end or options.job == "detection"
    window = options.window or ("auto" if as_series else None)
    return collection_or_series(options.path, options.classes, window, limits, reading)
