"""Divergences between densities that a Laplacian's spectrum gives."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy.special import entr

from rpbench.batch.norms.divergence import all_jensen_shannon, root_jensen_shannon
from rpbench.contract import Cost, Direction
from rpbench.contract.cost import EIGENVALUES, EIGENVECTORS
from rpbench.foundation.arrays import Array
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import check_choice, check_number
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, unweighted
from rpbench.linalg.lapack import eigenvalues_of_each
from rpbench.metrics.covers import Covered
from rpbench.metrics.registry import register
from rpbench.metrics.spectral import laplacian_matrix, normalized_spectrum

_HALF_WIDTH_IN_DEVIATIONS = 1.1775  # √(2 ln 2), as netrd rounds it
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


class State(NamedTuple):
    matrix: Array
    eigenvalues: Array


def density_matrix(graph: Graph, *, beta: float = 0.1) -> State:
    """exp(−βL) over its trace."""
    check_number("beta", beta, strict=True)
    n = len(graph)
    if not n:
        return State(np.zeros((0, 0)), np.zeros(0))
    require_memory(48 * n**2, f"The density matrix of {n:,} vertices", "Use netlsd.")
    laplacian = laplacian_matrix(unweighted(graph)).toarray()
    values, vectors = np.linalg.eigh(laplacian)
    shares = np.exp(-beta * (values - values[0]))
    shares /= shares.sum()
    vectors *= np.sqrt(shares)
    return State(vectors @ vectors.T, shares)


def _entropy(eigenvalues: Array, q: float) -> float:
    shares = eigenvalues[eigenvalues > 1e-15]  # the rest is rounding, which a root would magnify
    if q == 1:
        return float(entr(shares).sum() / np.log(2))
    return float(np.log2(np.sum(shares**q)) / (1 - q))


@register(
    density_matrix,
    title="Quantum divergence",
    side_by_side=True,
    cost=Cost(EIGENVECTORS, EIGENVALUES, whole=True),
)
def quantum_jsd(a: State, b: State, *, q: float = 1.0) -> float:
    """The root of the quantum Jensen–Shannon divergence between the heat kernels, from 0 to 1.

    A graph's density matrix is ρ = exp(−βL) over its trace, and S(ρ) = −tr ρ log₂ ρ is its entropy.
    This is √(S((ρ₁ + ρ₂)/2) − (S(ρ₁) + S(ρ₂))/2). It matches vertices by label, ignores weights,
    and takes any graph.

    Parameters
    ----------
    beta : float, default 0.1
        The time for which heat spreads. A small one sees neighbours, and a large one communities.
    q : float, default 1
        The order of the Rényi entropy, above 0 and at most 2. The default is S.

    Raises
    ------
    TooLargeError
        If a dense matrix does not fit in memory.

    Notes
    -----
    It is the root of a difference of entropies, so values below 1e-7 are rounding. netrd leaves out
    eigenvalues of ρ below 1e-6, and so differs a little on graphs with hubs.

    Sizes: a vertex that one graph lacks is isolated in it.

    Cost: O(n³) time for each graph, and again for each pair.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "quantum_jsd"), 4)
    0.0364

    References
    ----------
    M. De Domenico and J. Biamonte, "Spectral entropies as information-theoretic tools for complex
    network comparison", Physical Review X 6, 2016.
    """
    check_number("q", check_number("q", q, strict=True), 0, 2)
    if np.array_equal(a.matrix, b.matrix):
        return 0.0
    mixed = _entropy(eigenvalues_of_each((a.matrix + b.matrix)[None] / 2)[0], q)
    apart = (_entropy(a.eigenvalues, q) + _entropy(b.eigenvalues, q)) / 2
    return max(mixed - apart, 0.0) ** 0.5


def smoothed_spectrum(graph: Graph, *, hwhm: float = 0.011775, kernel: str = "normal") -> Array:
    """The density's mass at each node of a quadrature rule on 0 to 2."""
    check_choice("kernel", kernel, ["normal", "lorentzian"])
    panels = ceil(2 / check_number("hwhm", hwhm, 1e-4, 2))
    nodes = ((2 * np.arange(panels)[:, None] + 1 + _NODES) / panels).ravel()
    values = normalized_spectrum(unweighted(graph)) if len(graph) else np.zeros(1)
    density = np.zeros(len(nodes))
    for some in np.array_split(values, ceil(len(values) / 256)):
        squares = ((nodes - some[:, None]) / hwhm) ** 2
        if kernel == "normal":
            # The floor keeps the exponential clear of slow, denormal numbers.
            exponents = np.maximum(-squares * _HALF_WIDTH_IN_DEVIATIONS**2 / 2, -600)
            density += np.exp(exponents).sum(axis=0)
        else:
            density += (1 / (1 + squares)).sum(axis=0)
    masses = density * np.tile(_WEIGHTS, panels)
    return masses / masses.sum()


def _all_density_pairs(first: Sequence[Array], second: Sequence[Array]) -> Array:
    return np.sqrt(np.log(2) * all_jensen_shannon(first, second))


def _covered_spectrum(graph: Graph, *, hwhm: float = 0.011775, kernel: str = "normal") -> Covered:
    return Covered(graph, partial(smoothed_spectrum, hwhm=hwhm, kernel=kernel))


def _between_covers(a: Covered, b: Covered) -> float:
    if a.is_symmetric and b.is_symmetric:
        return spectral_density(a.plain, b.plain)
    return spectral_density(a.cover, b.cover)


@register(
    smoothed_spectrum,
    direction=Direction(
        {"prepare": _covered_spectrum, "compare": _between_covers, "all_pairs": None}
    ),
    title="Spectral density",
    labelled=False,
    all_pairs=_all_density_pairs,
    cost=Cost(replace(EIGENVALUES, calls=4), Work(calls=0.6), among_many=Work(calls=0.1)),
)
def spectral_density(a: Array, b: Array) -> float:
    """The root of the Jensen–Shannon divergence between smoothed Laplacian spectra.

    Each eigenvalue of the normalized Laplacian is spread into a narrow bump. Their sum, scaled to
    area 1 between 0 and 2, is the graph's spectral density. This is the root of the divergence in
    nats between the two densities, from 0 to √(ln 2). netrd calls it LaplacianSpectral. It ignores
    labels and weights, and takes any graph.

    Parameters
    ----------
    hwhm : float, default 0.011775
        The half width of a bump at half its height.
    kernel : {"normal", "lorentzian"}, default "normal"
        The shape of a bump.

    Raises
    ------
    TooLargeError
        If a component's dense matrix does not fit in memory.

    Notes
    -----
    Sizes: each graph has its own vertices, and the density does not grow with them. An isolated
    vertex adds the eigenvalue 0.

    Direction: as in netrd, a graph's spectrum is that of its double cover, which has each vertex as
    a sender and as a receiver. That does not see a reversal of all arcs. Two graphs in which every
    arc has its reverse are compared as undirected ones.

    Cost: all eigenvalues of each component, which is O(n³) time.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "spectral_density"), 4)
    0.6798

    References
    ----------
    A. Banerjee, "Structural distance and evolutionary relationship of networks", Biosystems 107,
    2012.
    """
    return np.log(2).item() ** 0.5 * root_jensen_shannon(a, b)
