"""Laplacian solvers: set-up and 16 right-hand sides."""

from importlib.util import find_spec

import numpy as np

from rpbench.linalg import SOLVERS, Laplacian, make_solver

from .inputs import allocated, graph, sizes, unit


class Solve:
    param_names = ("solver", "model", "n")
    params = (
        list(SOLVERS),
        ["barabasi_albert", "watts_strogatz", "grid"],
        sizes(1200, 3000, 20_000),
    )

    def setup(self, solver: str, model: str, n: int) -> None:
        fills = solver == "dense" or (solver in ("direct", "cg_amg") and model != "grid")
        if fills and n > 2000:
            raise NotImplementedError  # asv's way to skip
        if solver == "cg_amg" and not find_spec("pyamg"):
            raise NotImplementedError
        self.name = solver
        self.adjacency = graph(model, n).adjacency
        self.rhs = np.random.default_rng(0).standard_normal((n, 16))
        self.rhs -= self.rhs.mean(axis=0)
        self.x = self.work()

    def work(self) -> np.ndarray:
        self.solver = make_solver(Laplacian(self.adjacency), self.name, 16)
        return self.solver.solve(self.rhs, 1e-6)

    def time_solve(self, *_: object) -> None:
        self.work()

    def peakmem_solve(self, *_: object) -> None:
        self.work()

    @unit("bytes")
    def track_allocated(self, *_: object) -> int:
        return allocated(self.work)

    @unit("iterations")
    def track_iterations(self, *_: object) -> int:
        return self.solver.iterations

    @unit("error")
    def track_residual(self, *_: object) -> float:
        residual = self.solver.laplacian.matrix() @ self.x - self.rhs
        return float(np.max(np.linalg.norm(residual, axis=0) / np.linalg.norm(self.rhs, axis=0)))
