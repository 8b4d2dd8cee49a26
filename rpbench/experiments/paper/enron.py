"""Weekly emails among Enron's executives.

No week's graph is connected. So RP is shown renormalized, and also regularized as the paper's
authors did, with the weight 1e-10 on every pair.
"""

from collections.abc import Iterator

import pandas as pd

from rpbench.experiments.base import Setup, Task, Verdict, checks, named_values, select_rows
from rpbench.experiments.paper import real_series
from rpbench.experiments.paper.real_series import (
    Config,
    SeriesSpec,
    event_auc,
    series,
    values,
    wide,
)
from rpbench.experiments.support.specs import available
from rpbench.experiments.support.wording import Explained

_PRINTED = 31_534  # the paper's count of emails


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    yield from real_series.tasks(config, setup)
    if config.dataset == "enron":
        yield Task(emails, 0, series=SeriesSpec.of("enron"))


def emails(seed: int, series: SeriesSpec) -> int:
    """The rows of the file from 2000 on, those to oneself included, counted without our reader."""
    table = pd.read_csv(available(series.file).locate(), sep=r"\s+", header=None)
    return int((pd.to_datetime(table[2], format="%m/%d/%Y") >= "2000-01-01").sum())


@checks(
    "RP-2's largest steps come in the summer and autumn of 2001",
    "the top five of renormalized RP-2, from June to the bankruptcy",
    "paper",
)
def peak(results: pd.DataFrame) -> Verdict:
    largest = wide(results, "rp2_renormalized")["rp2_renormalized"].nlargest(5).index
    inside = (largest >= "2001-06-01") & (largest <= "2001-12-02")
    return ", ".join(largest.strftime("%Y-%m-%d")), inside.all()


@checks(
    "Enron has half the printed 31,534 emails",
    "15,767; up to a tenth fewer in a run that did not count those to oneself",
    "correction",
)
def size(results: pd.DataFrame) -> Verdict:
    between_two = select_rows(results, task="total")["value"].iloc[0]
    if not (results["task"] == "emails").any():
        return f"{between_two:,.0f} between two people", 0.9 <= 2 * between_two / _PRINTED <= 1
    count = select_rows(results, task="emails")["value"].iloc[0]
    return f"{count:,.0f}, of which {between_two:,.0f} between two people", 2 * count == _PRINTED


def _correlation(results: pd.DataFrame, first: str, second: str) -> float:
    table = wide(results, first, second)
    return table[first].corr(table[second])


@checks("On Enron RP-1 and RP-2 move alike", "r ≥ 0.9", "paper")
def orders_agree(results: pd.DataFrame) -> Verdict:
    r = _correlation(results, "rp1", "rp2")
    return f"r = {r:.2f}", r >= 0.9


@checks("The change in mail volume is a poor predictor of RP-2", "r² ≤ 0.25", "paper")
def against_volume(results: pd.DataFrame) -> Verdict:
    r = _correlation(results, "rp2", "volume_change")
    return f"r² = {r**2:.2f}", r**2 <= 0.25


@checks("Regularized RP-1 mostly counts who fell silent or resumed", "r ≥ 0.9")
def against_turnover(results: pd.DataFrame) -> Verdict:
    r = _correlation(results, "rp1", "turnover")
    return f"r = {r:.2f}", r >= 0.9


@checks("RP-2 and CAD track Enron's events, and DeltaCon₀ does not", "AUC higher by 0.05", "paper")
def prediction(results: pd.DataFrame) -> Verdict:
    found = event_auc(results, "rp2", "cad", "deltacon0", "volume", "turnover")
    finding = (
        f"DeltaCon₀ tracks Enron's events with an AUC of {found['deltacon0']:.2f}, so RP-2 "
        f"({found['rp2']:.2f}) and CAD ({found['cad']:.2f}) lack the lead that the paper reports."
    )
    holds = found[["rp2", "cad"]].min() >= found["deltacon0"] + 0.05
    return Explained(named_values(found), finding), holds


CLAIMS = [peak, size, orders_agree, against_volume, against_turnover, prediction]
FIGURES = [series]
TABLES = [values]
