"""The distances that no features settle: one pair at a time, with each graph prepared once."""

import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from rpbench.batch.graphs import GraphBatch
from rpbench.batch.spill import SpillFile, has_room, size_in_memory
from rpbench.contract import Metric, Prepared
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import notice
from rpbench.foundation.progress import progress

T = TypeVar("T")

_SLOW_SECONDS = 3.0


def fill_in(batch: GraphBatch, metrics: Sequence[Metric], matrices: Sequence[Array]) -> None:
    """Compute each entry of the metrics' matrices that is not finite."""
    wanted = np.zeros(batch.shape, dtype=bool)
    for matrix in matrices:
        if batch.square:
            np.fill_diagonal(matrix, 0.0)
        wanted |= ~np.isfinite(matrix)
    if not wanted.any():
        return
    if batch.square:
        wanted = np.triu(wanted)
    with (
        SpillFile() as spill,
        batch.fitting_blas_threads(),
        progress("Comparing pairs", int(wanted.sum())) as advance,
    ):
        for i, j, first, second in _advising(_Bands(batch, wanted, spill).pairs(), metrics):
            with batch.naming(i, batch.first_column + j):
                for metric, matrix in zip(metrics, matrices, strict=True):
                    if not np.isfinite(matrix[i, j]):
                        matrix[i, j] = metric.between(first, second)
                        if batch.square:
                            matrix[j, i] = matrix[i, j]
            advance()


def _advising(pairs: Iterator[T], metrics: Sequence[Metric]) -> Iterator[T]:
    """The pairs. Once they have taken long, a user is told of a quicker way, if there is one."""
    start = time.monotonic()
    for pair in pairs:
        yield pair
        if time.monotonic() > start + _SLOW_SECONDS:
            break
    else:
        return
    for metric in metrics:
        if metric.advice_if_slow:
            notice(f"{metric.name} is slow among many graphs.{metric.advice_if_slow}")
    yield from pairs


class _Bands:
    """A band of rows' graphs stays in memory while the columns' graphs pass by it."""

    def __init__(self, batch: GraphBatch, wanted: Array, spill: SpillFile) -> None:
        self._batch = batch
        self._wanted = wanted
        self._spill = spill
        self._spilled: dict[int, int] = {}

    def pairs(self) -> Iterator[tuple[int, int, Prepared, Prepared]]:
        """Each wanted row and column, with their graphs."""
        while self._wanted.any():
            yield from self._one_band()

    def _one_band(self) -> Iterator[tuple[int, int, Prepared, Prepared]]:
        band: dict[int, Prepared] = {}
        used = 0
        has_space = True
        for j in np.flatnonzero(self._wanted.any(axis=0)).tolist():
            number = self._batch.first_column + j
            column = None
            for i in np.flatnonzero(self._wanted[:, j]).tolist():
                if i not in band and not has_space:
                    continue
                row = band.get(i) or self._fetch(i)
                column = column or self._fetch(number)
                yield i, j, row, column
                self._wanted[i, j] = False
                if i not in band:  # measured only now, when it holds what was computed from it
                    band[i] = row
                    used += size_in_memory(row)
                    has_space = has_room(used)
            if column is None:
                continue
            is_a_row = self._batch.square and self._wanted[j].any()
            if is_a_row and has_space:
                band[j] = column
                used += size_in_memory(column)
                has_space = has_room(used)
            elif (is_a_row or self._wanted[:, j].any()) and number not in self._spilled:
                self._spilled[number] = self._spill.put(column)

    def _fetch(self, number: int) -> Prepared:
        if number not in self._spilled:
            return self._batch.prepared(number)
        prepared: Prepared = self._spill.take(self._spilled[number])
        return prepared
