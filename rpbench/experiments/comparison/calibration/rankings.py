"""Rankings of metrics on collections whose classes mean nothing, or nothing beyond a baseline;
and on collections whose classes differ in their wiring alone."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rpbench import models
from rpbench.evaluation.neighbours import COUNTS
from rpbench.evaluation.paired import ALPHA
from rpbench.evaluation.ranking import rank_metrics
from rpbench.experiments.comparison.calibration.battery import (
    Battery,
    Outcome,
    Power,
    interval_outcome,
    interval_power,
    seed_from,
)
from rpbench.graph import Graph
from rpbench.models.perturbations import rewire_edges

_METRICS = ["edit", "green", "spectral_laplacian", "degree_divergence"]


class Collection(NamedTuple):
    """`chance` is every metric's true score, where that is known."""

    graphs: Any
    classes: Any
    subjects: Any = None
    chance: float | None = 0.5


def _people(rng: np.random.Generator, count: int) -> list[Graph]:
    return [models.draw("erdos_renyi", rng, n=16, p=0.35) for _ in range(count)]


def _scans(rng: np.random.Generator, people: list[Graph], each: Any) -> tuple[list[Graph], Any]:
    """Near copies of each person's graph, and whose they are."""
    subjects = np.repeat(np.arange(len(people)), each)
    return [rewire_edges(people[subject], 2, seed=rng) for subject in subjects], subjects


def unrelated(rng: np.random.Generator) -> Collection:
    return Collection(_people(rng, 40), np.arange(40) % 2)


def few_graphs(rng: np.random.Generator) -> Collection:
    return Collection(_people(rng, 12), np.arange(12) % 2)


def five_classes(rng: np.random.Generator) -> Collection:
    return Collection(_people(rng, 40), np.arange(40) % 5, chance=0.2)


def rare_class(rng: np.random.Generator) -> Collection:
    return Collection(_people(rng, 60), np.arange(60) < 5)


def three_scans(rng: np.random.Generator) -> Collection:
    """Only the graphs' names tell the subjects."""
    scans, subjects = _scans(rng, _people(rng, 20), 3)
    names = [f"sub-{subject:02}_ses-{k % 3}" for k, subject in enumerate(subjects)]
    return Collection(dict(zip(names, scans, strict=True)), subjects % 2)


def uneven_scans(rng: np.random.Generator) -> Collection:
    scans, subjects = _scans(rng, _people(rng, 20), [8, 8, 4, 4] + [1] * 16)
    return Collection(scans, subjects % 2, subjects)


def before_and_after(rng: np.random.Generator) -> Collection:
    scans, subjects = _scans(rng, _people(rng, 20), 2)
    return Collection(scans, np.arange(40) % 2, subjects)


def duplicates(rng: np.random.Generator) -> Collection:
    return Collection(_people(rng, 20) * 2, np.arange(40) % 2)


def only_sizes_differ(rng: np.random.Generator) -> Collection:
    """The number of edges tells all that there is to tell, so no metric beats that baseline."""
    classes = np.arange(40) % 2
    graphs = [models.draw("erdos_renyi", rng, n=16, p=0.3 + 0.2 * each) for each in classes]
    return Collection(graphs, classes, chance=None)


def _ranked(collection: Collection, seed: int) -> tuple[pd.DataFrame, float | None]:
    graphs, classes, subjects, chance = collection
    table = rank_metrics(
        graphs, classes, _METRICS, seed, budget=None, aligned=True, subjects=subjects
    )
    return table, chance


def _ranking(
    draw: Callable[[np.random.Generator], Collection], rng: np.random.Generator
) -> Iterator[Outcome]:
    table, chance = _ranked(draw(rng), seed_from(rng))
    won = table.attrs["winner"] is not None or table.attrs["p_value"] <= ALPHA
    yield Outcome("Winner and p-value of rp.rank_metrics", ALPHA, won)
    if chance is not None:
        rows = table.set_index("metric").loc[_METRICS]
        low, high = rows[["low", "high"]].to_numpy().T
        yield interval_outcome("Intervals of rp.rank_metrics", low, high, chance)
        ranks = table.attrs["rank"]
        yield Outcome("Ranks that part equal metrics", ALPHA, ranks["edit"] != ranks["green"])


def _wired_by_class(rng: np.random.Generator, classes: Any, chance: float = 0.5) -> Collection:
    """Each class has a network of its own, of which a graph has a fifth of the edges moved.
    All have the same number of edges, so the baselines see nothing."""
    ring = models.draw("watts_strogatz", n=16, degree=6, beta=0)
    networks = [rewire_edges(ring, 30, seed=rng) for _ in range(max(classes) + 1)]
    graphs = [rewire_edges(networks[each], 10, seed=rng) for each in classes]
    return Collection(graphs, classes, chance=chance)


def two_wirings(rng: np.random.Generator) -> Collection:
    """So few graphs that even a perfect score has a p-value near 0.01."""
    return _wired_by_class(rng, np.arange(18) % 2)


def five_wirings(rng: np.random.Generator) -> Collection:
    return _wired_by_class(rng, np.arange(30) % 5, chance=0.2)


def rare_wiring(rng: np.random.Generator) -> Collection:
    return _wired_by_class(rng, (np.arange(60) < 10).astype(int))


def wirings_in_three_scans(rng: np.random.Generator) -> Collection:
    people = _wired_by_class(rng, np.arange(24) % 2)
    scans, subjects = _scans(rng, people.graphs, 3)
    return Collection(scans, people.classes[subjects], subjects)


def _true_ranking(
    draw: Callable[[np.random.Generator], Collection], rng: np.random.Generator
) -> Iterator[Power]:
    table, chance = _ranked(draw(rng), seed_from(rng))
    won = table.attrs["winner"] is not None and table.attrs["p_value"] <= ALPHA
    yield Power("Winner and p-value of rp.rank_metrics", won)
    low, high = table.set_index("metric").loc["edit", ["low", "high"]]
    yield interval_power("Intervals of rp.rank_metrics", low, high, chance)
    ranks = table.attrs["rank"]
    yield Power("Ranks that part equal metrics", ranks["edit"] < ranks[COUNTS])


_WIRINGS = (two_wirings, five_wirings, rare_wiring, wirings_in_three_scans)
_COLLECTIONS = (
    unrelated,
    few_graphs,
    five_classes,
    rare_class,
    three_scans,
    uneven_scans,
    before_and_after,
    duplicates,
    only_sizes_differ,
)
BATTERIES = [
    Battery("rankings", {draw.__name__: draw for draw in _COLLECTIONS}, _ranking),
    Battery("ranking_effects", {draw.__name__: draw for draw in _WIRINGS}, _true_ranking),
]
