"""The steps of a user's metric: what their functions are given, and checks on what they return."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, check_choice
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph

_ROUNDING = 1e-6  # of a matrix's largest entry, which allows for single precision
#: SciPy's distances, less seuclidean and mahalanobis, which depend on the other vectors.
_VECTOR_DISTANCES = [
    "braycurtis",
    "canberra",
    "chebyshev",
    "cityblock",
    "correlation",
    "cosine",
    "dice",
    "euclidean",
    "hamming",
    "jaccard",
    "jensenshannon",
    "minkowski",
    "rogerstanimoto",
    "russellrao",
    "sokalsneath",
    "sqeuclidean",
    "yule",
]


def _dense(graph: Graph) -> Array:
    require_memory(8 * len(graph) ** 2, "A dense adjacency matrix", 'Pass takes="sparse".')
    return graph.adjacency.toarray()


def _sparse(graph: Graph) -> Any:
    return graph.adjacency.copy()


#: Each gives a fresh copy, which the user's function may change.
FORMS = {"networkx": Graph.to_networkx, "sparse": _sparse, "dense": _dense}


def prepared_by(
    function: Callable[..., Any], form: str, is_vector: bool, graph: Graph, /, **options: Any
) -> Any:
    """The user's first step. If it `is_vector`, its result is a new array of finite numbers."""
    result = function(FORMS[form](graph), **options)
    if not is_vector:
        return result
    vector = _real_array(result)
    if vector is None:
        raise InputError(
            f"prepare returned {result!r:.60}, which is no array of real numbers. Give compare= a "
            "function of two such results."
        )
    if not np.isfinite(vector).all():
        raise InputError("prepare returned NaN or an infinite number.")
    return vector


def _real_array(thing: Any) -> Array | None:
    try:
        array = np.asarray(thing.toarray() if sp.issparse(thing) else thing)
    except (TypeError, ValueError):
        return None
    return array.astype(np.float64) if array.dtype.kind in "biuf" else None


class VectorDistance:
    """One of SciPy's distances, between arrays of one shape."""

    def __init__(self, name: str) -> None:
        check_choice("distance between vectors:", name, _VECTOR_DISTANCES)
        self.name = name

    def __call__(self, a: Array, b: Array) -> float:
        return float(self.all_pairs([a], [b])[0, 0])

    def all_pairs(self, first: Sequence[Array], second: Sequence[Array]) -> Array:
        from scipy.spatial.distance import cdist, pdist, squareform

        shapes = list(dict.fromkeys(vector.shape for vector in (*first, *second)))
        if len(shapes) > 1:
            raise InputError(
                f"prepare returned the shape {shapes[0]} for one graph and {shapes[1]} for "
                f"another, and {self.name} needs one shape. Pad or bin the results, or give "
                "compare= a function."
            )
        rows = np.reshape(first, (len(first), -1))
        if first is second:
            return squareform(pdist(rows, self.name))
        return cdist(rows, np.reshape(second, (len(second), -1)), self.name)


class PairFunction:
    """A user's comparison of two prepared graphs."""

    def __init__(self, function: Callable[..., float]) -> None:
        self.function = function

    def __call__(self, a: Any, b: Any, /, **options: Any) -> float:
        return self.function(a, b, **options)

    def all_pairs(self, first: Sequence[Any], second: Sequence[Any], /, **options: Any) -> Array:
        """A row that holds anything but numbers is NaN, so that its pairs are tried one by one."""
        values = np.zeros((len(first), len(second)))
        square = first is second
        compare = self.function
        pairs = (values.size - len(first)) / 2 if square else values.size
        with progress("Comparing all pairs", pairs) as advance:
            for i, a in enumerate(first):
                start = i + 1 if square else 0
                row = _real_array([compare(a, b, **options) for b in second[start:]])
                values[i, start:] = row if row is not None and row.ndim == 1 else np.nan
                advance(len(second) - start)
        return values


class CollectionFunction:
    """A user's function of a list of graphs, which gives their distances or a `kernel`."""

    def __init__(self, function: Callable[..., Any], form: str, kernel: bool) -> None:
        self.function = function
        self._form = form
        self._kernel = kernel

    def __call__(self, a: Graph, b: Graph, /, **options: Any) -> float:
        return float(self.all_pairs([a], [b], **options)[0, 0])

    def all_pairs(
        self, first: Sequence[Graph], second: Sequence[Graph], /, **options: Any
    ) -> Array:
        graphs = list(first) if first is second else [*first, *second]
        result = self.function(list(map(FORMS[self._form], graphs)), **options)
        distances = checked_distances(
            result, len(graphs), "The result of matrix= has", self._kernel
        )
        return distances if first is second else distances[: len(first), len(first) :]


def checked_distances(given: Any, count: int, source: str, kernel: bool = False) -> Array:
    """The square matrix of distances among `count` graphs. An error begins with `source`."""
    from scipy.spatial.distance import squareform

    matrix = _real_array(given)
    if matrix is None:
        raise InputError(f"{source} something other than real numbers: {given!r:.60}.")
    if not kernel and matrix.shape == (count * (count - 1) // 2,):
        matrix = squareform(matrix, checks=False)
    if matrix.shape != (count, count):
        raise InputError(f"{source} the shape {matrix.shape}, and there are {count:,} graphs.")
    if not np.isfinite(matrix).all():
        raise InputError(f"{source} NaN or an infinite number.")
    rounding = _ROUNDING * np.abs(matrix).max(initial=0.0)
    if np.abs(matrix - matrix.T).max(initial=0.0) > rounding:
        raise InputError(f"{source} unequal entries for i, j and for j, i. It must be symmetric.")
    matrix = (matrix + matrix.T) / 2
    if kernel:
        return _kernel_distances(matrix, rounding, source)
    # A root of a rounding error, as in a distance from inner products, is far above that error.
    if np.abs(np.diagonal(matrix)).max(initial=0.0) > rounding / np.sqrt(_ROUNDING):
        raise InputError(
            f"{source} a diagonal that is not zero, so it holds no distances. For a "
            "similarity or a kernel, use rp.make_metric(matrix=function, kernel=True)."
        )
    if matrix.min(initial=0.0) < -rounding:
        raise InputError(f"{source} a negative distance, {matrix.min():g}.")
    np.fill_diagonal(matrix, 0.0)
    return np.maximum(matrix, 0.0)


def _kernel_distances(kernel: Array, rounding: float, source: str) -> Array:
    """d(i, j)² = Kᵢᵢ + Kⱼⱼ − 2Kᵢⱼ, the distance in the kernel's space (Schölkopf 2001)."""
    squares = np.add.outer(np.diagonal(kernel), np.diagonal(kernel)) - 2 * kernel
    if squares.min(initial=0.0) < -4 * rounding:
        raise InputError(
            f"{source} graphs that are more like each other than like themselves, which no kernel "
            "allows. If it holds distances, leave out kernel=True."
        )
    return np.sqrt(np.maximum(squares, 0.0))
