"""The power to tell two models apart.

The protocol is that of Wills & Meyer (2020). D₀ is the distance between two draws of a null model,
and D₁ between a null draw and one of the alternative. The score is the median of
(D₁ − mean D₀) / sd D₀. The AUC is the chance that D₁ and D₀ differ in their usual direction:
an alternative that is always nearer is told apart as surely as one that is always further. So 0.5
is chance, and a metric that sees nothing scores a little above it. A score's interval comes from
resampling the draws. A slow metric may get fewer, as the table shows; its intervals are then wider,
and chance flatters its AUC more. Twelve scores are compared with published ones, so one may miss
its interval by chance. The leaderboard draws the outcome. It ranks by the one-sided AUC, the chance
that D₁ exceeds D₀, since a distance should grow with a difference. Bounds on the cut distance are
measured, but not ranked.
"""

import math
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from rpbench.contract import Prepared
from rpbench.evaluation import power
from rpbench.evaluation.methods import is_bound, resistance_metrics
from rpbench.evaluation.skipping import AllPairs, too_many_steps
from rpbench.evaluation.standings import CaseScores
from rpbench.experiments.base import (
    Check,
    NoData,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    named_values,
    select_each,
    select_rows,
    spaced,
)
from rpbench.experiments.support.caching import once_per_rows
from rpbench.experiments.support.checksums import graph_columns
from rpbench.experiments.support.pairs import between, changed
from rpbench.experiments.support.specs import GraphSpec, MetricSpec
from rpbench.experiments.support.timing import side_by_side
from rpbench.foundation.errors import TooLargeError, check_count, check_number
from rpbench.models import until_connected
from rpbench.models.perturbations import shuffle_labels
from rpbench.models.random import same_degrees

#: Median scores in Wills & Meyer's stored results, at n = 1,000.
_PUBLISHED = {
    "two_blocks": (0.06, 21.2, 0.14, 19.5),
    "preferential": (-0.09, 64.6, 107, 2.2),
    "small_world": (-0.06, 153, 19.6, 150),
}
_THEIR_METRICS = ["edit", "spectral_adjacency", "spectral_laplacian", "spectral_normalized"]


@dataclass
class Config:
    n: int
    contrasts: dict[str, Any]  # without a `base`, the null is the alternative's degree sequence
    draws: int
    timed_on: dict[str, Any]
    metrics: list[str]
    solver: str
    slow: list[str] = field(default_factory=list)  # metrics that get only the first `slow_draws`
    slow_draws: int = 8
    left_out: list[str] = field(default_factory=list)  # metrics that are listed as skipped
    #: The counted seconds that a built-in metric's draws of one contrast may take. One that needs
    #: more gets only the first `slow_draws`, and is skipped if those take longer too.
    slowest_contrast: float = math.inf


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    draws = check_count("draws", config.draws, 2)
    few = min(check_count("slow_draws", config.slow_draws, 2), draws)
    check_number("slowest_contrast", config.slowest_contrast, 0, math.inf)
    contrasts = {name: _models(name, each, config.n) for name, each in config.contrasts.items()}
    fits = partial(_fits, [each["graph"] for each in contrasts.values()], config.slowest_contrast)
    wanted = [metric for metric in setup.metrics if metric.name not in config.left_out]
    metrics = [metric for metric in wanted if fits(metric, few)]
    quick = [metric for metric in metrics if metric.name not in config.slow and fits(metric, draws)]
    too_slow = [metric for metric in wanted if metric not in metrics]
    for name, models in contrasts.items():
        for draw in range(draws):
            # Tasks with one seed go to one worker, where they share graphs and preparations.
            task = partial(Task, distances, setup.seed_for(name, draw), tags={"draw": draw})
            for metric in metrics if draw < few else quick:
                yield task(**models, metric=metric)
            for metric in too_slow if draw == 0 else ():
                yield task(**models, metric=metric, slowest=config.slowest_contrast)
    graph = GraphSpec.parse("timed", {"n": config.n} | config.timed_on)
    for metric in setup.metrics:
        if metric in metrics:
            yield Task(cost, setup.seed_for("timed"), exclusive=True, graph=graph, metric=metric)
        elif metric not in wanted:
            yield Task(left_out, 0, metric=metric)


def left_out(seed: int, metric: MetricSpec) -> None:
    raise TooLargeError("It was left out to save time, by experiment.left_out.")


def _fits(models: list[GraphSpec], most_seconds: float, metric: MetricSpec, draws: int) -> bool:
    """Whether so many draws fit the limit in every contrast, since a rank takes them all."""
    if metric.own or most_seconds == math.inf:
        return True
    counts = (
        _sample(model).counted_seconds(metric.load(), (3 * draws, 2 * draws)) for model in models
    )
    return all(seconds is None or seconds <= most_seconds for seconds in counts)


@lru_cache(16)
def _sample(model: GraphSpec) -> AllPairs:
    return AllPairs([model.draw(0), model.draw(1)])


def _models(name: str, contrast: dict[str, Any], n: int) -> dict[str, Any]:
    """The arguments of `distances` that describe a contrast."""
    graph = GraphSpec.parse(name, {"n": n} | contrast["alternative"])
    base = GraphSpec.parse(name, {"n": n} | contrast["base"]) if "base" in contrast else None
    return {"graph": graph, "base": base, "shuffle": contrast.get("shuffle", False)}


@lru_cache(1)
def _triple(
    seed: int, graph: GraphSpec, base: GraphSpec | None, shuffle: bool
) -> tuple[list[Prepared], Row]:
    """Two null draws and an alternative one, and the columns that describe them."""
    rng = np.random.default_rng(seed)
    alternative, redraws = graph.connected(rng)
    null = base.draw if base else lambda rng: same_degrees(alternative, seed=rng)
    first, first_redraws = until_connected(null, rng)
    second, second_redraws = until_connected(null, rng)
    if shuffle:
        alternative = shuffle_labels(alternative, seed=rng)
    graphs = [first, second, alternative]
    columns = {"redraws": redraws + first_redraws + second_redraws} | graph_columns([graphs])
    return list(map(Prepared, graphs)), columns


def distances(
    seed: int,
    graph: GraphSpec,
    base: GraphSpec | None,
    shuffle: bool,
    metric: MetricSpec,
    slowest: float | None = None,
) -> list[Row]:
    """`slowest` is given where the metric is over that limit, so that it is listed as skipped."""
    if slowest is not None:
        raise too_many_steps(slowest, "experiment.slowest_contrast=")
    (first, *others), columns = _triple(seed, graph, base, shuffle)
    return [
        {"against": kind, "value": between(metric, first, other)} | columns
        for kind, other in zip(("null", "alternative"), others, strict=True)
    ]


def cost(seed: int, graph: GraphSpec, metric: MetricSpec) -> Row:
    a, b, _ = changed(graph, "redraw", 1, seed)
    (timing,) = side_by_side({"metric": partial(metric.load(), a, b)}, rounds=2).values()
    return {"value": timing.result, "seconds": timing.seconds}


def _distances(results: pd.DataFrame) -> dict[tuple[str, str], tuple[pd.Series, pd.Series]]:
    """D₀ and D₁ by their draws, for each metric and contrast that has two draws or more."""
    key = ["metric", "graph", "draw", "against"]
    rows = select_rows(results, task="distances")[[*key, "value"]]
    rows = rows.drop_duplicates(key).astype({"draw": int})
    found = {}
    for names, part in rows.groupby(["metric", "graph"], sort=False):
        by_draw = part.set_index("draw").sort_index()
        values, is_null = by_draw["value"], by_draw["against"].to_numpy() == "null"
        if is_null.sum() > 1:
            found[names] = values[is_null], values[~is_null]
    if not found:
        raise NoData("no metric finished two draws")
    return found


def _separations(results: pd.DataFrame) -> dict[tuple[str, str], power.Separation]:
    rows = select_rows(results, task="distances")
    return _compare(rows[["task", "metric", "graph", "draw", "against", "value"]])


@once_per_rows
def _compare(rows: pd.DataFrame) -> dict[tuple[str, str], power.Separation]:
    found = {}
    for (metric, contrast), (null, alternative) in _distances(rows).items():
        seed = zlib.crc32(contrast.encode())
        found[metric, contrast] = power.separation(null.to_numpy(), alternative.to_numpy(), seed)
    return found


def table(results: pd.DataFrame) -> pd.DataFrame:
    """The score and the two-sided AUC of each metric on each contrast, with 95 % intervals."""
    return pd.DataFrame(
        {"metric": metric, "contrast": contrast, **each.row()}
        for (metric, contrast), each in _separations(results).items()
    )


def case_scores(results: pd.DataFrame) -> CaseScores:
    return power.auc_scores(_distances(results))


def standing(results: pd.DataFrame) -> pd.DataFrame:
    """The metrics by their mean one-sided AUC. Bounds are no metrics, and are left out."""
    rows = select_rows(results, task="distances")
    return case_scores(rows[~rows["metric"].map(is_bound)]).standing()


@checks("Edit distance cannot tell models of equal volume apart", "0.5 in each AUC's 95 % interval")
def blindness(results: pd.DataFrame) -> Verdict:
    found = select_rows(table(results), metric="edit", contrast=list(_PUBLISHED))
    return named_values(found.set_index("contrast")["auc"]), (found["auc low"] <= 0.5).all()


def _matches_published(contrast: str, results: pd.DataFrame) -> Verdict:
    select_rows(results, graph=contrast, n=1000)
    ours = select_each(select_rows(table(results), contrast=contrast), "metric", _THEIR_METRICS)
    ours = ours.assign(theirs=_PUBLISHED[contrast])
    ours["inside"] = ours["theirs"].between(ours["score low"], ours["score high"])
    return ", ".join(map(_against_theirs, ours.to_dict("records"))), ours["inside"].all()


def _against_theirs(row: Row) -> str:
    interval = f"{row['score low']:.3g} to {row['score high']:.3g}"
    remark = "" if row["inside"] else ", a miss"
    return f"{spaced(row['metric'])} {row['score']:.3g} ({interval}{remark})"


@checks("A resistance metric is among the three most powerful", "at most two higher mean AUCs")
def resistance_leads(results: pd.DataFrame) -> Verdict:
    ranked = standing(results)
    select_rows(ranked, metric=["rp2_amplified", "forest", "green"])
    resistance = ranked["metric"].isin(resistance_metrics())
    if (~resistance).sum() < 3:
        raise NoData("fewer than three other metrics ran")
    best = ranked[resistance].iloc[0]
    higher = (ranked["score"] > best["score"]).sum()
    tied = (ranked["rank"] == best["rank"]).sum() - 1
    place = f"place {higher + 1} of {len(ranked)}, and tied within sampling error with {tied} more"
    return f"{best['metric']} {best['score']:.4f}: {place}", higher <= 2


CLAIMS = [
    blindness,
    *(
        Check(
            f"Scores on {spaced(contrast)} match Wills & Meyer's, within sampling error",
            "in our 95 % intervals: " + named_values(pd.Series(theirs, _THEIR_METRICS), ".3g"),
            partial(_matches_published, contrast),
        )
        for contrast, theirs in _PUBLISHED.items()
    ),
    resistance_leads,
]
AT_PAPER_SCALE = CLAIMS
TABLES = [table]
