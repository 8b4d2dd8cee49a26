"""Whether a few edges or vertices carry a change in the total weight."""

from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, degrees, links, total_weight

_MOST = 3  # edges or vertices
_BUSIER = 1.5  # times the weight of the quiet side, from which the busy side may hold a flood
_EDGE_SHARE = 0.15  # of the busy side's weight, which each of its edges carries at least
_VERTEX_SHARE = 0.25  # or each of its vertices
_GROWTH = 4  # times the odds of its usual share, so that a hub is not blamed for a general rise
_GAIN = 0.1  # of the weight, which all of them gain together at least
_OVERWHELMING = 0.8  # of the weight, from which it does not matter what the rest did
_MORE_BY_VERTICES = 0.15  # of the weight, for which vertices are named in place of edges


class Flood(NamedTuple):
    """Each of the `carriers` is the two ends of an edge, or one vertex, by position.

    `before` and `after` are the shares of the total weight that they carry together.
    """

    carriers: list[tuple[int, ...]]
    before: float
    after: float

    @property
    def gain(self) -> float:
        return abs(self.after - self.before)


def find_flood(before: Graph, after: Graph) -> Flood | None:
    """One that starts or ends between two graphs on the same labels."""
    quiet, busy = sorted((before, after), key=total_weight)
    low, high = total_weight(quiet), total_weight(busy)
    if high <= _BUSIER * low or not total_weight(after):
        return None
    u, v, weights = links(busy)
    heavy = _swollen(weights / high, quiet.adjacency[u, v] / (low or 1.0), _EDGE_SHARE)
    hubs = _swollen(degrees(busy) / high, degrees(quiet) / (low or 1.0), _VERTEX_SHARE)
    by_edges = _flood(before, after, [(u[k], v[k]) for k in heavy])
    by_vertices = _flood(before, after, [(k,) for k in hubs])
    flood = by_vertices if by_vertices.gain > by_edges.gain + _MORE_BY_VERTICES else by_edges

    usual, share = sorted((flood.before, flood.after))
    makes_the_change = share * high - usual * low >= (high - low) / 2
    rest_is_usual = (1 - share) * high <= _BUSIER * low
    is_plain = share >= _OVERWHELMING or (makes_the_change and rest_is_usual)
    return flood if is_plain and flood.gain >= _GAIN else None


def _swollen(shares: Array, usual: Array, least: float) -> Array:
    """The positions of the largest shares, if they are far above their usual ones."""
    has_grown = shares * (1 - usual) > _GROWTH * usual * (1 - shares)
    found = np.flatnonzero((shares >= least) & has_grown & (shares > usual + _GAIN / _MOST))
    return found[np.argsort(-shares[found], kind="stable")][:_MOST]


def _flood(before: Graph, after: Graph, carriers: list[tuple[int, ...]]) -> Flood:
    return Flood(carriers, _share(before, carriers), _share(after, carriers))


def _share(graph: Graph, carriers: list[tuple[int, ...]]) -> float:
    u, v, weights = links(graph)
    carried = np.zeros(len(weights), dtype=bool)
    for ends in carriers:
        if len(ends) == 1:
            carried |= (u == ends[0]) | (v == ends[0])
        else:
            carried |= (u == ends[0]) & (v == ends[1])
    return float(weights[carried].sum() / (weights.sum() or 1.0))
