"""Redraw a run's report from its stored results."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="a run folder")
    add("--publish", type=Path, metavar="OUT", help="also write a README, for a code host")
    add("--config-dir", "-cd", type=Path, metavar="DIR", help="where your own experiment lies")
    add("--force", action="store_true", help="replace files of yours in DIR and OUT")


def main(options: Namespace) -> int:
    from rpbench.foundation.outputs import OutputFolder
    from rpbench.runner import publish, reporting
    from rpbench.runner.configs.composer import find_modules_in
    from rpbench.runner.folder import claim, open_run
    from rpbench.runner.whole_run import report_outputs

    def publication() -> OutputFolder:
        return OutputFolder(
            options.publish,
            publish.planned_files(run.record["experiments"]),
            force=options.force,
            from_release=publish.release_recogniser(options.publish),
            released=publish.OUTDATED,
        )

    find_modules_in([options.config_dir] if options.config_dir else [])
    run = open_run(options.folder)
    into_itself = options.publish and options.publish.resolve() == options.folder.resolve()
    if options.publish and not into_itself:
        publication()  # a refusal comes before any work
    with claim(run.folder), report_outputs(run, options.force).writing(reporting.OUTDATED):
        page, sections = reporting.write_report(run)
    print(f"Report: {page}")
    if options.publish:
        with publication().writing([] if into_itself else publish.OUTDATED):
            print(f"Published: {publish.publish(run, sections, options.publish)}")
    return 0
