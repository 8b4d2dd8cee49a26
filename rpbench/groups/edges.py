"""The tests that look at the edges of aligned graphs."""

from contextlib import nullcontext
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, reciprocal
from rpbench.foundation.permutations import shares_reaching
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import one_blas_thread, require_memory
from rpbench.groups.design import Design, Statistic
from rpbench.groups.edge_table import EdgeTable
from rpbench.groups.effects import Kernels, effects_of, kernels_of, residuals, tile_width
from rpbench.groups.heavy_edges import heavy_edge

ROUNDING = 1e-9  # statistics of about 1 that differ by less are equal
_WORTH_THREADS = 200  # units; on fewer, the threads of BLAS only wait for each other


@dataclass
class EdgeTests:
    """`statistics` by name; and the `edges` and `vertices`, each a family of tests.

    The `distances` between the units go by all edges alike.
    """

    statistics: dict[str, Statistic]
    edges: pd.DataFrame
    vertices: pd.DataFrame
    distances: Array


def untested() -> EdgeTests:
    figures = {"effect": np.empty(0), "p_value": np.empty(0)}
    names = np.empty(0, dtype=object)
    edges = pd.DataFrame({"source": names, "target": names} | figures)
    return EdgeTests({}, edges, pd.DataFrame({"vertex": names} | figures), np.empty((0, 0)))


class _Sums:
    """What the statistics need of the effects of all edges, in all draws."""

    def __init__(self, table: EdgeTable, design: Design) -> None:
        draws, contrasts, _ = design.contrasts.shape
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

    def add(self, edges: slice, weights: Array) -> None:
        _, scaled = residuals(weights, self._design)
        effects, squares = effects_of(scaled, self._design.contrasts)
        self.varies[edges] = scaled.any(axis=0)
        self.observed[edges] = effects[:, 0]
        np.maximum(self.largest, squares.max(axis=0), out=self.largest)

        ends = self._table.ends(edges).T.ravel()
        touched, rows = np.unique(ends, return_inverse=True)
        incidence = sp.csc_array((np.ones(len(ends)), rows, np.arange(0, len(ends) + 1, 2)))
        self.vertex_squares[touched] += incidence @ squares
        self.vertex_sums[touched] += incidence @ effects.reshape(len(effects), -1)


def edge_tests(table: EdgeTable, design: Design) -> EdgeTests:
    """An edge that does not vary is not tested, and nor is a vertex with no other."""
    threads = one_blas_thread() if design.contrasts.shape[2] < _WORTH_THREADS else nullcontext()
    with threads, progress("Testing the edges", len(table)) as advance:
        kernels = kernels_of(table, design)
        if not kernels.even.any():
            return untested()
        sums = _Sums(table, design)
        for edges, weights in table.tiles(tile_width(design)):
            sums.add(edges, weights)
            advance(weights.shape[1])
        return _results(table, design, kernels, sums)


def _results(table: EdgeTable, design: Design, kernels: Kernels, sums: _Sums) -> EdgeTests:
    contrasts = design.contrasts.shape[1]
    labels = pd.Series(table.labels, dtype=object).infer_objects().to_numpy()
    sources, targets = table.ends()
    squares = np.sum(sums.observed**2, axis=1)
    effects = (sums.observed[:, 0] if contrasts == 1 else np.sqrt(squares)).clip(-1, 1)
    edges_found = pd.DataFrame({
        "source": labels[sources],
        "target": labels[targets],
        "effect": effects,
        "p_value": shares_reaching(squares, sums.largest, ROUNDING),
    })[sums.varies]  # fmt: skip

    ends = np.concatenate([sources, targets])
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

    raw, even = (kernel / np.trace(kernel) for kernel in kernels)
    statistics = {
        "all_edges": Statistic(design.agreement(even), design.share_explained(even)),
        "edge_pattern": Statistic(design.agreement(_whitened(raw)), design.share_explained(raw)),
        "strongest_edge": Statistic(sums.largest, min(float(squares.max()), 1.0)),
        "strongest_vertex": Statistic(
            highest,
            min(sums.vertex_squares[leader, 0] / max(degrees[leader], 1), 1.0),
        ),
    }
    if table.is_weighted:
        statistics["heavy_edge"] = heavy_edge(table, design)
    return EdgeTests(
        statistics,
        edges_found.sort_values(
            "effect", key=abs, ascending=False, kind="stable", ignore_index=True
        ),
        vertices.iloc[by_score[degrees[by_score] > 0]].reset_index(drop=True),
        np.sqrt((even.diagonal()[:, None] + even.diagonal() - 2 * even).clip(0)),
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
    return roots * reciprocal(np.where(spreads > ROUNDING, spreads, 0.0))


def _whitened(kernel: Array) -> Array:
    """With the few patterns in which the graphs vary most turned down, as in Hotelling's test."""
    values, vectors = np.linalg.eigh(kernel)
    kept = values > ROUNDING * values[-1]
    shares = values[kept] / (values[kept] + np.median(values[kept]))
    return (vectors[:, kept] * shares) @ vectors[:, kept].T
