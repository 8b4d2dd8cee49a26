"""Which axioms and principles a distance obeys, found by trying to break them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import combinations
from typing import Any, NamedTuple

import pandas as pd

from rpbench.contract import Metric, Prepared
from rpbench.evaluation.trials import Pair, Trials
from rpbench.foundation.errors import check_count
from rpbench.graph import Graph, edges
from rpbench.metrics import MetricLike, find_metric

PROPERTIES = (
    "identity",
    "symmetry",
    "triangle_inequality",
    "separation",
    "vertex_order",
    "edge_importance",
    "weight_awareness",
    "edge_submodularity",
    "focus_awareness",
)
_ROUNDING = 1e-7  # values this close, as a share of the larger, are equal


class Case(NamedTuple):
    """Distances to compute, a test on them, and how to word it when the test fails."""

    description: str
    pairs: tuple[Pair, ...]
    passes: Callable[..., bool]
    failure: str


def check_metric(
    metric: MetricLike, *, draws: int = 20, seed: int = 0, **options: Any
) -> pd.DataFrame:
    """Try a metric against the axioms of a distance, and the four principles of Koutra et al.

    The axioms are ``identity`` (d(A, A) = 0), ``symmetry``, ``triangle_inequality``,
    ``separation`` (different graphs are apart) and ``vertex_order`` (the order in which vertices
    are stored does not matter). The principles say which of two changes should count more:

    - ``edge_importance``: losing a bridge, against losing another edge;
    - ``weight_awareness``: losing a heavy edge, against losing a light one;
    - ``edge_submodularity``: a change in a sparse graph, against the same in a dense one;
    - ``focus_awareness``: losing all edges of one vertex, against as many at random.

    Parameters
    ----------
    metric : str or callable
        A name from ``rpbench list metrics``, or a function of two networkx graphs.
    draws : int
        The number of random graphs per property, beside the constructed and the real ones.
    seed : int
        The seed of the random graphs.
    **options
        The metric's own, such as ``regularize=``.

    Returns
    -------
    pandas.DataFrame
        A row per ``property``. ``holds`` is False if a case failed, and missing if the metric
        applied to none. ``evidence`` words the failure or counts the ``cases``. ``counterexample``
        holds the pairs of networkx graphs whose distances the evidence quotes, in its order.

    Raises
    ------
    InputError
        For an unknown metric or option. An error of the metric itself counts as a refusal of
        that case, and the evidence quotes the first.

    Notes
    -----
    A pass is no proof. Every case of edge importance and of focus awareness disconnects a graph,
    so neither applies to a metric that needs connected graphs, such as plain RP.

    The check takes a few thousand distances between graphs of at most 34 vertices.

    Examples
    --------
    >>> check_metric("edit", draws=2).query("not holds")["property"].tolist()
    ['edge_importance', 'edge_submodularity', 'focus_awareness']

    References
    ----------
    .. [1] D. Koutra, N. Shah, J. T. Vogelstein, B. Gallagher and C. Faloutsos, "DeltaCon:
       principled massive-graph similarity function with attribution", ACM TKDD 10, 2016.
    """
    chosen = find_metric(metric, **options)
    check_count("draws", draws, 0)
    rows = [
        check_property(chosen, name, draws, check_count("seed", seed, 0)) for name in PROPERTIES
    ]
    return pd.DataFrame(rows).astype({"holds": "boolean"})


def check_property(metric: Metric, name: str, draws: int, seed: int) -> dict[str, Any]:
    """One row of `check_metric`."""
    measure = _Measure(metric)
    tried = 0
    refusals = []
    for case in _cases(name, Trials(draws, seed), measure):
        try:
            values = [measure.distance(a, b) for a, b in case.pairs]
        except Exception as error:  # a user's function may refuse a graph in any way
            refusals.append(f"{type(error).__name__}: {error}")
            continue
        tried += 1
        if not case.passes(*values):
            pairs = [(a.to_networkx(), b.to_networkx()) for a, b in case.pairs]
            return _row(name, False, _counterexample(case, values), tried, pairs)
    if not tried:
        return _row(name, None, f"Applies to no case. {refusals[0]}", 0)
    evidence = f"Holds in {tried:,} cases."
    if refusals:
        evidence += f" It refused {len(refusals):,} more, the first with {refusals[0]:.120}"
    return _row(name, True, evidence, tried)


def _counterexample(case: Case, values: list[float]) -> str:
    """A failed case in words, with its graphs if they are small."""
    graphs = dict.fromkeys(graph for pair in case.pairs for graph in pair)
    letters = dict(zip(graphs, "ABCD", strict=False))
    quoted = [
        f"d({letters[a]}, {letters[b]}) = {value:.6g}"
        for (a, b), value in zip(case.pairs, values, strict=True)
    ]
    opening = case.description[0].upper() + case.description[1:]
    sentences = [f"{opening}: {case.failure.format(*quoted)}."]
    if sum(graph.adjacency.nnz for graph in graphs) <= 160:
        sentences += [f"{letter} = {_spelt(graph)}." for graph, letter in letters.items()]
    return " ".join(sentences)


def _row(
    name: str, holds: bool | None, evidence: str, cases: int, pairs: Any = None
) -> dict[str, Any]:
    return {
        "property": name,
        "holds": holds,
        "evidence": evidence,
        "cases": cases,
        "counterexample": pairs,
    }


def _spelt(graph: Graph) -> str:
    parts = []
    for u, v, weight in zip(*(x.tolist() for x in edges(graph.adjacency)), strict=True):
        ends = f"{graph.labels[u]}–{graph.labels[v]}"
        parts.append(ends if weight == 1 else f"{ends}:{weight:g}")
    return "{" + " ".join(parts) + "}"


class _Measure:
    """Distances, each computed once."""

    def __init__(self, metric: Metric) -> None:
        # A user's function gets each graph in its own order, so that a dependence on it shows.
        self._metric = replace(metric, own_vertices=True) if metric.is_plain_function else metric
        self._prepared = lru_cache(64)(Prepared)
        self.distance = lru_cache(1024)(self._compute)

    def _compute(self, a: Graph, b: Graph) -> float:
        if a.labels != b.labels:
            return self._metric(a, b)
        return self._metric.between(self._prepared(a), self._prepared(b))


def _close(x: float, y: float) -> bool:
    return abs(x - y) <= _ROUNDING * max(abs(x), abs(y)) + 1e-12


def _cases(name: str, trials: Trials, measure: _Measure) -> Iterator[Case]:
    if name == "identity":
        for text, a, b in trials.pairs():
            pairs = (a, a), (a, b)
            yield Case(text, pairs, lambda x, y: abs(x) <= _ROUNDING * abs(y) + 1e-12, "{}, not 0")
    elif name == "symmetry":
        for text, a, b in trials.pairs():
            yield Case(text, ((a, b), (b, a)), _close, "{}, but {}")
    elif name == "vertex_order":
        for text, a, b in trials.pairs():
            stored = trials.reordered(a), trials.reordered(b)
            yield Case(f"{text}, stored in another order", ((a, b), stored), _close, "{}, but {}")
    elif name == "separation":
        for text, a, b in trials.distinct():
            yield Case(text, ((a, b),), partial(_apart, _typical(measure, trials)), "{}")
    elif name == "triangle_inequality":
        for text, pool in trials.pools():
            for triple in combinations(pool, 3):
                for i in range(3):
                    a, c = (graph for j, graph in enumerate(triple) if j != i)
                    sides = (a, c), (a, triple[i]), (triple[i], c)
                    yield Case(
                        text,
                        sides,
                        lambda x, y, z: x <= y + z or _close(x, y + z),
                        "{} exceeds {} plus {}",
                    )
    else:
        for text, more, less in getattr(trials, name)():
            yield Case(
                text, (more, less), lambda x, y: x > y and not _close(x, y), "{} does not exceed {}"
            )


def _apart(scale: float, x: float) -> bool:
    return x > _ROUNDING * scale


def _typical(measure: _Measure, trials: Trials) -> float:
    """The distance between two plainly different graphs, which sets the scale of rounding."""
    try:
        return abs(measure.distance(*trials.unlike))
    except Exception:  # the cases themselves will report it
        return 0.0
