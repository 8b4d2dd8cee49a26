"""The exact terms of `rp2_amplified`."""

import numpy as np

from rpbench.attribution import Shares
from rpbench.foundation.arrays import Array, row_dots
from rpbench.resistances.change import Change
from rpbench.resistances.network import Network


def exact_shares(change: Change) -> Shares:
    """Each part of S = R − 1/dᵢ − 1/dⱼ + 2A/(dᵢdⱼ) changes by a sum over the changed edges.

    For R that sum is in `resistance`. 1/d changes by δw / (d₁d₂) at each end of an edge, and a
    product changes by each factor's change times the mean of the other.
    """
    u, v, delta = change.edges
    first, second = (_inverse(each) for each in (change.a, change.b))
    difference = _amplified(change.a, first) - _amplified(change.b, second)
    sums = difference.sum(axis=1)
    form = (first * sums - first @ difference) @ second
    through_resistances = 2 * (form[u, u] + form[v, v] - form[u, v] - form[v, u])

    before, after = (1 / each.laplacian.degrees for each in (change.a, change.b))
    mean_weights = (change.a.graph.adjacency + change.b.graph.adjacency) / 2
    neighbours = mean_weights.multiply(difference) @ (before + after)
    per_end = 2 * (neighbours - sums) * before * after
    through_weights = -2 * difference[u, v] * (before[u] * before[v] + after[u] * after[v])
    terms = delta * (through_resistances + per_end[u] + per_end[v] + through_weights)
    return Shares(terms, row_dots(difference, difference))


def _inverse(network: Network) -> Array:
    every = np.arange(network.laplacian.n)
    upper = np.triu(network.solver().entries(every, every))
    return upper + np.triu(upper, 1).T


def _amplified(network: Network, inverse: Array) -> Array:
    scale = 1 / network.laplacian.degrees
    own = inverse.diagonal() - scale
    direct = scale[:, None] * network.graph.adjacency.toarray() * scale
    matrix = own[:, None] + own + 2 * (direct - inverse)
    np.fill_diagonal(matrix, 0.0)
    return matrix
