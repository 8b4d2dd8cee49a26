import gc
import weakref

import numpy as np
import pytest
import scipy.sparse as sp
from oracles import laplacian, random_graph

from rpbench import models
from rpbench.foundation.errors import ConvergenceError, TooLargeError
from rpbench.linalg import SOLVERS, Laplacian, make_solver
from rpbench.linalg.cg import JacobiCG
from rpbench.linalg.direct import DirectSolver
from rpbench.linalg.eigen import lowest_modes


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize(("connected", "shift"), [(True, 0.0), (False, 0.0), (False, 0.3)])
def test_solutions_and_diagonal_match_the_pseudo_inverse(name, connected, shift):
    if name == "cg_amg":
        pytest.importorskip("pyamg")
    a = random_graph(1, 70, 0.025, connected)
    matrix = Laplacian(sp.csr_array(a), shift)
    center = np.linalg.pinv(laplacian(a), 1e-10) @ laplacian(a)
    inverse = center @ np.linalg.pinv(laplacian(a) + shift * np.eye(70), 1e-10) @ center
    rhs = np.random.default_rng(0).standard_normal((70, 37))
    solver = make_solver(matrix, name, 37)
    assert solver.solve(rhs, 1e-11) == pytest.approx(inverse @ rhs, abs=1e-6)
    assert solver.diagonal == pytest.approx(inverse.diagonal(), abs=1e-7)


@pytest.mark.parametrize("name", ["direct", "cg_jacobi", "cg_approx_chol", "cg_amg"])
def test_solutions_do_not_depend_on_threads_or_the_global_generator(name, monkeypatch):
    if name == "cg_amg":
        pytest.importorskip("pyamg")
    adjacency = models.draw("grid", n=900).adjacency
    rhs = np.random.default_rng(0).random((900, 40))
    found = []
    for threads in (1, 3):
        monkeypatch.setenv("OMP_NUM_THREADS", str(threads))
        np.random.seed(threads)
        found.append(make_solver(Laplacian(adjacency), name).solve(rhs))
    assert np.array_equal(*found)


def test_an_unconverged_solve_raises():
    solver = JacobiCG(Laplacian(models.draw("path", n=500).adjacency), max_iterations=5)
    with pytest.raises(ConvergenceError, match="did not converge"):
        solver.solve(np.arange(500.0)[:, None])


def test_auto_follows_the_structure():
    expander, mesh = models.draw("barabasi_albert", 0, n=20_000, m=5), models.draw("grid", n=20_000)
    assert make_solver(Laplacian(expander.adjacency), "auto", 64).name == "cg_jacobi"
    assert make_solver(Laplacian(mesh.adjacency), "auto", 64).name == "direct"
    with pytest.raises(TooLargeError, match="fill in"):
        DirectSolver(Laplacian(expander.adjacency), max_work=1e7)


def test_auto_falls_back_when_jacobi_stalls():
    graph = models.draw("watts_strogatz", 0, n=8000, degree=8, beta=0.3)
    upper = sp.triu(graph.adjacency, format="csr")
    upper.data = 10 ** np.random.default_rng(0).uniform(-8, 8, upper.nnz)
    matrix = Laplacian(sp.csr_array(upper + upper.T))
    solver = make_solver(matrix, "auto", 4)
    rhs = matrix.center(np.random.default_rng(1).random((8000, 4)))
    x = solver.solve(rhs, 1e-4)
    assert solver.tried[0] == "cg_jacobi" != solver.name
    assert np.linalg.norm(matrix.matrix() @ x - rhs) <= 1e-4 * np.linalg.norm(rhs)


def test_lowest_modes_find_repeated_eigenvalues():
    graph = models.draw("cycle", n=200)
    values, _ = lowest_modes(make_solver(Laplacian(graph.adjacency)), 6)
    assert values == pytest.approx(2 - 2 * np.cos(2 * np.pi * np.repeat([1, 2, 3], 2) / 200))


def test_auto_leaves_jacobi_if_the_first_solve_is_slow():
    graph = models.draw("barabasi_albert", 0, n=6000, m=8)
    upper = sp.triu(graph.adjacency, format="csr")
    upper.data = 10 ** np.random.default_rng(0).uniform(-5, 5, upper.nnz)
    for adjacency, name in ((graph.adjacency, "cg_jacobi"), (upper + upper.T, "cg_approx_chol")):
        solver = make_solver(Laplacian(sp.csr_array(adjacency)), "auto", 256)
        jacobi = JacobiCG(solver.laplacian)
        jacobi.calibrate()
        assert jacobi.iterations < 140  # so it is left for its cost, and has not stalled
        solver.calibrate()
        assert (solver.tried[0], solver.name) == ("cg_jacobi", name)


def test_a_solver_that_gave_up_on_a_factor_is_freed_without_the_collector():
    adjacency = models.draw("barabasi_albert", 0, n=20_000, m=3).adjacency
    make_solver(Laplacian(adjacency), "auto", 128)  # compiling keeps frames of its own
    gc.disable()
    try:
        solver = weakref.ref(make_solver(Laplacian(adjacency), "auto", 128))
        assert solver() is None
    finally:
        gc.enable()
