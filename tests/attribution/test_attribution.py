import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from oracles import difference, graphs, laplacian

import rpbench as rp


def edge_terms(a, b, renormalize):
    """The definition, with a small regularization in place of the limit."""
    n = len(a)
    first, second = (np.linalg.inv(laplacian(m) + 1e-7 * np.eye(n)) for m in (a, b))
    r1, r2 = (m.diagonal()[:, None] + m.diagonal() - 2 * m for m in (first, second))
    omega = (r1 - r2) / ((1 + r1) * (1 + r2)) ** (2 * renormalize)
    terms = {}
    for u, v in zip(*np.nonzero(np.triu(a - b)), strict=True):
        x, y = (np.subtract.outer(m[u] - m[v], m[u] - m[v]) for m in (first, second))
        terms[u, v] = abs((b - a)[u, v] * np.sum(omega * x * y))
    return {edge: term / sum(terms.values()) for edge, term in terms.items()}


@given(graphs(2) | graphs(2, connected=False))
def test_scores_match_the_definition(pair):
    found = rp.explain(*pair)
    renormalize = found.metric == "rp2_renormalized"
    squares = (difference(*pair, renormalize) ** 2).sum(axis=1)
    assert found.vertices.sort_values("vertex")["score"].tolist() == pytest.approx(
        squares / (squares.sum() or 1)
    )
    scores = {(row.source, row.target): row.score for row in found.edges.itertuples()}
    assert scores == pytest.approx(edge_terms(*pair, renormalize), abs=1e-3)
    assert found.edges["score"].is_monotonic_decreasing


@pytest.mark.parametrize("joined", [True, False])
@pytest.mark.parametrize("size", [100, 700])
def test_a_new_bridge_ranks_first_among_harmless_changes(joined, size):
    rng = np.random.default_rng(0)
    before = nx.disjoint_union_all([nx.gnp_random_graph(size, 20 / size, seed=i) for i in range(4)])
    before.add_edges_from((i * size, (i + 1) * size + 1) for i in range(2 + joined))
    after = before.copy()
    after.add_edge(5, 4 * size - 1)
    after.add_edges_from(
        (rng.integers(size, size=(100, 2)) + size * rng.integers(4, size=(100, 1))).tolist()
    )
    assert rp.explain(before, after).edges.loc[0, ["source", "target"]].tolist() == [
        5,
        4 * size - 1,
    ]


def test_labels_come_back_as_they_were():
    found = rp.explain(nx.path_graph([1, "b", (2, 3)]), nx.cycle_graph([1, "b", (2, 3)]))
    assert found.edges[["source", "target", "before", "after"]].values.tolist() == [
        [1, (2, 3), 0, 1]
    ]


def test_lists_are_compared_by_their_mean_graphs():
    rng = np.random.default_rng(0)
    stack = np.triu(rng.integers(3, size=(5, 8, 8)), 1)
    stack = stack + stack.transpose(0, 2, 1)
    expected = rp.explain(stack[:3].mean(axis=0), stack[3:].mean(axis=0))
    for kind in (list, tuple, np.array, lambda part: [each.tolist() for each in part]):
        found = rp.explain(kind(stack[:3]), kind(stack[3:]))
        assert found.vertices["vertex"].equals(expected.vertices["vertex"])
        assert found.vertices["score"].tolist() == pytest.approx(expected.vertices["score"])


def test_a_list_of_rows_is_still_one_matrix():
    found = rp.explain([[0, 1], [1, 0]], [[0, 2], [2, 0]])
    assert found.edges[["before", "after"]].values.tolist() == [[1, 2]]


def test_a_constant_weight_is_no_change_whatever_the_lengths():
    graph = nx.Graph([(0, 1, {"weight": 0.1}), (1, 2, {"weight": 0.7})])
    assert rp.explain([graph] * 3, [graph] * 7).edges.empty


@pytest.mark.parametrize("metric", [None, "green", "forest", "hellinger"])
def test_lists_show_a_lasting_change_that_noise_hides_in_one_step(metric):
    series = [nx.gnp_random_graph(40, 0.15, seed=t) for t in range(24)]
    for graph in series[12:]:
        graph.remove_nodes_from([3, 17])
    found = rp.explain(series[:12], series[12:], metric)
    assert set(found.vertices["vertex"][:2]) == {3, 17}


def test_an_empty_list_is_refused():
    with pytest.raises(ValueError, match="empty"):
        rp.explain([], [nx.path_graph(3)])
