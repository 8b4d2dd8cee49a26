"""Redraw a run's report from its stored results."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a run folder")
    parser.add_argument(
        "--publish",
        type=Path,
        metavar="OUT",
        help="also write a README with figures, for a code host",
    )


def main(options: Namespace) -> int:
    from rpbench.runner.folder import claim, open_run
    from rpbench.runner.publish import check_target, publish
    from rpbench.runner.reporting import write_report

    run = open_run(options.folder)
    if options.publish:
        check_target(options.publish)
    with claim(options.folder):
        page, sections = write_report(run)
    print(f"Report: {page}")
    if options.publish:
        print(f"Published: {publish(run, sections, options.publish)}")
    return 0
