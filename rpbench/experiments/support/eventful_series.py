"""Series with a kind of change that is easily missed, and the windows at which it starts."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rpbench.graph import Graph
from rpbench.graph.sequence import GraphSequence
from rpbench.io.arguments import as_sequence

Eventful = tuple[GraphSequence, list[int]]


def _series(matrices: list[Any]) -> GraphSequence:
    return as_sequence([Graph(np.triu(each, 1) + np.triu(each, 1).T) for each in matrices])


def one_window_shock(rng: np.random.Generator) -> Eventful:
    """One window loses 70 % of its contacts."""
    group = np.arange(60) % 4
    rates = 0.05 + 0.95 * np.equal.outer(group, group)
    return _series([rng.poisson(rates * x) for x in np.repeat([1, 0.3, 1], [25, 1, 24])]), [25]


def halved_volume(rng: np.random.Generator) -> Eventful:
    flows = rng.lognormal(4, 1, (30, 30))
    levels = np.repeat([1, 0.5], 25)
    return _series([x * flows * rng.lognormal(0, 0.2, flows.shape) for x in levels]), [25]


def jumps_amid_growth(rng: np.random.Generator) -> Eventful:
    """A club gains members in small bursts, and twice gains sixteen."""
    newcomers = rng.poisson(4, 70) * rng.binomial(1, 0.4, 70)
    newcomers[[15, 35]] = 16
    sizes = 55 + newcomers.cumsum()
    opinions = rng.random(sizes[-1])
    agreement = 1 - 0.6 * np.abs(np.subtract.outer(opinions, opinions))
    return _series([rng.normal(agreement[:n, :n], 0.03) for n in sizes]), [15, 35]


def replaced_hubs(rng: np.random.Generator) -> Eventful:
    """Five hubs among 400 vertices hand their contacts to five others, in a series of ten."""
    rates = 0.6 * np.triu(rng.random((400, 400)) < 0.018, 1)
    for hub in range(5):
        rates[hub, 10 + rng.permutation(390)[:25]] = 0.8
    rates += rates.T
    exchanged = np.concatenate([np.roll(np.arange(10), 5), np.arange(10, 400)])
    later = rates[np.ix_(exchanged, exchanged)]
    return _series([rng.poisson(each) for each in [rates] * 7 + [later] * 3]), [7]


def noisier_weights(rng: np.random.Generator) -> Eventful:
    weights = rng.poisson(3, (34, 34)) * (rng.random((34, 34)) < 0.15)
    spreads = np.repeat([0.05, 0.5], 20)
    return _series([weights * rng.lognormal(0, x, weights.shape) for x in spreads]), [20]


EVENTFUL: dict[str, Callable[[np.random.Generator], Eventful]] = {
    draw.__name__: draw
    for draw in (one_window_shock, halved_volume, jumps_amid_growth, replaced_hubs, noisier_weights)
}
