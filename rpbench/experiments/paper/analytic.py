"""The computed distances on their analytic formulas.

One edge of a simple graph changes by Δw. RP-1 and the Kirchhoff index are compared with their exact
formulas, and DeltaCon₀ with its leading orders.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench import models
from rpbench.api.distances import distance
from rpbench.api.resistances import kirchhoff_index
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
from rpbench.metrics.spectral import laplacian_matrix
from rpbench.models.perturbations import add_edges, change_edge, reweight_edges
from rpbench.report import style
from rpbench.theory import closed_forms as forms

_EXACT = ["complete", "star_hub", "star_leaves", "path", "cycle"]


@dataclass
class Config:
    sizes: list[int]
    deltas: list[float]
    solvers: list[str]


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    for n in config.sizes:
        for solver in setup.solvers:
            for case in forms.KIRCHHOFF:
                yield Task(kirchhoff, 0, case=case, n=n, solver=solver)
            for delta in config.deltas:
                yield Task(single_edge, setup.seed_for(n, delta), n=n, delta=delta, solver=solver)
                for case in _EXACT:
                    if delta > 0 or case in ("complete", "star_hub"):
                        yield Task(rp1, 0, case=case, n=n, delta=delta, solver=solver)
        for delta in filter(lambda delta: delta > 0, config.deltas):
            yield Task(deltacon, 0, n=n, delta=delta)
    yield Task(remarks, setup.seed_for("remarks"))


def kirchhoff(seed: int, case: str, n: int, solver: str) -> Row:
    value = kirchhoff_index(models.draw(case, n=n), solver=solver)
    return {"value": value, "expected": forms.KIRCHHOFF[case](n)}


def rp1(seed: int, case: str, n: int, delta: float, solver: str) -> Row:
    u, v = n // 5, 3 * n // 4
    edge, expected = {
        "complete": ((0, 1), forms.rp1_complete(n, delta)),
        "star_hub": ((0, 1), forms.rp1_star_hub(n, delta)),
        "star_leaves": ((1, 2), forms.rp1_star_leaves(n, abs(delta))),
        "path": ((u, v), forms.rp1_path(n, abs(delta), u, v)),
        "cycle": ((u, v), forms.rp1_cycle(n, abs(delta), v - u)),
    }[case]
    graph = models.draw(case.partition("_")[0], n=n)
    value = distance(graph, change_edge(graph, *edge, delta), "rp1", solver=solver)
    return {"value": value, "expected": expected}


def single_edge(seed: int, n: int, delta: float, solver: str) -> Row:
    """The theorem, evaluated from the eigenpairs of a weighted random graph."""
    graph = reweight_edges(models.draw("barabasi_albert", seed, n=n, m=2), n, seed=seed)
    u = n - 1
    v = graph.adjacency.indices[-1]
    delta *= min(graph.adjacency[u, v], 1.0)
    values, vectors = np.linalg.eigh(laplacian_matrix(graph).toarray())
    squares = (vectors[u, 1:] - vectors[v, 1:]) ** 2
    expected = forms.rp1_single_edge(
        n, delta, squares @ values[1:] ** -1, squares @ values[1:] ** -2
    )
    value = distance(graph, change_edge(graph, u, v, delta), "rp1", solver=solver)
    return {"case": "random", "value": value, "expected": expected}


def deltacon(seed: int, n: int, delta: float) -> list[Row]:
    complete = models.draw("complete", n=n)
    star = models.draw("star", n=n)
    cases = [
        ("complete", complete, (0, 1), None, forms.deltacon_complete),
        ("complete, shared ε", complete, (0, 1), 1 / (n + delta), forms.deltacon_complete),
        ("star_leaves", star, (1, 2), None, forms.deltacon_star_leaves),
        ("star_hub", star, (0, 1), None, forms.deltacon_star_leaves),
    ]
    return [
        {
            "case": case,
            "value": distance(
                graph, change_edge(graph, *edge, delta), "deltacon0", epsilon=epsilon
            ),
            "expected": form(n, delta),
        }
        for case, graph, edge, epsilon, form in cases
    ]


def remarks(seed: int) -> list[Row]:
    n = 400
    p = 0.4
    path = models.draw("path", n=64)
    graph = models.draw("erdos_renyi", seed, n=n, p=p)
    added = [distance(graph, add_edges(graph, 1, seed=seed + i), "rp1") for i in range(10)]
    gains = [distance(path, change_edge(path, i, 63 - i, 1.0), "rp1") for i in range(16)]
    return [
        {"case": "erdos_renyi", "value": np.mean(added), "expected": 4 / (n * p**2)},
        {
            "case": "edit",
            "value": distance(path, change_edge(path, 0, 1, 0.7), "edit"),
            "expected": 1.4,
        },
        {"case": "shortcut", "value": (np.argmax(gains) + 1) / 64, "expected": 1 / 8},
    ]


def _errors(results: pd.DataFrame) -> pd.Series:
    return (results["value"] / results["expected"] - 1).abs()


def _exact_form(text: str, source: str = "paper", **wanted: object) -> Check:
    def test(results: pd.DataFrame) -> Verdict:
        worst = _errors(select_rows(results, **wanted)).max()
        return f"at most {worst:.1e}", worst <= 1e-9

    return Check(text, "relative error ≤ 1e-9", test, source)


def _ratios_at_largest(results: pd.DataFrame, case: str) -> tuple[pd.Series, int]:
    """DeltaCon₀ over its formula at the largest n, and that n."""
    found = select_rows(results, task="deltacon", case=case)
    largest = found[found["n"] == found["n"].max()]
    return largest["value"] / largest["expected"], int(found["n"].max())


def _leading_order(case: str, results: pd.DataFrame) -> Verdict:
    ratios, n = _ratios_at_largest(results, case)
    worst = ratios.iloc[(ratios - 1).abs().argmax()]
    return f"{worst:.3f} at worst, n = {n:,}", abs(worst - 1) <= 0.05


@checks("With one shared ε, DeltaCon₀ on Kₙ does not grow", "less than doubles", "correction")
def shared_epsilon(results: pd.DataFrame) -> Verdict:
    means = select_rows(results, case="complete, shared ε").groupby("n")["value"].mean()
    if means.index[-1] < 4 * means.index[0]:
        raise NoData("the sizes span less than a factor of 4")
    first, last = means.iloc[[0, -1]]
    return f"{first:.2f} to {last:.2f} from the least n to the largest", last < 2 * first


@checks("A hub edge of the star has a smaller constant", "below 0.95 of the formula", "correction")
def hub_edge(results: pd.DataFrame) -> Verdict:
    most = _ratios_at_largest(results, "star_hub")[0].max()
    return f"at most {most:.2f} of it", most < 0.95


def _remark(case: str, tolerance: float, results: pd.DataFrame) -> Verdict:
    row = select_rows(results, task="remarks", case=case)
    return f"{row['value'].iloc[0]:.4g}", _errors(row).max() <= tolerance


def summary(results: pd.DataFrame) -> list[str]:
    """How near the computed values are to the exact formulas, in a sentence."""
    exact = select_rows(results, task=["rp1", "single_edge", "kirchhoff"])
    return [
        f"On graphs of up to {exact['n'].max():,.0f} vertices, the computed distances agree with "
        f"their analytic formulas to a relative error of {_errors(exact).max():.1e}."
    ]


def agreement(results: pd.DataFrame) -> Figure:
    """Computed RP-1 (points) on its formulas (lines), at the largest Δw; the mean relative error of
    the exact forms, and its range over Δw; and DeltaCon₀ over its asymptotic formula."""
    figure, (values, errors, limits) = style.panels(["RP-1", "Exact forms", "DeltaCon₀"])
    exact = select_rows(results, task=["rp1", "single_edge"])
    largest = select_rows(exact, task="rp1", delta=exact["delta"].max())
    ordered = pd.concat(
        [
            select_rows(exact, task="rp1").sort_values("delta", ascending=False, kind="stable"),
            select_rows(exact, task="single_edge"),
        ]
    )
    style.lines(values, largest, "n", "expected", "case", None, marker="")
    style.lines(values, largest, "n", "value", "case", None, linestyle="")
    style.lines(
        errors,
        ordered.assign(error=_errors(ordered).clip(1e-16)),
        "n",
        "error",
        "case",
        ("pi", 100),
    )
    errors.axhline(1e-9, color=style.GREY, linestyle=":")
    found = select_rows(results, task="deltacon", case=_EXACT[:3])
    found = found.assign(ratio=found["value"] / found["expected"]).sort_values(
        "case", kind="stable"
    )
    style.lines(limits, found, "n", "ratio", "case", ("pi", 100))
    limits.axhline(1, color=style.GREY, linestyle=":")
    for ax, label in (
        (values, "Distance"),
        (errors, "Relative error"),
        (limits, "Computed / formula"),
    ):
        ax.set(
            xscale="log",
            yscale="linear" if ax is limits else "log",
            xlabel="Vertices $n$",
            ylabel=label,
        )
    style.legend(figure)
    return figure


CLAIMS = [
    _exact_form("RP-1 on the complete graph follows its formula", task="rp1", case="complete"),
    _exact_form(
        "RP-1 on the star follows its formula", task="rp1", case=["star_hub", "star_leaves"]
    ),
    _exact_form("RP-1 on the path follows its formula", task="rp1", case="path"),
    _exact_form(
        "RP-1 on the cycle is n times the printed formula", "correction", task="rp1", case="cycle"
    ),
    _exact_form("The four Kirchhoff indices follow their formulas", task="kirchhoff"),
    _exact_form("The single-edge theorem gives RP-1 on a random graph", task="single_edge"),
    Check(
        "DeltaCon₀ on Kₙ grows like n, with ε per graph",
        "computed / formula within 5 %",
        partial(_leading_order, "complete"),
        "paper",
    ),
    Check(
        "DeltaCon₀ on the star falls like 1/√n, between leaves",
        "computed / formula within 5 %",
        partial(_leading_order, "star_leaves"),
        "paper",
    ),
    shared_epsilon,
    hub_edge,
    Check(
        "An edge added to G(400, 0.4) gives RP-1 ≈ 4/(np²), not 2/(np)",
        "0.0625, within 10 %",
        partial(_remark, "erdos_renyi", 0.1),
        "correction",
    ),
    Check(
        "One changed edge has edit distance 2|Δw|, not |Δw|",
        "1.4",
        partial(_remark, "edit", 1e-12),
        "correction",
    ),
    Check(
        "The best shortcut on a path starts near n/8",
        "0.125, within 15 %",
        partial(_remark, "shortcut", 0.15),
        "paper",
    ),
]
FIGURES = [agreement]
