"""rp.resistance and the estimated Kirchhoff index."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import rpbench as rp
from rpbench import models
from rpbench.foundation.errors import TooLargeError
from rpbench.graph import edges
from rpbench.resistances import network
from rpbench.resistances.estimate import pair_estimator


@pytest.fixture
def never_small(monkeypatch):
    """Take the routes of large graphs."""
    monkeypatch.setattr(network.Network, "small", False)
    monkeypatch.setattr(pair_estimator, "_INVERSE_UP_TO", 0)


def test_edges_come_in_networkx_order():
    graph = nx.Graph(list(nx.les_miserables_graph().edges(data=True))[::-1])
    every = nx.resistance_distance(graph, weight="weight", invert_weight=False)
    assert rp.resistance(graph) == pytest.approx([every[u][v] for u, v in graph.edges])


def test_pairs_within_between_and_alone():
    graph = nx.Graph([(1, 2), (2, 3), ("x", "y")])
    graph.add_node("alone")
    pairs = [(3, 1), ("1", "3"), (1, "x"), (2, 2), ("alone", "alone"), ("alone", 1), ("y", "x")]
    expected = pytest.approx([2, 2, np.inf, 0, 0, np.inf, 1])
    assert rp.resistance(graph, pairs) == expected
    assert rp.resistance(graph, pd.DataFrame(pairs), rtol=0.1) == expected
    assert rp.resistance(graph, []).shape == rp.resistance(nx.empty_graph(3)).shape == (0,)


def test_chosen_pairs_of_a_large_cycle():
    n = 30_000
    steps = np.array([1, 100, n // 2])
    found = rp.resistance(models.draw("cycle", n=n), np.column_stack([0 * steps, steps]))
    assert found == pytest.approx(steps * (n - steps) / n)


@pytest.mark.parametrize(
    ("pairs", "message"),
    [([(0, 9)], "no vertex 9"), ((0, 1), "two labels"), ([(0, 1, 2)], "two labels"), (3, "two")],
)
def test_bad_pairs(pairs, message):
    with pytest.raises(rp.InputError, match=message):
        rp.resistance(nx.path_graph(3), pairs)


@pytest.mark.parametrize("regularize", [None, 1e-4])
def test_every_edge_is_within_rtol(never_small, regularize):
    graph = models.draw("erdos_renyi", 0, n=1600, p=3 / 1600)
    exact = rp.resistance(graph, regularize=regularize, solver="dense")
    found = rp.resistance(graph, rtol=0.2, regularize=regularize, solver="cg_approx_chol")
    assert 0.01 < np.abs(found / exact - 1).max() <= 0.2
    if regularize is None:  # Foster's theorem
        components = nx.number_connected_components(graph.to_networkx())
        assert exact @ edges(graph.adjacency)[2] == pytest.approx(len(graph) - components)


@pytest.mark.parametrize("graph", [nx.barbell_graph(60, 40), nx.grid_2d_graph(20, 20)])
def test_the_kirchhoff_index_within_rtol(never_small, graph):
    exact = 2 * nx.effective_graph_resistance(graph)
    found = [
        rp.kirchhoff_index(graph, rtol=0.02, seed=seed, solver="cg_approx_chol")
        for seed in range(10)
    ]
    assert len(set(found)) == 10
    assert sum(abs(each / exact - 1) <= 0.02 for each in found) >= 9


def test_refusals_name_rtol(monkeypatch):
    def refuse(*arguments):
        raise TooLargeError("Use another solver.")

    monkeypatch.setattr(network, "make_solver", refuse)
    for function in (rp.kirchhoff_index, rp.resistance):
        with pytest.raises(TooLargeError, match="Pass rtol="):
            function(nx.cycle_graph(9))
