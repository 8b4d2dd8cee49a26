"""Distances from how heat spreads on a graph."""

from typing import NamedTuple

import numpy as np

from rpbench.contract import Cost
from rpbench.contract.cost import EIGENVALUES, EIGENVECTORS
from rpbench.foundation.arrays import Array, norm, row_dots
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import check_choice
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph
from rpbench.metrics.registry import register
from rpbench.metrics.spectral import dense_laplacian, spectra, spectrum, without_weights

_TIMES = np.logspace(-2, 2, 256)
_SCAN_STEP = 0.05  # in the logarithm of time


def heat_trace(graph: Graph, *, normalization: str = "none") -> Array:
    return _traces(spectrum(without_weights(graph), "normalized")[None], normalization)[0]


def heat_traces(stack: Array, *, normalization: str = "none") -> list[Array]:
    return list(_traces(np.array(spectra("normalized", np.sign(stack))), normalization))


def _traces(values: Array, normalization: str) -> Array:
    """A row for each row of eigenvalues."""
    check_choice("normalization", normalization, ["none", "empty", "complete"])
    n = max(values.shape[1], 1)
    exponents = values[:, :, None] * -_TIMES
    trace = np.ones(values.shape[1]) @ np.exp(exponents, out=exponents)
    if normalization == "complete":
        return trace / (1 + (n - 1) * np.exp(-_TIMES * n / max(n - 1, 1)))
    return trace / n if normalization == "empty" else trace


@register(
    heat_trace,
    title="NetLSD",
    stacked=heat_traces,
    labelled=False,
    norm=2,
    cost=Cost.of_vectors(EIGENVALUES),
)
def netlsd(a: Array, b: Array) -> float:
    """The distance between heat traces: how much heat stays where it began, over time.

    The heat trace is h(t) = Σ exp(−tλ) over the eigenvalues λ of the normalized Laplacian. Short
    times reflect the local structure, and long times the global. This is the Euclidean distance
    between the traces at 256 times from 0.01 to 100, evenly spaced in their logarithm. It ignores
    labels and weights, and takes any graph.

    Parameters
    ----------
    normalization : {"none", "empty", "complete"}, default "none"
        Divide each trace by that of the empty or the complete graph of its size.

    Raises
    ------
    TooLargeError
        If the spectrum of a component does not fit in memory.

    Notes
    -----
    Sizes: each graph has its own vertices. A trace starts at their number, so that a difference in
    size dominates unless there is a `normalization`.

    Cost: O(s³) time and O(s²) memory for each component of s vertices.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "netlsd"), 4)
    0.9042

    References
    ----------
    A. Tsitsulin, D. Mottin, P. Karras, A. Bronstein and E. Müller, "NetLSD: hearing the shape of a
    graph", KDD 2018.
    """
    return norm(a - b, 2)


class Modes(NamedTuple):
    """The Laplacian's eigenvalues, which are rates of cooling, and its eigenvectors.

    They cover the vertices that have an edge. A last rate of 0 stands for all the others.
    """

    vertices: Array
    rates: Array
    shapes: Array


def modes(graph: Graph) -> Modes:
    vertices = np.flatnonzero(np.diff(graph.adjacency.indptr))
    n = len(vertices)
    require_memory(48 * n**2, f"The diffusion distance on {n:,} vertices", "Use rp2_randomized.")
    adjacency = graph.adjacency if n == len(graph) else graph.adjacency[vertices][:, vertices]
    rates, shapes = np.linalg.eigh(dense_laplacian(adjacency.toarray()))
    rates[rates < 1e-13 * rates.max(initial=0.0)] = 0.0
    return Modes(vertices, np.append(rates, 0.0), shapes)


def _overlap(a: Modes, b: Modes) -> Array:
    """The squared inner product of each mode of one graph with each of the other."""
    in_both_a = np.isin(a.vertices, b.vertices, kind="table")
    in_both_b = np.isin(b.vertices, a.vertices, kind="table")
    overlap = np.zeros((len(a.rates), len(b.rates)))
    overlap[:-1, :-1] = (a.shapes[in_both_a].T @ b.shapes[in_both_b]) ** 2
    overlap[:-1, -1] = (a.shapes[~in_both_a] ** 2).sum(axis=0)
    overlap[-1, :-1] = (b.shapes[~in_both_b] ** 2).sum(axis=0)
    return overlap


@register(
    modes,
    title="Graph diffusion",
    side_by_side=True,
    ignores_isolated=True,
    cost=Cost(EIGENVECTORS, Work(calls=4, dense_passes=16, inverses=2)),
)
def graph_diffusion(a: Modes, b: Modes) -> float:
    """The largest difference, at any time, between the ways in which heat spreads on the graphs.

    Column i of exp(−tL) is where heat put on vertex i has gone after a time t. This is the maximum
    over t of the Frobenius norm of exp(−tL₁) − exp(−tL₂). It takes any graph, and has no options.

    Raises
    ------
    TooLargeError
        If the eigenvectors do not fit in memory.

    Notes
    -----
    netrd scans 1,000 evenly spaced times. This finds the maximum, and so is slightly larger.

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing.

    Cost: O(n³) time for each graph and for each pair, and O(n²) memory, on the n vertices that have
    an edge.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "graph_diffusion"), 4)
    0.4551

    References
    ----------
    D. K. Hammond, Y. Gur and C. R. Johnson, "Graph diffusion distance: a difference measure for
    weighted graphs based on the graph Laplacian exponential kernel", IEEE GlobalSIP 2013.
    """
    from scipy.optimize import minimize_scalar  # slow to import

    if all(map(np.array_equal, a, b)):
        return 0.0
    overlap = _overlap(a, b)

    def square(log_time: float) -> float:
        time = np.exp(log_time)
        gaps = np.exp(-time * a.rates)[:, None] - np.exp(-time * b.rates)
        return float(np.einsum("ij,ij,ij->", overlap, gaps, gaps))

    # Scan all times with the expanded square, which is cheap; refine with the one that is accurate.
    rates = np.append(a.rates[a.rates > 0], b.rates[b.rates > 0])
    grid = np.arange(np.log(0.01 / rates.max()), np.log(40 / rates.min()), _SCAN_STEP)
    x = np.exp(-np.outer(np.exp(grid), a.rates))
    y = np.exp(-np.outer(np.exp(grid), b.rates))
    scan = x**2 @ overlap.sum(axis=1) + y**2 @ overlap.sum(axis=0) - 2 * row_dots(x @ overlap, y)
    if scan.max() < 1e-9 * len(a.rates):
        scan = np.array([square(log_time) for log_time in grid])
    peak = grid[scan.argmax()]
    bounds = (peak - _SCAN_STEP, peak + _SCAN_STEP)
    best = minimize_scalar(lambda log_time: -square(log_time), bounds=bounds, method="bounded")
    return float(-best.fun) ** 0.5
