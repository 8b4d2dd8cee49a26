"""Whether parts of a network that were apart have joined, or one has split.

A part is a component; or a community whose conductance, the share of its weight that leaves it, is
small. Parts have joined if one part of the other side holds most of each. So a few vertices that
change sides join nothing.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from rpbench.foundation.arrays import Array, Sparse
from rpbench.graph import Graph, degrees, mean_graph, undirected, unweighted

_CONDUCTANCE = 0.1  # up to which a community is a part
# Beyond these sizes a search of communities takes seconds, and only components are parts.
_MOST_VERTICES = 2000
_MOST_EDGES = 20_000
_FEWEST_VERTICES = 4  # of a part
_FEWEST_CONTACTS = 3  # per vertex over all windows; a sparser graph falls apart by chance
_LEAST_SHARE = 0.05  # of the vertices, which the parts must hold together to be worth a sentence
_MOSTLY = 0.75  # of a part's vertices
_GROWTH = 3  # times the share of the weight that ran between the parts while they were apart
_REGULAR = 0.5  # edges per window between joined parts; fewer are chance encounters


class Junction(NamedTuple):
    """Parts that are apart on one side, and together on the other.

    Each part is the positions of its vertices, strongest first. `before` and `after` are the
    shares of the parts' weight that run between them.
    """

    parts: list[Array]
    before: float
    after: float


class _Side:
    """A stretch of windows on the vertices that both sides have."""

    def __init__(self, mean: Graph, windows: Sequence[Graph], shared: Array) -> None:
        self.weights = _among(mean, shared)
        self.edges_per_window = _among(mean_graph([unweighted(each) for each in windows]), shared)
        self.windows = len(windows)


def find_junctions(
    before: Graph, after: Graph, earlier: Sequence[Graph], later: Sequence[Graph]
) -> list[Junction]:
    """The largest set of parts that joined, and the largest that split, where there is one.

    `before` and `after` are the means of the windows `earlier` and `later`, which are given
    nearest first. All have the same labels.
    """
    # Over more windows more vertices meet, so both sides get as many.
    count = min(len(earlier), len(later))
    stretches = earlier[:count], later[:count]
    means = [mean_graph(windows) for windows in stretches]
    strengths = [degrees(mean) for mean in means]
    shared = np.flatnonzero(np.min(strengths, axis=0))
    if len(shared) < 2 * _FEWEST_VERTICES:
        return []
    first, second = (_Side(*side, shared) for side in zip(means, stretches, strict=True))
    ways: list[Callable[[Sparse], Array]] = [_components]
    edges = max(first.weights.nnz, second.weights.nnz) // 2
    if len(shared) <= _MOST_VERTICES and edges <= _MOST_EDGES:
        ways.append(_communities)
    joins, splits = [], []
    for divide in ways:
        first_parts, second_parts = divide(first.weights), divide(second.weights)
        joins += _joined(first, first_parts, second, second_parts)
        splits += _joined(second, second_parts, first, first_parts)

    junctions = []
    for candidates, is_join in ((joins, True), (splits, False)):
        if parts := max(candidates, key=lambda parts: sum(map(len, parts)), default=[]):
            old, new = (_share_between(_among(mean, shared), parts) for mean in (before, after))
            apart, together = (old, new) if is_join else (new, old)
            if together > _GROWTH * apart and (not apart or together >= _CONDUCTANCE / 2):
                junctions.append(Junction([shared[part] for part in parts], old, new))
    return junctions


def _among(graph: Graph, positions: Array) -> Sparse:
    return undirected(graph).adjacency[positions][:, positions]


def _joined(apart: _Side, own: Array, together: _Side, other: Array) -> list[list[Array]]:
    """Each set of parts of one side that lie in one part of the other.

    `own` and `other` number each vertex's part on the two sides.
    """
    strengths = apart.weights.sum(axis=1)
    contacts = apart.edges_per_window.sum(axis=1) * apart.windows
    sizes = np.bincount(own)
    by_whole: dict[int, list[Array]] = {}
    for number in np.argsort(-sizes, kind="stable")[: np.sum(sizes >= _FEWEST_VERTICES)]:
        part = np.flatnonzero(own == number)
        homes = np.bincount(other[part])
        if contacts[part].mean() >= _FEWEST_CONTACTS and homes.max() >= _MOSTLY * len(part):
            part = part[np.argsort(-strengths[part], kind="stable")]
            by_whole.setdefault(int(homes.argmax()), []).append(part)
    return [
        parts
        for parts in by_whole.values()
        if sum(map(len, parts)) >= _LEAST_SHARE * len(own)
        and _between(together.edges_per_window, parts) >= _REGULAR
    ]


def _between(weights: Sparse, parts: list[Array]) -> float:
    """The weight of the edges that run from one of the parts to another."""
    numbers = np.repeat(np.arange(len(parts)), list(map(len, parts)))
    members = np.concatenate(parts)
    among = weights[members][:, members].tocoo()
    return float(among.data[numbers[among.row] != numbers[among.col]].sum() / 2)


def _share_between(weights: Sparse, parts: list[Array]) -> float:
    members = np.concatenate(parts)
    return 2 * _between(weights, parts) / (weights[members][:, members].sum() or 1.0)


def _components(weights: Sparse) -> Array:
    return connected_components(weights, directed=False)[1]


def _communities(weights: Sparse) -> Array:
    """Louvain's (Blondel et al. 2008), of which each that is no part joins its closest one."""
    import networkx as nx

    n = weights.shape[0]
    if not weights.nnz:
        return np.arange(n)
    numbers = np.zeros(n, dtype=int)
    found = nx.community.louvain_communities(nx.from_scipy_sparse_array(weights), seed=0)
    for number, community in enumerate(found):
        numbers[list(community)] = number
    while True:
        members = sp.csr_array((np.ones(n), (np.arange(n), numbers)))
        blocks = sp.csr_array(members.T @ weights @ members)
        outward = sp.csr_array(blocks - sp.diags_array(blocks.diagonal()))
        conductances = outward.sum(axis=1) / np.maximum(blocks.sum(axis=1), np.finfo(float).tiny)
        loosest = int(conductances.argmax())
        if conductances[loosest] <= _CONDUCTANCE:
            return numbers
        numbers[numbers == loosest] = outward[[loosest]].toarray().argmax()
