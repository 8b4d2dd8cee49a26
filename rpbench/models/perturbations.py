"""Changes to a graph. Each returns a new graph on the same labels."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import minimum_spanning_tree

from rpbench.foundation.arrays import Array, Seed
from rpbench.foundation.errors import InputError, NotApplicableError, check_count
from rpbench.graph import Graph, edge_count, edges, from_edges, unchecked_graph
from rpbench.models.sampling import fresh_pairs, pair_keys


def change_edge(graph: Graph, u: int, v: int, delta: float) -> Graph:
    """Add `delta` to the weight between the vertices at positions u and v."""
    if u == v or graph.adjacency[u, v] + delta < 0:
        raise InputError(f"The weight between {u} and {v} cannot change by {delta}.")
    change = from_edges(graph.labels, np.array([u]), np.array([v]), delta)
    return unchecked_graph(graph.adjacency + change.adjacency, graph.labels)


def shuffle_labels(graph: Graph, *, seed: Seed = None) -> Graph:
    """The same structure with the labels dealt out at random."""
    u, v, w = edges(graph.adjacency)
    order = np.random.default_rng(seed).permutation(len(graph))
    return from_edges(graph.labels, order[u], order[v], w)


def add_edges(graph: Graph, count: int, *, seed: Seed = None) -> Graph:
    """Join `count` pairs that have no edge, with weight 1."""
    return _changed(graph, seed, added=count)


def remove_edges(graph: Graph, count: int, *, seed: Seed = None) -> Graph:
    """Remove `count` edges, none of a random spanning forest, so nothing splits."""
    return _changed(graph, seed, removed=count)


def reweight_edges(graph: Graph, count: int, *, seed: Seed = None) -> Graph:
    """Multiply the weights of `count` edges by random factors from 1/4 to 4."""
    return _changed(graph, seed, reweighted=count)


def rewire_edges(graph: Graph, count: int, *, seed: Seed = None) -> Graph:
    """Move `count` edges, with their weights, to pairs that had none. Nothing splits."""
    return _changed(graph, seed, removed=count, added=count)


def mixed_changes(graph: Graph, count: int, *, seed: Seed = None) -> Graph:
    """Add, remove and reweight a third of `count` edges each. Nothing splits."""
    third = check_count("count", count, 0) // 3
    return _changed(graph, seed, removed=third, added=third, reweighted=count - 2 * third)


def isolate_vertices(graph: Graph, count: int, *, seed: Seed = None) -> Graph:
    """Remove every edge of `count` vertices."""
    u, v, w = edges(graph.adjacency)
    chosen = _choose(np.random.default_rng(seed), np.arange(len(graph)), count, "vertices")
    return from_edges(graph.labels, u, v, w * ~(np.isin(u, chosen) | np.isin(v, chosen)))


def _changed(
    graph: Graph,
    seed: Seed,
    removed: int = 0,
    added: int = 0,
    reweighted: int = 0,
) -> Graph:
    rng = np.random.default_rng(seed)
    n = len(graph)
    u, v, w = edges(graph.adjacency)
    spare = _outside_a_forest(rng, n, u, v) if removed else np.arange(len(w))
    gone = _choose(rng, spare, removed, "edges whose loss keeps the graph together")
    new_weights = w[gone] if added == removed else np.ones(check_count("count", added, 0))
    w[gone] = 0.0
    w[_choose(rng, np.flatnonzero(w), reweighted, "edges")] *= 4 ** rng.uniform(-1, 1, reweighted)
    new_u, new_v = np.divmod(_absent_pairs(rng, graph, pair_keys(n, u, v), added), n)
    return from_edges(
        graph.labels, np.append(u, new_u), np.append(v, new_v), np.append(w, new_weights)
    )


def _outside_a_forest(rng: np.random.Generator, n: int, u: Array, v: Array) -> Array:
    """The positions of the edges that a random spanning forest does not use."""
    ranks = rng.permutation(len(u))
    forest = minimum_spanning_tree(sp.csr_array((ranks + 1.0, (u, v)), shape=(n, n)))
    spare = np.ones(len(u), dtype=bool)
    spare[np.argsort(ranks)[forest.data.astype(np.int64) - 1]] = False
    return np.flatnonzero(spare)


def _absent_pairs(rng: np.random.Generator, graph: Graph, taken: Array, count: int) -> Array:
    n = len(graph)
    if 4 * (edge_count(graph) + count) > n * (n - 1):  # so dense that all pairs can be listed
        absent = np.setdiff1d(pair_keys(n, *np.triu_indices(n, 1)), taken)
        return _choose(rng, absent, count, "pairs without an edge")
    return fresh_pairs(
        n, taken, count, lambda at: (rng.integers(n, size=len(at)), rng.integers(n, size=len(at)))
    )


def _choose(rng: np.random.Generator, items: Array, count: int, kind: str) -> Array:
    if check_count("count", count, 0) > len(items):
        raise NotApplicableError(f"Cannot change {count} {kind}: the graph has {len(items)}.")
    return rng.choice(items, count, replace=False)
