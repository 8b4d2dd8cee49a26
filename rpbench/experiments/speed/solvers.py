"""The Laplacian solvers.

Each sets up and solves 64 random right-hand sides to a residual of 1e-6, on all cores. The two
peers are the plain script: a loop over SciPy's CG, which takes one core, with Jacobi or with
pyamg's smoothed aggregation. Their time is the set-up plus 64 times their fastest solve, after a
warm-up. A factorization that would fill in is left out, as is pyamg if it is not installed.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse as sp
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from scipy.sparse.linalg import cg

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
from rpbench.experiments.support.timing import side_by_side
from rpbench.experiments.support.wording import TARGET
from rpbench.foundation.arrays import Array, Sparse, column_norms
from rpbench.foundation.errors import (
    ConvergenceError,
    TooLargeError,
    UnavailableError,
    notice,
    warn,
)
from rpbench.linalg import SOLVERS, Laplacian, Solver, make_solver
from rpbench.report import style

_COUNT = 64  # right-hand sides
_MOST_ITERATIONS = 20_000  # of SciPy's CG, which stalls with pyamg on some graphs
_TOL = 1e-6  # the relative residual that each solver must reach
_JACOBI = "SciPy CG, Jacobi"
_PYAMG = "SciPy CG, pyamg"
_LARGE = 10_000  # vertices; below that, fixed costs decide


@dataclass
class Config:
    graphs: dict[str, Any]
    datasets: list[str]
    solvers: list[str]
    rounds: int


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    datasets = [GraphSpec.parse(name, {"dataset": name}) for name in config.datasets]
    for graph in setup.graphs + datasets:
        yield Task(
            times,
            setup.seed_for(graph.name),
            exclusive=True,
            graph=graph,
            contenders=setup.solvers,
            rounds=config.rounds,
        )


def _solve(adjacency: Sparse, name: str, rhs: Array) -> tuple[Solver, Array] | None:
    """The solver and its solutions; None if it is left out."""
    from rpbench.linalg.direct import DirectSolver

    laplacian = Laplacian(adjacency)
    if name == "dense" and laplacian.n > 5000:
        return None
    with suppress(TooLargeError, UnavailableError):
        solver: Solver
        if name == "direct":
            solver = DirectSolver(laplacian, max_work=5e10, max_steps=1e8, quick=True)
        else:
            solver = make_solver(laplacian, name, _COUNT)
        return solver, solver.solve(rhs, _TOL)
    return None


def scipy_jacobi(matrix: Sparse) -> Any:
    """The Jacobi preconditioner, for SciPy's CG."""
    return sp.diags_array(1 / matrix.diagonal())


def _scipy_multigrid(matrix: Sparse) -> Any:
    from rpbench.linalg.multigrid import import_pyamg

    matrix = sp.csr_array((matrix.data, matrix.indices.astype("i"), matrix.indptr.astype("i")))
    # A pseudo-inverse of the singular coarsest level would amplify its rounding.
    smoother = ("gauss_seidel", {"sweep": "symmetric"})
    hierarchy = import_pyamg().smoothed_aggregation_solver(matrix, coarse_solver=smoother)
    return hierarchy.aspreconditioner()


def scipy_solve(matrix: Sparse, preconditioner: Any, column: Array) -> None:
    """One solve by SciPy's CG."""
    _, status = cg(
        matrix, column - column.mean(), rtol=_TOL, M=preconditioner, maxiter=_MOST_ITERATIONS
    )
    if status:
        raise ConvergenceError("SciPy's CG did not converge.")


def _scipy_seconds(matrix: Sparse, prepare: Callable[[Sparse], Any], column: Array) -> float:
    set_up = side_by_side({"set-up": partial(prepare, matrix)}, 1)["set-up"]
    solve = partial(scipy_solve, matrix, set_up.result, column)
    return set_up.seconds + _COUNT * side_by_side({"solve": solve}, 2)["solve"].seconds


def times(seed: int, graph: GraphSpec, contenders: list[str], rounds: int) -> list[Row]:
    adjacency = graph.connected(seed)[0].adjacency
    laplacian = Laplacian(adjacency)
    matrix = laplacian.matrix()
    rhs = laplacian.center(np.random.default_rng(seed).standard_normal((laplacian.n, _COUNT)))
    calls = {name: partial(_solve, adjacency, name, rhs) for name in contenders}
    rows = []
    for name, timing in side_by_side(calls, rounds).items():
        if timing.result is None:
            continue
        solver, x = timing.result
        rows.append(
            {
                "solver": name,
                "value": (column_norms(matrix @ x - rhs) / column_norms(rhs)).max(),
                "seconds": timing.seconds,
                "chosen": solver.name,
                "iterations": solver.iterations,
            }
        )
    for name, prepare in ((_JACOBI, scipy_jacobi), (_PYAMG, _scipy_multigrid)):
        try:
            rows.append({"solver": name, "seconds": _scipy_seconds(matrix, prepare, rhs[:, 0])})
        except UnavailableError:
            notice("pyamg is not installed, so the solvers that need it are left out.")
        except ConvergenceError:
            warn(f"On {graph.name}, {name} did not converge, so it is left out there.")
    return [row | {"vertices": laplacian.n} for row in rows]


def _seconds(results: pd.DataFrame) -> pd.DataFrame:
    table = results.pivot(index="graph", columns="solver", values="seconds")
    return table.loc[results["graph"].unique(), results["solver"].unique()]


def _on_large_graphs(results: pd.DataFrame, *needed: str) -> pd.DataFrame:
    table = _seconds(results[results["vertices"] >= _LARGE])
    if table.empty:
        raise NoData(f"no graph has {_LARGE:,} vertices")
    if missing := [name for name in needed if name not in table]:
        raise NoData(f"{missing[0]} was not run")
    return table


@checks("Every solver meets its tolerance", "residual ≤ 1e-6")
def residuals(results: pd.DataFrame) -> Verdict:
    worst = select_rows(results, solver=list(SOLVERS))["value"].max()
    return f"at most {worst:.2e}", worst <= _TOL


@checks("The time of auto over that of the best fixed solver", "within 1.5× on each graph", TARGET)
def choice(results: pd.DataFrame) -> Verdict:
    table = _on_large_graphs(results, "auto", "cg_jacobi")
    behind = table["auto"] / table.filter(SOLVERS[1:]).min(axis=1)
    return named_values(behind), behind.max() <= 1.5


@checks(
    "The speed-up of block CG over a loop of SciPy's CG, both with Jacobi",
    "3× faster on each graph",
    TARGET,
)
def blocks(results: pd.DataFrame) -> Verdict:
    table = _on_large_graphs(results, "cg_jacobi", _JACOBI)
    ahead = table[_JACOBI] / table["cg_jacobi"]
    return named_values(ahead, ".1f"), ahead.min() >= 3


@checks(
    "The speed-up of auto over SciPy's CG with the better of Jacobi and pyamg",
    "3× faster on each graph",
    TARGET,
)
def plain_script(results: pd.DataFrame) -> Verdict:
    """Nobody would keep to multigrid on an expander, so each graph gets the better peer."""
    table = _on_large_graphs(results, "auto", _JACOBI, _PYAMG)
    ahead = table[[_JACOBI, _PYAMG]].min(axis=1) / table["auto"]
    return named_values(ahead, ".1f"), ahead.min() >= 3


def seconds(results: pd.DataFrame) -> Figure:
    """Seconds for 64 right-hand sides, set-up included. Darker is slower than the row's best."""
    table = _seconds(results)
    colours: dict[str, Any] = {
        "cmap": "Oranges",
        "norm": LogNorm(1, 300),
        "cbar_kws": {"label": "Time / best"},
    }
    return style.grid(table.div(table.min(axis=1), axis=0), table.map("{:.3g}".format), **colours)


def details(results: pd.DataFrame) -> pd.DataFrame:
    """What auto chose, and the iterations that each solver took."""
    return results.filter(["graph", "solver", "chosen", "iterations", "seconds"])


CLAIMS = [residuals, choice, blocks, plain_script]
FIGURES = [seconds]
TABLES = [details]
