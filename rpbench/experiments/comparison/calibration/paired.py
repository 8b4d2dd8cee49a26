"""Paired comparisons of metrics, on made-up scores of the leaderboard's kinds."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from scipy.special import ndtr, ndtri

from rpbench.evaluation import neighbours
from rpbench.evaluation.events import f1_by_series, f1_score
from rpbench.evaluation.paired import ALPHA, on_data_like_these, parted_pairs
from rpbench.evaluation.power import auc_scores
from rpbench.evaluation.standings import CaseScores
from rpbench.evaluation.tuning import tuned_name, with_tuned
from rpbench.experiments.comparison.calibration.battery import (
    Battery,
    Outcome,
    Power,
    Trial,
    interval_outcome,
    interval_power,
    seed_from,
)

_THESE = "Paired differences on these data"
_LIKE_THESE = "Paired differences on data like these"
_DIAGRAM = "Gaps in the critical-difference diagram"


class Duel(NamedTuple):
    """The scores of the metrics a and b, and the true lead of a."""

    scores: CaseScores
    lead: float


def _hits(rates: np.ndarray, trials: int, rng: np.random.Generator) -> CaseScores:
    """`rates` has a row for each data set, and a column for each metric. Some trials are easy."""
    data_sets, metrics = rates.shape
    ease = rng.normal(size=(data_sets, trials, 1)) + rng.normal(size=(data_sets, trials, metrics))
    hits = ease / np.sqrt(2) < ndtri(rates)[:, None]
    index = pd.MultiIndex.from_product(
        [range(data_sets), range(trials)], names=["data_set", "trial"]
    )
    table = pd.DataFrame(hits.reshape(-1, metrics) * 1.0, index, list("abcdefgh"[:metrics]))
    return CaseScores.stratified(table, ["data_set"])


def planted(a: list[float], b: list[float], trials: int, rng: np.random.Generator) -> Duel:
    return Duel(_hits(np.column_stack([a, b]), trials, rng), float(np.mean(a) - np.mean(b)))


def tuned(rng: np.random.Generator) -> Duel:
    """Five values of an option are all as good as the rival. The best of them looks better."""
    scores = with_tuned(_hits(np.full((6, 7), 0.5), 10, rng), {"a": list("cdefg")}, "data_set")
    table = scores.table.assign(a=scores.table[tuned_name("a")])
    return Duel(CaseScores.stratified(table, ["data_set"]), 0.0)


def models(shifts: tuple[float, float], draws: tuple[int, int], rng: np.random.Generator) -> Duel:
    """AUCs on eight contrasts, where both metrics see a part of the same noise."""
    distances = {}
    for contrast in range(8):
        shared = rng.normal(size=(2, max(draws)))
        for metric, shift, count in zip("ab", shifts, draws, strict=True):
            null, alternative = (shared + rng.normal(size=shared.shape))[:, :count] / np.sqrt(2)
            distances[metric, str(contrast)] = np.exp(null), np.exp(alternative + shift)
    first, second = ndtr(np.array(shifts) / np.sqrt(2))
    return Duel(auc_scores(distances), float(first - second))


def nearest_neighbours(count: int, gap: float, rng: np.random.Generator) -> Duel:
    """Two metrics see the same two classes of points, each through noise of its own."""
    classes = np.arange(count) % 2
    points = rng.normal(size=(count, 2)) + gap * classes[:, None]
    seed = seed_from(rng)
    credits, dependence = {}, []
    for metric in "ab":
        seen = points + rng.normal(0, 0.7, points.shape)
        distances = cdist(seen, seen)
        credits[metric] = neighbours.cross_validated(distances, classes, seed, repeats=2)
        dependence.append(neighbours.dependence(neighbours.nearest_neighbours(distances, seed)))
    return Duel(CaseScores(pd.DataFrame(credits), float(np.mean(dependence))), 0.0)


def known_events(series: int, rng: np.random.Generator) -> Duel:
    """Two equal detectors, on series that differ in their events and in how hard those are."""
    events = rng.integers(1, 8, series)
    ease = rng.random(series)
    scores = {x: f1_score(rng.binomial(events, ease), rng.poisson(4 * ease), events) for x in "ab"}
    return Duel(f1_by_series(pd.DataFrame(scores)), 0.0)


def _on_these_data(draw: Callable[[np.random.Generator], Duel], rng: np.random.Generator) -> Trial:
    scores, lead = draw(rng)
    found = scores.difference("a", "b")
    yield interval_outcome(f"{_THESE}: the interval", found.low, found.high, lead)
    if abs(lead) < 1e-12:
        yield Outcome(f"{_THESE}: the p-value", ALPHA, found.p_value <= ALPHA)


def _effect_on_these_data(
    draw: Callable[[np.random.Generator], Duel], rng: np.random.Generator
) -> Trial:
    found = draw(rng).scores.difference("a", "b")
    yield interval_power(f"{_THESE}: the interval", found.low, found.high, 0.0)
    yield Power(f"{_THESE}: the p-value", found.p_value <= ALPHA and found.difference > 0)


class DataSets(NamedTuple):
    """Each metric suits some data sets more than others. The first is better by `lead`."""

    number: int
    lead: float = 0.0
    steps: int = 10_000  # of the scores; few give ties
    level: float = 0.6  # near 1, many scores reach it

    def draw(self, metrics: int, rng: np.random.Generator) -> pd.DataFrame:
        suits = 0.03 * rng.standard_t(4, (self.number, metrics))
        scores = self.level + rng.normal(0, 0.1, (self.number, 1)) + suits
        scores[:, 0] += self.lead
        return pd.DataFrame(np.round(self.steps * scores.clip(0, 1)) / self.steps).rename(
            columns=str
        )


def _on_data_like_these(data_sets: DataSets, rng: np.random.Generator) -> Trial:
    means = data_sets.draw(6, rng)
    found = on_data_like_these((means["0"] - means["1"]).to_numpy())
    yield interval_outcome(f"{_LIKE_THESE}: the interval", found.low, found.high, 0.0)
    yield Outcome(f"{_LIKE_THESE}: the p-value", ALPHA, found.p_value <= ALPHA)
    yield Outcome(_DIAGRAM, ALPHA, bool(parted_pairs(means)))


def _effect_on_data_like_these(data_sets: DataSets, rng: np.random.Generator) -> Trial:
    """Among six metrics, Holm's correction takes ten data sets to part any two."""
    means = data_sets.draw(6, rng)
    found = on_data_like_these((means["0"] - means["1"]).to_numpy())
    yield interval_power(f"{_LIKE_THESE}: the interval", found.low, found.high, 0.0)
    yield Power(f"{_LIKE_THESE}: the p-value", found.p_value <= ALPHA and found.difference > 0)
    if data_sets.number > 10:
        yield Power(_DIAGRAM, frozenset("01") in parted_pairs(means))


_EQUAL = {
    "equal_hits": partial(planted, [0.2, 0.5, 0.8], [0.2, 0.5, 0.8], 40),
    "leads_that_cancel": partial(planted, [0.9, 0.3, 0.6], [0.3, 0.9, 0.6], 10),
    "rare_misses": partial(planted, [0.99] * 3, [0.95] * 3, 40),
    "five_trials": partial(planted, [0.5], [0.5], 5),
    "one_trial_each": partial(planted, [0.5] * 12, [0.5] * 12, 1),
    "best_of_a_grid": tuned,
    "equal_f1": partial(known_events, 8),
    "equal_aucs": partial(models, (1.0, 1.0), (30, 30)),
    "aucs_near_one": partial(models, (4.0, 3.0), (30, 30)),
    "fewer_draws": partial(models, (1.5, 1.0), (30, 8)),
    "meaningless_classes": partial(nearest_neighbours, 40, 0.0),
    "equal_neighbours": partial(nearest_neighbours, 120, 1.5),
}
_BETTER = {
    "more_hits": partial(planted, [0.5, 0.7, 0.9], [0.33, 0.53, 0.73], 40),
    "a_higher_auc": partial(models, (1.5, 1.0), (30, 30)),
}
_LIKE = {
    "eight_data_sets": DataSets(8),
    "six_data_sets": DataSets(6),
    "sixteen_data_sets": DataSets(16),
    "tied_scores": DataSets(16, steps=20),
    "scores_at_one": DataSets(16, level=1.0),
}
_BETTER_ON = {"better_on_eight": DataSets(8, 0.1), "better_on_sixteen": DataSets(16, 0.09)}
BATTERIES = [
    Battery("paired_cases", _EQUAL, _on_these_data),
    Battery("paired_case_effects", _BETTER, _effect_on_these_data),
    Battery("paired_data_sets", _LIKE, _on_data_like_these),
    Battery("paired_data_set_effects", _BETTER_ON, _effect_on_data_like_these),
]
