"""Small graphs go a stack at a time, and get the distances that each pair would."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import random_graph
from scipy.sparse.csgraph import connected_components

import rpbench as rp
from rpbench.graph.stacks import same_component
from rpbench.metrics import METRICS

STACKED = [name for name, metric in METRICS.items() if metric.stacked]


def pair_by_pair(graphs, name):
    return np.array([[rp.distance(a, b, name) for b in graphs] for a in graphs])


@pytest.mark.parametrize("name", STACKED)
@settings(max_examples=3)
@given(st.integers(0, 10**6))
def test_a_stack_with_loops_repeats_and_rounding(name, seed):
    connected = METRICS[name].connected
    stack = np.array([random_graph([seed, k % 4], 9, 0.15, connected, 2) for k in range(5)])
    stack[0] *= connected
    stack[0] += stack[1] * connected
    stack[1, range(9), range(9)] = np.inf
    stack[2] *= 1 + 1e-7 * np.tri(9)
    before = stack.copy()
    expected = pair_by_pair(list(map(rp.Graph, stack)), name)
    for given_as in (stack, list(stack), stack.T, list(map(rp.Graph, stack))):
        assert rp.pairwise(given_as, name) == pytest.approx(expected, rel=1e-7, abs=1e-9)
    assert np.array_equal(stack, before)


@pytest.mark.parametrize(
    ("value", "message"), [(-1.0, "negative"), (np.nan, "NaN"), (np.inf, "infinite")]
)
def test_a_bad_weight_in_a_stack_is_named(value, message):
    stack = np.array([random_graph(seed, 5) for seed in range(4)])
    stack[2, 1, 3] = stack[2, 3, 1] = value
    with pytest.raises(ValueError, match=f"1 and 3 is {message}"):
        rp.pairwise(stack)
    stack[2, 1, 3], stack[2, 3, 1] = 50, 1
    with pytest.raises(ValueError, match="asymmetric"):
        rp.pairwise(stack)


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.integers(1, 20))
def test_equal_graphs_in_pieces_are_refused_by_plain_rp(seed, size):
    pieces = np.zeros((size + 9, size + 9))
    pieces[:size, :size] = random_graph(seed, size, decades=3)
    pieces[size:, size:] = random_graph(seed, 9)
    with pytest.raises(ValueError, match="disconnected"):
        rp.pairwise([pieces] * 3, "rp2")


@given(st.integers(0, 10**6))
def test_the_components_of_a_stack(seed):
    stack = np.array([random_graph([seed, k], 30, 0.06, connected=False) for k in range(3)])
    components = np.array([connected_components(each)[1] for each in stack])
    assert (same_component(stack) == (components[:, None] == components[:, :, None])).all()


def test_a_stack_builds_no_graph(monkeypatch):
    stack = np.array([random_graph(seed, 12) for seed in range(20)])
    expected = rp.distance(stack[3], stack[7])
    monkeypatch.setattr("rpbench.batch.graphs.GraphBatch.graph", None)
    assert rp.pairwise(stack)[3, 7] == pytest.approx(expected)
