"""The measured error rates: their table, their claims and their figure."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.evaluation.standings import wilson_interval
from rpbench.experiments.base import INCONCLUSIVE, Claim, select_rows, spaced
from rpbench.experiments.comparison.calibration.battery import ALLOWED
from rpbench.report import style


def table(results: pd.DataFrame) -> pd.DataFrame:
    """How often each verdict was wrong in each case, with a 95 % interval, beside what it states.
    Where one trial gives many tests, the interval allows for their depending on each other."""
    groups = select_rows(results, task="trials").groupby(["verdict", "case", "stated"], sort=False)
    rows = [
        (*key, *_rate(part["value"], part["tests"]), len(part), int(part["tests"].sum()))
        for key, part in groups
    ]
    columns = ["verdict", "case", "stated", "measured", "low", "high", "trials", "tests"]
    found = pd.DataFrame(rows, columns=columns)
    return found.sort_values("verdict", key=lambda names: names.factorize()[0], kind="stable")


def _rate(shares: pd.Series, tests: pd.Series) -> tuple[float, float, float]:
    """The mean share and its interval. The scatter of the trials tells how much their tests say."""
    rate = float(shares.mean())
    independent = len(shares)
    if shares.var() > 0:
        by_scatter = rate * (1 - rate) / shares.var() * len(shares)
        independent = np.clip(by_scatter, len(shares), tests.sum())
    return rate, *wilson_interval(rate, independent)


def as_stated(results: pd.DataFrame) -> Iterator[Claim]:
    """Each verdict is wrong at most twice as often as it states."""
    for verdict, cases in table(results).groupby("verdict", sort=False):
        allowed = select_rows(results, verdict=verdict).get("allowed", pd.Series([ALLOWED])).min()
        limit = allowed * cases["stated"].iloc[0]
        worst = cases.loc[cases["measured"].idxmax()]
        measured = (
            f"{cases['measured'].mean():.1%} over {len(cases)} cases; at worst "
            f"{worst['measured']:.1%} ({worst['low']:.1%} to {worst['high']:.1%}), "
            f"on {spaced(worst['case'])}"
        )
        yield Claim(
            f"{verdict}: wrong about as seldom as stated",
            f"≤ {100 * limit:.3g}% in every case",
            measured,
            _holds(cases, limit),
        )


def _holds(cases: pd.DataFrame, limit: float) -> Any:
    """A rate at the limit must have had the room to show twice."""
    if (cases["low"] > limit).any():
        return False
    shown = (cases["measured"] <= limit + 1e-12) & (cases["tests"] * limit >= 2)
    return True if shown.all() else INCONCLUSIVE


def chart(results: pd.DataFrame) -> Figure:
    """Each dot is a case: its measured error rate over the stated one. The worst case of each
    verdict has its 95 % interval. The dashed line is the most that is allowed."""
    rates = table(results)
    verdicts = rates.groupby("verdict", sort=False)
    figure = style.canvas(8.0, 1.0 + 0.24 * verdicts.ngroups)
    ax = figure.add_subplot(xlabel="Measured error rate over the stated one")
    for place, (_, cases) in enumerate(verdicts):
        ratios = cases[["measured", "low", "high"]].div(cases["stated"], axis=0)
        worst = ratios.loc[ratios["measured"].idxmax()]
        ax.plot([worst["low"], worst["high"]], [place, place], color=style.GREY, linewidth=0.8)
        ax.plot(ratios["measured"], [place] * len(cases), "o", color=style.BLUE, alpha=0.5, ms=4)
    ax.axvline(1, color=style.GREY, linewidth=0.7)
    ax.axvline(ALLOWED, color=style.GREY, linestyle="--", linewidth=0.7)
    ax.set_yticks(range(verdicts.ngroups), rates["verdict"].unique(), size=8)
    ax.set_ylim(verdicts.ngroups - 0.5, -0.5)
    ax.set_xlim(-0.1, max(2 * ALLOWED, 1.05 * (rates["measured"] / rates["stated"]).max()))
    return figure
