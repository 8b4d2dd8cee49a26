"""Speed of `rpbench timeline`, `rpbench compare`, `rp.explain` and other whole analyses.

A command is timed as a user meets it: a new process, from the files to the last output. Each time
stands beside a yardstick measured in the same run.
"""

import io
import json
import runpy
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse as sp

from rpbench import models
from rpbench.api.explanations import Explanation, explain
from rpbench.experiments.base import Row, Setup, Task
from rpbench.experiments.support import plain_scripts
from rpbench.experiments.support.timing import (
    faster,
    measurements,
    peak_gigabytes,
    ratios,
    run_python,
    side_by_side,
    smaller,
    target_claims,
)
from rpbench.foundation.errors import check_choice, quietly
from rpbench.graph import Graph, edge_count, edges
from rpbench.groups.comparison import compare_groups
from rpbench.io.catalogue import dataset
from rpbench.io.read import read_snapshots
from rpbench.models.perturbations import rewire_edges
from rpbench.temporal.monitor import Monitor

_RTOL = ["--rtol", "0.02"]
_TOP = 20  # edges and vertices in which an estimate should agree
_SCRIPT_AS_PROGRAM = """
import sys
import rpbench as rp
from rpbench.experiments.support.plain_scripts import FOR_SERIES

FOR_SERIES["rp2_renormalized"]([day.adjacency for day in rp.read_snapshots(sys.argv[1], "1D")])
"""


@dataclass
class Config:
    size: float  # the share of the full number of vertices
    windows: int
    cases: list[str]
    rounds: int


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    for case in config.cases:
        check_choice("case", case, _CASES)
        more: dict[str, Any] = {"windows": config.windows} if case == "growth" else {}
        seed = setup.seed_for(case)
        yield Task(
            _CASES[case], seed, exclusive=True, size=config.size, rounds=config.rounds, **more
        )


def _run(*arguments: Any) -> str:
    return run_python("-m", "rpbench", *arguments)


def _run_here(arguments: list[Any]) -> None:
    """Run a command as this process's program, so that its memory can be read afterwards."""
    sys.argv = ["rpbench", *map(str, arguments)]
    printed = io.StringIO()
    try:
        with redirect_stdout(printed), redirect_stderr(printed):
            runpy.run_module("rpbench", run_name="__main__")
    except SystemExit as end:
        if end.code:
            raise RuntimeError(f"rpbench {arguments[0]} failed: {printed.getvalue()}") from None


def _rewired(seed: int, n: int) -> tuple[Graph, Graph]:
    before = models.draw("barabasi_albert", seed, n=n, m=5)
    return before, rewire_edges(before, edge_count(before) // 100, seed=seed + 1)


def college(seed: int, size: float, rounds: int) -> list[Row]:
    """Against the script's computation alone, and against the script as a whole program."""
    path = dataset("college_messages").path()
    with quietly():
        matrices = [graph.adjacency for graph in read_snapshots(path, "1D")]
    with tempfile.TemporaryDirectory(prefix="rpbench-") as folder:
        contenders: dict[str, Any] = {
            "ours": partial(_run, "timeline", path, "--window", "1D", "--output", folder),
            "script": partial(plain_scripts.FOR_SERIES["rp2_renormalized"], matrices),
            "program": partial(run_python, "-c", _SCRIPT_AS_PROGRAM, path),
        }
        ours, script, program = side_by_side(contenders, rounds).values()
        found = pd.read_csv(Path(folder, "distances.csv"), index_col=0).to_numpy()
    work = f"timeline with its report, CollegeMsg's {len(matrices)} days"
    difference = np.abs(found - script.result).max() / found.max()
    rivals = {
        "a plain script's distances alone": script.seconds,
        "that script with its start-up and reading": program.seconds,
    }
    return [
        faster(work, ours.seconds, seconds, rival, 1 / 4) | {"difference": difference}
        for rival, seconds in rivals.items()
    ]


def write_series(path: Path, seed: int, n: int, windows: int) -> None:
    """A Barabási–Albert network, of whose edges each window holds a random four fifths.

    Halfway through, a tenth of the edges is rewired for good.
    """
    rng = np.random.default_rng(seed)
    before = models.draw("barabasi_albert", seed, n=n, m=3)
    after = rewire_edges(before, edge_count(before) // 10, seed=seed + 1)
    parts = []
    for window in range(windows):
        u, v, _ = edges((before if 2 * window < windows else after).adjacency)
        kept = rng.random(len(u)) < 0.8
        parts.append(pd.DataFrame({"source": u[kept], "target": v[kept], "time": window}))
    pd.concat(parts).to_parquet(path, index=False)


def _timeline_on(seed: int, n: int, windows: int) -> tuple[float, float, int]:
    """Seconds, gigabytes, and the windows that the heat map lacks."""
    with tempfile.TemporaryDirectory(prefix="rpbench-") as folder:
        log = Path(folder, "log.parquet")
        write_series(log, seed, n, windows)
        arguments = ["timeline", log, "--window", 1, *_RTOL, "--output", Path(folder, "out")]
        start = time.perf_counter()
        gigabytes = peak_gigabytes(_run_here, arguments)
        seconds = time.perf_counter() - start
        shown = len(pd.read_csv(Path(folder, "out", "distances.csv")))
    return seconds, gigabytes, windows - shown


def growth(seed: int, size: float, rounds: int, windows: int) -> list[Row]:
    """Each size runs once. A short series of the middle size first compiles the kernels."""
    sizes = [max(int(full * size), 20) for full in (500, 5000, 50_000)]
    _timeline_on(seed, sizes[1], 3)
    runs = {n: _timeline_on(seed, n, windows) for n in sizes}
    work = {n: f"timeline --rtol 0.02, {windows} windows of {n:,} vertices" for n in sizes}
    rows = [
        faster(work[large], runs[large][0], runs[small][0], "a tenth of the size", 1 / 15)
        for small, large in pairwise(sizes)
    ]
    _, gigabytes, left_out = runs[sizes[-1]]
    rows.append(smaller(work[sizes[-1]], gigabytes, 4))
    rows.append(smaller(f"{work[sizes[-1]]}: left out of the heat map", left_out, 1, "window"))
    return rows


def compare(seed: int, size: float, rounds: int) -> list[Row]:
    n = int(10_000 * size)
    with tempfile.TemporaryDirectory(prefix="rpbench-") as folder:
        files = [Path(folder, "before.npz"), Path(folder, "after.npz")]
        for file, graph in zip(files, _rewired(seed, n), strict=True):
            sp.save_npz(file, graph.adjacency)
        command = partial(_run, "compare", *files, "--json")
        estimated = side_by_side({"estimated": partial(command, *_RTOL)}, rounds)["estimated"]
        exact = side_by_side({"all": command, "one": partial(command, "-m", "rp1")}, 0)
    near, true = (list(json.loads(each.result).values()) for each in (estimated, exact["all"]))
    error = float(np.abs(np.divide(near, true) - 1).max())
    work = f"compare, n = {n:,}, 1 % rewired"
    seconds = exact["all"].seconds
    return [
        faster(f"{work}, --rtol 0.02", estimated.seconds, seconds, "the exact command", 10)
        | {"difference": error},
        faster(f"{work}, exact, all metrics", seconds, exact["one"].seconds, "rp1 alone", 1 / 2),
    ]


def _missed(exact: Explanation, estimate: Explanation) -> int:
    """The more of the leading edges or the leading vertices that the estimate lacks."""
    pairs = [(exact.edges, estimate.edges), (exact.vertices, estimate.vertices)]
    names = [[t[:_TOP].filter(["source", "target", "vertex"]) for t in pair] for pair in pairs]
    return max(len(first) - len(first.merge(second)) for first, second in names)


def explain_ranking(seed: int, size: float, rounds: int) -> list[Row]:
    rows = []
    for metric, full in (("rp2", 20_000), ("rp2_renormalized", 5000), ("green", 3000)):
        n = max(int(full * size), 200)
        pair = _rewired(seed, n)
        missed = _missed(*(explain(*pair, metric, exact=each) for each in (True, False)))
        work = f"explain, {metric}, n = {n:,}, 1 % rewired: missed by the estimate"
        rows.append(smaller(work, missed, 5, f"of the top {_TOP}"))
    return rows


def _explain(seed: int, n: int) -> None:
    explain(*_rewired(seed, n), exact=False)


def explain_memory(seed: int, size: float, rounds: int) -> Row:
    n = int(1_000_000 * size)
    start = time.perf_counter()
    gigabytes = peak_gigabytes(_explain, seed, n)
    row = smaller(f"explain, estimated, n = {n:,}, 1 % rewired", gigabytes, 4)
    return row | {"seconds": time.perf_counter() - start}


def _watch(graphs: list[Graph]) -> None:
    monitor = Monitor()
    for graph in graphs:
        monitor.update(graph)


def monitor_growth(seed: int, size: float, rounds: int) -> Row:
    steps = 60
    n = max(int(600 * size), 2 * steps)
    sizes = {"growing": range(n - steps, n), "fixed": [n - steps // 2] * steps}
    contenders: dict[str, Any] = {
        name: partial(
            _watch, [models.draw("barabasi_albert", seed + t, n=k, m=5) for t, k in enumerate(each)]
        )
        for name, each in sizes.items()
    }
    growing, fixed = side_by_side(contenders, rounds).values()
    work = f"Monitor with a new vertex at each step, n = {n:,}"
    return faster(work, growing.seconds, fixed.seconds, "fixed vertices", 1 / 1.5)


def _compare_groups(seed: int, count: int, n: int) -> None:
    stack = np.random.default_rng(seed).random((count, n, n))
    for matrix in stack:
        matrix += matrix.T
    compare_groups(stack, np.arange(count) % 2)


def groups_memory(seed: int, size: float, rounds: int) -> Row:
    count, n = max(int(1000 * size), 20), max(int(400 * size), 10)
    start = time.perf_counter()
    gigabytes = peak_gigabytes(_compare_groups, seed, count, n)
    row = smaller(f"compare_groups, {count:,} complete graphs of {n} vertices", gigabytes, 4)
    return row | {"seconds": time.perf_counter() - start}


_CASES: dict[str, Any] = {
    case.__name__: case
    for case in (
        college,
        growth,
        compare,
        explain_ranking,
        explain_memory,
        monitor_growth,
        groups_memory,
    )
}

CLAIMS = [target_claims]
FIGURES = [ratios]
TABLES = [measurements]
