"""A few resistances in a large graph: narrow blocks, and the bound from a spanning tree."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import laplacian, random_graph, resistances

import rpbench as rp
from rpbench.linalg import Laplacian, cg
from rpbench.linalg.spanning_tree import SpanningTree


@given(st.integers(0, 10**6), st.sampled_from([1.0, 1e-2, 1e-4]))
def test_the_bound_holds_the_truth(seed, noise):
    matrix = random_graph(seed, 15, decades=2)
    current = np.eye(15)[2] - np.eye(15)[9]
    voltages = np.linalg.pinv(laplacian(matrix)) @ current
    voltages += noise * np.random.default_rng(seed).normal(size=15)
    value, error = SpanningTree(Laplacian(rp.Graph(matrix).adjacency)).resistance(current, voltages)
    assert value - 1e-9 <= resistances(matrix)[2, 9] <= value + error + 1e-9


def test_few_pairs_need_no_calibration(monkeypatch):
    monkeypatch.setattr("rpbench.linalg.costs._NARROW_FROM", 0)
    monkeypatch.setattr(cg.JacobiCG, "calibrate", None)
    matrix = random_graph(0, 300, 0.01)
    found = rp.resistance(matrix, [(0, 299), (7, 150), (3, 4)], solver="cg_approx_chol")
    assert found == pytest.approx(resistances(matrix)[[0, 7, 3], [299, 150, 4]], rel=1e-8)
