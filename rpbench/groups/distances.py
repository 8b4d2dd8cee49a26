"""The tests that go by a metric's distances."""

from collections.abc import Iterator, Mapping

import numpy as np

from rpbench.batch.comparisons import distance_matrix
from rpbench.contract import Metric
from rpbench.evaluation import methods
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import NotApplicableError, notice
from rpbench.graph import edges_at
from rpbench.graph.sequence import GraphSequence
from rpbench.groups.design import Design, Statistic
from rpbench.metrics import for_graphs

_LARGEST_DENSE = 2000  # vertices with an edge; the dense metrics take seconds a graph beyond


def default_metrics(graphs: GraphSequence, aligned: bool) -> list[str]:
    """A few that see different things, and that take any graphs of this kind and size."""
    if any(len(x) > _LARGEST_DENSE < np.count_nonzero(edges_at(x)) for x in graphs):
        names = ["hellinger" if aligned else "degree_divergence"]
        notice(f"A graph has over {_LARGEST_DENSE:,} vertices, so the only metric is {names[0]}.")
        return names
    if graphs.directed:
        return ["green", "forest"] if aligned else ["portrait_divergence", "degree_divergence"]
    if aligned:
        return ["rp2_renormalized", "spectral_normalized"]
    return ["spectral_adjacency", "spectral_normalized", "netsimile", "weisfeiler_lehman"]


def each_matrix(
    graphs: GraphSequence, metrics: Mapping[str, Metric], aligned: bool, skipped: dict[str, str]
) -> Iterator[tuple[str, Array]]:
    """The distances by each metric that applies. The others go into `skipped`, with the reason."""
    for name, metric in metrics.items():
        if not aligned and methods.needs_shared_labels(metric):
            skipped[name] = f"{methods.UNSHARED_LABELS} aligned=True (--aligned) overrules that."
            continue
        try:
            distances = distance_matrix(graphs, for_graphs(metric, graphs.directed))
        except NotApplicableError as refusal:
            skipped[name] = str(refusal)
        else:
            yield name, distances


def energy(distances: Array, design: Design) -> Statistic:
    """The energy statistic (Székely & Rizzo 2013), with the R² of PERMANOVA (Anderson 2001)."""
    scaled = distances / (np.abs(distances).max() or 1.0)
    draws = design.agreement(design.between_units(-scaled))
    return Statistic(draws, design.share_explained(design.between_units(-(scaled**2))))
