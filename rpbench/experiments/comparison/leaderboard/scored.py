"""The jobs that a run has scores for, and what the metrics cost there."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from rpbench.evaluation.methods import is_bound
from rpbench.evaluation.standings import CaseScores, with_ranks
from rpbench.evaluation.tuning import grids_among, with_tuned
from rpbench.experiments.base import NoData, own_metrics, select_rows
from rpbench.experiments.comparison.leaderboard.jobs import DATA_SET, JOBS, LeaderboardJob
from rpbench.experiments.support.caching import once_per_rows

#: The column in which the rows of a multirun say how their settings differ.
VARIANT = "variant"
#: Times closer than this factor are tied: another machine could order them otherwise.
_SAME_COST = 1.5
_ONE_PAIR = "Seconds for one pair"
_ALL_PAIRS = "Seconds for all pairs"


@dataclass(frozen=True)
class ScoredJob:
    """A job with its scores in one run.

    `seconds` is by metric, and `timed` says of what. `tuned_on` names the data sets or scenarios
    that were in view when the settings of the job's `tuned` methods were chosen.
    """

    job: LeaderboardJob
    title: str
    scores: CaseScores
    seconds: pd.Series
    timed: str
    tuned_on: tuple[str, ...] = ()

    def is_baseline(self, name: str) -> bool:
        """A baseline's name may be followed by its setting, in brackets."""
        return name.partition(" (")[0] in self.job.baselines

    @property
    def metrics(self) -> list[str]:
        """The methods that finished the job, less the baselines and the default, best first."""
        table = self.standing
        return table.loc[~table["baseline"] & ~table["default"], "metric"].tolist()

    @property
    def tuned(self) -> list[str]:
        """The methods here whose scores may be too high, since they were tuned on some cases."""
        return [name for name in self.job.tuned if self.tuned_on and name in self.scores.table]

    @cached_property
    def ranked_scores(self) -> CaseScores:
        """Without the default, which combines metrics, and so is no rival of a single one."""
        return self.scores.of([name for name in self.scores.table if name != self.job.default])

    def finished_by(self, name: str) -> "ScoredJob":
        """The job on the data sets that this metric finished, with a title that says so."""
        parts = self.scores.split(DATA_SET)
        lacking = [each for each, part in parts.items() if name not in part.complete]
        if not 0 < len(lacking) < len(parts):
            return self
        data_sets = self.scores.table.index.get_level_values(DATA_SET)
        title = f"{self.title}, without {', '.join(lacking)}"
        return replace(self, title=title, scores=self.scores.where(~data_sets.isin(lacking)))

    @cached_property
    def standing(self) -> pd.DataFrame:
        """Best first: ``metric``, ``score``, ``low``, ``high``, ``rank`` and ``seconds``, and
        whether each is a ``baseline``, the ``default``, or ``tuned`` on some of the cases.

        The default's rank is NaN, and so is every rank if the cases are too few.
        """
        table = self.ranked_scores.standing()
        if (default := self.job.default) in self.scores.complete:
            beside = self.scores.of([str(default)]).standing().assign(rank=np.nan)
            table = pd.concat([table, beside])
            table = table.sort_values("score", ascending=False, kind="stable", ignore_index=True)
        return table.assign(
            default=table["metric"] == default,
            tuned=table["metric"].isin(self.tuned),
            seconds=table["metric"].map(self.seconds).astype(float),
            baseline=table["metric"].map(self.is_baseline).astype(bool),
        )


def scored_jobs(results: pd.DataFrame) -> list[ScoredJob]:
    """From a run's finished rows. Each variant of a multirun is ranked by itself."""
    modules = [job.module for job in JOBS]
    return _scored_jobs(results[results["module"].isin(modules)].dropna(axis=1, how="all"))


@once_per_rows
def _scored_jobs(results: pd.DataFrame) -> list[ScoredJob]:
    variants = results.groupby(VARIANT, sort=False) if VARIANT in results else [("", results)]
    return [each for variant, rows in variants for each in _of_variant(rows, str(variant))]


def _of_variant(results: pd.DataFrame, variant: str) -> Iterator[ScoredJob]:
    grids = grids_among(own_metrics(results))
    for_one_pair = pair_seconds(results)
    for job in JOBS:
        with suppress(NoData):
            rows = job.rows(results)
            scores = job.case_scores(rows)
            ranked = [name for name in scores.table if not is_bound(name)]
            scores = with_tuned(scores.of(ranked), grids, DATA_SET)
            title = f"{job.title} ({variant})" if variant else job.title
            tuned_on = tuple(job.tuned_on(rows)[job.graphs_by[0]].unique()) if job.tuned else ()
            scored = ScoredJob(job, title, scores, *_seconds(job, rows, for_one_pair), tuned_on)
            if not all(map(scored.is_baseline, ranked)):
                yield scored


def _seconds(job: LeaderboardJob, rows: pd.DataFrame, pair: pd.Series) -> tuple[pd.Series, str]:
    """Only `classification` times its own distances, and stored scores have no times."""
    if job.module == "classification" and "seconds" in rows and rows["seconds"].notna().all():
        return rows.groupby("metric")["seconds"].sum(), _ALL_PAIRS
    return pair, _ONE_PAIR


def pair_seconds(results: pd.DataFrame) -> pd.Series:
    """Each metric's seconds for one pair, where `power` timed it."""
    try:
        return select_rows(results, module="power", task="cost").groupby("metric")["seconds"].min()
    except NoData:
        return pd.Series(dtype=float)


def cost_standing(results: pd.DataFrame) -> pd.DataFrame | None:
    """The metrics by pairs per second, in the columns of a job's standing."""
    seconds = pair_seconds(results)
    seconds = seconds[[name for name in seconds.index if not is_bound(name)]]
    if seconds.empty:
        return None
    table = pd.DataFrame({"metric": seconds.index, "score": 1 / seconds.to_numpy()})
    table = with_ranks(table, lambda first, second: _SAME_COST * seconds[first] < seconds[second])
    table = table.assign(low=np.nan, high=np.nan, seconds=1 / table["score"])
    return table.assign(baseline=False, default=False, tuned=False)


def standings(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By title, the standing in each job that ranks a metric, and then that in cost."""
    found = {each.title: each.standing for each in scored_jobs(results) if each.metrics}
    if (cost := cost_standing(results)) is not None:
        found["Cost"] = cost
    if not found:
        raise NoData("no job of the leaderboard has scores")
    return found
