"""Scoring a detector's findings against known events."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from rpbench.evaluation.standings import CaseScores

_TOLERANCE = 1  # windows by which a finding may miss the start of an event
_AFTERMATH = 2  # windows after a shock, in which a finding counts neither way
_F1_STEP = 0.25  # by which one hit moves the F1 of a series with four events, as is usual


class Event(NamedTuple):
    """By its windows. Only a shock has an `end`."""

    start: int
    end: int | None = None


def matched(findings: Sequence[int], events: Sequence[Event]) -> tuple[int, int]:
    """The events that were hit, and the findings that match nothing. Each serves one event only.

    >>> matched([4, 5, 12, 30], [Event(5), Event(10, 11), Event(20)])
    (1, 2)
    """
    left = sorted(findings)
    hits = 0
    for event in events:
        near = [at for at in left if abs(at - event.start) <= _TOLERANCE]
        if near:
            left.remove(event.start if event.start in near else near[0])
            hits += 1
    for start, end in events:
        if end is not None:
            left = [at for at in left if not start <= at <= end + _AFTERMATH]
    return hits, len(left)


def f1_score(hits: Any, unmatched: Any, events: Any) -> Any:
    return 2 * hits / (events + hits + unmatched)


def f1_by_series(table: pd.DataFrame) -> CaseScores:
    """From a row of F1 scores for each series."""
    return replace(
        CaseScores.stratified(table.rename_axis("data_set"), ["data_set"]), step=_F1_STEP
    )
