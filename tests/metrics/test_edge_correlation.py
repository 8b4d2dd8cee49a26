"""The edge correlation against NumPy's correlation of the dense matrices."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import random_graph

import rpbench as rp

NAME = "edge_correlation"


def by_numpy(a, b):
    n = max(len(a), len(b))
    x, y = (np.pad(each, (0, n - len(each)))[~np.eye(n, dtype=bool)] for each in (a, b))
    return (2 - 2 * np.corrcoef(x, y)[0, 1]) ** 0.5


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.booleans())
def test_graphs_of_several_sizes_and_units(seed, directed):
    matrices = [random_graph([seed, n], n) for n in (5, 8, 9, 12)]
    if directed:
        matrices = [each + np.triu(each) for each in matrices]
    units = [1, 1e-200, 1e200, 3]
    graphs = [rp.Graph(u * x, directed=directed) for u, x in zip(units, matrices, strict=True)]
    expected = np.array([[by_numpy(a, b) for b in matrices[2:]] for a in matrices[:2]])
    assert rp.pairwise(graphs, NAME)[:2, 2:] == pytest.approx(expected)
    assert rp.pairwise(graphs[:2], NAME, against=graphs[2:]) == pytest.approx(expected)
    assert rp.distance(graphs[1], graphs[2], NAME) == pytest.approx(expected[1, 0])


def test_constant_weights_have_no_correlation():
    graphs = [np.zeros((7, 7)), np.full((7, 7), 0.1), np.zeros((1, 1)), random_graph(0, 7)]
    expected = [[0, 0, 0, 1], [0, 0, 0, 1], [0, 0, 0, 1], [1, 1, 1, 0]]
    assert rp.pairwise(graphs, NAME) == pytest.approx(np.array(expected))
    assert rp.distance(graphs[0], graphs[3], NAME) == pytest.approx(1)


def test_what_cancels_keeps_its_digits():
    a, b = random_graph(0, 8), random_graph(1, 8)
    found = rp.pairwise([a, a + 1e-3 * b, a + 1e-8 * b, a + 1e7, b + 1e7], NAME)
    assert found[0, 2] == pytest.approx(1e-5 * found[0, 1], rel=2e-3)
    assert found[3, 4] == pytest.approx(by_numpy(a, b))
