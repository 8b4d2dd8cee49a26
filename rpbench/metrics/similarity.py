"""The σ of spectral similarity: by what factor the Laplacians' quadratic forms differ."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
import scipy.sparse as sp
from scipy.linalg import lapack
from scipy.sparse.csgraph import breadth_first_order, connected_components, minimum_spanning_tree

from rpbench.contract import Cost
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import DisconnectedError, PrecisionError
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import in_threads
from rpbench.graph import Graph, edges
from rpbench.linalg.base import FULL_ACCURACY, WIDTH
from rpbench.linalg.costs import DENSE_FOR_ALL_PAIRS
from rpbench.linalg.eigen import lanczos, operator
from rpbench.metrics.registry import register
from rpbench.metrics.spectral import dense_laplacian
from rpbench.resistances.change import Change
from rpbench.resistances.network import TOLERANCE, Network
from rpbench.resistances.work import solving_seconds

#: Up to this size the eigenvalues come from dense matrices.
_DENSE = 300
#: The same among many graphs, where each is whitened only once.
_DENSE_FOR_MANY = 600
# A ratio of eigenvalues below this leaves too few digits for the quick way to all pairs.
_SMALL = 1e-6
#: Weights that span more than this may make a Laplacian ill-conditioned, even on a small graph.
_WIDE_WEIGHTS = 1e4
#: One over the condition number, down to which plain dense eigenvalues keep seven digits.
_WELL_CONDITIONED = 1e-8
_EDGES_AT_ONCE = 4096  # whose drops in potential are held together
#: About as many as the largest eigenvalue takes.
_LANCZOS_STEPS = 60


class Whitened(NamedTuple):
    """The Laplacian L of a connected graph, and n − 1 columns W with WᵀLW = I."""

    laplacian: Array
    basis: Array


def whitened(graph: Graph) -> Whitened | None:
    if not 1 < len(graph) <= _DENSE_FOR_MANY:
        return None
    laplacian = dense_laplacian(graph.adjacency.toarray())
    values, vectors = np.linalg.eigh(laplacian)
    if not values[1] > _SMALL * values[-1]:
        return None
    return Whitened(laplacian, vectors[:, 1:] / np.sqrt(values[1:]))


def _all_pairs(first: Sequence[Whitened], second: Sequence[Whitened]) -> Array:
    values = np.zeros((len(first), len(second)))
    step = max(1, 1_000_000 // first[0].laplacian.size)

    def fill_row(i: int) -> None:
        for start in range(i + 1 if first is second else 0, len(second), step):
            values[i, start : start + step] = _to_each(first[i], second[start : start + step])
        advance()

    with progress("Comparing all pairs", len(first)) as advance:
        in_threads(fill_row, range(len(first)))
    return values


def _to_each(graph: Whitened, others: Sequence[Whitened]) -> Array:
    """The two ends of one spectrum give the growth in both directions."""
    changes = np.array([other.laplacian for other in others]) - graph.laplacian
    growth = np.linalg.eigvalsh(graph.basis.T @ changes @ graph.basis)
    highest = growth[:, -1]
    resolved = 1 + growth[:, 0] > _SMALL * (1 + highest)
    lowest = np.where(resolved, growth[:, 0], np.nan)
    return np.maximum(np.log1p(highest), -np.log1p(lowest))


def _seconds(a: Graph, b: Graph) -> float | None:
    """Lanczos solves for one vector at a time, which costs as much as a whole block."""
    if len(a) <= DENSE_FOR_ALL_PAIRS:
        return None
    return solving_seconds(a, b, _LANCZOS_STEPS * 2 * WIDTH)


@register(
    Network,
    title="Spectral similarity",
    connected=True,
    features=whitened,
    all_pairs=_all_pairs,
    cost=Cost(
        INVERSE,
        Work(calls=10, dense_passes=30),
        among_many=Work(calls=0.2, dense_passes=5, inverses=9),
        largest_among_many=_DENSE_FOR_MANY,
        between=_seconds,
    ),
)
def sigma_spectral(a: Network, b: Network) -> float:
    """The logarithm of the largest factor by which the Laplacians differ in any direction.

    This is log σ for the least σ such that xᵀL₂x / σ ≤ xᵀL₁x ≤ σ xᵀL₂x for every vector x. Then
    every cut and every effective resistance agrees within a factor σ. It has no options.

    Raises
    ------
    DisconnectedError
        If the graphs' components differ, for σ is then infinite.

    Notes
    -----
    Sizes: a vertex that one graph lacks is isolated in it, so it must be isolated in the other too.

    Cost: O(n³) up to 300 vertices. Beyond that, two Lanczos iterations with a solve per step.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "sigma_spectral"), 4)
    1.3863

    References
    ----------
    D. A. Spielman and S.-H. Teng, "Spectral sparsification of graphs", SIAM Journal on Computing
    40, 2011.
    """
    change = Change(a, b)
    if change.regrouped:
        raise DisconnectedError(
            "One graph is disconnected where the other is not, so σ is infinite. Compare their "
            "common component, or use a renormalized metric."
        )
    if not change.size:
        return 0.0
    # σ − 1 is the largest eigenvalue of (L₂ − L₁)x = λL₁x, or of the same with the graphs swapped.
    return float(np.log1p(max(_growth(change.laplacian, a), _growth(-change.laplacian, b))))


def _growth(difference: Sparse, base: Network) -> float:
    """The largest eigenvalue of the difference, relative to the base's Laplacian."""
    n = base.laplacian.n
    weights = base.graph.adjacency.data
    wide = weights.max() > _WIDE_WEIGHTS * weights.min()
    if n <= _DENSE or (wide and n <= DENSE_FOR_ALL_PAIRS):
        return _dense_growth(difference, base)
    return _iterated_growth(difference, base, verify=wide)


def _dense_growth(difference: Sparse, base: Network) -> float:
    laplacian = base.laplacian
    lift = laplacian.degrees.mean() * laplacian.average(np.eye(laplacian.n))
    definite = laplacian.matrix().toarray() + lift
    factor, failed = lapack.dpotrf(definite)
    if not failed and lapack.dpocon(factor, np.linalg.norm(definite, 1))[0] > _WELL_CONDITIONED:
        return float(scipy.linalg.eigvalsh(difference.toarray(), definite)[-1])
    basis = _tree_basis(base.graph.adjacency)
    forms = _form(-difference, basis), _form(base.graph.adjacency, basis)
    return float(scipy.linalg.eigvalsh(*forms)[-1])


def _tree_basis(adjacency: Sparse) -> Array:
    """A column for each edge of a maximum spanning forest: 1 / √weight on one side, and else 0.

    No edge outweighs one on its path through that forest. So in this basis the Laplacian is well
    conditioned, whatever the weights.
    """
    n = adjacency.shape[0]
    tree = minimum_spanning_tree(adjacency.power(-1))
    basis = np.zeros((n, n))
    for root in np.unique(connected_components(tree, directed=False)[1], return_index=True)[1]:
        order, parents = breadth_first_order(tree, root, directed=False)
        for vertex in order[1:]:
            basis[vertex] = basis[parents[vertex]]
            basis[vertex, vertex] = adjacency[vertex, parents[vertex]] ** -0.5
    return basis[:, basis.any(axis=0)]


def _form(adjacency: Sparse, vectors: Array) -> Array:
    """XᵀLX as a sum over the edges, in which a heavy edge cannot drown the light ones."""
    u, v, weights = edges(sp.csr_array(sp.triu(adjacency, 1)))
    form = np.zeros((vectors.shape[1], vectors.shape[1]))
    for start in range(0, len(u), _EDGES_AT_ONCE):
        at = slice(start, start + _EDGES_AT_ONCE)
        drops = vectors[u[at]] - vectors[v[at]]
        form += drops.T @ (weights[at, None] * drops)
    return form


def _iterated_growth(difference: Sparse, base: Network, verify: bool) -> float:
    laplacian = base.laplacian
    n = laplacian.n
    matrix = laplacian.matrix()
    scale = laplacian.degrees.mean()
    solver = base.solver(None if base.small else 256)
    options: dict[str, Any] = {
        "M": operator(lambda x: matrix @ x + scale * laplacian.average(x), n),
        "Minv": operator(
            lambda x: solver.solve_within(x, FULL_ACCURACY)[0] + laplacian.average(x) / scale, n
        ),
    }
    # The top eigenvalue may be 0, where a relative tolerance means nothing; so add 1 to all.
    values, vectors = lanczos(difference + matrix, 1, **options)
    if verify:
        quotient = _form(-difference, vectors) / _form(base.graph.adjacency, vectors)
        if not abs(1 + quotient.item() - values[0]) <= TOLERANCE * values[0]:
            raise PrecisionError(
                "The weights span more than σ can be resolved for on so large a graph. Clip them."
            )
    return float(values[0] - 1)
