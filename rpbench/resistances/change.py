"""The difference between two networks' inverses, as a sum of rank-one terms.

With Aᵢ = Lᵢ + shift·I and Aᵢ⁻¹ = Pᵢ / shift + Mᵢ (see `Laplacian`),

    A₁⁻¹ − A₂⁻¹ = K + M₁ − M₂,        K = (P₁ − P₂) / shift,
    M₁ − M₂ = M₁ (L₂ − L₁) M₂ + M₁ P₂ − P₁ M₂.

L₂ − L₁ has a term per changed edge, and the P's a term per component that the other graph lacks.
No inverse is subtracted from another, so a small change keeps its digits.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse, reciprocal
from rpbench.graph import edges, subgraph
from rpbench.linalg import Laplacian
from rpbench.linalg.laplacian import incidence
from rpbench.resistances.network import Network


class Terms(NamedTuple):
    """One side's factor, M·sources + plain. The two sides' product X Yᵀ is M₁ − M₂."""

    sources: Sparse
    plain: Sparse


class Change:
    """What differs between two networks on the same vertices. `size` counts the changed edges."""

    def __init__(self, a: Network, b: Network) -> None:
        self.a = a
        self.b = b
        self.n = a.laplacian.n
        self.difference: Sparse = b.graph.adjacency - a.graph.adjacency
        self.size: int = self.difference.nnz // 2
        self.touched = np.flatnonzero(np.diff(self.difference.indptr))

    def restricted(self, vertices: Array) -> "Change":
        """The change among some vertices, in increasing order, of networks that have no options."""
        if len(vertices) == self.n:
            return self
        return Change(*(Network(subgraph(each.graph, vertices)) for each in (self.a, self.b)))

    @cached_property
    def edges(self) -> tuple[Array, Array, Array]:
        """The changed pairs u < v, and the change in weight."""
        return edges(self.difference)

    @cached_property
    def laplacian(self) -> Sparse:
        """L₂ − L₁."""
        return sp.csr_array(sp.diags_array(self.difference.sum(axis=1)) - self.difference)

    @cached_property
    def components(self) -> tuple[Sparse, Sparse]:
        """For each graph, the components that the other lacks, as orthonormal columns."""
        first, second = self.a.laplacian, self.b.laplacian
        if first.connected and second.connected:
            return sp.csc_array((self.n, 0)), sp.csc_array((self.n, 0))
        return _unshared(first, second), _unshared(second, first)

    @cached_property
    def regrouped(self) -> bool:
        """Whether the graphs have different components."""
        first, second = self.a.laplacian, self.b.laplacian
        if len(first.sizes) != len(second.sizes):
            return True
        return not first.connected and self.components[0].shape[1] > 0

    @property
    def rank(self) -> int:
        """The number of terms in `exact_terms`."""
        return min(self.size, len(self.touched)) + sum(c.shape[1] for c in self.components)

    def exact_terms(self) -> tuple[Terms, Terms]:
        """A term per changed edge or, if those are more, per vertex that they touch."""
        if self.size > len(self.touched):
            units = sp.eye_array(self.n, format="csc")[:, self.touched]
            return self.with_components(self.laplacian @ units, units)
        u, v, delta = self.edges
        return self.with_components(incidence(self.n, u, v, delta), incidence(self.n, u, v))

    def with_components(self, left: Sparse, right: Sparse) -> tuple[Terms, Terms]:
        """Extend factors of L₂ − L₁ by the terms of the components."""
        first, second = self.components
        scale = self.typical_degree**0.5 if self.regrouped else 1.0  # balances the two sides

        def joined(*parts: Sparse) -> Sparse:
            return sp.hstack([sp.csc_array(part) for part in parts], format="csc")

        def zeros(like: Sparse) -> Sparse:
            return sp.csc_array(like.shape)

        x = Terms(
            sources=joined(left, scale * second, zeros(first)),
            plain=joined(zeros(left), zeros(second), -first / scale),
        )
        y = Terms(
            sources=joined(right, zeros(second), scale * first),
            plain=joined(zeros(left), second / scale, zeros(first)),
        )
        return x, y

    @cached_property
    def typical_degree(self) -> float:
        """The median degree of the vertices that the change touches."""
        first, second = self.a.laplacian, self.b.laplacian
        return float(np.median(np.maximum(first.degrees, second.degrees)[self.touched]))

    def gap(self, x: Array) -> Array:
        """K x."""
        first, second = self.components
        return (first @ (first.T @ x) - second @ (second.T @ x)) / self.a.laplacian.shift

    @cached_property
    def gap_moments(self) -> tuple[Array, float]:
        """The diagonal of K and its squared Frobenius norm."""
        first, second = self.components
        inverse = float(reciprocal(np.array(self.a.laplacian.shift)))
        diagonal = first.power(2).sum(axis=1) - second.power(2).sum(axis=1)
        square = first.shape[1] + second.shape[1] - 2 * (first.T @ second).power(2).sum()
        return diagonal * inverse, float(square * inverse * inverse)


def rp2_square(diagonal: Array, frobenius_square: float) -> float:
    """RP-2² from the diagonal and the squared norm of the inverses' difference."""
    trace = diagonal.sum()
    return float(2 * trace**2 + 2 * len(diagonal) * (diagonal @ diagonal) + 4 * frobenius_square)


def _unshared(own: Laplacian, other: Laplacian) -> Sparse:
    """The components of `own` that are none of `other`, as orthonormal columns."""
    some_vertex = np.empty(len(own.sizes), dtype=np.int64)
    some_vertex[own.component] = np.arange(own.n)
    partner = other.component[some_vertex]
    strays = np.bincount(own.component, other.component != partner[own.component])
    differs = (strays > 0) | (own.sizes != other.sizes[partner])
    return sp.csc_array(own.indicators)[:, np.flatnonzero(differs)]
