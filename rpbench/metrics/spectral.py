"""Distances between the sorted eigenvalues of two graphs."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import scipy.sparse as sp

from rpbench.batch.norms import feature_distance
from rpbench.contract import Cost
from rpbench.contract.cost import EIGENVALUES
from rpbench.foundation.arrays import Array, Sparse, norm, reciprocal
from rpbench.foundation.costs import Size, Work
from rpbench.foundation.errors import check_choice, check_count
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, degrees, unweighted
from rpbench.graph.blocks import Blocks
from rpbench.graph.stacks import diagonals, is_filled, row_sums
from rpbench.linalg.eigen import largest_eigenpairs
from rpbench.linalg.lapack import eigenvalues_of_each
from rpbench.metrics.registry import register

#: Up to this size it takes longer to find a graph's components than to ignore them.
_WHOLE = 64


def without_weights(graph: Graph) -> Graph:
    """`unweighted`, but with no copy of a graph whose weights are all 1 already."""
    return graph if (graph.adjacency.data == 1).all() else unweighted(graph)


def laplacian_matrix(graph: Graph) -> Sparse:
    return sp.csr_array(sp.diags_array(degrees(graph)) - graph.adjacency)


def normalized_matrix(graph: Graph) -> Sparse:
    """D^−½ L D^−½, with a row of zeros for an isolated vertex."""
    scale = sp.diags_array(np.sqrt(reciprocal(degrees(graph))))
    return sp.csr_array(scale @ laplacian_matrix(graph) @ scale)


def dense_laplacian(adjacency: Array) -> Array:
    """Turn a dense adjacency matrix, or a stack of them, into the Laplacian, in place."""
    degree = row_sums(adjacency)
    np.negative(adjacency, out=adjacency)
    diagonals(adjacency)[:] = degree
    return adjacency


def _dense_normalized(adjacency: Array) -> Array:
    laplacian = dense_laplacian(adjacency)
    scale = np.sqrt(reciprocal(diagonals(laplacian)))
    laplacian *= scale[..., None, :]
    laplacian *= scale[..., None]
    return laplacian


# Each matrix of a graph: sparse from the graph, and dense from a dense adjacency matrix.
_MATRICES: dict[str, tuple[Callable[[Graph], Sparse], Callable[[Array], Array]]] = {
    "adjacency": (lambda graph: graph.adjacency, np.asarray),
    "laplacian": (laplacian_matrix, dense_laplacian),
    "normalized": (normalized_matrix, _dense_normalized),
}


def spectrum(graph: Graph, matrix: str, k: int | None = None, end: str = "largest") -> Array:
    """All eigenvalues of one of the graph's matrices, or k from one end, in decreasing order."""
    k = _count(len(graph), k, end)
    return _chosen(_increasing_eigenvalues(graph, matrix, k, end), matrix, k, end)


def spectra(
    matrix: str, stack: Array, *, k: int | None = None, end: str = "largest"
) -> list[Array]:
    """The `spectrum` of each graph of a stack."""
    k = _count(stack.shape[1], k, end)
    values = eigenvalues_of_each(_MATRICES[matrix][1](stack))
    return list(_chosen(values, matrix, k, end))


def _count(n: int, k: int | None, end: str) -> int:
    check_choice("end", end, ["largest", "smallest"])
    return n if k is None else min(check_count("k", k), n)


def _chosen(increasing: Array, matrix: str, k: int, end: str) -> Array:
    start = increasing.shape[-1] - k if end == "largest" else 0
    decreasing = increasing[..., start : start + k][..., ::-1]
    return decreasing if matrix == "adjacency" else np.maximum(decreasing, 0.0)


def _increasing_eigenvalues(graph: Graph, matrix: str, k: int, end: str) -> Array:
    """At least the k from that end."""
    as_sparse, as_dense = _MATRICES[matrix]
    n = len(graph)
    # With that many edges, there is little to gain from components.
    if n <= _WHOLE or is_filled(graph.adjacency):
        return _dense_eigenvalues(as_dense(graph.adjacency.toarray()))
    blocks = Blocks(graph.adjacency)
    largest = blocks.sizes.max(initial=0)
    if _iterates(largest, k):
        return np.sort(eigenvalues(as_sparse(graph), k, end))
    _require_memory(largest)
    parts = [_dense_eigenvalues(as_dense(block.matrix(block.weights, 0.0))) for block in blocks]
    isolated = np.zeros(len(graph) - blocks.sizes.sum())
    return np.sort(np.concatenate([*parts, isolated]))


def _dense_eigenvalues(matrix: Array) -> Array:
    return eigenvalues_of_each(matrix[None])[0]


def eigenvalues(matrix: Sparse, k: int | None = None, end: str = "largest") -> Array:
    """All eigenvalues of a symmetric matrix, or k from one end; the most extreme comes first."""
    total = matrix.shape[0]
    k = total if k is None else min(k, total)
    sign = 1 if end == "largest" else -1
    sizes = abs(matrix).sum(axis=1)
    active = np.flatnonzero(sizes)
    matrix = sign * matrix[active][:, active]
    n = len(active)
    if _iterates(n, k):
        lift = sizes.max()  # makes it positive semi-definite
        values = largest_eigenpairs(lambda x: matrix @ x + lift * x, n, k)[0] - lift
    else:
        _require_memory(n)
        values = _dense_eigenvalues(matrix.toarray())
    return sign * np.sort(np.append(values, np.zeros(total - n)))[::-1][:k]


def _iterates(n: int, k: int) -> bool:
    """Whether k eigenvalues of n are few enough to be found by iteration."""
    return n > 2000 and k < n / 20


def _require_memory(n: int) -> None:
    require_memory(16.0 * n**2, f"The whole spectrum of {n:,} vertices", "Compare the top k=.")


def adjacency_spectrum(graph: Graph, *, k: int | None = None, end: str = "largest") -> Array:
    return spectrum(graph, "adjacency", k, end)


def laplacian_spectrum(graph: Graph, *, k: int | None = None, end: str = "largest") -> Array:
    return spectrum(graph, "laplacian", k, end)


def normalized_spectrum(graph: Graph, *, k: int | None = None, end: str = "largest") -> Array:
    return spectrum(graph, "normalized", k, end)


def _filled(values: Array, size: int) -> Array:
    """Decreasing eigenvalues, with zeros between the positive and the negative up to that size."""
    positive = np.count_nonzero(values > 0)
    return np.concatenate([values[:positive], np.zeros(size - len(values)), values[positive:]])


class _SignedSpectra:
    """Many spectra, kept so that all of them can be `_filled` to a size at once."""

    def __init__(self, spectra: Sequence[Array], width: int) -> None:
        self.sizes = np.array([len(values) for values in spectra])
        self._positive = np.zeros((len(spectra), width))
        self._negative = np.zeros((len(spectra), width))
        for row, values in enumerate(spectra):
            self._positive[row, : len(values)] = np.maximum(values, 0.0)
            self._negative[row, width - len(values) :] = np.minimum(values, 0.0)

    def filled(self, rows: Array, size: int) -> Array:
        width = self._negative.shape[1]
        return self._positive[rows, :size] + self._negative[rows, width - size :]


def _all_adjacency_pairs(first: Sequence[Array], second: Sequence[Array]) -> Array:
    magnitudes = np.abs(np.concatenate([values[:1] for values in [*first, *second]]))
    if (magnitudes[magnitudes > 0] < 1e-120).any():  # their squares would underflow
        return np.full((len(first), len(second)), np.nan)
    width = max(map(len, [*first, *second]))
    rows = _SignedSpectra(first, width)
    columns = rows if first is second else _SignedSpectra(second, width)
    values = _to_no_larger(rows, columns)
    mirrored = values if first is second else _to_no_larger(columns, rows)
    return np.fmin(values, mirrored.T)


def _to_no_larger(rows: _SignedSpectra, columns: _SignedSpectra) -> Array:
    """The distance from each of the rows to the columns that are no larger; NaN to the others."""
    from scipy.spatial.distance import cdist  # slow to import

    values = np.full((len(rows.sizes), len(columns.sizes)), np.nan)
    for size in np.unique(rows.sizes).tolist():
        these = np.flatnonzero(rows.sizes == size)
        others = np.flatnonzero(columns.sizes <= size)
        values[these[:, None], others] = cdist(
            rows.filled(these, size), columns.filled(others, size)
        )
    return values


def _cost(size: Size, *, k: int | None = None) -> Cost:
    if k is not None and _iterates(int(size.largest), k):
        return Cost.of_vectors(Work(calls=100, sparse_passes=300 + 30 * k))
    return Cost.of_vectors(EIGENVALUES)


@register(
    adjacency_spectrum,
    title="Adjacency spectrum",
    labelled=False,
    stacked=partial(spectra, "adjacency"),
    all_pairs=_all_adjacency_pairs,
    cost=_cost,
)
def spectral_adjacency(a: Array, b: Array) -> float:
    """The Euclidean distance between the sorted eigenvalues of the adjacency matrices.

    This is √Σ (λᵢ(A₁) − λᵢ(A₂))². The largest eigenvalues reflect hubs and communities, and the
    bulk reflects local patterns such as triangles. It ignores labels, and takes any graph.

    Parameters
    ----------
    k : int, optional
        Compare only k eigenvalues of each graph. By default all.
    end : {"largest", "smallest"}, default "largest"
        Which k.

    Raises
    ------
    TooLargeError
        If the whole spectrum of a component does not fit in memory. Give `k`.

    Notes
    -----
    Different graphs can have the same spectrum, and are then at distance 0.

    Sizes: each graph has its own vertices. The shorter list of eigenvalues is filled with zeros
    and sorted again, which is what isolated vertices would do.

    Cost: O(s³) time and O(s²) memory for each component of s vertices. A few eigenvalues of a
    large graph come from an iteration instead, each step linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "spectral_adjacency"), 4)
    1.0275

    References
    ----------
    P. Wills and F. G. Meyer, "Metrics for graph comparison: a practitioner's guide", PLoS ONE 15,
    2020.
    """
    size = max(len(a), len(b))
    return norm(_filled(a, size) - _filled(b, size), 2)


@register(
    laplacian_spectrum,
    title="Laplacian spectrum",
    stacked=partial(spectra, "laplacian"),
    labelled=False,
    norm=2,
    cost=_cost,
)
def spectral_laplacian(a: Array, b: Array) -> float:
    """The Euclidean distance between the sorted eigenvalues of the Laplacians.

    This is √Σ (λᵢ(L₁) − λᵢ(L₂))², where L = D − A and D holds the degrees. The largest eigenvalues
    follow the largest degrees, and the smallest reflect bottlenecks. It ignores labels, and takes
    any graph.

    Parameters
    ----------
    k : int, optional
        Compare only k eigenvalues of each graph. By default all.
    end : {"largest", "smallest"}, default "largest"
        Which k.

    Raises
    ------
    TooLargeError
        If the whole spectrum of a component does not fit in memory. Give `k`.

    Notes
    -----
    Different graphs can have the same spectrum, and are then at distance 0.

    Sizes: each graph has its own vertices. The shorter list of eigenvalues is filled with zeros
    and sorted again, which is what isolated vertices would do.

    Cost: O(s³) time and O(s²) memory for each component of s vertices. A few eigenvalues of a
    large graph come from an iteration instead, each step linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "spectral_laplacian"), 4)
    1.5307

    References
    ----------
    P. Wills and F. G. Meyer, "Metrics for graph comparison: a practitioner's guide", PLoS ONE 15,
    2020.
    """
    return feature_distance(a, b)


@register(
    normalized_spectrum,
    title="Normalized spectrum",
    stacked=partial(spectra, "normalized"),
    labelled=False,
    norm=2,
    cost=_cost,
)
def spectral_normalized(a: Array, b: Array) -> float:
    """The Euclidean distance between the sorted eigenvalues of the normalized Laplacians.

    This is √Σ (λᵢ(N₁) − λᵢ(N₂))², where N = D^−½ (D − A) D^−½ and D holds the degrees. They lie
    between 0 and 2, whatever the unit of weight. An isolated vertex has the eigenvalue 0. It
    ignores labels, and takes any graph.

    Parameters
    ----------
    k : int, optional
        Compare only k eigenvalues of each graph. By default all.
    end : {"largest", "smallest"}, default "largest"
        Which k.

    Raises
    ------
    TooLargeError
        If the whole spectrum of a component does not fit in memory. Give `k`.

    Notes
    -----
    Different graphs can have the same spectrum, and are then at distance 0.

    Sizes: each graph has its own vertices. The shorter list of eigenvalues is filled with zeros
    and sorted again, which is what isolated vertices would do.

    Cost: O(s³) time and O(s²) memory for each component of s vertices. A few eigenvalues of a
    large graph come from an iteration instead, each step linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "spectral_normalized"), 4)
    0.7071

    References
    ----------
    P. Wills and F. G. Meyer, "Metrics for graph comparison: a practitioner's guide", PLoS ONE 15,
    2020.
    """
    return feature_distance(a, b)
