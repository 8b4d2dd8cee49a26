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


def _evenly(rng: np.random.Generator, volumes: Any) -> GraphSequence:
    """So many contacts in each window, between any two of 40 vertices."""
    return _series([rng.poisson(volume / 780, (40, 40)) for volume in volumes])


def volume_step(rng: np.random.Generator, before: float, after: float, length: int) -> Eventful:
    return _evenly(rng, np.repeat([before, after], length // 2)), [length // 2]


def late_volume_step(rng: np.random.Generator, before: float, after: float, past: int) -> Eventful:
    """Three windows follow the step."""
    return _evenly(rng, np.repeat([before, after], [past, 3])), [past]


def spikes(rng: np.random.Generator, count: int, factor: float) -> Eventful:
    """Among 40 windows of steady traffic. No two are neighbours."""
    places = np.sort(rng.choice(np.arange(2, 38, 3), count, replace=False))
    places += rng.integers(2, size=count)
    return _evenly(rng, np.where(np.isin(range(40), places), 500 * factor, 500)), places.tolist()


def odd_window(rng: np.random.Generator, length: int) -> Eventful:
    """For one window, three groups mix in other ways. The volume and the degrees stay."""
    rates = [0.05 + 0.6 * np.equal.outer(x, x) for x in (np.arange(36) % 3, np.arange(36) // 12)]
    return _series([rng.poisson(rates[t == length // 2]) for t in range(length)]), [length // 2]


def storms(rng: np.random.Generator, count: int, spread: float) -> Eventful:
    """In ten weeks of days, the traffic falls on other vertices for a few. Its volume stays."""
    volumes = np.tile([1500, 1500, 1500, 1500, 1500, 1000, 1250], 10)
    places = np.sort(rng.choice(np.arange(3, 67, 4), count, replace=False))
    usual = rng.lognormal(0, 0.8, 40)
    days = []
    for day, volume in enumerate(volumes):
        activity = usual * rng.lognormal(0, spread if day in places else 0.1, 40)
        shares = np.triu(np.outer(activity, activity), 1)
        days.append(rng.poisson(volume * shares / shares.sum()))
    return _series(days), places.tolist()


def restless_swap(rng: np.random.Generator, movers: int) -> Eventful:
    """Some of 120 pupils change classes in 13 hours, while they also keep changing their company.

    The company changes by whole classes, so its slow noise takes fewer directions than the rest.
    """
    classes = np.arange(120) % 8
    moved = classes.copy()
    moved[:movers] = np.roll(classes[:movers], 1)
    mood = rng.normal(size=(8, 8))
    hours = []
    for own in [classes] * 6 + [moved] * 7:
        mood = 0.5 * mood + np.sqrt(0.75) * rng.normal(size=(8, 8))
        between = 0.015 * np.exp(mood + mood.T) + 0.25 * np.eye(8)
        hours.append(rng.poisson(between[np.ix_(own, own)]))
    return _series(hours), [6]


def calmer_regime(rng: np.random.Generator) -> Eventful:
    """Two groups mix for the middle third. Their resistances then vary far less."""
    together = np.equal.outer(np.arange(40) % 2, np.arange(40) % 2)
    chances = [np.where(together, 0.5, between) for between in np.repeat([0.02, 0.3, 0.02], 9)]
    return _series([1.0 * (rng.random((40, 40)) < each) for each in chances]), [9, 18]


def density_step(rng: np.random.Generator, before: float, after: float, past: int) -> Eventful:
    """Three graphs follow the step."""
    densities = np.repeat([before, after], [past, 3])[:, None, None]
    present = rng.random((past + 3, 30, 30)) < densities
    return _series(list(present * rng.integers(1, 4, present.shape))), [past]


def growth(rng: np.random.Generator, first: float, last: float, length: int) -> Eventful:
    """Its windows are the first and the last of the passage."""
    return _evenly(rng, np.linspace(first, last, length)), [0, length - 1]


def replacement(rng: np.random.Generator, width: int) -> Eventful:
    """Over `width` of 60 windows, one network of three groups gives way to another."""
    group = np.arange(24) % 3
    affinity = np.triu(np.where(np.equal.outer(group, group), 5, 1), 1)
    old, new = (np.outer(each, each) * affinity for each in rng.lognormal(0, 0.7, (2, 24)))
    first = (60 - width) // 2
    progress = np.clip((np.arange(60) - first) / width, 0, 1)
    shares = [(1 - x) * old / old.sum() + x * new / new.sum() for x in progress]
    return _series([rng.poisson(1000 * each) for each in shares]), [first, first + width]
