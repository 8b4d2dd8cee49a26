"""Speed and memory at scale.

Each time stands beside a yardstick measured in the same run, after a warm-up of both. Memory is the
peak of a new process, graphs and interpreter included.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from rpbench.experiments.base import Setup, Task, Verdict, checks, select_rows
from rpbench.experiments.speed.performance import estimates, exact, files, fortifying, processes
from rpbench.experiments.support.specs import GraphSpec
from rpbench.experiments.support.timing import measurements, ratios, target_claims
from rpbench.foundation.errors import check_choice

_CASES: dict[str, Callable[..., Any]] = {
    case.__name__: case
    for case in (
        exact.few_edges,
        exact.planar_memory,
        exact.pairwise_memory,
        estimates.estimator,
        estimates.million,
        estimates.million_shapes,
        estimates.meshes,
        fortifying.fortify,
        fortifying.fortify_memory,
        files.reading,
        processes.start_up,
        processes.two_workers,
        processes.tiny_tasks,
    )
}


@dataclass
class Config:
    size: float  # the share of the full number of vertices or rows
    roads: dict[str, Any]
    power_grid: dict[str, Any]
    cases: list[str]
    rounds: int
    meshes: list[Any] = field(default_factory=list)


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    graphs = {
        "few_edges": [config.roads],
        "meshes": config.meshes,
        "fortify": [config.power_grid],
        "fortify_memory": [config.roads],
    }
    shared: dict[str, Any] = {"exclusive": True, "size": config.size, "rounds": config.rounds}
    for case in config.cases:
        check_choice("case", case, _CASES)
        seed = setup.seed_for(case)
        if case not in graphs:
            yield Task(_CASES[case], seed, **shared)
        for graph in graphs.get(case, []):
            yield Task(_CASES[case], seed, **shared, graph=GraphSpec.parse(case, graph))


@checks("Ten edges from best_edges gain as much as exhaustive greedy", "≥ 99 %")
def fortify_quality(results: pd.DataFrame) -> Verdict:
    share = select_rows(results, task="fortify")["share"].min()
    return f"{share:.2%}", share >= 0.99


CLAIMS = [target_claims, fortify_quality]
FIGURES = [ratios]
TABLES = [measurements]
