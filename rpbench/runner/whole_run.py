"""One job from start to end: guard its folder, compute, report, and say how it went."""

from collections.abc import Callable
from pathlib import Path

from rpbench.foundation.errors import notice
from rpbench.foundation.outputs import OutputFolder
from rpbench.report.options import USUAL, FigureOptions
from rpbench.runner import reporting, verdicts
from rpbench.runner.findings import scorecard_findings
from rpbench.runner.folder import RESULT_FILES, Run, check_folder, open_run
from rpbench.runner.jobs import Job
from rpbench.runner.release import release_recogniser
from rpbench.runner.sweep import run_job


def run_outputs(job: Job, force: bool) -> OutputFolder:
    """The job's folder, checked."""
    planned = [*RESULT_FILES, *reporting.planned_files(job.modules)]
    check_folder(job.output)
    return _guarded(job.output, planned, force)


def report_outputs(run: Run, force: bool, options: FigureOptions = USUAL) -> OutputFolder:
    """A run's folder, checked for a new report."""
    planned = reporting.planned_files(run.record["experiments"], options)
    return _guarded(run.folder, planned, force)


def _guarded(folder: Path, planned: list[str], force: bool) -> OutputFolder:
    return OutputFolder(
        folder,
        "run",
        planned,
        force=force,
        from_release=release_recogniser(folder),
        released=[*RESULT_FILES, *reporting.OUTDATED],
    )


def run_and_report(job: Job, force: bool, say: Callable[[str], None]) -> int:
    """Returns 1 if a task failed or none applied, else 0."""
    with run_outputs(job, force).claimed() as output, output.writing(reporting.OUTDATED):
        run_job(job)
        run = open_run(job.output)
        page, report = reporting.write_report(run)
    noted = run.results
    if run.has_stored_scores:  # its opening says what was skipped
        noted = noted[noted["status"] != "skipped"]
    for name, part in noted.groupby("experiment", sort=False):
        for line in reporting.problems(part, most=3):
            notice(f"{name}: {line}")
    failed = run.results["status"].isin(["failed", "timeout"]).sum()
    succeeded = run.results["status"].eq("ok").sum()
    if failed:
        notice(f"{failed:,} tasks failed. results.parquet has their reasons.")
    elif not succeeded:
        notice("Nothing was computed: no task applied.")
    for heading, lines in scorecard_findings(run).items() if "scorecard" in run.record else ():
        say("\n".join([heading, *(f"- {topic}. {text}" for topic, text in lines), ""]))
    tally = "" if run.has_stored_scores else verdicts.tally(report.claims)
    say(f"{tally}. Report: {page}" if tally else f"Report: {page}")
    return int(bool(failed or not succeeded))
