"""Test whether groups of graphs differ, and in which edges and vertices."""

import warnings
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from rpbench.cli import collections, shared
from rpbench.foundation.errors import InputError, RPBenchWarning, warn
from rpbench.foundation.outputs import OutputFolder

if TYPE_CHECKING:
    from rpbench.groups.comparison import Findings
    from rpbench.report.options import FigureOptions


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("path", type=Path, metavar="PATH", help="a folder, archive or stack of graphs")
    add("--classes", metavar="COLUMN", help="the column of the classes, or of a number such as age")
    collections.add_subjects(parser)
    add("--strata", metavar="COLUMN", help="the column of the sites, within which to compare")
    add("--covariates", nargs="+", action="extend", metavar="COLUMN", help="columns to take out")
    shared.add_metrics(parser)
    add("--permutations", type=int, default=999, metavar="N", help="default 999")
    add("--seed", type=int, default=0, help="of the permutations (default 0)")
    shared.add_output(parser, "groups")
    shared.add_figures(parser)
    shared.add_reading(parser)


def main(options: Namespace) -> int:
    from rpbench.report.groups import planned_files

    figures = shared.figure_options(options)
    with collections.output_folder(options, planned_files(figures.formats)).claimed() as output:
        _report(options, figures, output)
    return 0


def _report(options: Namespace, figures: "FigureOptions", output: OutputFolder) -> None:
    from rpbench.report.groups import answer, leading, planned_files, write_groups
    from rpbench.report.options import FORMATS
    from rpbench.report.text import cells

    with warnings.catch_warnings(record=True) as caught:  # for the page
        warnings.simplefilter("always", RPBenchWarning)
        findings = _compare(options)
    doubts = list(dict.fromkeys(str(x.message) for x in caught if x.category is RPBenchWarning))
    for doubt in doubts:
        warn(doubt)
    print(f"{shared.visible(answer(findings))}\n")
    shared.print_table(cells(findings.result.metrics))
    if len(findings.result.edges):
        print()
        shared.print_table(cells(leading(findings.result.edges)))
    with output.writing(outdated=planned_files(FORMATS)):
        page = write_groups(findings, options.path.resolve().name, output.path, doubts, figures)
    print(f"\nReport: {page}")


def _compare(options: Namespace) -> "Findings":
    from rpbench.evaluation.cases import Collection
    from rpbench.groups.comparison import compare
    from rpbench.groups.variables import study_of
    from rpbench.io.collections import read_graphs

    if shared.metric_options(options) and not options.metric:
        raise InputError("--option and --regularize go with the metrics that --metric names.")
    metrics = collections.metrics(options, []) if options.metric else None
    graphs = read_graphs(options.path, options.classes, **shared.reading(options))
    collection = Collection.of(graphs, None, options.subjects, "weight", None)
    titles = options.covariates or []
    covariates = {title: collection.values(title, "--covariates") for title in titles}
    study = study_of(collection, None, options.subjects, options.strata, covariates)
    return compare(study, metrics, options.permutations, options.seed, options.aligned)
