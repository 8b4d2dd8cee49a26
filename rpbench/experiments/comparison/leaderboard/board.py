"""The leaderboard's table for a page, with each metric's profile."""

from contextlib import suppress

import numpy as np
import pandas as pd

from rpbench.evaluation.thresholds import STRENGTHS
from rpbench.experiments.base import NoData, select_rows
from rpbench.experiments.comparison import sensitivity
from rpbench.experiments.comparison.leaderboard import tables
from rpbench.experiments.comparison.leaderboard.comparisons import marked
from rpbench.experiments.comparison.leaderboard.scored import VARIANT, scored_jobs, standings
from rpbench.experiments.comparison.leaderboard.sentences import PAIRS_PER_SECOND, shown_score
from rpbench.experiments.comparison.sensitivity_profiles import GRAPH_TITLES, IN_WORDS
from rpbench.metrics import METRICS
from rpbench.report.board import Board, Entry, Standing, Threshold
from rpbench.report.names import Names
from rpbench.report.saving import Table

#: By metric, then by kind of change, then by graph.
Thresholds = dict[str, dict[str, dict[str, Threshold]]]


def board(results: pd.DataFrame, by_job: Table, names: Names) -> Board:
    """From a run's finished rows. `by_job` is that table as it was saved."""
    scores = {title: table.set_index("metric") for title, table in standings(results).items()}
    measures = {each.title: each.job.score for each in scored_jobs(results)}
    cells = tables.by_job(results).set_index("metric")
    known = {name for table in scores.values() for name in table.index}
    # A row that is no metric has its role before its name.
    roles = {row: ("", row) if row in known else row.split(": ", 1) for row in cells.index}
    rows = {name: row for row, (_, name) in roles.items()}
    thresholds = _thresholds(results)
    own = marked(results)
    entries = []
    for name in names.titles.chosen(rows):
        role = roles[rows[name]][0]
        ranked = cells.loc[rows[name]].dropna()
        entry = Entry(
            name,
            names.of(name),
            role,
            about=METRICS[name].summary if name in METRICS else "",
            is_marked=name in own,
            groups=_groups(name, role, name in own),
            standings={job: _standing(cell, scores[job].loc[name]) for job, cell in ranked.items()},
            thresholds=thresholds.get(name, {}),
        )
        entries.append(entry)
    jobs = {title: measures.get(title, PAIRS_PER_SECOND) for title in scores}
    return Board(by_job.name, by_job.caption, jobs, entries)


def _standing(cell: str, row: pd.Series) -> Standing:
    score, low, high = row[["score", "low", "high"]]
    interval = "" if pd.isna(low) else f"{shown_score(low)} to {shown_score(high)}"
    return Standing(cell, float(score), shown_score(score), interval, bool(row["rank"] == 1))


def _groups(name: str, role: str, is_own: bool) -> list[str]:
    groups = ["Baselines and combinations" if role else "Metrics only"]
    if metric := METRICS.get(name.partition(" (")[0]):
        groups.append(f"Metrics that {'match' if metric.labelled else 'ignore'} vertex labels")
        groups += ["Resistance metrics"] if metric.by_resistance else []
    return [*groups, "Your own"] if is_own else groups


def _thresholds(results: pd.DataFrame) -> Thresholds:
    """Each variant of a multirun has columns of its own."""
    found: Thresholds = {}
    with suppress(NoData):
        rows = select_rows(results, module="sensitivity")
        for variant, part in rows.groupby(VARIANT, sort=False) if VARIANT in rows else [("", rows)]:
            for row in sensitivity.thresholds(part).itertuples():
                graph = GRAPH_TITLES.get(row.graph, row.graph)
                graph += f" ({variant})" if variant else ""
                change = IN_WORDS.get(row.change, row.change)
                by_graph = found.setdefault(row.metric, {}).setdefault(change, {})
                by_graph[graph] = _threshold(row.threshold, row.low, row.high)
    return found


def _threshold(value: float, low: float, high: float) -> Threshold:
    """Its bar runs from the least strength to the full one, on a logarithmic scale."""
    strengths = np.clip([value, low, high], STRENGTHS[0], 1)
    place, start, end = (1 - np.log(strengths) / np.log(STRENGTHS[0])).tolist()
    interval = f"{_share(low)} to {_share(high)}" if np.isfinite(low) else ""
    return Threshold(_share(value), interval, place if np.isfinite(value) else None, start, end)


def _share(strength: float) -> str:
    return f"{strength:.0%}" if np.isfinite(strength) else "never"
