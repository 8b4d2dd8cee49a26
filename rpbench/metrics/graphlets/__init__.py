"""The graphlet correlation distance."""

import numpy as np

from rpbench.contract import Cost
from rpbench.foundation.arrays import Array, norm, reciprocal
from rpbench.foundation.costs import Size, Work
from rpbench.graph import Graph
from rpbench.graph.stacks import diagonals
from rpbench.metrics.registry import register

_ORBITS = 11
_ABOVE_DIAGONAL = np.triu_indices(_ORBITS, 1)


def _correlations(starts: Array, neighbours: Array, graphs: int) -> Array:
    """Spearman's correlations in each of some graphs of one size, given as their union."""
    from scipy.stats import rankdata  # slow to import

    from rpbench.metrics.graphlets.orbits import orbit_counts  # so is Numba

    n = (len(starts) - 1) // graphs
    counts = np.ones((graphs, _ORBITS, n + 1))  # the last vertex is the authors' dummy
    counts[:, :, :n] = orbit_counts(starts, neighbours).reshape(_ORBITS, graphs, n).swapaxes(0, 1)
    # Centred ranks are multiples of a half, so their products are the same in any vertex order.
    ranks = rankdata(counts, axis=2) - (n + 2) / 2
    products = ranks @ ranks.swapaxes(1, 2)
    squares = diagonals(products)
    rows, columns = _ABOVE_DIAGONAL
    return products[:, rows, columns] * reciprocal(np.sqrt(squares[:, rows] * squares[:, columns]))


def orbit_correlations(graph: Graph) -> Array:
    return _correlations(graph.adjacency.indptr, graph.adjacency.indices, 1)[0]


def stacked_orbit_correlations(stack: Array) -> list[Array]:
    graphs, n = stack.shape[:2]
    rows, columns = np.divmod(np.flatnonzero(stack != 0), n)
    starts = rows.searchsorted(np.arange(graphs * n + 1))
    return list(_correlations(starts, rows // n * n + columns, graphs))


def _cost(size: Size) -> Cost:
    """Each edge meets about as many others as the mean degree."""
    mean_degree = size.entries / max(size.vertices, 1)
    return Cost.of_vectors(Work(calls=2, sparse_passes=20 + 0.4 * mean_degree))


@register(
    orbit_correlations,
    title="Graphlet correlation",
    stacked=stacked_orbit_correlations,
    labelled=False,
    norm=2,
    cost=_cost,
)
def graphlet_correlation(a: Array, b: Array) -> float:
    """The distance between the correlations among the vertices' roles in small subgraphs (GCD-11).

    A graphlet is a connected induced subgraph, and an orbit is a position in one, such as the end
    of a path or the centre of a star. Count how often each vertex is in each of the 11 orbits, of
    graphlets of up to four vertices, that do not follow from the others. A graph has Spearman's
    correlation, over its vertices, between each two orbits. This is the Euclidean distance between
    those 55 numbers. It ignores labels and weights, takes any graph, and has no options.

    Notes
    -----
    As in the authors' program, each graph gets a dummy vertex whose counts are all 1, so that an
    orbit that never occurs has a correlation. One whose count is 1 at every vertex still has none,
    and 0 is taken.

    Sizes: each graph has its own vertices, and only the correlations are compared. Isolated
    vertices have all counts 0, and take part.

    Cost: about the edges times the mean degree, and memory linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "graphlet_correlation"), 4)
    5.2151

    References
    ----------
    Ö. N. Yaveroğlu et al., "Revealing the hidden language of complex networks", Scientific Reports
    4, 2014.
    """
    return norm(a - b, 2)
