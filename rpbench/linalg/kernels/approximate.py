"""Approximate Cholesky: elimination that samples a tree in place of each clique.

The sampling is that of Gao, Kyng and Spielman (2023). A vertex with one or two neighbours is
eliminated exactly. The graph never gains an edge and never falls apart.
"""

from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.kernels.compiling import kernel, step

# A Lehmer generator of its own makes the factor repeat.
_MULTIPLIER = 48271
_MODULUS = 2147483647  # of Park and Miller's random numbers

Integer = int | np.int64


class _Edges(NamedTuple):
    """The graph that is left. Edge e has the halves 2e and 2e + 1, one in the list of each end."""

    head: Array  # the first half in each vertex's list
    degree: Array
    following: Array  # the next half in the same list
    target: Array  # the vertex that a half points at
    conductance: Array  # of each edge; 0 once it is gone


def factorize(
    starts: Array, neighbours: Array, weights: Array, shift: float
) -> tuple[Array, Array, Array, Array, Array]:
    """Return the order, F by columns (starts, rows, values) and the pivots. Rows are vertices."""
    edges = _Edges(
        head=np.full(len(starts) - 1, -1, np.int32),
        degree=np.diff(starts).astype(np.int32),
        following=np.empty(len(neighbours), np.int32),
        target=np.empty(len(neighbours), np.int32),
        conductance=np.empty(len(neighbours) // 2),
    )
    _list_edges(starts, neighbours, weights, edges)
    return _eliminate(starts, edges, shift)


@step
def _attach(edges: _Edges, half: Integer, vertex: Integer) -> None:
    """Put a half into a vertex's list, and point the other half at that vertex."""
    edges.following[half] = edges.head[vertex]
    edges.head[vertex] = half
    edges.target[half ^ 1] = vertex


@kernel
def _list_edges(starts: Array, neighbours: Array, weights: Array, edges: _Edges) -> None:
    edge = 0
    for v in range(len(starts) - 1):
        for k in range(starts[v], starts[v + 1]):
            if neighbours[k] > v:
                edges.conductance[edge] = weights[k]
                _attach(edges, 2 * edge, v)
                _attach(edges, 2 * edge + 1, np.int64(neighbours[k]))
                edge += 1


@step
def _low_degree(degree: Array, vertices: Array, count: int) -> float:
    """The degree up to which vertices leave in this sweep."""
    mean = 0.0
    least = degree[vertices[0]]
    for k in range(count):
        mean += degree[vertices[k]] / count
        least = min(least, degree[vertices[k]])
    return least + 0.25 * (mean - least) + 0.5


@step
def _collect_star(edges: _Edges, v: int, star: Array, half_to: Array) -> int:
    """Put v's halves into `star`, with parallel edges merged. Return their number."""
    count = 0
    half = edges.head[v]
    while half >= 0:
        u = edges.target[half]
        if edges.conductance[half // 2] > 0:
            if half_to[u] < 0:
                half_to[u] = half
                star[count] = half
                count += 1
            else:
                edges.conductance[half_to[u] // 2] += edges.conductance[half // 2]
                edges.conductance[half // 2] = 0.0
                edges.degree[u] -= 1
        half = edges.following[half]
    for k in range(count):
        half_to[edges.target[star[k]]] = -1
    return count


@step
def _sort(star: Array, count: int, conductance: Array, tail: Array) -> None:
    """Shell sort the halves by weight. `tail[k]` becomes the weight of those from k on."""
    gap = count
    while gap > 1:
        gap = gap // 3 if gap > 12 else 1
        for k in range(gap, count):
            half = star[k]
            while k >= gap and conductance[star[k - gap] // 2] > conductance[half // 2]:
                star[k] = star[k - gap]
                k -= gap
            star[k] = half
    tail[count] = 0.0
    for k in range(count - 1, -1, -1):
        tail[k] = tail[k + 1] + conductance[star[k] // 2]


@step
def _draw(tail: Array, low: int, high: int, uniform: float) -> int:
    """A position from `low` to `high`, drawn in proportion to its weight."""
    goal = uniform * tail[low]
    while low < high:
        middle = (low + high + 1) // 2
        if tail[middle] > goal:
            low = middle
        else:
            high = middle - 1
    return low


@kernel
def _grown(array: Array) -> Array:
    grown = np.empty(2 * len(array), array.dtype)
    for k in range(len(array)):
        grown[k] = array[k]
    return grown


@kernel
def _eliminate(
    starts: Array, edges: _Edges, shift: float
) -> tuple[Array, Array, Array, Array, Array]:
    n = len(starts) - 1
    order = np.empty(n, np.uint32)
    columns = np.zeros(n + 1, np.uint64)
    rows = np.empty(2 * len(edges.target) + n, np.uint32)
    values = np.empty(len(rows))
    pivots = np.empty(n)
    leak = np.full(n, shift)  # the conductance to the ground
    touched = np.full(n, -1, np.int32)  # the last sweep in which a neighbour left
    half_to = np.full(n, -1, np.int32)
    star = np.empty(n, np.int32)
    tail = np.empty(n + 1)
    remaining = np.empty(n, np.int32)
    for v in range(n):
        remaining[v] = v
    placed = 0
    stored = 0
    sweep = 0
    random = 1
    while placed < n:
        # Each sweep takes vertices of low degree that are not adjacent, in memory order.
        sweep += 1
        threshold = _low_degree(edges.degree, remaining, n - placed)
        postponed = 0
        for turn in range(n - placed):
            v = remaining[turn]
            if edges.degree[v] > threshold or touched[v] == sweep:
                remaining[postponed] = v
                postponed += 1
                continue
            count = _collect_star(edges, v, star, half_to)
            _sort(star, count, edges.conductance, tail)
            pivot = tail[0] + leak[v]
            if stored + count > len(rows):
                rows = _grown(rows)
                values = _grown(values)
            for k in range(count):
                half = np.int64(star[k])
                u = edges.target[half]
                share = edges.conductance[half // 2] / pivot
                rows[stored] = u
                values[stored] = share
                stored += 1
                leak[u] += share * leak[v]
                touched[u] = sweep
                edges.conductance[half // 2] = share * tail[k + 1]
                if k == count - 1:
                    edges.degree[u] -= 1
                else:  # the edge moves from v to a heavier neighbour
                    random = random * _MULTIPLIER % _MODULUS
                    heavier = edges.target[star[_draw(tail, k + 1, count - 1, random / _MODULUS)]]
                    _attach(edges, half, np.int64(heavier))
                    edges.degree[heavier] += 1
            if count == 0:  # a component's last pivot vanishes with the shift, and amplifies noise
                pivot = 0.0 if starts[v] == starts[v + 1] else max(pivot, 1e-2)
            order[placed] = v
            pivots[placed] = pivot
            placed += 1
            columns[placed] = stored
    return order, columns, rows[:stored], values[:stored], pivots
