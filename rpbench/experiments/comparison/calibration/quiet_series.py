"""Series in which nothing happens, though it may look so."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from rpbench import models
from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, edges, from_edges
from rpbench.graph.sequence import GraphSequence
from rpbench.io.arguments import as_sequence
from rpbench.io.read import read_snapshots
from rpbench.models.series import evolve

_N = 40  # vertices
_LENGTH = 40  # windows, unless a series is named long or short
_LONG = 300
_SHORT = 12

Draw = Callable[[np.random.Generator], GraphSequence]


def contacts(rng: np.random.Generator, volumes: Iterable[float]) -> list[Graph]:
    """Counts of contacts in three groups, whose members differ widely in how active they are."""
    u, v = np.triu_indices(_N, 1)
    activity = rng.lognormal(0, 0.8, _N)
    shares = activity[u] * activity[v] * np.where(u % 3 == v % 3, 5, 1)
    return [from_edges(_N, u, v, rng.poisson(each * shares / shares.sum())) for each in volumes]


def _wandering(rng: np.random.Generator, length: int, memory: float) -> Array:
    values = rng.normal(size=length)
    for t in range(1, length):
        values[t] = memory * values[t - 1] + np.sqrt(1 - memory**2) * values[t]
    return values


def _persistent(rng: np.random.Generator, length: int, renewal: float) -> GraphSequence:
    fresh = contacts(rng, np.full(length, 150))
    return GraphSequence.of(evolve(lambda step, _: fresh[step], length, renewal, rng))


def redrawn(rng: np.random.Generator) -> GraphSequence:
    return _persistent(rng, _LENGTH, 1.0)


def short_redrawn(rng: np.random.Generator) -> GraphSequence:
    return _persistent(rng, _SHORT, 1.0)


def persistent_edges(rng: np.random.Generator) -> GraphSequence:
    return _persistent(rng, _LENGTH, 0.1)


def short_persistent_edges(rng: np.random.Generator) -> GraphSequence:
    return _persistent(rng, _SHORT, 0.2)


def long_persistent_edges(rng: np.random.Generator) -> GraphSequence:
    return _persistent(rng, _LONG, 0.5)


def slow_edges(rng: np.random.Generator) -> GraphSequence:
    """One pair in a hundred is redrawn, so most steps change one edge or none."""
    draws = evolve(lambda *_: models.draw("erdos_renyi", rng, n=24, p=0.2), _LENGTH, 0.01, rng)
    return GraphSequence.of(draws)


def fragments(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(contacts(rng, np.full(_LENGTH, 15)))


def bursty_volume(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(contacts(rng, 250 * rng.lognormal(0, 0.4, _LENGTH)))


def wandering_volume(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(contacts(rng, 250 * np.exp(_wandering(rng, _LENGTH, 0.9) / 2)))


def long_wandering_volume(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(contacts(rng, 250 * np.exp(_wandering(rng, _LONG, 0.5) / 2)))


def empty_windows(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(contacts(rng, 200 * (rng.random(_LENGTH) > 0.25)))


def weekly_rhythm(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(contacts(rng, [400, 400, 400, 400, 300, 100, 80] * 10))


def daily_rhythm(rng: np.random.Generator) -> GraphSequence:
    """Four days by the hour."""
    return GraphSequence.of(contacts(rng, np.tile(np.repeat([300, 700, 300], [8, 10, 6]), 4)))


def sliding_windows(rng: np.random.Generator) -> GraphSequence:
    parts = [graph.adjacency for graph in contacts(rng, np.full(2 * _LENGTH + 2, 60))]
    return GraphSequence.of([Graph(sum(parts[t : t + 3])) for t in range(2 * _LENGTH)], overlap=2)


def _steady_log(rng: np.random.Generator) -> pd.DataFrame:
    """It begins and ends at any time of the week."""
    first, last = rng.uniform(0, 7), rng.uniform(140, 147)
    days = rng.uniform(first, last, round(30 * (last - first)))
    source = rng.integers(_N, size=len(days))
    target = (source + rng.integers(1, _N, len(days))) % _N
    time = pd.Timestamp("2024-01-01") + pd.to_timedelta(days, unit="D")
    return pd.DataFrame({"source": source, "target": target, "time": time})


def partial_ends(rng: np.random.Generator) -> GraphSequence:
    return read_snapshots(_steady_log(rng), "1W")


def sliding_partial_ends(rng: np.random.Generator) -> GraphSequence:
    return read_snapshots(_steady_log(rng), "1W", step="1D")


def turnover(rng: np.random.Generator) -> GraphSequence:
    """A league of four tiers. Each season, two to four clubs go up and down between each two."""
    quality = rng.normal(size=_N)
    tier = np.argsort(np.argsort(-quality)) * 4 // _N
    seasons = []
    for _ in range(2 * _LENGTH):
        seasons.append(Graph((tier[:, None] == tier) - np.eye(_N)))
        quality = 0.95 * quality + 0.31 * rng.normal(size=_N)
        by_form = np.argsort(quality + rng.normal(0, 0.7, _N))
        tables = [by_form[tier[by_form] == level] for level in range(4)]
        for level, moved in enumerate(rng.integers(2, 5, 3)):
            tier[tables[level][:moved]] = level + 1
            tier[tables[level + 1][-moved:]] = level
    return GraphSequence.of(seasons)


def rounding(rng: np.random.Generator) -> GraphSequence:
    """One graph, whose weights move in their last digits half-way."""
    (graph,) = contacts(rng, [200])
    u, v, weights = edges(graph.adjacency)
    rounded = from_edges(_N, u, v, weights * (1 + 1e-15 * rng.normal(size=len(u))))
    return GraphSequence.of([graph] * (_LENGTH // 2) + [rounded] * (_LENGTH // 2))


def more_vertices(rng: np.random.Generator) -> GraphSequence:
    sizes = range(_N, _N + _LENGTH)
    return as_sequence([models.draw("erdos_renyi", rng, n=n, p=6 / n) for n in sizes])


def more_contacts(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(contacts(rng, np.linspace(60, 600, _LENGTH)))


def accumulating(rng: np.random.Generator) -> GraphSequence:
    """No edge is ever lost. Newcomers arrive at random, five in a window on average."""
    u, v, _ = edges(models.draw("barabasi_albert", rng, n=10 * _LENGTH, m=2).adjacency)
    sizes = 30 + rng.poisson(5, _LENGTH).cumsum()
    return GraphSequence.of(from_edges(10 * _LENGTH, u, v, 1.0 * (v < size)) for size in sizes)


def short_growth(rng: np.random.Generator) -> GraphSequence:
    return GraphSequence.of(contacts(rng, np.linspace(60, 300, 20)))


def short_wandering_volume(rng: np.random.Generator) -> GraphSequence:
    return wandering_volume(rng)[:20]


def _with_direction(rng: np.random.Generator, series: GraphSequence) -> GraphSequence:
    """Each edge points one way for good. Some vertices mostly send."""
    sending = rng.normal(size=_N)
    points = np.triu(rng.normal(size=(_N, _N)) < sending[:, None] - sending, 1)
    points |= np.tril(~points.T, -1)
    return GraphSequence.of(Graph(each.adjacency * points, directed=True) for each in series)


def short_directed(rng: np.random.Generator) -> GraphSequence:
    return _with_direction(rng, bursty_volume(rng)[:_SHORT])


def persistent_arcs(rng: np.random.Generator) -> GraphSequence:
    return _with_direction(rng, _persistent(rng, _LENGTH, 0.2))


def _by_name(*draws: Draw) -> dict[str, Draw]:
    return {draw.__name__: draw for draw in draws}


#: These have a trend, but no shift or shock.
GROWING = _by_name(more_vertices, more_contacts, accumulating, short_growth)
#: These have the shapes that only a whole series shows: a rhythm, overlaps, or partial windows.
RHYTHMIC = _by_name(weekly_rhythm, daily_rhythm)
RECORDED = RHYTHMIC | _by_name(sliding_windows, partial_ends, sliding_partial_ends)
LONG = _by_name(long_persistent_edges, long_wandering_volume)
STEADY = _by_name(
    redrawn,
    short_redrawn,
    persistent_edges,
    short_persistent_edges,
    fragments,
    bursty_volume,
    wandering_volume,
    empty_windows,
    turnover,
    rounding,
    short_wandering_volume,
    short_directed,
    persistent_arcs,
    slow_edges,
)
