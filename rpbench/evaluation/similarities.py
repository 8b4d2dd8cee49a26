"""Noticing a similarity that was passed in the place of a distance."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from rpbench.contract import Metric, Prepared
from rpbench.evaluation.ranking_tasks import evenly_spaced
from rpbench.evaluation.retrieval import subject_scores
from rpbench.foundation.arrays import Array
from rpbench.graph import Graph

_TRIED = 8  # graphs, which make 28 pairs
_FEWEST_PAIRS = 10  # that must look like a similarity's
_MOST_EXCEPTIONS = 1  # pairs that may look like a distance's
_ROUNDING = 1e-6


def similarity_warning(name: str) -> str:
    return (
        f"{name} looks like a similarity: it gives like graphs larger values than unlike ones. It "
        "is scored as a distance, so its scores mean nothing. Pass a distance, such as the largest "
        "similarity less each value; for a kernel, use rp.make_metric(matrix=f, kernel=True)."
    )


def is_similarity(metric: Metric, graphs: Sequence[Graph]) -> bool:
    """Whether a user's metric puts graphs further from themselves than from each other.

    Every kernel has k(a, b) ≤ (k(a, a) + k(b, b)) / 2, whether or not it is normalized. A distance
    has the opposite, and the noise of an estimate falls on both sides. So a similarity must show
    this in nearly all pairs that do not tie. A distance is cleared after two pairs.
    """
    if not metric.external:
        return False
    sample = [graphs[k] for k in evenly_spaced(len(graphs), _TRIED)]

    @cache
    def value(i: int, j: int) -> float:
        return metric.between(Prepared(sample[i]), Prepared(sample[j]))

    try:
        return _is_reversed(value, len(sample))
    except (Exception, SystemExit):  # its scoring reports that, if it matters there
        return False


def _is_reversed(value: Callable[[int, int], float], count: int) -> bool:
    reversed_pairs = exceptions = 0
    for i, j in combinations(range(count), 2):
        own, between = (value(i, i) + value(j, j)) / 2, value(i, j)
        if abs(own - between) > _ROUNDING * max(abs(own), abs(between)):
            reversed_pairs += own > between
            exceptions += own < between
        if exceptions > _MOST_EXCEPTIONS:
            return False
    return reversed_pairs >= _FEWEST_PAIRS * (1 + exceptions)


def is_similarity_matrix(values: Array, groups: Array) -> bool:
    """The same for a matrix whose diagonal was set to 0, with a graph's group in place of itself.

    `groups` are classes or subjects, as numbers from 0. Where those mean nothing, the
    discriminability is ½, with at most the variance of a mean of one uniform draw for each
    independent pair within a group. A similarity lies four of those errors below.
    """
    sizes = np.bincount(groups)
    pairs = np.minimum(sizes, sizes * (sizes - 1) // 2)[sizes > 1]
    error = np.sqrt(np.sum(1 / (12 * pairs))) / len(pairs)
    return bool(subject_scores(values, groups).mean() < 0.5 - max(4 * error, 0.15))
