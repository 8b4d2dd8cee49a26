"""The part of `detection` that scores single steps, and checks the alarms of rp.detect."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench import models
from rpbench.batch.comparisons import step_distances
from rpbench.evaluation import scores
from rpbench.evaluation.baselines import BASELINES
from rpbench.experiments.base import (
    Claim,
    Row,
    Setup,
    Task,
    Verdict,
    above,
    checks,
    named_values,
    own_metrics,
    select_rows,
    spaced,
)
from rpbench.experiments.comparison.calibration import rates
from rpbench.experiments.paper.real_series import SeriesSpec, series_tasks
from rpbench.experiments.support.specs import GraphSpec, MetricSpec
from rpbench.experiments.support.wording import Explained
from rpbench.graph import Graph
from rpbench.io.arguments import as_sequence
from rpbench.models.series import evolve
from rpbench.report import style
from rpbench.report.names import Names
from rpbench.temporal.detection import WARM_UP, detect

#: The planted series, as a sentence begins.
_SITUATIONS = {
    "merging_blocks": "When two communities merge",
    "slow_merging": "When two communities merge slowly",
    "denser": "When a graph gets denser",
    "shortcuts": "When a small world gains shortcuts",
    "hubs": "When hubs appear",
}
_PERIOD = 6  # steps between planted changes
_TESTED_STEPS = 40  # of a stationary series


def model_tasks(plans: dict[str, Any], steps: int, draws: int, setup: Setup) -> Iterator[Task]:
    for name, plan in plans.items():
        other = plan["other"] if "model" in plan["other"] else plan["graph"] | plan["other"]
        series: Row = {
            "steps": steps,
            "renewal": plan["renewal"],
            "graph": GraphSpec.parse(name, plan["graph"]),
            "other": GraphSpec.parse(name, other),
        }
        for draw in range(draws):
            seed = setup.seed_for(name, draw)
            tags = {"series": name, "draw": draw}
            for metric in [*setup.metrics, *BASELINES]:
                yield Task(planted, seed, tags=tags, metric=metric, **series)


def event_tasks(datasets: dict[str, float], setup: Setup) -> Iterator[Task]:
    for name, regularize in datasets.items():
        yield from series_tasks(SeriesSpec.of(name), setup.metrics, regularize)


def alarm_tasks(plans: dict[str, Any], draws: int, setup: Setup) -> Iterator[Task]:
    for draw in range(draws):
        for name, plan in plans.items():
            graph = GraphSpec.parse(name, plan["graph"])
            seed = setup.seed_for(name, "still", draw)
            yield Task(false_alarms, seed, graph=graph, renewal=plan["renewal"])
        yield Task(true_alarm, setup.seed_for("moved", draw))


@lru_cache(1)
def _planted_series(
    seed: int, graph: GraphSpec, other: GraphSpec, steps: int, renewal: float
) -> list[Graph]:
    def make(step: int, rng: np.random.Generator) -> Graph:
        return (other if step // _PERIOD % 2 else graph).connected(rng)[0]

    return list(evolve(make, steps + 1, renewal, seed))


def planted(
    seed: int,
    graph: GraphSpec,
    other: GraphSpec,
    metric: MetricSpec | str,
    steps: int,
    renewal: float,
) -> list[Row]:
    graphs = _planted_series(seed, graph, other, steps, renewal)
    values = (
        BASELINES[metric](graphs)
        if isinstance(metric, str)
        else step_distances(as_sequence(graphs), [metric.load()])[:, 0]
    )
    return [
        {"step": t, "event": "" if t % _PERIOD else "change", "value": float(value)}
        for t, value in enumerate(values, 1)
    ]


def false_alarms(seed: int, graph: GraphSpec, renewal: float) -> list[Row]:
    graphs = evolve(lambda _, rng: graph.draw(rng), 1 + WARM_UP + _TESTED_STEPS, renewal, seed)
    p_values = detect(graphs)["p_value"][WARM_UP:]
    return [{"alpha": alpha, "value": (p_values < alpha).mean()} for alpha in (0.01, 0.05)]


def true_alarm(seed: int) -> float:
    rng = np.random.default_rng(seed)
    graphs = [
        models.draw("block_model", rng, n=400, p_in=0.5, p_out=p) for p in [0.005] * 12 + [0.015]
    ]
    return float(detect(graphs)["alarm"].iloc[-1])


def _groups(results: pd.DataFrame) -> Iterator[tuple[str, str, Any, Any]]:
    """Each series and score, with its values at the plain steps and at the changes.

    A baseline that is constant, such as the number of active vertices in connected graphs, is no
    rival, and is left out.
    """
    scored = select_rows(results, task=["planted", "steps", "baseline"])
    for (series, metric), part in scored.groupby(["series", "metric"], sort=False):
        values = part["value"].to_numpy()
        marked = (part["event"] != "").to_numpy()
        if metric not in BASELINES or np.ptp(values) > 0:
            yield series, metric, values[~marked], values[marked]


def _aucs(results: pd.DataFrame) -> pd.DataFrame:
    found = pd.DataFrame(
        [(s, m, scores.auc(x, y)) for s, m, x, y in _groups(results)],
        columns=["series", "metric", "auc"],
    )
    return found.pivot(index="metric", columns="series", values="auc")[found["series"].unique()]


def ranking(results: pd.DataFrame) -> pd.DataFrame:
    """AUC, and precision among as many top steps as there are changes, with 95 % intervals."""
    table = [
        (
            metric,
            series,
            *scores.auc_with_interval(x, y),
            *scores.precision_with_interval(x, y),
        )
        for series, metric, x, y in _groups(results)
    ]
    return pd.DataFrame(
        table,
        columns=[
            "metric",
            "series",
            "auc",
            "auc low",
            "auc high",
            "precision",
            "precision low",
            "precision high",
        ],
    )


def against_baselines(results: pd.DataFrame) -> Iterator[Claim]:
    """RP-2 beats the best baseline at telling the steps with a change from the others.

    Both score the same steps, so the interval is that of their difference.
    """
    groups = {(series, metric): (x, y) for series, metric, x, y in _groups(results)}
    for series, found in _aucs(results).items():
        if (series, "rp2_renormalized") not in groups or found.filter(list(BASELINES)).isna().all():
            continue
        rival = found.filter(list(BASELINES)).idxmax()
        x, y = groups[series, "rp2_renormalized"]
        rival_x, rival_y = groups[series, rival]
        _, low, high = scores.lead_with_interval(
            np.column_stack([x, rival_x]), np.column_stack([y, rival_y])
        )
        both = named_values(found[["rp2_renormalized", rival]])
        measured = f"{both}; lead {low:+.2f} to {high:+.2f}"
        situation = _SITUATIONS.get(series, f"When the series {spaced(series)} changes")
        title = Names().of(rival)
        finding = (
            f"{situation}, a baseline, {title if title.isupper() else title.lower()}, shows that "
            f"better than RP-2 (AUC {found[rival]:.2f} against {found['rp2_renormalized']:.2f})."
        )
        yield Claim(
            f"RP-2 beats the best baseline on {spaced(series)}",
            "a lead in AUC above 0",
            Explained(measured, finding),
            above(0, low, high),
        )


def judge_false_findings(cases: pd.Series, shares: pd.Series, tests: int, alpha: float) -> Verdict:
    """By the rule of `calibration`, case by case. A share of `tests` was false in each trial."""
    trials = pd.DataFrame({"case": cases, "value": shares.astype(float), "tests": tests})
    (claim,) = rates.as_stated(trials.assign(task="trials", verdict="", stated=alpha))
    by_case = trials.groupby("case", sort=False)["value"].mean()
    return named_values(by_case, ".3f"), claim.holds


def few_false_alarms(results: pd.DataFrame) -> Iterator[Claim]:
    """False alarms of rp.detect are at most twice alpha."""
    for alpha, part in select_rows(results, task="false_alarms").groupby("alpha"):
        yield Claim(
            f"False alarms of rp.detect at alpha = {alpha:g}",
            f"≤ {2 * alpha:g} on each stationary series",
            *judge_false_findings(part["graph"], part["value"], _TESTED_STEPS, alpha),
        )


@checks("rp.detect finds p_out moving from 0.005 to 0.015 (n = 400)", "≥ 95 % of seeds")
def finds_a_large_step(results: pd.DataFrame) -> Verdict:
    hits = select_rows(results, task="true_alarm")["value"]
    return f"{hits.sum():.0f} of {len(hits)}", hits.mean() >= 0.95


def areas(results: pd.DataFrame) -> Figure:
    """The AUC of each score, best mean first; 0.5 is chance. Grey cells do not apply, or hold a
    baseline that is constant there."""
    table = _aucs(results)
    table = table.loc[table.fillna(0.5).mean(axis=1).sort_values(ascending=False).index]
    table = table.rename(index={name: f"baseline: {name}" for name in BASELINES})
    options: dict[str, Any] = {"cmap": "RdBu", "vmin": 0, "vmax": 1, "cbar_kws": {"label": "AUC"}}
    return style.grid(table, table.map("{:.2f}".format), own_metrics(results), **options)


CLAIMS = [few_false_alarms, finds_a_large_step, against_baselines]
