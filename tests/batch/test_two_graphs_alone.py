"""A distance depends on its two graphs alone: properties of every registered metric."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import karate, random_digraph, random_graph

import rpbench as rp
from rpbench.foundation.errors import NotApplicableError
from rpbench.graph import subgraph
from rpbench.metrics import METRICS

pytestmark = pytest.mark.filterwarnings("ignore:The graphs share only")
seeds = st.integers(0, 10**6)
few = settings(max_examples=2)
LABEL_FREE = [name for name, metric in METRICS.items() if not metric.labelled]
DIRECTED = [name for name, metric in METRICS.items() if metric.direction]
ATTRIBUTED = [name for name, metric in METRICS.items() if metric.attributes]
REGULARIZED = [name for name, metric in METRICS.items() if "regularize" in metric.options]


def untidy(seed, count):
    """Graphs of different sizes on overlapping labels in any order, some of them in pieces."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(4, 10, count)
    return [
        rp.Graph(random_graph(rng, n, 0.5, connected=k % 2 == 0), rng.permutation(12)[:n])
        for k, n in enumerate(sizes)
    ]


def untidy_digraphs(seed, count):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(4, 10, count)
    return [rp.Graph(random_digraph(rng, n), rng.permutation(12)[:n], directed=True) for n in sizes]


def untidy_with_numbers(seed, count):
    rng = np.random.default_rng(seed)
    graphs = [graph.to_networkx() for graph in untidy(seed, count)]
    for graph in graphs:
        nx.set_node_attributes(graph, {v: int(rng.integers(3)) for v in graph}, "charge")
    return graphs


def alone(first, second, name, **options):
    return np.array([[rp.distance(a, b, name, **options) for b in second] for a in first])


def check_every_route(graphs, name, **options):
    try:
        expected = alone(graphs, graphs, name, **options)
    except NotApplicableError as refusal:
        with pytest.raises(type(refusal)):
            rp.pairwise(graphs, name, **options)
        return
    upper = np.triu_indices(len(graphs))
    close = {"rel": 1e-7, "abs": 1e-9}
    assert rp.pairwise(graphs, name, **options)[upper] == pytest.approx(expected[upper], **close)
    rectangle = rp.pairwise(graphs[:2], name, against=graphs[1:], **options)
    assert rectangle == pytest.approx(expected[:2, 1:], **close)
    steps = rp.timeline(graphs, name, **options)[name].to_numpy()
    assert steps == pytest.approx(expected.diagonal(1), **close)


@pytest.mark.parametrize("name", METRICS)
@few
@given(seeds)
def test_other_graphs_change_nothing(name, seed):
    check_every_route(untidy(seed, 4), name)


@pytest.mark.parametrize("name", DIRECTED)
@few
@given(seeds)
def test_other_digraphs_change_nothing(name, seed):
    check_every_route(untidy_digraphs(seed, 4), name, directed=True)


@pytest.mark.parametrize("name", ATTRIBUTED)
@few
@given(seeds)
def test_attributes_follow_their_vertices_on_every_route(name, seed):
    graphs = untidy_with_numbers(seed, 4)
    check_every_route(graphs, name, attribute="charge")
    renamed = nx.Graph()
    renamed.add_nodes_from((f"v{v}", data) for v, data in reversed(list(graphs[0].nodes.data())))
    renamed.add_edges_from((f"v{u}", f"v{v}", data) for u, v, data in graphs[0].edges.data())
    assert rp.distance(graphs[0], renamed, name, attribute="charge") == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("name", METRICS)
def test_other_graphs_stored_in_other_orders_change_nothing(name):
    rng = np.random.default_rng(0)
    graphs = [subgraph(rp.Graph(random_graph(k, 8)), rng.permutation(8)) for k in range(3)]
    check_every_route([*graphs, graphs[0]], name)


@pytest.mark.parametrize("name", REGULARIZED)
def test_regularizing_joins_only_the_vertices_of_the_pair(name):
    graphs = [*untidy(1, 2), nx.path_graph(12), nx.empty_graph(12)]
    check_every_route(graphs, name, regularize=0.1)


def test_hamming_counts_the_pairs_of_its_two_graphs():
    graphs = [nx.path_graph(6), nx.cycle_graph(6), nx.path_graph(20)]
    assert rp.pairwise(graphs, "hamming")[0, 1] == pytest.approx(1 / 15)
    assert rp.timeline(graphs, "hamming")["hamming"].iloc[0] == pytest.approx(1 / 15)


def test_a_larger_graph_does_not_disconnect_the_others():
    graphs = [nx.path_graph(4), nx.cycle_graph(4), nx.path_graph(9)]
    with pytest.raises(ValueError, match="graphs 1 and 2"):
        rp.timeline(graphs, "rp1")
    with pytest.raises(ValueError, match="graphs 0 and 2"):
        rp.pairwise(graphs, "rp1")


@pytest.mark.parametrize("name", ["edit", "hamming", "jaccard", "rp2_renormalized", "deltacon0"])
def test_a_graph_with_both_spellings_of_a_number_does_not_part_them_in_others(name):
    graphs = [nx.path_graph(3), nx.path_graph(["0", "1", "2"]), nx.path_graph([0, "0", 1])]
    assert rp.pairwise(graphs, name)[0, 1] == 0
    check_every_route(graphs, name)


@pytest.mark.parametrize("name", LABEL_FREE)
@few
@given(seeds)
def test_a_metric_that_ignores_labels_ignores_them(name, seed):
    a, _, b = untidy(seed, 3)
    order = np.random.default_rng(seed).permutation(len(b))
    renamed = rp.Graph(subgraph(b, order).adjacency, [f"v{i}" for i in range(len(b))])
    assert rp.distance(a, renamed, name) == pytest.approx(rp.distance(a, b, name), abs=1e-6)


def test_the_smallest_eigenvalues_are_each_graphs_own():
    path = nx.path_graph(f"v{i}" for i in range(34))
    first, second = (nx.laplacian_spectrum(graph)[:3] for graph in (karate(), path))
    found = rp.distance(karate(), path, "spectral_laplacian", k=3, end="smallest")
    assert found == pytest.approx(np.linalg.norm(first - second))


@pytest.mark.parametrize("name", [n for n, metric in METRICS.items() if metric.ignores_isolated])
def test_it_declares_that_isolated_vertices_change_nothing(name):
    a, b = (random_graph(seed, 9, connected=False) for seed in (0, 1))
    padded = rp.distance(np.pad(a, (3, 70)), np.pad(b, (3, 70)), name)
    assert padded == pytest.approx(rp.distance(a, b, name), rel=1e-9)


@pytest.mark.parametrize("name", [n for n, metric in METRICS.items() if metric.labelled])
def test_equal_labels_are_equal(name):
    a, b = (rp.Graph(random_graph(seed, 9)) for seed in (0, 1))
    expected = rp.distance(a, b, name)
    for first, second in itertools.pairwise([float, np.int64, np.float32, str]):
        respelt = [
            rp.Graph(graph.adjacency, [kind(label) for label in graph.labels])
            for graph, kind in ((a, first), (b, second), (a, second))
        ]
        assert rp.distance(respelt[0], respelt[1], name) == pytest.approx(expected)
        assert rp.distance(respelt[0], respelt[2], name) == 0


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["DegreeDivergence", "NetLSD", "NetSimile", "PortraitDivergence"])
def test_netrd_gets_each_graph_with_its_own_vertices(name):
    peer = getattr(pytest.importorskip("netrd").distance, name)
    a, b = nx.gnp_random_graph(14, 0.4, seed=1), nx.barabasi_albert_graph(11, 2, seed=2)
    renamed = nx.relabel_nodes(b, "v{}".format)
    for metric in (f"netrd.distance.{name}", peer, peer(), peer().dist):
        assert rp.distance(a, renamed, metric) == pytest.approx(peer().dist(a, b))


def test_a_users_function_sees_the_vertices_of_its_pair_or_just_its_own():
    def sizes(a, b):
        return 100 * len(a) + len(b)

    graphs = [nx.path_graph(2), nx.path_graph(3), nx.path_graph(9)]
    assert rp.pairwise(graphs, sizes)[0, 1] == 303
    sizes.labelled = False
    assert rp.pairwise(graphs, sizes)[0, 1] == 203
