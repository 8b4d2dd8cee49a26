"""Retrieval: does a metric find a graph's match, another graph of the same subject?

A subject is a person with repeated scans, or a window of a log with its two halves. The score is
the discriminability of Bridgeford et al. (2019): the chance that a graph of another subject lies
further than the match. So 0.5 is chance, and no classes are needed.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np
import pandas as pd

from rpbench.contract import Metric
from rpbench.evaluation import neighbours
from rpbench.evaluation.ranking_tasks import Evaluation, shown_by_group
from rpbench.evaluation.skipping import AllPairs
from rpbench.evaluation.standings import CaseScores
from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, degrees, edges_at, subgraph

CHANCE = "chance"
VOLUME = "volume"
BASELINES = (CHANCE, neighbours.COUNTS, VOLUME)
#: Neighbouring windows share people and moods, so this many count as one case.
BLOCK = 3
#: Neighbouring blocks still correlate: by ρ ≤ 0.2 in the seven real logs, and 0.04 on average. That
#: raises the variance of a mean by the factor 1 + 2ρ.
BLOCK_DEPENDENCE = 1.3
_ROUNDING = 1e-9  # distances this close, as a share of their size, tie


@dataclass
class Retrieval(AllPairs):
    """`subjects` has a number from 0 for each graph.

    A subject with one graph has no match to find, and serves only as a wrong answer. If `in_time`,
    the graphs are the two sides of each window in turn. A match is then sought among the graphs
    of its side alone, so that it and the wrong answers are made alike.
    """

    subjects: Array
    seed: int
    in_time: bool = False
    measure = "discriminability"

    @property
    def shown(self) -> Array:
        return shown_by_group(self.subjects)

    @property
    def sides(self) -> Array:
        """Graphs with one number here are no candidates for each other."""
        return np.arange(self.size) % 2 if self.in_time else np.arange(self.size)

    @property
    def cases(self) -> Array:
        """The case of each subject that has a match."""
        count = np.count_nonzero(np.bincount(self.subjects) > 1)
        blocks = ceil(count / BLOCK) if self.in_time else count
        return np.arange(count) * blocks // count

    @property
    def step(self) -> float:
        """How far a case's score falls if one match is lost among the other graphs."""
        return 0.5 / BLOCK if self.in_time else 0.5

    def evaluate(self, method: Metric) -> Evaluation:
        return self.result(*self.timed_distances(method))

    def result(self, distances: Array, seconds: float) -> Evaluation:
        return Evaluation(
            subject_scores(distances, self.subjects, self.sides),
            seconds,
            neighbours.nearest_neighbours(distances, self.seed, self.sides),
            distances[np.ix_(self.shown, self.shown)],
        )

    def baselines(self) -> dict[str, Evaluation]:
        results = {CHANCE: Evaluation(np.full(len(self.cases), 0.5), 0.0)}
        for name, compare in ((neighbours.COUNTS, _by_counts), (VOLUME, _by_volume)):
            start = time.perf_counter()
            distances = compare(self.graphs)
            results[name] = self.result(distances, time.perf_counter() - start)
        return results

    def case_scores(self, table: pd.DataFrame) -> CaseScores:
        """From a row for each subject that has a match."""
        scores = CaseScores(table, BLOCK_DEPENDENCE if self.in_time else 1.0).by_subject(self.cases)
        return replace(scores, step=self.step, averaged=True)

    def nearest_is_match(self, result: Evaluation) -> float:
        """The share of the graphs with a match whose nearest neighbour is one."""
        if result.neighbours is None:
            return np.nan
        has_match = np.bincount(self.subjects)[self.subjects] > 1
        return float(np.mean((self.subjects[result.neighbours] == self.subjects)[has_match]))


def subject_scores(distances: Array, subjects: Array, sides: Array | None = None) -> Array:
    """A value for each subject with a match, whose mean is the discriminability θ.

    Let Hᵢⱼ be the share of subject j's graphs that lie further from a graph of subject i than its
    match does, with ties as ½. θ is the mean of H, so each subject enters twice: by its row, and as
    a wrong answer by its column. To first order its part in θ is (Hoeffding 1948)

        rowᵢ + (m / n) (columnᵢ − the mean of those columns),

    where m of the n subjects have a match. Unlike the rows alone, these parts are independent, as
    the tests need. A single one may lie a little outside 0 to 1. With `sides`, only graphs of
    another side count as wrong answers.
    """
    sizes = np.bincount(subjects)
    sides = np.arange(len(subjects)) if sides is None else sides
    matched = np.flatnonzero(sizes > 1)
    rows = np.empty(len(matched))
    columns = np.zeros(len(sizes))
    for position, subject in enumerate(matched):
        own = np.flatnonzero(subjects == subject)
        further = np.array([_beyond(distances[k], distances[k, own[own != k]]) for k in own])
        counted = sides[own, None] != sides
        totals = np.bincount(subjects, np.sum(further * counted, axis=0))
        shares = totals / np.bincount(subjects, counted.sum(axis=0))
        shares[subject] = 0.0
        rows[position] = shares.sum() / (len(sizes) - 1)
        columns += shares
    columns = columns[matched] / max(len(matched) - 1, 1)
    return rows + len(matched) / len(sizes) * (columns - columns.mean())


def _beyond(distances: Array, to_matches: Array) -> Array:
    """For each distance, the share of the matches that are nearer. A tie counts ½."""
    to_matches = np.sort(to_matches)
    slack = _ROUNDING * (np.abs(distances) + np.abs(np.quantile(distances, 0.25)))
    nearer = np.searchsorted(to_matches, distances - slack, side="left")
    not_further = np.searchsorted(to_matches, distances + slack, side="right")
    return (nearer + not_further) / (2 * len(to_matches))


def _by_counts(graphs: Sequence[Graph]) -> Array:
    """Only vertices with an edge count, since a log's windows all hold the same labels."""
    return neighbours.count_distances([subgraph(x, np.flatnonzero(edges_at(x))) for x in graphs])


def _by_volume(graphs: Sequence[Graph]) -> Array:
    volumes = np.array([degrees(graph).sum() for graph in graphs])
    return np.abs(volumes[:, None] - volumes)
