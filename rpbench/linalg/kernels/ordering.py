"""A fill-reducing order that gives up early when the fill would run away.

The method is approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated vertex
becomes a *clique*: the list of the vertices it joins, in place of the edges among them. Each
vertex lists its cliques first and its plain neighbours after them. All lists lie in one array,
the *pool*. Vertices with equal lists are merged into a group, and leave together.
"""

from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.kernels.compiling import kernel, step


class _State(NamedTuple):
    """Arrays with an entry per vertex. A clique has the number of the vertex that it was."""

    begin: Array  # of the list, in the pool
    length: Array
    cliques: Array  # how many of the list's entries are cliques
    size: Array  # of the group that the vertex leads; 0 once it is merged or eliminated
    degree: Array
    volume: Array  # the vertices in a clique; 0 once another has absorbed it
    outside: Array  # those of them that are not in the newest clique
    seen: Array  # the last pivot that reached it
    after: Array  # doubly linked lists by degree; entry n + d heads the list of degree d
    before: Array
    next_member: Array  # of a group
    last_member: Array
    checksum: Array  # of the list
    bucket: Array  # the first vertex with each checksum
    same_bucket: Array
    listed_by: Array  # marks the entries of one list, to compare another with it


def minimum_degree(
    starts: Array, neighbours: Array, max_work: float, max_steps: float
) -> tuple[Array, float, float]:
    """Return the order, which is empty on giving up, and the factor's predicted size and work.

    `max_work` bounds the factorization's multiplications, `max_steps` the list entries read here.
    """
    n = len(starts) - 1
    lengths = np.diff(starts).astype(np.int32)

    def filled(value: int, count: int = n) -> Array:
        return np.full(count, value, np.int32)

    state = _State(
        begin=starts[:-1].astype(np.int64),
        length=lengths,
        cliques=filled(0),
        size=filled(1),
        degree=lengths.copy(),
        volume=filled(0),
        outside=filled(0),
        seen=filled(-1),
        after=filled(-1, 2 * n + 1),
        before=filled(-1),
        next_member=filled(-1),
        last_member=np.arange(n, dtype=np.int32),
        checksum=filled(0),
        bucket=filled(-1),
        same_bucket=filled(-1),
        listed_by=filled(-1),
    )
    # Hubs go last: rereading their lists at each neighbour's elimination would be quadratic.
    hubs = np.flatnonzero(lengths > 16 + 10 * n**0.5)
    state.size[hubs] = 0
    order = np.empty(n, np.uint32)
    order[n - len(hubs) :] = hubs
    pool = np.empty(2 * len(neighbours) + 2 * n, np.int32)
    pool[: len(neighbours)] = neighbours
    limits = (max_work, max_steps)
    finished, fill, work = _eliminate(state, pool, len(neighbours), order, len(hubs), *limits)
    return (order if finished else order[:0]), fill, work


@step
def _link(state: _State, v: int) -> None:
    head = len(state.size) + state.degree[v]
    state.after[v] = state.after[head]
    state.before[v] = head
    if state.after[head] >= 0:
        state.before[state.after[head]] = v
    state.after[head] = v


@step
def _unlink(state: _State, v: int) -> None:
    state.after[state.before[v]] = state.after[v]
    if state.after[v] >= 0:
        state.before[state.after[v]] = state.before[v]


@step
def _merge(state: _State, leader: int, v: int) -> None:
    state.size[leader] += state.size[v]
    state.size[v] = 0
    state.next_member[state.last_member[leader]] = v
    state.last_member[leader] = state.last_member[v]


@step
def _form_clique(state: _State, pool: Array, pivot: int, first: int) -> int:
    """Write the union of the pivot's cliques and neighbours from `first` on. Return its end."""
    end = first
    state.seen[pivot] = pivot
    for k in range(state.begin[pivot], state.begin[pivot] + state.length[pivot]):
        low = k
        count = 1
        if k < state.begin[pivot] + state.cliques[pivot]:
            absorbed = pool[k]
            low = state.begin[absorbed]
            count = state.length[absorbed] if state.volume[absorbed] else 0
            state.volume[absorbed] = 0
        for m in range(low, low + count):
            v = pool[m]
            if state.size[v] and state.seen[v] != pivot:
                state.seen[v] = pivot
                _unlink(state, v)
                pool[end] = v
                end += 1
    return end


@step
def _count_outside(state: _State, pool: Array, pivot: int, v: int) -> None:
    """Take v, a member of the pivot's clique, off the outside count of its other cliques."""
    for k in range(state.begin[v], state.begin[v] + state.cliques[v]):
        clique = pool[k]
        if state.seen[clique] != pivot:
            state.seen[clique] = pivot
            state.outside[clique] = state.volume[clique]
        state.outside[clique] -= state.size[v]


@step
def _prune(state: _State, pool: Array, pivot: int, v: int) -> None:
    """Replace what the pivot's clique covers in v's list by that clique."""
    begin = state.begin[v]
    end = begin
    beyond = 0  # the vertices that v reaches outside the clique
    checksum = 0
    cliques = 0
    for k in range(begin, begin + state.length[v]):
        entry = pool[k]
        if k < begin + state.cliques[v]:
            gain = state.outside[entry] if state.volume[entry] else 0
            if gain:
                cliques += 1
            else:
                state.volume[entry] = 0
        else:
            gain = state.size[entry] if state.seen[entry] != pivot else 0
        if gain:
            pool[end] = entry
            end += 1
            beyond += gain
            checksum += entry
    if beyond == 0:  # it leaves with the pivot, at no cost
        _merge(state, pivot, v)
        return
    pool[end] = pool[begin + cliques]
    pool[begin + cliques] = pivot
    state.cliques[v] = cliques + 1
    state.length[v] = end + 1 - begin
    state.degree[v] = min(state.degree[v], beyond)
    state.checksum[v] = checksum % len(state.size)
    state.same_bucket[v] = state.bucket[state.checksum[v]]
    state.bucket[state.checksum[v]] = v


@step
def _merge_twins(state: _State, pool: Array, checksum: int) -> None:
    """Merge the vertices of one bucket whose lists are equal, and empty the bucket."""
    v = state.bucket[checksum]
    state.bucket[checksum] = -1
    while v >= 0 and state.same_bucket[v] >= 0:
        if state.size[v]:
            for k in range(state.begin[v], state.begin[v] + state.length[v]):
                state.listed_by[pool[k]] = v
            twin = state.same_bucket[v]
            while twin >= 0:
                if state.size[twin] and state.length[twin] == state.length[v]:
                    shared = 0
                    for k in range(state.begin[twin], state.begin[twin] + state.length[twin]):
                        shared += state.listed_by[pool[k]] == v
                    if shared == state.length[v]:
                        _merge(state, v, twin)
                twin = state.same_bucket[twin]
            for k in range(state.begin[v], state.begin[v] + state.length[v]):
                state.listed_by[pool[k]] = -1
        v = state.same_bucket[v]


@kernel
def _eliminate(
    state: _State,
    pool: Array,
    used: int,
    order: Array,
    hubs: int,
    max_work: float,
    max_steps: float,
) -> tuple[bool, float, float]:
    """Fill `order` up to the hubs. Return whether the limits allowed it, the fill and the work."""
    n = len(order)
    for v in range(n - 1, -1, -1):
        if state.size[v]:
            _link(state, v)
    placed = 0
    lowest = 0  # no vertex has a lower degree
    steps = 0
    fill = float(hubs) ** 2 / 2
    work = float(hubs) ** 3 / 6
    while placed < n - hubs:
        while state.after[n + lowest] < 0:
            lowest += 1
        pivot = state.after[n + lowest]
        _unlink(state, pivot)
        if used + n > len(pool):
            grown = np.empty(2 * len(pool), np.int32)
            for k in range(used):
                grown[k] = pool[k]
            pool = grown

        end = _form_clique(state, pool, pivot, used)
        for k in range(used, end):
            _count_outside(state, pool, pivot, pool[k])
        for k in range(used, end):
            steps += state.length[pool[k]] + 8
            _prune(state, pool, pivot, pool[k])
        for k in range(used, end):
            if state.size[pool[k]]:
                _merge_twins(state, pool, state.checksum[pool[k]])

        leaving = state.size[pivot]
        state.size[pivot] = 0
        member = pivot
        while member >= 0:
            order[placed] = member
            placed += 1
            member = state.next_member[member]

        # The clique keeps the members that still lead a group, and they get their new degrees.
        remaining = n - hubs - placed
        volume = 0
        for k in range(used, end):
            volume += state.size[pool[k]]
        state.volume[pivot] = volume
        state.begin[pivot] = used
        for k in range(state.begin[pivot], end):
            leader = pool[k]
            if state.size[leader]:
                degree = min(state.degree[leader] + volume, remaining) - state.size[leader]
                state.degree[leader] = degree
                lowest = min(lowest, degree)
                _link(state, leader)
                pool[used] = leader
                used += 1
        state.length[pivot] = used - state.begin[pivot]

        reach = float(volume + min(hubs, 8))
        fill += leaving * (reach + leaving / 2)
        work += ((reach + leaving) ** 3 - reach**3) / 6
        # The clique itself must still be factorized, and the rest is no sparser than the pivot.
        if work + max(reach / 6, remaining / 16) * reach**2 > max_work or steps > max_steps:
            return False, fill, work
    return True, fill, work
