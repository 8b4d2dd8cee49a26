"""Scoring a detector's findings against known events."""

from collections.abc import Mapping, Sequence
from math import comb
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rpbench.evaluation.standings import with_ranks
from rpbench.foundation.arrays import Array
from rpbench.foundation.permutations import p_value, random_signs

_TOLERANCE = 1  # windows by which a finding may miss the start of an event
_AFTERMATH = 2  # windows after a shock, in which a finding counts neither way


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


def event_standing(counts: Mapping[str, Array]) -> pd.DataFrame:
    """Detectors by their F1 over all series, from rows of hits, unmatched findings and events.

    Of two equal detectors, either could as well have had the other's row on any series. One is
    ahead if such exchanges seldom give a lead like its own. Any might have been the lucky pair, so
    the bar rises with the number of pairs.
    """

    def is_ahead(first: str, second: str) -> bool:
        a, b = counts[first], counts[second]
        signs = random_signs(len(a), np.random.default_rng(0))
        middle = (a + b).sum(axis=0) / 2
        halves = signs @ (a - b) / 2
        by_chance = f1_score(*(middle + halves).T) - f1_score(*(middle - halves).T)
        return p_value(scores[first] - scores[second], by_chance) <= 0.05 / comb(len(counts), 2)

    scores = {name: f1_score(*rows.sum(axis=0)) for name, rows in counts.items()}
    return with_ranks(pd.DataFrame({"metric": list(scores), "score": scores.values()}), is_ahead)
