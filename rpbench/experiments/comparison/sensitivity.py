"""How small a change does each metric detect?

A graph is compared with a noisy copy of itself, and with that copy after a change of one kind, at
strengths from 3 % to 100 %. A metric's threshold is the least strength at which the changed copy
lies further away than the noise alone, four times in five (a one-sided AUC of 0.8). Lower is more
sensitive. The thresholds for all kinds are the metric's profile.

The sparse and the dense model have two communities on 120 vertices. The characters of Les
Misérables and Zachary's karate club are real graphs. Noise and changes may disconnect a graph, and
a metric that needs a connected one is skipped there. The leaderboard ranks by the mean AUC over all
graphs, kinds and strengths.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from rpbench.contract import Prepared
from rpbench.evaluation.methods import QUICK_METRICS, is_bound
from rpbench.evaluation.paired import ALPHA, holm
from rpbench.evaluation.skipping import skip_if_slow
from rpbench.evaluation.standings import CaseScores
from rpbench.evaluation.thresholds import (
    STRENGTHS,
    DetectionCurve,
    places_among_noise,
)
from rpbench.experiments.base import (
    Check,
    Row,
    Setup,
    Task,
    Verdict,
    above,
    checks,
    select_each,
    select_rows,
)
from rpbench.experiments.comparison.sensitivity_profiles import (
    all_profiles,
    case_scores,
    curves,
    most_sensitive,
    profiles,
    summary,
    thresholds,
)
from rpbench.experiments.support.change_trials import ChangeSpec, Trial, draw_trial
from rpbench.experiments.support.checksums import graph_columns
from rpbench.experiments.support.pairs import between
from rpbench.experiments.support.specs import GraphSpec, MetricSpec
from rpbench.experiments.support.wording import Explained
from rpbench.foundation.errors import NotApplicableError, check_count, check_number
from rpbench.graph import align, edges
from rpbench.models.ring_changes import CHANGES

__all__ = ["case_scores", "summary", "thresholds"]

RP = "rp2_renormalized"
_FEWEST_TRIALS = 8  # with fewer, the intervals miss too often


@dataclass
class Config:
    graphs: dict[str, Any]
    kinds: list[str]  # of change: names, "all", or import paths
    noise: float  # the usual share of the pairs that a noisy copy has drawn anew
    copies: int  # the trials for each graph and kind of change
    most_seconds: float  # a metric that would take longer on those is skipped there
    metrics: list[str]


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    settings: Row = {
        "noise": check_number("noise", config.noise, 0, 1),
        "trials": check_count("copies", config.copies, _FEWEST_TRIALS),
        "most_seconds": check_number("most_seconds", config.most_seconds, strict=True),
    }
    names = (name for each in config.kinds for name in (CHANGES if each == "all" else [each]))
    changes = [ChangeSpec.of(name) for name in dict.fromkeys(names)]
    for graph in setup.graphs:
        for change in changes:
            # Tasks with one seed go to one worker, where they share their graphs.
            seed = setup.seed_for(graph.name, change.target)
            for metric in setup.metrics:
                if not is_bound(metric.target):
                    yield Task(detect, seed, graph=graph, change=change, metric=metric, **settings)


def detect(
    seed: int,
    graph: GraphSpec,
    change: ChangeSpec,
    metric: MetricSpec,
    noise: float,
    trials: int,
    most_seconds: float,
) -> Row:
    """The value is the mean AUC over the strengths. ``places`` has a list for each trial."""
    drawn, columns = _trials(seed, graph, change, noise, trials)
    if not columns["edges_altered"]:
        raise NotApplicableError("Even at full strength, this change leaves the graph as it is.")
    counts = {"graphs": columns["graph_count"], "pairs": columns["pair_count"]}
    skip_if_slow(metric.load(), drawn[0][:2], most_seconds, **counts)
    places = places_among_noise(np.array([_distances(metric, trial) for trial in drawn]))
    text = json.dumps(places.tolist(), separators=(",", ":"))
    return {"value": round(DetectionCurve(places).aucs.mean(), 4), "places": text} | columns


@lru_cache(1)
def _trials(
    seed: int, graph: GraphSpec, change: ChangeSpec, noise: float, count: int
) -> tuple[list[Trial], Row]:
    """The trials, and the columns that describe them."""
    trials = [draw_trial(graph, change, noise, [seed, number]) for number in range(count)]
    altered = round(np.mean([_altered_edges(trial) for trial in trials]))
    pairs = count * (len(STRENGTHS) + 1)
    return trials, graph_columns(trials) | {"pair_count": pairs, "edges_altered": altered}


def _altered_edges(trial: Trial) -> int:
    """At full strength. An edge that moves counts once."""
    copy, changed = align(trial[1], trial[-1], expect_shared=False)
    differences = edges(changed.adjacency - copy.adjacency)[2]
    return int(max(np.sum(differences > 0), np.sum(differences < 0)))


def _distances(metric: MetricSpec, trial: Trial) -> list[float]:
    first = Prepared(trial[0])
    return [between(metric, first, Prepared(other)) for other in trial[1:]]


def _in_words(row: pd.Series) -> str:
    if np.isinf(row["threshold"]):
        return "never"
    high = "never" if np.isinf(row["high"]) else f"{row['high']:.0%}"
    return f"at {row['threshold']:.0%} ({row['low']:.0%} to {high}), or {row['edges']:.0f} edges"


def _sees_lost_bridges(graph: str, results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, graph=graph, metric=[RP, "deltacon0"], change=["bridges", "rewire"])
    select_rows(rows, metric=RP, change="bridges")
    table = thresholds(rows).set_index(["metric", "change"])
    subjects = {
        (RP, "bridges"): "RP-2 sees lost bridges",
        (RP, "rewire"): "RP-2 sees local rewiring",
        ("deltacon0", "bridges"): "DeltaCon₀ sees lost bridges",
    }
    parts = [
        f"{text} {_in_words(table.loc[x])}" for x, text in subjects.items() if x in table.index
    ]
    found = table.loc[RP, "bridges"]
    finding = (
        f"In a {graph} graph RP does not single out a global change amid local noise: renormalized "
        f"RP-2 needs {found['threshold']:.0%} of the bridges between the communities to be lost."
    )
    if np.isinf(found["threshold"]):
        finding = f"In a {graph} graph, renormalized RP-2 misses even the loss of all bridges."
    return Explained("; ".join(parts), finding), above(-0.5, -found["high"], -found["low"])


def _quick_scores(results: pd.DataFrame) -> CaseScores:
    return case_scores(select_each(results, "metric", list(QUICK_METRICS)))


@checks("The mean AUC tells fifteen quick metrics apart", "≥ 75 % of their pairs, at p ≤ 0.05")
def parts_metrics(results: pd.DataFrame) -> Verdict:
    share = _quick_scores(results).parted(QUICK_METRICS)
    return f"{share:.0%} of the pairs", share >= 0.75


@checks(
    "Fifteen quick metrics differ in their profiles",
    "≥ 90 % of their pairs on some kind of change, after Holm's correction over pairs and kinds",
)
def parts_profiles(results: pd.DataFrame) -> Verdict:
    by_kind = _quick_scores(results).split("change").values()
    p_values = np.array([scores.pair_p_values(QUICK_METRICS) for scores in by_kind])
    adjusted = holm(p_values.ravel()).reshape(p_values.shape)
    share = np.mean(adjusted.min(axis=0) <= ALPHA)
    return f"{share:.0%} of the pairs", share >= 0.9


CLAIMS = [
    *(
        Check(
            f"RP sees a global change amid local noise, in a {graph} graph",
            "renormalized RP-2 detects it before half of the bridges between communities are lost",
            partial(_sees_lost_bridges, graph),
            "paper",
        )
        for graph in ("dense", "sparse")
    ),
    parts_metrics,
    parts_profiles,
]
AT_PAPER_SCALE = [parts_metrics, parts_profiles]
FIGURES = [profiles, all_profiles, curves]
TABLES = [most_sensitive, thresholds]
