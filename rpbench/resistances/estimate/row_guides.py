"""Guesses at which rows of R₁ − R₂ hold most of its norm, to guide the sampling of rows."""

from collections.abc import Sequence

import numpy as np

from rpbench.foundation.arrays import Array, reciprocal
from rpbench.foundation.resources import in_threads
from rpbench.resistances.change import Change
from rpbench.resistances.estimate.diagonal_guess import DiagonalGuess
from rpbench.resistances.estimate.differences import Differences, Ends, Entries, column_p_norms
from rpbench.resistances.estimate.sampling import Draw

#: Vertices whose rows are worked on at once, so that they stay in the cache.
CHUNK = 2048

_REFERENCES = 32  # vertices against which each row's size is guessed
_STEEPEST = 6  # a higher power of a guess would magnify its errors too much
_SPREAD = 6  # steps of a random walk from the changed edges


def row_guides(
    change: Change,
    guess: DiagonalGuess,
    differences: Differences,
    seen: Sequence[Array],
    rng: np.random.Generator,
) -> list[Array]:
    """Several guesses, since each is blind to some kind of change.

    `seen` is empty, or has each vertex's largest difference in an earlier sample, for each norm.
    """
    first, second = (each.laplacian for each in (change.a, change.b))
    everyone = (first.degrees + second.degrees + first.shift > 0).astype(np.float64)
    guides = [everyone, _nearness(change), _partners_changed(change)]
    powers = {norm.p for norm in differences.norms}
    guides += [_powers(guess.reach, p) for p in sorted(powers)]
    guides += [_powers(_across_edges(change, guess.diagonal), p) for p in sorted(powers) if p > 2]
    # The first pass finds the heavy rows, and the second makes sure to count them as columns.
    rough = _guessed_rows(guess.diagonal, differences, Draw([everyone], rng), _REFERENCES // 4)
    references = Draw([everyone, guides[2], sum(rough, np.zeros(change.n))], rng)
    guides += _guessed_rows(guess.diagonal, differences, references, _REFERENCES)
    guides += [_powers(sizes, norm.p) for sizes, norm in zip(seen, differences.norms, strict=False)]
    return [guide * everyone for guide in guides]


def _guessed_rows(
    diagonal: Entries, differences: Differences, draw: Draw, count: int
) -> list[Array]:
    """For each norm, the rows' shares of it, from the diagonals and a sample of columns."""
    sample = draw.first(min(count, len(draw)))
    references = Ends(sample.items, diagonal[sample.items])
    weights = np.maximum(sample.weights, 1.0)[:, None]

    def sizes(start: int) -> list[Array]:
        vertices = np.arange(start, min(start + CHUNK, len(diagonal.first)))
        blocks = differences.blocks(references, Ends(vertices, diagonal[vertices]), None)
        return [
            column_p_norms(block * weights ** (1 / norm.p), norm.p)
            for norm, block in zip(differences.norms, blocks, strict=True)
        ]

    rows = np.hstack(in_threads(sizes, range(0, len(diagonal.first), CHUNK)))
    return [_powers(row, norm.p) for norm, row in zip(differences.norms, rows, strict=True)]


def _powers(sizes: Array, p: float) -> Array:
    """The p-th powers, as shares of their sum."""
    powers = (sizes / (sizes.max() or 1.0)) ** min(p, _STEEPEST)
    return powers / (powers.sum() or 1.0)


def _across_edges(change: Change, diagonal: Entries) -> Array:
    """The most that the resistance across a changed edge at each vertex may have moved.

    Under a high power, such single pairs can outweigh whole rows.
    """
    u, v, delta = change.edges
    second = diagonal.first - diagonal.change
    direct = (
        2 * delta * np.sqrt(np.abs(diagonal.first[u] * second[u] * diagonal.first[v] * second[v]))
    )
    moved = np.abs(diagonal.change[u] + diagonal.change[v] + direct)
    most = np.zeros(change.n)
    np.maximum.at(most, u, moved)
    np.maximum.at(most, v, moved)
    return most


def _nearness(change: Change) -> Array:
    """How much of a short random walk from the changed edges reaches each vertex."""
    adjacency = change.a.graph.adjacency
    inverse = reciprocal(change.a.laplacian.degrees)
    larger = np.maximum(change.a.laplacian.degrees, change.b.laplacian.degrees)
    walkers = abs(change.difference).sum(axis=1) * reciprocal(larger)
    visits = walkers.copy()
    for _ in range(_SPREAD):
        walkers = 0.75 * inverse * (adjacency @ walkers)
        visits += walkers
    return visits


def _partners_changed(change: Change) -> Array:
    """How many vertices share a component with each vertex in one graph but not in the other."""
    if not change.regrouped:
        return np.zeros(change.n)
    first, second = (each.laplacian for each in (change.a, change.b))
    both = first.component.astype(np.int64) * len(second.sizes) + second.component
    _, group, sizes = np.unique(both, return_inverse=True, return_counts=True)
    return first.sizes[first.component] + second.sizes[second.component] - 2.0 * sizes[group]
