"""Which metric suits these graphs?"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from rpbench.contract import Metric
from rpbench.evaluation import methods, neighbours
from rpbench.evaluation.attributed import with_attributes
from rpbench.evaluation.baselines import BOUNDARY_BASELINES
from rpbench.evaluation.budget import Outcome, OverBudget, Refused, Stopped, evaluate_all
from rpbench.evaluation.cases import Collection, collection_task, given_distances, series_task
from rpbench.evaluation.ranking_tasks import (
    MIDDLE,
    Classification,
    Evaluation,
    PlantedChanges,
    default_boundary,
)
from rpbench.evaluation.skipping import TooSlow
from rpbench.evaluation.verdict import Recommendation, case_scores_of, judge
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, check_count, check_number, notice, warn
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import METRICS

BUDGET = 60.0  # seconds
COLUMNS = ["metric", "score", "low", "high", "seconds", "baseline"]
_DEFAULT = "regimes_default"
_RESERVED = (neighbours.MAJORITY, neighbours.COUNTS, MIDDLE, _DEFAULT, *BOUNDARY_BASELINES)


@dataclass
class Ranking:
    """All that a report shows. `labels` has the class or the time of each graph that took part."""

    table: pd.DataFrame  # COLUMNS and ``rank``
    verdict: Recommendation
    skipped: dict[str, str]
    task: Classification | PlantedChanges
    labels: pd.Series
    metrics: dict[str, Metric]
    results: dict[str, Evaluation]

    @property
    def measure(self) -> str:
        """What the score is."""
        if not isinstance(self.task, Classification):
            return "share of changes found"
        return "balanced accuracy" if self.task.balanced else "accuracy"


def rank_metrics(
    graphs: Any,
    classes: Any = None,
    metrics: Any = None,
    seed: int = 0,
    *,
    budget: float | None = BUDGET,
    aligned: bool | None = None,
    weight: str | None = "weight",
    subjects: Any = None,
    directed: bool | None = None,
) -> pd.DataFrame:
    """Rank metrics by how well they serve on your own graphs.

    Given classes, the score is the accuracy of naming each graph's class from its nearest
    neighbour, under stratified 10-fold cross-validation, repeated 10 times. If one class is three
    times as large as another, it is the balanced accuracy, in which each class weighs the same.
    Without classes the graphs are a series, and the score is the share of 60 planted changes that
    a metric places within one window.

    Parameters
    ----------
    graphs : sequence of graphs, or path
        The result of `read_graphs` or `read_snapshots`, a list or dict of graphs, or a path that
        `read_graphs` takes.
    classes : sequence, mapping or str, optional
        A class for each graph, in their order or by their names; or, with a path, a column of its
        table of subjects. By default, the collection's own. Graphs with a missing class are left
        out.
    metrics : list or dict, optional
        Names, import paths, results of `make_metric`, and functions of two networkx graphs. "all",
        the default, stands for every exact built-in metric, so ``["all", mine]`` adds yours to
        them. A dict gives them your own names. With classes, it may also hold a square matrix of
        distances from elsewhere: in the order of the graphs, or a table labelled by their names.
    seed : int
        The seed of the folds, the planted changes and the tests.
    budget : float or None
        The seconds that all metrics together may take. Built-in metrics run, the cheapest first,
        while the count of their steps fits it, so every machine skips the same ones. Your own are
        timed. All run in a second process, which is stopped when the time is up. None sets no
        limit, and uses this process.
    aligned : bool, optional
        Whether a label stands for the same vertex in every graph of a collection. If not, built-in
        metrics that match vertices by label are skipped. By default the format or the labels tell.
    weight : str or None
        The edge attribute or column that holds the weights. None ignores weights.
    subjects : sequence, mapping, str or False, optional
        Whose each graph is, in any of the forms of `classes`. The graphs of one subject count as
        one case: they share a fold, are shuffled together, and add no certainty to an interval.
        So do equal graphs. By default the table of subjects tells, or names such as
        ``sub-07_ses-1``. False makes every distinct graph a case.
    directed : bool, optional
        True keeps the direction of the edges. Metrics that take none are skipped, and a series also
        gets reversals planted.

    Returns
    -------
    pandas.DataFrame
        Best first: ``metric``, its ``score`` with a 95 % interval from ``low`` to ``high``, the
        ``seconds`` that its distances took (NaN for a matrix), and whether the row is a
        ``baseline``. The table's ``attrs`` hold the ``recommendation`` in a sentence; the
        ``winner``, which is None unless the best metric beats every baseline; its ``p_value``; each
        row's ``rank``, which ties share; the metrics that were ``skipped``, with their reasons; and
        the ``measure`` that the score is, such as "balanced accuracy".

    Raises
    ------
    InputError
        If the classes do not fit the graphs, a series has under 12 windows of 10 edges or more, or
        no metric gives a result.

    Warns
    -----
    RPBenchWarning
        If graphs look like repeated scans of one subject, and nothing says that they are.

    Notes
    -----
    The first row is no finding by itself, because the best of many metrics is partly lucky. The
    p-value allows for that, and the recommendation says when nothing beats the baselines.

    Where a collection's vertices have attributes, ``weisfeiler_lehman`` is also tried on each kind
    of category, and ``attribute_quantiles`` on all the numbers. The same with no edges are the
    baselines ``attributes_without_graph``.

    A collection of N graphs costs N(N − 1)/2 distances per metric, and a series 11,400.

    Examples
    --------
    >>> import networkx as nx
    >>> graphs = [make(n) for make in (nx.path_graph, nx.star_graph) for n in range(10, 25)]
    >>> classes = ["path"] * 15 + ["star"] * 15
    >>> table = rank_metrics(graphs, classes, ["degree_divergence"], budget=None)
    >>> table.attrs["winner"], float(table["score"].iloc[0])
    ('degree_divergence', 1.0)

    References
    ----------
    .. [1] P. H. Westfall and S. S. Young, Resampling-Based Multiple Testing, Wiley, 1993.
    """
    ranking = rank(
        graphs,
        classes,
        metrics,
        seed,
        budget=budget,
        aligned=aligned,
        weight=weight,
        subjects=subjects,
        directed=directed,
    )
    notice(ranking.verdict.sentence)
    table = ranking.table[COLUMNS].copy()
    table.attrs = {
        "recommendation": ranking.verdict.sentence,
        "winner": ranking.verdict.winner,
        "p_value": ranking.verdict.p_value,
        "rank": ranking.table.set_index("metric")["rank"].to_dict(),
        "skipped": ranking.skipped,
        "measure": ranking.measure,
    }
    return table


def rank(
    graphs: Any,
    classes: Any,
    metrics: Any,
    seed: int,
    *,
    budget: float | None,
    aligned: bool | None,
    weight: str | None = "weight",
    subjects: Any = None,
    directed: bool | None = None,
) -> Ranking:
    """The work of `rank_metrics`."""
    check_count("seed", seed, 0)
    seconds = (
        math.inf if budget in (None, math.inf) else check_number("budget", budget, strict=True)
    )
    chosen, matrices = methods.metrics_and_matrices(metrics, reserved=_RESERVED)
    sequence, _, labels, whose = Collection.of(graphs, classes, subjects, weight, directed)
    if labels is None:
        if matrices:
            raise InputError(
                f"{next(iter(matrices))} is a matrix, which can be ranked only by classes: in a "
                "series, the planted changes make new graphs. Give classes, or a function."
            )
        if subjects is not None and subjects is not False:
            raise InputError("subjects= (--subjects) goes with classes. A series has none.")
        return _rank_on_series(sequence, chosen, seed, seconds)
    given = {name: given_distances(name, matrix, labels) for name, matrix in matrices.items()}
    return _rank_on_classes(sequence, labels, whose, chosen, given, seed, seconds, aligned)


def _in_their_form(
    metrics: dict[str, Metric], directed: bool
) -> tuple[dict[str, Metric], dict[str, Outcome]]:
    """The metrics in their form for these graphs; and the refusals of those that have none."""
    if not directed:
        return dict(metrics), {}
    forms = {name: x.for_digraphs() if x.direction else x for name, x in metrics.items()}
    takers = ", ".join(name for name, metric in METRICS.items() if metric.direction)
    refusal = Refused(f"It takes no directed graphs. These do: {takers}.")
    return forms, {name: refusal for name, metric in metrics.items() if not metric.direction}


def _rank_on_classes(
    graphs: GraphSequence,
    classes: pd.Series,
    subjects: list[Any] | None,
    metrics: dict[str, Metric],
    given: dict[str, Array],
    seed: int,
    budget: float,
    aligned: bool | None,
) -> Ranking:
    task, labels = collection_task(graphs, classes, subjects, seed)
    if aligned is None:
        aligned = graphs.shared_labels and methods.labels_look_shared(task.graphs)
    refusal = Refused(f"{methods.UNSHARED_LABELS} aligned=True (--aligned) overrules that.")
    metrics, outcomes = _in_their_form(metrics, graphs.directed)
    outcomes |= {
        name: refusal
        for name, metric in metrics.items()
        if not aligned and methods.needs_shared_labels(metric)
    }
    if running := {name: metric for name, metric in metrics.items() if name not in outcomes}:
        attributed = with_attributes(running, task.graphs)
        metrics |= attributed.metrics
        outcomes |= evaluate_all(task, attributed.baselines | attributed.metrics | running, budget)
    outcomes |= {name: task.checked_result(matrix, math.nan) for name, matrix in given.items()}
    ranking = _ranking(task, labels, metrics, outcomes, budget, given)
    sentences = [ranking.verdict.sentence]
    if task.balanced:
        sentences.append("The classes are of unlike sizes, so the score is the balanced accuracy.")
    best = ranking.table.loc[~ranking.table["baseline"], "metric"].iloc[0]
    if subjects is None and ranking.results[best].repeats_suspected:
        warn(
            f"By {best}, most graphs have a few others that are far nearer than the rest, as "
            "repeated scans of one subject do. If they are, the scores mean nothing: say whose "
            "each graph is with subjects= (--subjects)."
        )
        sentences.append("This holds only if no two graphs are of one subject, as they seem to be.")
    ranking.verdict = ranking.verdict._replace(sentence=" ".join(sentences))
    return ranking


def _rank_on_series(
    graphs: GraphSequence, metrics: dict[str, Metric], seed: int, budget: float
) -> Ranking:
    """A full ranking also says how the default of `rp.regimes` does, which is no single metric."""
    task, labels = series_task(graphs, seed)
    metrics, refused = _in_their_form(metrics, graphs.directed)
    running: dict[str, Any] = BOUNDARY_BASELINES | {
        name: metric for name, metric in metrics.items() if name not in refused
    }
    if set(methods.usual_metrics()) <= set(metrics):
        running = {_DEFAULT: default_boundary} | running
    outcomes = refused | evaluate_all(task, running, budget)
    default = outcomes.pop(_DEFAULT, None)
    ranking = _ranking(task, labels, metrics, outcomes, budget)
    sentences = [ranking.verdict.sentence]
    if absent := [name for name in BOUNDARY_BASELINES if name in ranking.skipped]:
        sentences.append(f"Baselines that did not finish: {', '.join(absent)}.")
    if isinstance(default, Evaluation):
        score = default.credits.mean()
        sentences.append(f"The default of rp.regimes, a combination, scores {score:.2f}.")
    ranking.verdict = ranking.verdict._replace(sentence=" ".join(sentences))
    return ranking


def _ranking(
    task: Classification | PlantedChanges,
    labels: pd.Series,
    metrics: dict[str, Metric],
    outcomes: dict[str, Outcome],
    budget: float,
    matrices: Iterable[str] = (),
) -> Ranking:
    ranked = {*metrics, *matrices}
    skipped = _reasons(outcomes, metrics, budget)
    finished = {name: each for name, each in outcomes.items() if isinstance(each, Evaluation)}
    if not finished.keys() & ranked:
        raise InputError("No metric gave a result. " + " ".join(skip_lines(skipped)))
    for line in skip_lines(skipped):
        notice(line)
    results = task.baselines() | finished  # first, so that a baseline wins an exact tie
    table = case_scores_of(results, task).standing()
    table["seconds"] = [results[name].seconds for name in table["metric"]]
    table["baseline"] = ~table["metric"].isin(ranked)
    verdict = judge(table, results, task)
    return Ranking(table, verdict, skipped, task, labels, metrics, results)


def skip_lines(skipped: Mapping[str, str]) -> list[str]:
    """A line for each reason."""
    names_by_reason: dict[str, list[str]] = {}
    for name, reason in skipped.items():
        names_by_reason.setdefault(reason, []).append(name)
    return [f"Skipped {', '.join(names)}: {reason}" for reason, names in names_by_reason.items()]


def _reasons(
    outcomes: Mapping[str, Outcome], metrics: Mapping[str, Metric], budget: float
) -> dict[str, str]:
    late = f"Too slow for the time budget of {budget:g} s"
    advice = "Raise budget= (--budget), or name fewer."
    reasons = {}
    for name, outcome in outcomes.items():
        if isinstance(outcome, OverBudget):
            reasons[name] = f"{late}, by a count of its steps on one core. {advice}"
        elif isinstance(outcome, Stopped):
            reasons[name] = (
                f"The clock stopped it: by a count of its steps it fits the time budget of "
                f"{budget:g} s, but on this machine the time ran out. {advice}"
            )
        elif isinstance(outcome, TooSlow):
            reasons[name] = (
                f"{late}. It states no cost, so it was timed on this machine. {advice}"
                f"{metrics[name].advice_if_slow if name in metrics else ''}"
            )
        elif isinstance(outcome, Refused):
            reasons[name] = outcome.reason
    return reasons
