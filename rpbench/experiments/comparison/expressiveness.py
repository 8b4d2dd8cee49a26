"""Which graphs can a metric not tell apart?

Each metric meets all graphs of up to seven vertices, and BREC's 400 pairs, which the
Weisfeiler–Lehman test cannot tell apart. No two of these graphs are isomorphic. Two count as told
apart if they are more than ten times as far as any graph of their set is from a copy of itself with
its vertices renamed. So neither rounding, nor chance, nor the vertices' names earn any credit.
Built-in metrics that match vertices by label are skipped.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import groupby

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.batch.comparisons import distance_matrix, step_distances
from rpbench.contract import Metric
from rpbench.evaluation.methods import is_bound, needs_shared_labels
from rpbench.evaluation.skipping import skip_if_slow
from rpbench.experiments.base import (
    Check,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    in_batch,
    named_values,
    own_metrics,
    select_each,
    select_rows,
)
from rpbench.experiments.support.specs import CollectionSpec, DataFile, MetricSpec, available
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, NotApplicableError, check_choice, check_number
from rpbench.graph import Graph, from_edges, links
from rpbench.graph.sequence import GraphSequence
from rpbench.io.arguments import as_graph
from rpbench.report import style

#: BREC's categories, and the file of each.
CATEGORIES = {
    "basic": "basic.npy",
    "regular": "regular.npy",
    "strongly_regular": "str.npy",
    "extension": "extension.npy",
    "cfi": "cfi.npy",
    "four_vertex_condition": "4vtx.npy",
    "distance_regular": "dr.npy",
}
_ATLAS = range(2, 8)  # the numbers of vertices for which it has several graphs
_COPIES = 100  # renamed ones, beside the graphs of one size
_MARGIN = 10  # times the largest distance to a renamed copy
_ROUNDING = 1e-10  # of the distance between plainly different graphs


@dataclass
class Config:
    vertices: list[int]  # all graphs of each of these sizes
    categories: list[str]  # of BREC
    most_seconds: float  # a metric that would take longer on a set of graphs is skipped there
    metrics: list[str]


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    if outside := [n for n in config.vertices if n not in _ATLAS]:
        raise InputError(
            f"vertices must lie from 2 to 7, as the atlas ends there, not {outside[0]}."
        )
    for category in config.categories:
        check_choice("category of BREC", category, CATEGORIES)
    shared: Row = {
        "copy_seed": setup.seed,
        "most_seconds": check_number("most_seconds", config.most_seconds, strict=True),
    }
    metrics = [metric for metric in setup.metrics if not is_bound(metric.target)]
    for n in config.vertices:
        for metric in metrics:
            yield in_batch(f"atlas {n}", Task(all_graphs, 0, vertices=n, metric=metric, **shared))
    for category in config.categories:
        pairs: Row = {"collection": CollectionSpec.of("brec"), "category": category}
        for metric in metrics:
            yield in_batch(category, Task(hard_pairs, 0, **pairs, metric=metric, **shared))


def all_graphs(
    seed: int, vertices: int, metric: MetricSpec, copy_seed: int, most_seconds: float
) -> Row:
    """A graph counts as told apart if it is so from every other of its size."""
    loaded = _load(metric)
    graphs = _atlas(vertices)
    rng = np.random.default_rng(copy_seed)
    originals = np.resize(rng.permutation(len(graphs)), _COPIES)
    # The copies stand in the same matrix, so that they meet the same arithmetic.
    with_copies = [*graphs, *(_renamed(graphs[k], rng) for k in originals)]
    skip_if_slow(loaded, with_copies, most_seconds)
    matrix = np.abs(distance_matrix(GraphSequence.of(with_copies), loaded))
    to_copies = matrix[originals, len(graphs) + np.arange(_COPIES)]
    among = matrix[: len(graphs), : len(graphs)]
    scale = max(float(np.median(among)), _plain_difference(loaded, vertices))
    np.fill_diagonal(among, np.inf)
    pairs = [(graph, graphs[k]) for graph, k in zip(graphs, among.argmin(axis=1), strict=True)]
    return {"graph_set": f"{vertices} vertices"} | _row(pairs, among.min(axis=1), to_copies, scale)


def hard_pairs(
    seed: int,
    collection: CollectionSpec,
    category: str,
    metric: MetricSpec,
    copy_seed: int,
    most_seconds: float,
) -> Row:
    loaded = _load(metric)
    chain = _chain(available(collection.file), category, copy_seed)
    pairs = list(zip(chain[1::4], chain[2::4], strict=True))
    skip_if_slow(loaded, chain, most_seconds, graphs=len(chain), pairs=len(chain) - 1)
    # A metric may need graphs of one size, so no step leads from one size to the next.
    by_size = (GraphSequence.of(graphs) for _, graphs in groupby(chain, len))
    steps = np.concatenate([np.append(step_distances(each, [loaded]), np.nan) for each in by_size])
    to_first_copy, across, to_second_copy, to_next_pair = np.abs(steps).reshape(-1, 4).T
    unrelated = to_next_pair[~np.isnan(to_next_pair)]
    typical = float(np.median(unrelated)) if len(unrelated) else 0.0
    scale = max(typical, _plain_difference(loaded, len(chain[0])))
    to_copies = np.append(to_first_copy, to_second_copy)
    return {"graph_set": category} | _row(pairs, across, to_copies, scale)


def _load(metric: MetricSpec) -> Metric:
    loaded = metric.load()
    if needs_shared_labels(loaded):
        raise NotApplicableError(
            "It matches vertices by label, so it tells a graph from its own renamed copy."
        )
    return loaded


@lru_cache(1)
def _atlas(vertices: int) -> list[Graph]:
    """One graph of each isomorphism class (Read & Wilson, An Atlas of Graphs, 1998)."""
    import networkx as nx

    return [as_graph(graph) for graph in nx.graph_atlas_g() if len(graph) == vertices]


@lru_cache(1)
def _chain(folder: DataFile, category: str, seed: int) -> list[Graph]:
    """Each pair of BREC between its two renamed copies, the smallest first.

    A file is an array of graph6 strings, of which each two in turn are a pair.
    """
    import networkx as nx

    texts = np.load(folder.locate() / CATEGORIES[category]).astype(bytes).ravel().tolist()
    graphs = [as_graph(nx.from_graph6_bytes(text.strip())) for text in texts]
    pairs = sorted(zip(graphs[::2], graphs[1::2], strict=True), key=lambda pair: len(pair[0]))
    rng = np.random.default_rng(seed)
    return [each for a, b in pairs for each in (_renamed(a, rng), a, b, _renamed(b, rng))]


def _renamed(graph: Graph, rng: np.random.Generator) -> Graph:
    names = rng.permutation(len(graph))
    u, v, weights = links(graph)
    return from_edges(len(graph), names[u], names[v], weights)


def _plain_difference(metric: Metric, n: int) -> float:
    """From the path to the star. It sets a scale where all the graphs of a set look alike."""
    others = np.arange(1, n)
    return abs(metric(from_edges(n, others - 1, others), from_edges(n, 0 * others, others)))


def _row(pairs: list[tuple[Graph, Graph]], distances: Array, to_copies: Array, scale: float) -> Row:
    """A metric may be exact on copies, and still round on other graphs. The scale covers that."""
    import networkx as nx

    noise = float(to_copies.max())
    tolerance = max(_MARGIN * noise, _ROUNDING * scale)
    apart = distances > tolerance
    confused = () if apart.all() else pairs[int(distances.argmin())]
    texts = [nx.to_graph6_bytes(graph.to_networkx(), header=False) for graph in confused]
    return {
        "value": float(apart.mean()),
        "told_apart": int(apart.sum()),
        "total": len(apart),
        "copy_distance": noise,
        "tolerance": tolerance,
        "least_apart": float(distances[apart].min()) if apart.any() else None,
        "example": " ".join(text.decode().strip() for text in texts),
    }


def _cospectral(metric: str, known: list[int], results: pd.DataFrame) -> Verdict:
    rows = select_each(select_rows(results, metric=metric), "vertices", [5, 6, 7])
    confused = (rows["total"] - rows["told_apart"]).astype(int).tolist()
    return ", ".join(map(str, confused)), confused == known


def _on_brec(results: pd.DataFrame, metric: str) -> int:
    rows = select_each(select_rows(results, metric=metric), "category", list(CATEGORIES))
    return int(rows["told_apart"].sum())


@checks("The Weisfeiler–Lehman kernel tells apart none of BREC's pairs", "0 of 400, by design")
def kernel_is_blind(results: pd.DataFrame) -> Verdict:
    count = _on_brec(results, "weisfeiler_lehman")
    return f"{count} of 400", count == 0


@checks("Resistances tell apart pairs that the Weisfeiler–Lehman test cannot", "some, by fgsd")
def resistances_see_more(results: pd.DataFrame) -> Verdict:
    count = _on_brec(results, "fgsd")
    return f"{count} of 400", count > 0


@checks(
    "Neither spectra nor resistances tell strongly regular graphs apart",
    "0 pairs, as the graphs' parameters decide both",
)
def strongly_regular(results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, category="strongly_regular")
    rows = select_each(rows, "metric", ["spectral_adjacency", "spectral_laplacian", "fgsd"])
    counts = rows.set_index("metric")["told_apart"]
    return named_values(counts, ".0f"), not counts.any()


def _by_set(results: pd.DataFrame, column: str) -> pd.DataFrame:
    """A row for each metric, the most expressive first, and a column for each set of graphs."""
    rows = results.assign(graph_set=results["graph_set"].str.replace("_", " "))
    table = rows.pivot_table(column, "metric", "graph_set", sort=False)
    order = rows.groupby("metric", sort=False)["value"].sum()
    return table.loc[order.sort_values(ascending=False, kind="stable").index]


def told_apart(results: pd.DataFrame) -> pd.DataFrame:
    """The graphs that a metric tells from all others of their size, and the pairs of BREC that it
    tells apart. The number of all is in brackets. An empty cell was skipped."""
    table = _by_set(results, "told_apart").astype("Int64")
    totals = _by_set(results, "total").max()
    table.columns = [f"{name} ({totals[name]:,.0f})" for name in table]
    return table.reset_index()


def evidence(results: pd.DataFrame) -> pd.DataFrame:
    """The largest distance from a graph to its renamed copy, the tolerance that follows, and the
    least distance above it. The example is a pair that was not told apart, in graph6."""
    columns = ["metric", "graph_set", "copy_distance", "tolerance", "least_apart", "example"]
    return results.reindex(columns=columns).reset_index(drop=True)


def shares(results: pd.DataFrame) -> Figure:
    """The share told apart, in per cent: of all graphs of one size, and of BREC's pairs by
    category. Only a full score reads 100. Grey cells were skipped."""
    table = 100 * _by_set(results, "value")
    notes = table.map(lambda share: f"{np.floor(share + 1e-9):.0f}")
    colour_bar = {"label": "Told apart (%)"}
    marked = own_metrics(results)
    return style.grid(table, notes, marked, cmap="Blues", vmin=0, vmax=100, cbar_kws=colour_bar)


# The counts are those of Haemers & Spence, "Enumeration of cospectral graphs", 2004.
CLAIMS = [
    Check(
        f"The {matrix} spectrum confuses just the cospectral graphs of 5, 6 and 7 vertices",
        f"{', '.join(map(str, known))} graphs",
        partial(_cospectral, f"spectral_{matrix.lower()}", known),
    )
    for matrix, known in (("adjacency", [2, 10, 110]), ("Laplacian", [0, 4, 130]))
]
CLAIMS += [kernel_is_blind, resistances_see_more, strongly_regular]
FIGURES = [shares]
TABLES = [told_apart, evidence]
