"""Sums over features for all pairs of graphs at once, and their scatter between random groups."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import pdist, squareform

from rpbench.foundation.arrays import Array


class Powers(NamedTuple):
    """For each pair of graphs, an estimated sum of p-th powers and its variance."""

    total: Array
    variance: Array


def pair_powers(features: Array, p: float) -> Array:
    """Σ |x − y|ᵖ between every two rows."""
    if p != 2:
        return squareform(pdist(features, "minkowski", p=p)) ** p
    centred = features - features.mean(axis=0)
    gram = centred @ centred.T
    lengths = gram.diagonal()[:, None] + gram.diagonal()
    squares = lengths - 2 * gram
    cancelled = np.triu(squares < 1e-10 * lengths, 1)
    for i in np.flatnonzero(cancelled.any(axis=1)):
        near = np.flatnonzero(cancelled[i])
        squares[i, near] = squares[near, i] = np.sum((features[near] - features[i]) ** 2, axis=1)
    return squares


class Scatter:
    """The covariance of two sums, from the parts that alike random groups add to each."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self._count = 0
        self._first = np.zeros(shape)
        self._second = np.zeros(shape)
        self._products = np.zeros(shape)

    def add(self, first: Array, second: Array) -> None:
        self._count += 1
        self._first += first
        self._second += second
        self._products += first * second

    def covariance(self) -> Array:
        centred = self._count * self._products - self._first * self._second
        return centred / max(self._count - 1, 1)
