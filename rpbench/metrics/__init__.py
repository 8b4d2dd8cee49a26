"""The distances. Each module of this folder is a family, and importing it registers its metrics."""

import pkgutil
from importlib import import_module

from rpbench.metrics.lookup import MetricLike, find_metric, find_metric_for, for_graphs
from rpbench.metrics.registry import METRICS, metric_title

__all__ = ["METRICS", "MetricLike", "find_metric", "find_metric_for", "for_graphs", "metric_title"]

for _family in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_family.name}")
