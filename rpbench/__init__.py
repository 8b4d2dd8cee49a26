"""Distances between graphs, around the resistance perturbation (RP) distance.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from rpbench.foundation.moved import MovedModules

__version__ = "0.3.0"

sys.meta_path.insert(0, MovedModules())

if TYPE_CHECKING:
    from rpbench.api.distances import distance, pairwise
    from rpbench.api.estimates import estimate, estimate_rp2
    from rpbench.api.explanations import explain
    from rpbench.api.own_metrics import make_metric
    from rpbench.api.resistances import kirchhoff_index, resistance, resistance_matrix
    from rpbench.evaluation.principles import check_metric
    from rpbench.evaluation.ranking import rank_metrics
    from rpbench.experiments.base import Claim, NoData, Setup, Task
    from rpbench.foundation.errors import InputError, RPBenchWarning
    from rpbench.graph import Graph
    from rpbench.groups.comparison import compare_groups
    from rpbench.io.collections import read_graphs
    from rpbench.io.read import read_graph, read_snapshots
    from rpbench.robustness.criticality import critical_edges
    from rpbench.robustness.fortify import best_edges
    from rpbench.runner.interface import load_run, run
    from rpbench.temporal.changes import changes
    from rpbench.temporal.detection import detect
    from rpbench.temporal.monitor import Monitor
    from rpbench.temporal.regimes import regimes
    from rpbench.temporal.timelines import timeline

__all__ = [
    "Claim",
    "Graph",
    "InputError",
    "Monitor",
    "NoData",
    "RPBenchWarning",
    "Setup",
    "Task",
    "best_edges",
    "changes",
    "check_metric",
    "compare_groups",
    "critical_edges",
    "detect",
    "distance",
    "estimate",
    "estimate_rp2",
    "explain",
    "kirchhoff_index",
    "load_run",
    "make_metric",
    "pairwise",
    "rank_metrics",
    "read_graph",
    "read_graphs",
    "read_snapshots",
    "regimes",
    "resistance",
    "resistance_matrix",
    "run",
    "timeline",
]

# Loaded on first use, so that a distance does not pay for importing pandas.
_HOMES = {
    "Claim": "experiments.base",
    "Graph": "graph",
    "InputError": "foundation.errors",
    "Monitor": "temporal.monitor",
    "NoData": "experiments.base",
    "RPBenchWarning": "foundation.errors",
    "Setup": "experiments.base",
    "Task": "experiments.base",
    "best_edges": "robustness.fortify",
    "changes": "temporal.changes",
    "check_metric": "evaluation.principles",
    "compare_groups": "groups.comparison",
    "critical_edges": "robustness.criticality",
    "detect": "temporal.detection",
    "distance": "api.distances",
    "estimate": "api.estimates",
    "estimate_rp2": "api.estimates",
    "explain": "api.explanations",
    "kirchhoff_index": "api.resistances",
    "load_run": "runner.interface",
    "make_metric": "api.own_metrics",
    "pairwise": "api.distances",
    "rank_metrics": "evaluation.ranking",
    "read_graph": "io.read",
    "read_graphs": "io.collections",
    "read_snapshots": "io.read",
    "regimes": "temporal.regimes",
    "resistance": "api.resistances",
    "resistance_matrix": "api.resistances",
    "run": "runner.interface",
    "timeline": "temporal.timelines",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rpbench' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"rpbench.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
