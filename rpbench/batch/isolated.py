"""Whether a user's metric may have each graph prepared once, on the vertices of all the graphs.

That gives each pair the distance that it would have alone only if a vertex that is isolated in both
graphs changes nothing. Built-in metrics state this. A user's metric is tried on a few pairs.
"""

import math
from dataclasses import replace

import numpy as np

from rpbench.batch.graphs import GraphBatch
from rpbench.contract import Metric, Prepared
from rpbench.foundation.errors import notice
from rpbench.graph import Alignment

_TRIED = 3  # pairs, each of which costs four preparations
_ROUNDING = 1e-9


def with_isolated_settled(metric: Metric, batch: GraphBatch) -> Metric:
    """The metric, with `ignores_isolated` set if that is open, worth knowing, and so."""
    if metric.ignores_isolated is not None or metric.own_vertices or metric.collective:
        return metric
    union = batch.union
    if union is None or all(batch.size(k) == len(union.labels) for k in range(batch.count)):
        return metric
    neighbours = [(batch.graph(k - 1), batch.graph(k)) for k in range(1, batch.count)]
    sizes = np.array([len(Alignment([a.labels, b.labels]).labels) for a, b in neighbours], float)
    # Preparing may take up to cubic time.
    on_all = (batch.count + 4 * _TRIED) * float(len(union.labels)) ** 3
    if on_all >= 2 * batch.pairs * np.mean(sizes**3):
        return metric
    on_union = replace(metric, ignores_isolated=True)
    agreed = 0
    for k in np.argsort(sizes, kind="stable")[: 4 * _TRIED]:  # those that are padded most
        a, b = neighbours[k]
        with batch.naming(k, k + 1):
            alone = metric.between(Prepared(a), Prepared(b))
        try:
            padded = on_union.between(Prepared(union.place(a), a), Prepared(union.place(b), b))
        except Exception:  # the user's function may refuse isolated vertices in any way
            padded = math.nan
        if not math.isclose(alone, padded, rel_tol=_ROUNDING):
            notice(
                f"{metric.name} depends on vertices that neither of two graphs has, so the graphs "
                "are prepared again for each pair. If it does not matter which vertex is which, "
                "make the metric with labelled=False."
            )
            return metric
        agreed += alone != 0 and sizes[k] < len(union.labels)
        if agreed == _TRIED:
            return on_union
    return metric
