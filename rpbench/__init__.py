"""Distances between graphs, around the resistance perturbation (RP) distance.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from rpbench.analysis.attribution import explain
    from rpbench.analysis.criticality import critical_edges
    from rpbench.analysis.detection import detect
    from rpbench.analysis.distances import (
        distance,
        estimate_rp2,
        kirchhoff_index,
        pairwise,
        resistance_matrix,
    )
    from rpbench.analysis.fortify import best_edges
    from rpbench.analysis.principles import check_metric
    from rpbench.analysis.timelines import timeline
    from rpbench.errors import InputError, RPBenchWarning
    from rpbench.graph import Graph
    from rpbench.io.read import read_graph, read_snapshots

__all__ = [
    "Graph",
    "InputError",
    "RPBenchWarning",
    "best_edges",
    "check_metric",
    "critical_edges",
    "detect",
    "distance",
    "estimate_rp2",
    "explain",
    "kirchhoff_index",
    "pairwise",
    "read_graph",
    "read_snapshots",
    "resistance_matrix",
    "timeline",
]

# Loaded on first use, so that a distance does not pay for importing pandas.
_HOMES = {
    "Graph": "graph",
    "InputError": "errors",
    "RPBenchWarning": "errors",
    "best_edges": "analysis.fortify",
    "check_metric": "analysis.principles",
    "critical_edges": "analysis.criticality",
    "detect": "analysis.detection",
    "distance": "analysis.distances",
    "estimate_rp2": "analysis.distances",
    "explain": "analysis.attribution",
    "kirchhoff_index": "analysis.distances",
    "pairwise": "analysis.distances",
    "read_graph": "io.read",
    "read_snapshots": "io.read",
    "resistance_matrix": "analysis.distances",
    "timeline": "analysis.timelines",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rpbench' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"rpbench.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
