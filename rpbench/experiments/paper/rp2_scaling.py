"""Time against edges, on the power-law path.

Vertices i and j are joined with probability min(1, c / |i − j|). Each graph is compared with a copy
in which 1 % of the edges are rewired. The sketch has a fixed number of projections. Exponents are
fitted to the three largest sizes, because fixed costs flatter the smaller ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from rpbench.api.distances import distance
from rpbench.evaluation.scores import slope
from rpbench.experiments.base import (
    Check,
    NoData,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    select_rows,
)
from rpbench.experiments.support.pairs import changed
from rpbench.experiments.support.specs import GraphSpec
from rpbench.experiments.support.timing import side_by_side
from rpbench.experiments.support.wording import Explained
from rpbench.graph import edge_count
from rpbench.report import style

_METHODS = {
    "rp2_sketch": "the paper's sketch (rp2_sketch)",
    "rp2_randomized": "rpbench's estimator (rp2_randomized)",
}


@dataclass
class Config:
    sizes: list[int]
    constant: float
    projections: int
    exact_up_to: int
    rounds: int
    solver: str


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    for n in config.sizes:
        graph = GraphSpec.parse(
            "power_law_path", {"model": "power_law_path", "n": n, "constant": config.constant}
        )
        yield Task(
            times,
            setup.seed_for(n),
            exclusive=True,
            graph=graph,
            projections=config.projections,
            exact=n <= config.exact_up_to,
            rounds=config.rounds,
            solver=config.solver,
        )


def times(
    seed: int, graph: GraphSpec, projections: int, exact: bool, rounds: int, solver: str
) -> list[Row]:
    a, b, _ = changed.__wrapped__(graph, "rewire", 0.01, seed)
    contenders = {
        "rp2_sketch": partial(distance, a, b, "rp2_sketch", projections=projections, solver=solver),
        "rp2_randomized": partial(distance, a, b, "rp2_randomized", solver=solver),
    }
    if exact:
        contenders["rp2"] = partial(distance, a, b)
    found = side_by_side(contenders, rounds)
    return [
        {"metric": name, "edges": edge_count(a), "value": each.result, "seconds": each.seconds}
        for name, each in found.items()
    ]


def _exponent(results: pd.DataFrame, metric: str) -> float:
    largest = select_rows(results, metric=metric).nlargest(3, "edges")
    if len(largest) < 2:
        raise NoData("an exponent takes two sizes")
    return slope(largest["edges"], largest["seconds"])


def _nearly_linear(metric: str, results: pd.DataFrame) -> Verdict:
    exponent = _exponent(results, metric)
    finding = (
        f"The time of {_METHODS[metric]} grows like the number of edges to the power "
        f"{exponent:.2f}, which is not nearly linear."
    )
    return Explained(f"{exponent:.2f}", finding), exponent <= 1.2


@checks(
    "The power-law path has about n log n edges, not O(n)",
    "edges per vertex grow by more than a fifth",
    "correction",
)
def density(results: pd.DataFrame) -> Verdict:
    counts = results.groupby("n")["edges"].first()
    if len(counts) < 2:
        raise NoData("growth takes two sizes")
    ends = (counts / counts.index).iloc[[0, -1]]
    measured = ", ".join(f"{per_vertex:.0f} at n = {n:,.0f}" for n, per_vertex in ends.items())
    return measured, ends.iloc[1] > 1.2 * ends.iloc[0]


def scaling(results: pd.DataFrame) -> Figure:
    """The least seconds for one pair, with the fitted exponents."""
    figure, (ax,) = style.panels([""], height=3.0)
    for metric, part in results.groupby("metric", sort=False):
        exponent = f": exponent {_exponent(part, metric):.2f}" if len(part) > 1 else ""
        label = style.title(metric) + exponent
        look = style.curve(metric)
        look["label"] = label
        ax.plot(part["edges"], part["seconds"], **look)
    ax.set(xscale="log", yscale="log", xlabel="Edges $m$", ylabel="Seconds")
    style.record(ax, results[["metric", "edges", "seconds"]])
    style.legend(figure)
    return figure


CLAIMS = [
    *(
        Check(
            f"The time of {_METHODS[metric]} is nearly linear in the edges",
            "exponent ≤ 1.2",
            partial(_nearly_linear, metric),
            source,
        )
        for metric, source in (("rp2_sketch", "paper"), ("rp2_randomized", "rpbench"))
    ),
    density,
]
AT_PAPER_SCALE = CLAIMS
FIGURES = [scaling]
