"""Comparisons of groups whose classes mean nothing, once sites and covariates are allowed for;
and the same studies with a difference planted."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.special import expit

from rpbench.experiments.comparison.calibration.battery import (
    LEAST_POWER,
    Battery,
    Outcome,
    Power,
    seed_from,
)
from rpbench.foundation.arrays import Array
from rpbench.groups.comparison import compare_groups
from rpbench.groups.design import ALPHA

Arguments = dict[str, Any]

ALLOWED = 1.3  # times the stated rate, over 1,000 trials
_N = 10  # vertices
_PERMUTATIONS = 199
_PLANTED = (0, 1)
_EFFECT = 3.0  # that is added to a planted edge's weight, whose standard deviation is about 1
_LEAST_FOR_RARE_CLASS = 0.6  # six graphs and a covariate leave the test of a vertex little power


def _noise(rng: np.random.Generator, count: int) -> Array:
    return rng.normal(size=(count, _N, _N))


def _graphs(strengths: Array, is_binary: bool = False) -> Array:
    """Skewed weights, of which the weak ones are missing."""
    upper = np.triu((strengths > -0.3) * (1.0 if is_binary else np.exp(strengths / 2)), 1)
    return upper + upper.transpose(0, 2, 1)


def _driven(rng: np.random.Generator, cause: Array) -> Array:
    """Noise, and a strong effect of the cause that differs from edge to edge."""
    return _noise(rng, len(cause)) + cause[:, None, None] * _noise(rng, 1)


def _scans(rng: np.random.Generator, subjects: Array, noise: float) -> Array:
    return _noise(rng, subjects.max() + 1)[subjects] + noise * _noise(rng, len(subjects))


def binary_edges(rng: np.random.Generator) -> Arguments:
    return {"graphs": _graphs(_noise(rng, 16), True), "classes": np.arange(16) < 5}


def repeated_scans(rng: np.random.Generator) -> Arguments:
    subjects = np.repeat(np.arange(14), rng.integers(1, 4, 14))
    graphs = _graphs(_scans(rng, subjects, 0.3))
    return {"graphs": graphs, "classes": subjects % 2, "subjects": subjects}


def more_scans_of_a_class(rng: np.random.Generator) -> Arguments:
    subjects = np.repeat(np.arange(16), [1] * 6 + [3] * 10)
    graphs = _graphs(_scans(rng, subjects, 1.0))
    return {"graphs": graphs, "classes": subjects < 6, "subjects": subjects}


def some_pairs(rng: np.random.Generator) -> Arguments:
    subjects = np.concatenate([np.repeat(np.arange(8), 2), np.arange(8, 16)])
    graphs = _graphs(_scans(rng, subjects, 0.5))
    return {"graphs": graphs, "classes": np.arange(24) % 2, "subjects": subjects}


def confounded_sites(rng: np.random.Generator) -> Arguments:
    """The sites also differ in their noise."""
    sites = np.repeat([0, 1, 2], 9)
    classes = np.arange(27) % 9 < np.array([2, 4, 7])[sites]
    strengths = _driven(rng, sites) * (1 + sites / 2)[:, None, None]
    return {"graphs": _graphs(strengths), "classes": classes, "strata": sites}


def confounded_age(rng: np.random.Generator) -> Arguments:
    age = rng.normal(size=30)
    classes = (1.5 * age + rng.logistic(size=30)).argsort().argsort() < 15
    return {"graphs": _graphs(_driven(rng, age)), "classes": classes, "covariates": age}


def skewed_motion(rng: np.random.Generator) -> Arguments:
    """Patients move more, and motion thins the graphs."""
    classes = np.arange(36) < 14
    motion = rng.lognormal(0.8 * classes, 0.6)
    strengths = _noise(rng, 36) + 2 * expit(2 - motion)[:, None, None] - 1
    return {"graphs": _graphs(strengths, True), "classes": classes, "covariates": motion}


def rare_class_and_age(rng: np.random.Generator) -> Arguments:
    """The edges are rare too."""
    classes = np.arange(36) < 6
    age = rng.normal(0.5 * classes)
    strengths = _noise(rng, 36) - 1.3 + 0.3 * age[:, None, None]
    return {"graphs": _graphs(strengths, True), "classes": classes, "covariates": age}


def measurement(rng: np.random.Generator) -> Arguments:
    """A score that depends on age and on the site."""
    age = rng.normal(size=30)
    sites = np.arange(30) % 2
    score = age + sites + rng.normal(size=30)
    graphs = _graphs(_driven(rng, age) + _driven(rng, sites))
    return {"graphs": graphs, "classes": score, "covariates": age, "strata": sites}


def one_true_edge(rng: np.random.Generator) -> Arguments:
    """The classes do differ, but in one edge alone. There are three."""
    classes = np.arange(24) % 3
    strengths = _noise(rng, 24)
    strengths[:, *_PLANTED] += 3 * classes
    return {"graphs": _graphs(strengths), "classes": classes}


def _comparison(
    draw: Callable[[np.random.Generator], Arguments], rng: np.random.Generator
) -> Iterator[Outcome]:
    found = compare_groups(**draw(rng), permutations=_PERMUTATIONS, seed=seed_from(rng))
    edges = found.edges[found.edges["p_value"] <= ALPHA]
    vertices = found.vertices[found.vertices["p_value"] <= ALPHA]
    if draw is one_true_edge:
        edges = edges[~(edges["source"].isin(_PLANTED) & edges["target"].isin(_PLANTED))]
        vertices = vertices[~vertices["vertex"].isin(_PLANTED)]
    else:
        yield Outcome("The p-value of rp.compare_groups", ALPHA, found.p_value <= ALPHA, ALLOWED)
    yield Outcome("Edges of rp.compare_groups", ALPHA, len(edges) > 0, ALLOWED)
    yield Outcome("Vertices of rp.compare_groups", ALPHA, len(vertices) > 0, ALLOWED)


def _planted_comparison(
    draw: Callable[[np.random.Generator], Arguments], rng: np.random.Generator
) -> Iterator[Power]:
    """The class, or the measurement, adds weight to five edges of one vertex."""
    study = draw(rng)
    graphs, values = study["graphs"], study["classes"]
    graphs[:, 0, 1:6] += _EFFECT * (values - values.min() * 1.0)[:, None]
    graphs[:, :, 0] = graphs[:, 0, :]
    found = compare_groups(**study, permutations=_PERMUTATIONS, seed=seed_from(rng))
    edges = found.edges[found.edges["p_value"] <= ALPHA]
    vertices = found.vertices[found.vertices["p_value"] <= ALPHA]
    yield Power("The p-value of rp.compare_groups", found.p_value <= ALPHA)
    yield Power(
        "Edges of rp.compare_groups", ((edges["source"] == 0) & (edges["target"] <= 5)).any()
    )
    least = _LEAST_FOR_RARE_CLASS if draw is rare_class_and_age else LEAST_POWER
    yield Power("Vertices of rp.compare_groups", (vertices["vertex"] == 0).any(), least)


_STUDIES = (
    binary_edges,
    repeated_scans,
    more_scans_of_a_class,
    some_pairs,
    confounded_sites,
    confounded_age,
    skewed_motion,
    rare_class_and_age,
    measurement,
    one_true_edge,
)
_WITH_AN_EFFECT = {
    f"{each.__name__}_with_effect": each for each in _STUDIES if each is not one_true_edge
}
BATTERIES = [
    Battery("groups", {draw.__name__: draw for draw in _STUDIES}, _comparison),
    Battery("group_effects", _WITH_AN_EFFECT, _planted_comparison),
]
