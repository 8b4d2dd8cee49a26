"""Distances from shortest paths."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rpbench.batch.norms import VertexMatrix
from rpbench.batch.norms.divergence import all_jensen_shannon, jensen_shannon
from rpbench.contract import Cost, Direction
from rpbench.contract.cost import ALL_PATHS
from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import DisconnectedError, check_count
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, edges_at, is_connected
from rpbench.graph.shortest_paths import all_path_lengths, rows_of_lengths
from rpbench.linalg.auto import DENSE_FOR_ALL_PAIRS
from rpbench.metrics.registry import register

#: Path lengths that differ by less than this share are one length, added up in two ways.
_SAME_LENGTH = 1e-12


def all_lengths(graph: Graph) -> VertexMatrix | None:
    if not 0 < len(graph) <= DENSE_FOR_ALL_PAIRS:
        return None
    lengths = all_path_lengths(graph.adjacency.power(-1))
    if not np.isfinite(lengths).all():
        return None
    return VertexMatrix.of([(np.arange(len(graph)), lengths)])


@register(
    title="Path lengths",
    connected=True,
    norm=1,
    features=all_lengths,
    cost=Cost(
        Work(),
        Work(calls=3, dense_passes=50, searches=2),
        among_many=Work(calls=0.001, dense_passes=0.05),
        features=ALL_PATHS,
        largest_among_many=DENSE_FOR_ALL_PAIRS,
    ),
)
def path_length(a: Graph, b: Graph) -> float:
    """The total change in the lengths of the shortest paths.

    This is Σ |d₁ − d₂| over ordered pairs, where d is the length of the shortest path, and an edge
    has the length 1 / weight. Unlike a resistance, d takes no notice of a second path. It has no
    options.

    Raises
    ------
    DisconnectedError
        If either graph is disconnected. `portrait_divergence` takes such graphs.

    Notes
    -----
    Sizes: a vertex that one graph lacks is isolated in it, so both need the same vertices.

    Cost: a search from every vertex, which is O(nm log n) time for m edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "path_length"), 4)
    4.0

    References
    ----------
    G. Chartrand, G. Kubicki and M. Schultz, "Graph similarity and distance in graphs", Aequationes
    Mathematicae 55, 1998.
    """
    if not a.adjacency.nnz and not b.adjacency.nnz:
        return 0.0
    if not (is_connected(a) and is_connected(b)):
        raise DisconnectedError(
            "A graph is disconnected, so some paths are infinite. Use portrait_divergence or a "
            "renormalized metric."
        )
    first = rows_of_lengths(a.adjacency.power(-1))
    second = rows_of_lengths(b.adjacency.power(-1))
    return float(sum(np.abs(x - y).sum() for x, y in zip(first, second, strict=True)))


def _shell_sizes(shells: Array, count: int) -> Array:
    """For each row, how many of its entries are 0, 1, ..., count − 1. None exceeds `count`."""
    keys = shells + (count + 1) * np.arange(len(shells))[:, None]
    sizes = np.bincount(keys.ravel(), minlength=len(shells) * (count + 1))
    return sizes.reshape(-1, count + 1)[:, :count]


def _portrait_of(parts: Iterator[Array], n: int) -> Array:
    """P(ℓ, k), from the `_shell_sizes` of n vertices. Those that no part holds are isolated."""
    shells = [np.zeros(0, dtype=np.int64)]
    sizes = [np.zeros(0, dtype=np.int64)]
    counts = [np.zeros(0, dtype=np.int64)]
    for part in parts:
        vertex, shell = np.nonzero(part)
        keys, repeats = np.unique(shell * (n + 1) + part[vertex, shell], return_counts=True)
        shells.append(keys // (n + 1))
        sizes.append(keys % (n + 1))
        counts.append(repeats)
    shell, size, count = map(np.concatenate, (shells, sizes, counts))
    table = np.zeros((shell.max(initial=0) + 1, size.max(initial=1) + 1))
    np.add.at(table, (shell, size), count)
    table[0, 1] += n - table[0].sum()  # an isolated vertex has just itself, in the first shell
    table[:, 0] = n - table.sum(axis=1)
    pairs = table @ np.arange(table.shape[1])
    return table / max(n, 1) * (pairs / max(pairs.sum(), 1))[:, None]


def _without_isolated(graph: Graph) -> Sparse:
    active = np.flatnonzero(edges_at(graph))
    return graph.adjacency if len(active) == len(graph) else graph.adjacency[active][:, active]


def sizes_by_hops(lengths: Array) -> Array:
    """For each row of path lengths, how many vertices lie at 0, 1, 2, ... hops."""
    reached = np.isfinite(lengths)
    count = int(lengths.max(where=reached, initial=0.0)) + 1
    return _shell_sizes(np.where(reached, lengths, count).astype(np.int64), count)


def portrait(graph: Graph) -> Array:
    """P(ℓ, k): two joined vertices are ℓ hops apart, and a vertex has k others at that distance."""
    rows = rows_of_lengths(_without_isolated(graph), count_hops=True)
    return _portrait_of(map(sizes_by_hops, rows), len(graph))


@register(
    portrait,
    title="Portrait divergence",
    direction=Direction(),
    labelled=False,
    all_pairs=all_jensen_shannon,
    cost=Cost(ALL_PATHS, Work(calls=0.5), among_many=Work(calls=0.03)),
)
def portrait_divergence(a: Array, b: Array) -> float:
    """The Jensen–Shannon divergence between the network portraits, from 0 to 1.

    A graph's portrait B(ℓ, k) counts the vertices that have k others at exactly ℓ hops. It holds
    the degrees, the path lengths and the diameter. With P(ℓ) the share of joined pairs that are ℓ
    hops apart, this is the divergence in bits between the distributions P(ℓ) · B(ℓ, k) / n. It
    ignores labels and weights, takes any graph, and has no options.

    Notes
    -----
    `portrait_divergence_weighted` heeds the weights. With direction, paths follow the arcs.

    Sizes: each graph has its own vertices, isolated ones too. The counts k grow with them, so that
    a difference in size shows.

    Cost: a search from every vertex, which is O(nm log n) time for m edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "portrait_divergence"), 4)
    0.2094

    References
    ----------
    J. P. Bagrow and E. M. Bollt, "An information-theoretic, all-scales approach to comparing
    networks", Applied Network Science 4, 2019.
    """
    return jensen_shannon(a, b)


class RankedLengths(NamedTuple):
    """A graph's distinct path lengths in order, from 0, and which of them each pair has."""

    n: int
    levels: Array
    ranks: Array  # among the vertices that have an edge; len(levels) where there is no path


def _distinct(lengths: Array, are_runs: bool = False) -> Array:
    """The least of each run of lengths that are the same but for rounding."""
    ordered = np.sort(np.append(0.0, lengths), kind="stable" if are_runs else None)  # it merges
    return ordered[np.append(True, np.diff(ordered) > _SAME_LENGTH * ordered[1:])]


def ranked_lengths(graph: Graph) -> RankedLengths:
    adjacency = _without_isolated(graph)
    n = adjacency.shape[0]
    require_memory(
        48 * n**2, f"The weighted portrait of {n:,} vertices", "Use portrait_divergence."
    )
    lengths = all_path_lengths(adjacency.power(-1))
    levels = _distinct(lengths[np.isfinite(lengths)])
    ranks = np.append(levels, np.inf).searchsorted(lengths, "right") - 1
    return RankedLengths(len(graph), levels, ranks.astype(np.int32))


def _binned_portrait(graph: RankedLengths, levels: Array, bins: int) -> Array:
    """The portrait whose shells each hold an equal share of the `levels`."""
    firsts = -(-np.arange(bins) * max(len(levels) - 1, 1) // bins)  # of each shell, rounded up
    starts = graph.levels.searchsorted(levels[firsts])
    shells = np.repeat(
        np.arange(bins + 1), np.diff([*starts, len(graph.levels), len(graph.levels) + 1])
    )
    sizes = _shell_sizes(shells.take(graph.ranks), bins)
    return _portrait_of(iter([sizes]), graph.n)


@register(
    ranked_lengths,
    title="Weighted portrait divergence",
    direction=Direction(),
    labelled=False,
    side_by_side=True,
    cost=Cost(ALL_PATHS, Work(calls=3, dense_passes=4)),
)
def portrait_divergence_weighted(a: RankedLengths, b: RankedLengths, *, bins: int = 100) -> float:
    """Portrait divergence on weighted shortest paths, from 0 to 1.

    An edge has the length 1 / weight. The distinct path lengths of both graphs together are cut at
    their quantiles into bins, which take the place of the hops in `portrait_divergence`. It ignores
    labels, and takes any graph.

    Parameters
    ----------
    bins : int, default 100
        The number of bins. Fewer forgive larger differences in the weights. With more bins than
        distinct lengths, unweighted graphs give `portrait_divergence`.

    Raises
    ------
    TooLargeError
        If the lengths of all pairs do not fit in memory.

    Notes
    -----
    The authors' code takes the weights themselves as lengths. To match it, invert them, as
    ``rp.read_graph(path, lengths=True)`` does. The bins depend on the pair, so the root of this
    divergence need not obey the triangle inequality.

    Sizes: each graph has its own vertices, isolated ones too.

    Cost: O(nm log n) time for each graph of m edges, and O(n² log n) for each pair.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> path, cycle = nx.path_graph(4), nx.cycle_graph(4)
    >>> round(rp.distance(path, cycle, "portrait_divergence_weighted", bins=2), 4)
    0.3202

    References
    ----------
    J. P. Bagrow and E. M. Bollt, "An information-theoretic, all-scales approach to comparing
    networks", Applied Network Science 4, 2019.
    """
    check_count("bins", bins)
    levels = _distinct(np.append(a.levels, b.levels), are_runs=True)
    bins = min(bins, len(levels))  # any more would be empty
    return jensen_shannon(_binned_portrait(a, levels, bins), _binned_portrait(b, levels, bins))
