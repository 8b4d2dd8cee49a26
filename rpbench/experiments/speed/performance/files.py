"""Reading a long log of events."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rpbench.experiments.base import Row
from rpbench.experiments.support.timing import faster, side_by_side
from rpbench.foundation.errors import quietly
from rpbench.io.read import read_snapshots


def _write_log(path: Path, names: Any, count: int, seed: int) -> None:
    """A year of events between random pairs of the names."""
    import pyarrow.csv

    rng = np.random.default_rng(seed)
    ends = rng.integers(len(names), size=(2, count))
    times = 1_600_000_000 + np.sort(rng.integers(30_000_000, size=count))
    source, target = (pyarrow.array(names).take(end) for end in ends)
    table = pyarrow.table({"source": source, "target": target, "time": times})
    pyarrow.csv.write_csv(table, path, pyarrow.csv.WriteOptions(quoting_style="none"))


def _with_pandas(path: Path) -> None:
    table = pd.read_csv(path, engine="pyarrow")
    pd.factorize(pd.concat([table["source"], table["target"]]))


def reading(seed: int, size: float, rounds: int) -> list[Row]:
    count = int(10_000_000 * size)
    numbers = np.arange(count // 100)
    rows = []
    for kind, names in (("numbers", numbers), ("names", [f"user{i}" for i in numbers])):
        with tempfile.TemporaryDirectory() as folder, quietly():
            path = Path(folder, "log.csv")
            _write_log(path, names, count, seed)
            contenders: dict[str, Any] = {
                "ours": partial(read_snapshots, path),
                "theirs": partial(_with_pandas, path),
            }
            ours, theirs = side_by_side(contenders, rounds).values()
        work = f"read_snapshots, {count:,} rows of {kind}"
        rival = "pandas with pyarrow, and factorize"
        rows.append(faster(work, ours.seconds, theirs.seconds, rival, 1 / 2))
    return rows
