"""The tests that look at the edges of aligned graphs.

An edge's *effect* is the correlation of its weight with the classes, less the nuisance.
The edges pass by in tiles, and each tile meets all the permutations in one matrix product.
"""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy.sparse as sp

from rpbench.batch.norms import Keyed
from rpbench.foundation.arrays import Array, reciprocal
from rpbench.foundation.permutations import shares_reaching
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import one_blas_thread, require_memory
from rpbench.graph import Alignment
from rpbench.graph.sequence import GraphSequence
from rpbench.groups.design import Design

ROUNDING = 1e-9  # statistics of about 1 that differ by less are equal
_TILE_ENTRIES = 500_000  # of a tile of weights or of effects, which then stays near the cache
_LEAST_CHANGE = 1e-9  # of an edge's weight; an edge that varies less is constant
_WORTH_THREADS = 200  # units; on fewer, the threads of BLAS only wait for each other
_JOINED = 32  # graphs whose edges are joined at a time


class Statistic(NamedTuple):
    """Its value in each draw, and the share of variation that the observed classes explain."""

    draws: Array
    r2: float


class EdgeTable:
    """The weight in each graph of each edge that two or more of them have."""

    def __init__(self, graphs: GraphSequence) -> None:
        union = Alignment([graph.labels for graph in graphs])
        self.labels = union.labels
        self._graphs: list[Keyed] = []
        for graph in graphs:
            keys, weights = Keyed.of_edges(union.place(graph))
            keys = keys.astype(np.min_scalar_type(-(len(self.labels) ** 2)))
            if self._graphs and np.array_equal(keys, self._graphs[-1].keys):
                keys = self._graphs[-1].keys
            self._graphs.append(Keyed(keys, weights))
        self._keys = self._recurring_keys()
        self.sources, self.targets = np.divmod(self._keys.astype(int), max(len(self.labels), 1))
        self._unit = max(each.values.max(initial=0) for each in self._graphs) or 1.0

    def __len__(self) -> int:
        return len(self._keys)

    def tiles(self, width: int) -> Iterator[tuple[slice, Array]]:
        """Runs of edges, each with its weights by graph and edge. The largest weight is 1."""
        at_once = max(width, 16 * _TILE_ENTRIES // len(self._graphs) // width * width)
        for start in range(0, len(self), at_once):
            weights = self._weights(self._keys[start : start + at_once])
            for first in range(0, weights.shape[1], width):
                tile = weights[:, first : first + width]
                yield slice(start + first, start + first + tile.shape[1]), tile

    def _weights(self, wanted: Array) -> Array:
        table = np.zeros((len(self._graphs), len(wanted)))
        for row, (keys, values) in zip(table, self._graphs, strict=True):
            part = slice(keys.searchsorted(wanted[0]), keys.searchsorted(wanted[-1], "right"))
            if np.array_equal(keys[part], wanted):
                row[:] = values[part]
                continue
            places = wanted.searchsorted(keys[part])
            is_wanted = wanted[places] == keys[part]
            row[places[is_wanted]] = values[part][is_wanted]
        table /= self._unit
        return table

    def _recurring_keys(self) -> Array:
        seen = recurring = self._graphs[0].keys[:0]
        for start in range(0, len(self._graphs), _JOINED):
            further = [each.keys for each in self._graphs[start : start + _JOINED]]
            seen, counts = np.unique(
                np.concatenate([seen, recurring, *further]), return_counts=True
            )
            recurring = seen[counts > 1]
        return recurring


@dataclass
class EdgeTests:
    """`statistics` by name; and the `edges` and `vertices`, each a family of tests."""

    statistics: dict[str, Statistic]
    edges: pd.DataFrame
    vertices: pd.DataFrame


def untested() -> EdgeTests:
    figures = {"effect": np.empty(0), "p_value": np.empty(0)}
    names = np.empty(0, dtype=object)
    edges = pd.DataFrame({"source": names, "target": names} | figures)
    return EdgeTests({}, edges, pd.DataFrame({"vertex": names} | figures))


class _Sums:
    """What the statistics need of the effects of all edges, in all draws."""

    def __init__(self, table: EdgeTable, design: Design) -> None:
        draws, contrasts, units = design.contrasts.shape
        vertices = len(table.labels)
        require_memory(
            8.0 * vertices * draws * (contrasts + 4),
            f"Testing {vertices:,} vertices",
            "Ask for fewer permutations.",
        )
        self._table = table
        self._design = design
        self.varies = np.zeros(len(table), dtype=bool)
        self.observed = np.zeros((len(table), contrasts))
        self.largest = np.zeros(draws)  # of the squared effects
        self.vertex_squares = np.zeros((vertices, draws))
        self.vertex_sums = np.zeros((vertices, draws * contrasts))
        self.raw_kernel = np.zeros((units, units))
        self.even_kernel = np.zeros((units, units))  # in which each edge weighs the same

    def add(self, edges: slice, weights: Array) -> None:
        weights = self._design.means @ weights
        left = self._design.nuisance.removed_from(weights)
        self.raw_kernel += left @ left.T
        left *= reciprocal(weights.max(axis=0))
        lengths = np.linalg.norm(left, axis=0)
        self.varies[edges] = lengths > _LEAST_CHANGE
        left *= reciprocal(lengths * self.varies[edges])
        self.even_kernel += left @ left.T

        draws, contrasts, units = self._design.contrasts.shape
        effects = left.T @ self._design.contrasts.reshape(-1, units).T
        by_draw = effects.reshape(-1, draws, contrasts)
        squares = np.einsum("edc,edc->ed", by_draw, by_draw)
        self.observed[edges] = by_draw[:, 0]
        np.maximum(self.largest, squares.max(axis=0), out=self.largest)

        ends = np.column_stack([self._table.sources[edges], self._table.targets[edges]]).ravel()
        touched, rows = np.unique(ends, return_inverse=True)
        incidence = sp.csc_array((np.ones(len(ends)), rows, np.arange(0, len(ends) + 1, 2)))
        self.vertex_squares[touched] += incidence @ squares
        self.vertex_sums[touched] += incidence @ effects


def edge_tests(table: EdgeTable, design: Design) -> EdgeTests:
    """An edge that does not vary is not tested, and nor is a vertex with no other."""
    sums = _Sums(table, design)
    draws, contrasts, units = design.contrasts.shape
    width = max(_TILE_ENTRIES // max(draws * contrasts, units), 128)
    threads = one_blas_thread() if units < _WORTH_THREADS else nullcontext()
    with threads, progress("Testing the edges", len(table)) as advance:
        for edges, weights in table.tiles(width):
            sums.add(edges, weights)
            advance(weights.shape[1])
    if not sums.varies.any():
        return untested()

    labels = pd.Series(table.labels, dtype=object).infer_objects().to_numpy()
    squares = np.sum(sums.observed**2, axis=1)
    effects = (sums.observed[:, 0] if contrasts == 1 else np.sqrt(squares)).clip(-1, 1)
    edges_found = pd.DataFrame({
        "source": labels[table.sources],
        "target": labels[table.targets],
        "effect": effects,
        "p_value": shares_reaching(squares, sums.largest, ROUNDING),
    })[sums.varies]  # fmt: skip

    ends = np.concatenate([table.sources, table.targets])
    degrees = np.bincount(ends, np.tile(sums.varies, 2), len(labels))
    scores = _vertex_scores(sums, contrasts)
    highest = scores.max(axis=0)
    vertices = pd.DataFrame({
        "vertex": labels,
        "effect": np.bincount(ends, np.tile(effects, 2), len(labels)) * reciprocal(degrees),
        "p_value": shares_reaching(scores[:, 0], highest, ROUNDING),
    })  # fmt: skip
    by_score = np.argsort(-scores[:, 0], kind="stable")
    leader = by_score[0]

    even = sums.even_kernel / np.trace(sums.even_kernel)
    raw = sums.raw_kernel / np.trace(sums.raw_kernel)
    statistics = {
        "all_edges": Statistic(design.agreement(even), design.share_explained(even)),
        "edge_pattern": Statistic(design.agreement(_whitened(raw)), design.share_explained(raw)),
        "strongest_edge": Statistic(sums.largest, min(float(squares.max()), 1.0)),
        "strongest_vertex": Statistic(
            highest,
            min(sums.vertex_squares[leader, 0] / max(degrees[leader], 1), 1.0),
        ),
    }
    return EdgeTests(
        statistics,
        edges_found.sort_values(
            "effect", key=abs, ascending=False, kind="stable", ignore_index=True
        ),
        vertices.iloc[by_score[degrees[by_score] > 0]].reset_index(drop=True),
    )


def _vertex_scores(sums: _Sums, contrasts: int) -> Array:
    """By vertex and draw: how far its edges' effects stand out, by their size or by their sum."""
    together = np.sum(sums.vertex_sums.reshape(*sums.vertex_squares.shape, contrasts) ** 2, axis=2)
    return np.maximum(_standardized(sums.vertex_squares), _standardized(together))


def _standardized(squares: Array) -> Array:
    """Each row in standard deviations. Cube roots of sums of squares are nearly normal."""
    roots = np.cbrt(np.where(squares > ROUNDING, squares, 0.0))
    roots -= roots.mean(axis=1, keepdims=True)
    spreads = roots.std(axis=1, keepdims=True)
    return roots * reciprocal(np.where(spreads > _LEAST_CHANGE, spreads, 0.0))


def _whitened(kernel: Array) -> Array:
    """With the few patterns in which the graphs vary most turned down, as in Hotelling's test."""
    values, vectors = np.linalg.eigh(kernel)
    kept = values > ROUNDING * values[-1]
    shares = values[kept] / (values[kept] + np.median(values[kept]))
    return (vectors[:, kept] * shares) @ vectors[:, kept].T
