"""Resistances in decimal arithmetic of ample precision: the last resort, for small graphs."""

from contextlib import AbstractContextManager
from decimal import Context, Decimal, localcontext

import numpy as np

from rpbench.foundation.arrays import Array, norm
from rpbench.graph import edges
from rpbench.resistances.network import Network

#: At this size a filled graph takes about a minute; a sparse one, a second.
MAX_VERTICES = 500


def distance(a: Network, b: Network, p: float, renormalize: bool) -> float:
    """RP-p, with the resistances subtracted before they are rounded to floats."""
    with _precision(a, b):
        first, second = _resistances(a), _resistances(b)
        if renormalize:
            first, second = 1 / (1 + first), 1 / (1 + second)
        return norm((first - second).astype(np.float64), p)


def resistances(network: Network) -> Array:
    """The matrix of all resistances, rounded to floats."""
    with _precision(network):
        return _resistances(network).astype(np.float64)


def _precision(*networks: Network) -> AbstractContextManager[Context]:
    """Enough digits for the span of the weights."""
    sizes = np.concatenate(
        [[1.0, networks[0].regularize]] + [n.graph.adjacency.data for n in networks]
    )
    span = np.ptp(np.log10(sizes[sizes > 0]))
    return localcontext(Context(prec=50 + 3 * int(span)))


def _resistances(network: Network) -> Array:
    """Eliminate the vertices, fewest neighbours first, then substitute back."""
    laplacian = network.laplacian
    n = laplacian.n
    weights = np.full((n, n), Decimal(0))
    joined = laplacian.adjacency.toarray() > 0
    for u, v, weight in zip(*edges(laplacian.adjacency), strict=True):
        weights[u, v] = weights[v, u] = Decimal(weight)
    leak = np.full(n, Decimal(network.regularize) * n)
    steps = []
    left = np.ones(n, dtype=bool)
    for _ in range(n):
        vertex = np.where(left, joined.sum(axis=1), n).argmin()
        left[vertex] = joined[:, vertex] = False
        star = np.flatnonzero(joined[vertex])
        pivot = weights[vertex, star].sum() + leak[vertex]
        shares = weights[vertex, star] / pivot
        weights[np.ix_(star, star)] += np.outer(shares, weights[vertex, star])
        joined[np.ix_(star, star)] = True
        leak[star] += shares * leak[vertex]
        steps.append((vertex, star, shares, pivot))
    inverse = np.full((n, n), Decimal(0))
    for vertex, star, shares, pivot in reversed(steps):
        if len(star):
            inverse[vertex, left] = inverse[left, vertex] = shares @ inverse[np.ix_(star, left)]
        if pivot:
            inverse[vertex, vertex] = 1 / pivot + (shares * inverse[star, vertex]).sum()
        left[vertex] = True
    result = inverse.diagonal()[:, None] + inverse.diagonal() - 2 * inverse
    if not laplacian.shift:
        result[laplacian.component[:, None] != laplacian.component] = Decimal("Infinity")
    return result
