"""Classifying each graph as its nearest neighbour, from a matrix of distances.

`classes` is always an array of whole numbers from 0, one per graph. So is `cases`: graphs with one
number there, such as the scans of one subject, never serve to classify each other.
"""

from collections.abc import Sequence

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.permutations import p_value, shuffled_by_subject
from rpbench.graph import Graph, edge_count

FOLDS = 10  # of the cross-validation
REPEATS = 10  # of it, each with new folds
MAJORITY = "majority_class"
COUNTS = "vertex_and_edge_counts"
_UNBALANCED = 3  # times the smallest class, from which the largest would decide a plain accuracy
_ROUNDING = 1e-9  # distances this close, as a share of the scale, tie


def cross_validated(
    distances: Array,
    classes: Array,
    seed: int,
    folds: int = FOLDS,
    repeats: int = REPEATS,
    cases: Array | None = None,
) -> Array:
    """For each graph, the share of the repeats in which it was classified rightly.

    Neighbours that are equally near share the vote, so the order of the graphs decides nothing.
    """
    rng = np.random.default_rng(seed)
    cases = each_its_own(classes) if cases is None else cases
    class_of_case = classes[np.unique(cases, return_index=True)[1]]
    credits = np.zeros(len(classes))
    for _ in range(repeats):
        fold_of = stratified_folds(class_of_case, folds, rng)[cases]
        for fold in np.unique(fold_of):
            test = fold_of == fold
            nearest = _nearest(distances[test][:, ~test])
            credits[test] += _share_right(nearest, classes[test], classes[~test])
    return credits / repeats


def each_its_own(classes: Array) -> Array:
    """The cases of graphs that are independent."""
    return np.arange(len(classes))


def stratified_folds(classes: Array, folds: int, rng: np.random.Generator) -> Array:
    """Each case's fold. The classes are dealt out in turn, each in a random order."""
    dealt = np.lexsort((rng.random(len(classes)), classes))
    fold_of = np.empty(len(classes), dtype=int)
    fold_of[dealt] = np.arange(len(classes)) % folds
    return fold_of


def leave_one_out(distances: Array, classes: Array, cases: Array | None = None) -> float:
    """The accuracy when each graph is classified from those of all other cases."""
    nearest = _nearest_others(distances, each_its_own(classes) if cases is None else cases)
    return float(_share_right(nearest, classes, classes).mean())


def nearest_neighbours(distances: Array, seed: int, cases: Array | None = None) -> Array:
    """The position of each graph's nearest in another case. Chance decides between equals."""
    lots = 1 + np.random.default_rng(seed).random(distances.shape, dtype=np.float32)
    cases = np.arange(len(distances)) if cases is None else cases
    return (lots * _nearest_others(distances, cases)).argmax(axis=1)


def dependence(neighbours: Array, cases: Array | None = None) -> float:
    """How much the variance of an accuracy exceeds that of independent cases.

    Two that are each other's nearest neighbour are both right or both wrong.
    """
    cases = each_its_own(neighbours) if cases is None else cases
    return 1 + float(np.mean(cases[neighbours[neighbours]] == cases))


def cases_per_class(classes: Array, cases: Array) -> Array:
    return np.bincount(np.unique(np.column_stack([classes, cases]), axis=0)[:, 0])


def are_unbalanced(classes: Array, cases: Array) -> bool:
    """Of the classes that can be learnt, which takes two cases."""
    sizes = np.bincount(classes)[cases_per_class(classes, cases) > 1]
    return len(sizes) > 1 and bool(sizes.max() >= _UNBALANCED * sizes.min())


def balanced_subset(classes: Array, most: int, seed: int) -> Array:
    """The positions of at most `most` graphs, drawn at random, and equally many of each class.

    A class with fewer graphs than there are folds is left out, as it would make all classes small.

    >>> classes = np.repeat([0, 1, 2], [50, 20, 3])
    >>> [np.bincount(classes[balanced_subset(classes, most, 0)]).tolist() for most in (30, 60)]
    [[15, 15], [20, 20]]
    """
    members = [np.flatnonzero(classes == each) for each in np.unique(classes)]
    members = [each for each in members if len(each) >= FOLDS]
    size = min(most // len(members), *map(len, members))
    rng = np.random.default_rng(seed)
    return np.sort(np.concatenate([rng.choice(each, size, replace=False) for each in members]))


def balanced_weights(classes: Array, counted: Array) -> Array:
    """Each graph's weight when the `counted` classes weigh the same. `classes` may be rows."""
    sizes = np.stack([np.sum(classes == each, axis=-1) for each in range(len(counted))], axis=-1)
    weights = counted[classes] / np.take_along_axis(sizes, classes, axis=-1)
    return weights / weights.sum(axis=-1, keepdims=True)


def shuffled_p_value(
    winner: Array,
    rivals: Sequence[Array],
    classes: Array,
    seed: int,
    cases: Array | None = None,
    balanced: bool = False,
) -> float:
    """The chance that the best of the rivals does as well as the winner on shuffled classes.

    Each is given by its `nearest_neighbours`, which do not depend on the classes.
    """
    cases = each_its_own(classes) if cases is None else cases
    draws = np.vstack([classes, shuffled_by_subject(classes, cases, np.random.default_rng(seed))])
    weights: Array | float = 1 / len(classes)
    if balanced:
        weights = balanced_weights(draws, cases_per_class(classes, cases) > 1)

    def accuracies(nearest: Array) -> Array:
        return np.sum((draws[:, nearest] == draws) * weights, axis=1)

    luckiest = np.max([accuracies(each)[1:] for each in rivals], axis=0)
    return p_value(accuracies(winner)[0], luckiest)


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


def _nearest_others(distances: Array, cases: Array) -> Array:
    same = cases[:, None] == cases
    # Where one case holds most graphs, infinite distances would set the scale.
    return _nearest(np.where(same, 2 * np.abs(distances).max() + 1, distances)) & ~same


def _share_right(nearest: Array, tested: Array, known: Array) -> Array:
    return (nearest & (tested[:, None] == known)).sum(axis=1) / nearest.sum(axis=1)
