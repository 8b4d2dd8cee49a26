"""The measured error rates and power: their tables, their claims and their figure."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rpbench.evaluation.standings import wilson_interval
from rpbench.experiments.base import INCONCLUSIVE, Claim, NoData, select_rows, spaced
from rpbench.experiments.comparison.calibration.battery import ALLOWED
from rpbench.io.tables.table import counted
from rpbench.report import style

_ROUNDING = 1e-9


def table(results: pd.DataFrame) -> pd.DataFrame:
    """How often each verdict was wrong in each case, with a 95 % interval, beside what it states.
    Where one trial gives many tests, the interval allows for their depending on each other."""
    return _rates(results, "stated")


def power(results: pd.DataFrame) -> pd.DataFrame:
    """How often each verdict found the true effect of each case, with a 95 % interval, beside the
    least that it must find. An interval finds an effect by excluding a plainly wrong value."""
    return _rates(results, "least")


def _rates(results: pd.DataFrame, target: str) -> pd.DataFrame:
    """A row for each verdict and case, of the trials that have the column `target`."""
    trials = select_rows(results, task="trials")
    if target not in trials or trials[target].isna().all():
        kind = "with a true effect" if target == "least" else "that counts errors"
        raise NoData(f"the run has no case {kind}")
    rows = [
        (*key, *_rate(part["value"], part["tests"]), len(part), int(part["tests"].sum()))
        for key, part in trials.groupby(["verdict", "case", target], sort=False, dropna=True)
    ]
    columns = ["verdict", "case", target, "measured", "low", "high", "trials", "tests"]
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
        yield Claim(
            f"{verdict}: wrong about as seldom as stated",
            f"≤ {100 * limit:.3g}% in every case",
            _summary(cases, worst=cases["measured"].idxmax()),
            _seldom_enough(cases["measured"], cases["low"], cases["tests"], limit),
        )


def finds_effects(results: pd.DataFrame) -> Iterator[Claim]:
    """Each verdict finds plain true effects."""
    rates = power(results)
    for verdict in select_rows(results, task="trials")["verdict"].unique():
        claim = f"{verdict}: finds a plain effect"
        cases = rates[rates["verdict"] == verdict]
        if cases.empty:
            yield Claim(claim, "a case with a true effect", "the run has none", None)
            continue
        least = " to ".join(dict.fromkeys(f"{x:.0%}" for x in cases["least"].agg(["min", "max"])))
        missed = 1 - cases[["measured", "high", "least"]]
        yield Claim(
            claim,
            f"≥ {least} in every case",
            _summary(cases, worst=(cases["measured"] - cases["least"]).idxmin()),
            _seldom_enough(missed["measured"], missed["high"], cases["tests"], missed["least"]),
        )


def _summary(cases: pd.DataFrame, worst: Any) -> str:
    row = cases.loc[worst]
    return (
        f"{cases['measured'].mean():.1%} over {counted(len(cases), 'case')}; at worst "
        f"{row['measured']:.1%} ({row['low']:.1%} to {row['high']:.1%}), on {spaced(row['case'])}"
    )


def _seldom_enough(rates: pd.Series, lows: pd.Series, tests: pd.Series, limit: Any) -> Any:
    """Whether errors, or misses, keep to their limit in every case.

    `lows` are the lower ends of their intervals. A rate at the limit must have had the room to
    show twice.
    """
    if (lows > limit).any():
        return False
    shown = (rates <= limit + _ROUNDING) & (tests * limit >= 2 - _ROUNDING)
    return True if shown.all() else INCONCLUSIVE


def chart(results: pd.DataFrame) -> Figure:
    """Each dot is a case, and the worst case of each verdict has its 95 % interval. Errors are
    shown over their stated rate, and the dashed line is the most that is allowed. Of the true
    effects, a tick marks the least share that must be found, and a red dot falls short of it."""
    verdicts = pd.Index(select_rows(results, task="trials")["verdict"].unique())
    halves = []
    for draw, measure in ((_draw_errors, table), (_draw_power, power)):
        with suppress(NoData):  # a run may have either half alone
            halves.append((draw, measure(results)))
    figure, axes = style.panels([""] * len(halves), height=1.0, width=4.8)
    for ax, (draw, rates) in zip(axes, halves, strict=True):
        draw(ax, rates.assign(place=verdicts.get_indexer(rates["verdict"])))
        ax.grid(axis="y", color=".93")
        ax.sharey(axes[0])
        is_first = ax.get_subplotspec().is_first_col()  # type: ignore[union-attr]
        ax.tick_params(axis="y", labelsize=style.small(), labelleft=is_first)
        style.record(ax, rates)
    axes[0].set_yticks(range(len(verdicts)), list(map(style.phrase, verdicts)))
    axes[0].set_ylim(len(verdicts) - 0.5, -0.5)
    return figure


def _draw_errors(ax: Axes, rates: pd.DataFrame) -> None:
    ratios = rates.assign(**rates[["measured", "low", "high"]].div(rates["stated"], axis=0))
    _draw_cases(ax, ratios, ratios["measured"], style.BLUE)
    ax.axvline(1, color=style.GREY, linewidth=0.7)
    ax.axvline(ALLOWED, color=style.GREY, linestyle="--", linewidth=0.7)
    ax.set_xlim(-0.1, max(2 * ALLOWED, 1.05 * ratios["measured"].max()))
    ax.set_xlabel("Error rate over the stated one")


def _draw_power(ax: Axes, rates: pd.DataFrame) -> None:
    shortfall = rates["least"] - rates["measured"]
    _draw_cases(ax, rates, shortfall, np.where(shortfall > _ROUNDING, style.RED, style.BLUE))
    ax.plot(rates["least"], rates["place"], "|", color=style.ink(), markersize=8)
    ax.set(xlim=(-0.03, 1.03), xlabel="True effects found")
    ax.xaxis.set_major_formatter(PercentFormatter(1))


def _draw_cases(ax: Axes, rates: pd.DataFrame, badness: pd.Series, colours: Any) -> None:
    worst = rates.loc[badness.groupby(rates["place"]).idxmax()]
    ax.hlines(worst["place"], worst["low"], worst["high"], color=style.GREY, linewidth=0.8)
    ax.scatter(rates["measured"], rates["place"], c=colours, alpha=0.5, zorder=3)
