"""Classifying real graphs.

Each graph is given the class of its nearest neighbour, under repeated stratified 10-fold
cross-validation. Beside the metrics stand two baselines: always the largest class, and the nearest
graph by the numbers of vertices and edges. The Weisfeiler–Lehman kernel takes part as
`weisfeiler_lehman`. Where the vertices have attributes, it is also tried on their labels, and
`attribute_quantiles` on their numbers, each beside the same with no edges as a baseline.

The sixteen collections of molecules, proteins, film casts, images, brain networks and generated
graphs are unaligned: their vertex numbers mean nothing across graphs, so metrics that match
vertices by label are skipped. Isomorphic copies were removed from them, and of a large one a
random subset with equal classes is taken. So accuracies are not those published for the full sets.
The mouse brains are aligned, on the same 332 regions, and their classes are genotypes. The human
brains (hcp) are aligned on 68 regions, and their classes are high and low visuospatial skill.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.evaluation import neighbours
from rpbench.evaluation.attributed import WITHOUT_GRAPH, with_attributes
from rpbench.evaluation.cases import Collection, class_numbers, collection_task
from rpbench.evaluation.methods import (
    UNSHARED_LABELS,
    is_bound,
    labels_look_shared,
    needs_shared_labels,
)
from rpbench.evaluation.ranking_tasks import Classification, Evaluation
from rpbench.evaluation.skipping import skip_if_slow
from rpbench.evaluation.standings import CaseScores
from rpbench.evaluation.verdict import ALPHA, case_scores_of
from rpbench.experiments.base import (
    INCONCLUSIVE,
    Check,
    Claim,
    NoData,
    Row,
    Setup,
    Task,
    Verdict,
    own_metrics,
    select_each,
    select_rows,
)
from rpbench.experiments.support.checksums import graph_columns
from rpbench.experiments.support.specs import (
    CollectionSpec,
    DataFile,
    MetricSpec,
    available,
    load_collection,
)
from rpbench.foundation.errors import (
    InputError,
    NotApplicableError,
    check_count,
    check_number,
    quietly,
)
from rpbench.foundation.permutations import p_phrase
from rpbench.graph.sequence import GraphSequence
from rpbench.io.catalogue import catalogue, family_of
from rpbench.metrics import METRICS
from rpbench.report import style

KERNEL = "weisfeiler_lehman"
BASELINES = (neighbours.MAJORITY, neighbours.COUNTS, WITHOUT_GRAPH)
_QUANTILES = "attribute_quantiles"
#: The collections with claims about attributes, and the metrics that take those attributes.
_ATTRIBUTED = {"mutag": [KERNEL], "proteins": [KERNEL, _QUANTILES], "enzymes": [KERNEL, _QUANTILES]}


@dataclass
class Config:
    collections: list[str]  # data sets, or paths
    repeats: int
    most_seconds: float  # a metric that would take longer on a collection is skipped there
    metrics: list[str]
    classes: dict[str, str] = field(default_factory=dict)  # for a path, the column of its classes
    most_graphs: int = 1200  # of a larger data set, a balanced subset is taken; a path stays whole


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    repeats = check_count("repeats", config.repeats)
    most_seconds = check_number("most_seconds", config.most_seconds, strict=True)
    most_graphs = check_count("most_graphs", config.most_graphs, 2 * neighbours.FOLDS)
    collections = [CollectionSpec.of(name, config.classes.get(name)) for name in config.collections]
    if collections and not any(isinstance(each.file, DataFile) for each in collections):
        available(collections[0].file)
    for collection in collections:
        shared: Row = {"collection": collection, "repeats": repeats, "fold_seed": setup.seed}
        if collection.name in catalogue():
            shared["most_graphs"] = most_graphs
        yield Task(baselines, 0, **shared)
        for metric in setup.metrics:
            if not is_bound(metric.target):
                yield Task(classify, 0, **shared, metric=metric, most_seconds=most_seconds)
            if metric.target in METRICS and METRICS[metric.target].attributes:
                yield Task(classify_by_attributes, 0, **shared, by=metric)


@lru_cache(1)
def _ranking_task(
    collection: CollectionSpec, repeats: int, seed: int, most_graphs: int | None
) -> tuple[Classification, bool]:
    """As `rp.rank_metrics` sets it up, and whether a label means one vertex in all the graphs."""
    with quietly():
        graphs = load_collection(collection)
        if most_graphs is not None and len(graphs) > most_graphs:
            graphs = _subset(graphs, most_graphs, seed)
        graphs, _, classes, subjects = Collection.of(graphs, None, None, "weight", None)
        if classes is None:
            raise InputError(f"{collection.name} has no classes. Name their column (--classes).")
        task, _ = collection_task(graphs, classes, subjects, seed)
    aligned = graphs.shared_labels and labels_look_shared(task.graphs)
    return replace(task, repeats=repeats), aligned


def _subset(graphs: GraphSequence, most_graphs: int, seed: int) -> GraphSequence:
    if graphs.classes is None:
        return graphs
    chosen = neighbours.balanced_subset(class_numbers(graphs.classes), most_graphs, seed)
    subset = graphs.at(chosen.tolist())
    subset.classes = [graphs.classes[k] for k in chosen]
    return subset


def baselines(
    seed: int,
    collection: CollectionSpec,
    repeats: int,
    fold_seed: int,
    most_graphs: int | None = None,
) -> list[Row]:
    task, aligned = _ranking_task(collection, repeats, fold_seed, most_graphs)
    results = task.baselines()
    return [_row(task, aligned, each) | {"metric": name} for name, each in results.items()]


def classify(
    seed: int,
    collection: CollectionSpec,
    repeats: int,
    fold_seed: int,
    metric: MetricSpec,
    most_seconds: float,
    most_graphs: int | None = None,
) -> Row:
    task, aligned = _ranking_task(collection, repeats, fold_seed, most_graphs)
    loaded = metric.load()
    if needs_shared_labels(loaded) and not aligned:
        raise NotApplicableError(UNSHARED_LABELS)
    skip_if_slow(loaded, task.graphs, most_seconds)
    distances, seconds = task.timed_distances(loaded)
    row = _row(task, aligned, task.result(distances, seconds))
    row["leave_one_out"] = neighbours.leave_one_out(distances, task.classes, task.cases)
    return row | graph_columns([task.graphs], task.classes)


def classify_by_attributes(
    seed: int,
    collection: CollectionSpec,
    repeats: int,
    fold_seed: int,
    by: MetricSpec,
    most_graphs: int | None = None,
) -> list[Row]:
    task, aligned = _ranking_task(collection, repeats, fold_seed, most_graphs)
    found = with_attributes({by.name: by.load()}, task.graphs)
    if not found.metrics:
        raise NotApplicableError("The vertices have no attributes of its kind.")
    return [
        _row(task, aligned, task.result(*task.timed_distances(metric))) | {"metric": name}
        for name, metric in (found.metrics | found.baselines).items()
    ]


def _row(task: Classification, aligned: bool, result: Evaluation) -> Row:
    """Each case's credit is kept, so that two metrics can be compared case by case."""
    scores = case_scores_of({"credit": result}, task)
    row = {
        "value": scores.mean("credit"),
        "seconds": result.seconds,
        "aligned": aligned,
        "dependence": None if result.neighbours is None else scores.dependence,
        "credits": _compact(scores.table["credit"].round(4)),
    }
    weights = scores.case_weights
    return row if np.allclose(weights, weights[0]) else row | {"case_weights": _compact(weights)}


def _compact(numbers: Any) -> str:
    return json.dumps(numbers.tolist(), separators=(",", ":"))


def case_scores(results: pd.DataFrame) -> CaseScores:
    """The credit on each graph, or on each subject. Each collection weighs the same.

    The collections of one family count as one data set.
    """
    tables = {}
    weights = []
    rows = results.drop_duplicates(["collection", "metric"])
    for name, part in rows.groupby("collection", sort=False):
        credits = pd.DataFrame(part.set_index("metric")["credits"].map(json.loads).to_dict())
        tables[family_of(str(name)), name] = credits
        given = part.iloc[0].get("case_weights")
        cases = len(credits)
        weights.append(json.loads(given) if isinstance(given, str) else np.full(cases, 1 / cases))
    table = pd.concat(tables, names=["data_set", "collection", "case"])
    scores = CaseScores.stratified(table, ["collection"], rows["dependence"].mean())
    return replace(scores, weights=np.concatenate(weights) / len(weights))


def standing(results: pd.DataFrame) -> pd.DataFrame:
    """The metrics and baselines by their mean accuracy."""
    table = case_scores(results).standing()
    table["baseline"] = table["metric"].str.startswith(BASELINES)
    if table["baseline"].all():
        raise NoData("no metric finished")
    return table


def beats_baselines(results: pd.DataFrame) -> Iterator[Claim]:
    """On each collection some metric beats both baselines."""
    for name in results["collection"].unique():
        yield from Check(
            f"On {name} some metric beats both baselines",
            "p ≤ 0.05, allowing for the choice of the best",
            partial(_beats_baselines, name),
        )(results)


def _beats_baselines(collection: str, results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, collection=collection, task=["baselines", "classify"])
    select_each(rows, "metric", [neighbours.MAJORITY, neighbours.COUNTS])
    return _lead_over_baselines(rows)


def _by_attributes(
    collection: str, test: Callable[[pd.DataFrame], Verdict], results: pd.DataFrame
) -> Verdict:
    """One metric can show such a claim, but it is untested until all have missed it."""
    rows = select_rows(results, collection=collection, task="classify_by_attributes")
    measured, holds = test(rows)
    lacking = [name for name in _ATTRIBUTED[collection] if name not in set(rows["by"])]
    if lacking and not holds:
        raise NoData(f"{' and '.join(lacking)} did not run on the attributes")
    return measured, holds


def _reaches(target: float, rows: pd.DataFrame) -> Verdict:
    table = standing(rows)
    best = table[~table["baseline"]].iloc[0]
    return f"{best['metric']} {best['score']:.3f}", best["score"] >= target


def _lead_over_baselines(rows: pd.DataFrame) -> Verdict:
    table = standing(rows).set_index("metric")
    rivals = table.index[~table["baseline"]].tolist()
    baseline_names = table.index[table["baseline"]].tolist()
    credits = case_scores(rows)
    p_value = max(credits.lead_p_value(rivals[0], rivals, name, 0) for name in baseline_names)
    named = dict.fromkeys(
        name for name in (rivals[0], baseline_names[0], KERNEL) if name in table.index
    )
    scores = ", ".join(f"{name} {table.loc[name, 'score']:.3f}" for name in named)
    among = f" among {len(rivals)} metrics" if len(rivals) > 1 else ""
    measured = f"{scores}; {p_phrase(p_value)}{among}"
    if p_value <= ALPHA:
        return measured, True
    # The claim fails only if no metric's interval reaches beyond the better baseline.
    may_lead = table.loc[rivals, "high"].max() > table.loc[baseline_names[0], "score"]
    return measured, INCONCLUSIVE if may_lead else False


def accuracy(results: pd.DataFrame) -> pd.DataFrame:
    """The accuracy on each collection, with its 95 % interval, its rank, which ties share, and the
    seconds for all distances."""
    parts = []
    for name, rows in results.groupby("collection", sort=False):
        table = case_scores(rows).standing().assign(collection=name)
        parts.append(table.merge(rows.reindex(columns=["metric", "leave_one_out", "seconds"])))
    table = pd.concat(parts, ignore_index=True)
    return table[["metric", "collection", *table.columns.drop(["metric", "collection"])]]


def accuracies(results: pd.DataFrame) -> Figure:
    """The accuracy on each collection, coloured by its lead over the better of the two plain
    baselines. A star marks first place, alone or tied. Grey cells were skipped."""
    table = accuracy(results)
    # A metric on each collection's own numbers gets one row, and not one for each collection.
    table["metric"] = table["metric"].str.replace(r"\(\d+ numbers\)$", "(numbers)", regex=True)
    table = table.set_index(["metric", "collection"])
    scores = table["score"].unstack(sort=False)
    lead = scores - scores.loc[[neighbours.MAJORITY, neighbours.COUNTS]].max()
    notes = table["score"].map("{:.2f}".format) + np.where(table["rank"] == 1, "*", "")
    order = lead.assign(count=lead.count(axis=1), mean=lead.mean(axis=1))
    order = order.sort_values(["count", "mean"], ascending=False).index
    return style.grid(
        lead.loc[order],
        notes.unstack().loc[order, lead.columns],
        own_metrics(results),
        cmap="RdBu",
        vmin=-0.3,
        vmax=0.3,
        cbar_kws={"label": "Lead over the better baseline"},
    )


CLAIMS: list[Any] = [beats_baselines]
CLAIMS += [
    Check(
        f"On {name} the edges add to what the vertex attributes tell",
        "p ≤ 0.05 against the attributes alone",
        partial(_by_attributes, name, _lead_over_baselines),
    )
    for name in _ATTRIBUTED
]
CLAIMS += [
    Check(
        f"Attributes classify {name}",
        f"accuracy ≥ {target}",
        partial(_by_attributes, name, partial(_reaches, target)),
    )
    for name, target in (("enzymes", 0.63), ("proteins", 0.68))
]
FIGURES = [accuracies]
TABLES = [accuracy]
