"""The other distances, against their definitions and against netrd."""

import itertools

import networkx as nx
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from hypothesis import given
from oracles import dense, graphs, karate, laplacian, random_digraph, random_graph
from scipy.sparse.csgraph import dijkstra

import rpbench as rp
from rpbench import models
from rpbench.experiments.speed.peers import NETRD
from rpbench.graph.shortest_paths import rows_of_lengths


def root_beliefs(a, epsilon=None):
    epsilon = epsilon or 1 / (1 + a.sum(axis=1).max())
    return np.sqrt(
        np.abs(np.linalg.inv(np.eye(len(a)) + epsilon**2 * np.diag(a.sum(axis=1)) - epsilon * a))
    )


@given(graphs(2))
def test_deltacon(pair):
    exact = np.linalg.norm(root_beliefs(pair[0]) - root_beliefs(pair[1]))
    shared = np.linalg.norm(root_beliefs(pair[0], 0.001) - root_beliefs(pair[1], 0.001))
    assert rp.distance(*pair, "deltacon0") == pytest.approx(exact)
    assert rp.distance(*pair, "deltacon0", epsilon=0.001) == pytest.approx(shared)
    assert rp.distance(*pair, "deltacon_grouped", groups=12) == pytest.approx(exact, rel=1e-4)
    assert rp.distance(*pair, "deltacon_grouped", groups=2) <= exact * (1 + 1e-6)


@pytest.mark.parametrize("k", [None, 3])
def test_spectra(k):
    a, b = karate(), karate((0, 1), (0, 11))
    for name, spectrum in (
        ("adjacency", nx.adjacency_spectrum),
        ("laplacian", nx.laplacian_spectrum),
        ("normalized", nx.normalized_laplacian_spectrum),
    ):
        first, second = (np.sort(spectrum(graph).real)[::-1][:k] for graph in (a, b))
        assert rp.distance(a, b, f"spectral_{name}", k=k) == pytest.approx(
            np.linalg.norm(first - second)
        )


def test_the_top_of_a_large_spectrum():
    star, doubled = models.draw("star", n=3000), 2 * models.draw("star", n=3000).adjacency
    assert rp.distance(star, doubled, "spectral_laplacian", k=3) == pytest.approx(
        np.linalg.norm([3000, 1, 1])
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_cut_distance_and_its_bounds(seed):
    a, b = random_graph([seed, 0], 7), random_graph([seed, 1], 7)
    sets = np.array(list(itertools.product([0, 1], repeat=7)))
    exact = np.abs(sets @ (a - b) @ sets.T).max()
    assert rp.distance(a, b, "cut") == pytest.approx(exact)
    assert (
        0.8 * exact
        <= rp.distance(a, b, "cut_lower_bound")
        <= exact + 1e-9
        <= rp.distance(a, b, "cut_upper_bound") + 2e-9
    )


def test_a_large_cut_points_to_its_bounds():
    with pytest.raises(ValueError, match="cut_lower_bound"):
        rp.distance(random_graph(0, 40), random_graph(1, 40), "cut")


@pytest.mark.parametrize("n", [10, 350])
def test_sigma(n):
    a, b = random_graph(0, n, 0.1), random_graph(1, n, 0.1)
    ratios = scipy.linalg.eigvalsh(laplacian(a)[1:, 1:], laplacian(b)[1:, 1:])
    assert rp.distance(a, b, "sigma_spectral") == pytest.approx(np.abs(np.log(ratios)).max())


def test_path_lengths():
    a, b = random_graph(0, 9), random_graph(1, 9)
    first, second = (
        nx.floyd_warshall_numpy(nx.from_numpy_array(np.divide(1, m, where=m > 0, out=0 * m)))
        for m in (a, b)
    )
    assert rp.distance(a, b, "path_length") == pytest.approx(np.abs(first - second).sum())


def test_vertex_edge_overlap():
    assert rp.distance(nx.path_graph(3), nx.cycle_graph(4), "vertex_edge_overlap") == pytest.approx(
        1 - 2 * 5 / 13
    )


def test_a_signature_grows_with_the_change():
    a = models.draw("erdos_renyi", 0, n=100, p=0.1)
    found = [
        rp.distance(a, models.PERTURBATIONS["rewire"](a, k, seed=1), "signature")
        for k in (3, 40, 300)
    ]
    assert 0 < found[0] < found[1] < found[2] < 0.55


def test_the_general_form_and_a_users_function():
    a, b = karate(), karate((0, 1))
    expected = np.abs(dense(a) @ dense(a) - dense(b) @ dense(b)).max()
    assert (
        rp.distance(a, b, "general", phi=lambda m: m @ m, d=lambda x, y: np.abs(x - y).max())
        == expected
    )
    assert rp.distance(a, b, lambda g, h, scale: scale * (g.size() - h.size()), scale=3) == 3


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "theirs"), (NETRD | {"rp2": "ResistancePerturbation", "deltacon0": "DeltaCon"}).items()
)
def test_netrd_agrees(name, theirs):
    peer = getattr(pytest.importorskip("netrd").distance, theirs)
    a, b = nx.gnp_random_graph(40, 0.25, seed=1), nx.barabasi_albert_graph(40, 3, seed=2)
    expected = peer().dist(a, b)
    assert rp.distance(a, b, name) == pytest.approx(
        expected, rel=1e-4 if name == "graph_diffusion" else 1e-7
    )
    assert rp.distance(a, b, f"netrd.distance.{theirs}") == pytest.approx(expected)


@pytest.mark.parametrize("bins", [1, 4, 100])
def test_weighted_portraits_against_netrds(bins):
    pytest.importorskip("netrd")
    from netrd.distance import portrait_divergence as peer

    rng = np.random.default_rng(bins)
    pair = [nx.gnp_random_graph(n, 0.15, seed=n) for n in (18, 25)]
    for graph in pair:  # sums of these lengths are exact, so that ties are ties
        nx.set_edge_attributes(
            graph, {e: 2.0 ** rng.integers(-4, 5) for e in graph.edges}, "weight"
        )
    lengths = {*peer._get_unique_path_lengths(pair[0]), *peer._get_unique_path_lengths(pair[1])}
    cuts = np.percentile(sorted(lengths), np.linspace(0, 100, bins + 1)).round(9)
    portraits = [peer.weighted_portrait(graph, binedges=cuts) for graph in pair]
    conductances = [rp.read_graph(graph).adjacency.power(-1) for graph in pair]
    found = rp.distance(*conductances, "portrait_divergence_weighted", bins=bins)
    assert found == pytest.approx(peer.portrait_divergence(*portraits, N1=18, N2=25))


@given(graphs(2, connected=False))
def test_weighted_portraits_without_weights_are_plain_ones(pair):
    expected = rp.distance(*pair, "portrait_divergence")
    found = rp.distance(*pair, "portrait_divergence_weighted", weight=None)
    assert found == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("name", ["adjacency", "laplacian", "normalized"])
def test_a_smaller_graph_has_the_spectrum_that_isolated_vertices_would_give_it(name):
    a, b = random_graph(0, 90, 0.015, connected=False), random_graph(1, 7)
    spectrum = getattr(nx, f"{name.replace('ized', 'ized_laplacian')}_spectrum")
    first, second = (np.sort(spectrum(nx.Graph(m)).real) for m in (a, np.pad(b, (0, 83))))
    assert rp.distance(a, b, f"spectral_{name}") == pytest.approx(np.linalg.norm(first - second))


@pytest.mark.parametrize("name", ["deltacon_grouped", "netsimile", "signature", "cut_upper_bound"])
def test_the_sparse_route_agrees_with_the_dense(name, monkeypatch):
    pair = [random_graph(seed, 40, 0.05, connected=False) for seed in (0, 1)]
    expected = rp.distance(*pair, name)
    for limit in ("deltacon._DENSE_GROUPS", "features._DENSE", "cut._DENSE"):
        monkeypatch.setattr(f"rpbench.metrics.{limit}", 0)
    assert rp.distance(*pair, name) == pytest.approx(expected)


@pytest.mark.parametrize("tail", [0, 12])
def test_paths_in_a_filled_digraph_against_dijkstra(tail):
    arcs = np.pad(random_digraph(0, 30, 0.8), (0, tail + 1))
    arcs[np.arange(29, 29 + tail), np.arange(30, 30 + tail)] = 1.0
    for count_hops in (False, True):
        [found] = rows_of_lengths(sp.csr_array(arcs), count_hops)
        assert found == pytest.approx(dijkstra(arcs, unweighted=count_hops))
