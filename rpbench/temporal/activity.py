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

    @classmethod
    def of(cls, graphs: Iterable[Graph]) -> "Activity":
        labels, strengths, edges, lightest = [], [], [], []
        for graph in graphs:
            labels.append(graph.labels)
            strengths.append(sp.coo_array(degrees(graph)[None]))
            edges.append(edge_count(graph))
            lightest.append(graph.adjacency.data.min(initial=np.inf))
        union = Alignment(labels)
        columns = [
            union.positions(own)[row.col] for own, row in zip(labels, strengths, strict=True)
        ]
        starts = np.cumsum([0, *map(len, columns)])
        entries = (np.concatenate([row.data for row in strengths]), np.concatenate(columns), starts)
        matrix = sp.csr_array(entries, shape=(len(labels), len(union.labels)))
        return cls(matrix, np.array(edges), np.array(lightest))

    def take(self, windows: Array) -> "Activity":
        return Activity(self.strengths[windows], self.edges[windows], self.lightest[windows])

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
