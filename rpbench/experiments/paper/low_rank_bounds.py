"""Bounds on the single-edge formula from p eigenpairs.

The formula has two sums over the spectrum: of (φₖ(i) − φₖ(j))² / λₖ, and the same over λₖ². The
figure follows one pair of vertices, and the claims check 500. With all n eigenpairs the bounds are
the sums themselves, so the claims leave that case out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.experiments.base import (
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    named_values,
    select_rows,
)
from rpbench.experiments.support.specs import GraphSpec
from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, edges
from rpbench.metrics.spectral import laplacian_matrix
from rpbench.report import style
from rpbench.theory.closed_forms import rp1_single_edge
from rpbench.theory.low_rank import PartialSpectrum

_SUMS = {1: "sum over λ", 2: "sum over λ²"}


@dataclass
class Config:
    graphs: dict[str, Any]


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    for graph in setup.graphs:
        yield Task(bounds, setup.seed_for(graph.name), graph=graph)


def _pairs(graph: Graph, rng: np.random.Generator) -> tuple[Array, Array]:
    """250 pairs of any kind, then 250 edges, which can also lose weight."""
    n = len(graph)
    sources, targets, _ = edges(graph.adjacency)
    anywhere = rng.integers(n, size=250)
    chosen = rng.integers(len(sources), size=250)
    elsewhere = (anywhere + rng.integers(1, n, 250)) % n
    return np.append(anywhere, sources[chosen]), np.append(elsewhere, targets[chosen])


def bounds(seed: int, graph: GraphSpec) -> list[Row]:
    drawn = graph.connected(seed)[0]
    n = len(drawn)
    values, vectors = np.linalg.eigh(laplacian_matrix(drawn).toarray())
    u, v = _pairs(drawn, np.random.default_rng(seed))
    exact = {
        power: (vectors[u, 1:] - vectors[v, 1:]) ** 2 @ values[1:] ** -power for power in _SUMS
    }
    found = []
    for p in np.unique(np.geomspace(2, n, 25).round().astype(int)):
        spectrum = PartialSpectrum(values[1:p], vectors[:, 1:p], values[-1])
        for power, name in _SUMS.items():
            found.append(
                {
                    "quantity": name,
                    "eigenpairs": p,
                    **_compared(exact[power], *spectrum.sums(u, v, power)),
                }
            )
        for delta, at in ((1.0, slice(None)), (-0.5, slice(250, None))):
            truth = rp1_single_edge(n, delta, exact[1][at], exact[2][at])
            low, high = (spectrum.rp1(u[at], v[at], delta, bound) for bound in ("lower", "upper"))
            found.append(
                {
                    "quantity": "rp1",
                    "eigenpairs": p,
                    **_compared(truth, low, np.minimum(high, 1e300)),
                }
            )
    return found


def _compared(exact: Any, low: Any, high: Any) -> Row:
    return {
        "value": exact[0],
        "low": low[0],
        "high": high[0],
        "outside": int(np.sum((low > exact * (1 + 1e-9)) | (high < exact * (1 - 1e-9)))),
        "pairs": len(exact),
        "error": np.median(np.abs((low + high) / 2 / exact - 1)),
    }


def _truncated(results: pd.DataFrame, quantity: Any) -> pd.DataFrame:
    """The rows that use fewer than all eigenpairs."""
    found = select_rows(results, quantity=quantity)
    return found[found["eigenpairs"] < found.groupby("graph")["eigenpairs"].transform("max")]


def _violations(rows: pd.DataFrame) -> Verdict:
    return f"{rows['outside'].sum():.0f} in {rows['pairs'].sum():,.0f}", not rows["outside"].any()


@checks("The low-rank bounds enclose both sums", "no violation", "paper")
def theorem(results: pd.DataFrame) -> Verdict:
    return _violations(_truncated(results, list(_SUMS.values())))


@checks(
    "The corollary's bounds on RP-1 hold, once swapped for Δw > 0 and with constants doubled",
    "no violation",
    "correction",
)
def corollary(results: pd.DataFrame) -> Verdict:
    return _violations(_truncated(results, "rp1"))


@checks(
    "The average of the bounds estimates both sums accurately with few eigenpairs",
    "median error ≤ 10 % by p = 50",
    "paper",
)
def accuracy(results: pd.DataFrame) -> Verdict:
    few = _truncated(results, list(_SUMS.values())).query("eigenpairs <= 50")
    last = few[few["eigenpairs"] == few.groupby("graph")["eigenpairs"].transform("max")]
    errors = last.groupby("graph", sort=False)["error"].max()
    return named_values(errors, ".1%"), errors.max() <= 0.1


def sums(results: pd.DataFrame) -> Figure:
    """The bounds and their average, over the exact sum."""
    found = select_rows(results, quantity=list(_SUMS.values())).sort_values(
        "quantity", kind="stable"
    )
    groups = found.groupby(["quantity", "graph"], sort=False)
    figure, axes = style.panels(
        [style.phrase(f"{graph}, {quantity}") for (quantity, graph), _ in groups],
        min(3, found["graph"].nunique()),
    )
    for ax, (_, part) in zip(axes, groups, strict=True):
        p = part["eigenpairs"]
        low = part["low"] / part["value"]
        high = part["high"] / part["value"]
        ax.fill_between(p, low, high, color=style.SKY, alpha=0.2, linewidth=0)
        for values, label, colour, dashes in (
            (high, "upper", style.ORANGE, "--"),
            ((low + high) / 2, "average", style.GREEN, "-"),
            (low, "lower", style.BLUE, "-."),
        ):
            ax.plot(p, values, color=colour, linestyle=dashes, label=label)
        ax.axhline(1, color=style.ink(), linestyle=":", label="exact")
        ax.set(
            xscale="log",
            yscale="log" if high.max() > 10 else "linear",
            xlabel="Eigenpairs $p$",
            ylabel="Bound / exact sum",
        )
    style.legend(figure)
    return figure


CLAIMS = [theorem, corollary, accuracy]
AT_PAPER_SCALE = [accuracy]
FIGURES = [sums]
