"""Redraw a run's report from its stored results."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="the folder of a run, or of a multirun")
    add("--publish", type=Path, metavar="OUT", help="also write a README, for a code host")
    add("--config-dir", "-cd", type=Path, metavar="DIR", help="where your own experiment lies")
    add("--force", action="store_true", help="replace files of yours in DIR and OUT")


def main(options: Namespace) -> int:
    from rpbench.runner import publish, reporting
    from rpbench.runner.configs.composer import find_modules_in
    from rpbench.runner.multirun import open_runs
    from rpbench.runner.whole_run import report_outputs

    find_modules_in([options.config_dir] if options.config_dir else [])
    run = open_runs(options.folder)
    into_itself = options.publish and options.publish.resolve() == options.folder.resolve()
    with ExitStack() as claims:
        output = claims.enter_context(report_outputs(run, options.force).claimed())
        if options.publish and not into_itself:  # a refusal comes before any work
            site = publish.publication_outputs(run, options.publish, options.force)
            claims.enter_context(site.claimed())
        with output.writing(reporting.OUTDATED):
            page, sections = reporting.write_report(run)
        print(f"Report: {page}")
        if into_itself:  # the files that were just written are in its ledger now
            site = publish.publication_outputs(run, options.publish, options.force)
        if options.publish:
            with site.writing([] if into_itself else publish.OUTDATED):
                print(f"Published: {publish.publish(run, sections, options.publish)}")
    return 0
