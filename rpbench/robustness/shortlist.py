"""The default search on large graphs: shortlist by a cheap model, then score exactly."""

from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array, row_dots
from rpbench.robustness.edge_search import Pair, Problem, Score, Search
from rpbench.theory.closed_forms import rp1_single_edge
from rpbench.theory.low_rank import squared_distances

_RANK = 48  # of the dominant subspace
_PROBES = 32  # for the diagonal of the rest
_STARTS = 16  # vertices from which good pairs are sought
_CANDIDATES = 48  # vertices, every pair of which is scored exactly; twice that if solves are cheap
_REFRESH = 10  # edges after which the subspace has moved enough to follow it
_EXACT_PAIRS = 256  # that are scored exactly


class _Model(NamedTuple):
    score: Score  # proportional to the modelled gain
    factor: Array  # the low-rank part of L⁺, with the slowest modes last
    remoteness: Array  # the modelled diagonal of the square of L⁺


class Shortlist(Search):
    """Models L⁺ and its square as low rank plus a diagonal, and updates both with each edge."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.update(None)

    def update(self, correction: Array | None) -> None:
        inverse = self.problem.inverse
        if self.problem.allowed is not None:
            return
        if correction is None:
            self._signs = inverse.signs(_PROBES)
            self._probes = inverse.apply(self._signs)
            self._image = inverse.apply(inverse.signs(min(_RANK, inverse.n - 1)))
            self._vertices = np.zeros(0, np.int64)  # the last candidates
            self._columns = np.zeros((inverse.n, 0))  # of L⁺, at those vertices
            self._age = _REFRESH
        else:
            self._image -= np.outer(correction, correction @ self._basis)
            self._probes -= np.outer(correction, correction @ self._signs)
            self._columns -= np.outer(correction, correction[self._vertices])
            self._age += 1
        if self._age == _REFRESH:
            self._basis: Array = np.linalg.qr(self._image)[0]
            self._image = inverse.apply(self._basis)
            self._age = 0

    def choose(self) -> Pair:
        if self.problem.allowed is not None:
            return self._best_allowed()
        self._solve_for(self._candidates(self._model()))
        return self._best_candidates()

    def _best_allowed(self) -> Pair:
        inverse = self.problem.inverse
        weight = self.problem.weight
        u, v = self.problem.open_pairs()
        if len(u) > _EXACT_PAIRS:
            rough = rp1_single_edge(inverse.n, weight, *inverse.sketched_moments(u, v))
            top = np.argsort(-rough)[:_EXACT_PAIRS]
            u, v = u[top], v[top]
        best = rp1_single_edge(inverse.n, weight, *inverse.moments(u, v)).argmax()
        return int(u[best]), int(v[best])

    def _solve_for(self, vertices: Array) -> None:
        """Hold the columns of L⁺ at these vertices, solving only for those that are new."""
        inverse = self.problem.inverse
        known = np.isin(self._vertices, vertices)
        new = np.setdiff1d(vertices, self._vertices)
        units = np.zeros((inverse.n, len(new)))
        units[new, np.arange(len(new))] = 1.0
        solved = inverse.apply(units) if len(new) else units
        self._columns = np.hstack([self._columns[:, known], solved])
        self._vertices = np.append(self._vertices[known], new)

    def _best_candidates(self) -> Pair:
        """The pair of candidates with the largest exact gain."""
        problem = self.problem
        inverse = problem.inverse
        vertices = self._vertices
        resistance, spread = (
            m.diagonal()[:, None] + m.diagonal() - 2 * m
            for m in (self._columns[vertices], self._columns.T @ self._columns)
        )
        gains = rp1_single_edge(inverse.n, problem.weight, resistance, spread)
        np.fill_diagonal(gains, -np.inf)
        if not problem.existing:
            gains[inverse.graph.adjacency[vertices][:, vertices].nonzero()] = -np.inf
        i, j = divmod(int(gains.argmax()), len(vertices))
        return int(vertices[i]), int(vertices[j])

    def _model(self) -> _Model:
        problem = self.problem
        inverse = problem.inverse
        image = self._image
        values, vectors = np.linalg.eigh(self._basis.T @ image)
        keep = values > 1e-10 * values[-1]
        factor = image @ (vectors[:, keep] / np.sqrt(values[keep]))  # Nyström: L⁺ ≈ factor factorᵀ
        if inverse.diagonal is None:
            rest = self._probes - factor @ (factor.T @ self._signs)
            own = np.maximum(row_dots(rest, self._signs) / _PROBES, 0.0)
        else:
            own = np.maximum(inverse.diagonal - row_dots(factor, factor), 0.0)
        rest = self._probes - image @ (self._basis.T @ self._signs)
        own_square = row_dots(rest, rest) / _PROBES

        def score(u: Array, v: Array) -> Array:
            spread = squared_distances(image, u, v)
            resistance = squared_distances(factor, u, v)
            spread += own_square[u]
            spread += own_square
            resistance += own[u] + 1 / problem.weight
            resistance += own
            return np.divide(spread, resistance, out=spread)

        return _Model(score, factor, remoteness=row_dots(image, image) + own_square)

    def _starts(self, model: _Model) -> Array:
        """The remotest vertices, the ends of the slowest modes, and some at random."""
        free = self.problem.open_vertices()
        few = _STARTS // 4
        remote = np.argsort(-model.remoteness[free])[:few]
        modes = model.factor[free, -few:]
        drawn = self.problem.inverse.rng.integers(len(free), size=few)
        return free[np.concatenate([remote, modes.argmax(axis=0), modes.argmin(axis=0), drawn])]

    def _candidates(self, model: _Model) -> Array:
        """The ends of the best pairs that alternating searches on the model meet."""
        problem = self.problem
        n = problem.inverse.n
        ends = self._starts(model)
        merit = np.full(n, -np.inf)
        seen = np.zeros(0, np.int64)
        for _ in range(4):
            if not len(ends := np.setdiff1d(ends, seen)):
                break
            seen = np.append(seen, ends)
            scores = problem.rows(model.score, ends)
            np.maximum(merit, scores.max(axis=0), out=merit)
            merit[ends] = np.maximum(merit[ends], scores.max(axis=1))
            ends = scores.argmax(axis=1)
        count = 2 * _CANDIDATES if n <= 20_000 else _CANDIDATES
        best = np.argsort(-merit)[:count]
        return np.union1d(best, problem.rows(model.score, best[:1]).argmax())
