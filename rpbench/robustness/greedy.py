"""Adding edges one at a time to a graph that may have several components."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array, reciprocal
from rpbench.graph import Graph, degrees
from rpbench.models.perturbations import change_edge
from rpbench.robustness.components import Components
from rpbench.robustness.edge_search import Pair, Problem, Search
from rpbench.robustness.inverse import Inverse
from rpbench.theory.closed_forms import rp1_single_edge

#: Components up to this size get their indices from one joint solve, and a search only if needed.
_SMALL = 600


@dataclass
class Settings:
    """The arguments of `best_edges` that every component's search shares."""

    search: Callable[[Problem], Search]
    edge_weight: float
    allowed: tuple[Array, Array] | None
    allow_existing: bool
    p: int
    rng: np.random.Generator


class Added(NamedTuple):
    """An edge by its positions, and its gain, which is infinite if it joins two components."""

    u: int
    v: int
    gain: float


class _Part:
    """One component, with its inverse and its search. Positions are its own."""

    def __init__(self, components: Components, number: int, settings: Settings) -> None:
        self.vertices = components.vertices(number)
        self.inverse = Inverse(components.graph(number), settings.rng)
        allowed = settings.allowed
        if allowed is not None:
            u, v = allowed
            inside = (components.of[u] == number) & (components.of[v] == number)
            allowed = (components.place[u[inside]], components.place[v[inside]])
        self._problem = Problem(
            self.inverse, settings.edge_weight, allowed, settings.allow_existing, settings.p
        )
        self._new_search = settings.search
        self._search: Search | None = None
        self._correction: Array | None = None

    def has_room(self) -> bool:
        problem = self._problem
        if problem.allowed is None:
            return len(problem.open_vertices()) > 0
        return len(problem.allowed[0]) > 0 and len(problem.open_pairs()[0]) > 0

    @cached_property
    def proposal(self) -> Pair:
        """The search's next edge."""
        if self._search is None:
            self._search = self._new_search(self._problem)
        else:
            self._search.update(self._correction)
        u, v = sorted(self._search.choose())
        return u, v

    @cached_property
    def proposed_gain(self) -> float:
        moments = self.inverse.moments(*np.array(self.proposal)[:, None])
        return float(rp1_single_edge(self.inverse.n, self._problem.weight, *moments)[0])

    def add_proposal(self) -> Added:
        u, v = self.proposal
        assert self._search is not None
        voltages = self._search.voltages(u, v)
        gain, self._correction = self.inverse.add(u, v, self._problem.weight, voltages)
        del self.proposal
        vars(self).pop("proposed_gain", None)
        return Added(int(self.vertices[u]), int(self.vertices[v]), gain)


class Greedy:
    """Keeps the graph, and the sum of its components' Kirchhoff indices, as edges are added."""

    def __init__(self, graph: Graph, settings: Settings) -> None:
        self._settings = settings
        self._start(graph)

    def _start(self, graph: Graph) -> None:
        self._graph = graph  # as it was when the components last changed
        self._added: list[Added] = []  # since then
        self._components = Components(graph)
        self._parts: dict[int, _Part] = {}
        small = _SMALL if len(self._components) > 1 else 0
        self._indices = self._components.small_indices(small)
        for number in np.flatnonzero(self._components.sizes > small).tolist():
            self._part(number)
        self._may_have_room = self._components_with_pairs()

    @property
    def kirchhoff(self) -> float:
        return float(self._indices.sum())

    @property
    def estimated(self) -> bool:
        return any(part.inverse.diagonal is None for part in self._parts.values())

    def _part(self, number: int) -> _Part:
        if number not in self._parts:
            self._parts[number] = _Part(self._components, number, self._settings)
            self._indices[number] = self._parts[number].inverse.kirchhoff
        return self._parts[number]

    def _components_with_pairs(self) -> Array:
        """Which components hold a pair that may be chosen, taken or not."""
        components = self._components
        if self._settings.allowed is None:
            return components.sizes > (1 if self._settings.allow_existing else 2)
        first, second = (components.of[end] for end in self._settings.allowed)
        return np.bincount(first[first == second], minlength=len(components)) > 0

    def add_within(self) -> Added | None:
        """Add the best of the components' proposals. None if no component has room."""
        best: int | None = None
        candidates = np.flatnonzero(self._may_have_room)
        for number in candidates[np.argsort(-self._indices[candidates], kind="stable")].tolist():
            # No edge gains more than its component's whole index.
            if best is not None and self._indices[number] <= self._parts[best].proposed_gain:
                break
            part = self._part(number)
            if not part.has_room():
                self._may_have_room[number] = False
            elif best is None or part.proposed_gain > self._parts[best].proposed_gain:
                best = number
        if best is None:
            return None
        self._added.append(self._parts[best].add_proposal())
        self._indices[best] = self._parts[best].inverse.kirchhoff
        return self._added[-1]

    def join(self) -> Added | None:
        """Add the edge that connects the most pairs, and of those leaves the least resistance.

        Joining at u and v leaves a total that rises with L⁺[u, u] + L⁺[v, v]. None if no edge
        between two components may be chosen.
        """
        u, v = self._widest_joins()
        if not len(u):
            return None
        remoteness = np.zeros(len(self._graph))
        for number in np.unique(self._components.of[np.append(u, v)]).tolist():
            remoteness[self._components.vertices(number)] = self._remoteness(number)
        if self._settings.allowed is None:  # the two ends are chosen independently
            ends = (u[remoteness[u].argmin()], v[remoteness[v].argmin()])
        else:
            best = (remoteness[u] + remoteness[v]).argmin()
            ends = (u[best], v[best])
        edge = Added(int(min(ends)), int(max(ends)), np.inf)
        graph = self._graph
        for each in [*self._added, edge]:
            graph = change_edge(graph, each.u, each.v, self._settings.edge_weight)
        self._start(graph)
        return edge

    def _widest_joins(self) -> tuple[Array, Array]:
        """The two largest components' vertices, or the allowed pairs that connect the most."""
        components = self._components
        if len(components) < 2:
            return np.zeros(0, int), np.zeros(0, int)
        if self._settings.allowed is None:
            first, second = np.argsort(-components.sizes, kind="stable")[:2].tolist()
            return components.vertices(first), components.vertices(second)
        u, v = self._settings.allowed
        sizes = components.sizes[components.of]
        connected = np.where(components.of[u] == components.of[v], 0, sizes[u] * sizes[v])
        widest = connected == max(connected.max(initial=0), 1)
        return u[widest], v[widest]

    def _remoteness(self, number: int) -> Array:
        """The diagonal of L⁺; or its leading term, where the graph is too large to factorize."""
        if self._components.sizes[number] == 1:
            return np.zeros(1)
        inverse = self._part(number).inverse
        return reciprocal(degrees(inverse.graph)) if inverse.diagonal is None else inverse.diagonal
