"""What a run found, in whole sentences."""

from collections.abc import Mapping

import pandas as pd

from rpbench.evaluation.similarities import similarity_warning
from rpbench.experiments.comparison.leaderboard import scorecard, sentences
from rpbench.io.tables.table import counted
from rpbench.report.page import Points
from rpbench.report.text import listed
from rpbench.runner.folder import Run

#: Under each heading, its points.
Findings = dict[str, Points]

_FEW = 4  # claims, each of which gets its sentence
_MOST_FAILURES = 3  # that are quoted, of more claims
#: What is said of one claim with each verdict, and of several.
_PREDICATES = {
    "holds": ("holds", "hold"),
    "reproduced": ("is reproduced", "are reproduced"),
    "corrected": ("holds after a correction", "hold after a correction"),
    "fails": ("does not hold", "do not hold"),
    "not reproduced": ("is not reproduced", "are not reproduced"),
    "inconclusive": ("needs more data", "need more data"),
}


def scorecard_findings(run: Run) -> Findings:
    """Where each of the user's metrics stands."""
    found = scorecard.openings(run.finished(), run.unfinished(), whole="scorecard" in run.record)
    mistaken = [("A similarity", similarity_warning(x)) for x in run.record.get("similarities", [])]
    return {heading: lines for heading, lines in ({"Warning": mistaken} | found).items() if lines}


def leaderboard_findings(run: Run) -> Findings:
    """The `scorecard_findings`; or, without any, who leads each job."""
    if found := scorecard_findings(run):
        return found
    lines = sentences.findings(run.finished())
    return {"Who leads": lines} if lines else {}


def claim_counts(claims: pd.DataFrame, noun: str, which_ones: str = "") -> str:
    """How the tested ones among some claims came out. Nothing, if none was tested.

    >>> claims = pd.DataFrame({"verdict": ["holds", "fails", "holds", "untested"]})
    >>> claim_counts(claims, "claim")
    'Of the 3 claims that this run tests, 2 hold and 1 does not hold.'
    >>> claim_counts(claims[:1], "claim", "of the paper")
    'The one claim of the paper that this run tests holds.'
    """
    counts = claims["verdict"].value_counts().reindex(list(_PREDICATES)).dropna().astype(int)
    which = f"{which_ones} that this run tests".strip()
    if counts.empty:
        return ""
    if len(counts) == 1:
        one, several = _PREDICATES[counts.index[0]]
        total = counts.iloc[0]
        if total == 1:
            return f"The one {noun} {which} {one}."
        return f"{'Both' if total == 2 else f'All {total}'} {noun}s {which} {several}."
    parts = [f"{n} {_PREDICATES[str(verdict)][n > 1]}" for verdict, n in counts.items()]
    return f"Of the {counted(counts.sum(), noun)} {which}, {listed(parts)}."


def claim_findings(claims: pd.DataFrame, noun: str = "claim", which_ones: str = "") -> list[str]:
    """A sentence for each of a few claims. Of more, their counts and the first that fail."""
    claims = claims[claims["verdict"] != "untested"]
    if len(claims) <= _FEW:
        return [claim_sentence(claim) for _, claim in claims.iterrows()]
    failed = claims[claims["verdict"] == "fails"]
    quoted = [claim_sentence(claim) for _, claim in failed.head(_MOST_FAILURES).iterrows()]
    rest = ["The sections below have the others that fail."] * (len(failed) > _MOST_FAILURES)
    return [claim_counts(claims, noun, which_ones), *quoted, *rest]


def claim_sentence(claim: pd.Series) -> str:
    """What a tested claim's row says."""
    statement, expected, measured = (
        str(claim[column]).strip().rstrip(".") for column in ("claim", "expected", "measured")
    )
    has_failed = claim["verdict"] in ("fails", "not reproduced")
    if has_failed and claim["finding"]:
        return str(claim["finding"])
    evidence = f" (measured: {measured})" if measured else ""
    if claim["holds"] and statement[:1].isupper():
        return f"{statement}{evidence}."
    if claim["holds"]:
        return f"The results support the claim “{statement}”{evidence}."
    if measured and expected:
        evidence = f" (expected: {expected}; measured: {measured})"
    outcome = "contradict" if has_failed else "neither support nor contradict"
    return f"The results {outcome} the claim “{statement}”{evidence}."


def gaps(statuses: Mapping[str, pd.Series]) -> list[str]:
    """What did not run, from the ``status`` of each experiment's rows."""
    broken = {name: each.isin(["failed", "timeout"]).sum() for name, each in statuses.items()}
    idle = [name for name, each in statuses.items() if not each.eq("ok").any() and not broken[name]]
    found = []
    if total := sum(broken.values()):
        where = listed([name for name, count in broken.items() if count])
        found.append(f"In {where}, {counted(total, 'task')} failed or ran out of time.")
    if idle:
        found.append(f"Nothing could be computed for {listed(idle)}.")
    return [*found, "The sections below give the reasons."] if found else []
