"""The σ of spectral similarity: by what factor the Laplacians' quadratic forms differ."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg

from rpbench.contract import Cost
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import DisconnectedError, PrecisionError
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import in_threads
from rpbench.graph import Graph
from rpbench.linalg.base import FULL_ACCURACY, WIDTH
from rpbench.linalg.costs import DENSE_FOR_ALL_PAIRS
from rpbench.linalg.eigen import lanczos, operator
from rpbench.metrics.registry import register
from rpbench.metrics.spectral import dense_laplacian
from rpbench.resistances.change import Change
from rpbench.resistances.network import Network
from rpbench.resistances.work import solving_seconds

#: Up to this size the eigenvalues come from dense matrices.
_DENSE = 300
#: The same among many graphs, where each is whitened only once.
_DENSE_FOR_MANY = 600
# A ratio of eigenvalues below this leaves too few digits for the quick way to all pairs.
_SMALL = 1e-6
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
    laplacian = base.laplacian
    n = laplacian.n
    matrix = laplacian.matrix()
    scale = laplacian.degrees.mean()
    if n <= _DENSE:
        definite = matrix.toarray() + scale * laplacian.average(np.eye(n))
        try:
            return float(scipy.linalg.eigvalsh(difference.toarray(), definite)[-1])
        except np.linalg.LinAlgError:
            raise PrecisionError("The weights span more than σ can be resolved for.") from None
    solver = base.solver(None if base.small else 256)
    options: dict[str, Any] = {
        "M": operator(lambda x: matrix @ x + scale * laplacian.average(x), n),
        "Minv": operator(
            lambda x: solver.solve_within(x, FULL_ACCURACY)[0] + laplacian.average(x) / scale, n
        ),
    }
    # The top eigenvalue may be 0, where a relative tolerance means nothing; so add 1 to all.
    return float(lanczos(difference + matrix, 1, **options)[0][0] - 1)
