"""NetworKit's approximate resistances, timed in a process that can be stopped."""

import time
from importlib.util import find_spec
from typing import Any

from rpbench import models
from rpbench.foundation.child import Child
from rpbench.foundation.errors import UnavailableError
from rpbench.graph import Graph, edges


def networkit_seconds(graph: Graph, tolerance: float, patience: float) -> float | None:
    """The time of its sketch after a warm-up, or None if that passes `patience` seconds.

    Reading the edges' values from the sketch is not counted, nor is converting the graph.
    """
    if find_spec("networkit") is None:
        raise UnavailableError("NetworKit is not installed. Install rpbench's `peers` extra.")
    with Child(_Sketch(graph, tolerance)) as child:
        child.call("prepare")
        try:
            return child.call("time", limit=patience)
        except TimeoutError:
            return None


class _Sketch:
    """In the child: its two steps, which are called by name."""

    def __init__(self, graph: Graph, tolerance: float) -> None:
        self._graph = graph
        self._tolerance = tolerance

    def __call__(self, step: str) -> float | None:
        if step == "prepare":
            self._converted = _converted(self._graph)
            self._run(_converted(models.draw("grid", n=100)))
            return None
        start = time.perf_counter()
        self._run(self._converted)
        return time.perf_counter() - start

    def _run(self, graph: Any) -> None:
        import networkit

        networkit.distance.CommuteTimeDistance(graph, self._tolerance).runParallelApproximation()


def _converted(graph: Graph) -> Any:
    import networkit

    copy = networkit.Graph(len(graph))
    u, v, _ = edges(graph.adjacency)
    for source, target in zip(u.tolist(), v.tolist(), strict=True):
        copy.addEdge(source, target)
    return copy
