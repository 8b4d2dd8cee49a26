"""The Hellinger distance between the edges' shares of the weight."""

from functools import partial

import numpy as np
import scipy.sparse as sp

from rpbench.attribution import arcs
from rpbench.attribution.methods import ByEntries
from rpbench.batch.norms import Keyed
from rpbench.contract import Cost, Direction
from rpbench.foundation.arrays import Sparse, norm
from rpbench.foundation.costs import Work
from rpbench.graph import Graph
from rpbench.metrics.registry import register
from rpbench.resistances.estimate.estimators import AlwaysExact


def root_shares(graph: Graph) -> Sparse:
    """√(A / ΣA), entrywise."""
    adjacency = graph.adjacency
    roots = np.sqrt(adjacency.data / adjacency.data.sum())
    return sp.csr_array((roots, adjacency.indices, adjacency.indptr), shape=adjacency.shape)


def root_shares_by_edge(graph: Graph) -> Keyed:
    keys, weights = Keyed.of_edges(graph)
    return Keyed(keys, np.sqrt(weights / weights.sum()))


@register(
    root_shares,
    direction=Direction(shares=partial(arcs.by_entries, root_shares)),
    title="Hellinger distance",
    ignores_isolated=True,
    norm=2,
    features=root_shares_by_edge,
    estimator=AlwaysExact(),
    attribution=ByEntries(root_shares),
    cost=Cost.of_edges(Work(calls=0.4, sparse_passes=0.3)),
)
def hellinger(a: Sparse, b: Sparse) -> float:
    """The distance between the ways in which the graphs share out their weight, from 0 to √2.

    This is the Frobenius norm of H₁ − H₂, where H = √(A / ΣA) entrywise. The root keeps a few
    heavy edges from drowning the rest. It compares edges alone, and so is a cheap rival to the
    resistance metrics. It takes any graph, and has no options.

    Notes
    -----
    It is √2 times the Hellinger distance of statistics. Multiplying all of a graph's weights by
    one number changes nothing. A graph without edges is at distance 1 from any graph with some.

    Sizes: a vertex without edges changes nothing.

    Cost: linear in the edges.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "hellinger"), 4)
    0.5176

    References
    ----------
    E. Hellinger, "Neue Begründung der Theorie quadratischer Formen von unendlichvielen
    Veränderlichen", Journal für die reine und angewandte Mathematik 136, 1909.
    """
    return norm((a - b).data, 2)
