"""The log-Euclidean distance against SciPy's matrix logarithm, and a closed form."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import random_graph
from scipy.linalg import logm

import rpbench as rp


@pytest.mark.filterwarnings("ignore:logm result")
@settings(max_examples=6, deadline=None)
@given(st.integers(0, 10**6), st.sampled_from([7, 70]))
def test_graphs_in_pieces_with_and_without_padding(seed, n):
    graphs = [random_graph([seed, k], n, 1.5 / n, connected=False) for k in range(2)]
    a, b = (logm(np.diag(1 + graph.sum(axis=1)) - graph) for graph in graphs)
    expected = pytest.approx(np.linalg.norm(a - b))
    assert rp.distance(*graphs, "log_euclidean") == expected
    found = rp.pairwise([np.pad(graphs[0], (0, 5)), graphs[1], np.zeros((2, 2))], "log_euclidean")
    assert found[0, 1] == expected
    assert found[0, 2] == pytest.approx(np.linalg.norm(a))


@pytest.mark.parametrize("weight", [1e-200, 1e-9, 1e9, 1e200])
def test_any_unit_of_weight(weight):
    """The complete graph on 5 vertices has the eigenvalue 5w four times."""
    graphs = [weight * np.ones((5, 5)), np.zeros((5, 5)), np.ones((5, 5))]
    expected = pytest.approx(2 * np.log1p(5 * weight), rel=1e-9, abs=0)
    assert rp.pairwise(graphs, "log_euclidean")[0, 1] == expected


def test_weights_beyond_floating_point_are_refused():
    path = np.diag([1e15, 1, 1e15], 1)
    with pytest.raises(rp.InputError, match="weights span"):
        rp.pairwise([path + path.T, np.ones((4, 4)), np.eye(4)], "log_euclidean")
