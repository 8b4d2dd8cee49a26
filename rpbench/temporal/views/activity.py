"""How busy each window of a series is, and each vertex in it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse
from rpbench.graph import Alignment, Graph, degrees, edge_count

_PLENTY = 30  # contacts for each vertex, beyond which more make a window no less noisy
_COLUMNS = 1 << 14  # vertices that are made dense at a time
_CANCELLED = 1e-13  # of a sum of fourth powers, which rounding may leave of a difference


@dataclass(frozen=True)
class Activity:
    """A row of the vertices' strengths for each window, with its edges and its least weight."""

    strengths: Sparse
    edges: Array
    lightest: Array
    sent: Sparse | None = None  # the part of the strengths that goes out, if the edges are arcs

    @classmethod
    def of(cls, graphs: Iterable[Graph]) -> "Activity":
        labels, active, strengths, sent, edges, lightest = [], [], [], [], [], []
        for graph in graphs:
            own = degrees(graph)
            labels.append(graph.labels)
            active.append(np.flatnonzero(own))
            strengths.append(own[active[-1]])
            if graph.directed:
                sent.append(graph.adjacency.sum(axis=1)[active[-1]])
            edges.append(edge_count(graph))
            lightest.append(graph.adjacency.data.min(initial=np.inf))
        union = Alignment(labels)
        columns = [union.positions(own)[at] for own, at in zip(labels, active, strict=True)]
        places = np.concatenate(columns), np.cumsum([0, *map(len, columns)])

        def matrix(rows: list[Array]) -> Sparse:
            return sp.csr_array(
                (np.concatenate(rows), *places), shape=(len(rows), len(union.labels)), copy=True
            )

        return cls(
            matrix(strengths), np.array(edges), np.array(lightest), matrix(sent) if sent else None
        )

    def take(self, windows: Array) -> "Activity":
        sent = None if self.sent is None else self.sent[windows]
        return Activity(self.strengths[windows], self.edges[windows], self.lightest[windows], sent)

    @property
    def volumes(self) -> Array:
        return self.strengths.sum(axis=1) / 2

    @property
    def vertices(self) -> Array:
        """How many have an edge."""
        return np.diff(self.strengths.indptr)

    @property
    def contacts(self) -> Array:
        """For each vertex with an edge, if the least weight is that of one contact."""
        mean = 2 * self.volumes / np.maximum(self.vertices, 1)
        return np.clip(mean / self.lightest.min(initial=np.inf), 1, _PLENTY)

    @property
    def root_shares(self) -> Sparse:
        """The root of each vertex's share of its window. Counts have an even noise so."""
        return (sp.diags_array(0.5 / self.volumes) @ self.strengths).sqrt()

    @property
    def net_flows(self) -> Sparse:
        """Those of `summaries.net_flow`."""
        assert self.sent is not None
        roots = self.sent.sqrt() - abs(self.strengths - self.sent).sqrt()
        return sp.diags_array(self.volumes**-0.5) @ roots

    def vertex_squares(self) -> Array:
        """The squared 4-norm between the `root_shares`, in which a few vertices stand out."""
        roots = sp.csc_array(self.root_shares)
        crossed = np.zeros((roots.shape[0],) * 2)
        own = np.zeros(roots.shape[0])
        for first in range(0, roots.shape[1], _COLUMNS):
            block = roots[:, first : first + _COLUMNS].toarray()
            squared = block * block
            own += np.sum(squared * squared, axis=1)
            crossed += 3 * squared @ squared.T - 4 * (squared * block) @ block.T
        fourth_powers = own[:, None] + own + crossed + crossed.T
        return np.sqrt(np.where(fourth_powers > _CANCELLED * own.max(), fourth_powers, 0))
