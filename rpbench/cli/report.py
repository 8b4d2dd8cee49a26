"""Redraw a run's report from its stored results."""

import re
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path

from rpbench.cli import shared
from rpbench.foundation.errors import InputError

#: Not the numbered images that a PGF figure includes.
_USUAL_FIGURES = ["figures/*[!0-9].png", "figures/*.pdf", "figures/*.csv"]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="the folder of a run, or of a multirun")
    add("--publish", type=Path, metavar="OUT", help="also write a README, for a code host")
    add("--config-dir", "-cd", type=Path, metavar="DIR", help="where your own experiment lies")
    add("--force", action="store_true", help="replace files of yours in DIR and OUT")
    several = {"nargs": "+", "action": "extend"}
    add = shared.add_figures(parser).add_argument
    add("--metrics", metavar="NAME", help="those to show, in this order", **several)
    add("--label", metavar="NAME=TEXT", help="what to call it; $...$ is mathematics", **several)


def main(options: Namespace) -> int:
    from rpbench.report.options import USUAL
    from rpbench.runner import publish, reporting
    from rpbench.runner.configs.composer import find_modules_in
    from rpbench.runner.multirun import open_runs
    from rpbench.runner.whole_run import report_outputs

    find_modules_in([options.config_dir] if options.config_dir else [])
    run = open_runs(options.folder)
    names = _metric_names(options.metrics) if options.metrics else None
    figures = shared.figure_options(options, names, dict(map(_label, options.label or ())))
    # The results are the same as before, so what was drawn from them with other options stays.
    further = [each for each in reporting.OUTDATED if not each.startswith("figures/")]
    outdated = [*further, *_USUAL_FIGURES] if figures == USUAL else []
    into_itself = options.publish and options.publish.resolve() == options.folder.resolve()
    with ExitStack() as claims:
        output = claims.enter_context(report_outputs(run, options.force, figures).claimed())
        if options.publish and not into_itself:  # a refusal comes before any work
            site = publish.publication_outputs(run, options.publish, options.force)
            claims.enter_context(site.claimed())
        with output.writing(outdated):
            page, report = reporting.write_report(run, figures)
        print(f"Report: {page}")
        if into_itself:  # the files that were just written are in its ledger now
            site = publish.publication_outputs(run, options.publish, options.force)
        if options.publish:
            with site.writing([] if into_itself else publish.OUTDATED):
                print(f"Published: {publish.publish(report, options.publish)}")
    return 0


def _metric_names(given: list[str]) -> list[str]:
    """Commas part them too, except those within a name such as "heat (t=1, k=2)"."""
    return [name.strip() for each in given for name in re.split(r",(?![^(]*\))", each)]


def _label(given: str) -> tuple[str, str]:
    """A name may hold an equals sign within brackets, and its label any."""
    if not (match := re.fullmatch(r"((?:[^=(]|\([^)]*\))+)=(.+)", given, re.DOTALL)):
        raise InputError(f"Write --label as NAME=TEXT, not {given!r}.")
    return match[1], match[2]
