"""The trials of `sensitivity`: a graph, a noisy copy, and that copy after ever stronger changes."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from rpbench.evaluation.thresholds import STRENGTHS
from rpbench.experiments.support.specs import GraphSpec, without_bytecode
from rpbench.foundation.errors import InputError, NotApplicableError, TooLargeError, check_choice
from rpbench.graph import Graph
from rpbench.io.arguments import as_graph
from rpbench.metrics.lookup import is_import_path, load
from rpbench.models.ring_changes import CHANGES, Scene
from rpbench.models.rings import TwoRings, from_matrix

#: The share of the pairs that the noise redraws varies from trial to trial, by a lognormal factor.
_NOISE_SPREAD = 0.25
_MOST_VERTICES = 5000  # each trial draws a number for every pair
_MOST_EDGES = 100_000  # the graphs of all trials are held at once

#: A graph, its noisy copy, and the changed copy at each of the `STRENGTHS`.
Trial = list[Graph]


@dataclass(frozen=True)
class ChangeSpec:
    """A built-in kind of change, or the import path of a function (graph, strength, seed)."""

    target: str

    @classmethod
    def of(cls, target: str) -> "ChangeSpec":
        spec = cls(str(target))
        if not is_import_path(spec.target):
            check_choice("kind of change", target, ["all", *CHANGES])
            return spec
        try:
            inspect.signature(spec._function()).bind("graph", "strength", "seed")
        except (TypeError, ValueError) as error:
            raise InputError(
                f"The change {target} must be a function of a graph, a strength and a seed "
                f"({error})."
            ) from None
        return spec

    def columns(self, key: str) -> dict[str, Any]:
        return {key: self.target}

    def apply(self, scene: Scene, copy: Graph) -> Iterator[Graph]:
        """`copy` is the scene's graph. A user's function gets one seed for all the strengths."""
        if self.target in CHANGES:
            matrices = CHANGES[self.target](scene, STRENGTHS)
            return (from_matrix(matrix, copy.labels) for matrix in matrices)
        seed = int(scene.rng.integers(2**31))
        return (self._by_function(copy, strength, seed) for strength in STRENGTHS)

    def _by_function(self, copy: Graph, strength: float, seed: int) -> Graph:
        changed = self._function()(copy.to_networkx(), strength, seed)
        if changed is None:
            raise InputError(f"The change {self.target} returned nothing. Return the new graph.")
        return as_graph(changed)

    def _function(self) -> Callable[..., Any]:
        with without_bytecode():
            return load(self.target)


def draw_trial(graph: GraphSpec, change: ChangeSpec, noise: float, seed: Any) -> Trial:
    """A model gives a new graph in each trial. `noise` is the usual share of redrawn pairs."""
    rng = np.random.default_rng(seed)
    if graph.model == "two_rings":
        model = TwoRings.random(rng, **graph.parameters)
        first = from_matrix(model.draw(rng), tuple(range(len(model.sides))))
    else:
        first, model = _fitted(graph, int(rng.integers(2**31)) if graph.random else 0)
    share = noise * rng.lognormal(0, _NOISE_SPREAD)
    noisy = model.redraw(first.adjacency.toarray(), share, rng)
    copy = from_matrix(noisy, first.labels)
    return [first, copy, *change.apply(Scene(noisy, model, rng), copy)]


@lru_cache(1)
def _fitted(graph: GraphSpec, seed: int) -> tuple[Graph, TwoRings]:
    """The graph without its attributes, which its copies lack too, and its model."""
    drawn = graph.draw(seed)
    if drawn.directed:
        raise NotApplicableError("The changes are for undirected graphs. Leave out directed=.")
    if len(drawn) > _MOST_VERTICES or drawn.adjacency.nnz > 2 * _MOST_EDGES:
        raise TooLargeError(
            f"The trials take a graph of at most {_MOST_VERTICES:,} vertices and {_MOST_EDGES:,} "
            f"edges, and {graph.name} is larger. Take a part of it."
        )
    matrix = drawn.adjacency.toarray()
    return from_matrix(matrix, drawn.labels), TwoRings.fitted(matrix)
