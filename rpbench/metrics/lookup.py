"""From what a user names to a `Metric`: a registered name, an import path or a function."""

import inspect
import pkgutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

from rpbench.contract import Direction, Metric
from rpbench.contract.metric import unprepared
from rpbench.foundation.errors import InputError, NotApplicableError, UnavailableError, check_choice
from rpbench.graph import Graph, numbered
from rpbench.metrics.registry import METRICS

MetricLike: TypeAlias = str | Callable[..., Any]

#: netrd's distances that do not match vertices.
_NETRD_LABEL_FREE = {
    "CommunicabilityJSD",
    "DMeasure",
    "DegreeDivergence",
    "DistributionalNBD",
    "IpsenMikhailov",
    "LaplacianSpectral",
    "NetLSD",
    "NetSimile",
    "NonBacktrackingSpectral",
    "OnionDivergence",
    "PortraitDivergence",
    "dkSeries",
}
#: Those of them that fail, or are silently wrong, unless the graphs have one size.
_NETRD_ONE_SIZE = {"CommunicabilityJSD", "IpsenMikhailov"}


def find_metric(metric: MetricLike, **options: Any) -> Metric:
    """The metric with its options checked and bound."""
    if isinstance(metric, Metric):
        return metric.with_options(**options)
    if isinstance(metric, str) and is_import_path(metric):
        target = load(metric)
        if isinstance(target, Metric):
            title = metric if target.title == target.name else target.title
            return replace(target, name=metric, title=title).with_options(**options)
        return _external(metric, target, options)
    if callable(metric) or hasattr(metric, "dist"):
        return _external(getattr(metric, "__name__", type(metric).__name__), metric, options)
    check_choice("metric", metric, METRICS)
    return METRICS[metric].with_options(**options)


def for_graphs(metric: Metric, directed: bool) -> Metric:
    """The form of the metric for directed graphs, or for undirected ones."""
    if not directed:
        return metric
    if metric.direction is None:
        names = ", ".join(name for name, each in METRICS.items() if each.direction)
        raise NotApplicableError(
            f"{metric.name} takes no directed graphs. These metrics do: {names}. Or leave the "
            "direction out, as rp.read_graph(graph, symmetrize='sum') does."
        )
    return metric.for_digraphs()


def find_metric_for(
    metric: MetricLike, directed: bool, asked: bool | None, options: dict[str, Any]
) -> Metric:
    """`find_metric`, then `for_graphs`. A user's function that takes ``directed`` is also told."""
    if asked is not None and "directed" in _option_names(metric):
        options = options | {"directed": asked}
    return for_graphs(find_metric(metric, **options), directed)


def _option_names(metric: MetricLike) -> list[str]:
    """The options that it names."""
    target: Any = load(metric) if isinstance(metric, str) and is_import_path(metric) else metric
    if isinstance(target, str | Metric):
        return find_metric(target).options
    with suppress(TypeError, ValueError):
        return list(inspect.signature(getattr(target, "dist", target)).parameters)
    return []


def is_import_path(name: str) -> bool:
    return "." in name or ":" in name


def load(path: Any) -> Any:
    """The object at an import path such as ``package.module.name``. Others pass through."""
    if not isinstance(path, str):
        return path
    try:
        return pkgutil.resolve_name(path)
    except (ImportError, AttributeError, ValueError, SyntaxError) as error:
        if path.startswith("netrd") and isinstance(error, ImportError):
            raise UnavailableError(
                f"{path} needs netrd ({error}). Install rpbench's `peers` extra, then run "
                "`pip install --no-deps netrd`."
            ) from None
        raise InputError(f"Cannot import {path!r}: {error}.") from None


def _external(name: str, target: Any, options: dict[str, Any]) -> Metric:
    """Wrap a function of two networkx graphs, or a class with a ``dist`` method as netrd has."""
    instance: Any = target() if inspect.isclass(target) else target
    function = getattr(instance, "dist", instance)
    _check_signature(name, function, options)
    owner = getattr(function, "__self__", instance)
    netrd_classes = _netrd_classes(owner)
    labelled = bool(getattr(owner, "labelled", not netrd_classes & _NETRD_LABEL_FREE))

    def compare(a: Graph, b: Graph) -> float:
        if not labelled:
            size = max(len(a), len(b)) if netrd_classes & _NETRD_ONE_SIZE else 0
            a = numbered(a, size)
            b = numbered(b, size)
        # Fresh copies, which the function may change.
        return function(a.to_networkx(), b.to_networkx(), **options)

    return Metric(
        name,
        unprepared,
        compare,
        labelled=labelled,
        order_matters=True,
        direction=Direction(),
        external=True,
    )


def _check_signature(name: str, function: Callable[..., Any], options: dict[str, Any]) -> None:
    try:
        inspect.signature(function).bind(None, None, **options)
    except TypeError as error:
        raise InputError(
            f"Cannot call {name} with two graphs and these options: {error}."
        ) from None
    except ValueError:  # compiled functions have no signature to check
        pass


def _netrd_classes(thing: Any) -> set[str]:
    """The names of netrd's classes of which the thing is an instance."""
    return {cls.__name__ for cls in type(thing).__mro__ if cls.__module__.startswith("netrd.")}
