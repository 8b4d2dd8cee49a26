"""Axioms and principles.

rp.check_metric tries each metric on constructed, random and real graphs. A failure comes with its
counterexample; a pass is no proof. Each metric is scored as itself: a property whose cases all
disconnect a graph does not apply to one that needs connected graphs. The leaderboard draws the
outcome.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import pandas as pd

from rpbench.evaluation.principles import PROPERTIES, check_property
from rpbench.experiments.base import (
    Check,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    select_rows,
    spaced,
)
from rpbench.experiments.support.specs import MetricSpec
from rpbench.foundation.errors import InputError

_KNOWN = {
    "spectral_adjacency": ("separation", "cospectral"),
    "spectral_laplacian": ("separation", "cospectral"),
    "spectral_normalized": ("separation", "cospectral"),
    "cad": ("triangle_inequality", ""),
    "edit": ("edge_importance", ""),
    "deltacon0": ("edge_submodularity", "complete graph"),
}
#: Every case of these disconnects a graph.
_DISCONNECTING = ["edge_importance", "focus_awareness"]


@dataclass
class Config:
    draws: int
    metrics: list[str]


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    for metric in setup.metrics:
        yield Task(
            check,
            setup.seed_for(metric.name),
            metric=metric,
            draws=config.draws,
            trial_seed=setup.seed,
        )


def check(seed: int, metric: MetricSpec, draws: int, trial_seed: int) -> list[Row]:
    """All metrics meet the same cases."""
    found = [check_property(metric.load(), name, draws, trial_seed) for name in PROPERTIES]
    if not any(row["cases"] for row in found):
        raise InputError(found[0]["evidence"])
    return [
        {key: row[key] for key in ("property", "cases", "evidence")}
        | {"value": None if row["holds"] is None else float(row["holds"])}
        for row in found
    ]


def as_itself(results: pd.DataFrame) -> pd.DataFrame:
    """The rows, less the passes that release 0.1 let plain RP borrow from its renormalized form."""
    borrowed = results["evidence"].str.contains(r"renormalized where disconnected|\(renormalized\)")
    borrowed &= results["property"].isin(_DISCONNECTING)
    return results.assign(
        value=results["value"].mask(borrowed),
        cases=results["cases"].mask(borrowed, 0),
        evidence=results["evidence"].mask(borrowed, "Applies to no case: each is disconnected."),
    )


def _all_hold(rows: pd.DataFrame) -> Verdict:
    broken = rows[rows["value"] != 1]
    if broken.empty:
        return f"none in {rows['cases'].sum():,.0f} cases", True
    verbs = broken["value"].map({0.0: " fails "}).fillna(" applies to no case of ")
    return ", ".join(broken["metric"] + verbs + broken["property"].map(spaced)), False


@checks(
    "Plain RP is a metric, and obeys weight awareness and edge submodularity",
    "no counterexample; the other two principles disconnect a graph, and do not apply",
    "paper",
)
def plain_rp(results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, metric=["rp1", "rp2"])
    return _all_hold(rows[~rows["property"].isin(_DISCONNECTING)])


@checks("Renormalized RP is a metric, and obeys all four principles", "no counterexample", "paper")
def renormalized_rp(results: pd.DataFrame) -> Verdict:
    return _all_hold(select_rows(results, metric=["rp1_renormalized", "rp2_renormalized"]))


def _fails_as_known(metric: str, results: pd.DataFrame) -> Verdict:
    name, word = _KNOWN[metric]
    row = select_rows(results, metric=metric, property=name).iloc[0]
    holds = row["value"] == 0 and word in row["evidence"].lower()
    return row["evidence"].partition(" A = ")[0], holds


def evidence(results: pd.DataFrame) -> pd.DataFrame:
    """The evidence for each metric and property."""
    rows = as_itself(results)
    holds = rows["value"].map({1.0: True, 0.0: False})
    return rows.assign(holds=holds)[["metric", "property", "holds", "evidence"]]


CLAIMS = [
    plain_rp,
    renormalized_rp,
    *(
        Check(
            f"{metric} fails {spaced(name)}",
            "a counterexample",
            partial(_fails_as_known, metric),
            "paper" if metric == "deltacon0" else "rpbench",
        )
        for metric, (name, _) in _KNOWN.items()
    ),
]
TABLES = [evidence]
