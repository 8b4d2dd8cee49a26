"""Choosing the edge that lowers the Kirchhoff index most.

The paper scores pairs by the averaged bounds from p eigenpairs, and searches exhaustively or
greedily. Each choice's true gain is divided by the best possible one. On graphs this small
rpbench's default tries every pair, which leaves nothing to test. So its shortlist is shown here,
and the default is tested on graphs just large enough for it to use that shortlist.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from math import ceil
from typing import Any

import numpy as np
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
    select_rows,
)
from rpbench.experiments.support.specs import GraphSpec
from rpbench.experiments.support.wording import Explained
from rpbench.foundation.arrays import Array
from rpbench.metrics.spectral import laplacian_matrix
from rpbench.report import style
from rpbench.robustness import edge_search
from rpbench.robustness.fortify import EXHAUSTIVE_UP_TO, METHODS, best_edges
from rpbench.robustness.inverse import Inverse
from rpbench.theory.low_rank import PartialSpectrum

_SEARCHES = {
    "low rank, exhaustive": edge_search.best_of_all,
    "low rank, greedy": edge_search.alternate,
}
_OTHERS = {
    "auto": "default",
    "shortlist": "shortlist",
    "largest_resistance": "largest resistance",
    "random": "random",
}
_LARGE = "default, on a larger graph"
_NEARLY_BEST = "mean ≥ 0.995 on each model, worst ≥ 0.97"


@dataclass
class Config:
    graphs: dict[str, Any]
    eigenpairs: list[int]
    draws: int


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    for graph in setup.graphs:
        for draw in range(config.draws):
            yield Task(
                gains,
                setup.seed_for(graph.name, draw),
                tags={"draw": draw},
                graph=graph,
                ranks=config.eigenpairs,
            )
        if graph.model and "n" in graph.parameters:
            large = graph.with_parameters(n=max(graph.parameters["n"], EXHAUSTIVE_UP_TO + 100))
            for draw in range(ceil(config.draws / 4)):
                seed = setup.seed_for(graph.name, "large", draw)
                yield Task(default_gain, seed, tags={"draw": draw}, graph=large)


def gains(seed: int, graph: GraphSpec, ranks: list[int]) -> list[Row]:
    drawn, redraws = graph.connected(seed)
    inverse = Inverse(drawn, np.random.default_rng(seed))
    problem = edge_search.Problem(inverse, 1.0, None, False, max(ranks))
    truth = edge_search.Exhaustive(problem)
    whole = edge_search.partial_spectrum(drawn, max(ranks))
    choices: list[tuple[str, int | None, Any]] = [
        (label, None, METHODS[method](problem).choose()) for method, label in _OTHERS.items()
    ]
    for p in ranks:
        spectrum = PartialSpectrum(whole.values[: p - 1], whole.vectors[:, : p - 1], whole.largest)
        score = partial(spectrum.rp1, delta=1.0, bound="average")
        choices += [(label, p, search(problem, score)) for label, search in _SEARCHES.items()]
    best, *found = truth.score(*np.array([truth.choose(), *(pair for *_, pair in choices)]).T)
    return [
        {"method": label, "eigenpairs": p, "value": gain / best, "redraws": redraws}
        for (label, p, _), gain in zip(choices, found, strict=True)
    ]


def default_gain(seed: int, graph: GraphSpec) -> Row:
    """The gain of `best_edges` over the best of all pairs, both from a plain dense inverse."""
    drawn, redraws = graph.connected(seed)
    inverse = np.linalg.inv(laplacian_matrix(drawn).toarray() + 1 / len(drawn))
    all_gains = _pair_forms(inverse @ inverse) / (1 + _pair_forms(inverse))
    all_gains[drawn.adjacency.nonzero()] = 0
    chosen = best_edges(drawn, seed=seed)
    u, v = (drawn.labels.index(chosen[end].iloc[0]) for end in ("source", "target"))
    return {"method": _LARGE, "value": all_gains[u, v] / all_gains.max(), "redraws": redraws}


def _pair_forms(matrix: Array) -> Array:
    """bᵀMb for the incidence vector b of each pair."""
    return matrix.diagonal()[:, None] + matrix.diagonal() - 2 * matrix


def _means(results: pd.DataFrame, **wanted: Any) -> pd.Series:
    return select_rows(results, **wanted).groupby("graph", sort=False)["value"].mean()


@checks(
    "Greedy search is nearly as good as exhaustive search", "mean gain lower by ≤ 0.05", "paper"
)
def greedy(results: pd.DataFrame) -> Verdict:
    exhaustive = _means(results, method="low rank, exhaustive")
    lead = exhaustive - _means(results, method="low rank, greedy")
    return named_values(lead, "z.3f"), lead.max() <= 0.05


@checks("The Fiedler vector alone captures 95 % of the best gain", "≥ 0.95 on each model", "paper")
def fiedler(results: pd.DataFrame) -> Verdict:
    means = _means(results, method="low rank, exhaustive", eigenpairs=2)
    finding = (
        f"An edge that is chosen by the Fiedler vector alone gains {means.min():.0%} as much as "
        f"the best edge on the worst model ({means.idxmin()}), where the paper has 95%."
    )
    return Explained(named_values(means, ".3f"), finding), means.min() >= 0.95


def _nearly_best(rows: pd.DataFrame) -> Verdict:
    mean = _means(rows).min()
    worst = rows["value"].min()
    return f"least mean {mean:.4f}, worst {worst:.4f}", mean >= 0.995 and worst >= 0.97


@checks("The default's first edge is nearly the best", _NEARLY_BEST)
def default(results: pd.DataFrame) -> Verdict:
    if not (results["method"] == _LARGE).any():
        raise NoData("it was tried only on graphs where it searches every pair")
    return _nearly_best(select_rows(results, method=_LARGE))


@checks("The shortlist's first edge is nearly the best", _NEARLY_BEST)
def shortlist(results: pd.DataFrame) -> Verdict:
    return _nearly_best(select_rows(results, method="shortlist"))


def gain(results: pd.DataFrame) -> Figure:
    """The gain over the best possible: mean, and range over the draws. Flat lines are means of
    methods that use no eigenpairs."""
    figure, axes = style.panels(results["graph"].unique())
    for ax, (_, part) in zip(axes, results.groupby("graph", sort=False), strict=True):
        style.lines(
            ax,
            select_rows(part, method=list(_SEARCHES)),
            "eigenpairs",
            "value",
            "method",
            ("pi", 100),
        )
        for method, colour, dashes in (
            ("shortlist", style.GREEN, "-."),
            ("largest resistance", style.PINK, ":"),
        ):
            ax.axhline(
                select_rows(part, method=method)["value"].mean(),
                color=colour,
                linestyle=dashes,
                label=method,
                linewidth=1,
            )
        ax.set(xscale="log", xlabel="Eigenpairs $p$", ylabel="Gain / best gain")
        ticks = sorted(part["eigenpairs"].dropna().unique().astype(int))
        ax.set_xticks(ticks, ticks)
        ax.minorticks_off()
    style.legend(figure)
    return figure


def summary(results: pd.DataFrame) -> pd.DataFrame:
    """The relative gain of each method, the random baseline included."""
    groups = results.groupby(["graph", "method", "eigenpairs"], dropna=False, sort=False)
    return groups["value"].agg(["mean", "min", "max"]).reset_index()


CLAIMS = [greedy, fiedler, default, shortlist]
AT_PAPER_SCALE = [fiedler]
FIGURES = [gain]
TABLES = [summary]
