"""Rankings of metrics on collections whose classes mean nothing, or nothing beyond a baseline."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from rpbench import models
from rpbench.evaluation.ranking import rank_metrics
from rpbench.evaluation.verdict import ALPHA
from rpbench.experiments.comparison.calibration.battery import (
    Battery,
    Outcome,
    interval_outcome,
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


def _ranking(
    draw: Callable[[np.random.Generator], Collection], rng: np.random.Generator
) -> Iterator[Outcome]:
    graphs, classes, subjects, chance = draw(rng)
    seed = seed_from(rng)
    table = rank_metrics(
        graphs, classes, _METRICS, seed, budget=None, aligned=True, subjects=subjects
    )
    won = table.attrs["winner"] is not None or table.attrs["p_value"] <= ALPHA
    yield Outcome("Winner and p-value of rp.rank_metrics", ALPHA, won)
    if chance is not None:
        rows = table.set_index("metric").loc[_METRICS]
        low, high = rows[["low", "high"]].to_numpy().T
        yield interval_outcome("Intervals of rp.rank_metrics", low, high, chance)
        ranks = table.attrs["rank"]
        yield Outcome("Ranks that part equal metrics", ALPHA, ranks["edit"] != ranks["green"])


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
BATTERIES = [Battery("rankings", {draw.__name__: draw for draw in _COLLECTIONS}, _ranking)]
