"""What a report opens with."""

import pandas as pd

from rpbench.experiments.comparison.leaderboard import scorecard, sentences
from rpbench.report.page import Findings, Section
from rpbench.runner.folder import Run
from rpbench.runner.verdicts import all_claims, counted, paper_claims, untested_claims

Lines = list[tuple[str, str]]

_LEARNT = "What was learnt"
_MOST_FAILURES = 20  # that are quoted
_MOST_SUCCESSES = 8  # the same; of more, only the count is given


def findings(run: Run, sections: list[Section]) -> Findings:
    """What a reader should know before any table."""
    if run.has_stored_scores:
        leaders = sentences.findings(run.finished())
        return scorecard_findings(run) | ({"Who leads": leaders} if leaders else {})
    found = scorecard_findings(run) | {
        _LEARNT: [*sentences.findings(run.finished()), *_successes(sections)],
        "What failed": _failures(run, sections),
        "What this run leaves open": _open(run, sections),
    }
    return {heading: lines for heading, lines in found.items() if lines}


def scorecard_findings(run: Run) -> Findings:
    """Where each of the user's metrics stands."""
    found = scorecard.openings(run.finished(), run.unfinished(), whole="scorecard" in run.record)
    return {heading: lines for heading, lines in found.items() if lines}


def leaderboard_findings(run: Run) -> Findings:
    """The `scorecard_findings`; or, without any, who leads each job."""
    if found := scorecard_findings(run):
        return found
    lines = sentences.findings(run.finished())
    return {_LEARNT: lines} if lines else {}


def _successes(sections: list[Section]) -> Lines:
    held = all_claims(sections).query("holds")
    if len(held) <= _MOST_SUCCESSES:
        return [
            (row.experiment, f"{row.claim}. Found: {row.measured}.") for row in held.itertuples()
        ]
    lines = []
    if len(paper := paper_claims(sections)):
        lines.append(("The claims of Monnig & Meyer", f"{counted(paper['verdict'])}."))
    if len(own := held.query("source == 'rpbench'")):
        lines.append(("Further claims that hold", f"{_by_experiment(own)}."))
    return lines


def _failures(run: Run, sections: list[Section]) -> Lines:
    failed = all_claims(sections).query("verdict == 'fails'")
    lines = [
        (row.experiment, f"Not so: “{row.claim}”. Expected {row.expected}. Found {row.measured}.")
        for row in failed.head(_MOST_FAILURES).itertuples()
    ]
    if len(failed) > _MOST_FAILURES:
        lines.append(("More", f"claims.csv has {len(failed) - _MOST_FAILURES} further failures."))
    broken = run.results[run.results["status"].isin(["failed", "timeout"])]
    for name, count in broken["experiment"].value_counts(sort=False).items():
        lines.append((name, f"Tasks that failed or timed out: {count:,}."))
    return lines


def _open(run: Run, sections: list[Section]) -> Lines:
    lines = []
    if len(undecided := all_claims(sections).query("verdict == 'inconclusive'")):
        text = f"The data neither show nor refute some claims: {_by_experiment(undecided)}."
        if run.record["scale"] != "paper":
            text += " scale=paper has larger graphs and more draws."
        lines.append(("Inconclusive at this scale", text))
    if len(untested := untested_claims(sections)):
        text = f"This run has no data for some claims: {_by_experiment(untested)}."
        lines.append(("Untested", text))
    return lines


def _by_experiment(claims: pd.DataFrame) -> str:
    counts = claims["experiment"].value_counts(sort=False)
    return ", ".join(f"{count} in {name}" for name, count in counts.items())
