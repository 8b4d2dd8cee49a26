"""Any RP distance with an error bar, from a sample of the rows of R₁ − R₂.

A solve in each graph gives one vertex's column of both inverses. With a guess at the diagonals,
that gives the vertex's whole row of R₁ − R₂, roughly. Between two sampled vertices it is exact,
and those pairs measure and remove the guess's error. See docs/how-estimates.md.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import in_threads, require_memory
from rpbench.linalg import Laplacian
from rpbench.linalg.base import WIDTH
from rpbench.resistances.change import Change
from rpbench.resistances.estimate.columns import Columns
from rpbench.resistances.estimate.diagonal_guess import DiagonalGuess
from rpbench.resistances.estimate.differences import (
    Differences,
    Ends,
    Entries,
    Norm,
    column_p_norms,
)
from rpbench.resistances.estimate.intervals import Estimate, sampled, solve_accuracy, solver_names
from rpbench.resistances.estimate.row_guides import CHUNK, row_guides
from rpbench.resistances.estimate.sampling import (
    FIRST_SAMPLE,
    Draw,
    Sample,
    grow_until_narrow,
    size_needed,
)

#: The default budget of right-hand sides, over both graphs.
MAX_SOLVES = 4096

_MORE_PROBES = 240  # at most, to improve a poor guess at the diagonals
_HIGH_POWER = 4  # beyond it a few pairs hold the norm, and a small sample may miss them unawares


def estimate_norms(
    change: Change, norms: Sequence[Norm], rtol: float, seed: int | None, max_solves: int | None
) -> list[Estimate]:
    """Estimate each norm of a change that is not empty, from the same solves."""
    budget = MAX_SOLVES if max_solves is None else max_solves
    require_room(change.a.laplacian, change.b.laplacian, budget // 2)
    rng = np.random.default_rng(seed)
    with progress("Preparing to estimate"):
        columns = Columns(change, solve_accuracy(rtol))
        guess = DiagonalGuess(columns)
        if not guess.exact and budget >= 8 * WIDTH:
            guess.probe(WIDTH, rng)
    differences = Differences(change, norms)
    rows = _Rows(columns, guess, differences, rng, rtol, budget)
    first = FIRST_SAMPLE * (4 if max(norm.p for norm in norms) > _HIGH_POWER else 1)
    trial = min(2 * first, rows.limit)
    results = grow_until_narrow(rows.estimates, rtol, trial, first)
    if all(each.converged for each in results):
        return results
    needed = int(min(size_needed(results, trial, rtol), rows.limit))
    if needed <= 4 * trial:
        return grow_until_narrow(rows.estimates, rtol, rows.limit, trial)
    # The guesses were poor, so it pays to improve them and start again.
    if not guess.exact:
        with progress("Improving the guess that guides the sample"):
            if columns.factorize_for(needed):
                guess = DiagonalGuess(columns)
            if not guess.exact:
                guess.probe(min(needed // 3, _MORE_PROBES), rng)
    rows = _Rows(columns, guess, differences, rng, rtol, budget, rows.seen)
    return grow_until_narrow(rows.estimates, rtol, rows.limit, first)


def require_room(first: Laplacian, second: Laplacian, rows: int = 0) -> None:
    """Refuse an estimate that cannot fit: blocks of columns, the solvers, and sampled `rows`."""
    n = first.n
    require_memory(
        2200 * n + 30 * (first.adjacency.nnz + second.adjacency.nnz) + 80 * min(rows, n) ** 2,
        f"An estimate on {n:,} vertices",
        "Free some memory, lower max_solves, or compare a part of the graphs.",
    )


class _Rows:
    """What is kept of the sampled columns: their norms, and their entries among the candidates.

    For each norm, `seen` holds each vertex's largest difference with any sampled vertex. That of
    an earlier sample can guide a later one.
    """

    def __init__(
        self,
        columns: Columns,
        guess: DiagonalGuess,
        differences: Differences,
        rng: np.random.Generator,
        rtol: float,
        budget: int,
        seen: Sequence[Array] = (),
    ) -> None:
        self._columns = columns
        self._diagonal = guess.diagonal
        self._differences = differences
        self._rtol = rtol
        self._draw = Draw(row_guides(columns.change, guess, differences, seen, rng), rng)
        self.seen = [np.zeros(columns.change.n) for _ in differences.norms]
        self.limit = min((budget - columns.solves) // 2, len(self._draw))
        self._candidates = self._draw.order[: self.limit]
        self._count = 0
        shape = self.limit, self.limit
        self._among = Entries(np.empty(shape), np.empty(shape))  # a row per solved column
        self._row_norms = np.empty((len(differences.norms), self.limit))

    def _extend(self, count: int) -> None:
        """Solve for the candidates up to `count`."""
        width = 2 * WIDTH if self._columns.change.n > 20_000 else 8 * WIDTH
        with progress(f"Sampling up to {count:,} vertices", count - self._count) as advance:
            for start in range(self._count, count, width):
                at = slice(start, min(start + width, count))
                self._record(at, self._columns.at(self._candidates[at]))
                advance(at.stop - at.start)
        self._count = count

    def _record(self, at: slice, solved: Entries) -> None:
        vertices = self._candidates[at]
        self._among.first[at] = solved.first[self._candidates].T
        self._among.change[at] = solved.change[self._candidates].T
        ends = Ends(vertices, solved[vertices, np.arange(len(vertices))])
        starts = range(0, self._columns.change.n, CHUNK)
        parts = np.array(in_threads(partial(self._partial_norms, ends, solved), starts))
        for k, norm in enumerate(self._differences.norms):
            self._row_norms[k, at] = column_p_norms(parts[:, k], norm.p)

    def _partial_norms(self, ends: Ends, solved: Entries, start: int) -> list[Array]:
        at = slice(start, min(start + CHUNK, self._columns.change.n))
        others = Ends(np.arange(at.start, at.stop), self._diagonal[at])
        blocks = self._differences.blocks(others, ends, solved[at])
        parts = []
        for norm, block, seen in zip(self._differences.norms, blocks, self.seen, strict=True):
            parts.append(column_p_norms(block, norm.p))
            np.maximum(seen[at], np.abs(block).max(axis=1), out=seen[at])
        return parts

    def estimates(self, count: int) -> list[Estimate]:
        """The estimates from a sample of `count` vertices."""
        self._extend(count)
        sample = self._draw.first(count)
        solved = self._among[:count, :count]
        inner = Entries(solved.first.T, solved.change.T)
        # A column's error is mostly smooth, and cancels between its own entries.
        both = Entries((inner.first + solved.first) / 2, (inner.change + solved.change) / 2)
        ends = Ends(sample.items, solved[np.arange(count), np.arange(count)])
        guessed = Ends(sample.items, self._diagonal[sample.items])
        exact = self._differences.blocks(ends, ends, both)
        rough = self._differences.blocks(guessed, ends, inner)
        return [
            self._estimate(sample, norm.p, row_norms[:count], next(exact), next(rough))
            for norm, row_norms in zip(self._differences.norms, self._row_norms, strict=True)
        ]

    def _estimate(
        self, sample: Sample, p: float, row_norms: Array, exact: Array, rough: Array
    ) -> Estimate:
        """The sum of the rough rows, plus the sum over the sampled pairs of exact less rough."""
        unit = float(max(row_norms.max(), np.abs(exact).max())) or 1.0
        rows = (row_norms / unit) ** p
        terms = np.abs(exact / unit) ** p
        errors = terms - np.abs(rough / unit) ** p
        weights = sample.weights
        total = terms.sum() if sample.whole else weights @ rows + weights @ errors @ weights
        half_width = sample.margin(rows + errors @ weights + weights @ errors, total)
        work = self._columns.solves, solver_names(*self._columns.networks)
        return sampled(total, half_width, p, self._rtol, *work, unit=unit, whole=sample.whole)
