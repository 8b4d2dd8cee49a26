"""The distance matrices that a user would write in NumPy and SciPy: the baselines for speed.

A script for a built-in metric takes sparse matrices. It prepares every graph once, and uses one
matrix product or `pdist` wherever the metric allows. None checks its input or its accuracy.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components, shortest_path
from scipy.spatial.distance import pdist, squareform

from rpbench.foundation.arrays import Array, Sparse

Script: TypeAlias = Callable[[list[Sparse]], Array]


def _laplacian(a: Array) -> Array:
    return np.diag(a.sum(axis=1)) - a


def _normalized(a: Array) -> Array:
    degrees = a.sum(axis=1)
    scale = np.divide(1, np.sqrt(degrees), out=np.zeros(len(a)), where=degrees > 0)
    return scale[:, None] * _laplacian(a) * scale


def _resistances(a: Array) -> Array:
    inverse = np.linalg.inv(_laplacian(a) + 1 / len(a))
    return inverse.diagonal()[:, None] + inverse.diagonal() - 2 * inverse


def _by_gram(rows: Array | Sparse) -> Array:
    gram = rows @ rows.T
    return _from_gram(gram if isinstance(gram, np.ndarray) else gram.toarray())


def _from_gram(gram: Array) -> Array:
    return np.sqrt(np.maximum(gram.diagonal()[:, None] + gram.diagonal() - 2 * gram, 0))


def _padded(rows: list[Array]) -> Array:
    """Shorter rows are padded with zeros."""
    table = np.zeros((len(rows), max(map(len, rows))))
    for padded, row in zip(table, rows, strict=True):
        padded[: len(row)] = row
    return table


def _by_pdist(rows: list[Array], metric: str = "euclidean") -> Array:
    return squareform(pdist(_padded(rows), metric))


def _by_loop(things: list, compare: Callable[..., float]) -> Array:
    return squareform([compare(x, y) for x, y in combinations(things, 2)])


# Windows of a series: one set of vertices, of which few are active, in many components.


def _by_components(matrices: list[Sparse], block: Callable[[Array, Sparse], Array]) -> Sparse:
    """A sparse row for each graph, holding the upper triangle of a dense block per component."""
    rows = []
    for a in matrices:
        n = a.shape[0]
        component = connected_components(a)[1]
        places = [np.zeros(0, dtype=np.int64)]
        values = [np.zeros(0)]
        for c in np.flatnonzero(np.bincount(component) > 1):
            vertices = np.flatnonzero(component == c)
            i, j = np.triu_indices(len(vertices))
            entries = block(a[vertices][:, vertices].toarray(), a)[i, j]
            places.append(vertices[i] * n + vertices[j])
            values.append(np.where(i == j, entries, 2**0.5 * entries))
        columns = np.concatenate(places)
        parts = (np.concatenate(values), columns, [0, len(columns)])
        rows.append(sp.csr_array(parts, shape=(1, n * n)))
    return sp.vstack(rows, format="csr")


def _closeness(a: Array, whole: Sparse) -> Array:
    return 1 / (1 + _resistances(a)) - np.eye(len(a))


def _forest(a: Array, whole: Sparse) -> Array:
    leak = whole.data.sum() / np.count_nonzero(np.diff(whole.indptr)) / 100
    return np.linalg.inv(_laplacian(a) + leak * np.eye(len(a)))


def _green(a: Array, whole: Sparse) -> Array:
    leak = np.sqrt(whole.data).sum() / np.count_nonzero(np.diff(whole.indptr)) / 4
    scale = (np.sqrt(a).sum(axis=1) + leak) ** -0.5
    inverse = np.linalg.inv(np.eye(len(a)) - scale[:, None] * np.sqrt(a) * scale)
    return inverse - np.diag(inverse.diagonal())


def _root_beliefs(a: Array, whole: Sparse) -> Array:
    epsilon = 1 / (1 + whole.sum(axis=1).max())
    beliefs = np.linalg.inv(np.diag(1 + epsilon**2 * a.sum(axis=1)) - epsilon * a)
    return np.sqrt(np.abs(beliefs)) - np.eye(len(a))


def _blockwise(block: Callable[[Array, Sparse], Array], matrices: list[Sparse]) -> Array:
    return _by_gram(_by_components(matrices, block))


def _green_script(matrices: list[Sparse]) -> Array:
    rows = _by_components(matrices, _green)
    norms = np.sqrt(rows.power(2).sum(axis=1))
    return _by_gram(sp.diags_array(1 / np.maximum(norms, 1e-300)) @ rows)


def _edge_rows(matrices: list[Sparse]) -> Sparse:
    return sp.vstack([a.reshape((1, -1)) for a in matrices], format="csr")


def _hellinger(matrices: list[Sparse]) -> Array:
    rows = _edge_rows(matrices)
    return _by_gram((sp.diags_array(1 / np.maximum(rows.sum(axis=1), 1e-300)) @ rows).sqrt())


def _edit(matrices: list[Sparse]) -> Array:
    rows = _edge_rows(matrices)
    return squareform(pdist(rows[:, np.unique(rows.indices)].toarray(), "cityblock"))


def _hamming(matrices: list[Sparse]) -> Array:
    n = matrices[0].shape[0]
    return _by_gram(_edge_rows(matrices).sign()) ** 2 / (n * (n - 1))


def _jaccard(matrices: list[Sparse]) -> Array:
    rows = _edge_rows(matrices).sign()
    shared = (rows @ rows.T).toarray()
    either = shared.diagonal()[:, None] + shared.diagonal() - shared
    return (either - shared) / np.maximum(either, 1)


FOR_SERIES: dict[str, Script] = {
    "rp2_renormalized": partial(_blockwise, _closeness),
    "forest": partial(_blockwise, _forest),
    "green": _green_script,
    "deltacon0": partial(_blockwise, _root_beliefs),
    "hellinger": _hellinger,
    "edit": _edit,
    "frobenius": lambda matrices: _by_gram(_edge_rows(matrices)),
    "hamming": _hamming,
    "jaccard": _jaccard,
}


# A collection: many small graphs of different sizes, whose labels mean nothing.


def _spectral(matrix: Callable[[Array], Array], matrices: list[Sparse]) -> Array:
    return _by_pdist([np.linalg.eigvalsh(matrix(a.toarray()))[::-1] for a in matrices])


def _netlsd(matrices: list[Sparse]) -> Array:
    times = np.logspace(-2, 2, 256)
    spectra = [np.linalg.eigvalsh(_normalized(np.sign(a.toarray()))) for a in matrices]
    return _by_pdist([np.exp(-np.outer(times, values)).sum(axis=1) for values in spectra])


def _degree_divergence(matrices: list[Sparse]) -> Array:
    counts = [np.bincount(np.diff(a.indptr)) for a in matrices]
    return np.nan_to_num(_by_pdist(counts, "jensenshannon")) ** 2 / np.log(2)


def _spectral_adjacency(matrices: list[Sparse]) -> Array:
    """It pads all spectra to the largest graph, and so differs a little from rpbench."""
    size = max(a.shape[0] for a in matrices)
    spectra = [np.linalg.eigvalsh(a.toarray()) for a in matrices]
    return _by_pdist([np.sort(np.pad(values, (0, size - len(values)))) for values in spectra])


def _whole_forest(a: Sparse) -> Array:
    return _forest(a.toarray(), a) * (np.diff(a.indptr) > 0)


def _whole_green(a: Sparse) -> Array:
    matrix = _green(a.toarray(), a)
    return matrix / np.linalg.norm(matrix)


def _by_triangles(squares: Iterable[Array]) -> Array:
    """A smaller matrix's lower triangle is the start of a larger one's, so they go in bands."""
    rows = [(x * np.sqrt(2 - np.eye(len(x))))[np.tri(len(x), dtype=bool)] for x in squares]
    lengths = np.array(list(map(len, rows)))
    gram = np.zeros((len(rows), len(rows)))
    for start in range(0, lengths.max(), 2000):
        members = np.flatnonzero(lengths > start)
        band = _padded([rows[k][start : start + 2000] for k in members])
        gram[np.ix_(members, members)] += band @ band.T
    return _from_gram(gram)


FOR_COLLECTIONS: dict[str, Script] = {
    "spectral_laplacian": partial(_spectral, _laplacian),
    "spectral_normalized": partial(_spectral, _normalized),
    "spectral_adjacency": _spectral_adjacency,
    "netlsd": _netlsd,
    "degree_divergence": _degree_divergence,
    "forest": lambda matrices: _by_triangles(map(_whole_forest, matrices)),
    "green": lambda matrices: _by_triangles(map(_whole_green, matrices)),
}


def _stacked_rp2(stack: Array) -> Array:
    n = stack.shape[1]
    matrices = 1 / n - stack
    matrices[:, range(n), range(n)] += stack.sum(axis=2)
    inverses = np.linalg.inv(matrices)
    diagonals = np.einsum("kii->ki", inverses)
    resistances = diagonals[:, :, None] + diagonals[:, None] - 2 * inverses
    return _by_gram(resistances.reshape(len(stack), -1))


#: These take one array with a dense matrix for each graph.
FOR_STACKS = {"rp2": _stacked_rp2}


# Connected graphs on the same vertices.


def _amplified(a: Array) -> Array:
    degrees = a.sum(axis=1)
    matrix = _resistances(a) - 1 / degrees[:, None] - 1 / degrees
    matrix += 2 * a / np.outer(degrees, degrees)
    return matrix - np.diag(matrix.diagonal())


def _euclidean(matrix: Callable[[Array], Array], matrices: list[Sparse]) -> Array:
    return _by_gram(np.array([matrix(a.toarray()).ravel() for a in matrices]))


def _absolute(symmetric: list[Array]) -> Array:
    return 2 * _by_pdist([squareform(each, checks=False) for each in symmetric], "cityblock")


def _cad(matrices: list[Sparse]) -> Array:
    dense = [a.toarray() for a in matrices]
    graphs = [(a, a.sum() * _resistances(a)) for a in dense]
    return _by_loop(graphs, lambda x, y: np.abs((x[0] - y[0]) * (x[1] - y[1])).sum())


def _sigma(matrices: list[Sparse]) -> Array:
    grounded = [_laplacian(a.toarray())[1:, 1:] for a in matrices]
    return _by_loop(grounded, lambda x, y: np.abs(np.log(scipy.linalg.eigvalsh(x, y))).max())


FOR_CONNECTED: dict[str, Script] = {
    "rp2": partial(_euclidean, _resistances),
    "rp2_amplified": partial(_euclidean, _amplified),
    "rp1": lambda matrices: _absolute([_resistances(a.toarray()) for a in matrices]),
    "path_length": lambda matrices: _absolute([shortest_path(a.power(-1)) for a in matrices]),
    "cad": _cad,
    "sigma_spectral": _sigma,
}


def resistance_histogram(graph: Any) -> Array:
    """A user's embedding of a networkx graph."""
    import networkx as nx

    weights = nx.to_numpy_array(graph)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    resistances = np.add.outer(np.diag(inverse), np.diag(inverse)) - 2 * inverse
    return np.histogram(resistances, 200, (0, 20))[0]


def histogram_distances(graphs: Sequence[Any]) -> Array:
    return squareform(pdist([resistance_histogram(graph) for graph in graphs], "cityblock"))
