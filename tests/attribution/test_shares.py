"""The terms behind `explain`, for the metrics that see structure, and their estimates."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from oracles import graphs, laplacian

import rpbench as rp
from rpbench import models
from rpbench.foundation.errors import DisconnectedError, TooLargeError
from rpbench.graph import edge_count
from rpbench.metrics import METRICS
from rpbench.models.perturbations import isolate_vertices, rewire_edges
from rpbench.resistances.change import Change
from rpbench.resistances.network import Network

STRUCTURE = ["green", "forest", "hellinger", "rp2_amplified"]


def matrix_of(metric, a):
    """Each metric's matrix, straight from its definition."""
    d = a.sum(axis=1)
    if not d.any():
        return 0 * a
    if metric == "hellinger":
        return np.sqrt(a / a.sum())
    if metric == "forest":
        return np.linalg.inv(laplacian(a) + d[d > 0].mean() / 100 * np.eye(len(a))) * (d > 0)
    if metric == "green":
        e = np.sqrt(a).sum(axis=1)
        e = e + e[e > 0].mean() / 4
        g = np.linalg.inv(np.eye(len(a)) - np.sqrt(a / np.outer(e, e)))
        np.fill_diagonal(g, 0)
        return g / np.linalg.norm(g)
    m = np.linalg.pinv(laplacian(a), hermitian=True)
    own = m.diagonal() - 1 / d
    s = own[:, None] + own - 2 * m + 2 * a / np.outer(d, d)
    np.fill_diagonal(s, 0)
    return s


@pytest.mark.parametrize("metric", STRUCTURE)
@given(connected=graphs(2), loose=graphs(2, connected=False))
def test_vertex_scores_are_the_rows_of_the_difference(metric, connected, loose):
    a, b = connected if metric == "rp2_amplified" else loose
    rows = ((matrix_of(metric, a) - matrix_of(metric, b)) ** 2).sum(axis=1)
    found = rp.explain(a, b, metric)
    assert len(found.edges) == np.count_nonzero(a - b) // 2
    if rows.sum() > 1e-12:
        scores = found.vertices.sort_values("vertex")["score"].tolist()
        assert scores == pytest.approx(rows / rows.sum(), abs=1e-7)


def terms_of(metric, a, b):
    graphs = [rp.Graph(nx.to_numpy_array(each, nodelist=sorted(a))) for each in (a, b)]
    found = METRICS[metric].attribution.exact(Change(*map(Network, graphs)))
    return found.edges.sum(), rp.distance(*graphs, metric) ** 2


def test_edge_terms_add_up_to_the_squared_distance():
    before = nx.karate_club_graph()
    after = nx.Graph(before)
    after.remove_edges_from([(0, 31), (2, 8)])
    after.add_weighted_edges_from([(5, 25, 3), (3, 20, 4)])  # the total weight stays
    for metric in ("rp2_amplified", "forest"):
        total, square = terms_of(metric, before, after)
        assert total == pytest.approx(square)


def test_forest_terms_add_up_when_one_vertex_replaces_another():
    before = nx.cycle_graph(6)
    before.add_nodes_from([6, 7])
    after = before.copy()
    before.add_edges_from([(0, 6), (2, 6)])
    after.add_edges_from([(3, 7), (4, 7)])
    total, square = terms_of("forest", before, after)
    assert total == pytest.approx(square)


def test_green_terms_are_those_of_the_normalized_steps():
    rng = np.random.default_rng(0)
    a, b = (np.triu(rng.random((7, 7)), 1) for _ in range(2))
    a, b = a + a.T, b + b.T  # every edge changes, so none is left out
    found = METRICS["green"].attribution.exact(Change(Network(rp.Graph(a)), Network(rp.Graph(b))))
    norms = []
    for each in (a, b):
        e = np.sqrt(each).sum(axis=1)
        e += e.mean() / 4
        g = np.linalg.inv(np.eye(7) - np.sqrt(each / np.outer(e, e)))
        norms.append(np.linalg.norm(g - np.diag(g.diagonal())))
    assert 2 * found.edges.sum() / sum(norms) == pytest.approx(rp.distance(a, b, "green") ** 2)


def test_amplified_needs_connected_graphs():
    with pytest.raises(DisconnectedError):
        rp.explain(nx.path_graph(4), nx.Graph([(0, 1), (2, 3)]), "rp2_amplified")


def shared_among_the_top(first, second):
    edges = [set(map(tuple, x.edges[["source", "target"]][:20].values)) for x in (first, second)]
    vertices = [set(x.vertices["vertex"][:20]) for x in (first, second)]
    return min(len(edges[0] & edges[1]), len(vertices[0] & vertices[1]))


@pytest.mark.parametrize("metric", ["rp2", "rp2_renormalized", "green", "forest"])
@pytest.mark.parametrize("factorized", [True, False])
def test_an_estimate_finds_the_top_twenty(metric, factorized, monkeypatch):
    if not factorized:  # as on a graph that is too tangled to factorize
        monkeypatch.setattr("rpbench.linalg.dense.DenseSolver.factorized", False)
    before = models.draw("barabasi_albert", 0, n=800, m=5)
    after = rewire_edges(before, edge_count(before) // 25, seed=1)
    if metric != "rp2":
        after = isolate_vertices(after, 2, seed=2)
    exact, estimate = (rp.explain(before, after, metric, exact=each) for each in (True, False))
    assert exact.exact and not estimate.exact
    assert shared_among_the_top(exact, estimate) >= 16
    assert estimate.edges["score"][0] == pytest.approx(exact.edges["score"][0], rel=0.15)
    assert estimate.vertices["score"][0] == pytest.approx(exact.vertices["score"][0], rel=0.15)


def test_it_estimates_by_itself_only_where_exact_is_out_of_reach(monkeypatch, notices):
    pair = nx.path_graph(30), nx.cycle_graph(30)
    assert rp.explain(*pair).exact and not notices.text
    monkeypatch.setattr("rpbench.attribution.EXACT_BYTES", 0)
    found = rp.explain(*pair)
    assert not found.exact and "estimates" in notices.text
    assert found.vertices.equals(rp.explain(*pair).vertices)
    assert rp.explain(*pair, exact=True).exact


def test_exact_scores_that_cannot_fit_are_refused_at_once():
    before = models.draw("cycle", n=400_000)
    after = models.draw("star", n=400_000)
    with pytest.raises(TooLargeError, match="estimate"):
        rp.explain(before, after, exact=True)
