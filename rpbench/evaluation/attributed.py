"""The methods that a collection's vertex attributes call for."""

from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from rpbench.contract import Metric
from rpbench.graph import Graph, attribute_names, attribute_values
from rpbench.graph.attributes import category

WITHOUT_GRAPH = "attributes_without_graph"
_MOST_KINDS = 50  # different whole numbers that are still categories
_MOST_TRIED = 6  # attributes of categories


class Methods(NamedTuple):
    """Metrics on the attributes, and their baselines: the same, with no edge."""

    metrics: dict[str, Metric]
    baselines: dict[str, Metric]


def with_attributes(metrics: Mapping[str, Metric], graphs: Sequence[Graph]) -> Methods:
    """For each of the metrics that takes attributes, and was given none."""
    open_ones = {
        name: metric
        for name, metric in metrics.items()
        if metric.attributes and "attribute" not in metric.prepare_options
    }
    choices = _choices(graphs) if open_ones else {}
    found = Methods({}, {})
    for name, metric in open_ones.items():
        for title, attribute in choices.get(metric.attributes or "", {}).items():
            bound = metric.with_options(attribute=attribute)
            found.metrics[f"{name} ({title})"] = bound
            found.baselines[f"{WITHOUT_GRAPH} ({title})"] = bound.with_options(rounds=0)
    return found


def _choices(graphs: Sequence[Graph]) -> dict[str, dict[str, Any]]:
    """By kind and title, the option ``attribute``: each of the categories, and all the numbers."""
    graphs = [graph for graph in graphs if len(graph)]
    shared = set.intersection(*(set(attribute_names(graph)) for graph in graphs)) if graphs else ()
    kinds = {
        name: _kind([value for graph in graphs for value in attribute_values(graph, name)])
        for name in sorted(shared, key=str)
    }
    categories = [name for name, kind in kinds.items() if kind == "categories"][:_MOST_TRIED]
    numbers = [name for name, kind in kinds.items() if kind == "numbers"]
    title = str(numbers[0]) if len(numbers) == 1 else f"{len(numbers)} numbers"
    return {
        "categories": {str(name): name for name in categories},
        "numbers": {title: numbers} if numbers else {},
    }


def _kind(values: list[Any]) -> str | None:
    """None for one that is constant, has gaps among its numbers, or just names the vertices."""
    if all(isinstance(x, list | tuple | np.ndarray) for x in values):
        flat = [each for vector in values for each in np.ravel(vector)]
        return "numbers" if len(set(map(len, values))) == 1 and _are_numbers(flat) else None
    types = set(map(type, values))
    if any(issubclass(kind, Real) and not issubclass(kind, Integral) for kind in types):
        return "numbers" if _are_numbers(values) and len(set(values)) > 1 else None
    distinct = len(set(map(category, values)))
    if distinct > _MOST_KINDS and _are_numbers(values):
        return "numbers"
    return "categories" if 1 < distinct <= len(values) / 4 else None


def _are_numbers(values: list[Any]) -> bool:
    are_real = all(issubclass(kind, Real) for kind in set(map(type, values)))
    return are_real and bool(np.isfinite(values).all())
