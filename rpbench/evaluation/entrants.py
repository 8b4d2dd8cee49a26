"""Which metrics take part in a ranking."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rpbench.contract import Metric
from rpbench.foundation.errors import InputError
from rpbench.graph import Graph, plain_label
from rpbench.metrics import METRICS, find_metric

UNSHARED_LABELS = "It matches vertices by label, and the labels mean nothing across these graphs."


def is_bound(name: str) -> bool:
    """Whether it names a bound on a metric, which is not to be ranked as one."""
    return name in METRICS and METRICS[name].bound


def resistance_metrics() -> list[str]:
    return [name for name, metric in METRICS.items() if metric.by_resistance]


def is_built_in(metric: Metric) -> bool:
    own = METRICS.get(metric.name)
    if own is None or not metric.directed:
        return own is not None and metric.compare is own.compare
    return metric.direction is own.direction


def needs_shared_labels(metric: Metric) -> bool:
    """A user's function counts as labelled unless it says otherwise, but it is always tried."""
    return metric.labelled and is_built_in(metric)


def usual_metrics() -> list[str]:
    """The built-in metrics, less the bounds, and the estimates and repeats of other metrics."""
    return [name for name, metric in METRICS.items() if metric.exact and not metric.template]


def named_metrics(given: Any, reserved: Iterable[str] = ()) -> dict[str, Metric]:
    """The metrics that a user asks for, each under a name of its own that is not `reserved`."""
    found: dict[str, Metric] = {}
    taken = set(reserved)
    for name, metric in _requests(given):
        if found.get(name) == metric:
            continue
        unique = name
        number = 1
        while unique in taken:
            number += 1
            unique = f"{name} ({number})"
        taken.add(unique)
        found[unique] = metric
    if not found:
        raise InputError("metrics= is empty. Name some, or leave it out to rank them all.")
    return found


def _requests(given: Any) -> list[tuple[str, Metric]]:
    if isinstance(given, Mapping):
        return [(str(name), find_metric(metric)) for name, metric in given.items()]
    if given is None:
        given = ["all"]
    elif isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    metrics: list[Metric] = []
    for each in given:
        metrics += map(find_metric, usual_metrics() if each == "all" else [each])
    return [(metric.name, metric) for metric in metrics]


def labels_look_shared(graphs: Sequence[Graph]) -> bool:
    """Whether a label seems to stand for the same vertex in each graph.

    It does not if few labels recur, or if graphs of unlike sizes merely number their vertices.
    """
    label_sets = [set(map(plain_label, graph.labels)) for graph in graphs]
    uses = Counter(label for labels in label_sets for label in labels)
    if sum(count for count in uses.values() if count > 1) < uses.total() / 4:
        return False
    sizes = list(map(len, label_sets))
    return min(sizes) >= 0.9 * max(sizes) or not all(map(_is_numbering, label_sets))


def _is_numbering(labels: set[Any]) -> bool:
    return labels in (set(range(len(labels))), set(range(1, len(labels) + 1)))
