"""Estimates for one pair of graphs at a time, by each metric's own estimator."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from rpbench.batch.graphs import GraphBatch
from rpbench.contract import Metric, Prepared
from rpbench.foundation.errors import warn
from rpbench.foundation.progress import progress
from rpbench.graph import Graph, align
from rpbench.graph.sequence import GraphSequence
from rpbench.resistances.estimate.estimators import Request, SolvedPair
from rpbench.resistances.estimate.intervals import (
    Estimate,
    check_request,
    exactly,
    relative_width,
    warn_unless_converged,
)

#: Up to this many vertices, the exact distance costs no more than an estimate.
EXACT_UP_TO = 800


def estimate_pair(
    a: Graph,
    b: Graph,
    metrics: Sequence[Metric],
    rtol: float = 0.02,
    seed: int | None = 0,
    max_solves: int | None = None,
) -> list[Estimate]:
    """An estimate of each metric between two aligned graphs. Warns of those that miss `rtol`.

    The RP distances that have the same options share their solves. `max_solves` holds for each
    such group, and for each other metric.
    """
    check_request(rtol, seed, max_solves)
    results = _estimates(a, b, metrics, Request(rtol, seed, max_solves))
    for metric, result in zip(metrics, results, strict=True):
        warn_unless_converged(metric.name, result, rtol)
    return results


def estimate_steps(
    series: GraphSequence, metrics: Sequence[Metric], rtol: float, seed: int
) -> list[list[Estimate]]:
    """For each metric, what `estimate_pair` gives from each graph to the next."""
    batch = GraphBatch(series, metrics)
    steps = []
    with progress("Estimating each step", len(series) - 1) as advance:
        for k, graphs in enumerate(pairwise(series)):
            with batch.naming(k, k + 1):
                a, b = align(*graphs, expect_shared=False)
                steps.append(_estimates(a, b, metrics, Request(rtol, seed)))
            advance()
    by_metric = [list(each) for each in zip(*steps, strict=True)]
    for metric, results in zip(metrics, by_metric, strict=True):
        if widths := [relative_width(each) for each in results if not each.converged]:
            warn(
                f"At {len(widths):,} steps the estimate of {metric.name} hit its budget, and is "
                f"less sure than rtol={rtol:g}: at worst ±{max(widths):.1%}."
            )
    return by_metric


def _estimates(a: Graph, b: Graph, metrics: Sequence[Metric], request: Request) -> list[Estimate]:
    estimators = [metric.get_estimator() for metric in metrics]
    pairs: dict[str, SolvedPair] = {}
    for metric, estimator in zip(metrics, estimators, strict=True):
        assert estimator is not None
        new = SolvedPair(a, b, request, metric.prepare_options)
        pairs.setdefault(metric.prepare_key, new).estimators.append(estimator)
    prepared = Prepared(a), Prepared(b)
    results = []
    for metric, estimator in zip(metrics, estimators, strict=True):
        found = None
        if estimator and not _is_small(a, b, metric):
            found = estimator.between(pairs[metric.prepare_key])
        results.append(found or exactly(metric.between(*prepared)))
    return results


def _is_small(a: Graph, b: Graph, metric: Metric) -> bool:
    active = np.count_nonzero(np.diff(a.adjacency.indptr) + np.diff(b.adjacency.indptr))
    return bool((active if metric.ignores_isolated else len(a)) <= EXACT_UP_TO)
