"""What moved between two stored runs: values, and times."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rpbench.evaluation.slowdowns import timing_summary
from rpbench.foundation.errors import InputError
from rpbench.runner.folder import Run

INCONCLUSIVE = "inconclusive"
#: A speed experiment's row with one of these has a ratio of times, or a peak of memory, as its
#: value. That never repeats, so it is not compared.
_TARGETS = ["rival_seconds", "limit"]
_MEASURED = ["value", "seconds", "status", "reason"]


@dataclass
class Difference:
    table: pd.DataFrame  # a row per experiment and metric
    moved: pd.DataFrame  # the rows whose value or status changed
    only_first: int
    only_second: int

    @property
    def regressed(self) -> bool:
        return bool(self.only_first or not self.table["verdict"].isin(["ok", INCONCLUSIVE]).all())

    @property
    def inconclusive(self) -> int:
        """The rows of the table whose interval neither shows a slowdown nor rules one out."""
        return int(self.table["verdict"].eq(INCONCLUSIVE).sum())


def _key(parameters: dict[str, Any]) -> str:
    """A column of integers turns to floats when another experiment leaves gaps in it."""
    return " ".join(
        f"{name}={value:.15g}" if isinstance(value, float) else f"{name}={value}"
        for name, value in parameters.items()
        if not pd.isna(value)
    )


def _keyed(run: Run) -> pd.DataFrame:
    """The rows, known by their task's parameters and their place among its rows."""
    results = run.results[run.results["task"].notna()]
    keys = pd.Series("", results.index, dtype=object)
    for experiment, names in run.record["parameters"].items():
        part = results.loc[results["experiment"] == experiment, names]
        records = part.drop(columns="metric_options", errors="ignore").to_dict("records")
        keys[part.index] = [_key(record) for record in records]
    what = results.get("metric", results["task"]).fillna(results["task"])
    keyed = results[["experiment", *_MEASURED]].assign(key=keys, what=what)
    if "work" in results:
        measures_machine = results["work"].notna() & results.filter(_TARGETS).notna().any(axis=1)
        keyed.loc[measures_machine, "value"] = np.nan
    return keyed.assign(place=keyed.groupby("key").cumcount())


def _timings(run: Run) -> set[str]:
    """The experiments that hold targets for the machine's speed or memory."""
    has_target = run.results.filter(_TARGETS).notna().any(axis=1)
    return set(run.results.loc[has_target, "experiment"])


def compare_runs(first: Run, second: Run, rtol: float, slowdown: float) -> Difference:
    both = _keyed(first).merge(
        _keyed(second), "outer", on=["key", "place"], suffixes=("_a", "_b"), indicator="side"
    )
    shared = both[both["side"] == "both"]
    if not (shared["status_a"] == "ok").any():
        raise InputError(
            f"Nothing was compared: {first.folder} and {second.folder} share no finished task. "
            "Run both with the same experiment, parameters and seed."
        )
    same = np.isclose(shared["value_b"], shared["value_a"], rtol, 1e-12, equal_nan=True)
    shared = shared.assign(
        moved=(shared["status_a"] == "ok") & (~same | (shared["status_b"] != "ok"))
    )
    groups = shared.groupby(["experiment_a", "what_a"])
    table = pd.DataFrame(
        [
            {"experiment": e, "metric": what, **_summary(part, slowdown)}
            for (e, what), part in groups
        ]
    )
    moved = shared[shared["moved"]]
    after = moved["value_b"].astype(object).where(moved["status_b"] == "ok", moved["status_b"])
    # A task that now fails has one row in place of its many, which `moved` already shows.
    lost = both[(both["side"] == "left_only") & (both["status_a"] == "ok") & (both["place"] == 0)]
    # A plain run leaves out rpbench's timings of itself, which have no values to compare.
    left_out = _timings(first) - set(second.record["experiments"])
    lost = lost[~lost["experiment_a"].isin(left_out)]
    return Difference(
        table,
        pd.DataFrame({"row": moved["key"], "before": moved["value_a"], "after": after}),
        len(lost),
        int(((both["side"] == "right_only") & (both["place"] == 0)).sum()),
    )


def _summary(part: pd.DataFrame, slowdown: float) -> dict[str, object]:
    timed = part[(part["seconds_a"] > 0) & (part["seconds_b"] > 0)]
    timed = timed.drop_duplicates(["key", "seconds_a", "seconds_b"])
    before, after = timed[["seconds_a", "seconds_b"]].to_numpy(float).T
    ratio, low, high, slower = timing_summary(before, after, slowdown)
    problems = []
    if part["moved"].any():
        problems.append("values moved")
    if slower:
        problems.append("slower")
    cleared = high < slowdown or slowdown == np.inf or timed.empty
    return {
        "rows": len(part),
        "moved": int(part["moved"].sum()),
        "time ratio": ratio,
        "low": low,
        "high": high,
        "verdict": ", ".join(problems) or ("ok" if cleared else INCONCLUSIVE),
    }
