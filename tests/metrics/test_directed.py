"""Distances between directed graphs, against their definitions and against netrd."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import random_digraph, random_graph

import rpbench as rp
from rpbench.metrics import METRICS

DIRECTED = [name for name, metric in METRICS.items() if metric.direction]
CYCLE = nx.cycle_graph(3, nx.DiGraph)
PATH = nx.path_graph(3, nx.DiGraph)
pairs = st.builds(
    lambda seed, n, p: [random_digraph([seed, side], n, p) for side in (0, 1)],
    st.integers(0, 10**6),
    st.integers(2, 12),
    st.sampled_from([0.1, 0.3, 0.9]),
)


def on_active(function, a):
    """The function of the vertices that have an arc, with zeros for the others."""
    active = np.flatnonzero(a.sum(axis=0) + a.sum(axis=1))
    whole = np.zeros_like(a)
    if len(active):
        whole[np.ix_(active, active)] = function(a[np.ix_(active, active)])
    return whole


def forest(a):
    return np.linalg.inv(np.diag(a.sum(axis=1) + a.sum() / (100 * len(a))) - a)


def green(a):
    b = np.sqrt(a)
    t = b.sum(axis=1).mean() / 4
    walks = np.linalg.inv(np.eye(len(a)) - b / np.sqrt(np.outer(b.sum(1) + t, b.sum(0) + t)))
    np.fill_diagonal(walks, 0)
    return walks / np.linalg.norm(walks)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("forest", [0.8084, 50.0022, 364.1889]), ("green", [0.2209, 0.1106, 1.4142])],
)
def test_reference_values(name, expected):
    others = [(CYCLE, CYCLE.reverse()), (CYCLE, nx.complete_graph(3)), (PATH, PATH.reverse())]
    found = [rp.distance(a, b, name, directed=True) for a, b in others]
    assert found == pytest.approx(expected, abs=6e-5)


@given(pairs)
def test_against_the_definitions(pair):
    a, b = pair
    expected = {
        "forest": np.linalg.norm(on_active(forest, a) - on_active(forest, b)),
        "green": np.linalg.norm(on_active(green, a) - on_active(green, b)),
        "edit": np.abs(a - b).sum(),
        "frobenius": np.linalg.norm(a - b),
        "hamming": np.sum((a > 0) != (b > 0)) / (len(a) * (len(a) - 1)),
    }
    for name, value in expected.items():
        assert rp.distance(a, b, name, directed=True) == pytest.approx(value, abs=1e-9), name


@pytest.mark.parametrize("name", DIRECTED)
@settings(max_examples=4)
@given(pairs)
def test_the_order_of_the_vertices_does_not_matter(name, pair):
    a, b = pair
    order = np.random.default_rng(0).permutation(len(b))
    shuffled = rp.Graph(b[np.ix_(order, order)], order, directed=True)
    expected = rp.distance(a, b, name, directed=True)
    assert rp.distance(a, shuffled, name, directed=True) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("name", DIRECTED)
@settings(max_examples=4)
@given(st.integers(0, 10**6))
def test_symmetric_input_gives_the_undirected_value(name, seed):
    a, b = (random_graph([seed, side], 9, connected=bool(side)) for side in (0, 1))
    assert rp.distance(a, b, name, directed=True) == pytest.approx(rp.distance(a, b, name))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "theirs", "options"),
    [
        ("hamming", "Hamming", {}),
        ("frobenius", "Frobenius", {}),
        ("jaccard", "JaccardDistance", {}),
        ("degree_divergence", "DegreeDivergence", {}),
        ("portrait_divergence", "PortraitDivergence", {}),
        ("hamming_ipsen_mikhailov", "HammingIpsenMikhailov", {}),
        ("spectral_density", "LaplacianSpectral", {"hwhm": 0.05}),
    ],
)
def test_netrd_agrees(name, theirs, options):
    peer = getattr(pytest.importorskip("netrd").distance, theirs)
    a, b = (
        nx.gnp_random_graph(16, p, seed=1, directed=True) for p in (0.15, 0.2)
    )  # netrd drops degrees from n − 1
    expected = peer().dist(a, b, **options)
    assert rp.distance(a, b, name, directed=True, **options) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("name", ["forest", "green"])
def test_all_digraphs_of_three_vertices_are_told_apart(name):
    graphs = np.zeros((64, 3, 3))
    graphs[:, ~np.eye(3, dtype=bool)] = list(itertools.product([0, 1], repeat=6))
    distances = rp.pairwise(list(graphs), name, directed=True)
    assert distances[np.triu_indices(64, 1)].min() > 1e-3


@pytest.mark.parametrize("name", sorted(set(METRICS) - set(DIRECTED)))
def test_the_others_refuse_and_name_those_that_apply(name):
    with pytest.raises(ValueError, match=r"takes no directed graphs.*forest"):
        rp.distance(CYCLE, CYCLE.reverse(), name, directed=True)


def test_a_graph_that_was_read_with_direction_is_never_symmetrized():
    a, b = (rp.read_graph(graph, directed=True) for graph in (CYCLE, CYCLE.reverse()))
    assert rp.distance(a, b, "edit") == 6
    with pytest.raises(ValueError, match="takes no directed"):
        rp.distance(a, b, "rp2")


def test_a_users_function_gets_digraphs():
    def sinks(a, b):
        return float(a.out_degree(2) + 10 * b.out_degree(2))

    assert rp.distance(PATH, PATH.reverse(), sinks, directed=True) == 10


@pytest.mark.parametrize("name", ["forest", "green", "hellinger"])
def test_explain_finds_a_reversed_arc_and_shares_out_the_whole(name):
    a = random_digraph(0, 12)
    a[3, 7], a[7, 3] = 8.0, 0.0
    b = a.copy()
    b[3, 7], b[7, 3] = 0.0, 8.0
    found = rp.explain(a, b, name, directed=True)
    arcs = set(zip(found.edges["source"], found.edges["target"], strict=True))
    assert arcs == {(3, 7), (7, 3)}
    assert found.vertices["vertex"][0] in (3, 7)
