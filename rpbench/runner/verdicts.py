"""A run's claims: each holds, fails, is inconclusive at this scale, or is untested."""

import inspect
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import pandas as pd

from rpbench.experiments.base import INCONCLUSIVE, Check, Claim, NoData, reason, select_rows, spaced
from rpbench.experiments.support.wording import TARGET, Explained
from rpbench.foundation.files import write_atomically
from rpbench.report.text import from_csv, to_csv

CLAIM_COLUMNS = ["experiment", "claim", "expected", "measured", "holds"]
FURTHER_FILES = ["inconclusive.csv", "untested.csv"]


def module_claims(module: ModuleType, results: pd.DataFrame, scale: str) -> Iterator[Claim]:
    """What an experiment's CLAIMS make of its finished rows."""
    need_more = getattr(module, "AT_PAPER_SCALE", []) if scale != "paper" else []
    for make in getattr(module, "CLAIMS", []):
        for claim in _claims(make, results):
            excused = make in need_more and _verdict(claim) == "fails"
            yield claim._replace(holds=INCONCLUSIVE) if excused else claim


def _claims(make: Any, results: pd.DataFrame) -> Iterator[Claim]:
    """What one entry of CLAIMS yields, and an untested claim for what it cannot."""
    if isinstance(make, Check):
        yield from make(results)
        return
    about = (inspect.getdoc(make) or spaced(make.__name__)).partition("\n")[0].rstrip(".")
    yielded = 0
    try:
        for claim in make(select_rows(results)):
            yielded += 1
            yield claim
    except NoData as missing:
        yield Claim(f"{about} (the rest)" if yielded else about, "", reason(missing), None)
    else:
        if not yielded:
            yield Claim(about, "", "this run does not test it", None)


def _verdict(claim: Claim) -> str:
    if claim.holds is INCONCLUSIVE:
        return "inconclusive"
    if pd.isna(claim.holds):
        return "untested"
    return "holds" if claim.holds else "fails"


def claim_table(experiment: str, claims: list[Claim]) -> pd.DataFrame:
    """``holds`` says whether a claim was shown, so it is false for an inconclusive one.

    ``finding`` is empty unless the claim's measurement is `Explained`.
    """
    table = pd.DataFrame(claims, columns=list(Claim._fields), dtype=object)
    verdicts = [_verdict(claim) for claim in claims]
    holds = [None if verdict == "untested" else verdict == "holds" for verdict in verdicts]
    findings = [x.measured.finding if isinstance(x.measured, Explained) else "" for x in claims]
    return table.assign(
        holds=pd.array(holds, dtype="boolean"),
        verdict=verdicts,
        finding=findings,
        experiment=experiment,
    )


def write_claims(claims: pd.DataFrame, folder: Path) -> None:
    """claims.csv says of each tested claim whether it was shown. Two more files say the rest."""
    write_atomically(folder / "claims.csv", to_csv(tested(claims)[CLAIM_COLUMNS]))
    undecided = claims.loc[claims["verdict"] == "inconclusive", CLAIM_COLUMNS[:-1]]
    untested = claims.loc[claims["verdict"] == "untested", CLAIM_COLUMNS[:-1]]
    further = [undecided, untested.rename(columns={"measured": "reason"})]
    for name, table in zip(FURTHER_FILES, further, strict=True):
        if len(table):
            write_atomically(folder / name, to_csv(table))


def read_claims(runs: list[Path], root: Path) -> pd.DataFrame | None:
    """The claims.csv of each run, if all have one. Those below `root` name their ``folder``."""
    if not all((folder / "claims.csv").exists() for folder in runs):
        return None
    parts = []
    for folder in runs:
        claims = from_csv(folder / "claims.csv")
        claims["holds"] = claims["holds"] == "True"
        place = folder.relative_to(root).as_posix()
        parts.append(claims if folder == root else claims.assign(folder=place))
    return pd.concat(parts, ignore_index=True)


def tested(claims: pd.DataFrame) -> pd.DataFrame:
    return claims.dropna(subset="holds").astype({"holds": bool})


def of_paper(claims: pd.DataFrame) -> pd.DataFrame:
    """The claims of Monnig & Meyer, with verdicts in the words of a reproduction."""
    claims = claims[claims["source"].isin(["paper", "correction"])]
    verdicts = claims["verdict"].replace({"holds": "reproduced", "fails": "not reproduced"})
    corrected = (verdicts == "reproduced") & (claims["source"] == "correction")
    return claims.assign(verdict=verdicts.mask(corrected, "corrected"))


def without_targets(claims: pd.DataFrame) -> pd.DataFrame:
    """A target for rpbench's own speed or memory is reported as a measurement."""
    return claims[claims["source"] != TARGET]


def tally(claims: pd.DataFrame) -> str:
    """Such as "3 of 5 claims hold, 1 inconclusive (2 more untested)". Nothing, without claims."""
    counts = without_targets(claims)["verdict"].value_counts()
    untested = counts.get("untested", 0)
    if counts.sum() == untested:
        return "No claim was tested" if untested else ""
    text = f"{counts.get('holds', 0)} of {counts.sum() - untested} claims hold"
    if "inconclusive" in counts:
        text += f", {counts['inconclusive']} inconclusive"
    return f"{text} ({untested} more untested)" if untested else text
