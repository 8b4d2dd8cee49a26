"""Run experiments and write a report."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from rpbench.errors import notice


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "overrides",
        nargs="*",
        metavar="KEY=VALUE",
        help="Hydra overrides, such as experiment=enron scale=paper output=DIR",
    )
    add("--multirun", "-m", action="store_true", help="one run for each combination of a,b,c")
    add("--config-dir", "-cd", type=Path, metavar="DIR", help="a folder of your own configs")
    add(
        "--cfg",
        nargs="?",
        const="job",
        choices=["job"],
        help="print the resolved config, and run nothing",
    )


def main(options: Namespace) -> int:
    import yaml

    from rpbench.runner.config import composer
    from rpbench.runner.folder import claim, open_run
    from rpbench.runner.jobs import jobs
    from rpbench.runner.reporting import all_claims, problems, write_report
    from rpbench.runner.sweep import run_job

    with composer(options.config_dir) as configs:
        wanted = jobs(configs, options.overrides, options.multirun)
    if options.cfg:
        print(yaml.safe_dump_all([job.resolved() for job in wanted], sort_keys=False), end="")
        return 0
    status = 0
    for job in wanted:
        with claim(job.output):
            run_job(job)
            run = open_run(job.output)
            page, sections = write_report(run)
        for name, part in run.results.groupby("experiment", sort=False):
            for line in problems(part, most=3):
                notice(f"{name}: {line}")
        claims, outcomes = all_claims(sections), run.results["status"]
        if failed := outcomes.isin(["failed", "timeout"]).sum():
            notice(f"{failed:,} tasks failed. results.parquet has their reasons.")
        elif not (outcomes == "ok").any():
            notice("Nothing was computed: no task applied.")
        status |= bool(failed or not (outcomes == "ok").any())
        print(f"{claims['holds'].sum()} of {len(claims)} claims hold. Report: {page}")
    return status
