"""Distances between the spectra of the non-backtracking matrices.

That matrix has a row for each direction of each edge, and counts the walks that never turn
straight back. Apart from ±1, its eigenvalues are those of [[A, I − D], [I, 0]] on the 2-core.
"""

from math import lcm

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

from rpbench.contract import Cost
from rpbench.foundation.arrays import Array, Sparse, column_norms, norm
from rpbench.foundation.costs import Size, Work
from rpbench.foundation.errors import ConvergenceError, check_count
from rpbench.foundation.resources import in_threads, require_memory, threads
from rpbench.graph import Graph, unweighted
from rpbench.metrics.patterns import onion_layers
from rpbench.metrics.registry import register

_DENSE_UP_TO = 200  # vertices of a component
_DENSE_IF_FILLED = 500
_ROUNDING = 1e-6  # repeated eigenvalues of this matrix keep only half of their digits
_POWER = 5  # odd, so that λ and −λ stay apart
_BINS = 100  # along the radius, and along the angle
_ASSIGN_UP_TO = 300  # equal lumps, beyond which a linear programme is faster


def _reduced_matrices(graph: Graph) -> list[Sparse]:
    """[[A, I − D], [I, 0]] for each component of the 2-core."""
    adjacency = unweighted(graph).adjacency
    core = np.flatnonzero(onion_layers(adjacency)[0] >= 2)
    if not len(core):
        return []
    adjacency = adjacency[core][:, core]
    component = connected_components(adjacency)[1]
    groups = np.split(np.argsort(component, kind="stable"), np.cumsum(np.bincount(component))[:-1])
    return [_reduced(adjacency[group][:, group]) for group in groups]


def _reduced(adjacency: Sparse) -> Sparse:
    excess = sp.diags_array(1.0 - np.diff(adjacency.indptr))
    identity = sp.eye_array(adjacency.shape[0])
    return sp.block_array([[adjacency, excess], [identity, None]], format="csr")


def _all_eigenvalues(matrix: Sparse) -> Array:
    size = matrix.shape[0]
    require_memory(
        40 * size**2,
        f"The non-backtracking spectrum of {size // 2:,} vertices",
        "Use the metric nonbacktracking.",
    )
    return np.linalg.eigvals(matrix.toarray()).astype(complex)


def _takes_all(vertices: float, entries: float, count: int) -> bool:
    """Whether all the eigenvalues come quicker than the leading ones by iteration."""
    is_filled = vertices <= _DENSE_IF_FILLED and entries > vertices**2 / 4
    return is_filled or vertices <= max(_DENSE_UP_TO, 2 * count)


def _leading_eigenvalues(matrix: Sparse, count: int) -> Array:
    """At least `count` of the eigenvalues that are largest in size."""
    size = matrix.shape[0]
    if _takes_all(size // 2, matrix.nnz, count):
        return _all_eigenvalues(matrix)

    def power(x: Array) -> Array:
        for _ in range(_POWER):
            x = matrix @ x
        return x

    # A power spreads the crowded eigenvalues apart, so that Arnoldi's method needs fewer steps.
    operator = LinearOperator(matrix.shape, power, dtype=np.float64)
    start = np.random.default_rng(0).standard_normal(size)
    try:
        vectors = eigs(operator, count + 2, v0=start, tol=1e-10, maxiter=300)[1]
    except ArpackError:
        return _all_or_fail(matrix)
    images = matrix @ vectors
    values = np.einsum("ij,ij->j", vectors.conj(), images)
    residuals = column_norms(np.abs(images - vectors * values))
    return values if (residuals <= _ROUNDING * np.abs(values)).all() else _all_or_fail(matrix)


def _all_or_fail(matrix: Sparse) -> Array:
    if matrix.shape[0] > 10_000:
        raise ConvergenceError(
            "The leading non-backtracking eigenvalues did not converge. Try a smaller k=."
        )
    return _all_eigenvalues(matrix)


def leading_points(graph: Graph, *, k: int = 100) -> Array:
    """The k largest eigenvalues, one of each conjugate pair. A graph without a cycle has just 0."""
    count = check_count("k", k)
    parts = [_leading_eigenvalues(matrix, count) for matrix in _reduced_matrices(graph)]
    if not parts:
        return np.zeros(1, dtype=complex)
    values = np.concatenate(parts)
    sizes = np.sort(np.abs(values))[::-1]
    least = sizes[:count][-1] * (1 - _ROUNDING)  # ties are kept, so that no order matters
    return np.sort(values[(np.abs(values) >= least) & (values.imag >= -_ROUNDING)])


def _earth_movers(a: Array, b: Array) -> float:
    """The least mean distance by which equal lumps on the points of `a` move onto those of `b`."""
    from scipy.optimize import LinearConstraint, linear_sum_assignment, milp

    costs = np.abs(a[:, None] - b)
    lumps = lcm(len(a), len(b))
    if lumps <= _ASSIGN_UP_TO or len(a) == len(b):
        costs = costs.repeat(lumps // len(a), axis=0).repeat(lumps // len(b), axis=1)
        return float(costs[linear_sum_assignment(costs)].mean())
    ends = np.indices(costs.shape, np.int32).reshape(2, -1).T + np.array([0, len(a)], np.int32)
    starts = np.arange(0, ends.size + 1, 2, dtype=np.int32)
    moved = sp.csc_array((np.ones(ends.size), ends.ravel(), starts))
    amounts = np.repeat([len(b), len(a)], [len(a), len(b)])
    plan = milp(
        costs.ravel(),
        constraints=LinearConstraint(moved, amounts, amounts),
        options={"presolve": False},
    )
    if not plan.success:
        raise ConvergenceError(f"The earth mover's distance was not found: {plan.message}")
    return float(plan.fun) / costs.size


#: All eigenvalues of an unsymmetric matrix with two rows for each vertex.
_ALL_EIGENVALUES = Work(calls=15, dense_passes=300, inverses=100)


def _leading_cost(size: Size, *, k: int = 100) -> Cost:
    transport = Work(calls=20)
    if _takes_all(size.largest, size.entries, k):
        return Cost(_ALL_EIGENVALUES, transport)
    # Arnoldi's method spends most of its time on its basis, which has a few vectors per eigenvalue.
    return Cost(Work(calls=size.vertices * k / 20, sparse_passes=2 * k), transport)


@register(
    leading_points,
    title="Non-backtracking spectrum",
    labelled=False,
    side_by_side=True,
    cost=_leading_cost,
)
def nonbacktracking(a: Array, b: Array) -> float:
    """The earth mover's distance between the leading non-backtracking eigenvalues.

    These eigenvalues tell how a graph's cycles are arranged. Each graph's k eigenvalues that are
    largest in size, less the lower one of each conjugate pair, are taken as equal heaps in the
    complex plane. This is the least mean distance by which the first heaps must move to become the
    second. It ignores labels and weights, and takes any graph.

    Parameters
    ----------
    k : int, default 100
        The number of eigenvalues. Those that tie with the last are taken too. A few show
        communities and hubs, and are much faster.

    Raises
    ------
    ConvergenceError
        If the eigenvalues of a component of over 5,000 vertices crowd too closely.

    Notes
    -----
    Trees that hang on a graph change nothing, and a graph without a cycle has the one eigenvalue 0.
    In a component of over 200 vertices, an eigenvalue that a symmetry repeats may be counted too
    seldom.

    Sizes: each graph has its own vertices, and the heaps are shares.

    Cost: Arnoldi's method on a sparse matrix of 2n rows, and a small transport problem per pair.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.complete_graph(4), nx.complete_graph(7), "nonbacktracking", k=1), 4)
    3.0

    References
    ----------
    L. Torres, P. Suárez-Serrato and T. Eliassi-Rad, "Non-backtracking cycles: length spectrum
    theory and graph mining applications", Applied Network Science 4, 2019.
    """
    return _earth_movers(a, b)


def cumulative_spectrum(graph: Graph) -> Array:
    """The share of the eigenvalues below each rescaled radius and angle, on a grid."""
    parts = [_all_eigenvalues(matrix) for matrix in _reduced_matrices(graph)]
    if not parts:
        return np.zeros(_BINS**2)
    values = np.concatenate(parts)
    values = values[values.imag >= -_ROUNDING]
    logs = np.log(np.abs(values))
    radii = logs / logs.max() if logs.max() > _ROUNDING else np.zeros(len(values))
    angles = np.abs(np.angle(values)) / np.pi
    counts = np.bincount(_bin(radii) * _BINS + _bin(angles), minlength=_BINS**2)
    return counts.reshape(_BINS, _BINS).cumsum(axis=0).cumsum(axis=1).ravel() / len(values)


def _bin(shares: Array) -> Array:
    """Many eigenvalues lie right on the edge of a bin. Rounding must not choose their side."""
    return np.clip((shares + _ROUNDING) * _BINS, 0, _BINS - 1).astype(np.int64)


class _Pending:
    """A graph whose spectrum is computed when it is first needed."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._spectrum: Array | None = None

    def spectrum(self) -> Array:
        if self._spectrum is None:
            self._spectrum = cumulative_spectrum(self.graph)
        return self._spectrum


@register(
    _Pending,
    title="Non-backtracking distribution",
    labelled=False,
    norm=2,
    features=cumulative_spectrum,
    cost=Cost(_ALL_EIGENVALUES, Work(calls=0.5), among_many=Work(calls=0.02)),
)
def nonbacktracking_distribution(a: _Pending, b: _Pending) -> float:
    """The distance between the distributions of all non-backtracking eigenvalues.

    An eigenvalue λ is placed at the radius log |λ| / log ρ, where ρ is the largest, and at its
    angle, from 0 to π. That makes graphs of any size and density comparable. With F the share of
    the eigenvalues below each point of a 100 × 100 grid, this is ‖F₁ − F₂‖₂, from 0 to 100. It
    ignores labels and weights, takes any graph, and has no options.

    Raises
    ------
    TooLargeError
        If a dense matrix of 2n rows does not fit in memory.

    Notes
    -----
    Trees that hang on a graph change nothing, and F is 0 for a graph without a cycle. Every
    component has the eigenvalue 1, on the edge of the grid. It is always counted here, while in
    netrd rounding decides that.

    Sizes: each graph has its own vertices, and F is a share.

    Cost: all eigenvalues of an unsymmetric matrix of 2n rows, which is O(n³) time, and about fifty
    times that of `spectral_laplacian`.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> a, b = nx.complete_graph(4), nx.complete_graph(7)
    >>> round(rp.distance(a, b, "nonbacktracking_distribution"), 4)
    12.1083

    References
    ----------
    A. Mellor and A. Grusovin, "Graph comparison via the nonbacktracking spectrum", Physical Review
    E 99, 2019.
    """
    if min(len(a.graph), len(b.graph)) > 100 and threads() > 1:
        from threadpoolctl import threadpool_limits

        # LAPACK's threads gain little on this problem, so the two graphs share the cores.
        with threadpool_limits(threads() // 2, "blas"):
            in_threads(_Pending.spectrum, [a, b])
    return norm(a.spectrum() - b.spectrum(), 2)
