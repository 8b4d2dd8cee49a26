"""The distance between the matrix logarithms of two graphs' Laplacians."""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from rpbench.batch.norms import VertexMatrix, feature_distance
from rpbench.contract import Cost
from rpbench.contract.cost import EIGENVECTORS
from rpbench.foundation.arrays import EPS, Array
from rpbench.foundation.errors import PrecisionError
from rpbench.graph import Graph
from rpbench.graph.blocks import Block, Blocks
from rpbench.metrics.registry import register
from rpbench.metrics.spectral import dense_laplacian
from rpbench.resistances.network import TOLERANCE

#: Up to this eigenvalue, the rounding of the zero ones is too small to matter.
_MODEST = 1e4


def _logarithm(values: Array, vectors: Array) -> Array:
    """V log(1 + Λ) Vᵀ, of one matrix or of a stack. It overwrites the vectors."""
    vectors *= np.sqrt(np.log1p(np.maximum(values, 0.0)))[..., None, :]
    return vectors @ vectors.swapaxes(-1, -2)


def _of_block(block: Block) -> Array:
    laplacian = block.matrix(-block.weights, block.degrees)
    values, vectors = np.linalg.eigh(laplacian)
    if values[-1] <= _MODEST:
        return _logarithm(values, vectors)
    # Each component has one eigenvalue 0, which heavy weights round to far more.
    components = connected_components(laplacian != 0, directed=False)[0]
    values[:components] = 0.0
    # An eigenvalue λ errs by EPS times the largest, and log(1 + λ) by that over 1 + λ.
    error = EPS * values[-1] / (1 + max(values[components], 0.0))
    if not error <= TOLERANCE * np.log1p(values[-1]):
        raise PrecisionError(
            "The weights span more than the log-Euclidean distance can resolve. Take their "
            "logarithms, or use the metric hellinger."
        )
    return _logarithm(values, vectors)


def log_laplacian(graph: Graph) -> VertexMatrix:
    """log(I + L) on the vertices that have an edge. It is zero on the others."""
    blocks = Blocks(graph.adjacency)
    blocks.require_memory("The log-Euclidean distance", "Use the metric hellinger.", copies=3)
    return VertexMatrix.of((block.vertices, _of_block(block)) for block in blocks)


def log_laplacians(stack: Array) -> list[VertexMatrix | None]:
    values, vectors = np.linalg.eigh(dense_laplacian(stack))
    matrices = VertexMatrix.of_stack(_logarithm(values, vectors))
    is_modest = values[:, -1] <= _MODEST
    return [matrix if modest else None for matrix, modest in zip(matrices, is_modest, strict=True)]


@register(
    log_laplacian,
    title="Log-Euclidean",
    stacked=log_laplacians,
    ignores_isolated=True,
    norm=2,
    cost=Cost.of_matrices(replace(EIGENVECTORS, calls=1, dense_passes=18, inverses=13)),
)
def log_euclidean(a: VertexMatrix, b: VertexMatrix) -> float:
    """The distance between the matrix logarithms of the Laplacians.

    This is the Frobenius norm of log(I + L₁) − log(I + L₂), where L is the Laplacian. The logarithm
    damps the large eigenvalues, which belong to hubs and heavy edges. So it lies between comparing
    the Laplacians and comparing their inverses. It takes any graph, and has no options.

    Raises
    ------
    TooLargeError
        If the eigenvectors of a component do not fit in memory.
    PrecisionError
        If heavy and light weights are so far apart, about 10¹¹ times, that rounding would show.

    Notes
    -----
    The unit of weight matters: with weights far below 1, log(I + L) is nearly L.

    Sizes: a vertex that one graph lacks is isolated in it. One that is isolated in both changes
    nothing.

    Cost: O(s³) time and O(s²) memory for each component of s vertices.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "log_euclidean"), 4)
    0.7584

    References
    ----------
    V. Arsigny, P. Fillard, X. Pennec and N. Ayache, "Log-Euclidean metrics for fast and simple
    calculus on diffusion tensors", Magnetic Resonance in Medicine 56, 2006.
    """
    return feature_distance(a, b)
