"""Removing an edge within or between two communities.

Pairs are joined with probability p = ln²n / n within a community, and q between the two. A draw
with no cross edge is disconnected, and is drawn again. Where the only cross edge is removed, RP-1
is infinite: that draw is counted as a bridge, and is left out of every metric's mean.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.contract import Prepared
from rpbench.evaluation.scores import slope
from rpbench.experiments.base import (
    NoData,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    named_values,
    select_rows,
)
from rpbench.experiments.support import pairs
from rpbench.experiments.support.specs import GraphSpec, MetricSpec
from rpbench.graph import edges, is_connected
from rpbench.models.perturbations import change_edge
from rpbench.report import style


@dataclass
class Config:
    n: int
    points: int
    draws: int
    metrics: list[str]
    solver: str


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    n = config.n
    p = float(np.log(n) ** 2 / n)
    for q in np.geomspace(np.log(n) / n**2, 7 * p / n, config.points).tolist():
        graph = GraphSpec.parse(
            "block_model", {"model": "block_model", "n": n, "p_in": p, "p_out": q}
        )
        for draw in range(config.draws):
            for metric in setup.metrics:
                yield Task(
                    measure,
                    setup.seed_for(q, draw),
                    tags={"draw": draw},
                    graph=graph,
                    metric=metric,
                )


def measure(seed: int, graph: GraphSpec, metric: MetricSpec) -> list[Row]:
    shared, redraws = pairs.drawn(graph, seed)
    before = Prepared(shared.own)
    rng = np.random.default_rng([seed, 1])
    u, v, _ = edges(before.own.adjacency)
    half = len(before.own) // 2
    crossing = (u < half) != (v < half)
    found = []
    for kind, chosen in (("within", ~crossing), ("between", crossing)):
        i = rng.choice(np.flatnonzero(chosen))
        after = change_edge(before.own, u[i], v[i], -1.0)
        value = metric.load().between(before, Prepared(after)) if is_connected(after) else None
        found.append({"edge": kind, "value": value, "bridge": value is None, "redraws": redraws})
    return found


def _means(results: pd.DataFrame, metric: str) -> pd.DataFrame:
    return (
        select_rows(results, metric=metric)
        .groupby(["p_out", "edge"])["value"]
        .mean()
        .unstack()
        .dropna()
    )


def _exponent(results: pd.DataFrame, metric: str) -> float:
    means = _means(results, metric)
    if len(means) < 2:
        raise NoData("an exponent takes two values of q")
    return slope(means.index, means["between"])


@checks("A cross edge counts more than one within a community", "ratio > 1 at every q", "paper")
def cross_edges(results: pd.DataFrame) -> Verdict:
    means = {metric: _means(results, metric) for metric in ("rp1", "deltacon0")}
    least = {metric: (table["between"] / table["within"]).min() for metric, table in means.items()}
    return f"least ratio: {named_values(least)}", min(least.values()) > 1


@checks("RP-1 of a cross edge falls with q as a power law", "exponent ≤ −1", "paper")
def rp_falls(results: pd.DataFrame) -> Verdict:
    exponent = _exponent(results, "rp1")
    return f"{exponent:.2f}", exponent <= -1


@checks("DeltaCon₀ of a cross edge does not depend on q", "exponent 0 ± 0.1", "paper")
def deltacon_is_flat(results: pd.DataFrame) -> Verdict:
    exponent = _exponent(results, "deltacon0")
    return f"{exponent:.2f}", abs(exponent) <= 0.1


def curves(results: pd.DataFrame) -> Figure:
    """The distance over its largest mean: mean, and the middle 68 % of the draws."""
    figure, axes = style.panels(results["metric"].unique())
    for ax, (_, part) in zip(axes, results.groupby("metric", sort=False), strict=True):
        largest = part.groupby(["p_out", "edge"])["value"].mean().max()
        style.lines(
            ax, part.assign(value=part["value"] / largest), "p_out", "value", "edge", ("pi", 68)
        )
        wide = part["value"].min() * 100 < part["value"].max() and part["value"].min() > 0
        ax.set(
            xscale="log",
            yscale="log" if wide else "linear",
            xlabel="Probability $q$ between communities",
            ylabel="Relative distance",
        )
    style.legend(figure)
    return figure


def draws(results: pd.DataFrame) -> pd.DataFrame:
    """At each q: the draws, the redraws for a missing cross edge, and the bridges left out."""
    once = select_rows(results, edge="between").drop_duplicates(["p_out", "draw"])
    return (
        once.groupby("p_out")
        .agg(draws=("draw", "size"), redraws=("redraws", "sum"), bridges=("bridge", "sum"))
        .reset_index()
    )


CLAIMS = [cross_edges, rp_falls, deltacon_is_flat]
AT_PAPER_SCALE = [rp_falls, deltacon_is_flat]
FIGURES = [curves]
TABLES = [draws]
