"""The cut distance, which is NP-hard, and two bounds on it."""

import numpy as np

from rpbench.contract import Cost
from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.costs import CALL, DENSE_ENTRY, Size, Work, seconds
from rpbench.foundation.errors import TooLargeError, check_count
from rpbench.graph import Graph
from rpbench.graph.hashing import hashes_of, scramble
from rpbench.linalg.eigen import lanczos
from rpbench.metrics.registry import register

MAX_EXACT = 22  # touched vertices, whose subsets take about a second
_DENSE = 200  # below this size dense matrices are quicker
_STARTS = 32  # of the local search, for each sign


def _difference(a: Graph, b: Graph) -> tuple[Array | Sparse, Array]:
    """A₁ − A₂ on the vertices where it is not zero, dense if they are few, and those vertices."""
    if len(a) < _DENSE:
        difference = a.adjacency.toarray() - b.adjacency.toarray()
        touched = np.flatnonzero(difference.any(axis=1))
        return difference[touched][:, touched], touched
    difference = a.adjacency - b.adjacency
    touched = np.flatnonzero(np.diff(difference.indptr))
    difference = difference[touched][:, touched]
    return difference.toarray() if len(touched) < _DENSE else difference, touched


def _entries(matrix: Array | Sparse) -> Array:
    return matrix.ravel() if isinstance(matrix, np.ndarray) else matrix.data


def _best_cut(sums: Array) -> float:
    """Given each S's row sums as a row, the best T takes all the positive or all the negative."""
    return float(((np.abs(sums).sum(axis=1) + np.abs(sums.sum(axis=1))) / 2).max(initial=0.0))


def _subset_sums(rows: Array) -> Array:
    subsets = (np.arange(2 ** len(rows))[:, None] >> np.arange(len(rows))) & 1
    return subsets @ rows


def _seconds(a: Graph, b: Graph) -> float | None:
    """Each subset of the touched vertices takes a few passes over them."""
    touched = len(_difference(a, b)[1])
    if touched > MAX_EXACT:  # then it has a closed form, or is refused
        return None
    return seconds(3 * CALL + 2 * DENSE_ENTRY * touched * 2**touched)


@register(
    title="Cut distance",
    ignores_isolated=True,
    cost=Cost(Work(), Work(calls=1, sparse_passes=4), between=_seconds),
)
def cut(a: Graph, b: Graph) -> float:
    """The largest change in the total weight between any two sets of vertices.

    This is the maximum over vertex sets S and T of |Σ (A₁ − A₂)ᵢⱼ|, summed over i in S and j in T.
    It is small if the graphs look alike from afar, however their single edges differ. It has no
    options.

    Raises
    ------
    TooLargeError
        If weights both rise and fall, and the changes touch more than 22 vertices. Use
        `cut_lower_bound` and `cut_upper_bound`.

    Notes
    -----
    It is not divided by n².

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing.

    Cost: 2ᵗ subsets for t touched vertices; or linear in the edges, if all changes have one sign.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "cut"), 4)
    2.0

    References
    ----------
    A. Frieze and R. Kannan, "Quick approximation to matrices and applications", Combinatorica 19,
    1999.
    """
    difference, touched = _difference(a, b)
    changes = _entries(difference)
    if (changes >= 0).all() or (changes <= 0).all():
        return abs(float(changes.sum()))
    if len(touched) > MAX_EXACT:
        raise TooLargeError(
            f"The exact cut distance tries every subset of the {len(touched):,} changed vertices, "
            f"and stops at {MAX_EXACT}. Use its bounds, cut_lower_bound and cut_upper_bound."
        )
    low = _subset_sums(difference[:12])
    return max(_best_cut(low + high) for high in _subset_sums(difference[12:]))


def _starting_sets(graph: Graph, touched: Array, seed: int) -> Array:
    """A column for each set: first all vertices, then random halves that follow from the labels."""
    labels = [graph.labels[vertex] for vertex in touched.tolist()]
    bits = scramble(hashes_of(labels, seed))[:, None]
    sets = (bits >> np.arange(_STARTS, dtype=np.uint64) & np.uint64(1)).astype(np.float64)
    sets[:, 0] = 1.0
    return sets


def _search_cost(size: Size) -> Cost:
    """A larger graph takes more rounds."""
    return Cost(Work(), Work(calls=3, sparse_passes=10 * size.vertices ** (1 / 3)))


@register(
    title="Cut distance, lower bound",
    bound=True,
    ignores_isolated=True,
    order_matters=False,
    cost=_search_cost,
)
def cut_lower_bound(a: Graph, b: Graph, *, seed: int = 0) -> float:
    """A lower bound on the cut distance: the best pair of sets that 64 local searches find.

    Each search starts from a set S, takes the best T for it, then the best S for that T, and so on
    until nothing improves. See `cut` for the quantity. It takes any graph.

    Parameters
    ----------
    seed : int, default 0
        With the labels, it decides the starting sets.

    Notes
    -----
    It is a bound, not a metric of its own, and rankings leave it out.

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing.

    Cost: linear in the changed edges for each round of the search.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "cut_lower_bound"), 4)
    2.0

    References
    ----------
    A. Frieze and R. Kannan, "Quick approximation to matrices and applications", Combinatorica 19,
    1999.
    """
    difference, touched = _difference(a, b)
    sets = np.tile(_starting_sets(a, touched, check_count("seed", seed, 0)), 2)
    signs = np.repeat([1.0, -1.0], _STARTS)
    best = np.zeros(2 * _STARTS)
    noise = 1e-12 * np.abs(_entries(difference)).max(initial=0.0)
    while True:  # the best T for S is the next S
        sums = (difference @ sets) * signs
        sets = (sums > noise).astype(np.float64)
        values = (sums * sets).sum(axis=0)
        if not (values > best * (1 + 1e-9)).any():
            return float(best.max())
        best = np.maximum(best, values)


@register(
    title="Cut distance, upper bound",
    bound=True,
    ignores_isolated=True,
    order_matters=False,
    cost=Cost(Work(), Work(calls=8, sparse_passes=50)),
)
def cut_upper_bound(a: Graph, b: Graph) -> float:
    """An upper bound on the cut distance, from the largest eigenvalue of the change.

    This is the lesser of t‖A₁ − A₂‖₂, for the t vertices that a change touches, and the total of
    the rises or of the falls, whichever is larger. See `cut` for the quantity. It takes any graph,
    and has no options.

    Notes
    -----
    It is a bound, not a metric of its own, and rankings leave it out.

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing.

    Cost: two Lanczos iterations, each step linear in the changed edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "cut_upper_bound"), 4)
    2.0

    References
    ----------
    A. Frieze and R. Kannan, "Quick approximation to matrices and applications", Combinatorica 19,
    1999.
    """
    difference, touched = _difference(a, b)
    one_sign = _best_cut(_entries(difference)[None, :])
    if isinstance(difference, np.ndarray):
        spectral = np.abs(np.linalg.eigvalsh(difference)).max(initial=0.0)
    else:
        spectral = max(lanczos(side, 1)[0][0] for side in (difference, -difference))
    return min(one_sign, len(touched) * float(spectral))
