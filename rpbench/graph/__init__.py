"""The `Graph` type: where input is checked, and where vertices are matched by label."""

from rpbench.graph.alignment import Alignment, align
from rpbench.graph.checks import NEGATIVE_ADVICE, checked_weights, entry_rows, square_matrix
from rpbench.graph.conversion import (
    check_undirected_view,
    from_networkx,
    unused_weight,
    warn_of_unused_weight,
)
from rpbench.graph.core import (
    Graph,
    degrees,
    edge_count,
    edges,
    from_edges,
    is_connected,
    largest_component,
    subgraph,
    unchecked_graph,
    unweighted,
)
from rpbench.graph.labels import Labels, plain_label, same_labels
from rpbench.graph.means import mean_graph

__all__ = [
    "NEGATIVE_ADVICE",
    "Alignment",
    "Graph",
    "Labels",
    "align",
    "check_undirected_view",
    "checked_weights",
    "degrees",
    "edge_count",
    "edges",
    "entry_rows",
    "from_edges",
    "from_networkx",
    "is_connected",
    "largest_component",
    "mean_graph",
    "plain_label",
    "same_labels",
    "square_matrix",
    "subgraph",
    "unchecked_graph",
    "unused_weight",
    "unweighted",
    "warn_of_unused_weight",
]
