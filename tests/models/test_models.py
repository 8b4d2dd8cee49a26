import networkx as nx
import numpy as np
import pytest
from oracles import dense

from rpbench import models
from rpbench.graph import degrees, edge_count
from rpbench.models.series import evolve

GAPS = np.abs(np.subtract.outer(np.arange(12), np.arange(12)))
BLOCKS = np.equal.outer(np.arange(12) // 6, np.arange(12) // 6)
ANGLES = np.random.default_rng(5).uniform(0, 2 * np.pi, 12)
CHORDS = 2 * np.sin(np.subtract.outer(ANGLES, ANGLES) / 2)


@pytest.mark.parametrize(
    ("model", "parameters", "chances"),
    [
        ("erdos_renyi", {"p": 0.3}, 0.3),
        ("block_model", {"p_in": 0.8, "p_out": 0.1}, np.where(BLOCKS, 0.8, 0.1)),
        ("power_law_path", {"constant": 2}, 2 / np.maximum(GAPS, 1)),
        ("latent_circle", {"sharpness": 2, "layout": 5}, 2 / np.pi**0.5 * np.exp(-4 * CHORDS**2)),
    ],
)
def test_each_pair_has_its_probability(model, parameters, chances):
    mean = np.mean(
        [dense(models.draw(model, seed, n=12, **parameters)) for seed in range(600)], axis=0
    )
    assert mean == pytest.approx(np.minimum(chances, 1) * (GAPS > 0), abs=0.08)


@pytest.mark.parametrize(
    ("model", "parameters", "peer"),
    [
        ("complete", {}, nx.complete_graph(12)),
        ("star", {}, nx.star_graph(11)),
        ("path", {}, nx.path_graph(12)),
        ("cycle", {}, nx.cycle_graph(12)),
        ("grid", {"width": 4}, nx.grid_2d_graph(3, 4)),
        ("watts_strogatz", {"degree": 4, "beta": 0}, nx.watts_strogatz_graph(12, 4, 0)),
    ],
)
def test_fixed_graphs_match_networkx(model, parameters, peer):
    assert np.array_equal(dense(models.draw(model, 0, n=12, **parameters)), dense(peer))


def test_barabasi_albert_has_its_degree_law():
    degree = degrees(models.draw("barabasi_albert", 0, n=50_000, m=3)).astype(int)
    k = np.arange(3, 9)
    assert np.bincount(degree)[k] / 50_000 == pytest.approx(24 / (k * (k + 1) * (k + 2)), abs=0.006)


def test_watts_strogatz_moves_its_share_and_follows_its_seed():
    ring, a, again, other = (
        dense(models.draw("watts_strogatz", seed, n=1000, degree=10, beta=beta))
        for seed, beta in ((0, 0), (1, 0.2), (1, 0.2), (2, 0.2))
    )
    assert (a.max(), a.sum()) == (1, ring.sum())
    assert (a > ring).sum() / ring.sum() == pytest.approx(0.2, abs=0.02)
    assert np.array_equal(a, again) and not np.array_equal(a, other)


@pytest.mark.parametrize(
    ("name", "gained", "lost", "reweighted"),
    [
        ("add", 6, 0, 0),
        ("remove", 0, 6, 0),
        ("rewire", 6, 6, 0),
        ("reweight", 0, 0, 6),
        ("mixed", 2, 2, 2),
    ],
)
def test_perturbations_change_what_they_say(name, gained, lost, reweighted):
    graph = models.draw("grid", n=25)
    changed = models.PERTURBATIONS[name](graph, 6, seed=0)
    a, b = np.triu(dense(graph)), np.triu(dense(changed))
    counts = [
        ((a == 0) & (b > 0)).sum(),
        ((a > 0) & (b == 0)).sum(),
        ((a != b) & (a * b > 0)).sum(),
    ]
    assert counts == [gained, lost, reweighted]
    assert nx.is_connected(changed.to_networkx())


def test_isolating_a_vertex():
    assert sorted(
        degrees(models.PERTURBATIONS["isolate"](models.draw("complete", n=4), 1, seed=0))
    ) == [0, 2, 2, 2]


def test_redraws_are_counted_and_bounded():
    draws = iter([models.draw("erdos_renyi", n=3, p=p) for p in (0, 0, 1)])
    assert models.until_connected(lambda _: next(draws), 0)[1] == 2
    with pytest.raises(ValueError, match="100 redraws"):
        models.until_connected(lambda rng: models.draw("erdos_renyi", rng, n=3, p=0), 0)


def test_an_evolving_series_is_stationary_and_slow():
    series = list(evolve(lambda _, rng: models.draw("erdos_renyi", rng, n=200, p=0.2), 30, 0.1, 0))
    assert edge_count(series[-1]) == pytest.approx(0.2 * 19_900, rel=0.05)
    assert (dense(series[-1]) != dense(series[-2])).mean() == pytest.approx(
        0.1 * 2 * 0.2 * 0.8, rel=0.15
    )
