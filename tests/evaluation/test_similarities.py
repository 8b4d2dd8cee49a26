import warnings

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist

import rpbench as rp
from rpbench.evaluation.similarities import is_similarity, is_similarity_matrix
from rpbench.io.arguments import as_graphs
from rpbench.metrics import find_metric

GRAPHS = [nx.gnp_random_graph(12, 0.2 + 0.04 * seed, seed=seed) for seed in range(12)]
NOISE = np.random.default_rng(0)


def shared_edges(a, b):
    return len(a.edges & b.edges)


def edge_gap(a, b):
    return abs(len(a.edges) - len(b.edges))


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (shared_edges, True),
        (lambda a, b: len(a.edges) * len(b.edges), True),  # a kernel that is not normalized
        (lambda a, b: 1 / (1 + edge_gap(a, b)), True),
        (lambda a, b: -edge_gap(a, b), True),
        (edge_gap, False),
        (lambda a, b: 0.0, False),
        (lambda a, b: 7 + edge_gap(a, b), False),
        (lambda a, b: len(a.edges) / 3 + len(b.edges) / 3, False),
        (lambda a, b: edge_gap(a, b) + 50 * NOISE.random(), False),
        (lambda a, b: 1 / 0, False),
    ],
)
def test_a_similarity_is_told_from_a_distance(function, expected):
    assert is_similarity(find_metric(function), as_graphs(GRAPHS)) is expected


def test_pure_noise_is_no_similarity():
    noise, graphs = find_metric(lambda a, b: NOISE.random()), as_graphs(GRAPHS)
    assert not any(is_similarity(noise, graphs) for _ in range(100))


@pytest.mark.parametrize("sizes", [[2] * 20, [16, 16], [30, 5, 5], [3, 3]])
def test_no_true_distance_looks_like_a_similarity_whatever_its_groups_spread(sizes):
    rng = np.random.default_rng(0)
    groups = np.repeat(np.arange(len(sizes)), sizes)
    for _ in range(20):
        points = rng.normal(size=(len(groups), 3)) * rng.lognormal(0, 2, (len(sizes), 1))[groups]
        assert not is_similarity_matrix(cdist(points, points), groups)


def test_a_ranking_warns_of_a_function_and_of_a_matrix_with_an_emptied_diagonal():
    graphs = [make(n) for make in (nx.path_graph, nx.star_graph) for n in range(20, 36)]
    distances = rp.pairwise(graphs, "degree_divergence")
    likeness = (1 - np.eye(32)) / (1 + distances)
    metrics = {"a": shared_edges, "b": likeness, "c": distances, "d": edge_gap}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = rp.rank_metrics(graphs, [0] * 16 + [1] * 16, metrics, budget=None, subjects=False)
    assert [str(each.message)[:25] for each in caught] == [
        f"{name} looks like a similarity" for name in "ab"
    ]
    assert "b looks like a similarity" in table.attrs["recommendation"]


@pytest.mark.slow
def test_a_run_warns_on_the_terminal_and_the_page_also_when_it_resumes(cli, tmp_path):
    (tmp_path / "likeness.py").write_text(
        "def shared(a, b):\n    return len(a.edges & b.edges)\n"
        "def unshared(a, b):\n    return len(a.edges ^ b.edges)\n"
    )
    overrides = ["experiment=principles", "experiment.draws=1", "executor=serial", "output=out"]
    for _ in range(2):
        status, _, err = cli("run", *overrides, "metric=[likeness.shared,likeness.unshared]")
        assert status == 0, err
        for text in (err, (tmp_path / "out" / "report.html").read_text("utf-8")):
            assert text.count("looks like a similarity") == text.count(".shared looks like") == 1
