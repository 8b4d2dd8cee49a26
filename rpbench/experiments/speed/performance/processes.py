"""Whole processes: starting up, two workers, and a sweep of tiny tasks."""

import runpy
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import pandas as pd

from rpbench.experiments.base import Row
from rpbench.experiments.support.timing import (
    faster,
    peak_gigabytes,
    run_python,
    side_by_side,
    smaller,
)

_WITH_RPBENCH = "import rpbench; rpbench.distance([[0, 1], [1, 0]], [[0, 2], [2, 0]])"


def start_up(seed: int, size: float, rounds: int) -> Row:
    """`import rpbench` alone defers all its work, so the time runs up to the first result."""
    contenders = {
        "ours": partial(run_python, "-c", _WITH_RPBENCH),
        "theirs": partial(run_python, "-c", "import scipy.sparse.linalg"),
    }
    ours, theirs = side_by_side(contenders, rounds).values()
    work = "import rpbench, and a small distance"
    return faster(work, ours.seconds, theirs.seconds, "importing scipy.sparse.linalg", 1 / 1.5)


def _run(*overrides: str) -> tuple[float, pd.DataFrame]:
    """The seconds that `rpbench run` takes, and its results."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        run_python("-m", "rpbench", "run", f"output={folder}", *overrides)
        return time.perf_counter() - start, pd.read_parquet(Path(folder, "results.parquet"))


def two_workers(seed: int, size: float, rounds: int) -> Row:
    """Each side is timed once, after a quick run that warms the caches for both."""
    draws = max(1, round(10 * size))
    _run("experiment=latent_change", "experiment.draws=1")
    job = ("experiment=latent_change", "scale=paper", f"experiment.draws={draws}")
    one, _ = _run(*job, "executor.workers=1")
    two, _ = _run(*job, "executor.workers=2")
    work = f"latent_change at {draws} draws on two workers, start-up and report included"
    return faster(work, two, one, "one worker", 1.7)


def _tiny_sweep(count: int) -> list[str]:
    return [
        "graph=path",
        "graph.n=4",
        "metric=edit",
        "experiment.change=isolate",
        "experiment.amounts=[1]",
        f"experiment.draws={count}",
        "executor=serial",
    ]


def _tiny_sweep_in_process(count: int) -> None:
    with tempfile.TemporaryDirectory() as folder, suppress(SystemExit):
        sys.argv = ["rpbench", "run", f"output={folder}", *_tiny_sweep(count)]
        runpy.run_module("rpbench", run_name="__main__")


def tiny_tasks(seed: int, size: float, rounds: int) -> list[Row]:
    count = int(100_000 * size)
    seconds, results = _run(*_tiny_sweep(count))
    overhead = 1000 * (seconds - results["seconds"].sum()) / count
    work = f"A sweep of {count:,} tiny tasks"
    return [
        smaller(f"{work}: all but the metric's own time", overhead, 2, "ms a task"),
        smaller(f"{work}: memory", peak_gigabytes(_tiny_sweep_in_process, count), 1),
    ]
