"""The paper's ways to choose an edge to add, and two baselines."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph
from rpbench.linalg.eigen import lowest_modes
from rpbench.metrics.spectral import eigenvalues
from rpbench.resistances.network import Network
from rpbench.robustness.inverse import Inverse, dense_inverse
from rpbench.theory.closed_forms import rp1_single_edge
from rpbench.theory.low_rank import PartialSpectrum

Pair = tuple[int, int]
#: Scores pairs one by one or, if the first argument is a column, all combinations.
Score = Callable[[Array, Array], Array]


@dataclass
class Problem:
    """Where an edge of this weight may go in a connected graph. p counts eigenpairs."""

    inverse: Inverse
    weight: float
    allowed: tuple[Array, Array] | None  # None allows every pair
    existing: bool  # whether a pair that has an edge may be chosen
    p: int

    def open_pairs(self) -> tuple[Array, Array]:
        """The allowed pairs at which an edge may still be added."""
        assert self.allowed is not None
        u, v = self.allowed
        if self.existing:
            return u, v
        free = self.inverse.graph.adjacency[u, v] == 0
        return u[free], v[free]

    def rows(self, score: Score, u: Array) -> Array:
        """The scores from each of `u` to every vertex, with −∞ where no edge may go."""
        scores = score(u[:, None], np.arange(self.inverse.n))
        scores[np.arange(len(u)), u] = -np.inf
        if not self.existing:
            scores[self.inverse.graph.adjacency[u].nonzero()] = -np.inf
        return scores

    def open_vertices(self) -> Array:
        """The vertices at which an edge may still be added."""
        neighbours = np.diff(self.inverse.graph.adjacency.indptr)
        return np.flatnonzero(self.existing | (neighbours < self.inverse.n - 1))


def best_of_all(problem: Problem, score: Score) -> Pair:
    """The open pair with the highest score."""
    if problem.allowed is not None:
        u, v = problem.open_pairs()
        parts = [slice(start, start + 10_000) for start in range(0, len(u), 10_000)]
        best = np.concatenate([score(u[at], v[at]) for at in parts]).argmax()
        return int(u[best]), int(v[best])
    n = problem.inverse.n
    step = 1 + 500_000 // n
    found = []
    for start in range(0, n, step):
        scores = problem.rows(score, np.arange(start, min(start + step, n)))
        i, j = divmod(int(scores.argmax()), n)
        found.append((scores[i, j], start + i, j))
    return max(found, key=lambda each: each[0])[1:]


def alternate(problem: Problem, score: Score) -> Pair:
    """From a random vertex, keep one end and move the other, until neither move helps."""
    if problem.allowed is not None:
        return best_of_all(problem, score)
    end = int(problem.inverse.rng.choice(problem.open_vertices()))
    best = -np.inf
    while (scores := problem.rows(score, np.array([end]))[0]).max() > best:
        best = scores.max()
        other = end
        end = int(scores.argmax())
    return other, end


def partial_spectrum(graph: Graph, p: int) -> PartialSpectrum:
    """The eigenpairs 2 to p, and the largest eigenvalue."""
    network = Network(graph)
    values, vectors = lowest_modes(network.solver(20 * p), min(p, len(graph)) - 1)
    return PartialSpectrum(values, vectors, float(eigenvalues(network.laplacian.matrix(), 1)[0]))


class Search:
    """Chooses the next edge, and is told of each one that was added."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def choose(self) -> Pair:
        """The positions of the next edge's ends."""
        raise NotImplementedError

    def update(self, correction: Array | None) -> None:
        """The inverse fell by c cᵀ; None means that it was computed afresh."""

    def voltages(self, u: int, v: int) -> Array | None:
        """L⁺ times a unit current from u to v, if the search has that at hand."""
        return None


class Exhaustive(Search):
    """The single-edge formula on every pair, from the dense L⁺ and its square."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        n = problem.inverse.n
        require_memory(32 * n**2, f"Exhaustive search on {n:,} vertices", "Use method='auto'.")
        self.update(None)

    def update(self, correction: Array | None) -> None:
        if correction is None:
            self.first = dense_inverse(self.problem.inverse.graph)
            self.second = self.first @ self.first.T
        else:
            c = correction
            image = self.first @ c - (c @ c) / 2 * c
            self.second -= np.column_stack([image, c]) @ np.vstack([c, image])
            self.first -= np.outer(c, c)

    def moments(self, u: Array, v: Array) -> list[Array]:
        """bᵀL⁺b and ‖L⁺b‖², for pairs given as to a `Score`."""
        return [
            m.diagonal()[u] + m.diagonal()[v] - 2 * (m[u, v] if u.ndim == 1 else m[u[:, 0]])
            for m in (self.first, self.second)
        ]

    def score(self, u: Array, v: Array) -> Array:
        return rp1_single_edge(len(self.first), self.problem.weight, *self.moments(u, v))

    def choose(self) -> Pair:
        return best_of_all(self.problem, self.score)


class LargestResistance(Exhaustive):
    """A baseline: the pair that is furthest apart."""

    def score(self, u: Array, v: Array) -> Array:
        return self.moments(u, v)[0]


class LowRank(Search):
    """Searches one of the paper's bounds on the gain, from the eigenpairs 2 to p."""

    def __init__(
        self, problem: Problem, bound: str, search: Callable[..., Pair] = best_of_all
    ) -> None:
        super().__init__(problem)
        self.bound = bound
        self.search = search

    def choose(self) -> Pair:
        spectrum = partial_spectrum(self.problem.inverse.graph, self.problem.p)
        return self.search(
            self.problem, partial(spectrum.rp1, delta=self.problem.weight, bound=self.bound)
        )


class Random(Search):
    """A baseline: any open pair."""

    def choose(self) -> Pair:
        problem = self.problem
        rng = problem.inverse.rng

        def noise(u: Array, v: Array) -> Array:
            return rng.random(np.broadcast_shapes(u.shape, v.shape))

        if problem.allowed is not None:
            return best_of_all(problem, noise)
        free = np.full(problem.inverse.n, problem.inverse.n - 1.0)
        if not problem.existing:
            free -= np.diff(problem.inverse.graph.adjacency.indptr)
        u = rng.choice(len(free), 1, p=free / free.sum())
        return int(u[0]), int(problem.rows(noise, u).argmax())
