"""The leaderboard as a page shows it: a row for each metric, which leads to its profile."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from rpbench.report.saving import Table


class Standing(NamedTuple):
    """A metric in one job. `cell` is its rank as the table `by_job` prints it."""

    cell: str
    score: float
    shown_score: str
    interval: str
    is_first: bool


class Threshold(NamedTuple):
    """A detection threshold in words, and as places from 0 to 1 along its bar."""

    text: str
    interval: str
    place: float | None  # None if the change is never detected
    low: float
    high: float


@dataclass
class Entry:
    """A metric, a baseline or one of rpbench's own combinations.

    Attributes
    ----------
    role
        "baseline" or "combination", for what is no metric.
    groups
        The filters that keep it.
    standings
        By the titles of the jobs that it finished.
    thresholds
        By kind of change, and then by graph.
    """

    name: str
    title: str
    role: str
    about: str
    is_marked: bool
    groups: list[str]
    standings: dict[str, Standing]
    thresholds: dict[str, dict[str, Threshold]]

    @property
    def graphs(self) -> list[str]:
        return list(dict.fromkeys(graph for each in self.thresholds.values() for graph in each))


@dataclass
class Board:
    """`jobs` has what each job's score is called, by the job's title.

    `skipped` lists the metrics that did not finish a job.
    """

    name: str
    caption: str
    jobs: dict[str, str]
    entries: list[Entry]
    skipped: Table | None = None

    @property
    def groups(self) -> list[str]:
        """The filters that keep some entries, but not all."""
        uses = pd.Series([group for entry in self.entries for group in entry.groups]).value_counts()
        return sorted(uses.index[uses < len(self.entries)])

    def ranks(self) -> pd.DataFrame:
        """As a plain table."""
        rows = [
            {"Metric": f"{entry.title} ({entry.role})" if entry.role else entry.title}
            | {job: standing.cell for job, standing in entry.standings.items()}
            for entry in self.entries
        ]
        return pd.DataFrame(rows, columns=["Metric", *self.jobs])
