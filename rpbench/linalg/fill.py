"""The order of a sparse factorization, with its time and memory predicted before it starts."""

from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import TooLargeError
from rpbench.foundation.resources import require_memory
from rpbench.linalg.kernels import expansion, ordering
from rpbench.linalg.kernels.lanes import unsigned
from rpbench.linalg.laplacian import Laplacian

_BYTES_PER_ENTRY = 20  # its row, its value, and the entry of the inverse in its place
_HUBS = 1000  # so many vertices can go last at little cost, whatever they are joined to
_REGIONS = 8  # that are grown to test for an expander


class Plan(NamedTuple):
    """An order of elimination, and the factor's predicted entries and multiplications."""

    order: Array
    fill: float
    work: float


def predict(
    laplacian: Laplacian, max_work: float, max_steps: float = np.inf, quick: bool = False
) -> Plan:
    """Order the vertices by minimum degree.

    Raises `TooLargeError` once the predicted multiplications pass `max_work` or the ordering's own
    steps pass `max_steps`, or if the factor would not fit in memory. With `quick`, a large expander
    is refused without trying.
    """
    adjacency = laplacian.adjacency
    graph = (unsigned(adjacency.indptr), unsigned(adjacency.indices))
    if quick and _is_large_expander(*graph, max_work):
        raise _too_large(laplacian)
    plan = Plan(*ordering.minimum_degree(*graph, float(max_work), float(max_steps)))
    if len(plan.order) < laplacian.n:
        raise _too_large(laplacian)
    require_memory(
        _BYTES_PER_ENTRY * plan.fill, "The sparse factorization", "Use solver='cg_approx_chol'."
    )
    return plan


def _too_large(laplacian: Laplacian) -> TooLargeError:
    """Kept in a variable, the error would hold its callers' graphs until Python collects cycles."""
    return TooLargeError(
        f"A sparse factorization on these {laplacian.n:,} vertices would fill in too much. "
        "Use solver='auto' or 'cg_approx_chol'."
    )


def _is_large_expander(starts: Array, neighbours: Array, max_work: float) -> bool:
    """Whether regions grown around a few vertices have a border too large to factorize densely."""
    n = len(starts) - 1
    affordable_border = 1.5 * (6 * max_work) ** (1 / 3)
    if n < max(2 * affordable_border, 2 * _HUBS):
        return False
    by_degree = np.argpartition(np.diff(starts), [n - _HUBS - _REGIONS, n - _HUBS])
    seeds = by_degree[-_HUBS - _REGIONS : -_HUBS]
    border = expansion.border_size(starts, neighbours, seeds, by_degree[-_HUBS:])
    return border > max(affordable_border, 0.1 * n)
