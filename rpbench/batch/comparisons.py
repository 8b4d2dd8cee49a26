"""Distances among many graphs. Each is the distance that its two graphs would give alone."""

from collections.abc import Sequence
from itertools import compress, pairwise

import numpy as np

from rpbench.batch.cost import takes_one_pass
from rpbench.batch.graphs import GraphBatch
from rpbench.batch.isolated import with_isolated_settled
from rpbench.batch.one_pass import collectively, in_one_pass
from rpbench.batch.pair_by_pair import fill_in
from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.graph.sequence import GraphSequence


def step_distances(graphs: GraphSequence, metrics: Sequence[Metric]) -> Array:
    """The distance from each graph to the next: a row per step, a column per metric."""
    values = np.empty((max(len(graphs) - 1, 0), len(metrics)))
    collective = np.array([metric.collective for metric in metrics], dtype=bool)
    for k in np.flatnonzero(collective).tolist():
        values[:, k] = np.diagonal(distance_matrix(graphs, metrics[k]), 1)
    if not collective.all():
        values[:, ~collective] = _steps(graphs, list(compress(metrics, ~collective)))
    return values


def _steps(graphs: GraphSequence, metrics: Sequence[Metric]) -> Array:
    batch = GraphBatch(graphs, metrics)
    batch.warn_of_unshared_labels()
    values = np.empty((max(len(graphs) - 1, 0), len(metrics)))
    with (
        batch.fitting_blas_threads(),
        progress("Comparing each graph with the next", len(values)) as advance,
    ):
        for i, (earlier, later) in enumerate(pairwise(map(batch.prepared, range(len(graphs))))):
            with batch.naming(i, i + 1):
                values[i] = [metric.between(earlier, later) for metric in metrics]
            advance()
    return values


def distance_matrix(
    graphs: GraphSequence, metric: Metric, against: GraphSequence | None = None
) -> Array:
    """The distances between all the graphs, or from each of them to each of `against`."""
    return distance_matrices(graphs, [metric], against)[0]


def distance_matrices(
    graphs: GraphSequence, metrics: Sequence[Metric], against: GraphSequence | None = None
) -> list[Array]:
    """A `distance_matrix` for each metric. What several of them need is computed once."""
    batch = GraphBatch(graphs, metrics, against)
    rows, columns = batch.shape
    require_memory(
        8 * rows * columns * (len(metrics) + 4),
        f"A matrix of {rows:,} by {columns:,} distances",
        "Compare with a few references, by against=, or use fewer graphs or longer windows.",
    )
    batch.warn_of_unshared_labels()
    metrics = batch.metrics = [with_isolated_settled(metric, batch) for metric in metrics]
    at_once = [k for k, metric in enumerate(metrics) if takes_one_pass(batch, metric)]
    found = in_one_pass(batch, [metrics[k] for k in at_once]) if at_once else []
    settled = dict(zip(at_once, found, strict=True))
    settled |= {k: collectively(batch, each) for k, each in enumerate(metrics) if each.collective}
    matrices = [
        settled[k] if k in settled else np.full(batch.shape, np.nan) for k in range(len(metrics))
    ]
    fill_in(batch, metrics, matrices)
    return matrices
