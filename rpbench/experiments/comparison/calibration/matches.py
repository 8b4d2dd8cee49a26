"""Retrieval where a graph's match is no nearer than any other, or where two metrics find it equally
well; and where one plainly finds it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.spatial.distance import cdist

from rpbench import models
from rpbench.evaluation.neighbours import COUNTS
from rpbench.evaluation.paired import ALPHA
from rpbench.evaluation.ranking import rank_metrics
from rpbench.evaluation.retrieval import Retrieval
from rpbench.experiments.comparison.calibration.battery import (
    Battery,
    Outcome,
    Power,
    interval_outcome,
    interval_power,
    seed_from,
)
from rpbench.foundation.arrays import Array
from rpbench.graph import Graph
from rpbench.models.perturbations import rewire_edges

_METRICS = ["edit", "green", "degree_divergence"]
_WINNER = "Winner and p-value of retrieval"
_INTERVALS = "Intervals of retrieval"
_RANKS = "Ranks in retrieval"
_PAIRED = "Paired test in retrieval"

Rng = np.random.Generator


class Matches(NamedTuple):
    """`chance` is every metric's true score, where that is known."""

    graphs: Any
    subjects: Any = None
    chance: float | None = 0.5


def _unrelated(sizes: list[int], rng: Rng) -> Matches:
    """Each scan has a density of its own, so some are far from all others."""
    subjects = np.repeat(np.arange(len(sizes)), sizes)
    graphs = [models.draw("erdos_renyi", rng, n=14, p=rng.uniform(0.1, 0.7)) for _ in subjects]
    return Matches(graphs, subjects)


def _only_densities_repeat(rng: Rng) -> Matches:
    """The number of edges tells all that there is to tell, so no metric beats that baseline."""
    densities = rng.uniform(0.1, 0.7, 20).repeat(2)
    graphs = [models.draw("erdos_renyi", rng, n=14, p=p) for p in densities]
    return Matches(graphs, np.arange(40) // 2, chance=None)


def _own_wirings(sizes: list[int], rng: Rng) -> Matches:
    """All have the same number of edges, so the baselines see nothing."""
    ring = models.draw("watts_strogatz", n=16, degree=6, beta=0)
    people = [rewire_edges(ring, 30, seed=rng) for _ in sizes]
    subjects = np.repeat(np.arange(len(sizes)), sizes)
    return Matches([rewire_edges(people[k], 10, seed=rng) for k in subjects], subjects)


def _log(days: int, drift: float, rng: Rng) -> Matches:
    """Forty weighted events a day, sorted by vertex within it. Who is busy may drift."""
    busy = np.exp(drift * _persistent(rng, (days, 14)))
    pairs = [rng.choice(14, (40, 2), p=day / day.sum()) for day in busy]
    log = pd.DataFrame(np.vstack(pairs), columns=["source", "target"])
    log = log.assign(time=np.arange(days).repeat(40), weight=rng.geometric(0.5, len(log)))
    return Matches(log.sort_values(["time", "source", "target"]))


def _persistent(rng: Rng, shape: tuple[int, ...]) -> Array:
    """Standard normal values, of which a row correlates 0.7 with the one before."""
    noise = rng.normal(size=shape) * np.sqrt(1 - 0.7**2)
    noise[0] = rng.normal(size=shape[1:])
    return np.asarray(lfilter([1], [1, -0.7], noise, axis=0))


def _ranked(matches: Matches, rng: Rng) -> pd.DataFrame:
    options: dict[str, Any] = {"budget": None, "aligned": True, "subjects": matches.subjects}
    return rank_metrics(matches.graphs, None, _METRICS, seed_from(rng), job="retrieval", **options)


def _no_match(draw: Callable[[Rng], Matches], rng: Rng) -> Iterator[Outcome]:
    matches = draw(rng)
    table = _ranked(matches, rng)
    yield Outcome(_WINNER, ALPHA, table.attrs["p_value"] <= ALPHA)
    if matches.chance is not None:
        low, high = table.set_index("metric").loc[_METRICS, ["low", "high"]].to_numpy().T
        yield interval_outcome(_INTERVALS, low, high, matches.chance)
        yield Outcome(_RANKS, ALPHA, len({table.attrs["rank"][name] for name in _METRICS}) > 1)


def _true_match(draw: Callable[[Rng], Matches], rng: Rng) -> Iterator[Power]:
    table = _ranked(draw(rng), rng)
    yield Power(_WINNER, table.attrs["winner"] is not None)
    low, high = table.set_index("metric").loc["edit", ["low", "high"]]
    yield interval_power(_INTERVALS, low, high, 0.5)
    ranks = table.attrs["rank"]
    yield Power(_RANKS, ranks["edit"] is not None and ranks["edit"] < ranks[COUNTS])


class TwoMetrics(NamedTuple):
    """Each sees a point for each graph: its subject's place times a signal, and noise."""

    sizes: list[int]  # the graphs of each subject
    in_time: bool  # then places, and how plainly each metric sees them, persist
    signals: tuple[float, float]


def _paired(case: TwoMetrics, rng: Rng) -> Iterator[Outcome | Power]:
    count = len(case.sizes)
    subjects = np.repeat(np.arange(count), case.sizes)
    unused = [Graph(np.zeros((1, 1)))] * len(subjects)
    task = Retrieval(unused, subjects, seed_from(rng), case.in_time)
    draw = partial(_persistent, rng) if case.in_time else rng.standard_normal
    credits = {}
    for name, signal in zip(("first", "second"), case.signals, strict=True):
        places = signal * draw((count, 4)) * np.exp(0.4 * draw((count, 1)))
        points = places[subjects] + rng.normal(size=(len(subjects), 4))
        credits[name] = task.result(cdist(points, points), 0.0).credits
    parted = task.case_scores(pd.DataFrame(credits)).difference("first", "second").p_value <= ALPHA
    is_null = case.signals[0] == case.signals[1]
    yield Outcome(_PAIRED, ALPHA, parted) if is_null else Power(_PAIRED, parted)


_UNEVEN = [6, 3, 3, 3] + [2] * 12 + [1] * 12
BATTERIES = [
    Battery(
        "matches",
        {
            "unrelated_scans": partial(_unrelated, [2] * 20),
            "unrelated_uneven_scans": partial(_unrelated, _UNEVEN),
            "only_densities_repeat": _only_densities_repeat,
            "steady_log": partial(_log, 31, 0.0),
        },
        _no_match,
    ),
    Battery(
        "match_effects",
        {
            "ten_people": partial(_own_wirings, [2] * 10),
            "uneven_people": partial(_own_wirings, _UNEVEN),
            "drifting_log": partial(_log, 61, 1.2),
        },
        _true_match,
    ),
    Battery(
        "paired_matches",
        {
            "equal_on_30_windows": TwoMetrics([2] * 30, True, (1, 1)),
            "equal_on_90_windows": TwoMetrics([2] * 90, True, (1, 1)),
            "equal_on_100_people": TwoMetrics([2] * 100, False, (1, 1)),
            "equal_near_one": TwoMetrics([2] * 40, False, (4, 4)),
            "equal_on_uneven_people": TwoMetrics(_UNEVEN, False, (1, 1)),
        },
        _paired,
    ),
    Battery(
        "paired_match_effects",
        {
            "better_on_60_windows": TwoMetrics([2] * 60, True, (2, 0.7)),
            "better_on_40_people": TwoMetrics([2] * 40, False, (2, 0.7)),
        },
        _paired,
    ),
]
