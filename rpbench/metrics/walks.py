"""Distances between weighted sums of walks: communicabilities, and polynomials of A."""

import numpy as np

from rpbench.batch.norms import VertexMatrix, feature_distance
from rpbench.batch.norms.divergence import all_jensen_shannon, jensen_shannon
from rpbench.contract import Cost, Direction
from rpbench.contract.cost import EIGENVECTORS
from rpbench.foundation.arrays import Array
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import PrecisionError, check_count, check_number
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, unweighted
from rpbench.metrics.registry import register


def communicability_shares(graph: Graph) -> Array:
    """The entries of exp(A) on and above the diagonal as shares, largest first."""
    n = len(graph)
    if n < 2:
        return np.ones(1)
    require_memory(40 * n**2, f"The communicabilities of {n:,} vertices", "Use netlsd.")
    values, vectors = np.linalg.eigh(unweighted(graph).adjacency.toarray())
    vectors *= np.exp((values - values[-1]) / 2)  # shares do not feel the scale, which may overflow
    entries = np.sort((vectors @ vectors.T)[np.tri(n, dtype=bool)])[::-1]
    entries = entries[entries > 0]
    return entries / entries.sum()


@register(
    communicability_shares,
    title="Communicability divergence",
    labelled=False,
    all_pairs=all_jensen_shannon,
    cost=Cost(
        EIGENVECTORS,
        Work(calls=0.2, dense_passes=3),
        among_many=Work(dense_passes=5),
        whole=True,
    ),
)
def communicability_jsd(a: Array, b: Array) -> float:
    """The Jensen–Shannon divergence between the sorted communicabilities, from 0 to 1.

    The communicability of two vertices is their entry in exp(A): the walks between them, of which
    one of length k counts 1/k!. The entries on and above the diagonal are sorted, and divided by
    their sum. This is the divergence in bits between the two sequences. It ignores labels and
    weights, takes any graph, and has no options.

    Raises
    ------
    TooLargeError
        If a dense matrix does not fit in memory.

    Notes
    -----
    Sizes: each graph has its own vertices. The sequences are matched from the largest entry down,
    and the shorter is continued with zeros.

    Cost: all eigenvectors of each graph, which is O(n³) time and O(n²) memory.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "communicability_jsd"), 4)
    0.028

    References
    ----------
    D. Chen, D.-D. Shi, M. Qin, S.-M. Xu and G.-J. Pan, "Complex network comparison based on
    communicability sequence entropy", Physical Review E 98, 2018.
    """
    return jensen_shannon(a, b)


def walk_polynomial(graph: Graph, *, k: int = 5, alpha: float = 1.0) -> VertexMatrix:
    """P(A) / n², by Horner's rule."""
    n = len(graph)
    require_memory(32 * n**2, f"A polynomial on {n:,} vertices", "Use frobenius.")
    adjacency = unweighted(graph).adjacency
    if adjacency.nnz > 0.05 * n**2:  # dense products are faster then
        adjacency = adjacency.toarray()
    damping = float(max(n - 1, 1)) ** -check_number("alpha", alpha)
    total = unweighted(graph).adjacency.toarray()
    for _ in range(check_count("k", k) - 1):
        total *= damping
        total[np.diag_indices(n)] += 1.0
        with np.errstate(over="ignore", invalid="ignore"):
            total = adjacency @ total
    if not np.isfinite(total).all():
        raise PrecisionError(f"Walks of length {k} are too many to count. Lower k, or raise alpha.")
    total /= max(n, 1) ** 2
    blocks = [(np.arange(n), total)] if n else []
    return VertexMatrix.of_asymmetric(blocks, n) if graph.directed else VertexMatrix.of(blocks)


@register(
    walk_polynomial,
    direction=Direction(),
    title="Polynomial dissimilarity",
    norm=2,
    cost=Cost.of_matrices(Work(calls=3, dense_passes=3, searches=0.5), whole=True),
)
def polynomial_dissimilarity(a: VertexMatrix, b: VertexMatrix) -> float:
    """The difference in the numbers of short walks between each two vertices.

    This is ‖P(A₁) − P(A₂)‖ / n² in the Frobenius norm, where

        P(A) = A + A² / (n − 1)^α + ... + Aᵏ / (n − 1)^(α(k − 1)).

    So an edge counts more where it lies on many walks. It ignores weights, and takes any graph.

    Parameters
    ----------
    k : int, default 5
        The length of the longest walks.
    alpha : float, default 1
        How fast longer walks lose their weight. With the default, those of a sparse graph count
        little, and the distance is nearly that of the edges alone.

    Raises
    ------
    TooLargeError
        If a dense matrix does not fit in memory.

    Notes
    -----
    netrd agrees unless its eigenvectors are not orthogonal: where an eigenvalue of A is repeated,
    and on directed graphs, whose walks follow the arcs here.

    Sizes: n counts the vertices of both graphs, and one that a graph lacks is isolated in it.

    Cost: O(knm) time for m edges, and O(n²) memory.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "polynomial_dissimilarity"), 4)
    0.1628

    References
    ----------
    C. Donnat and S. Holmes, "Tracking network dynamics: a survey using graph distances", Annals of
    Applied Statistics 12, 2018.
    """
    return feature_distance(a, b, 2)
