"""The default search on large graphs: shortlist by a cheap model, then score exactly."""

from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array, row_dots
from rpbench.graph import degrees
from rpbench.linalg.base import batches
from rpbench.robustness.edge_search import Pair, Problem, Score, Search
from rpbench.robustness.sketch import Sketch, subtract_outer
from rpbench.theory.closed_forms import rp1_single_edge
from rpbench.theory.low_rank import squared_distances

_STARTS = 16  # vertices from which good pairs are sought
_CANDIDATES = 48  # vertices, every pair of which is scored exactly; twice that if solves are cheap
_REFRESH = 10  # edges after which the subspace has moved enough to follow it
_STILL_GOOD = 0.98  # of the gain that the candidates gave at first
_LOOSE = 24  # of the candidates, where solves are dear, are those whose neighbours tie them least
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
            self._vertices = np.zeros(0, np.int64)  # the last candidates
            self._columns = np.zeros((inverse.n, 0))  # of L⁺, at those vertices
            self._searched_gain = np.inf  # the best among them when they were chosen
            self._unseen: list[Array] = []  # corrections that the sketch has yet to get
            self._age = 0
        else:
            subtract_outer(self._columns, correction, correction[self._vertices])
            self._unseen.append(correction)

    def choose(self) -> Pair:
        if self.problem.allowed is not None:
            return self._best_allowed()
        if self._solves_are_dear and len(self._vertices):
            # Gains mostly fall as edges are added, so a new search would find little better.
            pair, gain = self._best_candidates()
            if gain >= _STILL_GOOD * self._searched_gain:
                return pair
        self._solve_for(self._candidates(self._model()))
        pair, self._searched_gain = self._best_candidates()
        return pair

    def voltages(self, u: int, v: int) -> Array | None:
        if self.problem.allowed is not None or not self._solves_are_dear:
            return None
        place = self._vertices.tolist().index
        return self._columns[:, place(u)] - self._columns[:, place(v)]

    @property
    def _solves_are_dear(self) -> bool:
        return self.problem.inverse.diagonal is None

    def _current_sketch(self) -> Sketch:
        sketch = self.problem.inverse.sketch
        self._age += len(self._unseen)
        while self._unseen:
            sketch.correct(self._unseen.pop())
        if self._age >= _REFRESH:
            sketch.follow()
            self._age = 0
        return sketch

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
        columns = np.empty((inverse.n, len(vertices)))
        columns[:, : known.sum()] = self._columns[:, known]
        self._columns = columns
        for batch in batches(inverse.n, len(new)):
            units = np.zeros((inverse.n, len(new[batch])))
            units[new[batch], np.arange(units.shape[1])] = 1.0
            columns[:, known.sum() :][:, batch] = inverse.apply(units)
        self._vertices = np.append(self._vertices[known], new)

    def _best_candidates(self) -> tuple[Pair, float]:
        """The pair of candidates with the largest exact gain, and that gain."""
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
        return (int(vertices[i]), int(vertices[j])), float(gains[i, j])

    def _model(self) -> _Model:
        problem = self.problem
        inverse = problem.inverse
        sketch = self._current_sketch()
        image = sketch.image
        probes = sketch.signs.shape[1]
        values, vectors = np.linalg.eigh(sketch.basis.T @ image)
        keep = values > 1e-10 * values[-1]
        factor = image @ (vectors[:, keep] / np.sqrt(values[keep]))  # Nyström: L⁺ ≈ factor factorᵀ
        if inverse.diagonal is None:
            in_factor = row_dots(factor @ (factor.T @ sketch.signs), sketch.signs)
            own = np.maximum((row_dots(sketch.probes, sketch.signs) - in_factor) / probes, 0.0)
        else:
            own = np.maximum(inverse.diagonal - row_dots(factor, factor), 0.0)
        rest = sketch.rest()
        own_square = row_dots(rest, rest) / probes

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
        if self._solves_are_dear:  # the probes' noise hides the small differences among those
            best = np.append(best[: count - _LOOSE // 2], self._loosely_tied()[:_LOOSE])
        return np.union1d(best, problem.rows(model.score, best[:1]).argmax())

    def _loosely_tied(self) -> Array:
        """The vertices by their conductance to all that lies two hops away, least first."""
        adjacency = self.problem.inverse.graph.adjacency
        strengths = degrees(self.problem.inverse.graph)
        return np.argsort(strengths - adjacency.power(2) @ (1 / strengths))
