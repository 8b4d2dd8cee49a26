"""The D-measure: how far vertices are from each other, and how much they differ in that."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import entr

from rpbench.batch.norms.divergence import all_jensen_shannon, root_jensen_shannon
from rpbench.contract import Cost
from rpbench.contract.cost import ALL_PATHS
from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import ConvergenceError, InputError, check_number
from rpbench.graph import Graph, unweighted
from rpbench.graph.shortest_paths import rows_of_lengths
from rpbench.metrics.paths import sizes_by_hops
from rpbench.metrics.registry import register

_DENSE_UP_TO = 200  # vertices, up to which a dense solve beats an iteration


class Profile(NamedTuple):
    distances: Array  # the share of the pairs without a path; then of those at 1, 2, ... hops
    dispersion: float
    centralities: Array
    complement_centralities: Array


def profile(graph: Graph) -> Profile:
    if len(graph) < 2:
        return Profile(np.ones(1), 0.0, np.ones(1), np.ones(1))
    adjacency = unweighted(graph).adjacency
    distances, dispersion = _distances_and_dispersion(adjacency)
    return Profile(distances, dispersion, _centralities(adjacency), _centralities(adjacency, True))


def _distances_and_dispersion(adjacency: Sparse) -> tuple[Array, float]:
    """The dispersion is the divergence among the vertices' own distributions of distances."""
    n = adjacency.shape[0]
    mean = np.zeros(n)
    mean_entropy = 0.0
    for lengths in rows_of_lengths(adjacency, count_hops=True):
        counts = sizes_by_hops(lengths)
        counts[:, 0] = n - counts.sum(axis=1)  # in place of itself, those that it cannot reach
        shares = counts / (n - 1)
        mean[: shares.shape[1]] += shares.sum(axis=0) / n
        mean_entropy += entr(shares).sum() / n
    mean = np.trim_zeros(mean, "b")
    divergence = entr(mean).sum() - mean_entropy
    if divergence < 1e-12:  # all vertices are alike, and a root would magnify the rounding
        return mean, 0.0
    return mean, float(divergence / np.log(max(len(mean), 2)))


def _centralities(adjacency: Sparse, of_complement: bool = False) -> Array:
    """The α-centralities (I − A/n)⁻¹d as shares, largest first, after what they leave of 1."""
    n = adjacency.shape[0]

    def walk(x: Array) -> Array:
        return x.sum(axis=0) - x - adjacency @ x if of_complement else adjacency @ x

    degrees = walk(np.ones(n))
    if n <= _DENSE_UP_TO:
        centralities = np.linalg.solve(np.eye(n) - walk(np.eye(n)) / n, degrees)
    else:
        matrix = LinearOperator((n, n), lambda x: x - walk(x) / n, dtype=np.float64)
        centralities, unfinished = cg(matrix, degrees, rtol=1e-13)
        if unfinished:
            raise ConvergenceError("The α-centralities did not converge.")
    shares = np.sort(np.maximum(centralities, 0.0))[::-1] / ((n - 1) * n**2)
    return np.append(max(1 - shares.sum(), 0.0), shares)


def _checked(weights: tuple[float, float, float]) -> tuple[float, float, float]:
    first, second, third = (check_number("Each weight", weight, 0, 1) for weight in weights)
    if abs(first + second + third - 1) > 1e-9:
        raise InputError(f"w1, w2 and w3 must add up to 1, not {first + second + third:g}.")
    return first, second, third


def _all_pairs(
    first: list[Profile],
    second: list[Profile],
    *,
    w1: float = 0.45,
    w2: float = 0.45,
    w3: float = 0.1,
) -> Array:
    w1, w2, w3 = _checked((w1, w2, w3))

    def root_divergences(part: str) -> Array:
        rows, columns = ([getattr(each, part) for each in side] for side in (first, second))
        return np.sqrt(all_jensen_shannon(rows, columns))

    rows, columns = (np.sqrt([each.dispersion for each in side]) for side in (first, second))
    centralities = root_divergences("centralities") + root_divergences("complement_centralities")
    dispersions = np.abs(rows[:, None] - columns)
    return w1 * root_divergences("distances") + w2 * dispersions + w3 * centralities / 2


@register(
    profile,
    title="D-measure",
    labelled=False,
    all_pairs=_all_pairs,
    cost=Cost(ALL_PATHS, Work(calls=1), among_many=Work(calls=0.05)),
)
def d_measure(
    a: Profile, b: Profile, *, w1: float = 0.45, w2: float = 0.45, w3: float = 0.1
) -> float:
    """A blend of path lengths, of their variety among the vertices, and of centralities.

    With J the Jensen–Shannon divergence in bits, this is

        w₁ √J(μ₁, μ₂) + w₂ |√N₁ − √N₂| + w₃ (√J(P₁, P₂) + √J(Q₁, Q₂)) / 2.

    μ is the distribution of the hops between two vertices, with "no path" as one more value. N, the
    node dispersion, is the divergence among the vertices' own such distributions, over the
    logarithm of the diameter plus 1. P holds the sorted α-centralities for α = 1/n, and Q those of
    the complement. It ignores labels and weights, and takes any graph.

    Parameters
    ----------
    w1, w2, w3 : float, default 0.45, 0.45 and 0.1
        The weights of the three terms, which must add up to 1.

    Notes
    -----
    The centralities are solved for. netrd stops their series after 50 terms, which is too soon for
    the complement of a sparse graph; it agrees if its ``niter`` is raised.

    Sizes: each graph has its own vertices, isolated ones too. The centralities are matched from the
    largest down.

    Cost: a search from every vertex, which is O(nm log n) time for m edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "d_measure"), 4)
    0.2943

    References
    ----------
    T. A. Schieber et al., "Quantification of network structural dissimilarities", Nature
    Communications 8, 2017.
    """
    w1, w2, w3 = _checked((w1, w2, w3))
    distances = root_jensen_shannon(a.distances, b.distances)
    dispersions = abs(a.dispersion**0.5 - b.dispersion**0.5)
    own = root_jensen_shannon(a.centralities, b.centralities)
    complements = root_jensen_shannon(a.complement_centralities, b.complement_centralities)
    return w1 * distances + w2 * dispersions + w3 * (own + complements) / 2
