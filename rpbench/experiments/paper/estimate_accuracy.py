"""The error of rp.estimate, and how often its interval covers the exact value.

Each pair of graphs is estimated under many seeds, with the default tolerance of 2 %. The changes
range from one edge, or one vertex cut off, to a graph that is drawn again. Estimates that turned
exact, or that solved for every vertex, are not counted.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rpbench.api.estimates import estimate
from rpbench.experiments.base import Row, Setup, Task, Verdict, checks, select_rows
from rpbench.experiments.paper.rp2_accuracy import pair_names
from rpbench.experiments.support.specs import GraphSpec, MetricSpec
from rpbench.foundation.errors import check_choice
from rpbench.graph import Graph, edge_count
from rpbench.models import PERTURBATIONS
from rpbench.report import style

_RTOL = 0.02  # that is asked of each estimate
_ENOUGH = 40  # estimates; the share among fewer is mostly chance


@dataclass
class Config:
    graphs: dict[str, Any]
    metrics: list[str]
    p: float  # of the metric rp
    changes: list[Any]  # [change, amount]; an amount below 1 is a share of the edges
    datasets: list[str]
    dataset_changes: list[Any]
    draws: int
    dataset_draws: int


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    real = [GraphSpec.parse(name, {"dataset": name}) for name in config.datasets]
    for graphs, changes, draws in (
        (setup.graphs, config.changes, config.draws),
        (real, config.dataset_changes, config.dataset_draws),
    ):
        for graph in graphs:
            for change, amount in changes:
                if change == "redraw" and not graph.random:
                    continue
                seed = setup.seed_for(graph.name, change, amount)
                pair: dict[str, Any] = {"graph": graph, "change": change, "amount": amount}
                for metric in setup.metrics:
                    yield Task(
                        estimates, seed, metric=metric.offered(p=config.p), draws=draws, **pair
                    )


def _pair(graph: GraphSpec, change: str, amount: float, seed: int) -> tuple[Graph, Graph]:
    """A graph as it comes, connected or not, and a changed copy."""
    check_choice("change", change, [*PERTURBATIONS, "redraw"])
    first = graph.draw(seed)
    if change == "redraw":
        return first, graph.draw([seed, 1])
    count = max(1, round(amount * edge_count(first))) if amount < 1 else int(amount)
    return first, PERTURBATIONS[change](first, count, seed=seed + 1)


def estimates(
    seed: int, graph: GraphSpec, change: str, amount: float, metric: MetricSpec, draws: int
) -> list[Row]:
    a, b = _pair(graph, change, amount, seed)
    exact = metric(a, b)
    rows = []
    for draw in range(draws):
        result = estimate(a, b, metric.target, _RTOL, seed + draw, **metric.options)
        row = {"draw": draw, "expected": exact, "value": result.value, "used": result.solves}
        sampled = not result.exact and result.solves < 2 * len(a)
        rows.append(row | {"low": result.low, "high": result.high, "sampled": sampled})
    return rows


def _sampled(results: pd.DataFrame) -> pd.DataFrame:
    found = select_rows(results, sampled=True)
    error = found["value"] / found["expected"] - 1
    return found.assign(
        pair=pair_names(found),
        error=error,
        within=error.abs() <= _RTOL,
        covered=found["expected"].between(found["low"], found["high"]),
    )


def _summary(results: pd.DataFrame, key: str) -> pd.DataFrame:
    groups = _sampled(results).groupby(key, sort=False)
    return groups.agg(
        within=("within", "mean"),
        covered=("covered", "mean"),
        solves=("used", "median"),
        estimates=("draw", "size"),
    )


def by_metric(results: pd.DataFrame) -> pd.DataFrame:
    """For each metric, the share of estimates within 2 %, and of intervals that cover."""
    return _summary(results, "metric").reset_index()


def by_pair(results: pd.DataFrame) -> pd.DataFrame:
    """The same shares for each pair of graphs, over all metrics."""
    return _summary(results, "pair").reset_index()


def _nine_in_ten(results: pd.DataFrame, column: str) -> Verdict:
    overall = _sampled(results)[column].mean()
    groups = pd.concat([_summary(results, "metric"), _summary(results, "pair")])
    shares = groups.loc[groups["estimates"] >= _ENOUGH, column]
    if shares.empty:
        return f"{overall:.1%} overall", overall >= 0.9
    measured = f"{overall:.1%} overall; at worst {shares.min():.0%}, on {shares.idxmin()}"
    return measured, min(overall, shares.min()) >= 0.9


_EXPECTED = f"≥ 90 %, overall and on each metric and pair with {_ENOUGH} estimates or more"


@checks("rp.estimate is within 2 % of the exact value", _EXPECTED)
def within(results: pd.DataFrame) -> Verdict:
    return _nine_in_ten(results, "within")


@checks("The 95 % interval of rp.estimate covers the exact value", _EXPECTED)
def covered(results: pd.DataFrame) -> Verdict:
    return _nine_in_ten(results, "covered")


def errors(results: pd.DataFrame) -> Figure:
    """The relative error of every estimate. The dashed lines are the tolerance."""
    found = _sampled(results)
    pairs = pd.Index(found["pair"].unique())
    metrics = found.groupby("metric", sort=False)
    figure, axes = style.panels(found["metric"].unique(), columns=4, height=1.2, width=2.6)
    for ax, (_, part) in zip(axes, metrics, strict=True):
        rows = pairs.get_indexer(part["pair"])
        ax.plot(100 * part["error"], rows, ".", color=style.BLUE, alpha=0.4)
        for side in (-1, 1):
            ax.axvline(100 * side * _RTOL, color=style.GREY, linestyle="--", linewidth=0.7)
        ax.sharex(axes[0])
        ax.sharey(axes[0])
        place = ax.get_subplotspec()
        is_leftmost = place is None or place.is_first_col()
        ax.tick_params(axis="y", labelsize=style.small(), labelleft=is_leftmost)
        style.record(ax, part[["metric", "pair", "error"]])
    axes[0].set_yticks(range(len(pairs)), list(map(style.phrase, pairs)))
    axes[0].set_ylim(len(pairs) - 0.4, -0.6)
    figure.supxlabel("Error, %")
    return figure


CLAIMS = [within, covered]
FIGURES = [errors]
TABLES = [by_metric, by_pair]
