"""Which metrics take part in a ranking."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

from rpbench.contract import Metric
from rpbench.foundation.errors import InputError
from rpbench.graph import Graph, plain_label
from rpbench.metrics import METRICS, find_metric

UNSHARED_LABELS = "It matches vertices by label, and the labels mean nothing across these graphs."
#: Quick metrics of every family. A benchmark is judged by how many of their pairs it tells apart.
QUICK_METRICS = (
    "rp2_renormalized",
    "forest",
    "green",
    "deltacon0",
    "edit",
    "jaccard",
    "hellinger",
    "spectral_adjacency",
    "spectral_laplacian",
    "spectral_normalized",
    "netlsd",
    "netsimile",
    "portrait_divergence",
    "degree_divergence",
    "weisfeiler_lehman",
)
_UNNAMED_MATRIX = 'Give a matrix of distances a name, as in metrics={"mine": matrix}.'


def is_bound(name: str) -> bool:
    """Whether it names a bound on a metric, which is not to be ranked as one."""
    return name in METRICS and METRICS[name].bound


def resistance_metrics() -> list[str]:
    return [name for name, metric in METRICS.items() if metric.by_resistance]


def needs_shared_labels(metric: Metric) -> bool:
    """A user's function counts as labelled unless it says otherwise, but it is always tried."""
    return metric.labelled and not metric.external


def usual_metrics() -> list[str]:
    """The built-in metrics, less the bounds, and the estimates and repeats of other metrics."""
    return [name for name, metric in METRICS.items() if metric.exact and not metric.template]


def named_metrics(given: Any, reserved: Iterable[str] = ()) -> dict[str, Metric]:
    """The metrics that a user asks for, each under a name of its own that is not `reserved`."""
    metrics, matrices = metrics_and_matrices(given, reserved)
    if matrices:
        raise InputError(f"{next(iter(matrices))} is a matrix, which only rp.rank_metrics takes.")
    return metrics


def metrics_and_matrices(
    given: Any, reserved: Iterable[str] = ()
) -> tuple[dict[str, Metric], dict[str, Any]]:
    """The `named_metrics`, and the matrices of distances that stand among them."""
    found: dict[str, Any] = {}
    taken = set(reserved)
    for name, metric in _requests(given):
        if (
            isinstance(metric, Metric)
            and isinstance(found.get(name), Metric)
            and found[name] == metric
        ):
            continue
        unique = unused_name(name, taken)
        taken.add(unique)
        found[unique] = metric
    if not found:
        raise InputError("metrics= is empty. Name some, or leave it out to rank them all.")
    metrics = {name: each for name, each in found.items() if isinstance(each, Metric)}
    return metrics, {name: each for name, each in found.items() if name not in metrics}


def unused_name(name: str, taken: Container[str]) -> str:
    """The name, with a number behind it if it is taken.

    >>> unused_name("edit", {"edit", "edit (2)"})
    'edit (3)'
    """
    unique = name
    number = 1
    while unique in taken:
        number += 1
        unique = f"{name} ({number})"
    return unique


def _requests(given: Any) -> list[tuple[str, Any]]:
    if isinstance(given, Mapping):
        return [(str(name), x if _is_matrix(x) else find_metric(x)) for name, x in given.items()]
    if getattr(given, "ndim", 0) == 2:
        raise InputError(_UNNAMED_MATRIX)
    if given is None:
        given = ["all"]
    elif isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    metrics: list[Metric] = []
    for each in given:
        if _is_matrix(each):
            raise InputError(_UNNAMED_MATRIX)
        metrics += map(find_metric, usual_metrics() if each == "all" else [each])
    return [(metric.name, metric) for metric in metrics]


def _is_matrix(thing: Any) -> bool:
    return isinstance(thing, list) or (getattr(thing, "ndim", 0) > 0 and not callable(thing))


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
