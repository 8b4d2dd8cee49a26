"""Chosen resistances in a large graph: the bound from a spanning forest, and light cuts."""

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from oracles import random_graph, resistances
from scipy.linalg import block_diag

import rpbench as rp
from rpbench.linalg import Laplacian, cg
from rpbench.linalg.kernels.lanes import block
from rpbench.linalg.kernels.sweeps import flow_energy
from rpbench.linalg.spanning_tree import spanning_forest


@given(st.integers(0, 10**6), st.sampled_from([0, 2, 8]))
def test_a_forests_flow_bounds_the_electrical_energy(seed, decades):
    matrix = block_diag(random_graph(seed, 15, decades=decades), [[0]], [[0, 2], [2, 0]])
    currents = block(18)
    currents[[2, 9, 16, 17], [0, 0, 1, 1]] = 1, -1, 1, -1
    forest = spanning_forest(Laplacian(rp.Graph(matrix).adjacency))
    energies = flow_energy(*forest, currents)
    assert len(forest.children) == 18 - 3
    assert energies[0] >= rp.resistance(matrix, [(2, 9)])[0] * (1 - 1e-6)
    assert energies[1:3].tolist() == [0.5, 0]


def test_few_pairs_need_no_calibration(monkeypatch):
    monkeypatch.setattr("rpbench.linalg.costs._NARROW_FROM", 0)
    monkeypatch.setattr(cg.JacobiCG, "calibrate", None)
    matrix = random_graph(0, 300, 0.01)
    found = rp.resistance(matrix, [(0, 299), (7, 150), (3, 4)], solver="cg_approx_chol")
    assert found == pytest.approx(resistances(matrix)[[0, 7, 3], [299, 150, 4]], rel=1e-8)


SIZE = 400
PART = random_graph(0, SIZE, 0.02)
INSIDE = resistances(PART)


def chain(bridges):
    """Copies of PART, with a bridge from each one's first vertex to that of the next."""
    n = SIZE * (len(bridges) + 1)
    starts = SIZE * np.arange(len(bridges))
    joins = sp.coo_array((bridges, (starts, starts + SIZE)), shape=(n, n))
    return sp.block_diag([sp.csr_array(PART)] * (len(bridges) + 1)) + joins + joins.T


def in_series(bridges, u, v):
    (first, i), (second, j) = divmod(u, SIZE), divmod(v, SIZE)
    if first == second:
        return INSIDE[i, j]
    return INSIDE[i, 0] + sum(1 / weight for weight in bridges[first:second]) + INSIDE[0, j]


@pytest.mark.parametrize("solver", ["auto", "cg_approx_chol"])
@pytest.mark.parametrize(
    "bridges",
    [[1e-5], [1e-7], [1e-9], [1e-12], [1e-200], [1e-6, 1e-9, 1e-12], [1e-40, 1e-7, 1e-90]],
    ids=str,
)
def test_pairs_across_and_beside_light_bridges(bridges, solver):
    pairs = np.sort(np.random.default_rng(0).choice(SIZE * (len(bridges) + 1), (20, 2), False))
    expected = [in_series(bridges, u, v) for u, v in pairs]
    assert rp.resistance(chain(bridges), pairs, solver=solver) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("weight", [1e-3, 1e-8, 1e-11, 1e-14, 1e-30])
def test_a_light_cut_of_many_edges(weight):
    """With each vertex joined to its copy, the Laplacian has the blocks L and L + 2w."""
    rungs = weight * sp.eye_array(SIZE)
    graph = sp.block_array([[sp.csr_array(PART), rungs], [rungs, sp.csr_array(PART)]])
    eigenvalues, vectors = np.linalg.eigh(np.diag(PART.sum(axis=1)) - PART)
    eigenvalues[0] = 0.0
    odd = 1 / (eigenvalues + 2 * weight)
    across = INSIDE[3, 8] / 2 + (vectors[3] + vectors[8]) ** 2 @ odd / 2
    beside = INSIDE[3, 8] / 2 + (vectors[3] - vectors[8])[1:] ** 2 @ odd[1:] / 2
    found = rp.resistance(graph, [(3, SIZE + 8), (3, 8)], solver="cg_jacobi")
    assert found == pytest.approx([across, beside], rel=1e-7)


def test_estimates_beside_a_light_bridge():
    bridges = [1e-9] * 6
    graph = rp.Graph(chain(bridges))
    expected = [in_series(bridges, u, v) for u, v in graph.to_networkx().edges]
    assert rp.resistance(graph, rtol=0.4, solver="cg_jacobi") == pytest.approx(expected, rel=0.4)
