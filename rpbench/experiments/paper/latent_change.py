"""Distances against a hidden parameter.

A baseline graph is compared with fresh draws while one parameter of its model moves away: the
noise on the angles of a latent circle, the density between two blocks, or the rewiring of a small
world. A useful distance follows the parameter, and not the randomness of the draws.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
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
    named_values,
    select_each,
    select_rows,
)
from rpbench.experiments.support import pairs
from rpbench.experiments.support.specs import GraphSpec, MetricSpec
from rpbench.experiments.support.wording import Explained
from rpbench.foundation.errors import check_choice, check_count
from rpbench.report import style

_baseline = lru_cache(1)(pairs.drawn.__wrapped__)


@dataclass
class Config:
    graphs: dict[str, Any]
    rises: dict[str, Any]  # per model, the parameter and how far it rises
    increments: int
    draws: int
    metrics: list[str]
    solver: str


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    for graph in setup.graphs:
        check_choice("model in experiment.rises:", graph.model, config.rises)
        parameter, most = config.rises[str(graph.model)]
        first = setup.seed_for(graph.name)
        baseline = graph.with_parameters(layout=first) if graph.model == "latent_circle" else graph
        for step in range(check_count("increments", config.increments) + 1):
            rise = round(most * step / config.increments, 12)
            moved = baseline.with_parameters(
                **{parameter: graph.parameters.get(parameter, 0) + rise}
            )
            for draw in range(config.draws):
                seed = setup.seed_for(graph.name, rise, draw)
                tags = {"parameter": parameter, "rise": rise, "draw": draw}
                for metric in setup.metrics:
                    yield Task(
                        measure,
                        seed,
                        tags=tags,
                        baseline=baseline,
                        baseline_seed=first,
                        graph=moved,
                        metric=metric,
                    )


def measure(
    seed: int, baseline: GraphSpec, baseline_seed: int, graph: GraphSpec, metric: MetricSpec
) -> Row:
    second, redraws = pairs.drawn(graph, seed)
    return {
        "value": pairs.between(metric, _baseline(baseline, baseline_seed)[0], second),
        "redraws": redraws,
    }


def _scaled(results: pd.DataFrame) -> pd.DataFrame:
    means = results.groupby(["graph", "metric", "rise"])["value"].transform("mean")
    return results.assign(
        value=results["value"]
        / means.groupby([results["graph"], results["metric"]]).transform("max")
    )


def _correlations(results: pd.DataFrame, by: str) -> pd.Series:
    return results.groupby(by, sort=False)[["rise", "value"]].apply(
        lambda part: part["rise"].corr(part["value"])
    )


@checks("RP-2 is highly correlated with the hidden parameter", "r ≥ 0.8 over all draws", "paper")
def rp_follows(results: pd.DataFrame) -> Verdict:
    found = _correlations(select_rows(results, metric="rp2"), "graph")
    return named_values(found), (found >= 0.8).all()


@checks("RP-1 and RP-2 are very similar", "r ≥ 0.95", "paper")
def orders_agree(results: pd.DataFrame) -> Verdict:
    both = select_each(results, "metric", ["rp1", "rp2"]).pivot(
        index=["graph", "rise", "draw"], columns="metric", values="value"
    )
    alike = both.groupby("graph").apply(lambda part: part["rp1"].corr(part["rp2"]))
    return named_values(alike), (alike >= 0.95).all()


@checks("DeltaCon₀ saturates early on the latent circle", "90 % of its maximum by σ = 0.3", "paper")
def saturation(results: pd.DataFrame) -> Verdict:
    rows = select_rows(_scaled(results), graph="latent_circle", metric="deltacon0")
    curve = rows.groupby("rise")["value"].mean()
    if curve.index.max() <= 0.3:
        raise NoData("σ does not pass 0.3")
    early = curve.index[curve >= 0.9][0]
    finding = (
        "On the latent circle DeltaCon₀ saturates later than the paper shows: it reaches 90 % of "
        f"its maximum at a noise of σ = {early:g}, and not by 0.3."
    )
    return Explained(f"by σ = {early:g}", finding), early <= 0.3


@checks("On the block model DeltaCon₀ is lost in its own noise", "r below half of RP-2's", "paper")
def deltacon_noise(results: pd.DataFrame) -> Verdict:
    blocks = select_rows(results, graph="block_model")
    found = _correlations(select_each(blocks, "metric", ["rp2", "deltacon0"]), "metric")
    finding = (
        "On the block model DeltaCon₀ is not lost in its own noise: its correlation with the "
        f"hidden parameter is {found['deltacon0']:.2f}, against {found['rp2']:.2f} for RP-2."
    )
    return Explained(named_values(found), finding), found["deltacon0"] < found["rp2"] / 2


@checks("On the block model CAD starts near its maximum", "0.73 ± 0.05", "paper")
def cad_start(results: pd.DataFrame) -> Verdict:
    rows = select_rows(_scaled(results), graph="block_model", n=2000, metric="cad", rise=0.0)
    start = rows["value"].mean()
    return f"{start:.2f}", abs(start - 0.73) <= 0.05


@checks(
    "On the small world RP and CAD follow β more tightly than DeltaCon₀",
    "DeltaCon₀ has the least r",
    "paper",
)
def small_world(results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, graph="watts_strogatz")
    found = _correlations(select_each(rows, "metric", ["rp1", "rp2", "cad", "deltacon0"]), "metric")
    return named_values(found), (found.drop("deltacon0") > found["deltacon0"]).all()


def curves(results: pd.DataFrame) -> Figure:
    """Each distance over its largest mean: mean and standard deviation over the draws."""
    figure, axes = style.panels(results["graph"].unique())
    for ax, (_, part) in zip(axes, _scaled(results).groupby("graph", sort=False), strict=True):
        style.lines(ax, part, "rise", "value", "metric")
        ax.set(
            xlabel=f"Rise in {style.title(part['parameter'].iloc[0])}",
            ylabel="Relative distance",
            ylim=(0, None),
        )
        ax.locator_params("x", nbins=5)
    style.legend(figure)
    return figure


def summary(results: pd.DataFrame) -> pd.DataFrame:
    """The distances at each rise, and the redraws that connected graphs took."""
    groups = results.groupby(["metric", "graph", "rise"], sort=False)
    return groups.agg(
        mean=("value", "mean"), sd=("value", "std"), redraws=("redraws", "sum")
    ).reset_index()


CLAIMS = [rp_follows, orders_agree, saturation, deltacon_noise, cad_start, small_world]
AT_PAPER_SCALE = CLAIMS
FIGURES = [curves]
TABLES = [summary]
