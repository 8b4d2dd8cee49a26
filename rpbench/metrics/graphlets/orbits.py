"""How often each vertex is in each orbit of the graphlets of up to four vertices.

Only triangles, 4-cycles and 4-cliques are searched for, in order of degree (Chiba & Nishizeki, SIAM
Journal on Computing 14, 1985). The rest follows from linear equations, as in ORCA (Hočevar &
Demšar, Bioinformatics 30, 2014). Orbits have Pržulj's numbers:

    0       an edge                     8           a 4-cycle
    1, 2    a path of 3: end, middle    9, 10, 11   a triangle with a tail: by degree 1, 2, 3
    3       a triangle                  12, 13      a 4-cycle with a chord: by degree 2, 3
    4, 5    a path of 4: end, middle    14          a 4-clique
    6, 7    a star of 4: leaf, centre
"""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.kernels.compiling import kernel


def orbit_counts(starts: Array, neighbours: Array) -> Array:
    """A row for each of the orbits 0, 1, 2 and 4 to 11, from the lists of a CSR matrix."""
    starts, neighbours = starts.astype(np.int64), neighbours.astype(np.int64)
    d = np.diff(starts)
    rank = np.empty_like(d)
    rank[np.argsort(d, kind="stable")] = np.arange(len(d))
    # Each edge once, in the list of its end of lower rank. No such list is longer than √(2m).
    owners = np.repeat(np.arange(len(d)), d)
    upward = rank[owners] < rank[neighbours]
    low, high = owners[upward], neighbours[upward]
    up_starts = low.searchsorted(np.arange(len(d) + 1))

    def over_edges(at_low: Array, at_high: Array) -> Array:
        """For each vertex, the sum of what its edges give to that end."""
        sums = np.zeros_like(d)
        np.add.at(sums, low, at_low)
        np.add.at(sums, high, at_high)
        return sums

    def over_neighbours(values: Array) -> Array:
        return over_edges(values[high], values[low])

    on_edge, o14 = _triangles_and_cliques(up_starts, high)
    o3 = over_edges(on_edge, on_edge) // 2
    onward = over_neighbours(d - 1)
    chords = on_edge * (on_edge - 1) // 2

    # Each line counts copies of a graphlet, induced or not, and takes away those in denser ones.
    o1 = onward - 2 * o3
    o2 = d * (d - 1) // 2 - o3
    o13 = over_edges(chords, chords) - 3 * o14
    o12 = _opposite_sums(up_starts, high, on_edge - 1) - 3 * o14
    o11 = o3 * (d - 2) - 2 * o13 - 3 * o14
    o10 = over_edges(on_edge * (d[high] - 2), on_edge * (d[low] - 2)) - 2 * (o12 + o13) - 6 * o14
    o9 = over_neighbours(o3) - 2 * o3 - 2 * o12 - 3 * o14
    o8 = _four_cycles(starts, neighbours, rank) - o12 - o13 - 3 * o14
    o7 = d * (d - 1) // 2 * (d - 2) // 3 - o11 - o13 - o14
    o6 = over_neighbours((d - 1) * (d - 2) // 2) - o9 - o10 - 2 * o12 - o13 - 3 * o14
    in_denser = 2 * o8 + o10 + 2 * o12 + 2 * o13 + 6 * o14  # at either place in a path of 4
    o5 = (d - 1) * onward - 2 * o3 - in_denser - 2 * o11 - 2 * o13
    o4 = over_neighbours(onward) - d * (d - 1) - 2 * o3 - in_denser - 2 * o9 - 2 * o12
    return np.array([d, o1, o2, o4, o5, o6, o7, o8, o9, o10, o11])


@kernel
def _bit_count(word: np.uint64) -> int:
    """The compiler turns this loop into one instruction."""
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count


@kernel
def _triangles_and_cliques(starts: Array, high: Array) -> tuple[Array, Array]:
    """The triangles on each edge, and the 4-cliques at each vertex.

    Each is found from its lowest vertex u. The edges among u's higher neighbours are rows of bits.
    """
    n = len(starts) - 1
    triangles = np.zeros(len(high), np.int64)
    sixfold_cliques = np.zeros(n, np.int64)
    place = np.full(n, -1, np.int64)  # among u's higher neighbours
    for u in range(n):
        first, count = starts[u], starts[u + 1] - starts[u]
        if count < 2:
            continue
        bits = np.zeros((count, (count + 63) // 64), np.uint64)
        inner_edges = np.empty((count * (count - 1) // 2, 2), np.int64)
        found = 0
        for i in range(count):
            place[high[first + i]] = i
        for i in range(count):
            v = high[first + i]
            for edge in range(starts[v], starts[v + 1]):
                j = place[high[edge]]
                if j >= 0:
                    triangles[edge] += 1
                    triangles[first + i] += 1
                    triangles[first + j] += 1
                    bits[i, j >> 6] |= np.uint64(1) << np.uint64(j & 63)
                    bits[j, i >> 6] |= np.uint64(1) << np.uint64(i & 63)
                    inner_edges[found, 0], inner_edges[found, 1] = i, j
                    found += 1
        # A clique has three inner edges, and each of its higher vertices lies on two of them.
        for k in range(found):
            i, j = inner_edges[k, 0], inner_edges[k, 1]
            common = 0
            for word in range(bits.shape[1]):
                common += _bit_count(bits[i, word] & bits[j, word])
            sixfold_cliques[u] += 2 * common
            sixfold_cliques[high[first + i]] += 3 * common
            sixfold_cliques[high[first + j]] += 3 * common
        for i in range(count):
            place[high[first + i]] = -1
    return triangles, sixfold_cliques // 6


@kernel
def _opposite_sums(starts: Array, high: Array, values: Array) -> Array:
    """For each vertex, the sum over its triangles of the value of the opposite edge."""
    n = len(starts) - 1
    sums = np.zeros(n, np.int64)
    edge_to = np.full(n, -1, np.int64)  # from u
    for u in range(n):
        for uv in range(starts[u], starts[u + 1]):
            edge_to[high[uv]] = uv
        for uv in range(starts[u], starts[u + 1]):
            v = high[uv]
            for vw in range(starts[v], starts[v + 1]):
                uw = edge_to[high[vw]]
                if uw >= 0:
                    sums[u] += values[vw]
                    sums[v] += values[uw]
                    sums[high[vw]] += values[uv]
        for uv in range(starts[u], starts[u + 1]):
            edge_to[high[uv]] = -1
    return sums


@kernel
def _four_cycles(starts: Array, neighbours: Array, rank: Array) -> Array:
    """The 4-cycles through each vertex, induced or not.

    Each is found from its highest vertex u, as two paths u, v, w with the same end w.
    """
    n = len(rank)
    cycles = np.zeros(n, np.int64)
    paths = np.zeros(n, np.int64)  # from u
    ends = np.empty(n, np.int64)
    for u in range(n):
        reached = 0
        for v in neighbours[starts[u] : starts[u + 1]]:
            if rank[v] < rank[u]:
                for w in neighbours[starts[v] : starts[v + 1]]:
                    if rank[w] < rank[u]:
                        if not paths[w]:
                            ends[reached] = w
                            reached += 1
                        paths[w] += 1
        for v in neighbours[starts[u] : starts[u + 1]]:
            if rank[v] < rank[u]:
                for w in neighbours[starts[v] : starts[v + 1]]:
                    cycles[v] += max(paths[w] - 1, 0)
        for w in ends[:reached]:
            pairs = paths[w] * (paths[w] - 1) // 2
            cycles[u] += pairs
            cycles[w] += pairs
            paths[w] = 0
    return cycles
