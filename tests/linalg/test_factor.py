"""The sparse factor, and what is refused before any is computed."""

import sys

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from oracles import laplacian, random_graph

from rpbench import models
from rpbench.foundation.errors import PrecisionError, TooLargeError, UnavailableError
from rpbench.graph import edges, from_edges
from rpbench.linalg import Laplacian, fill, lapack, make_solver
from rpbench.linalg.direct import DirectSolver
from rpbench.linalg.kernels import ordering


@given(st.integers(2, 90), st.floats(0.01, 0.6), st.sampled_from([0.0, 0.2]), st.integers(0, 99))
def test_the_factor_gives_every_resistance_whatever_the_panels_hold(n, density, shift, seed):
    a = random_graph(seed, n, density, connected=seed % 2 == 0)
    matrix = Laplacian(sp.csr_array(a), shift)
    center = matrix.center(np.eye(n))
    inverse = center @ np.linalg.pinv(laplacian(a) + shift * np.eye(n), 1e-10) @ center
    expected = inverse.diagonal()[:, None] + inverse.diagonal() - 2 * inverse
    solver = DirectSolver(matrix)
    u, v = np.triu_indices(n, 1)
    assert np.allclose(solver.diagonal, inverse.diagonal())
    assert np.allclose(solver.between(u, v)[0], expected[u, v])
    assert np.allclose(solver.resistances(np.arange(n), np.arange(n)[-11:]), expected[:, -11:])


def test_the_resistances_of_all_edges_take_no_solve_and_meet_foster_s_theorem(monkeypatch):
    adjacency = models.draw("grid", n=4900).adjacency
    solver = DirectSolver(Laplacian(adjacency))
    monkeypatch.setattr(solver, "solve", None)
    u, v, _ = edges(adjacency)
    assert solver.between(u, v)[0].sum() == pytest.approx(4899, rel=1e-12)


def test_the_predicted_fill_is_close_to_the_true_one():
    matrix = Laplacian(models.draw("grid", n=900).adjacency)
    plan = fill.predict(matrix, np.inf)
    ordered = (matrix.matrix().toarray() + np.eye(900))[np.ix_(plan.order, plan.order)]
    true_fill = np.count_nonzero(np.tril(np.linalg.cholesky(ordered), -1))
    assert true_fill <= plan.fill <= 1.15 * true_fill


def test_an_expander_is_refused_without_ordering_it(monkeypatch):
    monkeypatch.setattr(ordering, "minimum_degree", None)
    expander = Laplacian(models.draw("barabasi_albert", 0, n=20_000, m=5).adjacency)
    with pytest.raises(TooLargeError, match="fill in"):
        fill.predict(expander, 1e8, quick=True)


def test_trees_and_meshes_with_a_hub_are_not_taken_for_expanders():
    tree = models.draw("barabasi_albert", 0, n=20_000, m=1)
    u, v, _ = edges(models.draw("grid", n=19_881).adjacency)
    spokes = np.arange(1, 19_881)
    wheel = from_edges(19_881, np.append(u, 0 * spokes), np.append(v, spokes))
    for graph in (tree, wheel):
        assert len(fill.predict(Laplacian(graph.adjacency), 1e8, quick=True).order) == len(graph)


def test_lapack_without_the_gil_inverts_and_reports_failure(monkeypatch):
    monkeypatch.setattr(lapack, "_TINY", 0)
    matrix = laplacian(random_graph(0, 30, 0.3)) + np.eye(30)
    inverse = lapack.invert(lapack.cholesky(matrix.copy()))
    assert np.allclose(np.triu(inverse), np.triu(np.linalg.inv(matrix)))
    with pytest.raises(PrecisionError):
        lapack.cholesky(-matrix)


def test_only_multigrid_needs_pyamg(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyamg", None)
    path = Laplacian(models.draw("path", n=1500).adjacency)
    with pytest.raises(UnavailableError, match="pip install pyamg"):
        make_solver(path, "cg_amg")
    assert make_solver(path, "auto", 1).between(np.array([0]), np.array([9]))[0] == pytest.approx(9)
