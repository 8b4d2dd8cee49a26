"""Changes planted in a real series: from some step on, every window is altered in one way."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array, Seed
from rpbench.foundation.errors import NotApplicableError, check_choice
from rpbench.graph import Alignment, Graph, degrees, edge_count, links, with_links

TRIAL_LENGTH = 20  # windows
FEWEST_EDGES = 10  # in a window that a trial may use
TOLERANCE = 1  # windows by which a hit may miss the planted step
_HUBS = 5

Alteration = Callable[[Graph], Graph]


class Trial(NamedTuple):
    """Windows on one set of labels. `step` is the position of the first altered one."""

    graphs: list[Graph]
    step: int

    def is_hit(self, boundary: int) -> bool:
        return abs(boundary - self.step) <= TOLERANCE


def swap(strengths: Array, rng: np.random.Generator) -> Alteration:
    """A third of the vertices exchange identities, the same way in each window."""
    present = np.flatnonzero(strengths)
    movers = rng.choice(present, max(len(present) // 3, 2), replace=False)
    identity = np.arange(len(strengths))
    identity[movers] = np.roll(movers, 1)

    def alter(graph: Graph) -> Graph:
        u, v, weights = links(graph)
        return with_links(graph, identity[u], identity[v], weights)

    return alter


def leave(strengths: Array, rng: np.random.Generator) -> Alteration:
    """The tenth of the vertices with most weight lose their edges."""
    leavers = max(np.count_nonzero(strengths) // 10, 1)
    stays = np.ones(len(strengths), dtype=bool)
    stays[np.argsort(-strengths, kind="stable")[:leavers]] = False

    def alter(graph: Graph) -> Graph:
        u, v, weights = links(graph)
        kept = stays[u] & stays[v]
        return with_links(graph, u[kept], v[kept], weights[kept])

    return alter


def split(strengths: Array, rng: np.random.Generator) -> Alteration:
    """The edges between two random halves of the vertices vanish."""
    half = np.zeros(len(strengths), dtype=bool)
    half[rng.permutation(np.flatnonzero(strengths))[::2]] = True

    def alter(graph: Graph) -> Graph:
        u, v, weights = links(graph)
        kept = half[u] == half[v]
        return with_links(graph, u[kept], v[kept], weights[kept])

    return alter


def mix(strengths: Array, rng: np.random.Generator) -> Alteration:
    """Each edge gets a new, random end with probability 0.3, drawn afresh in each window."""
    present = np.flatnonzero(strengths)

    def alter(graph: Graph) -> Graph:
        u, v, weights = links(graph)
        moves = rng.random(len(u)) < 0.3
        kept_end = np.where(rng.random(len(u)) < 0.5, u, v)
        offset = rng.integers(1, len(present), len(u))  # never 0, which would make a loop
        new_end = present[(np.searchsorted(present, kept_end) + offset) % len(present)]
        is_head_kept = graph.directed & (kept_end == v)
        u = np.where(moves, np.where(is_head_kept, new_end, kept_end), u)
        v = np.where(moves, np.where(is_head_kept, kept_end, new_end), v)
        return with_links(graph, u, v, weights)

    return alter


def reverse(strengths: Array, rng: np.random.Generator) -> Alteration:
    """Every arc turns round."""
    return partial(_turned, np.ones(len(strengths), dtype=bool))


def reverse_hubs(strengths: Array, rng: np.random.Generator) -> Alteration:
    """The arcs from and to the five vertices with most weight turn round."""
    hubs = np.argsort(-strengths, kind="stable")[:_HUBS]
    return partial(_turned, np.isin(np.arange(len(strengths)), hubs))


def _turned(is_chosen: Array, graph: Graph) -> Graph:
    u, v, weights = links(graph)
    turns = is_chosen[u] | is_chosen[v]
    return with_links(graph, np.where(turns, v, u), np.where(turns, u, v), weights)


PLANTINGS = {planting.__name__: planting for planting in (swap, leave, split, mix)}
#: These change directed graphs only.
REVERSALS = {planting.__name__: planting for planting in (reverse, reverse_hubs)}


def plant(graphs: Sequence[Graph], kind: str, step: int, seed: Seed = None) -> list[Graph]:
    """The graphs on the union of their labels, altered from position `step` on.

    Only vertices that have an edge in some graph take part, so padding changes nothing.
    """
    check_choice("planting", kind, PLANTINGS | REVERSALS)
    union = Alignment([graph.labels for graph in graphs])
    aligned = [union.place(graph) for graph in graphs]
    strengths = np.sum([degrees(graph) for graph in aligned], axis=0)
    alter = (PLANTINGS | REVERSALS)[kind](strengths, np.random.default_rng(seed))
    return aligned[:step] + [alter(graph) for graph in aligned[step:]]


def usable_windows(graphs: Sequence[Graph]) -> list[Graph]:
    """The windows with enough edges to plant a change in."""
    return [graph for graph in graphs if edge_count(graph) >= FEWEST_EDGES]


def draw_trial(
    windows: Sequence[Graph], kind: str, seed: Seed = None, length: int = TRIAL_LENGTH
) -> Trial:
    """A random stretch of the `usable_windows`, with a change planted in its middle half."""
    if len(windows) < length:
        raise NotApplicableError(
            f"Planting a change takes {length} windows with at least {FEWEST_EDGES} edges each, "
            f"and the series has {len(windows)}. Choose another window."
        )
    rng = np.random.default_rng(seed)
    first = int(rng.integers(len(windows) - length + 1))
    step = int(rng.integers(length // 4, length - length // 4 + 1))
    return Trial(plant(windows[first : first + length], kind, step, rng), step)
