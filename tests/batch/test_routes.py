"""The routes to a distance matrix: their accuracy, their memory, and what they share."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import karate, precise_rp, random_graph, rp_distance
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_info, threadpool_limits

import rpbench as rp
from rpbench.batch.comparisons import distance_matrices
from rpbench.batch.norms import Keyed, VertexMatrix, feature_distance, feature_distances
from rpbench.contract import Metric
from rpbench.io.arguments import as_sequence
from rpbench.metrics import METRICS

WIDTH = 600


def vector(rng):
    values = rng.normal(size=rng.integers(WIDTH))
    return values, np.pad(values, (0, WIDTH - len(values)))


def keyed(rng):
    keys = rng.permutation(np.flatnonzero(rng.random(WIDTH) < np.linspace(0, 1, WIDTH) ** 6))
    values = rng.choice([1.0, 2.0, rng.random()], len(keys))
    return Keyed(keys.astype(np.uint64) << np.uint64(54), values), np.bincount(keys, values, WIDTH)


def well_filled(rng):
    keys = np.flatnonzero(rng.random(WIDTH) < 0.3)
    values = rng.random(len(keys))
    return Keyed(keys, values), np.bincount(keys, values, WIDTH)


def vertex_matrix(rng):
    groups = rng.integers(-2, 3, 25)
    whole = rng.normal(size=(25, 25))
    whole = (whole + whole.T) * (groups[:, None] == groups) * (groups >= 0)
    blocks = [np.flatnonzero(groups == group) for group in range(3)]
    return VertexMatrix.of((at, whole[np.ix_(at, at)]) for at in blocks), whole.ravel()


@pytest.mark.parametrize("p", [1, 2])
@pytest.mark.parametrize("draw", [vector, keyed, well_filled, vertex_matrix])
@settings(max_examples=8)
@given(seed=st.integers(0, 10**6), count=st.sampled_from([2, 5, 24]))
def test_each_kind_of_features_against_its_dense_form(draw, p, seed, count):
    rng = np.random.default_rng(seed)
    features, dense = zip(*(draw(rng) for _ in range(count)), strict=True)
    expected = cdist(dense, dense, "minkowski", p=p)
    assert feature_distances(features, features, p) == pytest.approx(expected, rel=1e-10)
    assert feature_distances(features[:2], features[1:], p) == pytest.approx(expected[:2, 1:])
    assert feature_distance(*features[:2], p) == pytest.approx(expected[0, 1])


def test_the_number_of_threads_changes_no_digit(monkeypatch):
    graphs = [random_graph(seed, 80, 0.02, connected=False) for seed in range(5)]
    monkeypatch.setattr("rpbench.batch.norms.sums._WORTH_A_THREAD", 0)
    found = []
    for threads in "13":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        found.append(rp.pairwise(graphs, "rp2_renormalized"))
    assert np.array_equal(*found)


def test_blas_gets_its_threads_back_after_an_error():
    with threadpool_limits(2, "blas"):
        before = threadpool_info()
        with pytest.raises(ValueError, match="In the graph 0: k must"):
            rp.pairwise([karate()] * 3, "spectral_laplacian", k=0)
        assert threadpool_info() == before


@pytest.mark.parametrize("step", [1e-3, 1e-6, 2**-40])
def test_near_equal_graphs_keep_six_digits(step):
    a = random_graph(0, 8)
    b = a.copy()
    b[0, 1] = b[1, 0] = a[0, 1] + step
    graphs = [random_graph(1, 8), a, b, random_graph(2, 8)]
    change = b[0, 1] - a[0, 1]
    expected = {
        "rp1": precise_rp(a, b, 1),
        "rp2": precise_rp(a, b, 2),
        "edit": 2 * change,
        "frobenius": 2**0.5 * change,
        "rp2_renormalized": rp.distance(a, b, "rp2_renormalized"),  # by the changed edge
    }
    for name, value in expected.items():
        assert rp.pairwise(graphs, name)[1, 2] == pytest.approx(value, rel=1e-6, abs=0)
    in_pieces = [np.pad(graph, (0, 3)) for graph in graphs]
    found = rp.pairwise(in_pieces, "rp2_renormalized")[1, 2]
    assert found == pytest.approx(expected["rp2_renormalized"], rel=1e-6, abs=0)


def test_weights_that_defeat_an_inverse():
    paths = [
        nx.Graph([(i, i + 1, {"weight": w}) for i, w in enumerate([1e-8, second, 1e8, 1, 1e-8])])
        for second in (1, 2, 4)
    ]
    assert rp.pairwise(paths)[0] == pytest.approx([0, 2, 3], rel=1e-6)


@pytest.mark.parametrize("scale", [1e-180, 1e180])
@pytest.mark.parametrize("name", ["frobenius", "edit", "spectral_laplacian", "spectral_adjacency"])
def test_squares_that_overflow_or_underflow(name, scale):
    graphs = [random_graph(seed, 6) for seed in range(3)]
    scaled = rp.pairwise([scale * graph for graph in graphs], name)
    assert scaled / scale == pytest.approx(rp.pairwise(graphs, name))


@pytest.mark.parametrize("p", [1, 3, 400, "inf"])
def test_any_norm_of_resistances(p):
    graphs = [random_graph(seed, 7) for seed in range(3)]
    assert rp.pairwise(graphs, "rp", p=p)[0, 2] == pytest.approx(
        rp.distance(graphs[0], graphs[2], "rp", p=p)
    )


def test_components_beyond_the_dense_limit_and_beyond_features(monkeypatch):
    graphs = [np.pad(random_graph(seed, 30), (seed, 3 - seed)) for seed in range(3)]
    expected = rp_distance(graphs[0], graphs[2], renormalize=True)
    for limit in ("DENSE_FOR_ALL_PAIRS", "MAX_COMPONENT"):
        monkeypatch.setattr(f"rpbench.metrics.resistance_features.{limit}", 10)
        assert rp.pairwise(graphs, "rp2_renormalized")[0, 2] == pytest.approx(expected)


def total_weight(graph):
    total_weight.calls += 1
    return graph.adjacency.sum()


@pytest.mark.parametrize("room", [1, 3000, 1e9])
@pytest.mark.parametrize("split", [None, 3])
def test_metrics_share_one_preparation_of_each_graph(monkeypatch, room, split):
    monkeypatch.setattr("rpbench.batch.spill.MEMORY_BYTES", room)
    total_weight.calls = 0
    matrices = [random_graph(seed, 9) for seed in range(7)]
    rows = as_sequence(matrices[:split])
    columns = as_sequence(matrices[split:]) if split else None
    metrics = [
        Metric("gap", total_weight, lambda a, b: abs(a - b)),
        Metric("square", total_weight, lambda a, b: (a - b) ** 2),
        METRICS["green"],
    ]
    gaps, squares, green = distance_matrices(rows, metrics, columns)
    totals = np.sum(matrices, axis=(1, 2))
    assert gaps == pytest.approx(np.abs(totals[:split, None] - totals[split:]))
    assert squares == pytest.approx(gaps**2)
    assert green[1, -1] == pytest.approx(rp.distance(matrices[1], matrices[-1], "green"))
    assert total_weight.calls == 7


@pytest.mark.parametrize("name", ["rp2_renormalized", "jaccard", "cut", "degree_divergence"])
def test_few_graphs_empty_ones_and_repeats(name):
    path, empty = nx.path_graph(4), nx.empty_graph(4)
    gap = rp.distance(path, empty, name)
    assert rp.pairwise([], name).shape == (0, 0)
    assert rp.pairwise([path], name).tolist() == [[0]]
    assert rp.pairwise([path, empty], name, against=[]).shape == (2, 0)
    assert rp.pairwise([], name, against=[path]).shape == (0, 1)
    assert not rp.pairwise([empty] * 3, name).any()
    found = rp.pairwise([empty, path, empty], name, against=[path, path, empty])
    assert found == pytest.approx(gap * np.array([[1, 1, 0], [0, 0, 1], [1, 1, 0]]))


def test_an_error_names_the_reference():
    with pytest.raises(ValueError, match="graphs 0 and 1 of the references"):
        rp.pairwise([nx.path_graph(3)], against=[nx.cycle_graph(3), nx.empty_graph(3)])


def test_a_series_of_real_days(real):
    days = rp.read_snapshots(real("CollegeMsg.txt"), "1D", columns="source,target,time")[60:70]
    active = np.flatnonzero((days[2].adjacency + days[7].adjacency).sum(axis=1))
    a, b = (days[k].adjacency[active][:, active].toarray() for k in (2, 7))
    found = rp.pairwise(days, "rp2_renormalized")[2, 7]
    assert found == pytest.approx(rp_distance(a, b, renormalize=True), rel=1e-9)


def test_small_graphs_among_many_labels_are_not_laid_out_on_all_of_them(monkeypatch):
    """The squares of their largest positions add up to more than an int32 holds."""
    monkeypatch.setattr("rpbench.batch.norms.matrices._by_columns", None)
    block = np.array([[2.0, 1.0], [1.0, 2.0]])
    matrices = [VertexMatrix.of([(np.array([0, 30_000 + k]), block)]) for k in range(3)]
    matrices = [replace(each, vertices=each.vertices.astype(np.int32)) for each in matrices]
    assert feature_distances(matrices, matrices, 1) == pytest.approx(8 * (1 - np.eye(3)))
