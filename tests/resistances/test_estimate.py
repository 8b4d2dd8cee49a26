"""rp.estimate against dense inverses."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rpbench as rp
from rpbench import models
from rpbench.batch.estimate import pairs
from rpbench.foundation import resources
from rpbench.graph import edges, from_edges
from rpbench.metrics import find_metric
from rpbench.models import perturbations
from rpbench.resistances.estimate.sampling import Draw

N = 900
SOCIAL = models.draw("barabasi_albert", 0, n=N, m=4)
SPARSE = models.draw("erdos_renyi", 0, n=1200, p=2 / 1200)


def behind_a_bridge(weight):
    """Twenty vertices whose resistances all move, though the change touches one of them."""
    u, v, w = edges(SOCIAL.adjacency)
    x, y = np.triu_indices(20, 1)
    weights = np.r_[w, np.ones(len(x)), weight]
    return from_edges(N + 20, np.r_[u, x + N, 5], np.r_[v, y + N, N], weights)


PAIRS = {
    "rewired": (SOCIAL, perturbations.rewire_edges(SOCIAL, 40, seed=1)),
    "one edge": (SOCIAL, perturbations.add_edges(SOCIAL, 1, seed=1)),
    "one vertex": (SOCIAL, perturbations.isolate_vertices(SOCIAL, 1, seed=1)),
    "bridge": (behind_a_bridge(1.0), behind_a_bridge(0.2)),
    "disconnected": (SPARSE, perturbations.add_edges(SPARSE, 30, seed=1)),
    "redrawn": (SOCIAL, models.draw("barabasi_albert", 1, n=N, m=4)),
}
ITERATIVE = {"solver": "cg_jacobi"}  # a factorization would give the diagonals away


@pytest.mark.parametrize(
    ("pair", "metric", "options"),
    [
        *((pair, "rp2_renormalized", ITERATIVE) for pair in PAIRS),
        ("disconnected", "rp1_renormalized", {}),
        ("disconnected", "rp2_amplified", {"regularize": 1e-4}),
        ("disconnected", "green", {}),
        ("disconnected", "forest", {}),
        ("one edge", "green", {}),
        ("one vertex", "forest", {}),
        ("rewired", "rp1", ITERATIVE),
        ("rewired", "rp", {"p": 3.5} | ITERATIVE),
        ("rewired", "rp2_amplified", ITERATIVE),
        ("redrawn", "cad", ITERATIVE),
    ],
)
def test_the_interval_covers_and_the_error_is_within_rtol(pair, metric, options):
    exact = rp.distance(*PAIRS[pair], metric, **options | {"solver": "auto"} if options else {})
    results = [rp.estimate(*PAIRS[pair], metric, 0.04, seed, **options) for seed in range(10)]
    assert all(each.converged and not each.exact and each.solves < N for each in results)
    assert sum(each.low <= exact <= each.high for each in results) >= 9
    assert sum(abs(each.value / exact - 1) <= 0.04 for each in results) >= 9


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.sampled_from(["rp1_renormalized", "forest", "green"]))
def test_a_sample_of_every_vertex_gives_the_exact_value(seed, metric):
    rng = np.random.default_rng(seed)
    a, b = (from_edges(40, *rng.integers(40, size=(2, 30)), rng.lognormal(size=30)) for _ in "ab")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairs, "EXACT_UP_TO", 0)
        result = rp.estimate(a, b, metric, rtol=1e-5)
    assert result.value == pytest.approx(rp.distance(a, b, metric), rel=1e-8)


def test_a_tiny_change_keeps_its_digits():
    u, v, _ = edges(SOCIAL.adjacency)
    b = perturbations.change_edge(SOCIAL, u[-1], v[-1], 2.0**-40)
    for solver in ("auto", "cg_jacobi"):
        found = rp.estimate(SOCIAL, b, "rp1", solver=solver).value
        assert found == pytest.approx(rp.distance(SOCIAL, b, "rp1"), rel=0.02, abs=0)


def test_metrics_share_their_solves():
    names = ["rp1", "rp2", "rp1_renormalized", "rp2_renormalized"]
    results = pairs.estimate_pair(*PAIRS["rewired"], list(map(find_metric, names)))
    assert len({each.solves for each in results}) == 1
    exact = [rp.distance(*PAIRS["rewired"], name) for name in names]
    assert [each.value for each in results] == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("metric", ["rp2_renormalized", "green", "forest", "hellinger"])
def test_equal_and_empty_graphs(metric):
    empty = from_edges(N, [], [])
    assert rp.estimate(SOCIAL, SOCIAL, metric).high == 0
    for pair in ((SOCIAL, empty), (empty, SOCIAL)):
        assert rp.estimate(*pair, metric).value == pytest.approx(rp.distance(*pair, metric), 0.02)


def test_small_graphs_are_exact():
    result = rp.estimate(nx.path_graph(4), nx.cycle_graph(4))
    assert (result.exact, result.value) == (True, pytest.approx(0.590216917))


@pytest.mark.parametrize("metric", ["rp2_renormalized", "green", "cad"])
@pytest.mark.parametrize("budget", [16, 200])
def test_the_budget_is_kept_and_hitting_it_is_said(metric, budget):
    with pytest.warns(rp.RPBenchWarning, match="budget"):
        result = rp.estimate(*PAIRS["redrawn"], metric, rtol=1e-4, max_solves=budget)
    assert not result.converged and result.solves <= budget


def test_the_seed_decides():
    first, again, other = (rp.estimate(*PAIRS["rewired"], seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert {type(each) for each in vars(first).values()} == {float, int, bool, str}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"metric": "edit"}, "no estimator for edit"),
        ({"metric": "rp", "p": np.inf}, "finite p"),
        ({"metric": "rp1"}, "disconnected"),
        ({"rtol": 0}, "rtol"),
        ({"seed": -1}, "seed"),
        ({"metric": "green", "p": 2}, "option of green"),
    ],
)
def test_bad_requests(arguments, message):
    with pytest.raises(rp.InputError, match=message):
        rp.estimate(*PAIRS["disconnected"], **arguments)


def test_what_cannot_fit_is_refused_first(monkeypatch):
    monkeypatch.setattr(resources, "fits", lambda size: False)
    with pytest.raises(rp.InputError, match="An estimate on 900 vertices needs"):
        rp.estimate(*PAIRS["rewired"])


def test_expanders_with_equal_degrees_converge():
    a, b = (nx.random_regular_graph(4, 2200, seed=seed) for seed in range(2))
    result = rp.estimate_rp2(a, b)
    assert result.converged and not result.exact and result.solves <= 512
    assert result.low <= rp.distance(a, b) <= result.high


def test_a_sample_is_unbiased_under_a_poor_guide():
    rng = np.random.default_rng(0)
    values = rng.lognormal(size=2000)
    guides = [np.ones(2000), values * rng.lognormal(size=2000)]
    samples = [Draw(guides, rng).first(128) for _ in range(200)]
    totals = np.array([each.weights @ values[each.items] for each in samples])
    margins = np.array([each.margin(values[each.items], values.sum()) for each in samples])
    assert totals.mean() == pytest.approx(values.sum(), rel=0.015)
    assert np.mean(abs(totals - values.sum()) <= margins) >= 0.93
    assert np.median(margins) < 4 * totals.std()
