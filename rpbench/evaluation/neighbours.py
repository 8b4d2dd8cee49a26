"""Classifying each graph as its nearest neighbour, from a matrix of distances.

`classes` is always an array of whole numbers from 0, one per graph.
"""

from collections.abc import Sequence

import numpy as np

from rpbench.evaluation.standings import SHUFFLES, p_value
from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, edge_count

FOLDS = 10  # of the cross-validation
REPEATS = 10  # of it, each with new folds
MAJORITY = "majority_class"
COUNTS = "vertex_and_edge_counts"
_ROUNDING = 1e-9  # distances this close, as a share of the scale, tie


def cross_validated(
    distances: Array, classes: Array, seed: int, folds: int = FOLDS, repeats: int = REPEATS
) -> Array:
    """For each graph, the share of the repeats in which it was classified rightly.

    Neighbours that are equally near share the vote, so the order of the graphs decides nothing.
    """
    rng = np.random.default_rng(seed)
    credits = np.zeros(len(classes))
    for _ in range(repeats):
        fold_of = stratified_folds(classes, folds, rng)
        for fold in np.unique(fold_of):
            test = fold_of == fold
            nearest = _nearest(distances[test][:, ~test])
            credits[test] += _share_right(nearest, classes[test], classes[~test])
    return credits / repeats


def stratified_folds(classes: Array, folds: int, rng: np.random.Generator) -> Array:
    """Each graph's fold. The classes are dealt out in turn, each in a random order."""
    dealt = np.lexsort((rng.random(len(classes)), classes))
    fold_of = np.empty(len(classes), dtype=int)
    fold_of[dealt] = np.arange(len(classes)) % folds
    return fold_of


def leave_one_out(distances: Array, classes: Array) -> float:
    """The accuracy when each graph is classified from all the others."""
    return float(_share_right(_nearest_others(distances), classes, classes).mean())


def nearest_neighbours(distances: Array, seed: int) -> Array:
    """The position of each graph's nearest other one. Chance decides between equals."""
    lots = 1 + np.random.default_rng(seed).random(distances.shape, dtype=np.float32)
    return (lots * _nearest_others(distances)).argmax(axis=1)


def dependence(neighbours: Array) -> float:
    """How much the variance of an accuracy exceeds that of independent graphs.

    Two graphs that are each other's nearest neighbour are both right or both wrong.
    """
    return 1 + float(np.mean(neighbours[neighbours] == np.arange(len(neighbours))))


def shuffled_p_value(winner: Array, rivals: Sequence[Array], classes: Array, seed: int) -> float:
    """The chance that the best of the rivals does as well as the winner on shuffled classes.

    Each is given by its `nearest_neighbours`, which do not depend on the classes.
    """
    rng = np.random.default_rng(seed)
    shuffled = rng.permuted(np.tile(classes, (SHUFFLES, 1)), axis=1)
    accuracies = [(shuffled[:, each] == shuffled).mean(axis=1) for each in rivals]
    return p_value(np.mean(classes[winner] == classes), np.max(accuracies, axis=0))


def majority_credits(classes: Array) -> Array:
    """What each graph earns from always naming the largest class; equal ones share."""
    sizes = np.bincount(classes)
    largest = sizes == sizes.max()
    return largest[classes] / largest.sum()


def count_distances(graphs: Sequence[Graph]) -> Array:
    """Distances by the numbers of vertices and of edges alone, each in standard deviations."""
    counts = np.array([(len(graph), edge_count(graph)) for graph in graphs], dtype=float)
    spread = counts.std(axis=0)
    vertices, edges = (counts / np.where(spread > 0, spread, 1.0)).T
    return np.hypot(vertices[:, None] - vertices, edges[:, None] - edges)


def _nearest(distances: Array) -> Array:
    """Marks the least entries of each row, up to rounding."""
    least = distances.min(axis=1, keepdims=True)
    # The lower quartile sets the scale, which a few enormous distances would distort.
    quartile = distances.shape[1] // 4
    scale = np.abs(np.partition(distances, quartile, axis=1)[:, [quartile]])
    return distances <= least + _ROUNDING * scale


def _nearest_others(distances: Array) -> Array:
    others = distances.copy()
    np.fill_diagonal(others, np.inf)
    return _nearest(others)


def _share_right(nearest: Array, tested: Array, known: Array) -> Array:
    return (nearest & (tested[:, None] == known)).sum(axis=1) / nearest.sum(axis=1)
