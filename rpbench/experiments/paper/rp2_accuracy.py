"""The two randomized RP-2 methods against the exact value.

The paper's sketch (rp2_sketch) embeds each graph apart. The estimator (rp2_randomized) sketches the
change. First both get the same number of solves. Then the estimator runs with its defaults, on
every model and on real graphs, to see how often it keeps its promises. No claim counts an estimate
that turned exact.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.api.distances import distance
from rpbench.api.resistances import resistance_matrix
from rpbench.experiments.base import Check, NoData, Row, Setup, Task, Verdict, checks, select_rows
from rpbench.experiments.support.pairs import changed
from rpbench.experiments.support.specs import GraphSpec
from rpbench.report import style
from rpbench.resistances.estimate.rp2_estimator import estimate
from rpbench.resistances.network import network

_RTOL = 0.02  # that is asked of each estimate
_MOST_ESTIMATOR_SOLVES = 512  # larger budgets go to the sketch alone
_ENOUGH_SEEDS = 50  # with fewer, a single pair's share is mostly chance


@dataclass
class Config:
    graphs: dict[str, Any]
    pairs: list[Any]  # [graph, change, amount]
    solves: list[int]
    draws: int
    coverage_datasets: list[str]
    coverage_changes: list[Any]  # [change, amount]
    coverage_draws: int
    solver: str


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    pair: dict[str, Any]
    graphs = {graph.name: graph for graph in setup.graphs}
    pairs = [
        (graphs[name], change, amount) for name, change, amount in config.pairs if name in graphs
    ]
    for graph, change, amount in pairs or [(graph, "mixed", 0.1) for graph in setup.graphs]:
        pair = {"graph": graph, "change": change, "amount": amount, "solver": config.solver}
        for solves in config.solves:
            yield Task(
                at_budget, setup.seed_for(graph.name), solves=solves, draws=config.draws, **pair
            )
    real = [GraphSpec.parse(name, {"dataset": name}) for name in config.coverage_datasets]
    for graph in setup.graphs + real:
        for change, amount in config.coverage_changes:
            if change != "redraw" or graph.random:
                pair = {"graph": graph, "change": change, "amount": amount, "solver": config.solver}
                yield Task(
                    adaptive,
                    setup.seed_for(graph.name, change, amount),
                    draws=config.coverage_draws,
                    **pair,
                )


@lru_cache(1)
def _truth(*pair: Any) -> tuple[float, float]:
    """RP-2, and ‖R₁ + R₂‖."""
    a, b, _ = changed(*pair)
    return distance(a, b), float(np.linalg.norm(resistance_matrix(a) + resistance_matrix(b)))


def at_budget(
    seed: int, graph: GraphSpec, change: str, amount: float, solver: str, solves: int, draws: int
) -> list[Row]:
    a, b, _ = changed(graph, change, amount, seed)
    exact, size = _truth(graph, change, amount, seed)
    pair = network(a, solver=solver), network(b, solver=solver)
    epsilon = (24 * np.log(len(a)) / (solves // 2)) ** 0.5
    bound = {"bound": epsilon * size / exact, "epsilon": epsilon}
    rows = []
    for draw in range(draws):
        shared = {"draw": draw, "expected": exact}
        sketch = distance(a, b, "rp2_sketch", projections=solves // 2, seed=draw, solver=solver)
        rows.append(shared | {"metric": "rp2_sketch", "value": sketch} | bound)
        if solves <= _MOST_ESTIMATOR_SOLVES:
            # An rtol out of reach makes it spend the whole budget.
            result = estimate(*pair, 1e-4, draw, solves)
            found = {"metric": "rp2_randomized", "value": result.value, "exact": result.exact}
            rows.append(shared | found)
    return rows


def adaptive(
    seed: int, graph: GraphSpec, change: str, amount: float, solver: str, draws: int
) -> list[Row]:
    a, b, _ = changed(graph, change, amount, seed)
    exact = distance(a, b)
    pair = network(a, solver=solver), network(b, solver=solver)
    rows = []
    for draw in range(draws):
        result = estimate(*pair, _RTOL, draw)
        row = {"metric": "rp2_randomized", "draw": draw, "value": result.value, "expected": exact}
        interval = {"low": result.low, "high": result.high}
        rows.append(row | interval | {"used": result.solves, "exact": result.exact})
    return rows


def pair_names(rows: pd.DataFrame) -> pd.Series:
    """Such as "grid, 2% rewire"."""
    amounts = rows["amount"].map(lambda x: f"{x:.0%} " if x < 1 else f"{x:.0f} ")
    return rows["graph"] + ", " + amounts.where(rows["change"] != "redraw", "") + rows["change"]


def _with_errors(results: pd.DataFrame, task: str) -> pd.DataFrame:
    found = select_rows(results, task=task)
    return found.assign(
        error=(found["value"] / found["expected"] - 1).abs(), pair=pair_names(found)
    )


def _sampled(found: pd.DataFrame) -> pd.DataFrame:
    """Without the exact values. Runs of format 1 do not mark them, so there the error tells."""
    exact = found["exact"].eq(True).fillna(False) if "exact" in found else found["error"] < 1e-8
    if exact.all():
        raise NoData("every estimate turned exact")
    return found[~exact]


@checks("At equal solves the estimator errs less than the sketch, on the median pair", "≥ 10×")
def equal_solves(results: pd.DataFrame) -> Verdict:
    found = _sampled(_with_errors(results, "at_budget"))
    squares = (found["error"] ** 2).groupby([found[key] for key in ("solves", "pair", "metric")])
    rms = (squares.mean() ** 0.5).unstack().dropna()
    if rms.empty or "rp2_randomized" not in rms:
        raise NoData("no budget at which the estimator sampled")
    ratios = (rms["rp2_sketch"] / rms["rp2_randomized"]).groupby("solves").median()
    ratios = ratios[ratios.index >= min(128, ratios.index.max())]
    measured = (f"{ratio:,.0f}× at {solves:.0f} solves" for solves, ratio in ratios.items())
    return ", ".join(measured), ratios.min() >= 10


@checks(
    "The sketch errs by at most ε‖R₁ + R₂‖, with 24 ln n / ε² projections",
    "error / bound ≤ 1",
    "paper",
)
def sketch_bound(results: pd.DataFrame) -> Verdict:
    sketch = select_rows(_with_errors(results, "at_budget"), metric="rp2_sketch")
    sketch = sketch[sketch["epsilon"] < 1]  # beyond, the theorem says nothing
    if sketch.empty:
        raise NoData("no budget gives ε < 1")
    share = (sketch["error"] / sketch["bound"]).max()
    return f"at most {share:.3f}", share <= 1


def coverage(results: pd.DataFrame) -> pd.DataFrame:
    """The estimator at rtol = 0.02: the share of seeds within it, and of intervals that cover."""
    found = _sampled(_with_errors(results, "adaptive"))
    found = found.assign(
        within=found["error"] <= _RTOL,
        covered=found["expected"].between(found["low"], found["high"]),
    )
    return (
        found.groupby("pair", sort=False)
        .agg(
            within=("within", "mean"),
            covered=("covered", "mean"),
            solves=("used", "median"),
            seeds=("draw", "size"),
        )
        .reset_index()
    )


def _nine_in_ten(column: str, results: pd.DataFrame) -> Verdict:
    table = coverage(results)
    overall = np.average(table[column], weights=table["seeds"])
    measured = f"{overall:.1%} overall, on {len(table)} pairs that were sampled"
    shares = table.loc[table["seeds"] >= _ENOUGH_SEEDS, column]
    if shares.empty:
        return measured, overall >= 0.9
    return f"{measured}; {shares.min():.0%} on the worst", min(overall, shares.min()) >= 0.9


_EXPECTED = f"≥ 90 % of seeds, overall and on each pair with {_ENOUGH_SEEDS} or more"
within = Check("The estimate is within rtol", _EXPECTED, partial(_nine_in_ten, "within"))
covered = Check("The 95 % interval covers the truth", _EXPECTED, partial(_nine_in_ten, "covered"))


def errors(results: pd.DataFrame) -> Figure:
    """Mean relative error, and its range over the seeds. Errors below 1e-4 are drawn there: the
    estimator turns exact once its budget covers the changes. The paper's bound needs ε < 1."""
    found = _with_errors(results, "at_budget")
    figure, axes = style.panels(map(style.phrase, found["pair"].unique()))
    for ax, (_, part) in zip(axes, found.groupby("pair", sort=False), strict=True):
        style.lines(
            ax,
            part.assign(error=part["error"].clip(1e-4)),
            "solves",
            "error",
            "metric",
            ("pi", 100),
        )
        bound = part[part["epsilon"] < 1].groupby("solves")["bound"].first()
        ax.plot(bound, ":_", color=style.GREY, label="The paper's bound on the sketch")
        ax.set(
            xscale="log", yscale="log", xlabel="Solves, over both graphs", ylabel="Relative error"
        )
    style.legend(figure)
    return figure


CLAIMS = [equal_solves, sketch_bound, within, covered]
FIGURES = [errors]
TABLES = [coverage]
