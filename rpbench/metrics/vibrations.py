"""Distances from the frequencies at which a graph vibrates, if its edges are springs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rpbench.batch.norms import feature_distances
from rpbench.batch.norms.overlaps import Overlaps
from rpbench.contract import Cost, Direction
from rpbench.contract.cost import EIGENVALUES
from rpbench.foundation.arrays import Array
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import check_number
from rpbench.foundation.resources import fits
from rpbench.graph import Graph
from rpbench.metrics.covers import Covered
from rpbench.metrics.edgewise import hamming_of
from rpbench.metrics.registry import register
from rpbench.metrics.spectral import spectrum, without_weights

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


class Vibrations(NamedTuple):
    """A graph and its positive frequencies. Of its n − 1 frequencies, the others are zero."""

    graph: Graph
    frequencies: Array


def vibrations(graph: Graph) -> Vibrations:
    values = spectrum(without_weights(graph), "laplacian")
    # A root would magnify the rounding in the zeros.
    return Vibrations(graph, np.sqrt(values[values > 1e-13 * values.max(initial=0.0)]))


class _Densities:
    """Sums of Lorentzians, sampled by Gauss's rule so that their L² distance is a Euclidean one."""

    def __init__(self, frequencies: Sequence[Array], width: float) -> None:
        self._width = width
        top = max(each.max(initial=0.0) for each in frequencies)
        knots = np.append(np.arange(0, top + width, width), top + width * 2.0 ** np.arange(1, 30))
        halves = np.diff(knots)[:, None] / 2
        self.points = (knots[:-1, None] + halves * (1 + _NODES)).ravel()
        self._scale = np.sqrt(halves * _WEIGHTS).ravel()

    def of(self, frequencies: Array, n: int) -> Array:
        """The density of a graph of n vertices, with an area of 1 on [0, ∞)."""
        if n < 2:
            return np.zeros(len(self.points))
        width = self._width
        area = (n - 1) * np.pi / 2 + np.arctan(frequencies / width).sum()
        density = (n - 1 - len(frequencies)) / (self.points**2 + width**2)
        for start in range(0, len(frequencies), 32):
            offsets = self.points - frequencies[start : start + 32, None]
            offsets *= offsets
            offsets += width**2
            density += np.reciprocal(offsets, out=offsets).sum(axis=0)
        return density * self._scale * (width / area)


def _density_distances(
    first: Sequence[Vibrations], second: Sequence[Vibrations], width: float, size: int | None = None
) -> Array:
    """Between all pairs. `size` adds isolated vertices to each graph, up to that number."""
    densities = _Densities([each.frequencies for each in [*first, *second]], width)
    if len(first) * len(second) > 1 and not fits(
        8.0 * len(densities.points) * (len(first) + len(second))
    ):
        return np.full((len(first), len(second)), np.nan)

    def sampled(graphs: Sequence[Vibrations]) -> list[Array]:
        return [densities.of(each.frequencies, size or len(each.graph)) for each in graphs]

    rows = sampled(first)
    return feature_distances(rows, rows if first is second else sampled(second))


def _all_spectral(
    first: Sequence[Vibrations], second: Sequence[Vibrations], *, hwhm: float = 0.08
) -> Array:
    return _density_distances(first, second, check_number("hwhm", hwhm, 1e-4))


_COST = Cost(
    replace(EIGENVALUES, calls=3), Work(calls=6, sparse_passes=20), among_many=Work(calls=0.005)
)


@register(
    vibrations,
    title="Ipsen–Mikhailov",
    labelled=False,
    all_pairs=_all_spectral,
    cost=_COST,
)
def ipsen_mikhailov(a: Vibrations, b: Vibrations, *, hwhm: float = 0.08) -> float:
    """The distance between the smoothed densities of the graphs' frequencies of vibration.

    The frequencies are the roots of the Laplacian's eigenvalues, less one zero. Each is spread into
    a Lorentzian, and their sum ρ is scaled to area 1. This is √∫ (ρ₁ − ρ₂)² from 0 to ∞. It ignores
    labels and weights, and takes any graph.

    Parameters
    ----------
    hwhm : float, default 0.08
        The half width of a Lorentzian at half its height; at least 0.0001.

    Raises
    ------
    TooLargeError
        If the spectrum of a component does not fit in memory.

    Notes
    -----
    Sizes: each graph has its own vertices, and the densities have area 1 whatever their number. An
    isolated vertex adds the frequency 0.

    Cost: O(s³) time and O(s²) memory for each component of s vertices.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "ipsen_mikhailov"), 4)
    0.7924

    References
    ----------
    M. Ipsen and A. S. Mikhailov, "Evolutionary reconstruction of networks", Physical Review E 66,
    2002.
    """
    return float(_all_spectral([a], [b], hwhm=hwhm)[0, 0])


@lru_cache(1024)
def _unit_width(n: int) -> float:
    """The width at which the empty and the complete graph are at distance 1."""
    from scipy.optimize import brentq  # slow to import, and rarely needed

    complete = np.full(1, n**0.5)  # all of its frequencies are equal, so one stands for them

    def excess(width: float) -> float:
        densities = _Densities([complete], width)
        gap = densities.of(complete, 2) - densities.of(np.empty(0), 2)
        return float(np.linalg.norm(gap)) - 1

    return float(brentq(excess, 0.1, 1, xtol=1e-14))


def _combined(hamming: Array, spectral: Array, xi: float) -> Array:
    xi = check_number("xi", xi)
    return np.sqrt((hamming**2 + xi * spectral**2) / (1 + xi))


def _all_combined(
    first: Sequence[Vibrations], second: Sequence[Vibrations], *, xi: float = 1.0
) -> Array:
    rows = [each.graph for each in first]
    overlaps = Overlaps.of_all(rows, rows if first is second else [each.graph for each in second])
    spectral = np.full((len(first), len(second)), np.nan)
    sizes = np.broadcast_to(np.maximum(overlaps.vertices_in_either, 2), spectral.shape)
    for n in np.unique(sizes[np.isfinite(sizes)]).astype(int).tolist():
        wanted = sizes == n
        i = np.flatnonzero(wanted.any(axis=1))
        j = np.flatnonzero(wanted.any(axis=0))
        some = [first[k] for k in i.tolist()]
        others = some if first is second else [second[k] for k in j.tolist()]
        found = _density_distances(some, others, _unit_width(n), n)
        spectral[wanted] = found[wanted[np.ix_(i, j)]]
    return _combined(hamming_of(overlaps), spectral, xi)


@lru_cache(1024)
def _unit_width_of_covers(n: int) -> float:
    """The same, for the double covers of the empty and the complete directed graph."""
    from scipy.optimize import brentq

    complete = np.sqrt(np.repeat([n - 2.0, n, 2 * n - 2], [n - 1, n - 1, 1]))

    def excess(width: float) -> float:
        densities = _Densities([complete], width)
        gap = densities.of(complete, 2 * n) - densities.of(np.empty(0), 2 * n)
        return float(np.linalg.norm(gap)) - 1

    return float(brentq(excess, 0.05, 1, xtol=1e-14))


def _covered_vibrations(graph: Graph) -> Covered:
    return Covered(graph, vibrations)


def _between_covers(a: Covered, b: Covered, *, xi: float = 1.0) -> float:
    if a.is_symmetric and b.is_symmetric:
        return hamming_ipsen_mikhailov(a.plain, b.plain, xi=xi)
    overlaps = Overlaps.of_pair(a.graph, b.graph)
    n = max(int(overlaps.vertices_in_either), 2)
    spectral = _density_distances([a.cover], [b.cover], _unit_width_of_covers(n), 2 * n)[0, 0]
    return float(_combined(hamming_of(overlaps), spectral, xi))


@register(
    vibrations,
    title="Hamming–Ipsen–Mikhailov",
    direction=Direction(
        {"prepare": _covered_vibrations, "compare": _between_covers, "all_pairs": None}
    ),
    own_vertices=True,
    all_pairs=_all_combined,
    cost=_COST,
)
def hamming_ipsen_mikhailov(a: Vibrations, b: Vibrations, *, xi: float = 1.0) -> float:
    """A blend of the share of differing edges and a distance between spectra, from 0 to 1.

    This is √((H² + ξ·IM²) / (1 + ξ)), where H is `hamming` and IM is `ipsen_mikhailov` at the width
    that puts the empty and the complete graph at distance 1. It ignores weights, and takes any
    graph.

    Parameters
    ----------
    xi : float, default 1
        ξ, the weight of the spectral part. 0 gives `hamming`.

    Raises
    ------
    TooLargeError
        If the spectrum of a component does not fit in memory.

    Notes
    -----
    Sizes: a vertex that one graph lacks is isolated in it. Isolated vertices count in both parts.

    Direction: as in the paper, the spectrum is that of the double cover, which has each vertex as a
    sender and as a receiver. Two graphs in which every arc has its reverse are compared as
    undirected ones.

    Cost: O(s³) time and O(s²) memory for each component of s vertices.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "hamming_ipsen_mikhailov"), 4)
    0.1764

    References
    ----------
    G. Jurman, R. Visintainer, M. Filosi, S. Riccadonna and C. Furlanello, "The HIM glocal metric
    and kernel for network comparison and classification", IEEE DSAA 2015.
    """
    overlaps = Overlaps.of_pair(a.graph, b.graph)
    n = max(int(overlaps.vertices_in_either), 2)
    spectral = _density_distances([a], [b], _unit_width(n), n)[0, 0]
    return float(_combined(hamming_of(overlaps), spectral, xi))
