"""Choosing pairs of vertices without visiting every pair."""

from collections.abc import Callable

import numpy as np

from rpbench.foundation.arrays import Array


def bernoulli(rng: np.random.Generator, count: int, p: float) -> Array:
    """The successes among `count` trials of probability p, by skipping the failures."""
    if p >= 1:
        return np.arange(count)
    found = [np.empty(0, np.int64)]
    last = -1
    while p > 0 and last < count:
        expected = (count - last) * p
        gaps = rng.geometric(p, int(expected + 4 * expected**0.5) + 1)
        found.append(last + np.cumsum(np.minimum(gaps, count + 1)))
        last = int(found[-1][-1])
    successes = np.concatenate(found)
    return successes[successes < count]


def random_pairs(rng: np.random.Generator, n: int, p: float) -> tuple[Array, Array]:
    """Each pair u < v among n vertices, with probability p."""
    chosen = bernoulli(rng, n * (n - 1) // 2, p)
    first = np.arange(n, dtype=np.int64) * np.arange(-1, n - 1) // 2  # of the pairs that end in v
    v = np.searchsorted(first, chosen, side="right") - 1
    return chosen - first[v], v


def pair_keys(n: int, u: Array, v: Array) -> Array:
    """One integer per unordered pair; ``divmod(key, n)`` gives the pair back."""
    return np.minimum(u, v).astype(np.int64) * n + np.maximum(u, v)


def fresh_pairs(
    n: int, taken: Array, count: int, propose: Callable[[Array], tuple[Array, Array]]
) -> Array:
    """Fill `count` slots with the keys of distinct pairs that are neither loops nor taken.

    `propose` draws a pair for each open slot. A slot that finds none in 200 tries holds −1.
    """
    taken = np.append(np.sort(taken), np.iinfo(np.int64).max)
    result = np.full(count, -1, dtype=np.int64)
    open_slots = np.arange(count)
    for _ in range(200):
        if not len(open_slots):
            break
        u, v = propose(open_slots)
        keys, first = np.unique(pair_keys(n, u, v), return_index=True)
        at = np.searchsorted(taken, keys)
        free = (taken[at] != keys) & (u != v)[first]
        result[open_slots[first[free]]] = keys[free]
        taken = np.insert(taken, at[free], keys[free])
        open_slots = np.flatnonzero(result < 0)
    return result
