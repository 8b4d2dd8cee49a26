"""FGSD: the distance between histograms of the effective resistances."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from rpbench.batch.norms import VertexMatrix
from rpbench.contract import Cost
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import Array, norm
from rpbench.foundation.errors import check_count, check_number
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, subgraph
from rpbench.metrics.registry import register
from rpbench.metrics.resistance_features import resistance_features, resistances_in_pieces
from rpbench.resistances.exact.one_graph import all_resistances
from rpbench.resistances.network import TOLERANCE, Network

# A resistance this near a bin's edge, as a ratio, lies on it. The margin exceeds the error in any
# resistance, and is irrational, so that round weights put no resistance on the margin's own end.
_ON_EDGE = 1 + 2**0.5 * TOLERANCE
_AT_ONCE = 1_000_000  # resistances


def _bin_width(bins: int, limit: float) -> float:
    return check_number("limit", limit, strict=True) / check_count("bins", bins)


def _counts(resistances: Array, bins: int, limit: float) -> Array:
    """How many lie in each bin. A bin holds its lower edge, and the last one its upper edge too."""
    within = resistances[resistances <= limit * _ON_EDGE]
    places = (within * (_ON_EDGE * bins / limit)).astype(np.intp)
    return np.bincount(np.minimum(places, bins - 1, out=places), minlength=bins)


def _of_triangles(matrix: VertexMatrix, n: int, bins: int, limit: float) -> Array:
    """The histogram of a graph of n vertices, whose matrix may lack the isolated ones."""
    histogram = np.zeros(bins)
    for start in range(0, len(matrix.values), _AT_ONCE):
        histogram += 2 * _counts(matrix.values[start : start + _AT_ONCE], bins, limit)
    histogram[0] += n - 2 * len(matrix.vertices)  # each vertex is paired with itself just once
    return histogram


def _checked_rows(graph: Graph) -> Iterator[Array]:
    """Each component's resistances, some rows at a time, in arithmetic as careful as they need."""
    component = connected_components(graph.adjacency, directed=False)[1]
    sizes = np.bincount(component)
    largest = int(sizes.max())
    job = f"FGSD on a component of {largest:,} vertices"
    require_memory(9.0 * largest**2, job, "Use weisfeiler_lehman or graphlet_correlation.")
    yield np.zeros(np.count_nonzero(sizes == 1))
    for number in np.flatnonzero(sizes > 1):
        matrix = all_resistances(Network(subgraph(graph, np.flatnonzero(component == number))))
        yield from np.array_split(matrix, matrix.size // _AT_ONCE + 1)


def resistance_histogram(graph: Graph, *, bins: int = 200, limit: float = 20.0) -> Array:
    width = _bin_width(bins, limit)
    matrix = resistance_features(graph, None, "auto", None, connected=False)
    # The lowest edge that an error could cross is one width above zero.
    if matrix is not None and matrix.error <= TOLERANCE * width:
        return _of_triangles(matrix, len(graph), bins, limit)
    return sum((_counts(rows, bins, limit) for rows in _checked_rows(graph)), np.zeros(bins))


def resistance_histograms(
    stack: Array, *, bins: int = 200, limit: float = 20.0
) -> list[Array | None]:
    most_error = TOLERANCE * _bin_width(bins, limit)
    return [
        _of_triangles(matrix, stack.shape[1], bins, limit) if matrix.error <= most_error else None
        for matrix in VertexMatrix.of_stack(*resistances_in_pieces(stack))
    ]


@register(
    resistance_histogram,
    title="FGSD",
    stacked=resistance_histograms,
    labelled=False,
    norm=2,
    by_resistance=True,
    cost=replace(Cost.of_vectors(replace(INVERSE, dense_passes=9)), sparse_factor=True),
)
def fgsd(a: Array, b: Array) -> float:
    """The distance between the histograms of all effective resistances.

    Count the resistances Rᵢⱼ of all n² ordered pairs of vertices, in equal bins from 0 to `limit`.
    This is the Euclidean distance between the two graphs' counts: the harmonic member of the
    "family of graph spectral distances". It ignores labels, and takes any graph.

    Parameters
    ----------
    bins : int, default 200
        The number of bins.
    limit : float, default 20
        The upper edge of the last bin. Larger resistances are not counted.

    Raises
    ------
    TooLargeError
        If the resistances of a component do not fit in memory.

    Notes
    -----
    The defaults suit sparse graphs with weights near 1. A resistance is about 1/dᵢ + 1/dⱼ, so where
    the weighted degrees d exceed 20, nearly all fall into the first bin, and graphs of one size
    look alike. Lower `limit` then, and raise it for small weights.

    A resistance on the edge between two bins, as all are in a tree, counts in the upper one. So
    does one within about a millionth of the edge, so that rounding decides nothing.

    Sizes: each graph has its own vertices, and the counts grow with them. The resistance between
    components is infinite, and is not counted. An isolated vertex adds 1 to the first bin.

    Cost: O(s³) time at worst, and O(s²) memory, for each component of s vertices.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "fgsd") ** 2, 4)
    88.0

    References
    ----------
    S. Verma and Z.-L. Zhang, "Hunt for the unique, stable, sparse and fast feature learning on
    graphs", NeurIPS 2017.
    """
    return norm(a - b, 2)
