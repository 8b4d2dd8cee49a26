"""Classifying real graphs.

Each graph is given the class of its nearest neighbour, under repeated stratified 10-fold
cross-validation. Beside the metrics stand two baselines: always the largest class, and the nearest
graph by the numbers of vertices and edges. The Weisfeiler–Lehman kernel takes part as
`weisfeiler_lehman`. Where the vertices have attributes, it is also tried on their labels, and
`attribute_quantiles` on their numbers, each beside the same with no edges as a baseline.

The molecules (mutag), proteins, enzymes and film casts (imdb_binary) are unaligned: their vertex
numbers mean nothing across graphs, so metrics that match vertices by label are skipped. Isomorphic
copies were removed from them, so accuracies are not those published for the full sets. The mouse
brains are aligned, on the same 332 regions, and their classes are genotypes. The human brains (hcp)
are aligned on 68 regions, and their classes are high and low visuospatial skill.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.evaluation import neighbours
from rpbench.evaluation.attributed import WITHOUT_GRAPH, with_attributes
from rpbench.evaluation.budget import too_slow
from rpbench.evaluation.cases import class_numbers
from rpbench.evaluation.contests import Classification, Result
from rpbench.evaluation.entrants import UNSHARED_LABELS, is_bound, needs_shared_labels
from rpbench.evaluation.standings import Credits
from rpbench.evaluation.verdict import ALPHA
from rpbench.experiments.base import (
    INCONCLUSIVE,
    Check,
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
    NotApplicableError,
    TooLargeError,
    check_count,
    check_number,
)
from rpbench.foundation.permutations import p_phrase
from rpbench.metrics import METRICS
from rpbench.report import style

KERNEL = "weisfeiler_lehman"
_COLLECTIONS = ("mutag", "proteins", "enzymes", "imdb_binary", "mice", "hcp")


@dataclass
class Config:
    collections: list[str]
    repeats: int
    most_seconds: float  # a metric that is predicted to take longer on a collection is skipped
    metrics: list[str]


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    repeats = check_count("repeats", config.repeats)
    most_seconds = check_number("most_seconds", config.most_seconds, strict=True)
    collections = list(map(CollectionSpec.of, config.collections))
    if collections and not any(isinstance(each.file, DataFile) for each in collections):
        available(collections[0].file)
    for collection in collections:
        shared: Row = {"collection": collection, "repeats": repeats, "fold_seed": setup.seed}
        yield Task(baselines, 0, **shared)
        for metric in setup.metrics:
            if not is_bound(metric.target):
                yield Task(classify, 0, **shared, metric=metric, most_seconds=most_seconds)
            if metric.target in METRICS and METRICS[metric.target].attributes:
                yield Task(classify_by_attributes, 0, **shared, by=metric)


def _contest(collection: CollectionSpec, repeats: int, seed: int) -> Classification:
    graphs = load_collection(collection)
    return Classification(list(graphs), class_numbers(graphs.classes), seed, repeats)


def baselines(seed: int, collection: CollectionSpec, repeats: int, fold_seed: int) -> list[Row]:
    results = _contest(collection, repeats, fold_seed).baselines()
    return [_row(collection, each) | {"metric": name} for name, each in results.items()]


def classify(
    seed: int,
    collection: CollectionSpec,
    repeats: int,
    fold_seed: int,
    metric: MetricSpec,
    most_seconds: float,
) -> Row:
    contest = _contest(collection, repeats, fold_seed)
    loaded = metric.load()
    if needs_shared_labels(loaded) and not load_collection(collection).shared_labels:
        raise NotApplicableError(UNSHARED_LABELS)
    if too_slow(contest, loaded, most_seconds):
        raise TooLargeError(f"On some collections it takes over most_seconds = {most_seconds:g}.")
    distances, seconds = contest.timed_distances(loaded)
    row = _row(collection, contest.result(distances, seconds))
    row["leave_one_out"] = neighbours.leave_one_out(distances, contest.classes)
    return row | _graph_columns(collection)


@lru_cache(1)
def _graph_columns(collection: CollectionSpec) -> Row:
    graphs = load_collection(collection)
    return graph_columns([list(graphs)], class_numbers(graphs.classes))


def classify_by_attributes(
    seed: int, collection: CollectionSpec, repeats: int, fold_seed: int, by: MetricSpec
) -> list[Row]:
    contest = _contest(collection, repeats, fold_seed)
    found = with_attributes({by.name: by.load()}, contest.graphs)
    if not found.metrics:
        raise NotApplicableError("The vertices have no attributes of its kind.")
    return [
        _row(collection, contest.result(*contest.timed_distances(metric))) | {"metric": name}
        for name, metric in (found.metrics | found.baselines).items()
    ]


def _row(collection: CollectionSpec, result: Result) -> Row:
    """Each graph's credit is kept, so that two metrics can be compared graph by graph."""
    return {
        "value": result.credits.mean(),
        "seconds": result.seconds,
        "aligned": load_collection(collection).shared_labels,
        "dependence": None
        if result.neighbours is None
        else neighbours.dependence(result.neighbours),
        "credits": json.dumps(result.credits.round(4).tolist(), separators=(",", ":")),
    }


def _credits(rows: pd.DataFrame) -> Credits:
    """Of the metrics that finished all of the rows' collections, each of which weighs the same."""
    parts = []
    for _, part in rows.drop_duplicates(["collection", "metric"]).groupby("collection", sort=False):
        credits = part.set_index("metric")["credits"].map(json.loads)
        parts.append(pd.DataFrame(credits.to_dict()))
    weights = np.concatenate([np.full(len(part), 1 / len(part) / len(parts)) for part in parts])
    table = pd.concat(parts, join="inner", ignore_index=True)
    return Credits(table, rows["dependence"].mean(), weights)


def standing(results: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """The metrics and baselines by their mean accuracy on the wanted collections."""
    rows = select_rows(results, **wanted)
    table = _credits(rows).standing()
    table["seconds"] = table["metric"].map(rows.groupby("metric")["seconds"].sum())
    table["baseline"] = table["metric"].isin([neighbours.MAJORITY, neighbours.COUNTS])
    table["baseline"] |= table["metric"].str.startswith(WITHOUT_GRAPH)
    if table["baseline"].all():
        raise NoData("no metric finished")
    return table


def _beats_baselines(collection: str, results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, collection=collection, task=["baselines", "classify"])
    select_each(rows, "metric", [neighbours.MAJORITY, neighbours.COUNTS])
    return _lead_over_baselines(rows)


def _graph_adds(collection: str, results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, collection=collection, task="classify_by_attributes")
    return _lead_over_baselines(rows)


def _reaches(collection: str, target: float, results: pd.DataFrame) -> Verdict:
    table = standing(results, collection=collection, task="classify_by_attributes")
    best = table[~table["baseline"]].iloc[0]
    return f"{best['metric']} {best['score']:.3f}", best["score"] >= target


def _lead_over_baselines(rows: pd.DataFrame) -> Verdict:
    table = standing(rows).set_index("metric")
    rivals = table.index[~table["baseline"]].tolist()
    baseline_names = table.index[table["baseline"]].tolist()
    credits = _credits(rows)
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
        table = _credits(rows).standing().assign(collection=name)
        parts.append(table.merge(rows.reindex(columns=["metric", "leave_one_out", "seconds"])))
    table = pd.concat(parts, ignore_index=True)
    return table[["metric", "collection", *table.columns.drop(["metric", "collection"])]]


def accuracies(results: pd.DataFrame) -> Figure:
    """The accuracy on each collection, coloured by its lead over the better of the two plain
    baselines. A star marks first place, alone or tied. Grey cells were skipped."""
    table = accuracy(results).set_index(["metric", "collection"])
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
        cbar_kws={"label": "Lead over the better baseline", "shrink": 0.5},
    )


CLAIMS = [
    Check(
        f"On {name} some metric beats both baselines",
        "p ≤ 0.05, allowing for the choice of the best",
        partial(_beats_baselines, name),
    )
    for name in _COLLECTIONS
]
CLAIMS += [
    Check(
        f"On {name} the edges add to what the vertex attributes tell",
        "p ≤ 0.05 against the attributes alone",
        partial(_graph_adds, name),
    )
    for name in _COLLECTIONS[:3]
]
CLAIMS += [
    Check(f"Attributes classify {name}", f"accuracy ≥ {target}", partial(_reaches, name, target))
    for name, target in (("enzymes", 0.63), ("proteins", 0.68))
]
FIGURES = [accuracies]
TABLES = [accuracy]
