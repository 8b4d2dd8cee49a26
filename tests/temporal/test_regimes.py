"""Regimes, on series whose truth is known by construction."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import rpbench as rp
from rpbench import models
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import find_metric
from rpbench.models.plantings import plant
from rpbench.models.series import evolve
from rpbench.temporal import measuring, regimes
from rpbench.temporal.history import History
from rpbench.temporal.search.strongest import strongest_boundary
from rpbench.temporal.views.activity import Activity
from rpbench.temporal.views.geometry import scaled_squares
from rpbench.temporal.views.summaries import cohesion, neighbour_degree

EMPTY = rp.Graph(np.zeros((40, 40)))


def blocks(p_outs, seed=0, p_in=0.5):
    rng = np.random.default_rng(seed)
    return [
        EMPTY if p is None else models.draw("block_model", rng, n=40, p_in=p_in, p_out=p)
        for p in p_outs
    ]


def wandering(rng, length, dimension, memory):
    points = rng.normal(size=(length, dimension))
    for t in range(1, length):
        points[t] = memory * points[t - 1] + np.sqrt(1 - memory**2) * points[t]
    return points


def distances(points):
    return [cdist(points, points)]


def segment(matrices, count=None, overlap=0, empty=None):
    """The regimes of windows that are known by their distances alone."""
    empty = np.zeros(len(matrices[0]), bool) if empty is None else empty
    graphs = [EMPTY if each else rp.Graph(1 - np.eye(40)) for each in empty]
    series = GraphSequence.of(graphs, overlap=overlap)
    history = History(series, Activity.of(series), [find_metric("edit")], matrices, 0.05)
    return regimes.segment(history, count)


@pytest.mark.parametrize("metric", [None, "rp2_renormalized", ["hellinger", "forest"]])
def test_a_state_recurs(metric):
    found = rp.regimes(blocks([0.02] * 9 + [0.3] * 9 + [0.02] * 9), metric)
    assert found[["start", "end", "state"]].to_numpy().tolist() == [
        [0, 8, 0],
        [9, 17, 1],
        [18, 26, 0],
    ]
    assert np.isnan(found["p_value"][0]) and (found["p_value"][1:] <= 0.05).all()


def test_a_function_is_a_metric_and_times_name_the_windows():
    times = pd.date_range("2024-01-01", periods=20, freq="W-MON")
    series = dict(zip(times, blocks([0.02] * 10 + [0.4] * 10), strict=True))
    found = rp.regimes(series, lambda a, b: abs(a.size() - b.size()))
    assert found["start"].tolist() == [times[0], times[10]]
    assert found["end"].tolist() == [times[9], times[19]]


def test_three_different_regimes_have_three_states():
    series = plant(plant(blocks([0.02] * 30), "swap", 10, seed=1), "swap", 20, seed=2)
    assert rp.regimes(series)[["start", "state"]].to_numpy().tolist() == [[0, 0], [10, 1], [20, 2]]


def test_a_jump_is_found_in_a_drifting_series():
    def draw(_, rng):
        return models.draw("block_model", rng, n=60, p_in=0.4, p_out=0.02)

    drifting = list(evolve(draw, 30, 0.05, seed=0))
    assert len(rp.regimes(drifting)) == 1
    assert rp.regimes(plant(drifting, "swap", 11, seed=0))["start"].tolist() == [0, 11]


@pytest.mark.parametrize(("dimension", "memory"), [(1, 0.0), (1, 0.95), (10, 0.7), (200, 0.95)])
def test_stationary_series_are_seldom_split(dimension, memory):
    rng = np.random.default_rng(0)
    found = [segment(distances(wandering(rng, 30, dimension, memory))) for _ in range(40)]
    assert np.mean([len(each.starts) > 1 for each in found]) <= 0.1


def test_outliers_in_random_order_are_no_regimes():
    rng = np.random.default_rng(0)
    series = rng.normal(size=(40, 30, 50)) * np.exp(rng.normal(size=(40, 30, 1)))
    assert np.mean([len(segment(distances(points)).starts) > 1 for points in series]) <= 0.1


def test_a_noisy_regime_is_not_cut_up():
    points = np.random.default_rng(0).normal(size=(40, 100))
    points[25:] = 4 * points[25:] + 3
    assert segment(distances(points)).starts == [0, 25]


def test_sliding_windows_add_no_significance():
    parts = np.random.default_rng(0).normal(size=(66, 30))
    parts[36:] += 1.5
    points = np.array([parts[first : first + 7].sum(axis=0) for first in range(60)])
    sliding = segment(distances(points), overlap=6)
    apart = segment(distances(points[::7]))
    assert sliding.starts == [0, 36] and sliding.states == [0, 1]
    assert sliding.p_values[1] == apart.p_values[1]


def test_nights_are_one_state_and_days_another():
    found = rp.regimes(blocks(([0.05] * 6 + [None] * 5) * 3), "rp2")  # rp2 refuses empty graphs
    assert found["start"].tolist() == [0, 6, 11, 17, 22, 28]
    assert found["state"].tolist() == [0, 1] * 3


def test_a_stray_window_does_not_break_the_night():
    night = [None, None, 0.05, None, None, None]
    found = rp.regimes(blocks(([0.05] * 7 + night) * 3))
    assert found["start"].tolist() == [0, 7, 13, 20, 26, 33]
    assert found["state"].tolist() == [0, 1] * 3


def test_stray_empty_windows_change_nothing():
    series = blocks([0.02] * 12 + [0.3] * 12)
    series[3] = series[17] = EMPTY
    assert rp.regimes(series)["start"].tolist() == [0, 12]


def test_a_lasting_change_is_told_from_the_weekly_rhythm():
    weekdays, weekends = blocks([0.02] * 42), blocks([0.1] * 42, seed=1, p_in=0.1)
    series = [(weekdays if day % 7 < 5 else weekends)[day] for day in range(42)]
    assert len(rp.regimes(series)) == 1
    changed = plant(series, "swap", 23, seed=0)
    assert rp.regimes(changed, count=2)["start"].tolist() == [0, 23]
    assert rp.regimes(changed)["start"].tolist() == [0, 23]


def test_count_takes_the_strongest_boundaries():
    points = np.random.default_rng(0).normal(size=(40, 20))
    points[10:, :10] += 2
    points[20:, 10:] += 8
    points[30:, :5] -= 6
    starts = [segment(distances(points), count=count).starts for count in (1, 2, 3, 4)]
    assert starts == [[0], [0, 20], [0, 20, 30], [0, 10, 20, 30]]
    forced = segment(distances(points), count=5)
    assert sorted(np.array(forced.p_values[1:]) <= 0.05) == [False, True, True, True]


@given(
    st.lists(st.sampled_from([None, 0.0, 0.1, 5.0]), min_size=1, max_size=16),
    st.integers(0, 3),
    st.data(),
)
def test_any_count_covers_any_series(values, overlap, data):
    count = data.draw(st.none() | st.integers(1, len(values)))
    points = np.array([value for value in values if value is not None])[:, None]
    empty = np.array([value is None for value in values])
    found = segment(distances(points), count=count, overlap=overlap, empty=empty)
    assert found.starts == sorted(set(found.starts)) and found.starts[-1] < len(values)
    assert count in (None, len(found.starts))
    assert all(0 <= p_value <= 1 for p_value in found.p_values[1:])


def test_series_without_noise():
    path, cycle = nx.path_graph(6), nx.cycle_graph(6)
    assert rp.regimes([path] * 6 + [cycle] * 7)["start"].tolist() == [0, 6]
    for still in ([path] * 12, [EMPTY] * 12, [path], [EMPTY, path]):
        assert rp.regimes(still)[["start", "end"]].to_numpy().tolist() == [[0, len(still) - 1]]


def test_a_short_series_gets_a_notice(notices):
    rp.regimes(GraphSequence.of(blocks([0.1] * 12), overlap=3))
    assert "Only 3 windows" in notices.text


def test_large_components_need_no_inverse(monkeypatch, notices):
    monkeypatch.setattr(measuring, "LARGEST_INVERTED", 30)
    assert measuring.regime_metrics(None, blocks([0.0]))[0].name == "green"
    assert measuring.regime_metrics(None, blocks([0.0, 0.1]))[0].name == "hellinger"
    assert "40 vertices" in notices.text


@pytest.mark.parametrize(
    ("size", "options", "cause"),
    [(0, {}, "no snapshot"), (3, {"count": 4}, "4 regimes"), (3, {"alpha": 0}, "alpha")],
)
def test_bad_arguments(size, options, cause):
    with pytest.raises(rp.InputError, match=cause):
        rp.regimes(blocks([0.1] * size), **options)


def test_the_strongest_boundary_ignores_units_and_blind_metrics():
    points = np.random.default_rng(0).normal(size=(20, 5))
    points[7:] += 3
    [matrix] = distances(points)
    for scale in (1e-200, 1, 1e200):
        assert strongest_boundary([scale * matrix, np.zeros((20, 20))]) == 7


def test_a_sum_of_absolute_differences_is_a_squared_distance():
    points = np.random.default_rng(0).normal(size=(20, 3))
    blocks, straight = cdist(points, points, "cityblock"), cdist(points, points)
    expected = [blocks / blocks.mean(), straight**2 / np.mean(straight**2)]
    assert scaled_squares([blocks, straight]) == pytest.approx(np.array(expected))


@given(st.integers(0, 1000), st.floats(0.1, 0.9))
def test_the_summaries_by_brute_force(seed, density):
    graph = nx.gnp_random_graph(12, density, seed)
    graph.add_edge(0, 1)
    degree = graph.degree
    shares = [
        (1 + len(set(graph[u]) & set(graph[v]))) / np.sqrt(degree[u] * degree[v])
        for u, v in graph.edges
    ]
    ends = [degree[end] for edge in graph.edges for end in edge]
    assert cohesion(rp.read_graph(graph)) == pytest.approx([np.mean(shares)])
    assert neighbour_degree(rp.read_graph(graph)) == pytest.approx([np.log(np.mean(ends))])


def test_the_school_day(real):
    day = rp.read_snapshots(real("primaryschool.csv.gz"), "10min", end=86400)
    found = rp.regimes(day).set_index("start")["state"]
    timetable = pd.to_datetime([630, 660, 720, 780, 840, 930, 960], unit="m")
    near = [(abs(found.index[1:] - time) <= pd.Timedelta("20min")).any() for time in timetable]
    assert sum(near) >= 5 and len(found) <= 11
    morning, lunch, afternoon = found.asof(pd.to_datetime([570, 750, 900], unit="m"))
    assert morning == afternoon != lunch
