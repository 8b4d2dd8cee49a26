"""The jobs by which metrics are ranked. Each is defined here, and nowhere else.

A job gives every metric a score on each of its cases. Ranks, paired tests and figures all start
from that table, and the scorecard runs the tasks that the jobs name.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from rpbench.evaluation.standings import CaseScores
from rpbench.experiments.base import select_rows
from rpbench.experiments.comparison import (
    classification,
    detection_events,
    detection_plantings,
    group_power,
    power,
    retrieval,
    sensitivity,
)

#: The level of a table's index that tells which cases come from one source.
DATA_SET = "data_set"


@dataclass(frozen=True)
class LeaderboardJob:
    """One thing that a metric can be good at.

    Attributes
    ----------
    title, score
        What the job and its score are called.
    experiment, module
        The config and the module of the experiment that computes it.
    task
        The task that scores one metric. Its rows have the `graph_columns`.
    baseline_tasks
        The tasks that score the other methods on the same cases.
    graphs_by
        The columns of all those tasks that say which graphs they are about.
    case_scores
        The table of scores, from the module's rows. Its index has the level `DATA_SET`.
    baselines
        The plain methods and peers that a metric should beat.
    default
        rpbench's own combination of metrics for this job. It stands beside the ranking.
    tuned, tuned_on
        The methods whose settings were chosen with some of the job's cases in view, and which of
        the rows those are. Their scores there may be too high.
    broken_down_by
        The levels of that index for whose values two metrics are also compared one by one.
    task_seconds
        Roughly what a task takes beside its distances, for predicting a scorecard's time.
    only
        What further columns of the job's rows hold, where two jobs share their tasks.
    """

    title: str
    score: str
    experiment: str
    module: str
    task: str
    baseline_tasks: tuple[str, ...]
    graphs_by: tuple[str, ...]
    case_scores: Callable[[pd.DataFrame], CaseScores]
    baselines: tuple[str, ...] = ()
    default: str | None = None
    tuned: tuple[str, ...] = ()
    tuned_on: Callable[[pd.DataFrame], pd.DataFrame] = pd.DataFrame.copy
    broken_down_by: tuple[str, ...] = (DATA_SET,)
    task_seconds: float = 1.0
    only: tuple[tuple[str, bool], ...] = ()

    @property
    def tasks(self) -> list[str]:
        return [self.task, *self.baseline_tasks]

    def rows(self, results: pd.DataFrame) -> pd.DataFrame:
        return select_rows(results, module=self.module, task=self.tasks, **dict(self.only))


def _not_held_out(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["held_out"].eq(False)]


def _first_contrasts(rows: pd.DataFrame) -> pd.DataFrame:
    """The contrasts on which the constants of the structural metrics were first tried."""
    return rows[rows["graph"].isin(["two_blocks", "small_world", "preferential_degrees"])]


_classifying = partial(
    LeaderboardJob,
    score="Mean accuracy",
    experiment="classification",
    module="classification",
    task="classify",
    baseline_tasks=("baselines", "classify_by_attributes"),
    graphs_by=("collection",),
    case_scores=classification.case_scores,
    baselines=classification.BASELINES,
    broken_down_by=("collection",),
)

JOBS = [
    LeaderboardJob(
        "Detecting small changes",
        "Mean AUC over the strengths",
        experiment="sensitivity",
        module="sensitivity",
        task="detect",
        baseline_tasks=(),
        graphs_by=("graph", "change"),
        case_scores=sensitivity.case_scores,
        broken_down_by=(DATA_SET, "change"),
        task_seconds=0.4,
    ),
    _classifying("Classifying unaligned graphs", only=(("aligned", False),)),
    _classifying("Classifying aligned graphs", only=(("aligned", True),)),
    LeaderboardJob(
        "Finding a graph's other half",
        "Mean discriminability",
        experiment="retrieval",
        module="retrieval",
        task="match",
        baseline_tasks=("match_by_baselines",),
        graphs_by=("source",),
        case_scores=retrieval.case_scores,
        baselines=retrieval.BASELINES,
        tuned=("green",),
        tuned_on=retrieval.tuned_on,
        task_seconds=1.5,
    ),
    LeaderboardJob(
        "Finding changes in real series",
        "Share of changes found",
        experiment="detection",
        module="detection",
        task="metric_hits",
        baseline_tasks=("detector_hits",),
        graphs_by=("series", "kind"),
        case_scores=detection_plantings.case_scores,
        baselines=tuple(detection_plantings.RIVALS),
        default=detection_plantings.DEFAULT,
        tuned=(detection_plantings.DEFAULT, "green"),
        tuned_on=_not_held_out,
        broken_down_by=(DATA_SET, "kind"),
    ),
    LeaderboardJob(
        "Finding known events",
        "Mean F1 on model-labelled events",
        experiment="detection",
        module="detection",
        task="known_events",
        baseline_tasks=(),
        graphs_by=("series",),
        case_scores=detection_events.case_scores,
        baselines=(detection_events.PEER,),
        default=detection_events.DEFAULT,
        tuned=(detection_events.DEFAULT,),  # all the series were in view
        task_seconds=7.0,  # three of the series are R files, which are slow to read
    ),
    LeaderboardJob(
        "Telling models apart",
        "Mean AUC",
        experiment="power",
        module="power",
        task="distances",
        baseline_tasks=(),
        graphs_by=("graph", "draw"),
        case_scores=power.case_scores,
        tuned=("forest", "green", "rp2_amplified"),
        tuned_on=_first_contrasts,
        task_seconds=0.15,
    ),
    LeaderboardJob(
        "Telling groups apart",
        "Mean power",
        experiment="groups",
        module="group_power",
        task="by_metric",
        baseline_tasks=("whole_tests",),
        graphs_by=("scenario",),
        case_scores=group_power.case_scores,
        baselines=tuple(group_power.PEERS),
        default=group_power.DEFAULT,
        tuned=(group_power.DEFAULT,),
        tuned_on=_not_held_out,
        broken_down_by=("scenario",),
    ),
]
#: The experiment that checks the axioms. It ranks nothing, but belongs to the leaderboard.
PRINCIPLES = "principles"
EXPERIMENTS = [PRINCIPLES, *dict.fromkeys(job.experiment for job in JOBS)]
MODULES = [PRINCIPLES, *dict.fromkeys(job.module for job in JOBS)]
