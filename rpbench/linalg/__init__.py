"""Laplacian solvers. This folder knows matrices only.

Importing it loads no compiler: numba comes in with the first sparse solver.
"""

from rpbench.linalg.auto import SOLVERS, make_solver
from rpbench.linalg.base import Solver
from rpbench.linalg.laplacian import Laplacian

__all__ = ["SOLVERS", "Laplacian", "Solver", "make_solver"]
