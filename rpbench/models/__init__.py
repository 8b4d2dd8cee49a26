"""Graph models and perturbations, chosen by name.

Time and memory are linear in the edges, except for `two_rings`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from rpbench.foundation.arrays import Seed
from rpbench.foundation.errors import DisconnectedError, check_choice
from rpbench.graph import Graph, is_connected
from rpbench.models import deterministic, perturbations, random, rings

MODELS: dict[str, Callable[..., Graph]] = {
    model.__name__: model
    for model in (
        random.barabasi_albert,
        random.block_model,
        random.erdos_renyi,
        random.latent_circle,
        random.power_law_path,
        random.watts_strogatz,
        rings.two_rings,
        deterministic.complete,
        deterministic.cycle,
        deterministic.grid,
        deterministic.path,
        deterministic.star,
    )
}

PERTURBATIONS: dict[str, Callable[..., Graph]] = {
    "add": perturbations.add_edges,
    "remove": perturbations.remove_edges,
    "reweight": perturbations.reweight_edges,
    "rewire": perturbations.rewire_edges,
    "mixed": perturbations.mixed_changes,
    "isolate": perturbations.isolate_vertices,
}

MAX_REDRAWS = 100  # in search of a connected graph


def draw(model: str, seed: Seed = None, **parameters: Any) -> Graph:
    """One graph from the named model."""
    check_choice("graph model", model, MODELS)
    if MODELS[model].__module__ != deterministic.__name__:
        parameters["seed"] = seed
    return MODELS[model](**parameters)


def until_connected(make: Callable[[np.random.Generator], Graph], seed: Seed) -> tuple[Graph, int]:
    """The first connected graph that `make` draws, and the number of redraws that it took."""
    rng = np.random.default_rng(seed)
    for redraws in range(MAX_REDRAWS + 1):
        if is_connected(graph := make(rng)):
            return graph, redraws
    raise DisconnectedError(
        f"The graph was still disconnected after {MAX_REDRAWS} redraws. Make it denser, or change "
        "fewer edges."
    )
