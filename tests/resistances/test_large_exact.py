"""Exact distances above the size at which sparse factors and the compiled pass take over."""

import numpy as np
import pytest

from rpbench import models
from rpbench.batch.cost import step_seconds
from rpbench.graph import from_edges
from rpbench.graph.sequence import GraphSequence
from rpbench.linalg import auto, costs
from rpbench.metrics import METRICS
from rpbench.models.perturbations import isolate_vertices, rewire_edges
from rpbench.resistances import network
from rpbench.resistances.exact import all_pairs
from rpbench.resistances.exact.distance import exact_distance
from rpbench.resistances.network import Network

MEASURES = [(1, False), (2, False), (1, True), (2, True)]


def each_distance(a, b, measures):
    return [exact_distance(a, b, p, renormalize) for p, renormalize in measures]


@pytest.fixture
def small_counts_as_large(monkeypatch):
    for module in (network, auto, costs):
        monkeypatch.setattr(module, "DENSE_FOR_ALL_PAIRS", 50)


def resistances(graph):
    laplacian = Network(graph).laplacian
    inverse = np.linalg.pinv(laplacian.matrix().toarray(), 1e-10, hermitian=True)
    matrix = inverse.diagonal()[:, None] + inverse.diagonal() - 2 * inverse
    return np.where(laplacian.component[:, None] == laplacian.component, matrix, np.inf)


def by_definition(a, b, p, renormalize):
    first, second = resistances(a), resistances(b)
    difference = 1 / (1 + first) - 1 / (1 + second) if renormalize else first - second
    return np.linalg.norm(difference.ravel(), p)


@pytest.mark.parametrize("solver", ["auto", "dense", "direct"])
def test_four_distances_share_one_pass(small_counts_as_large, monkeypatch, solver):
    passes = []
    visit = all_pairs.over_upper_triangle
    monkeypatch.setattr(all_pairs, "over_upper_triangle", lambda *a: passes.append(1) or visit(*a))
    a = models.draw("grid", n=300)
    b = rewire_edges(a, 40, seed=0)
    first = Network(a, solver=solver)
    found = each_distance(first, Network(b, solver=solver), MEASURES)
    assert found == pytest.approx([by_definition(a, b, *each) for each in MEASURES], rel=1e-9)
    assert len(passes) == 1

    third = isolate_vertices(b, 30, seed=0)
    found = each_distance(first, Network(third, solver=solver), MEASURES[2:])
    assert found == pytest.approx([by_definition(a, third, *each) for each in MEASURES[2:]])


@pytest.mark.parametrize("scale", [1e-170, 1e170])
def test_squares_beyond_the_range_of_floats_do_no_harm(small_counts_as_large, scale):
    u = np.arange(99)
    a, b = (Network(from_edges(100, u, u + 1, weight)) for weight in (scale, 2 * scale))
    expected = np.linalg.norm(np.subtract.outer(np.arange(100), np.arange(100))) / 2
    assert exact_distance(a, b, 2) * scale == pytest.approx(expected)


def test_the_predicted_time_follows_the_route():
    def seconds(model, changes, metrics, **parameters):
        a = models.draw(model, 0, **parameters)
        graphs = GraphSequence.of([a, rewire_edges(a, changes, seed=0)])
        return step_seconds(graphs, [METRICS[name] for name in metrics])

    assert seconds("grid", 0, ["rp1", "rp2", "rp2_renormalized"], n=10_000) == 0
    one = seconds("grid", 100, ["rp2_renormalized"], n=10_000)
    assert seconds("grid", 100, ["rp1_renormalized", "rp2_renormalized"], n=10_000) == one
    assert seconds("grid", 5, ["rp2"], n=10_000) < one / 5
    assert seconds("barabasi_albert", 100, ["rp2_renormalized"], n=10_000, m=8) > 5 * one
