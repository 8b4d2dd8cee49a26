"""One set of checks for every registered metric."""

import numpy as np
import pytest
from oracles import random_graph

import rpbench as rp
from rpbench.foundation.errors import DisconnectedError
from rpbench.graph import subgraph
from rpbench.metrics import METRICS

pytestmark = pytest.mark.parametrize("name", METRICS)
A, B, C = (rp.Graph(random_graph(seed, 12)) for seed in range(3))


def test_identity_symmetry_and_a_native_float(name):
    value = rp.distance(A, B, name)
    assert type(value) is float and value > 0
    assert rp.distance(A, A, name) == 0
    assert rp.distance(B, A, name) == pytest.approx(value)


def test_the_order_of_storage_does_not_matter(name):
    rng = np.random.default_rng(0)
    a, b = (subgraph(graph, rng.permutation(12)) for graph in (A, B))
    noise = 0.3 if name == "rp2_sketch" else 1e-6  # its signs follow the stored edges
    assert rp.distance(a, b, name) == pytest.approx(rp.distance(A, B, name), rel=noise)


def test_one_vertex_and_no_edges(name):
    for n in (0, 1, 4):
        assert rp.distance(np.zeros((n, n)), np.zeros((n, n)), name) == 0


def test_it_declares_whether_it_needs_connected_graphs(name):
    split = rp.Graph(np.pad(random_graph(0, 11), (0, 1)))
    if METRICS[name].connected:
        with pytest.raises(DisconnectedError):
            rp.distance(A, split, name)
    else:
        assert rp.distance(A, split, name) > 0


def test_it_declares_whether_labels_matter(name):
    renamed = rp.Graph(A.adjacency, A.labels[1:] + A.labels[:1])
    assert (rp.distance(A, renamed, name) > 1e-6) == METRICS[name].labelled


def test_pairwise_agrees_also_from_disk(name, monkeypatch):
    monkeypatch.setattr("rpbench.batch.spill.MEMORY_BYTES", 1)
    graphs = [A, B, C, B, A]
    expected = [[rp.distance(a, b, name) for b in graphs] for a in graphs]
    assert rp.pairwise(graphs, name) == pytest.approx(np.array(expected), abs=1e-6)
