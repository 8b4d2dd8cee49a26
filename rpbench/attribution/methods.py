"""The attributions that a metric can name in its registration."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rpbench.attribution import Attribution, Shares, amplified, kernels, resistance, sampled
from rpbench.attribution.pieces import changed_pieces
from rpbench.foundation.arrays import Sparse
from rpbench.foundation.costs import DENSE_ENTRY, DENSE_OPERATION
from rpbench.graph import Graph
from rpbench.resistances.change import Change
from rpbench.resistances.estimate.estimators import ProbedInverses


@dataclass(frozen=True)
class ByEntries(Attribution):
    """For a sparse `matrix` with the graph's own pattern: an edge's term is its two entries.

    That of an unchanged edge is left out.
    """

    matrix: Callable[[Graph], Sparse]

    def exact(self, change: Change) -> Shares:
        difference = self.matrix(change.a.graph) - self.matrix(change.b.graph)
        u, v, _ = change.edges
        return Shares(2 * difference[u, v] ** 2, difference.power(2).sum(axis=1))

    def exact_bytes(self, vertices: int, touched: int) -> float:
        return 0.0

    def exact_nanoseconds(self, vertices: int, touched: int) -> float:
        return 0.0


@dataclass(frozen=True)
class ByResistances(Attribution):
    """For RP-2, and for its renormalized form."""

    renormalize: bool
    estimable = True

    def exact(self, change: Change) -> Shares:
        return resistance.exact_shares(change, self.renormalize)

    def estimated(self, change: Change, seed: int) -> Shares:
        terms = Shares(np.zeros(change.size), np.zeros(change.n))
        for vertices, is_small in changed_pieces(change):
            part = change.restricted(vertices)
            effort = sampled.effort_for(part.n)
            if is_small:
                found = self.exact(part)
            else:
                found = sampled.estimated_shares(part, self.renormalize, seed, effort)
            terms.edges[np.isin(change.edges[0], vertices, kind="table")] = found.edges
            terms.vertices[vertices] = found.vertices
        return terms

    def exact_bytes(self, vertices: int, touched: int) -> float:
        arrays = 10 if self.renormalize else 5
        return 8.0 * arrays * vertices * touched

    def exact_nanoseconds(self, vertices: int, touched: int) -> float:
        if not self.renormalize:
            return 17 * DENSE_OPERATION * vertices * touched**2
        products = 13 * DENSE_OPERATION * vertices * touched * (vertices + touched)
        return products + 12.5 * DENSE_ENTRY * vertices**2


class _ByDenseInverses(Attribution):
    def exact_bytes(self, vertices: int, touched: int) -> float:
        return 8.0 * 7 * vertices**2

    def exact_nanoseconds(self, vertices: int, touched: int) -> float:
        return 13 * DENSE_OPERATION * vertices**3


@dataclass(frozen=True)
class ByAmplifiedResistances(_ByDenseInverses):
    def exact(self, change: Change) -> Shares:
        return amplified.exact_shares(change)


@dataclass(frozen=True)
class ByKernels(_ByDenseInverses):
    """For the matrices that this estimator probes."""

    estimator: ProbedInverses
    estimable = True

    def exact(self, change: Change) -> Shares:
        return kernels.exact_shares(kernels.KernelPair(change, self.estimator.inverse))

    def estimated(self, change: Change, seed: int) -> Shares:
        pair = kernels.KernelPair(change, self.estimator.inverse)
        return kernels.estimated_shares(pair, seed, sampled.effort_for(change.n))
