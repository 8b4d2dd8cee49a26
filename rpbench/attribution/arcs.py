"""The terms of a squared distance between directed graphs: for each changed arc, and each vertex.

A vertex has half of its row of the difference, and half of its column.
"""

from collections.abc import Callable

import numpy as np
import scipy.linalg

from rpbench.attribution import Shares
from rpbench.attribution.kernels import unit
from rpbench.foundation.arrays import Array, Sparse, reciprocal
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph, degrees

#: From two aligned graphs, and the tails and the heads of the arcs that differ.
ArcShares = Callable[[Graph, Graph, Array, Array], Shares]


def by_entries(matrix: Callable[[Graph], Sparse], a: Graph, b: Graph, u: Array, v: Array) -> Shares:
    """For a sparse `matrix` with the graph's own pattern."""
    squares = (matrix(a) - matrix(b)).power(2)
    return Shares(squares[u, v], (squares.sum(axis=0) + squares.sum(axis=1)) / 2)


def by_inverses(
    system: Callable[[Graph], Array], normalized: bool, a: Graph, b: Graph, u: Array, v: Array
) -> Shares:
    """For the inverses K of the matrices S that `system` gives, as in `kernels`.

    Here W = K₁ᵀ D K₂ᵀ. Unless they are `normalized`, an arc also sets its tail's diagonal entry.
    """
    require_memory(
        8.0 * 9 * len(a) ** 2,
        f"Explaining a change among {len(a):,} vertices with direction",
        "Use the metric hellinger.",
    )
    systems = system(a), system(b)
    changes = systems[1][u, v] - systems[0][u, v]
    first, second = (scipy.linalg.inv(each, overwrite_a=True) for each in systems)
    strengths = degrees(a), degrees(b)
    if not normalized:
        first *= strengths[0] > 0
        second *= strengths[1] > 0
    difference = unit(first) - unit(second) if normalized else first - second
    w = first.T @ difference @ second.T
    squares = np.square(difference, out=difference)
    vertices = (squares.sum(axis=0) + squares.sum(axis=1)) / 2
    if normalized:
        return Shares(changes * w[u, v], vertices)
    # A vertex with arcs in one graph only gives its part to those arcs, by their weight.
    one_sided = (strengths[0] > 0) != (strengths[1] > 0)
    per_weight = one_sided * vertices * reciprocal(strengths[0] + strengths[1])
    from_vertices = np.abs(changes) * (per_weight[u] + per_weight[v])
    return Shares(changes * (w[u, v] - w[u, u]) + from_vertices, vertices)
