"""Random graph models. Each graph follows from its seed."""

from itertools import pairwise

import numpy as np

from rpbench.foundation.arrays import Seed
from rpbench.foundation.errors import InputError, check_count, check_number
from rpbench.graph import Graph, edges, from_edges
from rpbench.models.sampling import bernoulli, fresh_pairs, pair_keys, random_pairs


def erdos_renyi(n: int, p: float, *, seed: Seed = None) -> Graph:
    """Each pair is joined with probability p."""
    n = check_count("n", n)
    p = check_number("p", p, 0, 1)
    return from_edges(n, *random_pairs(np.random.default_rng(seed), n, p))


def block_model(n: int, p_in: float, p_out: float, blocks: int = 2, *, seed: Seed = None) -> Graph:
    """Equal blocks of consecutive vertices: p_in within a block, p_out between two."""
    check_number("p_in", p_in, 0, 1)
    check_number("p_out", p_out, 0, 1)
    rng = np.random.default_rng(seed)
    bounds = np.arange(check_count("blocks", blocks) + 1) * check_count("n", n) // blocks
    parts = []
    for start, stop in pairwise(bounds.tolist()):
        parts.append(np.array(random_pairs(rng, stop - start, p_in)) + start)
        u, v = np.divmod(bernoulli(rng, (stop - start) * (n - stop), p_out), max(n - stop, 1))
        parts.append(np.array([u + start, v + stop]))
    return from_edges(n, *np.hstack(parts))


def watts_strogatz(n: int, degree: int, beta: float, *, seed: Seed = None) -> Graph:
    """A ring with degree / 2 neighbours on each side; each edge moves with probability beta."""
    if check_count("degree", degree, 2) % 2 or degree >= check_count("n", n):
        raise InputError(f"degree must be even and below n = {n}, not {degree}.")
    rng = np.random.default_rng(seed)
    u = np.repeat(np.arange(n), degree // 2)
    keys = pair_keys(n, u, (u + np.tile(np.arange(1, degree // 2 + 1), n)) % n)
    moved = bernoulli(rng, len(keys), check_number("beta", beta, 0, 1))
    new = fresh_pairs(n, keys, len(moved), lambda at: (u[moved[at]], rng.integers(n, size=len(at))))
    keys[moved[new >= 0]] = new[new >= 0]
    return from_edges(n, *np.divmod(keys, n))


def barabasi_albert(n: int, m: int, *, seed: Seed = None) -> Graph:
    """From a star of m edges, each new vertex joins m others, in proportion to their degrees."""
    if check_count("m", m) >= check_count("n", n):
        raise InputError(f"m must be below n = {n}, not {m}.")
    rng = np.random.default_rng(seed)
    # Row k holds the ends of the edges of vertex m + k. A vertex is as frequent here as its degree.
    ends = np.empty((n - m, 2, m), dtype=np.int32)
    ends[:, 0] = np.arange(m, n)[:, None]
    ends[0, 1] = np.arange(m)
    flat = ends.reshape(-1)
    done = 1
    while done < n - m:
        # A batch draws at once. The few rows that drew from the batch itself, or drew a vertex
        # twice, are then settled in order.
        stop = min(n - m, done + 1 + done // 64)
        picks = rng.integers(2 * m * np.arange(done, stop)[:, None], size=(stop - done, m))
        ends[done:stop, 1] = chosen = flat[picks]
        twice = (np.diff(np.sort(chosen, axis=1), axis=1) == 0).any(axis=1)
        for k in np.flatnonzero(twice | (picks >= 2 * m * done).any(axis=1)):
            targets = set(flat[picks[k]].tolist())
            while len(targets) < m:
                targets.add(int(flat[rng.integers(2 * m * (done + k))]))
            ends[done + k, 1] = sorted(targets)
        done = stop
    return from_edges(n, ends[:, 0].ravel(), ends[:, 1].ravel())


def power_law_path(n: int, constant: float = 100.0, *, seed: Seed = None) -> Graph:
    """Vertices i and j are joined with probability min(1, constant / |i − j|)."""
    check_number("constant", constant, strict=True)
    rng = np.random.default_rng(seed)
    parts = [np.empty((2, 0), np.int32)]
    near = 1
    while near < check_count("n", n):
        # Gaps from near to 2·near are drawn at the rate of the shortest, then thinned.
        ceiling = min(1.0, constant / near)
        gap, u = np.divmod(bernoulli(rng, near * (n - near), ceiling), n - near)
        gap += near
        keep = (u + gap < n) & (rng.random(len(u)) * ceiling < constant / gap)
        parts.append(np.array([u[keep], (u + gap)[keep]], dtype=np.int32))
        near *= 2
    return from_edges(n, *np.hstack(parts))


def latent_circle(
    n: int,
    sharpness: float = 20.0,
    noise: float = 0.0,
    layout: int | None = None,
    *,
    seed: Seed = None,
) -> Graph:
    """Points on a circle, joined with probability min(1, s/√π · exp(−s² ‖x − y‖²)); s = sharpness.

    Draws with the same `layout` share their angles, to which each adds its own normal `noise`.
    """
    check_number("sharpness", sharpness, strict=True)
    rng = np.random.default_rng(seed)
    source = rng if layout is None else np.random.default_rng(layout)
    angles = source.uniform(0, 2 * np.pi, check_count("n", n))
    angles = (angles + rng.normal(0, check_number("noise", noise), n)) % (2 * np.pi)
    order = np.argsort(angles)
    angles = angles[order]
    parts = [np.empty((2, 0), np.int64)]
    # Beyond this arc the probability is below 1e-16.
    reach = 2 * np.arcsin(min(1.0, (37 + np.log1p(sharpness)) ** 0.5 / (2 * sharpness)))
    for step in range(1, n):
        arc = (np.roll(angles, -step) - angles) % (2 * np.pi)
        if not len(near := np.flatnonzero(arc < reach)):
            break
        chord = 2 * np.sin(arc[near] / 2)
        chance = sharpness / np.pi**0.5 * np.exp(-((sharpness * chord) ** 2))
        u = near[rng.random(len(near)) < chance]
        parts.append(order[np.array([u, (u + step) % n])])
    return from_edges(n, *np.hstack(parts))


def same_degrees(graph: Graph, *, seed: Seed = None) -> Graph:
    """The configuration model: a graph's edge ends paired at random, less loops and repeats."""
    u, v, _ = edges(graph.adjacency)
    u, v = np.random.default_rng(seed).permutation(np.append(u, v)).reshape(2, -1)
    return from_edges(graph.labels, *np.divmod(np.unique(pair_keys(len(graph), u, v)), len(graph)))
