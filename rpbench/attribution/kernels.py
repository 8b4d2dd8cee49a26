"""The terms of `forest` and `green`, each of which compares the inverses K of sparse matrices S.

K₁ − K₂ = K₁ (S₂ − S₁) K₂. So with D the difference that the metric measures, an edge's term is
its part of S₂ − S₁ times the matching entries of W = K₁ D K₂. What is left over comes from a change
in the mean degree, which acts on the whole graph and falls to no edge.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.linalg
import scipy.sparse as sp

from rpbench.attribution import Shares, sketches
from rpbench.attribution.sampled import Effort
from rpbench.foundation.arrays import Array, norm, reciprocal, row_dots
from rpbench.foundation.progress import progress
from rpbench.graph import Graph, degrees, unchecked_graph
from rpbench.linalg.base import WIDTH
from rpbench.resistances.change import Change
from rpbench.resistances.network import Network

_SOLVES = 1000  # about as many as an estimate takes per graph


class _Kernel:
    """K = diag(scale) (L + leak · I)⁻¹ diag(scale)."""

    def __init__(self, graph: Graph, leak: float, scale: Array) -> None:
        self.network = Network(graph, leak / len(graph))
        self.scale = scale[:, None]

    def dense(self) -> Array:
        inverse = scipy.linalg.inv(self.network.laplacian.matrix().toarray(), overwrite_a=True)
        return self.scale * inverse * self.scale.T

    def apply(self, block: Array) -> Array:
        laplacian = self.network.laplacian
        currents = self.scale * block
        potentials = self._inverse.apply(currents) + laplacian.average(currents) / laplacian.shift
        return self.scale * potentials

    @cached_property
    def _inverse(self) -> sketches.Operator:
        return sketches.inverse(self.network, _SOLVES)


@dataclass(frozen=True)
class KernelPair:
    """Both graphs' kernels, and how the terms follow from W.

    An edge's term is ``own · (Wᵤᵤ + Wᵥᵥ) + mutual · (Wᵤᵥ + Wᵥᵤ)``, plus the share of its ends' rows
    that `from_rows` gives it.
    """

    change: Change
    first: _Kernel
    second: _Kernel
    normalized: bool  # each K loses its diagonal, and is scaled to norm 1
    own: Array
    mutual: Array
    from_rows: Callable[[Array], Array | float]


def forest(change: Change, leak_share: float) -> KernelPair:
    """A vertex that has edges in one graph only gives its row to those edges, by their weight."""
    u, v, delta = change.edges
    strengths = [degrees(each.graph) for each in (change.a, change.b)]
    first, second = (
        _Kernel(each.graph, leak_share * _mean_positive(strength), np.sign(strength))
        for each, strength in zip((change.a, change.b), strengths, strict=True)
    )
    one_sided = (strengths[0] == 0) != (strengths[1] == 0)

    def from_rows(rows: Array) -> Array:
        per_weight = one_sided * rows * reciprocal(strengths[0] + strengths[1])
        return np.abs(delta) * (per_weight[u] + per_weight[v])

    return KernelPair(change, first, second, False, delta, -delta, from_rows)


def green(change: Change, leak_share: float) -> KernelPair:
    """Here S₂ − S₁ holds the change in each edge's step Bᵤᵥ / √(eᵤeᵥ)."""
    u, v, _ = change.edges
    kernels = []
    steps = []
    for each in (change.a, change.b):
        roots = unchecked_graph(sp.csr_array(each.graph.adjacency).sqrt(), each.graph.labels)
        leak = leak_share * _mean_positive(degrees(roots))
        scale = np.sqrt(degrees(roots) + leak)
        kernels.append(_Kernel(roots, leak, scale))
        steps.append(roots.adjacency[u, v] / (scale[u] * scale[v]))
    mutual = steps[0] - steps[1]
    return KernelPair(change, kernels[0], kernels[1], True, 0 * mutual, mutual, lambda _: 0.0)


def exact_shares(pair: KernelPair) -> Shares:
    """From dense inverses."""
    first = pair.first.dense()
    second = pair.second.dense()
    difference = _unit(first) - _unit(second) if pair.normalized else first - second
    rows = row_dots(difference, difference)
    w = first @ difference @ second
    u, v, _ = pair.change.edges
    terms = pair.own * (w[u, u] + w[v, v]) + pair.mutual * (w[u, v] + w[v, u])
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
            probe = sketches.probe_signs(n, rng).astype(float)
            changed = difference(probe)
            rows += row_dots(changed, changed) / effort.probes
            x = pair.first.apply(changed)
            y = pair.second.apply(probe)
            terms += _edge_products(pair, x, y) / effort.probes
            done(WIDTH)
        for vertices in _blocks(np.argsort(-rows)[: effort.leading], WIDTH):
            rows[vertices] = np.square(difference(identity[:, vertices].toarray("C"))).sum(axis=0)
            done(WIDTH)
        leading = np.argsort(-np.abs(terms + pair.from_rows(rows)))[: effort.leading]
        for chosen in _blocks(leading, WIDTH // 2):
            ends = np.append(u[chosen], v[chosen])
            units = identity[:, ends].toarray("C")
            w = pair.first.apply(difference(pair.second.apply(units)))[ends]
            i, j = np.arange(len(ends)).reshape(2, -1)
            terms[chosen] = pair.own[chosen] * (w[i, i] + w[j, j])
            terms[chosen] += pair.mutual[chosen] * (w[i, j] + w[j, i])
            done(WIDTH)
    return Shares(terms + pair.from_rows(rows), rows)


def _edge_products(pair: KernelPair, x: Array, y: Array) -> Array:
    """Each edge's term, with x yᵀ in the place of W."""
    u, v, _ = pair.change.edges
    diagonal = row_dots(x, y)
    crossed = row_dots(x[u], y[v]) + row_dots(x[v], y[u])
    return pair.own * (diagonal[u] + diagonal[v]) + pair.mutual * crossed


def _difference(
    pair: KernelPair, probes: int, rng: np.random.Generator
) -> Callable[[Array], Array]:
    """D as an operator. Both graphs get the same probes, so noise cancels where they agree."""
    if not pair.normalized:
        return lambda block: pair.first.apply(block) - pair.second.apply(block)
    n = pair.change.n
    diagonals = np.zeros((2, n))
    squares = np.zeros(2)
    for _ in range(probes // WIDTH):
        probe = sketches.probe_signs(n, rng).astype(float)
        for side, kernel in enumerate((pair.first, pair.second)):
            response = kernel.apply(probe)
            diagonals[side] += row_dots(response, probe) / probes
            squares[side] += np.square(response).sum() / probes
    has_edges = [len(each.laplacian.active) > 0 for each in (pair.change.a, pair.change.b)]
    off_diagonal = np.where(has_edges, squares - row_dots(diagonals, diagonals), 0.0)
    first, second = np.sqrt(reciprocal(off_diagonal))
    diagonal = (first * diagonals[0] - second * diagonals[1])[:, None]
    return lambda x: first * pair.first.apply(x) - second * pair.second.apply(x) - diagonal * x


def _blocks(positions: Array, width: int) -> Iterator[Array]:
    return (positions[start : start + width] for start in range(0, len(positions), width))


def _unit(kernel: Array) -> Array:
    hollow = kernel.copy()
    np.fill_diagonal(hollow, 0.0)
    hollow /= norm(hollow, 2) or 1.0
    return hollow


def _mean_positive(values: Array) -> float:
    """The mean over the vertices that have an edge. Without any, every leak gives the same K."""
    return float(values[values > 0].mean()) if values.any() else 1.0
