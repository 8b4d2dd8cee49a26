"""A fixed place for each vertex of a monitor's graphs, while vertices come and go.

A new vertex takes a seat that no remembered graph uses. To all of them it is then just another
isolated vertex, so what was computed from them stays valid.
"""

from collections.abc import Sequence

import numpy as np

from rpbench.contract import Prepared
from rpbench.graph import Alignment, Graph, Labels, derived

_SPARE = 0.25  # free seats for each vertex, when they have run out


def make_room(remembered: Sequence[Prepared], graph: Graph) -> Alignment:
    """Seat the graph's vertices too. The remembered graphs move to the labels that this gives."""
    labels = remembered[-1].aligned.labels
    union = Alignment([labels, graph.labels])
    new = union.labels[len(labels) :]
    if not new:
        return union
    owns = [*(each.own.labels for each in remembered), graph.labels]
    union = Alignment([labels, *owns])
    is_free = np.ones(len(union.labels), dtype=bool)
    for own in owns:
        is_free[union.positions(own)] = False
    free = np.flatnonzero(is_free)[::-1][: len(new)].tolist()
    if len(free) < len(new) or len(union.labels) > len(labels) + len(new):
        return _seat_afresh(remembered, owns)
    arrivals = dict(zip(free, new, strict=True))
    labels = tuple(arrivals.get(seat, label) for seat, label in enumerate(labels))
    for each in remembered:
        each.aligned = derived(each.own, each.aligned.adjacency, labels)
    return Alignment([labels, graph.labels])


def _seat_afresh(remembered: Sequence[Prepared], owns: list[Labels]) -> Alignment:
    """Newcomers sit in front, where a `VertexMatrix` has their entries apart from the others'."""
    present = Alignment(owns).labels
    spare = tuple(object() for _ in range(int(_SPARE * len(present))))
    union = Alignment([spare + present[::-1], *owns])
    for each in remembered:
        each.move_to(union)
    return union
