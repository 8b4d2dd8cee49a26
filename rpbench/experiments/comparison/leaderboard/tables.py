"""The leaderboard's tables."""

from contextlib import suppress

import pandas as pd
from scipy.cluster.hierarchy import leaves_list, linkage

from rpbench.evaluation.methods import is_bound
from rpbench.evaluation.principles import PROPERTIES
from rpbench.experiments.base import NoData, select_rows
from rpbench.experiments.comparison import power, principles
from rpbench.experiments.comparison.leaderboard.jobs import JOBS
from rpbench.experiments.comparison.leaderboard.scored import (
    ScoredJob,
    pair_seconds,
    scored_jobs,
    standings,
)
from rpbench.report.standings import shown_ranks


def by_job(results: pd.DataFrame) -> pd.DataFrame:
    """Each metric's rank in each job; = marks a tie, and † a method that was tuned on some of the
    job's cases. A score in brackets has no rank: it is that of rpbench's own combination of
    metrics, or the job has too few trials. An empty cell was skipped, or does not apply."""
    ranks = {}
    for title, table in standings(results).items():
        names = table["metric"].mask(table["baseline"], "baseline: " + table["metric"])
        names = names.mask(table["default"], "combination: " + names)
        ranks[title] = table.assign(shown=_cells(table)).set_index(names)
    both = pd.concat(ranks, axis=1)
    numbers = both.xs("rank", axis=1, level=1)
    order = numbers.sort_values(list(numbers), kind="stable").index
    return both.xs("shown", axis=1, level=1).loc[order].rename_axis("metric").reset_index()


def _cells(table: pd.DataFrame) -> pd.Series:
    cells = table["score"].map("({:.2f})".format)
    ranks = table["rank"].dropna().astype(int)
    cells[ranks.index] = shown_ranks(ranks)
    return cells.mask(table["tuned"], cells + " †")


def scores(results: pd.DataFrame) -> pd.DataFrame:
    """The scores behind those ranks, with 95 % intervals."""
    parts = [table.assign(job=title) for title, table in standings(results).items()]
    columns = ["metric", "job", "rank", "score", "low", "high", "seconds", "baseline", "tuned"]
    return pd.concat(parts, ignore_index=True)[columns].astype({"rank": "Int64"})


def tuned(results: pd.DataFrame) -> pd.DataFrame:
    """The methods whose settings were chosen with some of a job's cases in view: those cases, the
    method's score on all cases, and its score on the others alone."""
    rows = [
        {
            "metric": name,
            "job": scored.title,
            "tuned on": ", ".join(scored.tuned_on),
            "score": scored.scores.mean(name),
            "score on the others": _held_out_score(scored, name),
        }
        for scored in scored_jobs(results)
        for name in scored.tuned
    ]
    if not rows:
        raise NoData("no method was tuned on these cases")
    return pd.DataFrame(rows)


def _held_out_score(scored: ScoredJob, name: str) -> float:
    """NaN if it met no other cases."""
    scores = scored.scores
    places = scores.table.index.get_level_values(scored.job.broken_down_by[0])
    held_out = ~places.isin(scored.tuned_on) & scores.table[name].notna().to_numpy()
    return scores.where(held_out).mean(name) if held_out.any() else float("nan")


def not_ranked(unfinished: pd.DataFrame) -> pd.DataFrame:
    """The metrics that did not finish a job, where, and why. They have no rank in that job."""
    parts = []
    for job in {(job.module, job.task): job for job in JOBS}.values():
        with suppress(NoData):
            rows = select_rows(unfinished, module=job.module, task=job.task)
            places = rows[job.graphs_by[0]].astype(str)
            by_metric = places.groupby([rows["reason"], rows["metric"]], sort=False).agg(_joined)
            table = by_metric.rename("on").reset_index().assign(experiment=job.experiment)
            alike = table.groupby(["experiment", "on", "reason"], sort=False)["metric"]
            parts.append(alike.agg(_joined).rename("metrics").reset_index())
    if not parts:
        raise NoData("every metric finished every job")
    return pd.concat(parts, ignore_index=True)[["experiment", "metrics", "on", "reason"]]


def _joined(names: pd.Series) -> str:
    return ", ".join(names.unique())


def property_matrix(results: pd.DataFrame) -> pd.DataFrame:
    found = principles.as_itself(select_rows(results, module="principles"))
    found = found[~found["metric"].map(is_bound)].drop_duplicates(["metric", "property"])
    if found.empty:
        raise NoData
    table = found.pivot(index="metric", columns="property", values="value")[list(PROPERTIES)]
    return table.loc[table.sum(axis=1).sort_values(ascending=False, kind="stable").index]


def contrast_matrix(results: pd.DataFrame, column: str) -> pd.DataFrame:
    """The one-sided ``auc`` or the ``score`` by metric and contrast, best mean AUC first."""
    rows = select_rows(results, module="power")
    table = power.table(rows)
    table["auc"] = table["auc"].mask(table["alternative is"] == "nearer", 1 - table["auc"])
    wide = table.pivot(index="metric", columns="contrast", values=column)
    means = table.pivot(index="metric", columns="contrast", values="auc").fillna(0.5).mean(axis=1)
    order = [name for name in means.sort_values(ascending=False).index if not is_bound(name)]
    if not order:
        raise NoData
    return wide.loc[order, table["contrast"].unique()]


def ranking(results: pd.DataFrame) -> pd.DataFrame:
    """Each metric's mean one-sided AUC over the contrasts (0.5 where it does not apply), the
    contrasts on which it reaches 0.95, the properties that it has, and its seconds for one pair."""
    columns = {}
    with suppress(NoData):
        auc = contrast_matrix(results, "auc")
        columns["mean AUC"] = auc.fillna(0.5).mean(axis=1)
        columns[f"contrasts of {auc.shape[1]}"] = (auc >= 0.95).sum(axis=1).astype("Int64")
    with suppress(NoData):
        held = property_matrix(results).sum(axis=1)
        columns[f"properties of {len(PROPERTIES)}"] = held.astype("Int64")
    if not columns:
        raise NoData
    table = pd.concat(columns, axis=1)
    if len(seconds := pair_seconds(results)):
        table["seconds"] = seconds
    return table.rename_axis("metric").reset_index()


def by_property(results: pd.DataFrame) -> pd.DataFrame:
    """Whether each metric has each property."""
    return (
        property_matrix(results)
        .map({1.0: True, 0.0: False}.get)
        .rename_axis(columns=None)
        .reset_index()
    )


def by_contrast(results: pd.DataFrame) -> pd.DataFrame:
    """Each metric's score on each contrast."""
    return contrast_matrix(results, "score").rename_axis(columns=None).reset_index()


def correlation_matrix(results: pd.DataFrame) -> pd.DataFrame:
    found = select_rows(results, module="power", task="distances")
    ranks = found.assign(rank=found.groupby(["graph", "metric"])["value"].rank(pct=True))
    table = ranks.pivot_table("rank", ["graph", "draw", "against"], "metric").corr()
    if len(table) < 2:
        raise NoData
    order = leaves_list(linkage(table.fillna(0), "average", optimal_ordering=True))
    return table.iloc[order, order]


def by_metric(results: pd.DataFrame) -> pd.DataFrame:
    """The rank correlations between the metrics."""
    return correlation_matrix(results).round(3).rename_axis(columns=None).reset_index()
