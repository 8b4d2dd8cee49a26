"""The distance between graphs whose vertices carry numbers."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import numpy as np

from rpbench.batch.norms import feature_distance, feature_distances
from rpbench.contract import Cost
from rpbench.foundation.arrays import Array, reciprocal
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import InputError, check_count
from rpbench.graph import Graph, attribute_names, attribute_values, degrees
from rpbench.metrics.registry import register

_SHARES = (np.arange(8) + 0.5) / 8  # at which the quantiles are taken


class Quantiles(NamedTuple):
    names: list[Any]
    values: Array


def _names(graph: Graph, attribute: Any) -> list[Any]:
    """Those that the option stands for. One that the graph lacks is kept, to be reported."""
    known = attribute_names(graph)
    names = []
    for wanted in attribute if isinstance(attribute, list | tuple) else [attribute]:
        matches = [name for name in known if fnmatchcase(str(name), str(wanted))]
        names += [wanted] if wanted in known or not matches else sorted(matches, key=str)
    return names


def _numbers(graph: Graph, name: Any) -> Array:
    """A row for each vertex. It has several columns if the attribute is a vector."""
    values = attribute_values(graph, name)
    try:
        numbers = np.array(values, dtype=np.float64).reshape(len(graph), -1 if values else 1)
    except (TypeError, ValueError):
        raise InputError(
            f"The attribute {name!r} is not a number at every vertex, or not of one length. For "
            "categories, use weisfeiler_lehman."
        ) from None
    for vertex in np.flatnonzero(~np.isfinite(numbers).all(axis=1))[:1]:
        raise InputError(f"The vertex {graph.labels[vertex]!r} has no finite number as {name!r}.")
    return numbers


def smoothed_quantiles(graph: Graph, *, attribute: Any = None, rounds: int = 2) -> Quantiles:
    strengths = degrees(graph)[:, None]
    names = [] if attribute is None else _names(graph, attribute)
    numbers = np.hstack([_numbers(graph, name) for name in names]) if names else strengths
    layers = [np.arcsinh(numbers)]
    for _ in range(check_count("rounds", rounds, 0)):
        own = layers[-1]
        around = (graph.adjacency @ own) * reciprocal(strengths)
        layers.append(np.where(strengths > 0, (own + around) / 2, own))
    if not len(graph):
        return Quantiles(names, np.zeros(0))
    ordered = np.sort(np.hstack(layers), axis=0)
    below, beyond = np.divmod(_SHARES * (len(graph) - 1), 1)
    low = ordered[below.astype(int)]
    high = ordered[np.ceil(below + beyond).astype(int)]
    quantiles = low + beyond[:, None] * (high - low)
    return Quantiles(names, quantiles.ravel() / quantiles.size)


def _are_alike(graphs: Sequence[Quantiles]) -> bool:
    filled = [each for each in graphs if len(each.values)]
    return all(
        x.names == filled[0].names and len(x.values) == len(filled[0].values) for x in filled
    )


def _all_pairs(first: Sequence[Quantiles], second: Sequence[Quantiles]) -> Array:
    if not _are_alike([*first, *second]):
        return np.full((len(first), len(second)), np.nan)
    rows = [each.values for each in first]
    return feature_distances(rows, rows if first is second else [x.values for x in second], 1)


@register(
    smoothed_quantiles,
    title="Attribute quantiles",
    labelled=False,
    attributes="numbers",
    all_pairs=_all_pairs,
    cost=Cost.of_vectors(Work(calls=2, sparse_passes=2)),
)
def attribute_quantiles(a: Quantiles, b: Quantiles) -> float:
    """How far the numbers on the vertices differ, as they stand and mixed with their neighbours'.

    Each number x becomes asinh x, so that no attribute of a large scale drowns the others. In each
    round a vertex then takes the mean of its own value and of its neighbours' weighted mean. This
    is the mean absolute difference between the two graphs' quantiles at 1/16, 3/16, ..., 15/16,
    over all attributes and rounds: nearly their Wasserstein distance. It ignores labels, and takes
    any graph.

    Parameters
    ----------
    attribute : str or list, optional
        The names of the vertex attributes, or a pattern such as ``"attribute_*"``. An attribute may
        be a vector. By default the one number is the weighted degree.
    rounds : int, default 2
        How often neighbours are mixed. With 0 the edges play no part.

    Raises
    ------
    InputError
        If a vertex lacks an attribute, or it is no number.

    Notes
    -----
    It scales by nothing that the graphs hold, since no distance may depend on a third graph.
    Numbers far below 1 therefore count little beside large ones: rescale them first.

    Sizes: each graph has its own vertices, isolated ones too, and only their shares count.

    Cost: O(m + n log n) time for each attribute and round.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> a, b = nx.path_graph(3), nx.path_graph(3)
    >>> nx.set_node_attributes(a, 0.0, "charge")
    >>> nx.set_node_attributes(b, 1.0, "charge")
    >>> round(rp.distance(a, b, "attribute_quantiles", attribute="charge"), 4)
    0.8814

    References
    ----------
    M. Togninalli, E. Ghisu, F. Llinares-López, B. Rieck and K. Borgwardt, "Wasserstein
    Weisfeiler–Lehman graph kernels", NeurIPS 2019, for the mixing. They transport whole vectors,
    where this takes each attribute by itself.
    """
    if not _are_alike([a, b]):
        raise InputError(f"The graphs differ in their attributes: {a.names} and {b.names}.")
    return feature_distance(a.values, b.values, 1)
