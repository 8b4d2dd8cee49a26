"""How one changed edge scales with the size of the graph.

A weight of 1 is added to an edge of the complete graph, between two leaves of the star, and between
the ends of the path. Exponents are fitted to the three largest sizes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from rpbench import models
from rpbench.evaluation.scores import slope
from rpbench.experiments.base import (
    Check,
    NoData,
    Setup,
    Task,
    Verdict,
    named_values,
    select_rows,
)
from rpbench.experiments.support.specs import MetricSpec
from rpbench.models.perturbations import change_edge
from rpbench.report import style

_EXPONENTS = {
    "deltacon0": {"complete": 1, "star": -0.5, "path": 0},
    "rp1": {"complete": -1, "star": 1, "path": 3},
}


@dataclass
class Config:
    sizes: list[int]
    metrics: list[str]
    solver: str


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    for n in config.sizes:
        for graph in ("complete", "star", "path"):
            for metric in setup.metrics:
                yield Task(measure, 0, graph=graph, n=n, metric=metric)


def measure(seed: int, graph: str, n: int, metric: MetricSpec) -> float:
    before = models.draw(graph, n=n)
    first_end = 1 if graph == "star" else 0  # vertex 0 is the star's hub
    return metric.load()(before, change_edge(before, first_end, n - 1, 1.0))


def _exponents(results: pd.DataFrame) -> pd.Series:
    largest = (
        results[results["value"] > 0]
        .sort_values("n", kind="stable")
        .groupby("graph", sort=False)
        .tail(3)
    )
    return pd.Series(
        {
            name: slope(part["n"], part["value"])
            for name, part in largest.groupby("graph", sort=False)
            if len(part) > 1
        }
    )


def _orders(metric: str, results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, metric=metric)
    if rows["n"].nunique() < 2:
        raise NoData("an exponent takes two sizes")
    found = _exponents(rows)
    return named_values(found), ((found - pd.Series(_EXPONENTS[metric])).abs() <= 0.1).all()


def scaling(results: pd.DataFrame) -> Figure:
    """The distance against n, with the fitted exponents."""
    figure, axes = style.panels(results["metric"].unique())
    for ax, (_, part) in zip(axes, results.groupby("metric", sort=False), strict=True):
        style.lines(ax, part, "n", "value", "graph", None)
        exponents = {style.title(graph): value for graph, value in _exponents(part).items()}
        for line in ax.lines:
            if (name := line.get_label()) in exponents:
                line.set_label(f"{name}: ${exponents[name]:+.2f}$")
        ax.set(
            xscale="log",
            yscale="log" if exponents else "linear",
            xlabel="Vertices $n$",
            ylabel="Distance",
        )
        style.legend_within(ax)
    return figure


CLAIMS = [
    Check(
        f"For one changed edge, the value of {metric} scales with the predicted power of n",
        named_values(expected, "g") + ", ± 0.1",
        partial(_orders, metric),
        "paper",
    )
    for metric, expected in _EXPONENTS.items()
]
FIGURES = [scaling]
