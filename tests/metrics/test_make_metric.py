"""A user's metric in two steps, against the loops that its author would write."""

import threading

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

import rpbench as rp
from rpbench.batch import pair_by_pair

GRAPHS = [nx.gnm_random_graph(9, 8 + k, seed=k) for k in range(12)]
CLASSES = [0] * 6 + [1] * 6
TURNOVER = [nx.relabel_nodes(each, lambda v, k=k: v + k % 4) for k, each in enumerate(GRAPHS * 2)]


def strengths(graph, power=1):
    return np.array([degree for _, degree in graph.degree(weight="weight")], float) ** power


def counting(function):
    def counted(graph, **options):
        counted.calls += 1
        return function(graph, **options)

    counted.calls = 0
    return counted


def by_hand(graphs, name="euclidean", **options):
    return squareform(pdist([strengths(each, **options) for each in graphs], name))


def alone(graphs, metric):
    return np.array([[metric(a, b) for b in graphs] for a in graphs])


@pytest.mark.parametrize("compare", ["cityblock", lambda a, b: np.abs(a - b).sum()])
@pytest.mark.parametrize("labelled", [True, False])
def test_each_graph_is_prepared_once(compare, labelled):
    prepare = counting(strengths)
    metric = rp.make_metric(prepare, compare, labelled=labelled)
    expected = by_hand(GRAPHS, "cityblock", power=2)
    assert rp.pairwise(GRAPHS, metric, power=2) == pytest.approx(expected)
    assert rp.pairwise(GRAPHS[:4], metric, against=GRAPHS[4:], power=2) == pytest.approx(
        expected[:4, 4:]
    )
    assert rp.timeline(GRAPHS, metric, power=2)["counted"].tolist() == list(np.diag(expected, 1))
    assert prepare.calls == 3 * len(GRAPHS)


@given(st.integers(0, 999), st.sampled_from(["networkx", "sparse", "dense"]))
def test_vertices_are_matched_by_label_in_every_form(seed, takes):
    rng = np.random.default_rng(seed)
    graphs = []
    for k in range(5):
        graph = nx.Graph()
        graph.add_nodes_from(rng.permutation(9)[: rng.integers(7, 10)].tolist())
        graph.add_edges_from(GRAPHS[k].subgraph(graph).edges)
        graphs.append(graph)
    metric = rp.make_metric(nx.to_numpy_array if takes == "networkx" else lambda a: a, takes=takes)
    assert rp.pairwise(graphs, metric) == pytest.approx(rp.pairwise(graphs, "frobenius"))


def test_graphs_with_different_vertices_are_prepared_once_where_that_changes_nothing(notices):
    prepare = counting(strengths)
    metric = rp.make_metric(prepare)
    found = rp.pairwise(TURNOVER, metric)
    assert prepare.calls < 2 * len(TURNOVER)
    assert found == pytest.approx(alone(TURNOVER, metric))

    per_vertex = rp.make_metric(lambda graph: strengths(graph) / len(graph))
    assert rp.pairwise(TURNOVER, per_vertex) == pytest.approx(alone(TURNOVER, per_vertex))
    assert "labelled=False" in notices.text


def test_options_reach_the_step_that_names_them():
    def compare(a, b, p=2):
        return np.linalg.norm(a - b, p)

    metric = rp.make_metric(strengths, compare, name="mine")
    a, b = GRAPHS[:2]
    assert metric(a, b, p=1, power=3) == by_hand([a, b], "cityblock", power=3)[0, 1]
    assert list(rp.timeline(GRAPHS, [metric, "edit"], power=2)) == ["mine", "edit"]
    with pytest.raises(rp.InputError, match="Did you mean 'power'"):
        metric(a, b, powr=1)


def test_equal_graphs_with_other_attributes_are_not_merged():
    graphs = [nx.path_graph(3) for _ in range(3)]
    for k, graph in enumerate(graphs):
        nx.set_node_attributes(graph, k, "age")
    metric = rp.make_metric(lambda graph: graph.nodes[0]["age"])
    assert rp.pairwise(graphs, metric)[0].tolist() == [0, 1, 2]


def test_a_users_code_gets_copies_and_no_threads():
    threads = set()

    def spoil(matrix):
        threads.add(threading.get_ident())
        total = matrix.sum()
        matrix.data[:] = 0
        return total

    graphs = [rp.read_graph(nx.path_graph(100 + k)) for k in range(4)]
    metric = rp.make_metric(spoil, takes="sparse", labelled=False)
    assert rp.pairwise(graphs, metric)[0].tolist() == [0, 2, 4, 6]
    assert threads == {threading.get_ident()} and graphs[0].adjacency.sum() == 198


def test_direction_is_kept_when_asked():
    metric = rp.make_metric(lambda a: a, "cityblock", takes="dense")
    assert metric(nx.DiGraph([(0, 1)]), nx.DiGraph([(1, 0)]), directed=True) == 2


def test_a_function_of_the_collection_sees_every_graph_once():
    calls = []

    def standardized(graphs):
        calls.append(len(graphs))
        return pdist([[each.size()] for each in graphs], "seuclidean")

    graphs = [*GRAPHS, GRAPHS[0]]
    metric = rp.make_metric(matrix=standardized)
    sizes = np.array([each.size() for each in graphs])
    expected = np.abs(sizes[:, None] - sizes) / sizes.std(ddof=1)
    assert rp.pairwise(graphs, metric) == pytest.approx(expected)
    assert rp.pairwise(graphs[:3], metric, against=graphs[3:]) == pytest.approx(expected[:3, 3:])
    assert rp.timeline(graphs, metric)["standardized"].tolist() == pytest.approx(
        np.diag(expected, 1)
    )
    assert calls == [13, 13, 13]


def test_a_linear_kernel_gives_the_euclidean_distance():
    def gram(graphs, power=1):
        vectors = np.array([strengths(each, power) for each in graphs])
        return vectors @ vectors.T

    metric = rp.make_metric(matrix=gram, kernel=True)
    assert rp.pairwise(GRAPHS, metric, power=2) == pytest.approx(by_hand(GRAPHS, power=2))
    assert metric(*GRAPHS[:2]) == pytest.approx(by_hand(GRAPHS)[0, 1])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "either prepare"),
        ({"prepare": lambda a, b: 0}, "function of two graphs is a metric as it is"),
        ({"prepare": strengths, "compare": "euclidian"}, "Did you mean 'euclidean'"),
        ({"prepare": strengths, "compare": "mahalanobis"}, "Unknown distance"),
        ({"prepare": strengths, "takes": "igraph"}, "form of a graph"),
        ({"prepare": strengths, "kernel": True}, "goes with matrix="),
        ({"prepare": lambda graph: np.ones(graph.size())}, r"shape \(8,\) for one graph"),
        ({"prepare": lambda graph: dict(graph.degree)}, "no array of real numbers"),
        ({"prepare": lambda graph: [1j]}, "no array of real numbers"),
        ({"prepare": lambda graph: [np.inf]}, "In the graph 0: prepare returned NaN"),
        ({"prepare": lambda graph: [0.0], "compare": "cosine"}, "returned NaN"),
        ({"prepare": strengths, "compare": lambda a, b: a - b}, "not a finite number"),
        ({"prepare": strengths, "compare": lambda a, b: None}, "not a finite number"),
        ({"matrix": lambda graphs: np.zeros((2, 2))}, "there are 12 graphs"),
        ({"matrix": lambda graphs: np.eye(12)}, "kernel=True"),
        ({"matrix": lambda graphs: np.triu(by_hand(graphs))}, "symmetric"),
        ({"matrix": lambda graphs: -by_hand(graphs)}, "negative distance"),
        ({"matrix": by_hand, "kernel": True}, "leave out kernel=True"),
    ],
)
def test_a_mistake_is_named(arguments, words):
    with pytest.raises(rp.InputError, match=words):
        rp.pairwise(GRAPHS, rp.make_metric(**arguments))


def test_it_goes_wherever_a_name_does():
    mine = rp.make_metric(lambda a: a, takes="dense", name="frobenius_again")
    ranks = rp.rank_metrics(GRAPHS, CLASSES, [mine, "frobenius"]).set_index("metric")["score"]
    assert ranks["frobenius_again"] == ranks["frobenius"]
    ours, theirs = (rp.compare_groups(GRAPHS, CLASSES, [m]).p_value for m in (mine, "frobenius"))
    assert ours == theirs
    ours, theirs = (rp.check_metric(m)["holds"].tolist() for m in (mine, "frobenius"))
    assert ours == theirs
    ours, theirs = (rp.detect(GRAPHS, m)["p_value"].to_numpy() for m in (mine, "frobenius"))
    assert ours == pytest.approx(theirs, nan_ok=True)
    series = [nx.gnp_random_graph(20, 0.2 + 0.5 * (k >= 10), seed=k) for k in range(20)]
    assert 10 in set(rp.changes(series, mine)["start"])
    monitor = rp.Monitor(mine)
    assert any(monitor.update(graph).alarm for graph in series)


def test_it_is_found_by_its_import_path(cli, tmp_path):
    (tmp_path / "made_here.py").write_text(
        "import rpbench as rp\n"
        "@rp.make_metric\n"
        "def size(graph, scale=1):\n"
        "    return scale * graph.size()\n"
    )
    (tmp_path / "a.csv").write_text("source,target\na,b\nb,c\n")
    (tmp_path / "b.csv").write_text("source,target\na,b\nb,c\nc,a\n")
    _, out, err = cli(
        "compare", "a.csv", "b.csv", "-m", "made_here.size", "-o", "scale=7", "--json"
    )
    assert out.split() == ['{"made_here.size":', "7.0}"], err


def test_a_matrix_from_elsewhere_is_ranked_like_its_metric():
    named = {f"g{k}": graph for k, graph in enumerate(GRAPHS)}
    classes = [None, *CLASSES[1:]]
    matrix = rp.pairwise(GRAPHS, "edit")
    shuffled = pd.DataFrame(matrix, list(named), list(named)).iloc[::-1].sample(frac=1, axis=1)
    metrics = {"array": matrix, "table": shuffled, "edit": "edit"}
    table = rp.rank_metrics(named, classes, metrics, budget=None).set_index("metric")
    assert table.loc[list(metrics), "score"].nunique() == 1
    assert not table.loc[list(metrics), "baseline"].any()
    for wrong, words in [
        ({"mine": matrix[1:, 1:]}, "there are 12 graphs"),
        ({"mine": shuffled.rename(index=str.upper)}, "do not name each graph"),
        ([matrix], "a name"),
    ]:
        with pytest.raises(rp.InputError, match=words):
            rp.rank_metrics(named, classes, wrong, budget=None)
    with pytest.raises(rp.InputError, match="only by classes"):
        rp.rank_metrics(GRAPHS, None, {"mine": matrix})


def test_a_slow_plain_function_is_pointed_to_make_metric(monkeypatch, notices):
    monkeypatch.setattr(pair_by_pair, "_SLOW_SECONDS", -1.0)
    found = rp.pairwise(GRAPHS, lambda a, b: np.linalg.norm(strengths(a) - strengths(b)))
    assert found == pytest.approx(by_hand(GRAPHS))
    assert notices.text.count("rp.make_metric") == 1


@given(st.integers(0, 999), st.booleans())
def test_a_users_function_gets_the_graph_that_networkx_would_build(seed, directed):
    built = nx.relabel_nodes(nx.gnm_random_graph(8, 10, seed, directed), str)
    nx.set_edge_attributes(built, {edge: 1.0 + k for k, edge in enumerate(built.edges)}, "weight")
    nx.set_node_attributes(built, {"0": "a", "3": "b"}, "team")
    found = rp.read_graph(built, directed=directed).to_networkx()
    assert nx.utils.graphs_equal(found, built)
    assert dict(found.degree(weight="weight")) == dict(built.degree(weight="weight"))
    u, v = next(iter(found.edges))
    found[u][v]["weight"] = 99
    assert (found.pred if directed else found)[v][u]["weight"] == 99
