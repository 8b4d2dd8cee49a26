"""All RP distances among many graphs, from one sample of vertices.

A guess at each graph's resistances, which costs no solve, is summed over very many pairs. The
exact resistances among the sampled vertices then measure the guess's error, and remove it.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rpbench.batch.estimate.guessed_pairs import GROUPS, GuessedPairs
from rpbench.batch.estimate.sums import Powers, Scatter, pair_powers
from rpbench.batch.estimate.window import Window
from rpbench.foundation.arrays import Array, reciprocal
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory

_SAMPLE_GROUPS = 32  # of sampled vertices, whose scatter gives the variance
_FEWEST_PAIRS = 200_000  # on which the guesses are compared
_FEATURE_BYTES = 4e8  # for all graphs' random pairs, and as much for those of small components
_GUESS_ERRORS = 0.01, 0.3  # the least and most relative error assumed of a guess not checked


class _Solved(NamedTuple):
    """A graph's features among its part of the sample.

    Both kinds are symmetric and zero on the diagonal, so they share one square to save memory.
    """

    members: Array  # positions in the sample
    square: Array  # the exact features above the diagonal, and the guessed ones below

    def rows(self, i: int) -> tuple[Array, Array]:
        """The exact and the guessed features of member i."""
        across = self.square[i]
        down = self.square[:, i]
        return np.append(down[:i], across[i:]), np.append(across[:i], down[i:])


def by_shared_sample(
    windows: Sequence[Callable[[], Window]],
    n: int,
    p: float,
    size: int,
    accuracy: float,
    rng: np.random.Generator,
    *,
    exact_diagonals: bool,
) -> tuple[Powers, float]:
    """The distances' p-th powers from about `size` solves per graph, and their unit of distance."""
    vertices, small, chances = _survey(windows, n, size)
    sample = _systematic_sample(chances, rng)
    wanted = max(GROUPS * max(map(len, vertices)), _FEWEST_PAIRS)
    count = int(min(wanted, _FEATURE_BYTES / 8 / len(windows)))
    _require_room(vertices, sample, count + min(len(small), count))
    pairs = GuessedPairs(n, vertices, small, count, rng)
    solved = []
    with progress("Sampling each graph", len(windows)) as advance:
        for k, build in enumerate(windows):
            window = build()
            diagonal = window.diagonal(exact_diagonals)
            pairs.record(k, window, diagonal)
            solved.append(_solve(window, diagonal, sample, accuracy))
            advance()
    with progress("Comparing the graphs"):
        unit = pairs.largest() or 1.0
        sums = _SampleSums(solved, chances[sample], p, unit, size)
        return _corrected(*pairs.powers(p, unit), sums), unit


def _survey(
    windows: Sequence[Callable[[], Window]], n: int, size: int
) -> tuple[list[Array], Array, Array]:
    """Each graph's vertices, the pairs of all small components, and each vertex's chance."""
    vertices = []
    keys = []
    chances = np.zeros(n)
    with progress("Finding each graph's components", len(windows)) as advance:
        for build in windows:
            window = build()
            vertices.append(window.vertices.astype(np.int32))
            u, v = window.small_pairs()
            keys.append(u * n + v)
            inexact = window.inexact_vertices()
            chances[inexact] = np.maximum(chances[inexact], size / max(len(inexact), size))
            advance()
    ordered = np.sort(np.concatenate(keys))
    return vertices, ordered[np.diff(ordered, prepend=-1) > 0], chances


def _systematic_sample(chances: Array, rng: np.random.Generator) -> Array:
    """Each vertex with its chance, in a sample of fixed size that is ordered by chance."""
    order = rng.permutation(len(chances))
    order = order[np.argsort(chances[order], kind="stable")]
    passed = np.floor(np.cumsum(np.append(rng.random(), chances[order])))
    return order[np.diff(passed) > 0]


def _require_room(vertices: list[Array], sample: Array, pairs: int) -> None:
    among = sum(int(np.isin(own, sample).sum()) ** 2 for own in vertices)
    graphs = len(vertices)
    require_memory(
        8 * graphs * pairs + 8 * among + 200 * graphs**2 + 2000 * max(map(len, vertices)),
        f"Estimating the distances among {graphs:,} graphs",
        "Raise rtol, or use fewer graphs or longer windows.",
    )


def _solve(window: Window, diagonal: Array, sample: Array, accuracy: float) -> _Solved:
    members = np.flatnonzero(window.holds(sample))
    vertices = sample[members]
    exact = window.solved(vertices, accuracy)
    u = np.repeat(vertices, len(vertices))
    v = np.tile(vertices, len(vertices))
    guessed = window.guessed(diagonal, u, v).reshape(exact.shape)
    return _Solved(members, np.triu(exact, 1) + np.tril(guessed, -1))


class _SampleSums:
    """The sums of exact and of guessed terms that the sample gives, and their covariances."""

    def __init__(
        self, solved: list[_Solved], chances: Array, p: float, unit: float, size: int
    ) -> None:
        self._solved = solved
        self._p = p
        self._scale = chances ** (-1 / p) / unit
        self._row_of = np.full((len(chances), len(solved)), -1, dtype=np.int32)
        for k, each in enumerate(solved):
            self._row_of[each.members, k] = np.arange(len(each.members))
        shape = len(solved), len(solved)
        self.exact = np.zeros(shape)
        self.guessed = np.zeros(shape)
        self.of_exact, self.of_both, self.of_guessed = (Scatter(shape) for _ in range(3))
        # In a sample of fixed size, one vertex leaves a little less room for each other.
        weights = (1 + (1 - chances) / size) / chances
        for group in range(_SAMPLE_GROUPS):
            noise = np.zeros((2, *shape))
            for i in range(group, len(chances), _SAMPLE_GROUPS):
                rows = weights[i] * self._row_powers(i)
                self.exact += rows[0]
                self.guessed += rows[1]
                noise += 2 * (1 - chances[i]) ** 0.5 * rows  # its row and its column
            self.of_exact.add(noise[0], noise[0])
            self.of_both.add(noise[0], noise[1])
            self.of_guessed.add(noise[1], noise[1])

    def guess_error(self) -> float:
        """The relative error of a guessed row, as is typical among all the pairs of graphs."""
        spread = self.of_guessed.covariance()
        errors = self.of_exact.covariance() - 2 * self.of_both.covariance() + spread
        if not (spread > 0).any():
            return _GUESS_ERRORS[1]
        ratios = np.abs(errors[spread > 0]) / spread[spread > 0]
        return float(np.clip(np.median(ratios) ** 0.5, *_GUESS_ERRORS))

    def _row_powers(self, i: int) -> Array:
        """The exact and the guessed sum over the row of the sample's vertex i."""
        holders = np.flatnonzero(self._row_of[i] >= 0)
        # The last row stays zero, and stands for all the graphs that lack the vertex.
        rows = np.zeros((2, len(holders) + 1, len(self._scale)))
        for place, k in enumerate(holders):
            solved = self._solved[k]
            exact, guessed = solved.rows(self._row_of[i, k])
            rows[0, place, solved.members] = exact
            rows[1, place, solved.members] = guessed
        places = np.full(len(self._solved), len(holders))
        places[holders] = np.arange(len(holders))
        powers = np.array([pair_powers(each * self._scale, self._p) for each in rows])
        return powers[:, places][:, :, places]


def _corrected(listed: Powers, drawn: Powers, sums: _SampleSums) -> Powers:
    """The sample's exact sum, plus a fitted multiple of the guessed sum that the sample missed."""
    guessed = listed.total + drawn.total
    missed = guessed - sums.guessed
    noise = np.maximum(sums.of_guessed.covariance() + listed.variance + drawn.variance, 0.0)
    together = sums.of_both.covariance()
    # If far more is missed than noise explains, the sample has not seen the change. It cannot fit
    # the multiple then, and the guess is taken as it stands.
    unseen = np.maximum(missed**2 - 9 * noise, 0.0)
    slope = (together + unseen) * reciprocal(noise + unseen)
    variance = sums.of_exact.covariance() - 2 * slope * together + slope**2 * noise
    doubtful = drawn.total * reciprocal(guessed)  # small components are guessed exactly
    variance = np.maximum(variance, 0.0) + unseen * (sums.guess_error() * doubtful) ** 2
    return Powers(sums.exact + slope * missed, variance)
