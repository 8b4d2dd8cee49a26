"""Who gets credit for telling graphs apart, on metrics whose answers are known."""

from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import rpbench as rp
from rpbench.experiments.base import Setup
from rpbench.experiments.comparison import expressiveness
from rpbench.experiments.support import specs
from rpbench.experiments.support.specs import CollectionSpec, MetricSpec

RANDOM = np.random.default_rng(0)


def degrees(graph):
    return np.sort(graph.sum(axis=1))


def rounded_degrees(graph):
    """Equal on isomorphic graphs, and otherwise off by rounding."""
    return degrees(graph) * (1 + 1e-15 * np.trace(graph @ graph @ graph))


def noisy_degrees(graph):
    return degrees(graph) + RANDOM.normal(0, 0.01, len(graph))


def gaps(graphs):
    rows = np.array([degrees(nx.to_numpy_array(graph)) for graph in graphs])
    return np.abs(rows[:, None] - rows).sum(axis=2)


exact, rounded, noisy, by_label, pure_noise = (
    rp.make_metric(prepare, labelled=False, takes="dense")
    for prepare in (degrees, rounded_degrees, noisy_degrees, np.ravel, lambda _: RANDOM.random(2))
)
collective = rp.make_metric(matrix=gaps, labelled=False)


def differing_edges(a, b):
    return float(len(set(map(frozenset, a.edges)) ^ set(map(frozenset, b.edges))))


def own(name):
    return MetricSpec(name, f"{__name__}:{name}")


def on_atlas(metric, vertices):
    return expressiveness.all_graphs(0, vertices, metric, 0, np.inf)


@pytest.mark.parametrize(
    ("name", "known"), [("spectral_adjacency", [2, 10, 110]), ("spectral_laplacian", [0, 4, 130])]
)
def test_the_known_numbers_of_cospectral_graphs(name, known):
    rows = [on_atlas(MetricSpec(name, name), n) for n in (5, 6, 7)]
    assert [row["total"] for row in rows] == [34, 156, 1044]
    assert [row["total"] - row["told_apart"] for row in rows] == known


@pytest.mark.parametrize("name", ["exact", "rounded", "noisy", "collective"])
def test_rounding_and_chance_neither_earn_nor_cost_credit(name):
    sequences = Counter(
        tuple(sorted(dict(graph.degree).values())) for graph in nx.graph_atlas_g()[53:209]
    )
    row = on_atlas(own(name), 6)
    assert row["told_apart"] == list(sequences.values()).count(1)
    a, b = (nx.from_graph6_bytes(text.encode()) for text in row["example"].split())
    assert nx.faster_could_be_isomorphic(a, b) and not nx.is_isomorphic(a, b)


@pytest.fixture
def pairs(tmp_path):
    """In BREC's format: three pairs whose degrees differ, and two whose degrees are equal."""
    graphs = [each for n in (6, 7, 8) for each in (nx.path_graph(n), nx.star_graph(n - 1))]
    for n in (3, 4):
        graphs += [nx.cycle_graph(2 * n), nx.disjoint_union(nx.cycle_graph(n), nx.cycle_graph(n))]
    np.save(tmp_path / "basic.npy", [nx.to_graph6_bytes(each, header=False) for each in graphs])
    return CollectionSpec.of(str(tmp_path))


@pytest.mark.parametrize(
    ("metric", "count"),
    [
        (MetricSpec("spectrum", "spectral_adjacency"), 5),
        (MetricSpec("kernel", "weisfeiler_lehman"), 3),
        (own("exact"), 3),  # which needs graphs of one size
        (own("collective"), 3),
        (own("differing_edges"), 0),
        (own("pure_noise"), 0),
    ],
)
def test_pairs(pairs, metric, count):
    row = expressiveness.hard_pairs(0, pairs, "basic", metric, 0, np.inf)
    assert (row["told_apart"], row["total"]) == (count, 5)


@pytest.mark.parametrize(
    "metric", [MetricSpec("spectrum", "spectral_laplacian"), own("noisy"), own("differing_edges")]
)
def test_isomorphic_pairs_are_never_told_apart(tmp_path, metric):
    graphs = [nx.gnp_random_graph(9, 0.4, seed) for seed in range(30)]
    copies = [nx.from_numpy_array(nx.to_numpy_array(g, [*RANDOM.permutation(9)])) for g in graphs]
    texts = [nx.to_graph6_bytes(g, header=False) for g in graphs + copies]
    np.save(tmp_path / "basic.npy", np.reshape(texts, (2, -1)).T)
    row = expressiveness.hard_pairs(0, CollectionSpec.of(str(tmp_path)), "basic", metric, 0, np.inf)
    assert (row["told_apart"], row["total"]) == (0, 30)


@pytest.mark.parametrize("name", ["by_label", "differing_edges", "pure_noise"])
@pytest.mark.parametrize("vertices", [3, 5])
def test_telling_copies_apart_earns_nothing(name, vertices):
    row = on_atlas(own(name), vertices)
    assert row["told_apart"] == 0 and row["copy_distance"] > 0.1


@pytest.mark.slow
def test_absent_data_and_metrics_by_label_are_listed_as_skipped(cli, monkeypatch):
    monkeypatch.setattr(specs, "dataset_file", lambda name: f"{name} is not at hand")
    sets = ["experiment.vertices=[5]", "experiment.categories=[cfi]", "metric=[fgsd,edit]"]
    status, _, err = cli("run", "experiment=expressiveness", *sets, "output=out", "executor=serial")
    assert status == 0, err
    results = pd.read_parquet("out/results.parquet")
    assert results["status"].value_counts().to_dict() == {"skipped": 3, "ok": 1}
    assert "brec is not at hand" in set(results["reason"])


@pytest.mark.parametrize(
    ("vertices", "categories", "cause"), [([8], [], "2 to 7"), ([], ["cif"], "cfi")]
)
def test_unknown_sets_are_refused(vertices, categories, cause):
    with pytest.raises(rp.InputError, match=cause):
        list(expressiveness.tasks(expressiveness.Config(vertices, categories, 60, []), Setup(0)))
