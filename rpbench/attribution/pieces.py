"""The pieces of two graphs that no edge of either joins. No term reaches from one to another."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from rpbench.foundation.arrays import Array
from rpbench.resistances.change import Change

#: A sample would mostly miss a piece of up to this many vertices, and exact terms cost it little.
_SMALL = 256


def changed_pieces(change: Change) -> Iterator[tuple[Array, bool]]:
    """Groups of vertices that hold every changed edge, and whether each is small."""
    either = change.a.graph.adjacency + change.b.graph.adjacency
    piece = connected_components(either, directed=False)[1]
    sizes = np.bincount(piece)
    is_changed = np.bincount(piece[change.touched], minlength=len(sizes)) > 0
    is_small = sizes <= _SMALL
    if (large := (is_changed & ~is_small)[piece]).any():
        yield np.flatnonzero(large), False
    # Small pieces go together, since each group costs some calls.
    small = is_changed & is_small
    group = np.where(small, np.cumsum(sizes * small) // _SMALL, -1)[piece]
    order = np.argsort(group, kind="stable")
    for vertices in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        if group[vertices[0]] >= 0:
            yield vertices, True
