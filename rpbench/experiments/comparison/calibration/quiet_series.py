"""Series in which nothing happens."""

from collections.abc import Callable

import numpy as np

from rpbench import models
from rpbench.graph import Graph, from_edges
from rpbench.graph.sequence import GraphSequence
from rpbench.models.series import evolve

_N = 30  # vertices
_LENGTH = 40  # windows

Draw = Callable[[np.random.Generator], GraphSequence]


def _blocks(_: int, rng: np.random.Generator) -> Graph:
    return models.draw("block_model", rng, n=_N, p_in=0.5, p_out=0.05)


def _contacts(rng: np.random.Generator, volumes: np.ndarray) -> list[Graph]:
    """Counts of contacts between people who differ widely in how active they are."""
    u, v = np.triu_indices(_N, 1)
    activity = rng.lognormal(size=_N)
    shares = activity[u] * activity[v]
    return [from_edges(_N, u, v, rng.poisson(each * shares / shares.sum())) for each in volumes]


def redrawn(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(evolve(_blocks, _LENGTH, 1.0, rng))


def persistent_edges(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(evolve(_blocks, _LENGTH, 0.1, rng))


def fragments(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(_contacts(rng, np.full(_LENGTH, 15)))


def bursty_volume(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(_contacts(rng, 200 * rng.lognormal(0, 0.3, _LENGTH)))


def empty_windows(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(_contacts(rng, 200 * (rng.random(_LENGTH) > 0.2)))


def sliding_windows(rng: np.random.Generator) -> GraphSequence:
    parts = [graph.adjacency for graph in _contacts(rng, np.full(_LENGTH + 2, 60))]
    return GraphSequence.of([Graph(sum(parts[t : t + 3])) for t in range(_LENGTH)], overlap=2)


QUIET: dict[str, Draw] = {
    draw.__name__: draw
    for draw in (
        redrawn,
        persistent_edges,
        fragments,
        bursty_volume,
        empty_windows,
        sliding_windows,
    )
}
