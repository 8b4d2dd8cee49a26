"""From what a user names to a `Metric`: a registered name, an import path or a function."""

import inspect
import pkgutil
from collections.abc import Callable
from typing import Any, TypeAlias

from rpbench.errors import InputError, UnavailableError, check_choice
from rpbench.graph import Graph
from rpbench.metrics.base import METRICS, Metric, unprepared

MetricLike: TypeAlias = str | Callable[..., Any]


def find_metric(metric: MetricLike, **options: Any) -> Metric:
    """The metric with its options checked and bound."""
    if isinstance(metric, Metric):
        return metric.with_options(**options)
    if isinstance(metric, str) and is_import_path(metric):
        return _external(metric, load(metric), options)
    if callable(metric) or hasattr(metric, "dist"):
        return _external(getattr(metric, "__name__", type(metric).__name__), metric, options)
    check_choice("metric", metric, METRICS)
    return METRICS[metric].with_options(**options)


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
    function: Any = target() if inspect.isclass(target) else target
    function = getattr(function, "dist", function)
    try:
        inspect.signature(function).bind(None, None, **options)
    except TypeError as error:
        raise InputError(
            f"Cannot call {name} with two graphs and these options: {error}."
        ) from None
    except ValueError:  # compiled functions have no signature to check
        pass

    def compare(a: Graph, b: Graph) -> float:
        # Fresh copies, which the function may change, with the vertices in one order.
        return function(a.to_networkx(), b.to_networkx(), **options)

    return Metric(name, unprepared, compare)
