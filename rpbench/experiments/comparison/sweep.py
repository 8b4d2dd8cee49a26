"""Graphs × metrics × solvers.

Each graph is compared with changed copies of itself, by every metric and with every solver. An
amount below 1 is a share of the edges; a larger one is a count.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rpbench.experiments.base import (
    NoData,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
)
from rpbench.experiments.support.pairs import changed
from rpbench.experiments.support.specs import GraphSpec, MetricSpec
from rpbench.foundation.errors import check_choice, check_number
from rpbench.metrics import METRICS
from rpbench.models import PERTURBATIONS
from rpbench.report import style


@dataclass
class Config:
    graphs: dict[str, Any]
    metrics: list[str]
    solvers: list[str]
    change: str
    amounts: list[float]
    draws: int
    timed: bool


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    check_choice("change", config.change, [*PERTURBATIONS, "redraw"])
    variants = list(_variants(setup))
    for graph, amount in product(setup.graphs, config.amounts):
        check_number("amount", amount, strict=True)
        for draw in range(config.draws):
            for metric, solver in variants:
                seed = setup.seed_for(graph.name, amount, draw)
                tags = {"solver": solver, "draw": draw}
                yield Task(
                    measure,
                    seed,
                    tags=tags,
                    exclusive=config.timed,
                    graph=graph,
                    metric=metric,
                    change=config.change,
                    amount=amount,
                    timed=config.timed,
                )


def _variants(setup: Setup) -> Iterator[tuple[MetricSpec, str | None]]:
    """Each metric with each solver; or once, if it takes none or has its own."""
    for metric in setup.metrics:
        if "solver" in metric.load().options and "solver" not in metric.options:
            for solver in setup.solvers:
                yield metric.offered(solver=solver), solver
        else:
            yield metric, None


def measure(
    seed: int, graph: GraphSpec, metric: MetricSpec, change: str, amount: float, timed: bool
) -> Row:
    a, b, redraws = changed(graph, change, amount, seed)
    loaded = metric.load()
    if timed:
        loaded(a, b)  # a warm-up
    start = time.perf_counter()
    value = loaded(a, b)
    return {"value": value, "seconds": time.perf_counter() - start, "redraws": redraws}


@checks("All solvers give the same exact distance", "within 1e-6")
def solvers_agree(results: pd.DataFrame) -> Verdict:
    exact = results[
        results["metric"].isin([name for name, metric in METRICS.items() if metric.exact])
    ]
    groups = exact.groupby(["graph", "metric", "amount", "draw"])["value"].agg(
        ["min", "max", "size"]
    )
    groups = groups[(groups["size"] > 1) & (groups["max"] > 0)]
    if groups.empty:
        raise NoData("no exact metric ran with two solvers")
    worst = (1 - groups["min"] / groups["max"]).max()
    return f"within {worst:.1e}", worst <= 1e-6


def response(results: pd.DataFrame) -> Figure:
    """Each distance over its largest mean on that graph: mean and standard deviation."""
    figure, axes = style.panels(results["graph"].unique())
    for ax, (_, part) in zip(axes, results.groupby("graph", sort=False), strict=True):
        largest = part.groupby(["metric", "amount"])["value"].mean().groupby("metric").max()
        scaled = part["value"] / part["metric"].map(largest.where(largest > 0, 1.0))
        style.lines(ax, part.assign(value=scaled), "amount", "value", "metric")
        ax.set(
            xscale="log",
            xlabel=f"Amount of change ({style.title(part['change'].iloc[0])})",
            ylabel="Relative distance",
        )
    style.legend(figure)
    return figure


def summary(results: pd.DataFrame) -> pd.DataFrame:
    """The mean value and the median seconds of each combination."""
    keys = [key for key in ("metric", "graph", "solver", "amount") if key in results]
    groups = results.groupby(keys, dropna=False, sort=False)
    return groups.agg(
        mean=("value", "mean"), sd=("value", "std"), seconds=("seconds", "median")
    ).reset_index()


CLAIMS = [solvers_agree]
FIGURES = [response]
TABLES = [summary]
