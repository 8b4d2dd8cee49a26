"""Which vertices came or went between two stretches of windows, beyond what chance explains."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import false_discovery_control

from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, degrees, edge_count

_FALSE_DISCOVERIES = 0.1  # the share of the absences beyond chance that may be chance after all
_LIKELY = 0.05  # the least chance of a pause between a vertex's last window and the boundary


def absentees(present: Sequence[Graph], absent: Sequence[Graph], within: int | None) -> Array:
    """The positions of the vertices that are active in the first stretch, and never in the second.

    There are none unless some absence is beyond chance. If a vertex's k active windows fell at
    random among the n + m of both stretches, all would lie in the first n with chance
    C(n, k) / C(n + m, k), as in Fisher's exact test. The vertices are tested together (Benjamini &
    Hochberg 1995).

    `present` starts at the boundary between the two. If `within` is given, only those count that
    came or went there. They are active in the window at the boundary; or their absence is beyond
    chance, and their pause is shorter than `within` windows and likely at their rate of activity.
    """
    present, absent = ([each for each in side if edge_count(each)] for side in (present, absent))
    if not present:
        return np.zeros(0, dtype=int)
    n, m = len(present), len(absent)
    counts, pauses = _activity(present)
    if not absent:
        return np.flatnonzero(counts if within is None else pauses == 0)
    other_counts, _ = _activity(absent)
    is_absent = (counts > 0) & (other_counts == 0)

    chances = np.cumprod([1.0, *((n - k) / (n + m - k) for k in range(n))])
    p_values = np.where(is_absent, chances[counts], 1.0)
    is_active = counts + other_counts > 0
    p_values[is_active] = false_discovery_control(p_values[is_active])
    is_certain = p_values <= _FALSE_DISCOVERIES
    if within is not None:
        rates = counts / np.maximum(n - pauses, 1)
        is_certain &= (pauses < within) & ((1 - rates) ** pauses >= _LIKELY)
        is_absent &= is_certain | (pauses == 0)
    return np.flatnonzero(is_absent & is_certain.any())


def _activity(graphs: Sequence[Graph]) -> tuple[Array, Array]:
    """For each vertex: in how many windows it is active, and how many come before the first."""
    counts, pauses = np.zeros((2, len(graphs[0])), dtype=int)
    for graph in graphs:
        counts += degrees(graph) > 0
        pauses += counts == 0
    return counts, pauses
