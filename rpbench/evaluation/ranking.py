"""Which metric suits these graphs?"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from rpbench.contract import Metric
from rpbench.evaluation import methods, neighbours, retrieval
from rpbench.evaluation.attributed import with_attributes
from rpbench.evaluation.baselines import BOUNDARY_BASELINES
from rpbench.evaluation.budget import Outcome, Refused, evaluate_all, skip_reasons
from rpbench.evaluation.cases import Collection, collection_task, given_distances, series_task
from rpbench.evaluation.ranking_tasks import MIDDLE, Evaluation, RankingTask, default_boundary
from rpbench.evaluation.retrieval_cases import RetrievalInput, retrieval_input
from rpbench.evaluation.similarities import is_similarity_matrix, similarity_warning
from rpbench.evaluation.verdict import Recommendation, case_scores_of, judge
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import (
    InputError,
    check_choice,
    check_count,
    check_number,
    notice,
    warn,
)
from rpbench.graph import Graph
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import METRICS

BUDGET = 60.0  # seconds
COLUMNS = ["metric", "score", "low", "high", "seconds", "baseline"]
JOBS = ("classification", "detection", "retrieval")
_DEFAULT = "regimes_default"
_RESERVED = (neighbours.MAJORITY, neighbours.COUNTS, MIDDLE, _DEFAULT, *BOUNDARY_BASELINES)


@dataclass
class Ranking:
    """All that a report shows. `labels` has each graph's class, subject or time."""

    table: pd.DataFrame  # COLUMNS and ``rank``
    verdict: Recommendation
    skipped: dict[str, str]
    task: RankingTask
    labels: pd.Series
    metrics: dict[str, Metric]
    results: dict[str, Evaluation]

    @property
    def best(self) -> str:
        """The metric with the highest score."""
        return str(self.table.loc[~self.table["baseline"], "metric"].iloc[0])

    @property
    def has_ranks(self) -> bool:
        return bool(self.table["rank"].notna().any())

    def remark(self, sentence: str) -> None:
        """Add a sentence to the verdict."""
        self.verdict = self.verdict._replace(sentence=f"{self.verdict.sentence} {sentence}")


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
    job: str | None = None,
) -> pd.DataFrame:
    """Rank metrics by how well they serve on your own graphs.

    Given classes, the score is the accuracy of naming each graph's class from its nearest
    neighbour, under stratified 10-fold cross-validation, repeated 10 times. If one class is three
    times as large as another, it is the balanced accuracy, in which each class weighs the same.
    Without classes the graphs are a series, and the score is the share of 60 planted changes that
    a metric places within one window.

    With ``job="retrieval"``, a metric must find each graph's match: another scan of its subject,
    or in a log the other half of its window. The score is the discriminability [2]_, the chance
    that another subject's graph lies further than the match.

    Parameters
    ----------
    graphs : sequence of graphs, or path
        The result of `read_graphs` or `read_snapshots`, a list or dict of graphs, or a path that
        `read_graphs` takes. For retrieval, also a log: as a path or a table, which is cut into
        windows of equally many events, or from `read_snapshots`, in your own windows.
    classes : sequence, mapping or str, optional
        A class for each graph, in their order or by their names; or, with a path, a column of its
        table of subjects. By default, the collection's own. Graphs with a missing class are left
        out.
    metrics : list or dict, optional
        Names, import paths, results of `make_metric`, and functions of two networkx graphs. "all",
        the default, stands for every exact built-in metric, so ``["all", mine]`` adds yours to
        them. A dict gives them your own names. With classes or subjects, it may also hold a square
        matrix of distances from elsewhere: in the order of the graphs, or a table labelled by
        their names.
    seed : int
        The seed of the folds, the planted changes, the cuts of a log and the tests.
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
    job : {"classification", "detection", "retrieval"}, optional
        By default the first if there are classes, and else the second.

    Returns
    -------
    pandas.DataFrame
        Best first: ``metric``, its ``score`` with a 95 % interval from ``low`` to ``high``, the
        ``seconds`` that its distances took (NaN for a matrix), and whether the row is a
        ``baseline``. The table's ``attrs`` hold the ``recommendation`` in a sentence; the
        ``winner``, which is None unless the best metric beats every baseline; its ``p_value``; each
        row's ``rank``, which ties share, or None if the cases are too few for ranks; the
        metrics that were ``skipped``, with their reasons; and the ``measure`` that the score is,
        such as "balanced accuracy".

    Raises
    ------
    InputError
        If the classes do not fit the graphs, a series has under 12 windows of 10 edges or more,
        retrieval has too few matches, or no metric gives a result.

    Warns
    -----
    RPBenchWarning
        If graphs look like repeated scans of one subject, and nothing says that they are; and if
        a function or a matrix of yours looks like a similarity.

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
    .. [2] E. W. Bridgeford et al., "Optimal Decisions for Reference Pipelines and Datasets:
       Applications in Connectomics", bioRxiv, 2019.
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
        job=job,
    )
    notice(ranking.verdict.sentence)
    table = ranking.table[COLUMNS].copy()
    ranks = ranking.table.set_index("metric")["rank"].to_dict()
    table.attrs = {
        "recommendation": ranking.verdict.sentence,
        "winner": ranking.verdict.winner,
        "p_value": ranking.verdict.p_value,
        "rank": {name: None if pd.isna(place) else place for name, place in ranks.items()},
        "skipped": ranking.skipped,
        "measure": ranking.task.measure,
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
    job: str | None = None,
) -> Ranking:
    """The work of `rank_metrics`."""
    check_count("seed", seed, 0)
    seconds = (
        math.inf if budget in (None, math.inf) else check_number("budget", budget, strict=True)
    )
    if job is not None:
        check_choice("job", job, JOBS)
    reserved = retrieval.BASELINES if job == "retrieval" else _RESERVED
    chosen, matrices = methods.metrics_and_matrices(metrics, reserved)
    if classes is not None and job in ("detection", "retrieval"):
        raise InputError(
            f"The job {job} takes no classes. Leave them out"
            f"{', and pass subjects= (--subjects) for repeated scans' * (job == 'retrieval')}."
        )
    if job == "retrieval":
        matches = retrieval_input(graphs, subjects, seed, weight, directed)
        return _rank_on_matches(matches, chosen, matrices, seconds, aligned)
    sequence, _, labels, whose = Collection.of(graphs, classes, subjects, weight, directed)
    if labels is None and job == "classification":
        raise InputError("These graphs have no classes. Give them with classes= (--classes).")
    if labels is None or job == "detection":
        _refuse_matrices(matrices, "in a series, the planted changes make new graphs")
        if subjects is not None and subjects is not False:
            raise InputError(
                "subjects= (--subjects) goes with classes, or with job='retrieval' (--job "
                "retrieval). A series has none."
            )
        return _rank_on_series(sequence, chosen, seed, seconds)
    given = {name: given_distances(name, matrix, labels) for name, matrix in matrices.items()}
    return _rank_on_classes(sequence, labels, whose, chosen, given, seed, seconds, aligned)


def _refuse_matrices(matrices: Mapping[str, Any], cause: str) -> None:
    if matrices:
        raise InputError(
            f"{next(iter(matrices))} is a matrix, which can be ranked only by classes or subjects: "
            f"{cause}. Give classes, or a function."
        )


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


def _for_collection(
    metrics: dict[str, Metric], graphs: Sequence[Graph], aligned: bool
) -> tuple[dict[str, Metric], dict[str, Outcome]]:
    """As `_in_their_form`. Unaligned graphs also refuse the metrics that go by label."""
    metrics, refused = _in_their_form(metrics, graphs[0].directed)
    refusal = Refused(f"{methods.UNSHARED_LABELS} aligned=True (--aligned) overrules that.")
    by_label = [name for name, metric in metrics.items() if methods.needs_shared_labels(metric)]
    return metrics, refused | dict.fromkeys([] if aligned else by_label, refusal)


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
    metrics, outcomes = _for_collection(metrics, task.graphs, aligned)
    if running := {name: metric for name, metric in metrics.items() if name not in outcomes}:
        attributed = with_attributes(running, task.graphs)
        metrics |= attributed.metrics
        outcomes |= evaluate_all(task, attributed.baselines | attributed.metrics | running, budget)
    for name, matrix in given.items():
        suspected = is_similarity_matrix(matrix, task.classes)
        result = task.checked_result(matrix, math.nan)
        outcomes[name] = result._replace(similarity_suspected=suspected)
    ranking = _ranking(task, labels, metrics, outcomes, budget, given)
    if task.balanced:
        ranking.remark("The classes are of unlike sizes, so the score is the balanced accuracy.")
    if subjects is None and ranking.results[ranking.best].repeats_suspected:
        warn(
            f"By {ranking.best}, most graphs have a few others that are far nearer than the rest, "
            "as repeated scans of one subject do. If they are, the scores mean nothing: say whose "
            "each graph is with subjects= (--subjects)."
        )
        ranking.remark("This holds only if no two graphs are of one subject, as they seem to be.")
    return ranking


def _rank_on_matches(
    matches: RetrievalInput,
    metrics: dict[str, Metric],
    matrices: Mapping[str, Any],
    budget: float,
    aligned: bool | None,
) -> Ranking:
    task, labels, shared_labels = matches
    if task.in_time:
        _refuse_matrices(matrices, "the halves of a log's windows are new graphs")
    if aligned is None:
        aligned = shared_labels and methods.labels_look_shared(task.graphs)
    metrics, outcomes = _for_collection(metrics, task.graphs, aligned)
    for name, matrix in matrices.items():
        distances = given_distances(name, matrix, labels)
        suspected = is_similarity_matrix(distances, task.subjects)
        outcomes[name] = task.result(distances, math.nan)._replace(similarity_suspected=suspected)
    if running := {name: metric for name, metric in metrics.items() if name not in outcomes}:
        outcomes |= evaluate_all(task, running, budget)
    return _ranking(task, labels, metrics, outcomes, budget, matrices)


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
    default = outcomes.get(_DEFAULT)
    if isinstance(default, Evaluation):
        del outcomes[_DEFAULT]
    ranking = _ranking(task, labels, metrics, outcomes, budget)
    if absent := [name for name in BOUNDARY_BASELINES if name in ranking.skipped]:
        ranking.remark(f"Baselines that did not finish: {', '.join(absent)}.")
    if isinstance(default, Evaluation):
        score = default.credits.mean()
        ranking.remark(f"The default of rp.regimes, a combination, scores {score:.2f}.")
    return ranking


def _ranking(
    task: RankingTask,
    labels: pd.Series,
    metrics: dict[str, Metric],
    outcomes: dict[str, Outcome],
    budget: float,
    matrices: Iterable[str] = (),
) -> Ranking:
    ranked = {*metrics, *matrices}
    skipped = skip_reasons(outcomes, metrics, budget)
    finished = {name: each for name, each in outcomes.items() if isinstance(each, Evaluation)}
    if not finished.keys() & ranked:
        raise InputError("No metric gave a result. " + " ".join(skip_lines(skipped)))
    for line in skip_lines(skipped):
        notice(line)
    results = task.baselines() | finished  # first, so that a baseline wins an exact tie
    scores = case_scores_of(results, task)
    table = scores.standing()
    table["seconds"] = [results[name].seconds for name in table["metric"]]
    table["baseline"] = ~table["metric"].isin(ranked)
    ranking = Ranking(table, judge(table, results, task), skipped, task, labels, metrics, results)
    if not ranking.has_ranks:
        ranking.remark(
            f"There are no ranks, since {len(scores.table):,} cases are too few to tell any "
            "metrics apart."
        )
    for name in (name for name, result in finished.items() if result.similarity_suspected):
        warn(similarity_warning(name))
        ranking.remark(f"{name} looks like a similarity, so its score means nothing.")
    return ranking


def skip_lines(skipped: Mapping[str, str]) -> list[str]:
    """A line for each reason."""
    names_by_reason: dict[str, list[str]] = {}
    for name, reason in skipped.items():
        names_by_reason.setdefault(reason, []).append(name)
    return [f"Skipped {', '.join(names)}: {reason}" for reason, names in names_by_reason.items()]
