"""All distances at once, for the metrics that have features."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rpbench.batch.features import features_of_each
from rpbench.batch.graphs import GraphBatch
from rpbench.batch.norms import VertexMatrix, feature_distances, mirrored, without_inaccurate
from rpbench.batch.spill import SpillFile
from rpbench.contract import Metric
from rpbench.foundation.arrays import Array
from rpbench.foundation.resources import one_blas_thread
from rpbench.graph import Alignment


def in_one_pass(batch: GraphBatch, metrics: Sequence[Metric]) -> list[Array]:
    """A matrix for each metric, with NaN for the pairs that its features cannot settle."""
    originals = batch.originals()
    with SpillFile() as spill:
        gathered = _gather(batch, metrics, np.unique(originals).tolist(), spill)
        return [
            _spread(batch, originals, list(features), _distances(batch, metric, features))
            for metric, features in zip(metrics, gathered, strict=True)
        ]


def collectively(batch: GraphBatch, metric: Metric) -> Array:
    """The matrix of a metric that must see every graph, equal ones too."""
    graphs = list(map(batch.graph, range(batch.count)))
    if not batch.pairs:
        return np.zeros(batch.shape)
    if not metric.own_vertices:
        union = batch.union or Alignment([graph.labels for graph in graphs])
        graphs = list(map(union.place, graphs))
    first = graphs[: batch.rows]
    assert metric.all_pairs is not None
    second = first if batch.square else graphs[batch.rows :]
    return metric.all_pairs(first, second, **metric.compare_options)


def _gather(
    batch: GraphBatch, metrics: Sequence[Metric], numbers: list[int], spill: SpillFile
) -> list[dict[int, Any]]:
    """For each metric, the features of those of the graphs that have some."""
    gathered: list[dict[int, Any]] = [{} for _ in metrics]
    for k, features in features_of_each(batch, metrics, numbers):
        kept: dict[int, Any] = {}  # features that several metrics share are kept once
        for metric, own, found in zip(metrics, features, gathered, strict=True):
            if own is None:
                continue
            if metric.norm:
                if id(own) not in kept:
                    kept[id(own)] = spill.keep_features(own)
                found[k] = kept[id(own)]
            elif spill.admits(own):
                found[k] = own
    return [dict(sorted(found.items())) for found in gathered]


def _distances(batch: GraphBatch, metric: Metric, features: dict[int, Any]) -> Array:
    first = [each for k, each in features.items() if k < batch.rows]
    second = first if batch.square else list(features.values())[len(first) :]
    if not first or not second:
        return np.empty((len(first), len(second)))
    if metric.norm:
        values = feature_distances(first, second, metric.norm)
        if isinstance(first[0], VertexMatrix):
            values = without_inaccurate(values, first, second, metric.norm)
    else:
        assert metric.all_pairs is not None
        with one_blas_thread():
            values = metric.all_pairs(first, second, **metric.compare_options)
        if batch.square:
            values = mirrored(np.array(values, dtype=np.float64))
    if batch.square:
        np.fill_diagonal(values, 0.0)
    return values


def _spread(batch: GraphBatch, originals: Array, numbers: list[int], values: Array) -> Array:
    """From the distances among the graphs with these numbers to those among all."""
    if values.shape == batch.shape:
        return values
    places = np.full(batch.count, -1)  # the last row and column, which hold NaN
    places[numbers] = np.arange(len(numbers))
    if not batch.square:
        places[numbers[len(values) :]] -= len(values)
    places = places[originals]
    padded = np.pad(values, (0, 1), constant_values=np.nan)
    return padded[np.ix_(places[: batch.rows], places[batch.first_column :])]
