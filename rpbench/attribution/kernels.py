"""The terms of `forest` and `green`, each of which compares the inverses K of sparse matrices S.

K₁ − K₂ = K₁ (S₂ − S₁) K₂. So with D the difference that the metric measures, an edge's term is
its part of S₂ − S₁ times the matching entries of W = K₁ D K₂. What is left over comes from a change
in the mean degree, which acts on the whole graph and falls to no edge.

The operators and their probes are those of the metrics' estimator.
"""

from collections.abc import Callable, Iterator

import numpy as np
import scipy.sparse as sp

from rpbench.attribution import Shares
from rpbench.attribution.sampled import Effort
from rpbench.attribution.sketches import ACCURACY
from rpbench.foundation.arrays import Array, Sparse, norm, reciprocal, row_dots
from rpbench.foundation.progress import progress
from rpbench.linalg.base import WIDTH
from rpbench.resistances.change import Change
from rpbench.resistances.estimate.grounded import GroundedInverse, without_diagonal
from rpbench.resistances.estimate.sampling import random_signs

_SOLVES = 1000  # about as many as an estimate takes per graph


class KernelPair:
    """Both graphs' kernels, and how the terms follow from W."""

    def __init__(self, change: Change, inverse: Callable[[Sparse], GroundedInverse]) -> None:
        self.change = change
        self.first = inverse(change.a.graph.adjacency)
        self.second = inverse(change.b.graph.adjacency)
        self.first.expected_solves = self.second.expected_solves = _SOLVES
        self.normalized = self.first.normalized
        u, v, delta = change.edges
        self._mutual = self.second.matrix()[u, v] - self.first.matrix()[u, v]
        self._own = np.zeros(len(u)) if self.normalized else delta

    def terms(self, own: Array, mutual: Array, chosen: Array | slice = slice(None)) -> Array:
        """Those of the chosen edges, from Wᵤᵤ + Wᵥᵥ and from Wᵤᵥ + Wᵥᵤ."""
        return self._own[chosen] * own + self._mutual[chosen] * mutual

    def from_rows(self, rows: Array) -> Array | float:
        """In `forest`, a vertex with edges in one graph only gives its row to them, by weight."""
        if self.normalized:
            return 0.0
        u, v, delta = self.change.edges
        one_sided = self.first.has_edge != self.second.has_edge
        strengths = self.first.laplacian.degrees + self.second.laplacian.degrees
        per_weight = one_sided * rows * reciprocal(strengths)
        return np.abs(delta) * (per_weight[u] + per_weight[v])


def _applied(kernel: GroundedInverse, block: Array) -> Array:
    """K times the block. In `green`, K is the identity on the vertices without edges."""
    image = kernel.apply(block, ACCURACY)
    if kernel.normalized:
        image[~kernel.has_edge] = block[~kernel.has_edge]
    return image


def exact_shares(pair: KernelPair) -> Shares:
    """From dense inverses."""
    first = pair.first.dense()
    second = pair.second.dense()
    difference = unit(first) - unit(second) if pair.normalized else first - second
    rows = row_dots(difference, difference)
    w = first @ difference @ second
    u, v, _ = pair.change.edges
    terms = pair.terms(w[u, u] + w[v, v], w[u, v] + w[v, u])
    return Shares(terms + pair.from_rows(rows), rows)


def estimated_shares(pair: KernelPair, seed: int, effort: Effort) -> Shares:
    """Probe all terms, then solve for the leading ones."""
    n = pair.change.n
    u, v, _ = pair.change.edges
    rng = np.random.default_rng(seed)
    identity = sp.eye_array(n, format="csc")
    rows = np.zeros(n)
    terms = np.zeros(len(u))
    with progress("Estimating where the change lies", effort.probes + 3 * effort.leading) as done:
        difference = _difference(pair, effort.probes, rng)
        for _ in range(effort.probes // WIDTH):
            probe = random_signs(n, WIDTH, rng)
            changed = difference(probe)
            rows += row_dots(changed, changed) / effort.probes
            # x yᵀ stands for W.
            x = _applied(pair.first, changed)
            y = _applied(pair.second, probe)
            diagonal = row_dots(x, y)
            crossed = row_dots(x[u], y[v]) + row_dots(x[v], y[u])
            terms += pair.terms(diagonal[u] + diagonal[v], crossed) / effort.probes
            done(WIDTH)
        for vertices in _blocks(np.argsort(-rows)[: effort.leading], WIDTH):
            rows[vertices] = np.square(difference(identity[:, vertices].toarray("C"))).sum(axis=0)
            done(WIDTH)
        leading = np.argsort(-np.abs(terms + pair.from_rows(rows)))[: effort.leading]
        for chosen in _blocks(leading, WIDTH // 2):
            ends = np.append(u[chosen], v[chosen])
            units = identity[:, ends].toarray("C")
            w = _applied(pair.first, difference(_applied(pair.second, units)))[ends]
            i, j = np.arange(len(ends)).reshape(2, -1)
            terms[chosen] = pair.terms(w[i, i] + w[j, j], w[i, j] + w[j, i], chosen)
            done(WIDTH)
    return Shares(terms + pair.from_rows(rows), rows)


def _difference(
    pair: KernelPair, probes: int, rng: np.random.Generator
) -> Callable[[Array], Array]:
    """D as an operator. Both graphs get the same probes, so noise cancels where they agree."""
    if not pair.normalized:
        return lambda block: _applied(pair.first, block) - _applied(pair.second, block)
    n = pair.change.n
    diagonals = np.zeros((2, n))
    squares = np.zeros(2)  # off the diagonal
    for _ in range(probes // WIDTH):
        probe = random_signs(n, WIDTH, rng)
        for side, kernel in enumerate((pair.first, pair.second)):
            image = _applied(kernel, probe)
            diagonals[side] += row_dots(image, probe) / probes
            squares[side] += np.square(without_diagonal(image, probe)).sum() / probes
    first, second = np.sqrt(reciprocal(squares))
    diagonal = (first * diagonals[0] - second * diagonals[1])[:, None]
    return lambda x: (
        first * _applied(pair.first, x) - second * _applied(pair.second, x) - diagonal * x
    )


def _blocks(positions: Array, width: int) -> Iterator[Array]:
    return (positions[start : start + width] for start in range(0, len(positions), width))


def unit(kernel: Array) -> Array:
    """Without its diagonal, and scaled to norm 1."""
    hollow = kernel.copy()
    np.fill_diagonal(hollow, 0.0)
    hollow /= norm(hollow, 2) or 1.0
    return hollow
