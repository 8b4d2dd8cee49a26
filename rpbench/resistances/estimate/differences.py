"""The difference between two graphs' resistances, from entries of their inverses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse, reciprocal
from rpbench.resistances.change import Change
from rpbench.resistances.network import Network


class Norm(NamedTuple):
    """Which RP distance: the p-norm of a difference of resistances, perhaps transformed."""

    p: float
    renormalized: bool = False  # R / (1 + R)
    amplified: bool = False  # R − 1/dᵢ − 1/dⱼ + 2Aᵢⱼ/(dᵢdⱼ)


@dataclass
class Entries:
    """Entries of the first graph's inverse M₁, and of M₁ − M₂ at the same places."""

    first: Array
    change: Array

    def __getitem__(self, at: Any) -> "Entries":
        return Entries(self.first[at], self.change[at])


class Ends(NamedTuple):
    """Vertices, with their diagonal entries."""

    vertices: Array
    diagonal: Entries


class Differences:
    """Turns blocks of the inverses into the terms of each norm."""

    def __init__(self, change: Change, norms: Sequence[Norm]) -> None:
        self.norms = norms
        self._networks = change.a, change.b
        self._connected = all(each.laplacian.connected for each in self._networks)

    @cached_property
    def _degree_terms(self) -> tuple[Array, Array, Sparse]:
        """1/d in each graph, and the change in Aᵢⱼ/(dᵢdⱼ)."""
        first, second = (inverse_degrees(each) for each in self._networks)
        scaled = [
            sp.diags_array(inverse) @ each.graph.adjacency @ sp.diags_array(inverse)
            for inverse, each in zip((first, second), self._networks, strict=True)
        ]
        return first, second, sp.csr_array(scaled[0] - scaled[1])

    def blocks(self, rows: Ends, columns: Ends, inner: Entries | None) -> Iterator[Array]:
        """For each norm, the differences at rows × columns. `inner` of None stands for zeros."""
        change = rows.diagonal.change[:, None] + columns.diagonal.change
        if inner is not None:
            change -= 2 * inner.change
        change[rows.vertices[:, None] == columns.vertices] = 0.0
        gaps = None
        if not self._connected:
            gaps = [each.apart(rows.vertices[:, None], columns.vertices) for each in self._networks]
        renormalized = None
        for norm in self.norms:
            if norm.renormalized:
                if renormalized is None:
                    renormalized = _renormalized(rows, columns, inner, change, gaps)
                yield renormalized
                continue
            plain = change if gaps is None else change + (gaps[0] - gaps[1])
            yield self._amplified(rows, columns, plain, inner) if norm.amplified else plain

    def _amplified(self, rows: Ends, columns: Ends, plain: Array, inner: Entries | None) -> Array:
        first, second, of_edges = self._degree_terms
        i = rows.vertices[:, None]
        j = columns.vertices
        block = plain - (first[i] - second[i]) - (first[j] - second[j])
        if regularize := self._networks[0].regularize:
            block += 2 * regularize * (first[i] * first[j] - second[i] * second[j])
        if inner is not None:
            block += 2 * of_edges[rows.vertices][:, j].toarray()
        block[rows.vertices[:, None] == columns.vertices] = 0.0
        return block


def inverse_degrees(network: Network) -> Array:
    """One over each degree, with the weight that regularizing adds."""
    return reciprocal(network.laplacian.degrees + network.regularize * (network.laplacian.n - 1))


def _renormalized(
    rows: Ends, columns: Ends, inner: Entries | None, change: Array, gaps: list[Array] | None
) -> Array:
    """R₁/(1 + R₁) − R₂/(1 + R₂) = (R₁ − R₂) c₁ c₂ with c = 1/(1 + R), or c₂ − c₁ if one is 0."""
    first = rows.diagonal.first[:, None] + columns.diagonal.first
    if inner is not None:
        first -= 2 * inner.first
    second = np.abs(first - change)  # a guessed diagonal can make a resistance negative
    np.abs(first, out=first)
    if gaps is None:
        return change / ((1 + first) * (1 + second))
    first = 1 / (1 + first + gaps[0])
    second = 1 / (1 + second + gaps[1])
    return np.where(gaps[0] == gaps[1], change * first * second, second - first)


def column_p_norms(block: Array, p: float) -> Array:
    """The p-norm of each column, safe from overflow."""
    sizes = np.abs(block)
    if p == 1:
        return sizes.sum(axis=0)
    top = sizes.max(axis=0, initial=0.0)
    sizes *= reciprocal(top)
    return top * np.sum(sizes**p, axis=0) ** (1 / p)
